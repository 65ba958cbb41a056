#' Simulate series from a fit
#'
#' Draws new series from a fitted model. A model that is fitted level by level,
#' such as [qdar()], is first refitted at a grid of levels that spans the whole
#' distribution, so the levels of `object` do not matter. [qdar_forecasting]
#' describes that grid, and [mqdar_forecasting] how the series of a system are
#' drawn together.
#'
#' Each series starts from the first observations of the data, and runs for
#' `burn_in` steps before its values are kept. There are two exceptions.
#'
#' * A fit with outside regressors is simulated with their observed values. Each
#'   series then has the length of the data, begins with the observations that
#'   served only as lags, and has no burn-in.
#' * A fit from [cqdar()] starts from the end of its data. If it has a range or
#'   a market, these are simulated too, but only the returns are given back.
#'   Known days ([qdar_events]) fall on the same rows as in the data. With
#'   `burn_in = 0` they are those that follow the data.
#'
#' If the simulated values grow without bound, there is an error of class
#' `qdar_error_explosive`.
#' @param object A fit.
#' @param nsim A whole number: how many series to draw.
#' @param seed `NULL` to go on from the current state of the random numbers, or
#'   a whole number for [set.seed()]; the state is then restored afterwards.
#' @param n A whole number: the length of each series. `NULL` takes that of the
#'   data.
#' @param burn_in A whole number: the steps that are thrown away first.
#' @param ... Must be empty.
#' @return A data frame with `n` rows and the columns `sim_1`, `sim_2` and so
#'   on, in the units of the data. For a system, each is a matrix with a
#'   column for each series. The attribute `seed` is as in [simulate()].
#' @seealso [qdar_sim()] draws from given coefficient functions.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, center = TRUE)
#' series <- simulate(fit, nsim = 3, seed = 1)
#' sapply(series, quantile, c(0.05, 0.5, 0.95))
#' quantile(sp500_weekly$ret, c(0.05, 0.5, 0.95))
#' @export
simulate.qdar <- function(object, nsim = 1, seed = NULL, n = NULL,
                          burn_in = 500, ...) {
  check_dots(...)
  model <- model_for(object, "simulate")
  history <- fit_history(object)
  values <- history$series$values
  labels <- object$series$name
  nsim <- check_count(nsim, "nsim", max = limits$draws)
  n <- check_count(n %||% length(values), "n", max = limits$length)
  observed <- NULL
  if (length(labels) == 1L && has_outside(fit_spec(object))) {
    if (n != length(values) || !missing(burn_in)) {
      qdar_abort(c(
        "A fit with outside regressors can only be simulated over their observed
         values.",
        i = "Leave out {.arg n} and {.arg burn_in}."
      ))
    }
    observed <- values[seq_len(object$first - 1L)]
    burn_in <- 0L
  }
  burn_in <- check_count(burn_in, "burn_in", min = 0, max = limits$draws)
  check_simulation_size(n, nsim, length(labels))
  process <- model$process(object)
  with_simulation_seed(seed, function() {
    paths <- model$paths(
      process, history, n - length(observed), nsim, new_sampling(), numeric(),
      burn_in
    )
    colnames(paths) <- rep(labels, each = nsim)
    samples <- lapply(seq_len(nsim), function(i) {
      own <- paths[, seq.int(i, ncol(paths), nsim), drop = FALSE]
      if (ncol(own) > 1L) own else c(observed, own)
    })
    structure(samples,
      names = paste0("sim_", seq_len(nsim)), row.names = c(NA, -n),
      class = "data.frame"
    )
  })
}
