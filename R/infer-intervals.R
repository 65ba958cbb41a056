# The intervals of coefficients that were fitted level by level.

#' @param method Any object: the user's.
#' @return A flag: does it ask for profile intervals, and not for Wald's?
#' @noRd
is_profile <- function(method) {
  check_choice(method, "method", c("wald", "profile")) == "profile"
}

#' The intervals of a fit, by either method.
#' @param fit A `qdar`, or a linear rival.
#' @param critical Double: the normal quantile of the confidence level.
#' @param profile Flag from `is_profile()`.
#' @param rows,at Integer: the positions of the terms and levels wanted.
#' @param progress As the user gave it to [confint.qdar()].
#' @return List of `lower` and `upper`, laid out as the coefficients. What was
#'   not wanted may be `NA`.
#' @noRd
level_intervals <- function(fit, critical, profile,
                            rows = seq_len(nrow(fit$coefficients)),
                            at = seq_along(fit$tau), progress = interactive()) {
  if (profile) {
    return(profile_ends(fit, critical, unique(rows), at, progress))
  }
  margin <- critical * standard_errors(fit)
  list(lower = fit$coefficients - margin, upper = fit$coefficients + margin)
}
