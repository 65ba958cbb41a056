#' Test whether coefficients are constant across levels
#'
#' In a plain double autoregression every `phi` and every ratio `beta / b` is
#' the same at all levels. These Wald tests ask whether that is enough for the
#' data: a small p-value says that it is not.
#'
#' The tests use the joint covariance of the estimates at all levels: the
#' bootstrap's if the fit has `se = "bootstrap"`, and otherwise the sandwich.
#' They extend the paper, and are checked by simulation only: see
#' [qdar_accuracy].
#'
#' There is a row for each location term and for `"all phi"` together, for each
#' ratio and for `"all beta/b"`, and for `"all"` of these. Terms beyond the
#' paper's count with the part that they belong to.
#'
#' The ratios use only the levels at least 0.15 from the median whose scale part
#' is clear of 0, and are `NA` unless there are two. What is compared is each
#' scale coefficient divided by the weighted mean of the scale part, not by `b`.
#' That is the same hypothesis, and the test keeps its size better, because `b`
#' is often estimated poorly.
#'
#' A sandwich statistic is referred to the chi-squared distribution. A bootstrap
#' one is referred to Hotelling's, which allows for the finite number of draws.
#'
#' @param object A fit from [qdar()], [qar()] or [mqdar()] at two levels or more.
#' @param ... Must be empty. `anova()` does not compare fits.
#' @param tau The levels to compare, or `NULL` for all of the fit's.
#' @param x A result of `anova()`.
#' @return A data frame of class `qdar_anova`, with the columns `term`, `levels`
#'   (how many were compared), `statistic`, `df` and `p.value`. For [mqdar()] it
#'   starts with a column `series`.
#' @seealso [plot.qdar()] draws the coefficients against the level.
#' @examples
#' levels <- c(0.1, 0.25, 0.75, 0.9)
#' anova(qdar(sp500_weekly, p = 3, tau = levels, center = TRUE))
#' @export
anova.qdar <- function(object, ..., tau = NULL) {
  model <- model_for(object, "anova")
  if (...length() > 0L && is.null(...names())) {
    qdar_abort(c(
      "{.fn anova} takes one fit, and tests it across its levels.",
      i = "To compare orders, use {.fn qdar_order}."
    ), "qdar_error_argument")
  }
  check_method_dots("anova", ...)
  if (!is.null(model$anova)) {
    if (!is.null(tau)) {
      qdar_abort("This fit is tested at all levels, so leave out {.arg tau}.")
    }
    return(model$anova(object))
  }
  refuse_shrunk(object)
  at <- match_levels(tau, object$tau)
  if (length(at) < 2L) {
    qdar_abort(c(
      "{.fn anova} compares levels, so {.arg tau} needs at least two.",
      i = "For example, {.code update(fit, tau = c(0.1, 0.25, 0.75, 0.9))}."
    ))
  }
  if (nrow(fit_terms(object)) == 1L) {
    qdar_abort("This fit has only its constant, so there is nothing to test.")
  }
  covariance <- joint_covariance(object, at)
  differences <- level_differences(object, at)
  tests <- vapply(constancy_hypotheses(fit_terms(object)), function(terms) {
    rows <- differences$term %in% terms
    wald_test(
      differences$value[rows], differences$gradient[rows, , drop = FALSE],
      covariance, nrow(object$draws)
    )
  }, numeric(3L))
  ratio <- endsWith(colnames(tests), "/b")
  table <- new_table(list(
    term = colnames(tests),
    levels = ifelse(ratio, differences$ratio_levels, length(at)),
    statistic = unname(tests[1L, ]), df = as.integer(tests[2L, ]),
    p.value = unname(tests[3L, ])
  ), "qdar_anova")
  reason <- level_doubts(object)[at]
  # The tests keep their size at such levels, where they take only the location.
  reason[reason %in% "scale near 0"] <- NA
  attr(table, "notes") <- explain_doubts(object$tau[at], reason, "tests")
  attr(table, "tau") <- object$tau[at]
  table
}
