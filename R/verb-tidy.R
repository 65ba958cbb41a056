#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' A fit as data frames
#'
#' These follow the conventions of the package broom: `tidy()` gives a table of
#' the coefficients, `glance()` one of overall measures of fit, and `augment()`
#' one of the observations with their fitted values. For [mqdar()], each table
#' starts with a column `series`. A [dar()] fit has no quantile levels, so it
#' lacks the columns that refer to them. [summary.cqdar()] describes `tidy()`
#' and `glance()` for the composite model.
#'
#' @param x A fit, or for `tidy()` also its summary.
#' @param data The table that the series was taken from, or `NULL`. Its columns
#'   are put before those of `augment()`, row by row.
#'   For [cqdar()], name it: there the second argument is `newdata`.
#' @param range,market If a composite model has a range or a market, their
#'   values for `newdata`.
#' @param conf.int `TRUE` adds confidence intervals.
#' @param conf.level Their confidence level, between 0 and 1.
#' @param method `NULL`, `"wald"` or `"profile"`: the kind of interval, as in
#'   [confint.qdar()].
#' @param test The kind of test, as in [summary.qdar()]. By default the paper's
#'   own terms get the usual z test, which rejects too often in the tails.
#'   `"score"` gives every term but the constant a score test, which does not.
#' @param newdata Another series on which to evaluate the fit, or `NULL` for the
#'   one that was fitted. The coefficients, and any mean that was subtracted,
#'   stay the same. Its first values serve as lags.
#' @inheritParams predict.qdar
#' @param ... Must be empty, except for the customary arguments that
#'   [qdar-interfaces] describes.
#' @return A data frame.
#' * `tidy()` has a row for each term and level. Its columns are `term`,
#'   `estimate`, `std.error`, `statistic`, `p.value`, `conf.low` and `conf.high`
#'   if you ask for them, `tau` and `reliable`. The last is `FALSE` where
#'   [summary.qdar()] says that the standard errors cannot be trusted. Where the
#'   summary uses a score test, as for a regressor, so do `statistic` and
#'   `p.value`. If they disagree with the interval, trust the test.
#' * `glance()` has a row for each level, with `tau`, `nobs`, `df.residual`,
#'   `deviance` (the minimised loss), `BIC`, `coverage` (the share of
#'   observations below the fitted quantile), `effective_n` (the number of
#'   equally weighted observations that the sample is worth), `converged` and
#'   `reliable`. Do not compare orders by this BIC, since the sample and the
#'   weights change with `p`; use [qdar_order()].
#' * `augment()` has a row for each level and each observation after the lags.
#'   Its columns are `time`, `tau`, `actual`, `.fitted`, `.resid`, `.weights`
#'   (except with `newdata`) and `.hit`, which is `TRUE` if the observation lies
#'   below its quantile. One that lies exactly on it counts as below only at
#'   levels above 0.5. [cqdar()] adds `.es` (the mean return beyond the
#'   quantile), `.scale`, and the conditional standard deviation `.sigma`. For
#'   [dar()], `.fitted` is the conditional mean, and there are also `.sigma` and
#'   the standardised residual `.std.resid`.
#' @seealso [qdar-tables] for the other results.
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = c(0.05, 0.95), center = TRUE)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' head(augment(fit))
#'
#' # Out of sample
#' early <- qdar(sp500_weekly[1:500, ], p = 1, tau = 0.05, center = TRUE)
#' mean(augment(early, newdata = sp500_weekly[500:1043, ])$.hit)
#' @export
tidy.qdar <- function(x, conf.int = FALSE, conf.level = 0.95, ...,
                      method = NULL, test = "auto") {
  check_method_dots("tidy", ...)
  profile <- is_profile(x, method)
  if (identical(method, "profile") && !isTRUE(conf.int)) {
    qdar_abort(c(
      "{.arg method} changes only the confidence intervals.",
      i = "Ask for intervals with {.code conf.int = TRUE}, or leave it out."
    ))
  }
  # The summary of a composite model has no choice of test.
  summary <- if (missing(test)) summary(x) else summary(x, test = test)
  summary$profiled <- if (profile) x
  tidy(summary, conf.int = conf.int, conf.level = conf.level)
}

#' @rdname tidy.qdar
#' @rawNamespace S3method(tidy, summary.qdar_dar, tidy.summary.qdar)
#' @rawNamespace S3method(tidy, summary.cqdar, tidy.summary.qdar)
#' @rawNamespace S3method(tidy, summary.mqdar, stack_x)
#' @export
tidy.summary.qdar <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_method_dots("tidy", ...)
  tables <- if (is.list(x$coefficients)) x$coefficients else x["coefficients"]
  table <- do.call(rbind, tables)
  columns <- split(c(table), col(table))
  names(columns) <- c("estimate", "std.error", "statistic", "p.value")
  critical <- critical_value(conf.level, "conf.level")
  level <- rep(seq_along(tables), vapply(tables, nrow, 0L))
  levels <- if (!is.null(x$levels$reliable)) x$levels
  new_table(c(
    list(term = rownames(table)), columns,
    if (check_flag(conf.int, "conf.int")) summary_ends(x, table, critical),
    list(
      tau = levels$tau[level], reliable = levels$reliable[level],
      part = x[["parts"]]
    )
  ))
}

#' @param summary The summary of a fit of one series.
#' @param table Double matrix: its tables of coefficients, stacked.
#' @inheritParams wald_ends
#' @return List of the vectors `conf.low` and `conf.high`.
#' @noRd
summary_ends <- function(summary, table, critical) {
  fit <- summary[["profiled"]]
  ends <- if (!is.null(fit)) {
    model_of(fit)$intervals(fit, critical, TRUE)
  } else if (!is.null(summary[["curves"]])) {
    smooth_ends(summary$curves, summary$levels$tau, critical)
  } else {
    table <- summary[["unshrunk"]] %||% table
    wald_ends(table[, 1L], table[, 2L], critical)
  }
  shares <- which(summary[["parts"]] == "scale")
  lapply(list(conf.low = ends$lower, conf.high = ends$upper), function(end) {
    replace(as.double(end), shares, pmin(pmax(end[shares], 0), 1))
  })
}

#' @rdname tidy.qdar
#' @export
glance.qdar <- function(x, ...) {
  check_method_dots("glance", ...)
  model <- model_of(x)
  if (model$one_scale) {
    criteria <- if ("logLik" %in% names(model$refuses)) {
      list(deviance = x$loss)
    } else {
      list(logLik = x$loglik, AIC = AIC(x), BIC = BIC(x))
    }
    return(new_table(c(
      list(nobs = nobs(x), df.residual = nobs(x) - length(x$coefficients)),
      criteria, x["converged"]
    )))
  }
  # modelsummary passes this, and takes one row: what all the levels share.
  if ("gof_map" %in% ...names() && length(x$tau) > 1L) {
    return(new_table(list(nobs = nobs(x))))
  }
  n <- rep.int(nobs(x), length(x$tau))
  apart <- model$by_level
  weighted <- if ("weights" %in% names(formals(model$name))) "effective_n"
  new_table(c(
    list(
      tau = x$tau, nobs = n, df.residual = if (apart) n - coefficient_count(x),
      deviance = x$loss,
      BIC = if (apart) loss_bic(x$loss, n, coefficient_count(x))
    ),
    level_table(x, apart)[c("coverage", weighted, "converged", "reliable")],
    list(delay = x[["delay"]], threshold = x[["threshold"]])
  ))
}

#' @rdname tidy.qdar
#' @export
augment.qdar <- function(x, data = NULL, ..., newdata = NULL, xreg = NULL,
                         scale_xreg = NULL, na.rm = FALSE, range = NULL,
                         market = NULL) {
  check_method_dots("augment", ...)
  history <- fit_history(x, newdata, na.rm,
    xreg = xreg, scale_xreg = scale_xreg, range = range, market = market
  )
  model <- model_of(x)
  past <- fitted_values(x, fit_levels(x, NULL), model$parametric, history)
  columns <- fitted_columns(x, past, is.null(newdata))
  times <- rep_len(past$times, length(columns$.fitted))
  beside_data(data, history$series, times, new_table(c(list(
    time = series_time(history$series, times),
    tau = if (!is.null(x[["tau"]])) rep(x$tau, each = length(past$times)),
    actual = fit_response(history, times)
  ), lapply(Filter(length, columns), rep_len, length(times)))))
}

#' @rdname tidy.qdar
#' @export
augment.cqdar <- function(x, newdata = NULL, range = NULL, market = NULL,
                          na.rm = FALSE, ...) {
  if (is.data.frame(newdata) && !"newdata" %in% names(sys.call())) {
    qdar_inform(c(i = "The table is taken as {.arg newdata}, another series to
      evaluate, and its other columns are dropped. To keep them, as the other
      models do, give it as {.arg data}."))
  }
  augment.qdar(x, ...,
    newdata = newdata, range = range, market = market, na.rm = na.rm
  )
}

#' @param fit Any fit of one series.
#' @param past List from `fitted_values()`.
#' @param own Flag: is that the sample, whose residuals the fit may hold?
#' @return Named list: the columns of `augment()` that the model makes.
#' @noRd
fitted_columns <- function(fit, past, own) {
  model <- model_of(fit)
  sigma <- past[["sigma"]]
  if (is.null(fit[["tau"]])) {
    return(list(
      .fitted = past$location, .resid = past$y - past$location,
      .sigma = sigma, .std.resid = standardised_residuals(past)
    ))
  }
  reported <- rearrange_and_flag(past, fit$tau, FALSE, model$parametric)
  residuals <- (if (own) fit[["residuals"]]) %||% (past$y - reported$quantile)
  list(
    .fitted = past$y - residuals, .es = reported$es, .scale = past[["scale"]],
    .resid = residuals, .weights = if (own) fit[["weights"]],
    .hit = is_hit(residuals, fit$tau), .sigma = sigma
  )
}

#' @param data Any object: the user's `data`.
#' @param series The `qdar_series` that was evaluated.
#' @param times Integer: the position in it of each row of `table`.
#' @param table Data frame.
#' @return `table`, after the columns of `data`.
#' @noRd
beside_data <- function(data, series, times, table) {
  if (is.null(data)) {
    return(table)
  }
  if (NROW(data) != series$n_input) {
    qdar_abort(c(
      "{.arg data} has {NROW(data)} row{?s}, but the series had
       {series$n_input}.",
      i = "Give the table that it was taken from. For another series, use
           {.arg newdata}."
    ))
  }
  data <- as.data.frame(data)[series$rows[times], , drop = FALSE]
  names(data) <- make.unique(c(names(table), names(data)))[-seq_along(table)]
  new_table(c(data, table))
}
