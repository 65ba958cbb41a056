# The layouts of a fit. Format 1 spread its specification over several
# fields; later formats hold it as `spec`, and repeat those fields for programs
# that read them.

# The codes in the matrix `terms` of format 1, by position.
format_1_parts <- c("location", "scale")
format_1_kinds <- c("lag", "square", "falls", "constant")

#' Put a specification into a fit.
#' @param fit List with `settings`.
#' @param spec List from `new_spec()`.
#' @return `fit`, with `spec` and the fields of format 1.
#' @noRd
with_spec <- function(fit, spec) {
  fields <- list(
    p = spec$p, windows = spec$shorthand$windows,
    leverage = spec$shorthand$leverage, terms = format_1_terms(spec$terms),
    regressors = spec$regressors, first = spec$first, modelled = spec$modelled,
    format_version = format_version, spec = spec
  )
  fit[names(fields)] <- fields
  fit$settings$weighting <- spec$weighting
  fit
}

#' @param terms Data frame from `new_terms()`.
#' @return Integer matrix; `NA` where format 1 has no code for a term.
#' @noRd
format_1_terms <- function(terms) {
  terms <- unclass(terms)
  kind <- terms$kind
  window <- kind == "sma" & terms$power == 2L
  kind[window] <- c(all = "square", falls = "falls")[terms$of[window]]
  codes <- cbind(
    part = match(terms$part, format_1_parts), column = terms$column,
    transform = match(kind, format_1_kinds),
    first_lag = replace(terms$memory, window, 1L), last_lag = terms$memory
  )
  dimnames(codes)[[1L]] <- attr(terms, "row.names")
  codes
}

#' @param fit Any fitted model that was saved in format 1 or 2.
#' @return Its specification, as `new_spec()` now makes it.
#' @noRd
migrate_spec <- function(fit) {
  spec <- fit[["spec"]] %||% format_1_spec(fit)
  spec[c("regimes", "penalised")] <- lengths(fit[c("delay", "df")]) > 0L
  spec
}

#' @param fit Any fitted model of format 1.
#' @return As `new_spec()`.
#' @noRd
format_1_spec <- function(fit) {
  codes <- fit$terms
  kind <- format_1_kinds[codes[, "transform"]]
  falls <- kind == "falls"
  kind[falls | startsWith(rownames(codes), "window")] <- "sma"
  terms <- new_terms(
    c(rownames(codes)), kind, format_1_parts[codes[, "part"]],
    codes[, "last_lag"], codes[, "last_lag"], codes[, "column"],
    ifelse(falls, "falls", "all")
  )
  new_spec(
    fit$p, terms, fit$settings$center, fit$settings$weighting, fit$regressors,
    fit$modelled, list(windows = fit$windows, leverage = fit$leverage)
  )
}
