# What a forecast says of itself: its date, its units and its signs.

#' @param x A `qdar_forecast` or a `qdar_risk`. A part of one, or one of release
#'   0.1.0, may lack its attributes.
#' @return Character vector: the sentences that go under the table.
#' @noRd
forecast_notes <- function(x) {
  origin <- attr(x, "origin")
  c(
    if (!is.null(origin)) {
      paste0(
        "Last observation of ", toString(origin$name), ": ", origin$label, "."
      )
    },
    if (inherits(x, "qdar_risk")) risk_notes(x) else interval_notes(x),
    if (!inherits(x, "qdar_risk")) {
      simulation_note(x, attr(x, "simulation_error"), "quantile")
    },
    attr(x, "note")
  )
}

fund_meanings <- c(
  VaR_nav = "VaR_nav and ES_nav are in percent of the net asset value.",
  VaR_ratio = "VaR_ratio is the VaR over the benchmark's, and VaR_active the VaR
    of the difference between the two.",
  tracking_error = "tracking_error is the volatility of that difference, in
    percent a year."
)

#' @param x A `qdar_risk`.
#' @return Character vector of sentences.
#' @noRd
risk_notes <- function(x) {
  gains <- any(c(x[["VaR"]], x[["ES"]]) < 0, na.rm = TRUE)
  gain <- utils::head(x[["VaR"]][which(x[["VaR"]] < 0)], 1L)
  confidence <- attr(x, "level")
  unit <- attr(x, "unit")
  c(
    paste(
      sprintf(if (gains) {
        "VaR and ES are losses in %s, so a negative one is a gain."
      } else {
        "VaR and ES are losses, shown as positive numbers, in %s."
      }, unit %||% "the units of the returns"),
      "The loss exceeds VaR with probability alpha, and then averages ES."
    ),
    if (length(gain) > 0L && is.null(unit) && is.null(attr(x, "side"))) {
      sprintf(
        "So a VaR of %.4g says that the series falls below %.4g with that
         probability. predict() gives such quantiles with their own sign.",
        gain, -gain
      )
    },
    if (any(x[["horizon"]] > 1L)) {
      paste(
        "Each row is for the",
        if (is.null(unit)) "sum of the returns" else "whole loss",
        "up to its horizon."
      )
    },
    distress_note(attr(x, "given"), x[["alpha"]]),
    fund_meanings[intersect(names(fund_meanings), names(x))],
    if (!is.null(confidence)) {
      paste0(
        "The low and high columns bound a ", 100 * confidence,
        "% confidence interval, by bootstrap. It allows only in part for a ",
        "wrong model, so check that with diagnose()."
      )
    },
    simulation_note(x, attr(x, "simulation_error"), c("VaR", "ES"))
  )
}

#' @param given `NULL`, or a list: the `name` of the series in distress, and the
#'   `days` that were fitted.
#' @param alpha Double vector of tail probabilities.
#' @return A sentence, or `NULL`.
#' @noRd
distress_note <- function(given, alpha) {
  if (!is.null(given) && length(alpha) > 0L) {
    sprintf(
      "CoVaR and MES are the VaR and the mean loss of each series when the loss
       on %s exceeds its own VaR. They rest on %s such days in the sample.",
      given$name, paste(round(unique(alpha) * given$days), collapse = " and ")
    )
  }
}

#' @param x A `qdar_risk` or a `qdar_forecast`.
#' @param errors Data frame or `NULL`: the standard errors of its simulation.
#' @param columns Character: the figures in both.
#' @return A sentence, or `NULL`.
#' @noRd
simulation_note <- function(x, errors, columns) {
  errors <- errors[errors$horizon %in% setdiff(x[["horizon"]], 1L), ]
  if (NROW(errors) > 0L) {
    largest <- signif(vapply(errors[columns], max, 0), 2L)
    largest <- vapply(largest, format_count, "")
    paste0(
      "Beyond one step the figures are simulated, with a standard error of at ",
      "most ", paste(largest, "for the", columns, collapse = " and "),
      ". A larger nsim lowers it."
    )
  }
}

#' @param x A `qdar_forecast`.
#' @return Character vector of sentences, or `NULL`.
#' @noRd
interval_notes <- function(x) {
  confidence <- attr(x, "level")
  if (is.null(confidence) || all(is.na(x[["lower"]]))) {
    return(NULL)
  }
  doubted <- intersect(attr(x, "unreliable"), x[["tau"]])
  c(
    paste0(
      "lower and upper bound a ", 100 * confidence,
      "% confidence interval for the quantile."
    ),
    if (length(doubted) > 0L) {
      paste0(
        "! It cannot be trusted at tau = ", format_levels(doubted),
        "; summary() of the fit says why."
      )
    }
  )
}

#' @rdname predict.qdar
#' @rawNamespace S3method(print, mqdar_forecast, print.qdar_forecast)
#' @export
print.qdar_forecast <- function(x, digits = 4, ...) {
  check_print_dots(...)
  interval <- names(x) %in% c("std.error", "lower", "upper")
  empty <- interval & vapply(x, function(column) all(is.na(column)), NA)
  print_table(x[!empty], check_digits(digits))
  cat_wrapped(forecast_notes(x), exdent = 2L)
  invisible(x)
}

#' @rdname risk_forecast
#' @export
print.qdar_risk <- function(x, digits = 4, ...) {
  check_print_dots(...)
  model <- attr(x, "model")
  cat_wrapped(paste0(
    "Value-at-Risk and Expected Shortfall",
    if (identical(attr(x, "side"), "short")) " of a short position",
    if (!is.null(model)) " by ", model
  ))
  amounts <- if (!is.null(attr(x, "unit"))) {
    grep("^(VaR|ES)(_low|_high|_active)?$", names(x))
  }
  print_table(in_money(x, names(x)[amounts]), check_digits(digits))
  cat_wrapped(forecast_notes(x), exdent = 2L)
  invisible(x)
}
