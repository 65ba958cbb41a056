#' Test terms, constancy and symmetry
#'
#' Tests whether terms are needed, whether the coefficients change with the
#' quantile level, and whether the two tails differ. These are score tests. In
#' the tails and in short series, they raise fewer false alarms than the usual z
#' or Wald test. A small p-value is evidence against the hypothesis, which is:
#'
#' * for `anova(smaller, larger)`, that the terms which the larger fit adds have
#'   no effect;
#' * for `drop1(fit)`, that a term has no effect, given all the others. In a fit
#'   from [mqdar()], each other series is also tested as a whole, and separately
#'   in the location and in the scale;
#' * for `anova(fit)`, that the coefficients are the same at all levels;
#' * for `anova(fit, test = "symmetry")`, that the two tails mirror each other.
#'
#' @section Terms:
#' For a regressor or another series, this tests whether its past helps to
#' forecast the quantiles, which is known as Granger causality in quantiles. One
#' test covers all the levels of the fit, unless `tau` picks some. Add the
#' regressor to `xreg` to test the location, to `scale_xreg` to test the scale,
#' or to both. The test subtracts the mean of a location regressor, so that it
#' cannot stand in for an intercept.
#'
#' Both fits must be of the same observations, and the larger must have every
#' term of the smaller. The test uses the sample and the weights of the larger
#' for both. A fit of one series may be compared with an [mqdar()] fit that
#' includes that series. An [`ewma()`][qdar_terms] whose decay is estimated is
#' tested at a decay of 0.9.
#'
#' @section Constancy:
#' In a plain double autoregression (see [dar()]), every `phi` and every ratio
#' `beta / b` is the same at all levels. In a plain autoregression, so is every
#' slope of [qar()]. Its moving averages, and those of [caviar()], are scale
#' terms, and so are tested as ratios to the constant. Read the row `"all"`
#' first, which tests all of these together. The rows `"all phi"` and `"all
#' beta/b"` test the location and the scale, and the others test one term each.
#' Regressors and moving averages count with the part that they belong to. Near
#' the median `b` is about 0, so the ratios use only the levels at least 0.15
#' from it, and their tests are `NA` unless there are two such levels.
#'
#' Every row starts from the fit in which all the coefficients are constant, and
#' uses a linear approximation to allow for changes in those it does not test.
#'
#' @section Symmetry:
#' The hypothesis is that the levels `tau` and `1 - tau` have the same location
#' coefficients and opposite scale coefficients, about a centre that is
#' estimated at the median. Each level is paired with its mirror image, whether
#' or not that was fitted. The hypothesis is false if the distribution is
#' skewed. It is also false if a location term widens the distribution, as
#' happens when falls raise volatility more than rises do.
#'
#' @section Method:
#' The model is fitted as if the hypothesis were true. A *score* then measures
#' how well what the hypothesis leaves out predicts the signs of the residuals.
#' The statistic is the sum over the levels of the squared, standardised scores.
#' The levels are dependent, so the statistic is not chi-squared, and its
#' p-value comes from up to 4,999 simulated sets of signs. Each set uses one
#' uniform number a date for all levels, and with a `horizon` the draws overlap
#' as the sums do, or for longer if the residuals stay correlated for longer.
#' The draws have a fixed seed of their own, so the same data give the same
#' result, and R's random numbers are not touched.
#'
#' The tests go beyond Zhu and Li (2022), and `vignette("inference")` measures
#' their size and power by simulation. They assume that the smaller model
#' describes the quantile, so keep enough lags in it. Like any regression test,
#' they reject too often for a regressor that is close to a random walk and
#' whose changes go with the same period's returns, as a dividend yield does.
#'
#' @param object A fit from [qdar()], [qar()], [caviar()] or [mqdar()]. One from
#'   [sqdar()] has `drop1()` and the test of constancy, as its help describes.
#' @param ... For `anova()`, more fits, each nested in the next. Otherwise it
#'   must be empty.
#' @param tau The levels to test, or `NULL` for all of the fit's.
#' @param test `"constancy"` or `"symmetry"`: what to test of a single fit.
#' @param scope The names of the terms to test, or `NULL` for all. Each element
#'   of a list is a group of names, which is tested as one.
#' @param x A result of `anova()` or `drop1()`.
#' @return A data frame of class `qdar_anova`, with the columns `term`, `levels`
#'   (how many were tested), `statistic`, `df` (the number of restrictions) and
#'   `p.value`. For [mqdar()] it starts with a column `series`.
#' @references
#' Gutenbrunner, C., Jureckova, J., Koenker, R. and Portnoy, S. (1993). Tests of
#' linear hypotheses based on regression rank scores. *Journal of Nonparametric
#' Statistics*, 2, 307-331.
#' @seealso [qdar_stability()] tests for a break. [plot.qdar()] draws the
#'   coefficients against the level.
#' @examples
#' levels <- c(0.1, 0.25, 0.75, 0.9)
#' fit <- qdar(sp500_weekly, p = 2, tau = levels, center = TRUE)
#' anova(fit)
#' anova(fit, test = "symmetry")
#' drop1(fit, tau = 0.1)
#'
#' # Does the FTSE help to forecast the quantiles of the DAX?
#' returns <- 100 * diff(log(EuStockMarkets))
#' alone <- qdar(returns[, "DAX"], p = 1, tau = levels, center = TRUE)
#' ftse <- returns[, "FTSE"]
#' anova(alone, update(alone, xreg = ftse, scale_xreg = ftse^2))
#' @export
anova.qdar <- function(object, ..., tau = NULL, test = "constancy") {
  others <- list(...)
  is_fit <- !vapply(lapply(others, model_of), is.null, NA)
  compared <- rlang::names2(others) == "" | is_fit
  stray <- names(others)[!compared]
  check_names(stray, length(stray), known = c("object", "tau", "test"))
  # What other packages customarily ask of anova().
  if (identical(test, "Chisq")) test <- "constancy"
  if (any(compared)) {
    if (!identical(test, "constancy")) {
      qdar_abort("{.arg test} is for one fit; several are compared by their
                  terms. Leave it out.", "qdar_error_argument")
    }
    return(compare_nested(c(list(object), others[compared]), tau))
  }
  test <- check_choice(test, "test", c("constancy", "symmetry"))
  at <- tested_levels(object, "anova", tau)
  if (test == "symmetry" && all(object$tau[at] == 0.5)) {
    qdar_abort("The median is its own mirror image: fit a level in a tail.")
  }
  if (test == "constancy") check_constancy(object, at)
  tests <- list(constancy = constancy_tests, symmetry = symmetry_test)[[test]]
  new_anova(object, at, test, lapply(fit_equations(object), tests, at))
}

#' @rdname anova.qdar
#' @importFrom stats drop1
#' @export
drop1.qdar <- function(object, scope = NULL, ..., tau = NULL) {
  check_method_dots("drop1", ...)
  object <- at_levels(object, tau)
  at <- tested_levels(object, "drop1", tau)
  new_anova(object, at, "drop1", lapply(fit_equations(object), function(fit) {
    groups <- term_groups(fit, scope)
    if (length(groups) == 0L) refuse_bare_constant()
    term_tests(fit, groups, at)
  }))
}

#' @export
anova.sqdar <- function(object, ..., tau = NULL, test = "constancy") {
  if (...length() > 0L || !isTRUE(test %in% c("constancy", "Chisq"))) {
    return(NextMethod())
  }
  if (!is.null(tau)) {
    qdar_abort("This fit is tested at all levels, so leave out {.arg tau}.")
  }
  smooth_constancy(object)
}

#' @param fit Any fit.
#' @return List of fits: the equations of a system, by name, or else the fit.
#' @noRd
fit_equations <- function(fit) {
  fit[["equations"]] %||% list(fit)
}

#' Check that a fit has score tests.
#' @param fit,tau Any objects.
#' @param verb String: the function that the user called.
#' @return Integer: the positions of the levels to test.
#' @noRd
tested_levels <- function(fit, verb, tau) {
  model <- model_for(fit, verb, "anova")
  if (!model$by_level && verb != "drop1") {
    qdar_abort(c(
      "A fit from {.fn {model$name}} has no tests of nested fits, symmetry or
       breaks.",
      i = "{.fn drop1} tests its terms. For the rest, fit the same terms with
           {.fn qdar}."
    ), "qdar_error_meaningless")
  }
  refuse_shrunk(fit_equations(fit)[[1L]])
  match_levels(tau, fit$tau)
}

#' @param fit A fit whose levels are fitted apart.
#' @param at Integer: the positions of the levels.
#' @return `NULL`, if there is something to compare between them.
#' @noRd
check_constancy <- function(fit, at) {
  if (length(at) < 2L) {
    qdar_abort(c(
      "{.fn anova} compares levels, so {.arg tau} needs at least two.",
      i = "For example, {.code update(fit, tau = c(0.1, 0.25, 0.75, 0.9))}.",
      i = "To test the terms at one level, use {.fn drop1}."
    ))
  }
  if (nrow(fit_terms(fit_equations(fit)[[1L]])) == 1L) refuse_bare_constant()
}

#' @return Does not return.
#' @noRd
refuse_bare_constant <- function() {
  qdar_abort("This fit has only its constant, so there is nothing to test.")
}

#' Test each of some fits against the next larger.
#' @param fits List of any objects.
#' @param tau Any object: the user's levels.
#' @return A `qdar_anova`.
#' @noRd
compare_nested <- function(fits, tau) {
  lapply(fits, tested_levels, "anova", NULL)
  sizes <- vapply(fits, \(fit) nrow(fit_terms(fit_equations(fit)[[1L]])), 0L)
  fits <- fits[order(sizes)]
  largest <- fits[[length(fits)]]
  chains <- lapply(fit_equations(fits[[1L]]), function(first) {
    lapply(fits, same_equation, first$series)
  })
  at <- match_levels(tau, largest$tau)
  lapply(fits, tested_levels, "anova", largest$tau[at])
  tables <- lapply(chains, function(chain) {
    do.call(rbind, unname(Map(function(smaller, larger) {
      added <- added_labels(smaller, larger)
      groups <- stats::setNames(list(added), toString(added))
      term_tests(larger, groups, match_levels(largest$tau[at], larger$tau))
    }, chain[-length(chain)], chain[-1L])))
  })
  names(tables) <- if (inherits(largest, "mqdar")) {
    vapply(chains, function(chain) chain[[length(chain)]]$series$name, "")
  }
  new_anova(largest, at, "added", tables)
}

#' @inheritParams fit_equations
#' @param series A `qdar_series`.
#' @return The fit, or its equation, that models those observations.
#' @noRd
same_equation <- function(fit, series) {
  Find(function(equation) {
    identical(as.double(equation$series$values), as.double(series$values))
  }, fit_equations(fit)) %||% qdar_abort(c(
    "The fits are not of the same observations, so they cannot be compared.",
    i = "Fit both to one series. If a regressor is missing for some dates, drop
         those dates from the smaller fit too."
  ), "qdar_error_nested")
}

#' Join the tests of a fit's equations.
#' @inheritParams check_constancy
#' @param test String: a name of `test_words`.
#' @param tables List of data frames; for a system, named by the series.
#' @param class String.
#' @return A data frame of that class.
#' @noRd
new_anova <- function(fit, at, test, tables, class = "qdar_anova") {
  table <- if (is.null(names(tables))) {
    new_table(as.list(tables[[1L]]), class)
  } else {
    stack_tables(tables, class)
  }
  equation <- fit_equations(fit)[[1L]]
  terms <- fit_terms(equation)
  tau <- fit$tau[at]
  structure(table,
    test = test, tau = tau, linear = !any(in_scale(terms) | is_size(terms)),
    notes = c(
      explain_caveats(tau, test_caveats(equation, tau), "tests"),
      if (test %in% c("added", "drop1")) note_own_memory(equation)
    )
  )
}
