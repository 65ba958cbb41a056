# What other packages expect of the methods of their generics.

#' Work with other packages
#'
#' A fit at one quantile level works with any function that reads `coef()` and
#' `vcov()`, such as `car::linearHypothesis()`, `car::deltaMethod()`,
#' `multcomp::glht()` and `lmtest::coeftest()`. It also works with those that
#' read [tidy()][tidy.qdar], such as `modelsummary::modelsummary()`. If a fit
#' has several levels, pick one with `update(fit, tau = 0.05)`, or test across
#' them with [anova.qdar()]. Be aware that the z and Wald tests of other
#' packages reject a true hypothesis too often in the tails. The score tests of
#' [drop1()][anova.qdar] do not.
#'
#' For a journal's table with a column for each level, call
#' `modelsummary(fit, shape = term ~ tau, stars = TRUE, test = "score")`. The
#' stars then come from the score tests. Add `output = "latex"` for LaTeX. For a
#' fit from [mqdar()], give its element `equations`, with
#' `shape = term ~ model + tau`.
#'
#' Other packages pass customary arguments to these methods, such as `complete`
#' to `vcov()`. Those are accepted and change nothing. A value that asks for
#' something the method cannot do, such as `exponentiate = TRUE`, is an error,
#' and so is a misspelt name.
#'
#' `BIC()` is \eqn{2 n \log(L / n) + k \log n}{2 n log(L / n) + k log(n)}, where
#' \eqn{L} is the minimised loss, \eqn{n} the number of observations and \eqn{k}
#' the number of coefficients. It is the value in [glance()][tidy.qdar]. `AIC()`
#' has its argument `k` in place of \eqn{\log n}{log(n)}. Both can compare only
#' fits with the same sample and weights, and warn otherwise. The sample and the
#' weights change with `p`, so compare orders with [qdar_order()].
#'
#' @param object,x A fit. `AIC()` and `BIC()` do not take one from [cqdar()].
#'   For one from [dar()] they use its likelihood.
#' @param k A number: the penalty for each coefficient.
#' @param ... For `AIC()` and `BIC()`, more fits of single series. Otherwise it
#'   must be empty.
#' @return
#' * `AIC()` and `BIC()` give a number for each level, and for [mqdar()] a list
#'   of these. For several fits they give a data frame of `model`, `tau`, `df`
#'   and the criterion.
#' * `formula()` has the series on the left and the names of the coefficients on
#'   the right; for [mqdar()] it gives a list of formulas. It only lists the
#'   terms, and cannot be evaluated or used to refit. `terms()` gives its
#'   [terms.object].
#' @examples
#' fit <- qdar(sp500_weekly, p = 2, tau = 0.05, center = TRUE)
#' formula(fit)
#' BIC(fit, update(fit, p = c(0, 2)))
#' @name qdar-interfaces
NULL

#' @rdname qdar-interfaces
#' @export
formula.qdar <- function(x, ...) {
  check_method_dots("formula", ...)
  labels <- lapply(rownames(as.matrix(x$coefficients)), as.name)
  right <- Reduce(function(sum, label) call("+", sum, label), labels, 0)
  eval(call("~", as.name(x$series$name), right), baseenv())
}

#' @rdname qdar-interfaces
#' @export
terms.qdar <- function(x, ...) {
  check_method_dots("terms", ...)
  terms(formula(x))
}

#' @rdname qdar-interfaces
#' @export
AIC.qdar <- function(object, ..., k = 2) {
  k <- check_number(k, "k", lower = 0)
  if (!model_for(object, "AIC")$by_level && is.null(...names())) {
    return(NextMethod())
  }
  loss_criteria(list(object, ...), match.call(), "AIC", function(n) k)
}

#' @rdname qdar-interfaces
#' @export
BIC.qdar <- function(object, ...) {
  if (!model_for(object, "BIC", "AIC")$by_level && is.null(...names())) {
    return(NextMethod())
  }
  loss_criteria(list(object, ...), match.call(), "BIC", log)
}

#' An information criterion of fits by check loss.
#' @param fits List: what the user gave.
#' @param call The user's call, which names them.
#' @param name String: the criterion.
#' @param penalty Function of the sample size: the price of a coefficient.
#' @return As [qdar-interfaces] describes.
#' @noRd
loss_criteria <- function(fits, call, name, penalty) {
  check_comparable(fits, name)
  tables <- lapply(fits, function(fit) {
    n <- nobs(fit)
    df <- coefficient_count(fit)
    value <- loss_bic(deviance(fit), n, 0L) + df * penalty(n)
    list(tau = fit$tau, df = rep_len(df, length(value)), value = value)
  })
  if (length(fits) == 1L) {
    return(tables[[1L]]$value)
  }
  written <- as.list(call)[1L + seq_along(fits)]
  labels <- make.unique(unname(vapply(written, rlang::as_label, "")))
  table <- stack_tables(stats::setNames(lapply(tables, list2DF), labels))
  stats::setNames(table, c("model", "tau", "df", name))
}

#' @inheritParams loss_criteria
#' @return `NULL`, with a warning if the losses of the fits are on other scales.
#' @noRd
check_comparable <- function(fits, name) {
  others <- Filter(function(x) {
    !isTRUE(model_of(x)$by_level) || inherits(x, "mqdar")
  }, fits)
  stray <- setdiff(names(others), "")
  check_names(stray, length(stray), known = c("object", if (name == "AIC") "k"))
  if (length(others) > 0L) {
    qdar_abort(
      "{.fn {name}} can compare this fit only with others from {.fn qdar},
       {.fn qar} or {.fn tqar}, not with {describe(others[[1L]])}."
    )
  }
  samples <- lapply(fits, function(fit) {
    unname(cbind(fit_response(fit), fit$weights))
  })
  if (!all(vapply(samples, identical, NA, samples[[1L]]))) {
    qdar_warn(c(
      "The fits differ in their samples or weights, so their {name}s cannot be
       compared.",
      i = "{.fn qdar_order} compares orders on one sample, with the same
           weights."
    ))
  }
}
