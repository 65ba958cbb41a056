#' Fit a multivariate quantile double autoregression
#'
#' Lets the quantile of each of several series depend on the past of all of
#' them. At order one, the equation of series \eqn{l} is
#' \deqn{Q_\tau(y_{lt} \mid F_{t-1}) = \sum_m \phi_{lm} y_{m,t-1} +
#'   S_Q\Big(b_l + \sum_m \beta_{lm} y_{m,t-1}^2\Big).}{Q(y[l, t] | past) =
#'   sum_m phi_lm y[m, t-1] + S(b_l + sum_m beta_lm y[m, t-1]^2).}
#' Here \eqn{S_Q}{S} is the square root that keeps the sign, as in [qdar()]. The
#' first sum is the *location* part, and the root is the *scale* part. The
#' coefficients with \eqn{m \ne l}{m != l} are the *spillovers*: the effects of
#' one series on another.
#'
#' Terms are named by their lag and their series, so `phi1_DAX` and `beta1_DAX`
#' are the effects of the last value of the column `DAX`. Each equation is
#' fitted as by [qdar()], with weights that depend on the lags of all the
#' series. How the series move together within a period is taken from the data.
#' [mqdar_forecasting] describes that, and what follows from it: joint paths,
#' responses to a shock, and CoVaR.
#'
#' **Give each series its own memory** before you test spillovers. Volatility
#' lasts longer than a few lags, and a correlated series then seems to matter
#' only because it tells of the volatility that the own lags miss.
#' `terms = ~ ewma(0.9)` mends that for daily returns.
#'
#' Section 7 of Zhu and Li (2022) proposes this model but gives no theory for
#' it, so the standard errors are checked by simulation only (see
#' [qdar_accuracy]). They differ from those of [qdar()] in one step. An
#' estimated spillover can bring \eqn{h_t}, the sum under the root, close to 0.
#' The root is steep there, which would make the standard error too small. So
#' its slope is taken at \eqn{(h_t^2 + v_t)^{1/2}}, where \eqn{v_t} is the
#' variance of \eqn{h_t} by the plain method. In large samples the two agree.
#'
#' @section Many series:
#' With \eqn{N} series, each equation has \eqn{2Np + 1} coefficients. That soon
#' becomes too many for the few observations in a tail, and the fit then warns.
#' Two options restrict the spillovers, and leave `b` and each series' own lags
#' free. `vignette("systems")` measures how well they forecast.
#'
#' * `penalty = "lasso"` adds a penalty on the absolute size of the spillovers
#'   to the loss, which sets most of them to exactly 0.
#' * `rank = r` passes the spillovers through `r` *factors* in each part. A
#'   factor is a weighted sum of the series for the location, and of their
#'   squares for the scale, and its coefficient in an equation is a *loading*.
#'   Each matrix of coefficients is then a diagonal plus a matrix of rank at
#'   most `r`. The first factor starts from equal weights. The weights and the
#'   loadings are then estimated in turn, with one lasso penalty on how far the
#'   weights move and another on the loadings.
#'
#' With either option, a spillover in the scale is 0 or has the sign of the
#' series' own scale part, so that no move of another series can reverse it.
#'
#' **The penalties.** Each coefficient's penalty is `lambda` times the standard
#' deviation of its score. So `lambda` has no units, and a spillover is kept
#' roughly when its z statistic exceeds `lambda`. At each level, one `lambda` is
#' chosen for the `factors`, one for the `scale` and one for the `location`, in
#' that order and for all equations together. They are chosen by *validation*:
#' the sample is cut into fifths, each of the last three is forecast from all
#' that precedes it, and the value with the smallest error (check loss) wins.
#' That aims at good forecasts, and keeps some small false spillovers. For a
#' shorter list, set `lambda` to about 3. If no spillover improves the
#' forecasts, none is kept.
#'
#' **The weights.** The weights of [qdar()] fall after large moves. Summed over
#' many series, they would discard most of the sample, so these fits average
#' over the series instead. `"cubic"` is
#' \eqn{(1 + N^{-1} \sum_m \sum_i |y_{m,t-i} / s|^3)^{-1/3}}{(1 + mean_m
#' sum_i |y[m, t-i] / s|^3)^(-1/3)}, where \eqn{s} is `weight_scale`. That is
#' the cube root of the harmonic mean of the weights that [qdar()] gives each
#' series, and `"ling"` is treated likewise. `"volatility"` is the harmonic mean
#' itself, and `"efficient"` takes its scale from a fit to the series' own lags.
#' If the series differ in units, set `weight_scale = "auto"`, which also makes
#' them comparable in the factors.
#'
#' **Inference.** These fits have no standard errors, intervals or [anova()],
#' which would ignore that the terms were selected. [diagnose()] treats the
#' fitted spillovers of each part as one regressor, so its p-values are
#' approximate.
#'
#' @param y Two series or more, as the columns of a matrix, a time series or a
#'   data frame, or as a long table with a column of symbols. See [qdar_input].
#' @param p The order, which is the number of lags; or two orders as
#'   `c(location, scale)`, either of which may be 0.
#' @param center `TRUE` subtracts the mean of each series before fitting.
#' @param weight_scale A positive number by which `y` is divided before the
#'   weights are computed. `"auto"` uses a robust estimate of the standard
#'   deviation of each series.
#' @param penalty `"none"` or `"lasso"`: see the section on many series.
#' @param rank `NULL`, or the number of factors, which must be less than the
#'   number of series.
#' @param lambda `NULL` to choose the penalties by validation; or a positive
#'   number for all of them; or some by name, as in `c(location = Inf)`, which
#'   allows no spillovers of the location and chooses the rest.
#' @param progress `TRUE` shows a progress bar once a fit has run for a second.
#' @param terms A formula such as `~ ewma(0.9)`, or `NULL`: more terms for each
#'   equation, made from its own series alone. See [qdar_terms]. With `penalty`
#'   or `rank` they are not penalised, and each decay must be given.
#' @inheritParams qdar
#' @return A list of class `mqdar`. Its element `equations` holds a [qdar()] fit
#'   for each series, which can be summarised and plotted on its own. See
#'   [mqdar-methods] and [plot.mqdar()]; [diagnose()], [anova()][anova.qdar],
#'   [update()][update.qdar] and the [tidiers][tidy.qdar] work too.
#'
#'   With `penalty` or `rank`, its element `shrinkage` is a list of those two
#'   arguments and of these data frames, each with a column `tau`:
#'   * `penalties` has the `lambda` for each `target` (the factors, the scale or
#'     the location), and whether it was `validated` or given.
#'   * `validation` has each `lambda` that was tried, its forecast `loss`
#'     divided by that of `lambda = Inf`, and whether it was `chosen`. It is
#'     `NULL` if you gave every `lambda`.
#'   * `factors`, with `rank`, has the `weight` of each series (`source`) in
#'     each `factor` of each `part`.
#'   * `loadings`, with `rank`, has the `loading` of each `series` on each `lag`
#'     of each factor. A spillover is the sum over the factors of the loading
#'     times the weight.
#' @inherit qdar references
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[, c("DAX", "FTSE")]))
#' fit <- mqdar(returns, p = 1, tau = 0.05, center = TRUE)
#' summary(fit)
#' predict(fit)
#' diagnose(fit)
#' plot(fit)
#'
#' # Sparse spillovers, and spillovers through one factor
#' returns <- 100 * diff(log(EuStockMarkets))
#' mqdar(returns, penalty = "lasso")
#' mqdar(returns, rank = 1)$shrinkage$factors
#' @export
mqdar <- function(y, p = 1, tau = 0.05, center = FALSE, weights = "cubic",
                  weight_scale = 1, se = "sandwich",
                  bandwidth = "hall-sheather", control = qdar_control(),
                  na.rm = FALSE, ..., penalty = "none", rank = NULL,
                  lambda = NULL, progress = interactive(), terms = NULL) {
  check_dots(...)
  arguments <- check_arguments(call_arguments(), several = TRUE)
  series <- arguments$y
  tau <- arguments$tau
  p <- check_order(p)
  # The other series are centred with the modelled one, so "all" adds nothing.
  center <- !isFALSE(check_center(center))
  settings <- check_settings(center, se, bandwidth, control)
  if (NCOL(series$values) < 2L) {
    qdar_abort(c(
      "{.arg y} must hold two series or more, but has one column of values.",
      i = "For one series, use {.fn qdar}."
    ))
  }
  shrinkage <- check_shrinkage(penalty, rank, lambda, p, length(series$name))
  own <- formula_terms(arguments$terms)
  refuse_repeats(own, p)
  if (is.null(shrinkage)) {
    check_dense_size(series, p, tau, own)
  } else {
    check_shrunk_size(series, p, shrinkage, own)
    settings$se <- without_errors(if (missing(se)) "none" else settings$se)
  }
  call <- match.call()
  call[[1L]] <- quote(mqdar)
  setups <- lapply(seq_along(series$name), function(l) {
    new_equation(call, series, l, p, settings, arguments)
  })
  names(setups) <- series$name
  warned <- check_returns(series, center)
  fit <- if (is.null(shrinkage)) {
    estimate_dense(setups, tau, progress)
  } else {
    estimate_shrunk(setups, tau, shrinkage, progress)
  }
  warn_about_fits(fit$equations, warned)
  arguments$se <- settings$se
  structure(c(
    list(format_version = format_version, call = call), fit,
    list(tau = tau, p = p, series = series),
    list(arguments = storable_arguments(arguments))
  ), class = "mqdar")
}

#' Its verbs are those of its equations (verb-system.R) or of its process.
#' @return List from `define_model()`.
#' @noRd
mqdar_model <- function() {
  define_model("mqdar",
    heading = describe_system, by_level = TRUE,
    refuses = refusals[c("logLik", "sigma")], history = lead_history,
    process = system_process, paths = draw_paths, margins = system_margins,
    unshrunk = dense_system, refit = function(fit, values, tau) {
      fit$series$values <- values
      dense_system(fit)
    },
    diagnose = function(fit, ...) {
      each <- lapply(fit$equations, diagnose_equation, ...)
      join_diagnoses(each, stack_tables)
    }
  )
}

#' @param fit An `mqdar`.
#' @return Character vector: the heading of its prints.
#' @noRd
describe_system <- function(fit) {
  lead <- fit$equations[[1L]]
  title <- describe_model(lead, "Multivariate quantile double autoregression")
  heading <- describe_fit(
    lead, paste0(title, ", ", length(fit$equations), " series"), "means"
  )
  rank <- fit$shrinkage$rank
  c(heading, if (!is.null(rank)) {
    cli::pluralize("Spillovers: through {rank} factor{?s}")
  } else if (!is.null(fit$shrinkage)) {
    "Spillovers: sparse, by the lasso"
  })
}

#' @param setups Named list of results of `new_equation()`.
#' @param tau Double vector of levels.
#' @param progress Any object: the user's `progress`.
#' @return List of the `equations`.
#' @noRd
estimate_dense <- function(setups, tau, progress) {
  report <- progress_reporter(progress, length(setups), label = "Fitting")
  list(equations = Map(function(setup, l) {
    if (!is.null(report)) report(l - 1L)
    estimate_with_errors(setup, tau)
  }, setups, seq_along(setups)))
}
