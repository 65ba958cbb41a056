#' Fit a quantile double autoregression with smooth coefficient functions
#'
#' [qdar()] fits each quantile level separately, so its estimates are noisy near
#' the median, and its quantiles can cross. `sqdar()` fits the same model at all
#' levels at once, with coefficients that are smooth functions of the level. One
#' fit gives them at every level, the median included. Its quantiles never
#' cross, so it describes a whole distribution, with a density and an Expected
#' Shortfall.
#'
#' Zhu and Li (2022) propose such a form after their Theorem 1, but their theory
#' does not cover it. The evidence for it is the simulations in
#' `vignette("smooth")`.
#'
#' @section The model:
#' The quantile at the level \eqn{\tau} is
#' \deqn{Q_\tau(y_t \mid F_{t-1}) = \sum_i \phi_i(\tau) y_{t-i} + s(\tau)
#'   \sqrt{1 + \sum_j r_j(\tau) y_{t-j}^2}.}{Q(y[t] | past) = sum_i phi_i(tau)
#'   y[t-i] + s(tau) sqrt(1 + sum_j r_j(tau) y[t-j]^2).}
#' The results are reported in the terms of [qdar()], as \eqn{b = s |s|} and
#' \eqn{\beta_j = r_j b}. Each \eqn{\phi_i} and each \eqn{r_j} is a polynomial
#' in \eqn{\tau} of the given `degree`. The polynomials are written in the
#' Bernstein basis, and no coefficient of an \eqn{r_j} may be negative, so each
#' `beta` has the same sign as `b`. With degree 0 the model is a [double
#' autoregression][dar] whose errors may have any distribution.
#'
#' The function \eqn{s} has a free value at each of the levels 0.05, 0.10, ...,
#' 0.95. The estimate minimises the weighted check loss (see [qdar()]) summed
#' over those levels, with the corner of the loss slightly rounded. It does not
#' depend on the argument `tau`. Below 0.05 and above 0.95, the polynomials keep
#' their last values, and \eqn{s} follows a generalised Pareto tail that is at
#' least as heavy as an exponential one.
#'
#' Fitted values and forecasts interpolate between the quantiles at those 19
#' levels, after sorting them on the rare dates when they cross. Between the
#' levels they can therefore differ slightly from what the coefficients give. As
#' with [qdar()], simulated steps after the first come from a fit with
#' `"efficient"` weights in place of `"cubic"` ones; see [qdar_forecasting].
#'
#' @section Intervals and tests:
#' The standard errors come from a sandwich estimate for all levels together.
#' The estimates of `b` and `beta` are far from normal near the median, and when
#' they are near 0. So do not build intervals from their standard errors, but
#' take them from [confint()][confint.qdar()] or [tidy()][tidy.qdar()], which
#' allow for this and are not symmetric. Near the median the p-values of `b` and
#' `beta` are too large. All of these treat `p`, `degree` and the mean that
#' `center` subtracts as known. With a `horizon` the intervals are widened, by
#' more the fewer separate sums there are, and the longer the residuals stay
#' correlated.
#'
#' [drop1()][anova.qdar] tests terms by the score tests of [qdar()], at the
#' levels that you ask for. [summary()][summary.qdar] uses them for the same
#' terms as it does there, such as regressors.
#'
#' [anova()][anova.qdar()] tests whether the polynomials are constant, so that
#' degree 0 would do. [diagnose()] tests whether they are flexible enough,
#' against a higher degree and against a negative \eqn{r_j}. If that test
#' rejects, raise `degree` or use [qdar()]. Both tests reject too often if the
#' series has many tied values.
#'
#' @inheritParams qdar
#' @param tau The quantile levels to report. You can ask `coef()`, `vcov()`,
#'   `confint()`, `fitted()`, `predict()` and `plot()` for any others later.
#' @param degree A whole number from 0 to 6: the degree of the polynomials.
#'   `NULL` or `"auto"` chooses the lowest degree that is not rejected, at the
#'   5% level, in a test against degree 4.
#' @param weights As for [qdar()], except that `"efficient"` weights are the
#'   same at all levels.
#' @param se `"sandwich"` or `"none"`.
#' @param terms As for [qdar()], but each [ewma()][qdar_terms] must be given its
#'   decay.
#' @param xreg,scale_xreg As for [qdar()], but `scale_xreg` cannot be negative.
#' @param control Settings from [qdar_control()]. They are used only in choosing
#'   `p`, and for the number of threads in simulations.
#' @return A list of class `sqdar`, with the methods in [qdar-methods]. Its
#'   elements include `coefficients` (a row for each term and a column for each
#'   level), `tau`, `p` and `degree`.
#' @inherit qdar references
#' @seealso [plot.sqdar()], [risk_forecast()], [roll_forecast()]
#' @examples
#' fit <- sqdar(sp500_weekly, p = 3, center = TRUE)
#' coef(fit, tau = c(0.01, 0.05, 0.5))
#' confint(fit, tau = 0.5)
#' anova(fit)
#' risk_forecast(fit)
#' @rawNamespace S3method(weights, sqdar, weights.qdar)
#' @export
sqdar <- function(y, p = NULL, tau = 1:19 / 20, degree = 2, center = FALSE,
                  weights = "cubic", weight_scale = 1, se = "sandwich",
                  windows = NULL, leverage = NULL, terms = NULL, xreg = NULL,
                  scale_xreg = NULL, control = qdar_control(), na.rm = FALSE,
                  ..., horizon = 1) {
  check_dots(...)
  check_choice(se, "se", c("sandwich", "none"))
  settings <- check_settings(center, se, bandwidth_rules[1L], control)
  settings$bandwidth <- NULL
  fit_model("sqdar", match.call(), call_arguments(), settings)
}

#' @return List from `define_model()`.
#' @noRd
sqdar_model <- function() {
  define_model(c("sqdar", "qdar_fit"), specify_smooth,
    estimate = function(setup, tau) smooth_levels(estimate_smooth(setup), tau),
    one_step = smooth_one_step, paths = draw_paths,
    heading = function(fit) {
      describe_fit(fit, paste0(
        describe_model(fit, "Smooth quantile double autoregression"),
        "; degree ", fit$degree,
        if (fit$spec$degree == "auto") ", chosen by tests"
      ))
    },
    one_scale = FALSE, parametric = TRUE,
    refuses = c(
      refusals[c("logLik", "AIC")],
      sigma = "Its scale changes with the level. dar() and cqdar() have a
               conditional standard deviation."
    ),
    warn = function(fit, warned) {
      warn_far_regressors(fit)
      tails <- c(0.05, 0.95)
      if (exceeds_weight_scale(fit)) fit <- smooth_levels(fit, tails)
      if (!warned) warn_about_weights(list(fit), tails, fit$weights)
      warn_trouble(fit)
    },
    trouble = smooth_trouble, process = smooth_process,
    at_levels = smooth_levels,
    intervals = function(fit, critical, ...) {
      ends <- smooth_ends(fit$curves, fit$tau, critical)
      lapply(ends, `dimnames<-`, dimnames(fit$coefficients))
    },
    covariance = function(fit, at) smooth_covariance(fit$curves, fit$tau[at]),
    diagnose = diagnose_smooth, warn_window = warn_first_window,
    needed = function(spec, steps) smooth_needed(spec)
  )
}

#' @inherit specify_qdar
#' @noRd
specify_smooth <- function(series, arguments, settings, rows) {
  degree <- arguments$degree %||% "auto"
  if (!identical(degree, "auto")) {
    degree <- check_count(degree, "degree", min = 0, max = 6L)
  }
  spec <- specify_qdar(series, arguments, settings, rows)
  refuse_decays(spec$terms, "{.fn sqdar}")
  c(spec, list(degree = degree))
}

#' @param fit An `sqdar`.
#' @return Character vector: what went wrong in it.
#' @noRd
smooth_trouble <- function(fit) {
  c(
    if (!fit$curves$converged) {
      "The search did not converge. Try a lower order or degree."
    },
    if (anyNA(fit$curves$covariance)) {
      "There are no standard errors: the density of y cannot be estimated, as
       happens when many values are tied."
    }
  )
}

#' Test the form of the curves, besides their distribution.
#' @inherit diagnose_distribution
#' @noRd
diagnose_smooth <- function(fit, lags, nsim, tau) {
  tested <- efficient_smooth_fit(fit)
  diagnosis <- diagnose_distribution(tested, lags, nsim, tau, fit$weights > 0)
  problem <- smooth_problem(tested)
  form <- smooth_tests(problem, tested$curves, fit$degree + 3L, TRUE)
  diagnosis$distribution <- rbind(
    diagnosis$distribution, data.frame(test = "form", form)
  )
  if (!identical(tested$weights, fit$weights)) {
    diagnosis$note <- paste(
      'For these tests the model was refitted with weights = "efficient", so',
      "that they do not reject too often."
    )
  }
  diagnosis
}
