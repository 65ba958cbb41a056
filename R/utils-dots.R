# The arguments that reach a function's dots.

#' Refuse whatever reached the caller's `...`, without evaluating it.
#' @param ... The caller's dots.
#' @return `NULL`.
#' @noRd
check_dots <- function(...) {
  if (...length() > 0L) check_names(...names(), ...length())
}

#' As `check_dots()`, but let through what R itself passes to the print method
#' of an element when it prints a list.
#' @param ... The caller's dots.
#' @return `NULL`.
#' @noRd
check_print_dots <- function(...) {
  passed_on <- c(names(formals(print.default)), "useS4")
  check_names(...names(), ...length(), passed_on)
}

# For each generic, the arguments that its callers pass to any method, with the
# values that ask for what is done here. `NULL` stands for any value.
conventional_arguments <- list(
  as.data.frame = list(
    stringsAsFactors = NULL, check.names = NULL, fix.empty.names = NULL,
    validRN = NULL
  ),
  augment = list(
    se_fit = FALSE, interval = "none", type.predict = "response",
    type.residuals = "response"
  ),
  # No coefficient is ever aliased, so both values give the same.
  coef = list(complete = NULL), vcov = list(complete = NULL),
  confint = list(trace = FALSE),
  drop1 = list(test = "Chisq"),
  fitted = list(type = "response"),
  formula = list(env = NULL, fixed.only = NULL),
  # modelsummary passes these on, and acts on them itself.
  glance = list(gof_map = NULL, vcov_type = NULL, metrics = NULL, test = NULL),
  logLik = list(REML = FALSE),
  nobs = list(use.fallback = NULL),
  predict = list(type = "response", se.fit = FALSE),
  summary = list(correlation = FALSE),
  terms = list(data = NULL),
  # As for glance(). A table without estimates has no use for the first two.
  tidy = list(
    conf.int = NULL, conf.level = NULL, vcov = NULL, coef_rename = NULL,
    exponentiate = FALSE, effects = "fixed"
  ),
  weights = list(type = "prior")
)

#' As `check_dots()`, in a method of another package's generic.
#' @param .generic String: the generic.
#' @param ... The caller's dots.
#' @return `NULL`.
#' @noRd
check_method_dots <- function(.generic, ...) {
  accepted <- conventional_arguments[[.generic]]
  given <- ...names()
  check_names(given, ...length(), names(accepted))
  for (i in which(lengths(accepted[given]) > 0L)) {
    value <- ...elt(i)
    only <- accepted[[given[i]]]
    if (!identical(value, only)) {
      qdar_abort(c(
        "{.arg {given[i]}} can only be {describe(only)} here, not
         {describe(value)}.",
        i = "Leave it out."
      ), "qdar_error_argument")
    }
  }
}

#' Refuse the arguments that are not among those allowed.
#' @param given Character or `NULL`: the names of the arguments.
#' @param count Integer: how many there are, with those that have no name.
#' @param allowed Character.
#' @param known Character: the arguments to suggest. By default, those of the
#'   function whose dots the caller checks.
#' @return `NULL`.
#' @noRd
check_names <- function(given, count, allowed = NULL,
                        known = names(formals(sys.function(sys.parent(2L))))) {
  if (count == sum(given %in% allowed)) {
    return(NULL)
  }
  given <- setdiff(given, c(allowed, "", NA))
  known <- setdiff(known, "...")
  problem <- if (length(given) > 0L) {
    "Unknown argument{?s} {.arg {given}}."
  } else {
    "There are more unnamed arguments than this function takes."
  }
  remedy <- suggest(given[1L], known)
  if (is.null(remedy) && length(known) > 0L) {
    remedy <- c(i = "It takes {.arg {known}}.")
  }
  qdar_abort(c(problem, remedy), "qdar_error_argument")
}
