#' Limits on the size of a request
#'
#' The size of every request is limited, far above any real use, so that a
#' typing mistake gives an error at once and does not fill the memory.
#'
#' | what | at most |
#' |---|---:|
#' | order of a model | `r format_count(limits$order)` |
#' | lags in [diagnose()] | `r format_count(limits$lags)` |
#' | lags in [backtest()] | `r format_count(limits$hit_lags)` |
#' | quantile levels in one call | `r format_count(limits$levels)` |
#' | random draws or paths | `r format_count(limits$draws)` |
#' | observations in a window term | `r format_count(limits$window)` |
#' | steps ahead | `r format_count(limits$horizon)` |
#' | kinds of `events` | `r format_count(limits$kinds)` |
#' | length of a simulated series | `r format_count(limits$length)` |
#' | threads | `r format_count(limits$threads)` |
#' | megabytes in [read_series()] | `r format_count(limits$file_mb)` |
#'
#' A short series limits the order, the lags and the windows further. The error
#' then says how many observations are needed.
#'
#' @seealso [qdar_control()]
#' @name qdar_limits
NULL

limits <- list(
  order = 100L, lags = 1000L, hit_lags = 250L, levels = 1000L, draws = 1000000L,
  window = 10000L, horizon = 1000L, length = 100000000L, threads = 256L,
  file_mb = 100L, cells = 20000000L, columns = 10000L, kinds = 50L
)

#' Offer the word that was probably meant.
#' @param word String, `NA` or `NULL`.
#' @param known Character: the valid words.
#' @return A cli bullet, or `NULL` if none is close.
#' @noRd
suggest <- function(word, known) {
  if (length(word) != 1L || is.na(word) || length(known) == 0L) {
    return(NULL)
  }
  distance <- utils::adist(word, known, ignore.case = TRUE)
  if (min(distance) <= min(2, nchar(word) / 2)) {
    # Of equally near words, the longer has more in common with it.
    nearest <- known[order(distance, -nchar(known))[1L]]
    c(i = paste0("Did you mean `", nearest, "`?"))
  }
}

#' Check a whole number, or several.
#' @param x Any object.
#' @param arg String: the argument's name.
#' @param min,max Numbers: the bounds, included.
#' @param several Flag: is a vector allowed?
#' @return An integer vector.
#' @noRd
check_count <- function(x, arg, min = 1, max = .Machine$integer.max,
                        several = FALSE) {
  shaped <- is.numeric(x) && (length(x) == 1L || several && length(x) > 0L)
  if (!shaped || anyNA(x) || any(x != trunc(x) | x < min)) {
    qdar_abort(paste(
      "{.arg {arg}} must be",
      if (several) "whole numbers" else "a whole number",
      "of at least {min}, not {describe(x)}."
    ))
  }
  if (any(x > max)) {
    qdar_abort(c(
      "{.arg {arg}} must be at most {format_count(max)},
       not {format_count(x[x > max][1L])}.",
      i = if (max %in% limits) "See {.code ?qdar_limits}."
    ))
  }
  as.integer(x)
}

#' @param n.ahead Any object: the user's horizon.
#' @return An integer.
#' @noRd
check_steps <- function(n.ahead) {
  check_count(n.ahead, "n.ahead", max = limits$horizon)
}

#' Check one finite number.
#' @param x Any object.
#' @param arg String: the argument's name.
#' @param lower,upper Numbers: the bounds.
#' @param open Flag: are the bounds themselves refused?
#' @return A double.
#' @noRd
check_number <- function(x, arg, lower = -Inf, upper = Inf, open = FALSE) {
  if (is.numeric(x) && length(x) == 1L && is.finite(x)) {
    inside <- if (open) x > lower & x < upper else x >= lower & x <= upper
    if (inside) {
      return(as.double(x))
    }
  }
  words <- if (open) c("above", "below") else c("no less than", "no more than")
  bounds <- paste("", words, c(lower, upper))[is.finite(c(lower, upper))]
  wanted <- paste0("one finite number", paste(bounds, collapse = " and"))
  qdar_abort(paste0("{.arg {arg}} must be ", wanted, ", not {describe(x)}."))
}

#' Check `TRUE` or `FALSE`.
#' @param x Any object.
#' @param arg String: the argument's name.
#' @return A flag.
#' @noRd
check_flag <- function(x, arg) {
  if (!is.logical(x) || length(x) != 1L || is.na(x)) {
    qdar_abort("{.arg {arg}} must be TRUE or FALSE, not {describe(x)}.")
  }
  x[[1L]]
}

#' Check a string against its choices. It must be spelt in full, so that a
#' choice added later cannot change the meaning of old code.
#' @param x Any object.
#' @param arg String: the argument's name.
#' @param choices Character vector.
#' @return A string.
#' @noRd
check_choice <- function(x, arg, choices) {
  is_string <- is.character(x) && length(x) == 1L
  if (!is_string || is.na(match(x, choices))) {
    qdar_abort(c(
      "{.arg {arg}} must be {.or {.val {choices}}}, not {describe(x)}.",
      if (is_string) suggest(x, choices)
    ))
  }
  x[[1L]]
}

#' Refuse more of something than one of `limits` allows.
#' @param count,limit Integers.
#' @param arg String: the argument's name.
#' @param what String: what it has so many of.
#' @param advice String or `NULL`, with cli's markup.
#' @return `NULL`.
#' @noRd
check_limit <- function(count, limit, arg, what, advice = NULL) {
  if (count > limit) {
    problem <- "{.arg {arg}} has {count} {what}; the limit is {limit}."
    qdar_abort(c(problem, i = advice))
  }
}

#' Refuse a sample that is too short.
#' @param n,needed Integers: the observations that there are, and must be.
#' @param purpose String: what they are needed for, such as "for this model".
#' @param advice Character: cli bullets. Like `purpose` and `subject`, they are
#'   interpolated in the caller's frame.
#' @param subject String: what holds the observations.
#' @return `NULL`.
#' @noRd
check_enough <- function(n, needed, purpose, advice, subject = "{.arg y}") {
  if (n < needed) {
    form <- "%s has too few observations %s: %d, where %d are needed."
    problem <- sprintf(form, subject, purpose, n, needed)
    qdar_abort(c(problem, advice), "qdar_error_short", parent.frame())
  }
}
