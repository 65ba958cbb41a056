#' Choose the order by BIC
#'
#' Chooses the number of lags for [qdar()]. It fits every order from 1 to
#' `max_p` at every quantile level in `tau`, and picks the order whose Bayesian
#' information criterion (BIC), averaged over the levels, is lowest. This is the
#' rule of Zhu and Li (2022).
#'
#' An order whose BIC is within 2 of the lowest is reported as a *near tie*,
#' since the data can hardly tell it from the best. [diagnose()] can help you to
#' choose among such orders.
#'
#' At each level the criterion is \eqn{2 m \log L + k \log m}, where \eqn{L} is
#' the mean weighted check loss, \eqn{k} the number of coefficients, and \eqn{m}
#' the number of observations after the lags. To be comparable, all orders use
#' the sample and the weights of the order `max_p`, so the values change with
#' `max_p`. `"efficient"` weights would differ from order to order, so the cubic
#' weights of their first step are used instead.
#'
#' If the series has very heavy tails and values well above 1, the cubic weights
#' leave few effective observations at the outer levels, and the criterion tends
#' to choose too many lags. `weight_scale = "auto"` corrects this; see
#' `vignette("simulations")`.
#'
#' @inheritParams qdar
#' @param max_p A whole number: the largest order to try.
#' @param terms,windows,leverage,xreg,scale_xreg Terms that every order keeps.
#'   See [qdar()].
#' @param x A result of `qdar_order()`.
#' @param ... For `plot()`, titles and axis settings such as `main` and `ylim`.
#'   Otherwise it must be empty.
#' @return A list of class `qdar_order`. It holds the chosen order `p`, the
#'   `bic` of each order averaged over the levels, the orders that are
#'   `near_ties`, `tau` and `nobs`. The matrices `bic_by_level`, `loss` and
#'   `converged` have a row for each order and a column for each level.
#'   `print()` and `plot()` return `x` invisibly.
#' @inherit qdar references
#' @examples
#' choice <- qdar_order(sp500_weekly, max_p = 5, center = TRUE)
#' choice
#' plot(choice)
#' @export
qdar_order <- function(y, max_p = 10, tau = 1:19 / 20, center = FALSE,
                       weights = "cubic", weight_scale = 1, windows = NULL,
                       leverage = NULL, xreg = NULL, scale_xreg = NULL,
                       control = qdar_control(), na.rm = FALSE, ...,
                       terms = NULL) {
  check_dots(...)
  max_p <- check_count(max_p, "max_p", max = limits$order)
  settings <- check_settings(center, "none", bandwidth_rules[1L], control)
  arguments <- check_arguments(call_arguments())
  tau <- arguments$tau
  largest <- with_covered_rows(arguments$y, arguments, function(series) {
    spec <- specify(series, arguments, max_p, order_arg = "max_p")
    new_setup(NULL, series, spec, settings)
  })
  warned <- check_returns(largest$series, allows_mean(largest$spec))
  problem <- model_problem(largest)
  choice <- compare_orders(largest, tau, problem)
  if (!isTRUE(warned)) {
    terms <- largest$spec$terms
    chosen <- largest
    chosen$spec$terms <- terms[up_to_order(terms, choice$p), ]
    warn_about_weights(list(chosen), unique(range(tau)), problem$w)
  }
  warn_far_regressors(largest)
  warn_extreme_levels(tau, length(largest$series$values), largest$series$time)
  if (!all(choice$converged)) {
    warn_not_converged(tau[colSums(!choice$converged) > 0])
  }
  choice
}

#' The order for `p = NULL`, chosen without a warning.
#' @inheritParams new_setup
#' @param spec List from `specify()`, at the largest order to try.
#' @return A `qdar_order`.
#' @noRd
choose_order <- function(series, spec, settings) {
  # A constant series has its own error; the warnings come with the fit.
  suppressWarnings(check_returns(series, TRUE), classes = "qdar_warning")
  compare_orders(new_setup(NULL, series, spec, settings), 1:19 / 20)
}

#' @param largest List from `new_setup()`, for the largest order.
#' @param tau Double vector of levels.
#' @param problem List from `model_problem()`.
#' @return A `qdar_order`.
#' @noRd
compare_orders <- function(largest, tau, problem = model_problem(largest)) {
  max_p <- largest$spec$p[[1L]]
  orders <- seq_len(max_p)
  found <- solve_orders(largest, tau, problem)
  m <- length(problem$y)
  sizes <- nrow(largest$spec$terms) - 2L * (max_p - orders)
  labels <- list(orders, level_labels(tau))
  loss <- matrix(found$loss, max_p, dimnames = labels)
  by_level <- loss_bic(loss, m, sizes)
  bic <- rowMeans(by_level)
  p <- unname(which.min(bic))
  structure(list(
    format_version = format_version, p = p, bic = bic,
    near_ties = setdiff(orders[bic - bic[p] < 2], p), tau = tau, nobs = m,
    bic_by_level = by_level, loss = loss,
    converged = matrix(found$converged, max_p, dimnames = labels)
  ), class = "qdar_order")
}

#' @param loss Double: summed weighted check losses.
#' @param n,size Integer: the observations fitted, and the coefficients.
#' @return The BIC, shaped as `loss`; finite even for a perfect fit.
#' @noRd
loss_bic <- function(loss, n, size) {
  2 * n * log(pmax(loss / n, .Machine$double.xmin)) + size * log(n)
}

#' @inheritParams compare_orders
#' @return List of `loss` and `converged`, each orders by levels.
#' @noRd
solve_orders <- function(largest, tau, problem) {
  terms <- largest$spec$terms
  max_p <- largest$spec$p[[1L]]
  control <- fit_control(largest)
  report <- progress_reporter(
    interactive(), max_p * length(tau),
    label = "Comparing orders"
  )
  if (nrow(terms) == 2L * max_p + 1L) {
    found <- cpp_solve_orders(
      problem$y, problem$x, problem$z, problem$w, tau, control, report
    )
    if (!found$full_rank) {
      refuse_rank(problem, terms, problem$w)
    }
    return(found)
  }
  solutions <- lapply(seq_len(max_p), function(p) {
    if (!is.null(report)) {
      report((p - 1L) * length(tau))
    }
    kept <- up_to_order(terms, p)
    problem$x <- problem$x[, kept[terms$part == "location"], drop = FALSE]
    problem$z <- problem$z[, kept[in_scale(terms)], drop = FALSE]
    solve_problem(problem, tau, terms[kept, ], control)[c("loss", "converged")]
  })
  join_fields(solutions, rbind)
}
