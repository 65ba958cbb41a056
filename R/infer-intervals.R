# The intervals of coefficients that were fitted level by level.

interval_methods <- c("wald", "profile")

#' The intervals of a fit, by either method.
#' @param fit A `qdar`, or a linear rival.
#' @param method,level,progress As the user gave them to [confint.qdar()].
#' @param rows,at Integer: the positions of the terms and levels wanted.
#' @return List of `lower` and `upper`, laid out as the coefficients. What was
#'   not wanted may be `NA`.
#' @noRd
interval_ends <- function(fit, method, level,
                          rows = seq_len(nrow(fit$coefficients)),
                          at = seq_along(fit$tau), progress = interactive()) {
  critical <- critical_value(level)
  profile <- check_choice(method, "method", interval_methods) == "profile"
  if (!is.null(fit[["curves"]])) {
    if (profile) {
      qdar_abort("The intervals of {.fn sqdar} hold at every level as they are,
                  so leave out {.arg method}.")
    }
    ends <- smooth_ends(fit$curves, fit$tau, critical)
    return(lapply(ends, `dimnames<-`, dimnames(fit$coefficients)))
  }
  if (profile) {
    return(profile_ends(fit, critical, unique(rows), at, progress))
  }
  margin <- critical * standard_errors(fit)
  list(lower = fit$coefficients - margin, upper = fit$coefficients + margin)
}
