restricted_fit <- function(model, tau, ..., start = NULL, search = "light") {
  cpp_solve(
    model$y, model$x, model$z, model$w, tau, qdar_control(threads = 1), start,
    list(...), search
  )
}

linear_model <- function(n, terms, tied = FALSE) {
  draw <- function(k) if (tied) round(rnorm(k)) else rnorm(k)
  x <- cbind(1, matrix(draw(n * (terms - 1)), n))
  list(y = x[, 2] - x[, 3] + draw(n), x = x, z = x[, 0], w = runif(n))
}

# The lasso as a plain quantile regression, with two more rows a coefficient.
quantreg_lasso <- function(model, tau, lasso) {
  rows <- diag(lasso)[lasso > 0, , drop = FALSE]
  x <- rbind(model$x * model$w, rows, -rows)
  y <- c(model$y * model$w, numeric(2 * nrow(rows)))
  list(x = x, y = y, loss = quantreg_loss(x, y, tau))
}

test_that("fixed coefficients agree with quantreg on the other columns", {
  skip_if_not_installed("quantreg")
  withr::local_seed(1)
  for (case in 1:20) {
    model <- linear_model(sample(c(20, 300), 1), 5, case %% 2 == 0)
    model$x[, 5] <- model$x[, 2] * (case %% 3)
    fixed <- c(NA, NA, rnorm(1), NA, rnorm(1))
    free <- is.na(fixed)
    tau <- runif(1)
    fit <- restricted_fit(model, tau, fixed = fixed)
    rest <- model$y - model$x[, !free] %*% fixed[!free]
    expect_identical(fit$coefficients[!free], fixed[!free])
    expect_equal(
      fit$loss, quantreg_loss(model$x[, free] * model$w, rest * model$w, tau)
    )
  }
  model$x[, 4] <- model$x[, 2]
  expect_false(restricted_fit(model, 0.5, fixed = fixed)$full_rank)
})

test_that("the lasso agrees with quantreg, with more columns than rows too", {
  skip_if_not_installed("quantreg")
  withr::local_seed(2)
  for (case in 1:30) {
    terms <- if (case == 1) 300 else sample(c(5, 40), 1)
    model <- linear_model(sample(c(30, 200), 1), terms, case %% 2 == 0)
    if (case %% 5 == 0) model$x[, 4:5] <- cbind(0, model$x[, 2])
    tau <- sample(c(0.05, 0.5, 0.8), 1)
    lasso <- c(0, runif(terms - 1, 0.5, 2) * 10^runif(1, -0.5, 0.5))
    theirs <- quantreg_lasso(model, tau, lasso)
    start <- if (case %% 3 == 0) rnorm(terms)
    fit <- restricted_fit(
      model, tau,
      lasso = lasso, start = start, search = "local"
    )
    expect_true(fit$converged)
    expect_equal(fit$loss + fit$penalty, theirs$loss)
    expect_equal(fit$penalty, sum(lasso * abs(fit$coefficients)))
    if (case %% 2 == 1 && case %% 5 != 0) {
      theta <- quantreg::rq.fit(theirs$x, theirs$y, tau)$coefficients
      expect_identical(c(fit$coefficients == 0), unname(abs(theta) < 1e-10))
    }
  }
})

test_that("sign bounds agree with quantreg's constrained fit", {
  skip_if_not_installed("quantreg")
  withr::local_seed(3)
  for (case in 1:15) {
    model <- linear_model(200, 8)
    sign <- c(0, sample(c(-1, 1), 7, TRUE))
    lasso <- c(0, rep(case %% 2, 7))
    tau <- runif(1, 0.05, 0.95)
    fit <- restricted_fit(model, tau, lasso = lasso, sign = sign)
    rows <- quantreg_lasso(model, tau, lasso)
    theirs <- quantreg::rq.fit.fnc(
      rows$x, rows$y, diag(sign)[-1, ], numeric(7), tau
    )
    expect_true(all(sign * fit$coefficients >= 0))
    expect_equal(c(fit$coefficients), c(theirs$coefficients), tolerance = 1e-4)
    expect_identical(
      c(fit$coefficients == 0), c(abs(theirs$coefficients) < 1e-6)
    )
  }
})

test_that("restricted fits of the model are minima, by plain R", {
  withr::local_seed(4)
  for (case in 1:40) {
    model <- plain_model(plain_dar(300, case) * 10^runif(1, -0.3, 0.3), 3)
    tau <- runif(1, 0.03, 0.97)
    some <- function(values) values * (runif(7) < 0.5) * (runif(1) < 0.6)
    fixed <- replace(rep(NA, 7), sample(7, case %% 3), rnorm(case %% 3, 0, 0.2))
    lasso <- some(runif(7, 0, 3))
    ridge <- some(runif(7, 0, 20))
    sign <- some(sample(c(-1, 1), 7, TRUE)) * is.na(fixed)
    objective <- function(theta) {
      theta[sign * theta < 0] <- 0
      plain_loss(model, theta, tau) + sum(lasso * abs(theta) + ridge * theta^2)
    }
    fit <- restricted_fit(
      model, tau,
      fixed = fixed, lasso = lasso, ridge = ridge, sign = sign
    )
    theta <- c(fit$coefficients)
    nearby <- replicate(60, {
      moved <- is.na(fixed) & runif(7) < 0.5
      objective(theta + moved * rnorm(7) * 10^runif(1, -8, -3))
    })
    expect_true(fit$converged)
    expect_identical(theta[!is.na(fixed)], as.double(fixed[!is.na(fixed)]))
    expect_true(all(sign * theta >= 0))
    expect_equal(fit$loss + fit$penalty, objective(theta), tolerance = 1e-7)
    expect_equal(
      c(fit$residuals), c(model$y - plain_quantile(model, theta)),
      tolerance = 1e-6
    )
    expect_gte(min(nearby), objective(theta) * (1 - 1e-7))
  }
})

test_that("a profile of the loss is as low as Nelder-Mead finds", {
  model <- plain_model(plain_dar(500, 5), 1)
  for (tau in c(0.05, 0.4, 0.5)) {
    best <- restricted_fit(model, tau)
    for (j in 1:3) {
      for (shift in c(-0.2, 0, 0.1)) {
        start <- c(best$coefficients) + shift * (1:3 == j)
        fixed <- replace(start, -j, NA)
        fit <- restricted_fit(
          model, tau,
          fixed = fixed, start = start, search = "full"
        )
        theirs <- optim(start[-j], function(rest) {
          plain_loss(model, replace(start, -j, rest), tau)
        })
        expect_lte(fit$loss, theirs$value * (1 + 1e-6))
        if (shift == 0) expect_equal(fit$loss, best$loss, tolerance = 1e-6)
      }
    }
  }
  theta <- c(0.1, -1, -0.2)
  expect_equal(
    restricted_fit(model, 0.1, fixed = theta)$loss,
    plain_loss(model, theta, 0.1)
  )
})

test_that("the slopes give the size at which the lasso first lets a term in", {
  model <- plain_model(plain_dar(800, 6), 4)
  extra <- c(2:4, 7:9)
  small <- restricted_fit(model, 0.1, fixed = replace(rep(NA, 9), extra, 0))
  largest <- max(abs(small$slopes[extra]))
  active <- function(size) {
    fit <- restricted_fit(
      model, 0.1,
      lasso = replace(numeric(9), extra, size), start = small$coefficients,
      search = "local"
    )
    extra[fit$coefficients[extra] != 0]
  }
  expect_length(active(1.001 * largest), 0)
  expect_equal(
    active(0.999 * largest), extra[which.max(abs(small$slopes[extra]))]
  )
})

test_that("restrictions that make no sense are refused", {
  model <- plain_model(plain_dar(100, 1), 1)
  expect_error(restricted_fit(model, 0.1, fixed = 1), "each coefficient")
  expect_error(restricted_fit(model, 0.1, fixed = c(Inf, NA, NA)), "finite")
  expect_error(restricted_fit(model, 0.1, lasso = c(1, -1, 1)), "negative")
  expect_error(restricted_fit(model, 0.1, sign = c(2, 0, 0)), "-1, 0 or 1")
})
