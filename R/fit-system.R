#' Fit a multivariate quantile double autoregression
#'
#' Lets the quantile of each of several series depend on the past of all of
#' them. At order one, the equation of series \eqn{l} is
#' \deqn{Q_\tau(y_{lt} \mid F_{t-1}) = \sum_m \phi_{lm} y_{m,t-1} +
#'   S_Q\Big(b_l + \sum_m \beta_{lm} y_{m,t-1}^2\Big).}{Q(y[l, t] | past) =
#'   sum_m phi_lm y[m, t-1] + S(b_l + sum_m beta_lm y[m, t-1]^2).}
#' The coefficients with \eqn{m \ne l}{m != l} are the *spillovers*.
#'
#' Section 7 of Zhu and Li (2022) proposes this model and leaves its theory
#' open; the standard errors here are checked by simulation only (see
#' [qdar_accuracy]). Each equation is fitted as by [qdar()], with weights that
#' look at the lags of all the series. How the series move together within a
#' period is not modelled, so forecasts are for one step only.
#'
#' The sandwich differs from that of [qdar()] in one step. Spillovers are often
#' near 0, and an estimate that brings \eqn{h_t}, the argument of \eqn{S_Q},
#' close to 0 meets a steep slope and gets too small a standard error. So the
#' slope is taken at \eqn{(h_t^2 + v_t)^{1/2}}, where \eqn{v_t} is the variance
#' of \eqn{h_t} by the plain sandwich. In large samples the two agree.
#'
#' Terms are named by lag and source: `phi1_DAX` and `beta1_DAX` are the effects
#' of the last value of the column `DAX`.
#'
#' @param y Two series or more, as the columns of a matrix, a time series or a
#'   data frame. See [qdar_input].
#' @param p The order, or two orders as `c(location, scale)`; either may be 0.
#' @param center A flag: subtract the mean of each series first?
#' @param weight_scale A positive number: the weights see `y / weight_scale`.
#'   `"auto"` takes a robust scale of each series.
#' @inheritParams qdar
#' @return A list of class `mqdar`. Its element `equations` holds a [qdar()] fit
#'   for each series, which can be summarised and plotted on its own. See
#'   [mqdar-methods] and [plot.mqdar()]; [diagnose()], [anova()][anova.qdar],
#'   [update()][update.qdar] and the [tidiers][tidy.qdar] work too.
#' @inherit qdar references
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[, c("DAX", "FTSE")]))
#' fit <- mqdar(returns, p = 1, tau = 0.05, center = TRUE)
#' summary(fit)
#' predict(fit)
#' diagnose(fit)
#' plot(fit)
#' @export
mqdar <- function(y, p = 1, tau = 0.05, center = FALSE, weights = "cubic",
                  weight_scale = 1, se = "sandwich",
                  bandwidth = "hall-sheather", control = qdar_control(),
                  na.rm = FALSE, ...) {
  check_dots(...)
  p <- check_order(p)
  tau <- check_tau(tau)
  settings <- check_settings(center, se, bandwidth, control)
  series <- as_series(y, na.rm = na.rm, several = TRUE)
  if (NCOL(series$values) < 2L) {
    qdar_abort(c(
      "{.arg y} must hold two series or more, but has one column of values.",
      i = "For one series, use {.fn qdar}."
    ))
  }
  call <- match.call()
  call[[1L]] <- quote(mqdar)
  build <- function(l) {
    new_equation(call, series, l, p, settings, weights, weight_scale)
  }
  # Building one equation checks the sizes before any work is done on the rest.
  build(1L)
  suspect <- check_returns(series, center)
  equations <- lapply(seq_along(series$name), function(l) {
    estimate(build(l), tau)
  })
  names(equations) <- series$name
  warn_about_fits(equations, suspect)
  structure(list(
    format_version = format_version, call = call, equations = equations,
    tau = tau, p = p, series = series
  ), class = "mqdar")
}

#' One equation of a system: a model of one series, whose regressors are the
#' other series, centred as it is.
#' @param series A `qdar_series` with several columns.
#' @param l Integer: the column to be modelled.
#' @param p Integer vector from `check_order()`.
#' @inheritParams new_model
#' @return As `new_model()`.
#' @noRd
new_equation <- function(call, series, l, p, settings, weights, weight_scale) {
  count <- length(series$name)
  # The data start with the modelled series, but the terms keep the user's
  # order, so that they line up from one equation to the next.
  columns <- match(seq_len(count), own_first(l, count))
  names(columns) <- series$name
  terms <- order_terms(p, columns)
  check_sample_size(nrow(series$values), terms)
  others <- series$values[, -l, drop = FALSE]
  if (settings$center) {
    others <- sweep(others, 2L, apply(others, 2L, mean))
  }
  series$values <- series$values[, l]
  series$name <- series$name[l]
  weighting <- check_weights(weights, weight_scale, series, first_time(terms))
  spec <- new_spec(p, terms, settings$center, weighting, others, count)
  new_model(call, series, spec, settings)
}

#' @param l,count Integers: one series, and how many there are.
#' @return Integer: the series in the order of the data of equation `l`.
#' @noRd
own_first <- function(l, count) {
  c(l, seq_len(count)[-l])
}

#' The effect of each series on each other, summed over the lags.
#' @param fit An `mqdar`.
#' @return Data frame of `series`, `source`, `part`, `tau`, `estimate`,
#'   `std.error` and `reliable`.
#' @noRd
spillovers <- function(fit) {
  labels <- names(fit$equations)
  parts <- c("location", "scale")
  cells <- expand.grid(
    source = seq_along(labels), part = which(fit$p > 0L),
    level = seq_along(fit$tau)
  )
  stack_tables(lapply(stats::setNames(nm = labels), function(label) {
    equation <- fit$equations[[label]]
    terms <- fit_terms(equation)
    sources <- own_first(match(label, labels), length(labels))[terms$column]
    sums <- vapply(seq_len(nrow(cells)), function(i) {
      lags <- sources == cells$source[i] & terms$memory > 0L &
        terms$part == parts[cells$part[i]]
      c(
        sum(equation$coefficients[lags, cells$level[i]]),
        sum(level_covariance(equation, cells$level[i])[lags, lags])
      )
    }, numeric(2L))
    new_table(list(
      source = labels[cells$source], part = parts[cells$part],
      tau = fit$tau[cells$level], estimate = sums[1L, ],
      std.error = sqrt(pmax(sums[2L, ], 0)),
      reliable = is.na(level_doubts(equation))[cells$level]
    ))
  }))
}

#' Join the tables of the equations, under a first column `series`.
#' @param tables Named list of data frames with the same columns.
#' @param class Character or `NULL`: the classes of the result.
#' @return A data frame.
#' @noRd
stack_tables <- function(tables, class = NULL) {
  columns <- lapply(stats::setNames(nm = names(tables[[1L]])), function(name) {
    do.call(c, lapply(unname(tables), `[[`, name))
  })
  series <- rep.int(names(tables), vapply(tables, nrow, 0L))
  new_table(c(list(series = series), columns), class)
}

#' @param fit An `mqdar`.
#' @return Character vector: the heading of its prints.
#' @noRd
describe_system <- function(fit) {
  lead <- fit$equations[[1L]]
  title <- describe_model(lead, "Multivariate quantile double autoregression")
  describe_fit(
    lead, paste0(title, ", ", length(fit$equations), " series"), "means"
  )
}
