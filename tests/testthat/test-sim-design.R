test_that("a DAR design equals its textbook recursion, across blocks", {
  n <- 50000
  set.seed(1)
  y <- qdar_sim(n, -0.2, normal_b, times_normal_b(0.4), burn_in = 7)
  set.seed(1)
  errors <- qnorm(runif(n + 7))
  step <- function(last, error) -0.2 * last + error * sqrt(1 + 0.4 * last^2)
  expect_equal(y, tail(Reduce(step, errors, 0, accumulate = TRUE), n))
})

test_that("lists give each lag its own function, and orders may differ", {
  set.seed(2)
  y <- qdar_sim(50,
    phi = list(function(u) 0.1 * u, 0.3, -0.1), b = normal_b,
    beta = list(0, function(u) 0.8 * (u - 0.5)), burn_in = 0
  )
  set.seed(2)
  expected <- numeric(3)
  for (u in runif(50)) {
    lags <- rev(tail(expected, 3))
    h <- normal_b(u) + 0.8 * (u - 0.5) * lags[2]^2
    location <- sum(c(0.1 * u, 0.3, -0.1) * lags)
    expected <- c(expected, location + sign(h) * sqrt(abs(h)))
  }
  expect_equal(y, expected[-(1:3)])
})

test_that("parts may be absent, and constants may be functions", {
  draw <- function(...) withr::with_seed(3, qdar_sim(5, ..., burn_in = 0))
  noise <- withr::with_seed(3, qnorm(runif(5)))
  expect_equal(draw(NULL, normal_b, NULL), noise)
  expect_equal(
    draw(function(u) 0.5, normal_b, NULL),
    as.numeric(stats::filter(noise, 0.5, "recursive"))
  )
  expect_length(qdar_sim(1, 0.5, normal_b, 0, burn_in = 0), 1)
})

test_that("explosive designs are refused, even before they overflow", {
  set.seed(4)
  explosive <- function(...) {
    expect_error(qdar_sim(...), "explosive", class = "qdar_error_explosive")
  }
  explosive(100, 1.01, normal_b, 0)
  explosive(100, c(0.6, 0.6), normal_b, NULL)
  explosive(500, 0, normal_b, times_normal_b(8))
  explosive(10, 1e200, normal_b, 0, burn_in = 0)
  # Just past the boundary at 3.56, where a short run is no evidence.
  for (n in c(1, 100, 1000)) {
    explosive(n, 0, normal_b, times_normal_b(3.9), burn_in = 0)
  }
})

test_that("a close look at a design takes none of the random numbers", {
  set.seed(6)
  qdar_sim(10, 0, normal_b, times_normal_b(3.5), burn_in = 0)
  after <- runif(1)
  set.seed(6)
  expect_identical(after, runif(11)[11])
})

test_that("designs at or inside the boundary are not called explosive", {
  set.seed(5)
  expect_length(qdar_sim(100, 1, normal_b, 0), 100)
  expect_length(qdar_sim(100, c(2, -1), normal_b, 0), 100)
  # Stationary with an infinite variance: the boundary is at 3.56.
  for (i in 1:10) {
    expect_true(all(is.finite(qdar_sim(100, 0, normal_b, times_normal_b(3)))))
  }
})

test_that("bad designs get errors that name the argument", {
  refused <- function(call, message) {
    expect_error(call, message, class = "qdar_error")
  }
  refused(qdar_sim(0, 0, normal_b, 0), "`n`")
  refused(qdar_sim(1e9, 0, normal_b, 0), "at most")
  refused(qdar_sim(5, 0, normal_b), "`beta` must be given")
  refused(qdar_sim(5, "a", normal_b, 0), "`phi` must hold")
  refused(qdar_sim(5, diag(2), normal_b, 0), "`phi` must hold")
  refused(qdar_sim(5, numeric(101), normal_b, 0), "limit")
  refused(qdar_sim(5, 0, normal_b, list(0, NA)), "`beta` must hold")
  refused(qdar_sim(5, 0, 1:2, 0), "`b` must be one")
  refused(qdar_sim(5, function(u) max(u, 0.5), normal_b, 0), "Vectorize")
  refused(qdar_sim(5, function(u) stop("{no}"), normal_b, 0), "failed: \\{no")
  refused(qdar_sim(5, list(0, function(u) u / 0), normal_b, 0), "2]]` is Inf")
  refused(qdar_sim(5, 0, normal_b, 0, burnin = 3), "burn_in")
})
