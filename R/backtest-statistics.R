# The statistics of backtest(). Each test returns its values and, as `note`,
# any sentences that explain them.

#' The sign that turns a level's own tail into the lower one
#' @param tau Numeric vector of levels.
#' @return Numeric vector of 1 and -1.
#' @noRd
tail_sign <- function(tau) {
  ifelse(tau > 0.5, -1, 1)
}

#' @param tau Numeric vector of levels.
#' @return Numeric vector: the probability of each level's own tail.
#' @noRd
tail_probability <- function(tau) {
  pmin(tau, 1 - tau)
}

#' The backtest of one set of forecasts
#' @param actual Numeric vector.
#' @param quantile Numeric matrix, times by levels; it may hold `NA`.
#' @param tau Numeric vector of levels.
#' @param es `NULL`, or a matrix like `quantile`.
#' @param lags Integer.
#' @return Data frame with a row for each level.
#' @noRd
backtest_table <- function(actual, quantile, tau, es, lags) {
  rows <- lapply(seq_along(tau), function(k) {
    forecast <- quantile[, k]
    hit <- actual < forecast
    parts <- list(
      count_hits(hit, tau[k]),
      coverage_tests(hit, tau[k]),
      dynamic_quantile_test(hit, forecast, tau[k], lags),
      list(loss = mean_or_na((actual - forecast) * (tau[k] - hit))),
      if (!is.null(es)) shortfall_tests(actual, forecast, es[, k], tau[k])
    )
    values <- unlist(parts, recursive = FALSE)
    is_note <- names(values) == "note"
    note <- paste(unlist(values[is_note]), collapse = " ")
    if (values$n == 0) {
      note <- "There are no finite forecasts."
    }
    data.frame(tau = tau[k], values[!is_note], note = note)
  })
  do.call(rbind, rows)
}

#' @param x Numeric or logical vector.
#' @return Number: the mean of what is not missing, or `NA` if all is.
#' @noRd
mean_or_na <- function(x) {
  if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)
}

#' @param hit Logical vector, `NA` where there is no forecast.
#' @param tau Number.
#' @return List of `n`, `hits`, `ecr` and `note`.
#' @noRd
count_hits <- function(hit, tau) {
  n <- sum(!is.na(hit))
  ecr <- mean_or_na(hit)
  note <- c(
    if (anyNA(hit)) {
      sprintf("Missing or infinite forecasts left out: %d.", sum(is.na(hit)))
    },
    if (isTRUE(abs(ecr - tau) > 0.75)) {
      "Check the sign: a quantile is a return, not a positive loss."
    }
  )
  list(n = n, hits = sum(hit, na.rm = TRUE), ecr = ecr, note = note)
}

#' The likelihood-ratio statistic of a table of counts
#' @param observed,expected Numeric vectors or matrices of one shape.
#' @return Number. Empty cells add 0, the limit of x log x.
#' @noRd
likelihood_ratio <- function(observed, expected) {
  seen <- observed > 0
  max(0, 2 * sum(observed[seen] * log(observed[seen] / expected[seen])))
}

#' Kupiec's and Christoffersen's tests
#' @param hit Logical vector, `NA` where there is no forecast.
#' @param tau Number.
#' @return List of `uc_p`, `cc_p` and perhaps `note`.
#' @noRd
coverage_tests <- function(hit, tau) {
  counts <- tabulate(hit + 1L, 2)
  coverage <- likelihood_ratio(counts, sum(counts) * c(1 - tau, tau))
  uc_p <- if (sum(counts) > 0) upper_chisq(coverage, 1) else NA_real_
  pairs <- matrix(tabulate(hit[-length(hit)] + 2L * hit[-1] + 1L, 4), 2)
  if (sum(pairs) == 0) {
    note <- "CC needs two forecasts in a row."
    return(list(uc_p = uc_p, cc_p = NA_real_, note = note))
  }
  independence <- likelihood_ratio(
    pairs, outer(rowSums(pairs), colSums(pairs)) / sum(pairs)
  )
  list(
    uc_p = uc_p, cc_p = upper_chisq(coverage + independence, 2),
    note = if (any(counts == 0)) {
      paste(
        if (counts[2] == 0) "No hits," else "All hits,",
        "so the tests see coverage only."
      )
    }
  )
}

#' @param statistic,df Numbers.
#' @return Number: the chi-square p-value.
#' @noRd
upper_chisq <- function(statistic, df) {
  stats::pchisq(statistic, df, lower.tail = FALSE)
}

#' Engle and Manganelli's test
#' @param hit Logical vector, `NA` where there is no forecast.
#' @param forecast Numeric vector.
#' @param tau Number.
#' @param lags Integer.
#' @return List of `dq_p` and perhaps `note`.
#' @noRd
dynamic_quantile_test <- function(hit, forecast, tau, lags) {
  full_df <- lags + 2L
  rows <- hit_regression(hit - tau, forecast, lags)
  if (NROW(rows) <= full_df) {
    note <- sprintf("DQ needs %d forecasts in a row.", lags + full_df + 1L)
    return(list(dq_p = NA_real_, note = note))
  }
  regression <- qr(rows[, -1, drop = FALSE])
  df <- regression$rank
  explained <- sum(qr.qty(regression, rows[, 1])[seq_len(df)]^2)
  list(
    dq_p = upper_chisq(explained / (tau * (1 - tau)), df),
    note = if (df < full_df) {
      sprintf(
        "DQ has %d of %d degrees of freedom: forecasts or hits do not vary.",
        df, full_df
      )
    }
  )
}

#' The complete rows of the regression of hits on their past
#'
#' It goes by blocks, and replaces the rows so far by their triangular factor,
#' which gives the same fit. That bounds the memory and lets Ctrl-C through.
#' @param centred Numeric vector: the hits less `tau`.
#' @inheritParams dynamic_quantile_test
#' @return Matrix of the response, its lags, 1 and the forecast; or `NULL`.
#' @noRd
hit_regression <- function(centred, forecast, lags) {
  n <- length(centred)
  size <- max(1000, 1e5 %/% (lags + 3))
  rows <- NULL
  for (first in if (n > lags) seq(lags + 1, n, by = size)) {
    if (NROW(rows) > lags + 3) {
      so_far <- qr(rows, tol = 0)
      rows <- qr.R(so_far)[, order(so_far$pivot)]
    }
    last <- min(first + size - 1, n)
    lagged <- stats::embed(centred[(first - lags):last], lags + 1)
    rows <- rbind(rows, stats::na.omit(cbind(lagged, 1, forecast[first:last])))
  }
  rows
}

#' The Fissler-Ziegel loss and McNeil and Frey's test
#' @param actual,forecast,es Numeric vectors; the last two may hold `NA`.
#' @param tau Number.
#' @return List of `fz_loss`, `es_p` and perhaps `note`.
#' @noRd
shortfall_tests <- function(actual, forecast, es, tau) {
  known <- !is.na(forecast) & !is.na(es)
  actual <- tail_sign(tau) * actual[known]
  forecast <- tail_sign(tau) * forecast[known]
  es <- tail_sign(tau) * es[known]
  if (any(es >= 0) || !any(known)) {
    note <- if (any(known)) {
      sprintf("ES forecasts on the wrong side of 0: %d.", sum(es >= 0))
    } else {
      "The ES forecasts are all missing."
    }
    return(list(fz_loss = NA_real_, es_p = NA_real_, note = note))
  }
  shortfall <- pmax(forecast - actual, 0) / tail_probability(tau)
  es_p <- positive_mean_test((actual / es - 1)[actual < forecast])
  list(
    fz_loss = mean((forecast - shortfall) / es + log(-es) - 1), es_p = es_p,
    note = if (is.na(es_p)) "The ES test needs three breaches, not all alike."
  )
}

#' A one-sided t test with Hall's correction for skewness
#'
#' Losses beyond a quantile are few and skewed to the right, where the plain
#' test rejects far too seldom.
#' @param x Numeric vector.
#' @return Number: the p-value against a positive mean, or `NA`.
#' @noRd
positive_mean_test <- function(x) {
  n <- length(x)
  if (n < 3 || all(x == x[1])) {
    return(NA_real_)
  }
  ratio <- mean(x) / stats::sd(x)
  skewness <- mean((x - mean(x))^3) / stats::sd(x)^3
  corrected <- ratio + skewness * ratio^2 / 3 + skewness^2 * ratio^3 / 27 +
    skewness / (6 * n)
  stats::pt(sqrt(n) * corrected, n - 1, lower.tail = FALSE)
}
