#' Double autoregression
#'
#' Fits Ling's double autoregression (DAR),
#' \deqn{y_t = \sum_{i=1}^p \phi_i y_{t-i} + \varepsilon_t
#'   \sqrt{\omega + \sum_{j=1}^p \beta_j y_{t-j}^2},}{y[t] = sum(phi[i] y[t-i])
#'   + e[t] sqrt(omega + sum(beta[j] y[t-j]^2)),}
#' by Gaussian quasi-maximum likelihood, with \eqn{\omega > 0} and
#' \eqn{\beta_j \ge 0}{beta[j] >= 0}. It is the case of [qdar()] in which
#' \eqn{\phi} and \eqn{\beta / b} are the same at every level.
#'
#' The errors need not be normal. The sandwich standard errors allow for that,
#' if the errors have a fourth moment. The outer-product ones assume normality,
#' and on returns they are too small for \eqn{\omega} and \eqn{\beta}; they are
#' those of equation 6.1 in Zhu and Li (2022). Neither applies to a
#' \eqn{\beta_j}{beta[j]} estimated as 0, which the summary points out.
#'
#' @inheritParams qdar
#' @param p A whole number: the order. `NULL` picks the lowest BIC, with all
#'   orders compared on the same observations.
#' @param se `"sandwich"`, `"opg"` (outer product of gradients) or `"none"`.
#' @param max_p A whole number: the largest order that BIC may pick. It is
#'   lowered for a short series, to one lag for every 30 observations.
#' @return A list of class `qdar_dar`, for use through its
#'   [methods][rival-methods] and [predict()][predict.qdar_dar]. The
#'   coefficients are `phi1` to `phip`, `omega`, and `beta1` to `betap`. The
#'   order is in `p`, and the criterion of each order tried in `bic`.
#' @references
#' Ling, S. (2007). A double AR(p) model: structure and estimation.
#' *Statistica Sinica*, 17, 161-175.
#'
#' Zhu, Q. and Li, G. (2022). Quantile double autoregression.
#' *Econometric Theory*.
#' @seealso [qar()] for the other rivals; [roll_forecast()] to compare them.
#' @examples
#' fit <- dar(sp500_weekly, center = TRUE)
#' summary(fit)
#' predict(fit, tau = c(0.01, 0.05))
#' @export
dar <- function(y, p = NULL, center = FALSE, se = "sandwich", max_p = 10,
                na.rm = FALSE, ...) {
  check_dots(...)
  settings <- list(
    center = check_center(center),
    se = check_choice(se, "se", c("sandwich", "opg", "none")),
    max_p = check_count(max_p, "max_p", max = limits$order)
  )
  fit <- new_rival(
    "dar", match.call(), as_series(y, na.rm = na.rm),
    if (is.null(p)) 1L else p, settings
  )
  values <- model_data(fit)
  n <- length(values)
  if (is.null(p)) {
    fit$bic <- dar_bic(values, max(1L, min(settings$max_p, n %/% 30L)))
    order <- max(1L, which.min(fit$bic))
    fit <- with_spec(fit, specify_rival("dar", order, fit$spec$center))
  }
  terms <- fit$spec$terms
  estimates <- dar_fit(values, fit$p, se = se)
  if (is.null(estimates)) {
    refuse_rank(cpp_design(values, terms, fit$first, n), terms)
  }
  fit <- c(estimates, fit)
  names(fit$coefficients) <- rownames(terms)
  fit$residuals <- matrix(fit$residuals)
  if (se != "none") {
    dimnames(fit$covariance) <- rep(list(rownames(terms)), 2L)
  }
  class(fit) <- c("qdar_dar", "qdar_rival")
  if (length(dar_trouble(fit)) > 0L) {
    qdar_warn(dar_trouble(fit), "qdar_warning_convergence")
  }
  fit
}

#' @param fit A `qdar_dar`.
#' @return Character vector: what went wrong in the fit, if anything.
#' @noRd
dar_trouble <- function(fit) {
  c(
    if (!fit$converged) {
      "The search did not converge, so the estimates may not maximise the
       likelihood."
    },
    if (anyNA(fit$covariance)) {
      "There are no standard errors: the likelihood is flat in some direction."
    }
  )
}

#' Fit a DAR to plain values
#' @param values Double vector.
#' @param p Integer.
#' @param first Integer: the first time to fit.
#' @param se String.
#' @return `NULL` without full rank. Else a list of `coefficients`, `loglik`,
#'   `converged`, `residuals`, `sigma` (the conditional standard deviations) and
#'   perhaps `covariance`.
#' @noRd
dar_fit <- function(values, p, first = p + 1L, se = "none") {
  design <- cpp_design(values, dar_terms(p), first, length(values))
  y <- values[first:length(values)]
  fit <- dar_estimate(y, design$x, design$z)
  if (is.null(fit)) {
    return(NULL)
  }
  at <- dar_moments(fit$coefficients, design$x, design$z)
  fit$residuals <- y - at$mean
  fit$sigma <- sqrt(at$variance)
  if (se != "none") {
    fit$covariance <- dar_covariance(
      fit$coefficients, y, design$x, design$z, se
    )
  }
  fit
}

#' @param values Double vector.
#' @param max_p Integer.
#' @return Named double vector: the BIC of each order; `NA` without full rank.
#' @noRd
dar_bic <- function(values, max_p) {
  orders <- stats::setNames(nm = seq_len(max_p))
  report <- progress_reporter(interactive(), max_p, label = "Comparing orders")
  vapply(orders, function(p) {
    if (!is.null(report)) report(p - 1L)
    loglik <- c(dar_fit(values, p, max_p + 1L)$loglik, NA)[1L]
    -2 * loglik + (2 * p + 1) * log(length(values) - max_p)
  }, 0)
}

#' @param innovations Any object.
#' @return A string.
#' @noRd
check_innovations <- function(innovations) {
  check_choice(innovations, "innovations", c("empirical", "normal"))
}
