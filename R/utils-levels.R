# Checks and matches quantile levels.

#' Levels that differ by rounding error alone are the same level.
#' @param tau Double vector of levels.
#' @return Double vector: values that can be compared exactly.
#' @noRd
level_key <- function(tau) {
  signif(tau, 12L)
}

#' @param tau,among Double vectors of levels.
#' @return Integer vector: the position of each of `tau` in `among`, or `NA`.
#' @noRd
find_levels <- function(tau, among) {
  match(level_key(tau), level_key(among))
}

#' Find the levels that a user asks for among those of a result.
#' @param tau Any object; `NULL` asks for all.
#' @param fitted Double vector: the levels there are.
#' @return Integer vector of positions in `fitted`.
#' @noRd
match_levels <- function(tau, fitted) {
  if (is.null(tau)) {
    return(seq_along(fitted))
  }
  tau <- check_tau(tau)
  at <- find_levels(tau, fitted)
  if (anyNA(at)) {
    qdar_abort(c(
      "{.arg tau} = {format_levels(tau[is.na(at)])} is not a level of this
       fit.",
      i = "Its levels are {format_levels(fitted)}."
    ))
  }
  at
}

#' Check quantile levels.
#' @param tau Any object.
#' @param arg String: the argument's name.
#' @return A plain double vector, in the order given.
#' @noRd
check_tau <- function(tau, arg = "tau") {
  if (!is.numeric(tau) || length(tau) == 0L) {
    refuse_level(tau, arg)
  }
  advice <- "Use a coarser grid, such as {.code 1:99 / 100}."
  check_limit(length(tau), limits$levels, arg, "levels", advice)
  tau <- as.double(tau)
  outside <- is.na(tau) | tau <= 0 | tau >= 1
  if (any(outside)) {
    refuse_level(tau[outside][1L], arg)
  }
  repeated <- if (length(tau) > 1L) anyDuplicated(level_key(tau)) else 0L
  if (repeated > 0L) {
    qdar_abort(c(
      "{.arg {arg}} has the level {tau[repeated]} more than once.",
      i = "Give each level once."
    ))
  }
  tau
}

#' @param level Any object: the first value that is no level.
#' @param arg String.
#' @noRd
refuse_level <- function(level, arg) {
  percent <- is.numeric(level) && isTRUE(level > 1 & level < 100)
  qdar_abort(c(
    "{.arg {arg}} must lie strictly between 0 and 1, not {describe(level)}.",
    i = if (percent) {
      "Levels are fractions: for {level}%, write {level / 100}."
    } else {
      "Give a level such as 0.05, or a vector of levels."
    }
  ))
}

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

#' Which observations count as below their quantile? One that lies on it is a
#' breach in neither tail, so it counts as below an upper quantile.
#' @param residuals Double matrix: times by levels.
#' @param tau Double vector of levels.
#' @return Logical matrix.
#' @noRd
is_hit <- function(residuals, tau) {
  residuals < 0 | residuals == 0 & rep(tau > 0.5, each = nrow(residuals))
}

#' The loss of quantile regression.
#' @param residuals Double vector, or matrix with a column for each level.
#' @param tau Double vector of levels; one serves all columns.
#' @return Doubles in the shape of `residuals`.
#' @noRd
check_loss <- function(residuals, tau) {
  residuals * (rep(tau, each = NROW(residuals)) - (residuals < 0))
}
