#' Double autoregression
#'
#' Fits Ling's double autoregression (DAR), in which past values drive both the
#' mean and the variance:
#' \deqn{y_t = \sum_{i=1}^p \phi_i y_{t-i} + \varepsilon_t \sqrt{\omega +
#'   \sum_{j=1}^p \beta_j y_{t-j}^2}.}{y[t] = sum(phi[i] y[t-i]) + e[t]
#'   sqrt(omega + sum(beta[j] y[t-j]^2)).}
#' The errors \eqn{\varepsilon_t}{e[t]} are independent, with variance 1. The
#' model is fitted by Gaussian quasi-maximum likelihood, with \eqn{\omega > 0}
#' and \eqn{\beta_j \ge 0}{beta[j] >= 0}. It is the special case of [qdar()] in
#' which \eqn{\phi} and \eqn{\beta / b} are the same at every quantile level.
#'
#' The errors need not be normal. The default sandwich standard errors allow for
#' that, provided that the errors have a finite fourth moment. Those from
#' `se = "opg"` assume normal errors, and on returns they are too small for
#' \eqn{\omega} and \eqn{\beta}. They are offered because equation 6.1 of Zhu
#' and Li (2022) reports them. Neither kind is valid for a
#' \eqn{\beta_j}{beta[j]} that is estimated as 0, and the summary points out any
#' such estimate.
#'
#' In practice even the sandwich is too small for \eqn{\omega} and \eqn{\beta},
#' since a sample shows little of a fourth moment. So [confint()][confint.qdar]
#' gives them profile intervals: the values at which the quasi-likelihood falls
#' by less than \eqn{t^2 (\kappa - 1) / 4}{t^2 (kappa - 1) / 4}. Here
#' \eqn{\kappa} is the kurtosis of the standardised residuals, and \eqn{t} is
#' Student's critical value, with fewer degrees of freedom the less certain
#' \eqn{\kappa} is (Satterthwaite's rule). The intervals of \eqn{\phi} are
#' Wald's.
#'
#' @inheritParams qdar
#' @param p A whole number: the order, or number of lags. `NULL` chooses the
#'   order with the lowest BIC, comparing all orders on the same observations.
#' @param se `"sandwich"`, `"opg"` (outer product of gradients) or `"none"`.
#' @param max_p A whole number: the largest order that BIC may choose. For a
#'   short series it is lowered to one lag for every 30 observations.
#' @return A list of class `qdar_dar`, for use through its
#'   [methods][rival-methods] and [predict()][predict.qdar_dar]. The
#'   coefficients are `phi1` to `phip`, `omega`, and `beta1` to `betap`. The
#'   element `p` holds the order, and `bic` the BIC of each order that was
#'   tried.
#' @references
#' Ling, S. (2007). A double AR(p) model: structure and estimation.
#' *Statistica Sinica*, 17, 161-175.
#'
#' Zhu, Q. and Li, G. (2022). Quantile double autoregression.
#' *Econometric Theory*.
#' @seealso [qar()] for the other models that the paper compares with;
#'   [roll_forecast()] to compare their forecasts.
#' @examples
#' fit <- dar(sp500_weekly, center = TRUE)
#' summary(fit)
#' predict(fit, tau = c(0.01, 0.05))
#' @export
dar <- function(y, p = NULL, center = FALSE, se = "sandwich", max_p = 10,
                na.rm = FALSE, ...) {
  check_dots(...)
  fit_model("dar", match.call(), call_arguments(), list(
    center = check_center(center),
    se = check_choice(se, "se", c("sandwich", "opg", "none")),
    max_p = check_count(max_p, "max_p", max = limits$order)
  ))
}

#' @return List from `define_model()`.
#' @noRd
dar_model <- function() {
  define_model(
    c("qdar_dar", "qdar_rival"), specify_dar, estimate_dar, dar_one_step,
    dar_paths, function(fit) brief_heading(fit, "Double autoregression"),
    refuses = refusals["anova"], trouble = dar_trouble,
    intervals = dar_profile, profile = function(fit) TRUE,
    diagnose = diagnose_dar,
    history = function(fit, newdata, na.rm, innovations = "empirical") {
      fit$settings$innovations <- innovations
      replace_history(fit, newdata, na.rm)
    },
    options = list(innovations = "empirical")
  )
}

#' @inherit specify_qdar
#' @noRd
specify_dar <- function(series, arguments, settings, rows) {
  center <- !isFALSE(settings$center)
  choice <- NULL
  p <- arguments$p
  if (is.null(p) && length(rows) >= observations_needed(dar_terms(1L))) {
    values <- series$values[rows] - center * mean(series$values[rows])
    largest <- max(1L, min(settings$max_p %||% 10L, length(rows) %/% 30L))
    choice <- list(bic = dar_bic(values, largest))
    p <- max(1L, which.min(choice$bic))
  }
  p <- check_single_order(p %||% 1L, 0L)
  check_sample_size(length(series$rows), dar_terms(p))
  c(new_spec(p, dar_terms(p), center), list(choice = choice))
}

#' @param setup List from `new_setup()`.
#' @param tau Unused: a DAR is one model for all levels.
#' @return `setup` with its estimates.
#' @noRd
estimate_dar <- function(setup, tau) {
  values <- model_data(setup)
  terms <- setup$spec$terms
  fit <- dar_fit(values, setup$p, se = setup$settings$se)
  if (is.null(fit)) {
    refuse_rank(cpp_design(values, terms, setup$first, length(values)), terms)
  }
  names(fit$coefficients) <- rownames(terms)
  fit$residuals <- matrix(fit$residuals)
  if (!is.null(fit$covariance)) {
    dimnames(fit$covariance) <- rep(list(rownames(terms)), 2L)
  }
  c(fit, list(loss = -2 * fit$loglik), setup)
}

#' With skewed errors, the noise of the Gaussian estimates would count against
#' uniformity. So that test takes the same model as fitted by check loss.
#' @param fit A `qdar_dar`.
#' @param ... The other arguments of `diagnose_distribution()`.
#' @return A `qdar_diagnosis`.
#' @noRd
diagnose_dar <- function(fit, ...) {
  uniform <- tryCatch(quietly(sqdar(fit$series$values - fit$center, fit$p, 0.5,
    degree = 0L, weights = "efficient", weight_scale = "auto", se = "none"
  )), qdar_error_short = function(error) fit)
  diagnose_distribution(fit, ..., uniform = uniform)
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
