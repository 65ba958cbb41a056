weeks <- sp500_weekly[1:300, ]
x <- data.frame(date = sp500_weekly$date, size = abs(sp500_weekly$ret))

test_that("a function that returns one is refitted on the schedule", {
  skip_if_not_installed("quantreg")
  fitted_on <- NULL
  linear <- function(history, tau, xreg) {
    n <- length(history)
    fitted_on <<- c(fitted_on, n)
    theta <- quantreg::rq.fit(cbind(1, xreg[-n, "size"]), history[-1], tau)$coef
    function(history, xreg) sum(theta * c(1, xreg[length(history), ]))
  }
  roll <- function(...) {
    roll_forecast(weeks, start = 201, refit_every = 30, xreg = x, ...)
  }
  expect_no_message(run <- roll(model = linear))
  expect_identical(fitted_on, c(200L, 230L, 260L, 290L))
  ours <- roll(model = "qar", p = 0)
  expect_equal(run$quantile, ours$quantile)
  expect_equal(predict(run)$quantile, predict(ours)$quantile)
  expect_match(printed(run), "every 30 forecasts")
  expect_equal(
    roll(model = linear, window = 150)$quantile,
    update(ours, window = 150)$quantile
  )
})

test_that("a failed fit is tried again, and its predecessor is not used", {
  model <- function(history, tau) {
    n <- length(history)
    if (n == 295) stop("no fit")
    function(history, tau, n.ahead) -n * n.ahead
  }
  expect_warning(
    run <- roll_forecast(weeks, start = 291, refit_every = 5, model = model),
    "no fit"
  )
  expect_equal(c(run$quantile), -c(rep(290, 5), NA, rep(296, 4)))
})

test_that("regressors reach only a function that takes them, and no future", {
  last <- function(history, tau, xreg) -xreg[nrow(xreg), 1]
  run <- roll_forecast(weeks, start = 291, model = last, xreg = x)
  expect_equal(c(run$quantile), -x$size[290:299])
  expect_refused(
    roll_forecast(weeks, model = function(history, tau) -1, xreg = x),
    "no such argument"
  )
})
