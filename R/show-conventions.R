# What other packages pass to the methods of their generics.

# For each generic, the arguments that its callers pass to every method and that
# change nothing here.
conventional_arguments <- list(
  # No coefficient is ever aliased, so both values give the same.
  coef = "complete", vcov = "complete",
  nobs = "use.fallback",
  as.data.frame = c("stringsAsFactors", "check.names", "fix.empty.names"),
  # modelsummary passes these on, and acts on them itself.
  tidy = c("conf.int", "conf.level", "vcov", "coef_rename"),
  glance = c("gof_map", "vcov_type", "metrics"),
  augment = character()
)

#' As `check_dots()`, in a method of another package's generic.
#' @param .generic String: a name of `conventional_arguments`.
#' @param ... The caller's dots.
#' @return `NULL`.
#' @noRd
check_method_dots <- function(.generic, ...) {
  given <- ...names()
  passed_on <- given %in% conventional_arguments[[.generic]]
  if (...length() > sum(passed_on)) {
    known <- names(formals(sys.function(sys.parent())))
    refuse_arguments(given[!passed_on], known)
  }
}
