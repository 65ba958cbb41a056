# What a system may be asked for: its size, its restrictions, its inference.

many_series_hint <- "For many series, use {.code penalty = \"lasso\"} or
  {.code rank = 1}."

#' Refuse a dense system that cannot be fitted, and warn of one that should not,
#' before the time is spent.
#' @inheritParams new_equation
#' @param tau Double vector of levels.
#' @param own Data frame from `new_terms()`, or `NULL`: the user's `terms`.
#' @return `NULL`.
#' @noRd
check_dense_size <- function(series, p, tau, own) {
  n <- nrow(series$values)
  count <- length(series$name)
  terms <- order_terms(p, stats::setNames(seq_len(count), series$name))
  terms <- bind_terms(terms, own)
  # Two series of order one leave next to nothing to shrink.
  many <- (count - 1L) * sum(p) > 2L
  check_sample_size(n, terms, hint = if (many) many_series_hint)
  beyond <- pmin(tau, 1 - tau) * (n - max(p))
  crowded <- beyond < 2 * nrow(terms)
  if (many && any(crowded)) {
    qdar_warn(c(
      "Each equation has too many coefficients for {.arg tau} =
       {format_levels(tau[crowded])}: {nrow(terms)}, with about
       {round(min(beyond))} observation{?s} beyond the quantile. It will fit
       noise, and may forecast worse than each series alone.",
      i = many_series_hint
    ), "qdar_warning_crowded")
  }
}

#' @inheritParams mqdar
#' @param p Integer vector from `check_order()`.
#' @param count Integer: the number of series.
#' @return `NULL` for a dense system. Else a list of `penalty`, `rank` and
#'   `lambda`, the named penalties in the order of their choice, `NA` if open.
#' @noRd
check_shrinkage <- function(penalty, rank, lambda, p, count) {
  lasso <- check_choice(penalty, "penalty", c("none", "lasso")) == "lasso"
  if (!lasso && is.null(rank)) {
    if (!is.null(lambda)) {
      qdar_abort(
        "{.arg lambda} needs {.code penalty = \"lasso\"} or a {.arg rank}."
      )
    }
    return(NULL)
  }
  if (lasso && !is.null(rank)) {
    qdar_abort(c(
      "Give {.code penalty = \"lasso\"} or {.arg rank}, not both.",
      i = "With {.arg rank}, the factors and their loadings are shrunk already."
    ))
  }
  if (all(p == 0L)) {
    qdar_abort("With {.arg p} = 0 there are no spillovers to restrict.")
  }
  if (!lasso && (rank <- check_count(rank, "rank")) >= count) {
    qdar_abort(
      "{.arg rank} must be below the number of series, {count}, not {rank}."
    )
  }
  targets <- c(if (!lasso) "factors", rev(names(p)[p > 0L]))
  list(
    penalty = if (lasso) "lasso" else "none", rank = rank,
    lambda = check_lambda(lambda, targets)
  )
}

#' @param lambda Any object.
#' @param targets Character: what the model penalises.
#' @return Double vector, named by `targets`; `NA` where none is given.
#' @noRd
check_lambda <- function(lambda, targets) {
  sizes <- stats::setNames(rep(NA_real_, length(targets)), targets)
  if (is.null(lambda)) {
    return(sizes)
  }
  if (!is.numeric(lambda) || !isTRUE(all(lambda > 0))) {
    qdar_abort(c(
      "{.arg lambda} must be positive, not {describe(lambda)}.",
      i = "For no penalty at all, leave out {.arg penalty} and {.arg rank}."
    ))
  }
  given <- names(lambda)
  if (is.null(given) && length(lambda) == 1L) {
    given <- targets
  }
  if (length(intersect(given, targets)) < max(length(lambda), 1L)) {
    qdar_abort(c(
      "{.arg lambda} must be one number, or have distinct names among
       {.val {targets}}.",
      i = "Leave it out to have a range of penalties tried."
    ))
  }
  replace(sizes, given, lambda)
}

#' Refuse a sample too short to validate on, or a result too large to hold.
#' @inheritParams check_dense_size
#' @param shrinkage List from `check_shrinkage()`.
#' @return `NULL`.
#' @noRd
check_shrunk_size <- function(series, p, shrinkage, own) {
  refuse_decays(own, "A sparse or low-rank system")
  n <- nrow(series$values)
  count <- length(series$name)
  own <- bind_terms(order_terms(p), own)
  check_sample_size(n, own)
  needed <- max(own$memory) + ceiling(observations_needed(own) / fold_ends[1L])
  check_enough(n, needed * anyNA(shrinkage$lambda), "to choose the penalty", c(
    i = "Use longer series or a smaller {.arg p}, or give {.arg lambda}."
  ))
  if (as.double(n) * count^2 > limits$length) {
    qdar_abort(c(
      "Each equation keeps all the series, and {count} series of
       {format_count(n)} observations would pass the limit of
       {format_count(limits$length)} numbers.",
      i = "Use at most {floor(sqrt(limits$length / n))} series, or fewer rows."
    ))
  }
}

#' @param se String: the standard errors that the user asked for.
#' @return `"none"`.
#' @noRd
without_errors <- function(se) {
  if (se != "none") {
    qdar_warn(c(
      "{.code se = \"{se}\"} is ignored: a sparse or low-rank fit has no
       standard errors, as they would ignore how its spillovers were selected.",
      i = "Leave out {.arg se}."
    ))
  }
  "none"
}

#' Refuse the inference that would ignore the selection of the spillovers.
#' @param fit Any fit of one series.
#' @return `NULL`, unless it is an equation of a sparse or low-rank system.
#' @noRd
refuse_shrunk <- function(fit) {
  if (fit_spec(fit)$penalised) {
    qdar_abort(c(
      "A sparse or low-rank fit has no standard errors, intervals or tests of
       its coefficients: they would ignore how its spillovers were selected.",
      i = "To test a few spillovers, fit those series alone, on other data."
    ))
  }
}

#' Refuse to fit one such equation at further levels, where it would be dense.
#' @inherit refuse_shrunk
#' @noRd
refuse_shrunk_levels <- function(fit) {
  if (fit_spec(fit)$penalised) {
    qdar_abort(c(
      "This needs fits at further levels, which one equation of a sparse or
       low-rank system cannot make alone.",
      i = "Use the whole result of {.fn mqdar}, or give it the levels that you
           need as {.arg tau}."
    ))
  }
}
