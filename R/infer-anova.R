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
#' @param object A fit from [qdar()] or [mqdar()] at two levels or more.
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
#' @importFrom stats anova
#' @export
anova.qdar <- function(object, ..., tau = NULL) {
  if (...length() > 0L && is.null(...names())) {
    qdar_abort(c(
      "{.fn anova} takes one fit, and tests it across its levels.",
      i = "To compare orders, use {.fn qdar_order}."
    ), "qdar_error_argument")
  }
  check_method_dots("anova", ...)
  refuse_shrunk(object)
  at <- match_levels(tau, object$tau)
  if (length(at) < 2L) {
    qdar_abort(c(
      "{.fn anova} compares levels, so {.arg tau} needs at least two.",
      i = "For example, {.code update(fit, tau = c(0.1, 0.25, 0.75, 0.9))}."
    ))
  }
  if (nrow(fit_terms(object)) == 1L) {
    qdar_abort("This fit has only {.field b}, so there is nothing to test.")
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

#' @param terms Data frame from `new_terms()`.
#' @return Named list: for each test, the names of the terms that it covers.
#' @noRd
constancy_hypotheses <- function(terms) {
  location <- rownames(terms)[terms$part == "location"]
  decays <- rownames(terms)[is_decay(terms)]
  scale <- setdiff(rownames(terms)[in_scale(terms)], "b")
  hypotheses <- c(
    stats::setNames(as.list(location), location), list(`all phi` = location),
    stats::setNames(as.list(scale), sprintf("%s/b", scale)),
    list(`all beta/b` = scale), stats::setNames(as.list(decays), decays),
    list(all = c(location, scale, decays))
  )
  hypotheses[lengths(hypotheses) > 0L]
}

#' The differences between neighbouring levels that are 0 under the null.
#' @param fit A `qdar`.
#' @param at Integer: the positions of the levels.
#' @return List of their `value`, `term` and `gradient` (a row for each, by the
#'   stacked coefficients), and the number of `ratio_levels`.
#' @noRd
level_differences <- function(fit, at) {
  value <- fit$coefficients[, at, drop = FALSE]
  scale <- in_scale(fit_terms(fit))
  usable <- ratio_levels(fit)[at]
  z <- model_problem(fit)$z
  typical <- drop(rowMeans(as.matrix(fit$weights)) %*% z)
  typical <- typical / typical[1L]
  index <- array(seq_along(value), dim(value))
  gradient <- diag(length(value))
  for (k in which(usable)) {
    divisor <- sum(typical * value[scale, k])
    value[scale, k] <- value[scale, k] / divisor
    gradient[index[scale, k], index[scale, k]] <-
      (diag(sum(scale)) - outer(value[scale, k], typical)) / divisor
  }
  compared <- lapply(which(rownames(value) != "b"), function(i) {
    index[i, usable | !scale[i]]
  })
  later <- unlist(lapply(compared, function(run) run[-1L]))
  earlier <- unlist(lapply(compared, function(run) run[-length(run)]))
  list(
    value = value[later] - value[earlier],
    term = rownames(value)[row(value)[later]],
    gradient = gradient[later, , drop = FALSE] -
      gradient[earlier, , drop = FALSE],
    ratio_levels = sum(usable)
  )
}

#' @param value Double vector: functions of the estimates, 0 under the null.
#' @param gradient Double matrix: a row for each of them.
#' @param covariance Double matrix: that of the estimates.
#' @param draws Integer: the bootstrap draws behind it; `NULL` for the sandwich.
#' @return Double: the statistic, its degrees of freedom and the p-value.
#' @noRd
wald_test <- function(value, gradient, covariance, draws = NULL) {
  df <- length(value)
  if (!is.null(draws) && draws <= df) {
    qdar_abort(c(
      "A test of {df} differences needs more than {draws} bootstrap draws.",
      i = "Choose fewer levels with {.arg tau}, or raise {.arg draws} in
           {.fn qdar_control}."
    ))
  }
  variance <- gradient %*% tcrossprod(covariance, gradient)
  if (df == 0L || !all(diag(variance) > 0)) {
    return(c(NA, df, NA))
  }
  # As correlations, so that the units cannot make the matrix look singular.
  z <- value / sqrt(diag(variance))
  statistic <- sum(z * qr.coef(qr(stats::cov2cor(variance), tol = 1e-11), z))
  c(statistic, df, if (is.null(draws)) {
    stats::pchisq(statistic, df, lower.tail = FALSE)
  } else {
    stats::pf(statistic * (draws - df) / (df * (draws - 1)), df, draws - df,
      lower.tail = FALSE
    )
  })
}

#' @rdname anova.qdar
#' @export
print.qdar_anova <- function(x, ...) {
  check_print_dots(...)
  shown <- as.data.frame(x)
  # Taking columns keeps the class, but not the attributes.
  if (is.null(attr(x, "tau"))) {
    print_table(shown)
    return(invisible(x))
  }
  cat_wrapped(paste(
    "Wald tests that coefficients are constant over tau =",
    format_levels(attr(x, "tau"))
  ))
  shown$statistic <- sprintf("%.2f", x$statistic)
  shown$p.value <- format_p(x$p.value)
  cat("\n")
  print_table(shown)
  cat("\n")
  cat_wrapped(constancy_verdict(x))
  cat_wrapped(attr(x, "notes"), exdent = 2L)
  invisible(x)
}

#' @param tests A `qdar_anova`.
#' @return Character vector: what the tests say, and why any is missing.
#' @noRd
constancy_verdict <- function(tests) {
  overall <- tests[tests$term == "all" & !is.na(tests$p.value), ]
  rejected <- overall$p.value < 0.05
  c(
    if (any(rejected)) {
      paste0(
        "The joint test rejects at the 5% level",
        if (!is.null(overall[["series"]])) {
          paste(" for", toString(overall$series[rejected]))
        },
        ": the coefficients change with tau, so a plain double autoregression",
        " is not enough."
      )
    } else if (length(rejected) > 0L) {
      paste(
        "The joint test does not reject at the 5% level: it finds no evidence",
        "against a plain double autoregression."
      )
    },
    if (any(tests$df == 0L)) {
      paste(
        "The ratios are not tested: that needs two levels, at least 0.15 from",
        "the median, whose scale part is clear of 0."
      )
    },
    if (any(tests$df > 0L & is.na(tests$p.value))) {
      "A test is NA because its covariance is singular: use fewer levels."
    }
  )
}
