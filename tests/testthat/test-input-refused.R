weeks <- sp500_weekly[1:120, ]
ret <- weeks$ret

for_each("a faulty series is refused by name", readers, function(entry, name) {
  arg <- switch(sub("_.*", "", name),
    backtest = "`actual`",
    log = "`prices`",
    predict = ,
    risk = "`newdata`",
    "`y`"
  )
  with_cell <- function(cell) transform(weeks, ret = replace(ret, 7:9, cell))
  with_date <- function(cell) {
    data.frame(date = replace(format(weeks$date), 7, cell), ret)
  }
  faults <- list(
    "\"ret\" and \"open\"" = cbind(weeks, open = 1),
    "missing values .* at position 7" = with_cell("null"),
    "\"halted\" at position 7" = with_cell("halted"),
    "row 7 has \"12x3\"" = with_cell("12x3"),
    "Inf. at position 7" = with_cell(Inf),
    "repeated date" = with_date(format(weeks$date[6])),
    "cannot be read: \"Total\"" = with_date("Total"),
    "day and month" = data.frame(date = sprintf("%d/1/2016", 1:9), ret = 1:9),
    "no observations" = c(NA, NA),
    "must be a numeric vector" = list(ret)
  )
  # Several columns of prices are no fault.
  if (name == "log_returns") faults <- faults[-1]
  for (cause in names(faults)) {
    expect_refused(entry(faults[[cause]]), paste0(arg, ".*", cause))
  }
})

for_each("what cannot be modelled is refused", fitters, function(entry, name) {
  expect_refused(entry(rep(1.5, 120)), "`y.*` is constant")
  expect_refused(entry(ret[1:4]), "too few|observations")
  # Their squares are constant; a linear model needs a pattern to lose its rank.
  signs <- if (grepl("qar", name)) rep(c(1, -1), 60) else sign(ret)
  order <- if (name == "qdar_order") list() else list(p = 2)
  expect_refused(do.call(entry, c(list(signs), order)), "rank")
})

for_each("a faulty order is refused", fitters, function(entry, name) {
  arg <- if (name == "qdar_order") "max_p" else "p"
  for (p in list(1.5, -1, 101, 1e12)) {
    expect_refused(
      do.call(entry, stats::setNames(list(ret, p), c("y", arg))),
      paste0("`", arg, "` must be")
    )
  }
})

for_each(
  "faulty levels are refused",
  c(distinct(by_level), entries[c("backtest", "predict_dar")]),
  function(entry, name) {
    for (tau in list(0, 1, 5, NA)) {
      expect_refused(entry(ret, tau = tau), "`tau` must lie strictly between")
    }
    expect_refused(entry(ret, tau = 1:1001 / 1002), "the limit is 1000")
  }
)

for_each("bad weights are refused", distinct(weighted), function(entry, name) {
  ones <- rep(1, 120)
  faults <- list(
    "cubc", ones[1:50], -ones, replace(ones, 9, -1), replace(ones, 9, NA),
    replace(ones, 9, Inf), 0 * ones, TRUE
  )
  for (weights in faults) {
    expect_refused(entry(ret, weights = weights), "`weights`")
  }
  for (scale in list(0, -1, NA, "robust")) {
    expect_refused(entry(ret, weight_scale = scale), "`weight_scale`")
  }
})

test_that("sizes past the limits are refused before anything is allocated", {
  fit <- qdar(ret, 1, 0.25)
  run <- entries$roll_qdar(ret)
  calls <- alist(
    lags = diagnose(fit, lags = 119), lags = diagnose(fit, lags = 1e9),
    lags = diagnose(qar(ret, 1, 0.25), lags = 1e9),
    lags = diagnose(with_partner(ret), lags = 119),
    lags = backtest(run, lags = 1e9),
    lags = backtest(ret, -1, 0.25, lags = 1e9),
    nsim = diagnose(fit, nsim = 1e9), nsim = simulate(fit, nsim = 1e9),
    nsim = predict(fit, 2, nsim = 1e9), nsim = risk_forecast(fit, nsim = 1e9),
    n.ahead = predict(fit, 1e9), n.ahead = risk_forecast(fit, n.ahead = 1e9),
    n = simulate(fit, n = 1e9), n = qdar_sim(1e9, 0, normal_b, 0),
    burn_in = qdar_sim(10, 0, normal_b, 0, burn_in = 1e9),
    # Each within its own limit, but not together.
    nsim = simulate(fit, nsim = 1e6, n = 1e8),
    nsim = predict(fit, 1000, nsim = 1e6),
    nsim = risk_forecast(fit, n.ahead = 1000, nsim = 1e6),
    windows = qdar(ret, 1, windows = 1e9),
    leverage = qdar(ret, 1, leverage = 1e9),
    draws = qdar_control(draws = 1e9), threads = qdar_control(threads = 1e9)
  )
  for (i in seq_along(calls)) {
    expect_refused(eval(calls[[i]]), paste0("`", names(calls)[i], "`"))
  }
})
