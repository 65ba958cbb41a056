# Every way in for a series, as a function of that series and other arguments.
entries <- local({
  with_defaults <- function(name, ...) {
    defaults <- list(...)
    function(y, ...) {
      arguments <- list(...)
      arguments <- c(
        arguments, defaults[!names(defaults) %in% names(arguments)]
      )
      do.call(name, c(list(quote(y)), arguments))
    }
  }
  rolled <- function(model) {
    with_defaults("roll_forecast",
      p = 1, tau = 0.3, model = model, refit_every = 40, progress = FALSE
    )
  }
  from_history <- function(forecast, fitter) {
    function(y, ...) {
      forecast(fitter(sp500_weekly[1:250, ], 1), newdata = y, ...)
    }
  }
  list(
    qdar = with_defaults("qdar", p = 1, tau = 0.25),
    qdar_bic = with_defaults("qdar",
      tau = 0.25, control = qdar_control(effort = 0.1)
    ),
    qdar_order = with_defaults("qdar_order", max_p = 2, tau = 0.25),
    sqdar = with_defaults("sqdar", p = 1, tau = 0.25),
    dar = with_defaults("dar", p = 1),
    qar = with_defaults("qar", p = 1, tau = 0.25),
    tqar = with_defaults("tqar", p = 1, tau = 0.25),
    caviar = with_defaults("caviar", tau = 0.25),
    roll_qdar = rolled("qdar"), roll_dar = rolled("dar"),
    roll_qar = rolled("qar"), roll_tqar = rolled("tqar"),
    backtest = with_defaults("backtest", quantile = -1, tau = 0.25),
    log_returns = with_defaults("log_returns"),
    predict_qdar = from_history(predict, qdar),
    predict_dar = from_history(predict, dar),
    predict_qar = from_history(predict, qar),
    predict_tqar = from_history(predict, tqar),
    risk_forecast = from_history(risk_forecast, qdar)
  )
})

# Those that fit a model, those that take levels, and those with weights.
fitters <- entries[grep("^(s?qdar|dar|qar|tqar|roll)", names(entries))]
by_level <- fitters[!names(fitters) %in% c("dar", "sqdar")]
weighted <- fitters[grep("qdar", names(fitters))]

# Less those that read and check their arguments by another's code.
distinct <- function(entries) {
  twins <- c("qdar_bic", "roll_dar", "roll_qar", "roll_tqar", "predict_tqar")
  entries[!names(entries) %in% twins]
}
readers <- distinct(entries)

# mqdar() takes part through a second column.
with_partner <- function(y, ..., p = 1, tau = 0.25) {
  other <- sp500_weekly$ret[500 + seq_len(NROW(y))]
  if (stats::sd(y) > 0) other <- other * stats::IQR(y) / 2
  mqdar(data.frame(y, other), p = p, tau = tau, ...)
}
fitters$mqdar <- by_level$mqdar <- weighted$mqdar <- with_partner

# The figures of a result, without its times and labels.
figures <- function(result) {
  if (inherits(result, "qdar_order")) {
    return(unname(result$bic))
  }
  if (inherits(result, c("qdar", fit_classes))) {
    result <- tidy(result)[c("estimate", "std.error")]
  } else if (inherits(result, "qdar_roll")) {
    result <- as.data.frame(result)[c("actual", "quantile")]
  } else if (!is.data.frame(result)) {
    return(as_series(result)$values)
  }
  unlist(Filter(is.numeric, result[names(result) != "time"]), use.names = FALSE)
}

# Run `check` on each element of a named list, naming it in any failure.
for_each <- function(what, items, check) {
  for (name in names(items)) {
    testthat::test_that(paste0(name, ": ", what), {
      check(items[[name]], name)
    })
  }
}
