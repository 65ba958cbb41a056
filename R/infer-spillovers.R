# The spillovers of a system, as tables.

#' The effect of each series on each other, summed over the lags.
#' @param fit An `mqdar`.
#' @param tau Double vector or `NULL`: the levels at which to test them.
#' @return Data frame of `series`, `source`, `part`, `tau`, `estimate`,
#'   `std.error`, `reliable` and `p.value`.
#' @noRd
spillovers <- function(fit, tau = NULL) {
  labels <- names(fit$equations)
  cells <- expand.grid(
    source = labels, part = names(which(fit$p > 0L)), tau = fit$tau,
    stringsAsFactors = FALSE
  )
  stack_tables(Map(function(equation, l) {
    source <- term_sources(equation, l)
    lags <- is_lag(fit_terms(equation))
    part <- fit_terms(equation)$part
    cell <- (source + length(labels) * (part == "scale"))[lags]
    sums <- function(values) rowsum(values[lags, , drop = FALSE], cell)
    variance <- if (is.null(equation$covariance)) {
      rep(NA_real_, nrow(cells))
    } else {
      sapply(seq_along(fit$tau), function(k) {
        diag(sums(t(sums(level_covariance(equation, k)))))
      })
    }
    p <- matrix(NA_real_, length(unique(cell)), length(fit$tau))
    at <- which(fit$tau %in% tau)
    if (length(p[, at]) > 0L) {
      groups <- split(rownames(equation$coefficients)[lags], cell)
      tests <- term_tests(equation, groups, at, joint = FALSE)
      p[, at] <- t(matrix(tests$p.value, length(at)))
    }
    new_table(c(cells, list(
      estimate = c(sums(equation$coefficients)),
      std.error = sqrt(pmax(as.double(variance), 0)),
      reliable = is.na(unreliable_reasons(equation))[match(cells$tau, fit$tau)],
      p.value = c(p)
    )))
  }, fit$equations, seq_along(labels)))
}

#' The free coefficients of each equation, with how it fits.
#' @param fit An `mqdar`.
#' @return Data frame with a row for each series and level.
#' @noRd
own_lag_table <- function(fit) {
  lead <- fit$equations[[1L]]
  added <- formula_terms(fit_spec(lead)$formula)
  labels <- rownames(bind_terms(order_terms(fit$p), added))
  stack_tables(Map(function(equation, l) {
    source <- term_sources(equation, l)
    own <- source %in% c(0L, l)
    theta <- unname(equation$coefficients)
    linked <- rowsum(abs(theta[!own, , drop = FALSE]), source[!own]) > 0
    new_table(c(
      list(tau = fit$tau),
      stats::setNames(lapply(which(own), function(j) theta[j, ]), labels),
      list(sources = as.integer(colSums(linked))),
      level_table(equation)[c("coverage", "reason")]
    ))
  }, fit$equations, seq_along(fit$equations)))
}
