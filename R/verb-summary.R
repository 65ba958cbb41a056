#' Summarise a quantile double autoregression
#'
#' Shows the estimates with their standard errors and tests. It also shows how
#' often the series fell below each fitted quantile, and marks the levels at
#' which the standard errors cannot be trusted.
#'
#' The *coverage* is the share of the observations below the fitted quantile,
#' and should be close to `tau`. An observation exactly on the quantile is a
#' breach in neither tail, so it counts as below only at levels above 0.5.
#'
#' The fit gives less weight to observations that follow large moves. The
#' *effective sample size* is the number of equally weighted observations that
#' would be as precise: \eqn{(\sum w)^2 / \sum w^2}{sum(w)^2 / sum(w^2)} for the
#' weights \eqn{w}.
#'
#' @section Levels that cannot be trusted:
#' A level is marked with `!`, for one of these reasons:
#'
#' * `"scale near 0"`: the scale part of the model (the term with the square
#'   root) is close to 0, as it usually is near the median. The estimates are
#'   then far from normal, so use the profile intervals of [confint.qdar()]. The
#'   mark appears if the share of the data below the location part alone is
#'   within 5 standard errors of `tau`. It also appears if the sum under the
#'   root has the opposite of its usual sign, or under a fiftieth of its median
#'   size, for over 5% of the observations or 1% of the weight.
#' * `"few beyond"`: the level is too far in the tail for this sample. Fewer
#'   than 10 observations are expected beyond the quantile, or fewer than two
#'   for each coefficient, or fewer than 5 of the effective sample. For
#'   [sqdar()], a level beyond 0.05 or 0.95 is judged as that level is, and also
#'   needs two observations beyond itself.
#' * `"no density"`: the standard errors need the density at the quantile, and
#'   it cannot be estimated because the fits just above and below the level
#'   coincide. That happens when many values are tied.
#' * `"decay at bound"`: the estimated decay of an [`ewma()`][qdar_terms] lies
#'   at an end of its range, so give it a decay yourself.
#' * `"threshold estimated"`: every level of a [tqar()], whose standard errors
#'   leave out the error of the threshold.
#' * `"not converged"`: the search for the estimates ran out of iterations.
#'
#' Notes below the tables point out weights that are nearly constant, and scale
#' coefficients whose sign is opposite to that of `b`. Such an estimate brings
#' the scale part towards 0, and its standard error is often too small.
#'
#' @section The z tests:
#' The usual z is an estimate divided by its standard error. In the tails it
#' finds an effect too often when there is none, most of all for a scale
#' coefficient. So by default some terms get the score test of
#' [drop1()][anova.qdar] instead: regressors, moving averages, the other series
#' in a fit from [mqdar()], and with a `horizon` the lags too. The z that is
#' shown for them is the square root of the score statistic, with the sign of
#' the estimate, and its p-value is simulated.
#'
#' Otherwise the series' own lags keep the usual z, as in Zhu and Li (2022), and
#' a note says so. All terms keep it if more than 20 would need a score test,
#' since each takes another fit. Intervals that are made from the standard
#' errors share the fault of the usual z; [confint()][confint.qdar] offers
#' profile intervals instead.
#'
#' @inheritParams qdar-methods
#' @param test `"auto"` chooses each term's test by the rules in
#'   [summary.qdar()], `"score"` uses score tests for all terms but the
#'   constant, and `"wald"` uses the usual z throughout.
#' @param object A fit from [qdar()], [qar()], [tqar()], [caviar()] or [dar()].
#' @param x A summary.
#' @return A list of class `summary.qdar` with
#' * `coefficients`: the table of estimates, standard errors and z tests; for
#'   several levels, a list of them.
#' * `levels`: a data frame of `tau`, `coverage`, `effective_n`, `loss`,
#'   `converged`, `reliable` and `reason`, one of the marks above or `NA`.
#' * `nobs` and `se`: the number of observations and the kind of standard error.
#' * `heading`, `tests` and `notes`: the text that is printed.
#' * `profiled`: the fit itself, if its intervals are by default the profile's,
#'   so that `tidy()` and `plot()` of the summary can give them.
#'
#' The summary of a [dar()] fit has the class `summary.qdar_dar`, and one table
#' of estimates.
#' @examples
#' summary(qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE))
#' summary(qdar(sp500_weekly, p = 1, tau = 1:9 / 10, center = TRUE))
#' @export
summary.qdar <- function(object, ..., test = "auto") {
  check_method_dots("summary", ...)
  model <- model_of(object)
  scored <- scored_labels(object, test)
  heading <- c(model$heading(object), describe_errors(object$settings))
  summary <- list(format_version = format_version, heading = heading)
  summary$profiled <- if (is_profile(object)) object
  if (!model$one_scale) {
    summary$curves <- object[["curves"]]
    summary <- c(summary, level_summary(object, scored))
    return(structure(summary, class = "summary.qdar"))
  }
  estimate <- object$coefficients
  covariance <- model$covariance(object)
  errors <- if (is.null(covariance)) NA else sqrt(pmax(diag(covariance), 0))
  bound <- toString(names(which(in_scale(fit_terms(object)) & estimate == 0)))
  structure(c(summary, list(
    coefficients = coefficient_table(estimate, errors + 0 * estimate),
    fit = glance(object),
    notes = c(model$trouble(object), if (nzchar(bound)) {
      paste0("At the bound of 0, where the normal limit fails: ", bound, ".")
    }),
    tests = if (!is.null(summary[["profiled"]])) {
      "Heavy tails make the standard errors of omega and beta too small, so take
       intervals from confint(). If the errors have no fourth moment, even those
       are short: use sqdar(degree = 0)."
    }
  )), class = "summary.qdar_dar")
}

#' @param fit A fit whose levels were fitted apart.
#' @param scored Character from `scored_labels()`.
#' @return List: the other elements of its summary.
#' @noRd
level_summary <- function(fit, scored) {
  scores <- if (length(scored) > 0L) {
    term_tests(fit, as.list(stats::setNames(nm = scored)), joint = FALSE)
  }
  errors <- standard_errors(fit)
  levels <- level_table(fit, model_of(fit)$by_level)
  n <- nobs(fit)
  list(
    coefficients = by_level(fit, seq_along(fit$tau), function(k) {
      table <- coefficient_table(level_coefficients(fit, k), errors[, k])
      own <- (seq_along(scored) - 1L) * length(fit$tau) + k
      z <- sign(table[scored, 1L]) * sqrt(as.double(scores$statistic[own]))
      table[scored, 3:4] <- c(z, scores$p.value[own])
      table
    }),
    levels = levels, nobs = n, se = fit$settings$se,
    tests = note_tests(fit, scored),
    notes = c(
      explain_caveats(
        levels$tau, levels$reason,
        if (is.null(fit$covariance)) "estimates" else "standard errors"
      ),
      note_profile(fit, interval_reasons(fit, is_profile(fit))) %||%
        note_short_intervals(fit),
      if (!is.null(fit$covariance)) note_own_memory(fit),
      note_opposite_signs(fit, levels$reliable),
      note_constant_weights(fit_spec(fit)$weighting, levels$effective_n / n)
    )
  )
}

#' @param fit A `qdar`.
#' @param reason Character vector from `unreliable_reasons()`.
#' @return A string if profile intervals mend one of the caveats, else `NULL`.
#' @noRd
note_profile <- function(fit, reason) {
  # A shrunk fit has no intervals of either kind.
  if ("scale near 0" %in% reason && !fit_spec(fit)$penalised) {
    paste(
      "Where the scale part is close to 0, take intervals from",
      "confint(fit, method = \"profile\")."
    )
  }
}

#' @inheritParams level_summary
#' @return A string if its default intervals need a long sample, else `NULL`.
#' @noRd
note_short_intervals <- function(fit) {
  if (has_score_tests(fit) && !is_profile(fit) && nobs(fit) < 1000L) {
    paste(
      "In a sample this short, intervals can cover too seldom. Those of",
      if (model_of(fit)$by_level) "confint(fit," else "confint(qdar(...),",
      'method = "profile") hold.'
    )
  }
}

#' @param fit A `qdar`.
#' @param reliable Logical vector: the levels that bear no mark.
#' @return A string if a scale coefficient pulls against `b`, else `NULL`.
#' @noRd
note_opposite_signs <- function(fit, reliable) {
  spec <- fit_spec(fit)
  if (fit$settings$se != "sandwich" || spec$modelled > 1L) {
    return(NULL)
  }
  # The sign of an outside regressor is not known.
  squares <- in_scale(spec$terms) & spec$terms$column == 1L
  signs <- sign(fit$coefficients[squares, , drop = FALSE])
  mixed <- reliable & colSums(signs > 0) > 0 & colSums(signs < 0) > 0
  if (any(mixed)) {
    paste0(
      "At tau = ", format_levels(fit$tau[mixed]), " a scale coefficient has ",
      "the opposite sign to b. Its standard error then tends to be too ",
      "small: compare se = \"bootstrap\"."
    )
  }
}

#' @param weighting List from `check_weights()`.
#' @param share Double vector: effective sample sizes, as shares of the sample.
#' @return A string if the weights fail to do their job, else `NULL`.
#' @noRd
note_constant_weights <- function(weighting, share) {
  if (weighting$kind == "cubic" && all(share > 0.99)) {
    paste(
      "The weights are nearly constant, so this is in effect the unweighted",
      "estimator. They assume returns in percent; for other units, use",
      "weight_scale = \"auto\"."
    )
  }
}

#' @param fit Any fit of one series.
#' @param test Any object: the user's.
#' @return Character: the terms that get a score test in a summary.
#' @noRd
scored_labels <- function(fit, test) {
  if (check_choice(test, "test", c("auto", "score", "wald")) == "score") {
    tested_levels(fit, "drop1", NULL)
  }
  if (test == "wald" || !has_score_tests(fit)) {
    return(character())
  }
  terms <- fit_terms(fit)
  papers <- is_lag(terms) & terms$column == 1L
  spared <- test == "auto" && spec_horizon(fit[["spec"]]) == 1L
  labels <- setdiff(droppable_labels(terms), rownames(terms)[papers & spared])
  if (test == "auto" && length(labels) > most_scored) character() else labels
}

# Each score test fits the model again, so a summary makes no more unasked.
most_scored <- 20L

#' @inheritParams scored_labels
#' @return A flag: has it z tests, and score tests to go in their place?
#' @noRd
has_score_tests <- function(fit) {
  model <- model_of(fit)
  !is.null(fit[["covariance"]]) && !"anova" %in% names(model$refuses)
}

#' @inheritParams level_summary
#' @return Character: which of the printed tests keep their size.
#' @noRd
note_tests <- function(fit, scored) {
  # The print of more levels shows no tests.
  if (is.null(fit$covariance) || length(fit$tau) > 3L) {
    return(NULL)
  }
  rest <- setdiff(droppable_labels(fit_terms(fit)), scored)
  c(
    if (length(scored) > 0L) {
      paste0(
        "For ", toString(scored), ", z and p are those of a score test, so z ",
        "is not the estimate divided by its standard error."
      )
    },
    paste(c(
      if (length(scored) > 0L) "The other" else "These",
      "z tests can reject a true 0 too often, most of all in the tails.",
      if (!has_score_tests(fit)) {
        "For a fit from qdar() or qar(), drop1() gives more reliable tests."
      } else if (length(rest) > 0L) {
        'summary(fit, test = "score") and drop1() give more reliable tests.'
      }
    ), collapse = " ")
  )
}
