# Forecasts that the user supplies: matched with the returns and the levels, and
# refused if their dates or signs must be a mistake.

#' Read forecasts, and put them on the scale of the position's returns
#' @param quantile,es The user's forecasts; `es` may be `NULL`.
#' @param series A `qdar_series`.
#' @param tau Double vector of levels.
#' @param losses Flag: are they positive losses, given as `VaR` and `ES`?
#' @param side String from `check_side()`.
#' @return List of `quantile` and `es`, as `new_cases()` takes it, and of the
#'   quantiles as `given`, from `align_forecasts()`.
#' @noRd
read_forecasts <- function(quantile, es, series, tau, losses = FALSE,
                           side = "long") {
  args <- if (losses) c("VaR", "ES") else c("quantile", "es")
  read <- as_forecasts(quantile, args[1L], series, tau, losses)
  check_forecast_sign(
    read$values, if (side == "long") series$values else -series$values, tau,
    args[1L]
  )
  warn_column_order(read$values, args[1L], tau)
  if (!is.null(es)) {
    es <- as_forecasts(es, args[2L], series, tau, losses)$values
    check_es_side(es, read$values, tau, losses)
  }
  list(quantile = read$values, es = es, given = read$given)
}

#' @param flags Logical matrix; it may hold `NA`.
#' @return Logical vector: is most of each column true?
#' @noRd
mostly <- function(flags) {
  colSums(flags, na.rm = TRUE) > colSums(!flags, na.rm = TRUE)
}

#' Judge the sign of forecasts by the outcomes. By itself it says nothing: the
#' VaR of a series that seldom falls below 0, such as growth, is negative.
#' @param quantile Double matrix, times by levels.
#' @param actual Double vector: the position's returns.
#' @inheritParams as_forecasts
#' @return `NULL`, or an error.
#' @noRd
check_forecast_sign <- function(quantile, actual, tau, arg) {
  # Near the median a forecast of either sign is ordinary.
  far <- tail_probability(tau) < 0.25
  breached <- mostly(sweep(quantile - actual, 2L, tail_sign(tau), "*") > 0)
  if (arg == "VaR" && any(far & breached & mostly(quantile > 0))) {
    qdar_abort(c(
      "{.arg VaR} takes losses as positive numbers, but most are negative, and
       most of the losses exceed them.",
      i = "Negate them, or give them as {.arg quantile}, with {.arg tau}."
    ))
  }
  loss <- \(quantile) colSums(check_loss(actual - quantile, tau), na.rm = TRUE)
  if (any(far & !breached & loss(quantile) > 1.5 * loss(-quantile))) {
    qdar_warn(c(
      "With the opposite sign, {.arg {arg}} would forecast far better.",
      i = "A VaR is minus a lower quantile, so it is negative for a series that
           seldom falls below 0, such as growth."
    ), "qdar_warning_sign")
  }
}

#' Refuse an ES that lies inside its quantile
#' @param es,quantile Double matrices, times by levels.
#' @param tau Double vector of levels.
#' @inheritParams read_forecasts
#' @return `NULL`, or an error.
#' @noRd
check_es_side <- function(es, quantile, tau, losses) {
  wrong <- tau[mostly(sweep(es - quantile, 2, tail_sign(tau), "*") > 0)]
  rule <- if (losses) {
    c("{.arg ES} must be a larger loss than {.arg VaR}.",
      i = "Both are positive numbers, in the units of the returns."
    )
  } else {
    c("{.arg es} must lie further out in the tail than {.arg quantile}.",
      i = "Both are on the scale of the returns. Give positive losses as
           {.arg VaR} and {.arg ES}."
    )
  }
  if (length(wrong) > 0) {
    qdar_abort(append(
      rule, c(x = "At level {wrong[1]} most of its values fall short."), 1
    ))
  }
}

#' One argument's forecasts, lined up with the series and the levels
#' @param x The user's forecasts.
#' @param arg String: the argument's name.
#' @inheritParams read_forecasts
#' @return As `align_forecasts()`, with a column of returns for each level. A
#'   constant has no `given`.
#' @noRd
as_forecasts <- function(x, arg, series, tau, losses) {
  is_constant <- is.vector(x, "numeric") && length(x) == length(tau)
  if (is_constant && all(is.finite(x))) {
    read <- list(values = t(x)[rep(1L, length(series$rows)), , drop = FALSE])
  } else {
    read <- align_forecasts(x, arg, series)
  }
  values <- columns_by_level(read$values, arg, tau, losses)
  if (ncol(values) != length(tau)) {
    qdar_abort(c(
      "{.arg {arg}} must have one column for each level in
       {.arg {if (losses) 'alpha' else 'tau'}}.",
      x = "It has {ncol(values)} column{?s} for {length(tau)} level{?s}."
    ))
  }
  list(values = values * if (losses) -1 else 1, given = read$given)
}

#' Match forecasts with the returns, by date or else by row
#' @inheritParams as_forecasts
#' @return List of the matrix of `values`, with a row for each return and `NA`
#'   where there is no forecast; and of all that were `given`, as a series.
#' @noRd
align_forecasts <- function(x, arg, series) {
  given <- as_raw_series(x, arg, several = TRUE, is_regressor = TRUE)
  given$values[is.infinite(given$values)] <- NA
  at <- match_series(series, given, arg, length(series$rows) + 1L)
  values <- given$values[at, , drop = FALSE]
  # Forecasts that are all missing are not refused, but get a note.
  known <- subset_series(given, which(stats::complete.cases(given$values)))
  dated <- !is.null(series$time) && !is.null(given$time)
  if (dated && all(is.na(values)) && length(known$rows) > 0L) {
    qdar_abort(c(
      "No dates match between {.arg {arg}} and {.arg actual}.",
      x = "{.arg {arg}} has {format_sample(known, 1)}.",
      x = "{.arg actual} has {format_sample(series, 1)}.",
      i = "Give each forecast the date of the return that it forecasts, or drop
           the dates to match by row."
    ))
  }
  warn_negative_codes(series, arg, split_columns(values))
  list(values = values, given = given)
}

#' The levels that names such as "tau=0.05", "q0.05" or "5%" spell
#' @param labels Character vector or `NULL`.
#' @return Double vector, or `NULL` unless every name spells a level of its own.
#' @noRd
named_levels <- function(labels) {
  # Any other word, as in "ewma0.94", may say that the number is no level.
  word <- "(?:tau|alpha|level|quantile|q|var|es|x)?"
  number <- "([0-9]+([.][0-9]+)? ?%|0[.][0-9]+)"
  pattern <- sprintf("(?i)^%s[ =_.(]*\\K%s(?=[ )]*%s$)", word, number, word)
  labels <- as.character(labels)
  text <- regmatches(labels, regexpr(pattern, labels, perl = TRUE))
  levels <- as.double(sub(" ?%", "e-2", text))
  spelt <- length(levels) == max(1, length(labels)) &&
    all(levels > 0 & levels < 1) && !anyDuplicated(levels)
  if (spelt) levels
}

#' Put columns that are named for their levels in the order of `tau`
#' @param values Double matrix, perhaps with column names.
#' @inheritParams as_forecasts
#' @return Double matrix.
#' @noRd
columns_by_level <- function(values, arg, tau, losses) {
  named <- named_levels(colnames(values))
  if (is.null(named) || has_other_tail_names(values, named, tau)) {
    return(values)
  }
  # A VaR is as often named for its confidence, 99%, as for its tail.
  at <- find_levels(tau, if (losses) tail_probability(named) else named)
  if (anyNA(at)) {
    if (ncol(values) == length(tau)) {
      qdar_warn(c(
        "{.arg {arg}} is tested at {format_levels(tau)}, but its
         {cli::qty(ncol(values))}column{?s} {?is/are} named
         {.val {colnames(values)}}.",
        i = "Check the levels. If they are right, drop the names."
      ), "qdar_warning_levels")
    }
    return(values)
  }
  if (!identical(at, seq_len(ncol(values)))) {
    qdar_inform(c(i = "The columns of {.arg {arg}} were matched to the levels by
                       name: {.val {colnames(values)[at]}}."))
  }
  values[, at, drop = FALSE]
}

#' Are these negated forecasts, which still bear the other tail's names?
#' @inheritParams columns_by_level
#' @param named Double vector: the levels that the names spell.
#' @return A flag.
#' @noRd
has_other_tail_names <- function(values, named, tau) {
  identical(find_levels(tau, 1 - named), seq_along(named)) &&
    !isTRUE(is.unsorted(colMeans(values, na.rm = TRUE)[order(tau)]))
}
