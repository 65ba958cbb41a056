# What other packages expect of the methods of their generics.

#' Work with other packages
#'
#' A fit at one level works with whatever reads `coef()` and `vcov()`, such as
#' `car::linearHypothesis()`, `car::deltaMethod()`, `multcomp::glht()` and
#' `lmtest::coeftest()`, and with whatever reads the tidiers, such as
#' `modelsummary::modelsummary()`. For a fit at several levels, pick one with
#' `update(fit, tau = 0.05)`; [anova.qdar()] tests across them.
#'
#' A method of another package's generic accepts the arguments that are
#' customary for it, such as `complete` in `vcov()`, and they change nothing. A
#' value that asks for something else, such as `exponentiate = TRUE`, is an
#' error, and so is a misspelt name.
#'
#' `BIC()` is that of [glance()][tidy.qdar]: \eqn{2 n \log(L / n) + k \log n}{
#' 2 n log(L / n) + k log(n)} for the loss \eqn{L}, \eqn{n} observations and
#' \eqn{k} coefficients. `AIC()` has `k` in place of \eqn{\log n}{log(n)}. They
#' compare only fits with the same sample and weights, and warn otherwise. Both
#' depend on `p`, so compare orders with [qdar_order()].
#'
#' @param object,x A fit. For `AIC()` and `BIC()`, one from [qdar()], [qar()],
#'   [tqar()] or [mqdar()].
#' @param k A number: the penalty for each coefficient.
#' @param ... For `AIC()` and `BIC()`, more fits of single series. Otherwise it
#'   must be empty.
#' @return
#' * `AIC()` and `BIC()`: a number for each level, and for [mqdar()] a list of
#'   these. For several fits, a data frame of `model`, `tau`, `df` and the
#'   criterion.
#' * `formula()`: the series on the left, and the names of the coefficients on
#'   the right; for [mqdar()], a list of these. It lists the terms, and cannot
#'   be evaluated or refitted. `terms()` is its [terms.object].
#' @examples
#' fit <- qdar(sp500_weekly, p = 2, tau = 0.05, center = TRUE)
#' formula(fit)
#' BIC(fit, update(fit, p = c(0, 2)))
#' @name qdar-interfaces
NULL

# For each generic, the arguments that its callers pass to any method, with the
# values that ask for what is done here. `NULL` stands for any value.
conventional_arguments <- list(
  anova = list(test = "Chisq"),
  as.data.frame = list(
    stringsAsFactors = NULL, check.names = NULL, fix.empty.names = NULL,
    validRN = NULL
  ),
  augment = list(
    se_fit = FALSE, interval = "none", type.predict = "response",
    type.residuals = "response"
  ),
  # No coefficient is ever aliased, so both values give the same.
  coef = list(complete = NULL), vcov = list(complete = NULL),
  confint = list(trace = FALSE),
  fitted = list(type = "response"),
  formula = list(env = NULL, fixed.only = NULL),
  # modelsummary passes these on, and acts on them itself.
  glance = list(gof_map = NULL, vcov_type = NULL, metrics = NULL),
  logLik = list(REML = FALSE),
  nobs = list(use.fallback = NULL),
  predict = list(type = "response", se.fit = FALSE),
  residuals = list(type = "response"),
  summary = list(correlation = FALSE),
  terms = list(data = NULL),
  # As for glance(). A table without estimates has no use for the first two.
  tidy = list(
    conf.int = NULL, conf.level = NULL, vcov = NULL, coef_rename = NULL,
    exponentiate = FALSE, effects = "fixed"
  ),
  weights = list(type = "prior")
)

#' As `check_dots()`, in a method of another package's generic.
#' @param .generic String: the generic.
#' @param ... The caller's dots.
#' @return `NULL`.
#' @noRd
check_method_dots <- function(.generic, ...) {
  if (...length() == 0L) {
    return(NULL)
  }
  accepted <- conventional_arguments[[.generic]]
  given <- ...names()
  passed_on <- given %in% names(accepted)
  if (...length() > sum(passed_on)) {
    known <- names(formals(sys.function(sys.parent())))
    refuse_arguments(given[!passed_on], known)
  }
  for (i in which(lengths(accepted[given]) > 0L)) {
    value <- ...elt(i)
    only <- accepted[[given[i]]]
    if (!identical(value, only)) {
      qdar_abort(c(
        "{.arg {given[i]}} can only be {describe(only)} here, not
         {describe(value)}.",
        i = "Leave it out."
      ), "qdar_error_argument")
    }
  }
}

#' @rdname qdar-interfaces
#' @importFrom stats formula
#' @rawNamespace S3method(formula, qdar_rival, formula.qdar)
#' @rawNamespace S3method(formula, cqdar, formula.qdar)
#' @export
formula.qdar <- function(x, ...) {
  check_method_dots("formula", ...)
  labels <- lapply(rownames(as.matrix(x$coefficients)), as.name)
  right <- Reduce(function(sum, label) call("+", sum, label), labels, 0)
  eval(call("~", as.name(x$series$name), right), baseenv())
}

#' @rdname qdar-interfaces
#' @importFrom stats terms
#' @rawNamespace S3method(terms, qdar_rival, terms.qdar)
#' @rawNamespace S3method(terms, cqdar, terms.qdar)
#' @export
terms.qdar <- function(x, ...) {
  check_method_dots("terms", ...)
  terms(formula(x))
}

#' @export
formula.mqdar <- function(x, ...) {
  lapply(x$equations, formula.qdar, ...)
}

#' @export
terms.mqdar <- function(x, ...) {
  lapply(x$equations, terms.qdar, ...)
}

#' @rdname qdar-interfaces
#' @importFrom stats AIC
#' @rawNamespace S3method(AIC, qdar_linear, AIC.qdar)
#' @export
AIC.qdar <- function(object, ..., k = 2) {
  k <- check_number(k, "k", lower = 0)
  loss_criteria(list(object, ...), match.call(), "AIC", function(n) k)
}

#' @rdname qdar-interfaces
#' @importFrom stats BIC
#' @rawNamespace S3method(BIC, qdar_linear, BIC.qdar)
#' @export
BIC.qdar <- function(object, ...) {
  loss_criteria(list(object, ...), match.call(), "BIC", log)
}

#' @export
AIC.mqdar <- function(object, ..., k = 2) {
  check_dots(...)
  lapply(object$equations, AIC.qdar, k = k)
}

#' @export
BIC.mqdar <- function(object, ...) {
  check_dots(...)
  lapply(object$equations, BIC.qdar)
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
  others <- fits[!vapply(fits, inherits, NA, c("qdar", "qdar_linear"))]
  if (any(nzchar(names(others)))) {
    refuse_arguments(names(others), c("object", if (name == "AIC") "k"))
  }
  if (length(others) > 0L) {
    qdar_abort(
      "{.fn {name}} can compare this fit only with others from {.fn qdar},
       {.fn qar} or {.fn tqar}, not with {describe(others[[1L]])}."
    )
  }
  samples <- lapply(fits, function(fit) {
    unname(cbind(fit$series$values[fitted_times(fit)], fit$weights))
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
