# An update must give what its own call gives, typed afresh.
weeks <- sp500_weekly[701:1000, ]
y <- weeks$ret
x <- c(NA, NA, NA, cos(4:300))
dated <- data.frame(date = weeks$date, rate = sin(1:300))
size <- abs(y) + 0.5
both <- cbind(a = y, b = sp500_weekly$ret[1:300])
holed <- replace(y, 100, NA)
own <- function(history, tau) qnorm(tau, sd = sd(history))

# Each is a call, and the changes that are made to it, one after another.
chains <- list(
  sums = alist(
    roll_forecast(y, 1, 0.2, 285, horizon = 4), list(horizon = 2),
    list(horizon = 1), list(n.ahead = 2, nsim = 200), list(n.ahead = 1)
  ),
  sorting = alist(
    roll_forecast(y, 3, c(0.3, 0.31, 0.32), 280, es = TRUE), list(es = FALSE),
    list(rearrange = TRUE), list(p = NULL), list(start = 295)
  ),
  models = alist(
    roll_forecast(weeks, 1, 0.2, 295, xreg = dated, terms = ~ sma(5)),
    list(model = "qar"), list(model = "tqar", delay = 1),
    list(model = "dar", innovations = "normal"), list(model = own),
    list(tau = 0.3), list(model = "cqdar", range = size),
    list(model = "riskmetrics", center = TRUE), list(model = "hs")
  ),
  regressors = alist(
    qdar(y, 1, 0.2, xreg = x, weights = size), list(p = 4), list(p = NULL),
    list(xreg = NULL), list(weights = "ling", horizon = 3), list(horizon = 1)
  ),
  missing = alist(qar(y, 1, na.rm = TRUE), list(y = holed), list(p = 2)),
  threshold = alist(tqar(y, 2, 0.3, 2), list(delay = NULL), list(p = 1)),
  double = alist(dar(y, max_p = 2), list(se = "opg"), list(p = 3)),
  smooth = alist(sqdar(y, 1, degree = "auto"), list(degree = 1), list(p = 0)),
  composite = alist(
    cqdar(y, range = size, terms = ~ sma(5)), list(asymmetry = "either"),
    list(range = NULL, shrink = FALSE), list(terms = NULL)
  ),
  system = alist(
    mqdar(both, 1, 0.2, rank = 1, lambda = 2), list(tau = 0.3),
    list(penalty = "lasso", lambda = 1), list(penalty = "none")
  )
)

for_each("an update equals the fresh call", chains, function(chain, name) {
  made <- function(code) withr::with_seed(1, quietly(code))
  result <- made(eval(chain[[1]]))
  for (change in chain[-1]) {
    updated <- function(result) {
      made(eval(as.call(c(quote(update), quote(result), as.list(change)[-1]))))
    }
    # Earlier formats did not store their arguments, nor the rows that a
    # regressor lacked.
    migrated <- updated(replace(result, "arguments", NULL))
    was_whole <- result$series$rows[1] == 1
    result <- updated(result)
    fresh <- made(eval(result$call))
    kept <- setdiff(names(fresh), c("arguments", "call", "equations"))
    expect_identical(result[kept], fresh[kept], label = deparse1(change))
    expect_identical(coef(result), coef(fresh))
    if (was_whole) {
      expect_equal(coef(migrated), coef(fresh))
      expect_equal(migrated[["quantile"]], fresh[["quantile"]])
    }
  }
})

test_that("a result stores values, and not the variables that held them", {
  k <- 5
  fit <- qdar(weeks, 1, 0.2, terms = ~ sma(k), xreg = dated)
  k <- 9
  expect_identical(fit$arguments$terms, quote(~ sma(5)))
  expect_identical(fit$arguments$xreg, cbind(rate = dated$rate))
  expect_identical(coef(update(fit)), coef(fit))
})

test_that("weights without the lags still serve a larger order", {
  fit <- qdar(y, 1, 0.2, weights = size[-1])
  expect_identical(
    coef(update(fit, p = 2)), coef(qdar(y, 2, 0.2, weights = size))
  )
})
