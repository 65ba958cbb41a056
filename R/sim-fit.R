#' Simulate series from a fit
#'
#' Draws new series from the fitted quantile process. The model is refitted at
#' the grid of levels that this needs, so the levels of `object` do not matter.
#'
#' A series starts from the first observations and runs for `burn_in` steps
#' before it is kept. A fit with outside regressors is simulated given their
#' observed values: each series then keeps the observations that serve only as
#' lags, has the length of the data, and has no burn-in.
#'
#' A fit whose paths grow without bound gives an error of class
#' `qdar_error_explosive`.
#'
#' @inheritSection risk_forecast The fitted quantile process
#' @param object A fit from [qdar()].
#' @param nsim A whole number: how many series to draw.
#' @param seed `NULL` to go on from the current state of the random numbers, or
#'   a whole number for [set.seed()]; the state is then restored afterwards.
#' @param n A whole number: the length of each series. `NULL` takes that of the
#'   data.
#' @param burn_in A whole number: the steps that are thrown away first.
#' @param ... Must be empty.
#' @return A data frame with `n` rows and the columns `sim_1`, `sim_2` and so
#'   on, in the units of the data. Its attribute `seed` is as in [simulate()].
#' @seealso [qdar_sim()] draws from given coefficient functions.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, center = TRUE)
#' series <- simulate(fit, nsim = 3, seed = 1)
#' sapply(series, quantile, c(0.05, 0.5, 0.95))
#' quantile(sp500_weekly$ret, c(0.05, 0.5, 0.95))
#' @importFrom stats simulate
#' @export
simulate.qdar <- function(object, nsim = 1, seed = NULL, n = NULL,
                          burn_in = 500, ...) {
  check_dots(...)
  data <- as.matrix(model_data(object))
  nsim <- check_count(nsim, "nsim", max = limits$draws)
  n <- check_count(if (is.null(n)) nrow(data) else n, "n", max = limits$length)
  conditional <- ncol(data) > 1L
  if (conditional && (n != nrow(data) || !missing(burn_in))) {
    qdar_abort(c(
      "A fit with outside regressors can only be simulated over their observed
       values.",
      i = "Leave out {.arg n} and {.arg burn_in}."
    ))
  }
  burn_in <- check_count(burn_in, "burn_in", min = 0, max = limits$draws)
  check_simulation_size(n, nsim)
  lags <- seq_len(fit_spec(object)$first - 1L)
  process <- fit_process(object)
  with_simulation_seed(seed, function() {
    paths <- draw_paths(
      process, data, length(lags), n - conditional * length(lags), nsim,
      draw_seed(), if (conditional) 0L else burn_in
    )
    observed <- if (conditional) object$series$values[lags]
    series <- lapply(seq_len(nsim), function(i) c(observed, paths[, i]))
    new_table(stats::setNames(series, paste0("sim_", seq_len(nsim))))
  })
}

#' @param n,nsim Integers: the length and the number of the series to draw.
#' @return `NULL`, if they fit in memory.
#' @noRd
check_simulation_size <- function(n, nsim) {
  if (as.double(n) * nsim > limits$length) {
    qdar_abort(c(
      "{.arg n} times {.arg nsim} must be at most
       {format_count(limits$length)}.",
      i = "Draw the series in several calls."
    ))
  }
}

#' Treat `seed` as `stats::simulate()` documents.
#' @param seed Any object.
#' @param draw Function without arguments.
#' @return The value of `draw()`, with the attribute `seed`.
#' @noRd
with_simulation_seed <- function(seed, draw) {
  global <- globalenv()
  if (is.null(global$.Random.seed)) {
    stats::runif(1L)
  }
  state <- global$.Random.seed
  if (is.null(seed)) {
    return(structure(draw(), seed = state))
  }
  check_count(seed, "seed", min = -.Machine$integer.max)
  on.exit(global[[".Random.seed"]] <- state)
  set.seed(seed)
  structure(draw(), seed = structure(seed, kind = as.list(RNGkind())))
}
