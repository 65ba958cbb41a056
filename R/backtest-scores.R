#' Losses by date, and scores for whole distributions
#'
#' For a result `x` of [backtest()], `tidy(x, "losses")` lists the check loss of
#' every forecast, and `tidy(x, "crps")` adds them up over the levels. The print
#' of a backtest shows those sums if it has enough levels.
#'
#' The *continuous ranked probability score* (CRPS) measures the error of a
#' whole forecast distribution, in the units of the series. It is twice the
#' integral of the check loss over all levels. `crps_lower` is the
#' quantile-weighted CRPS for the lower tail, which weighs each level by
#' \eqn{(1 - \tau)^2}{(1 - tau)^2}. Lower is better for both.
#'
#' The levels must reach 0.1 and 0.9 with no gap above 0.25, as `tau = 1:19 /
#' 20` do. Models that have such levels are scored on those that they share, and
#' on the dates that they share. The integral is a sum of the check losses with
#' positive weights, so the true quantiles still have the lowest expected score.
#' The weights make that expectation exact for a normal distribution, whatever
#' the levels.
#'
#' For the package MCS, which wants a column of losses for each model, take one
#' level and call `MCS::MCSprocedure(unstack(losses, loss ~ model))`.
#'
#' @return Data frames. They have the column `model` if there are several runs.
#' * `"losses"` has a row for each `model`, `time` and `tau`, with its `loss`.
#'   That is `NA` where there was no forecast.
#' * `"crps"` has a row for each `score` and `model`, with the number of
#'   `levels`, the number `n` of forecasts and their mean `loss`. `dm_stat`,
#'   `dm_df`, `dm_p` and `mcs_p` compare the models as [backtest()] describes.
#' @seealso [residuals.qdar_roll()] to test one model's distribution.
#' @examples
#' roll <- function(model) {
#'   roll_forecast(sp500_weekly, tau = 1:9 / 10, start = 801, model = model)
#' }
#' tests <- backtest(roll("hs"), roll("riskmetrics"))
#' tidy(tests, "crps")
#'
#' losses <- subset(tidy(tests, "losses"), tau == 0.1)
#' head(unstack(losses, loss ~ model))
#' @name backtest-scores
NULL

#' @param tau Double vector of levels.
#' @return A flag: are they enough to stand for a whole distribution?
#' @noRd
spans_distribution <- function(tau) {
  # The tails may lack a tenth each, and no gap is wider than a quarter.
  max(diff(c(-0.15, sort(tau), 1.15))) <= 0.25 + 1e-9
}

spanning_advice <- "The levels must reach 0.1 and 0.9, with no gap above 0.25,
                    as {.code tau = 1:19 / 20} do."

#' The weights with which check losses add up to a quantile-weighted CRPS.
#'
#' Over the levels, the mean check loss of a normal forecast has the shape of
#' dnorm(qnorm(tau)). The loss divided by that shape is interpolated linearly,
#' and is constant beyond the outermost levels.
#' @param tau Double vector of levels.
#' @return Double matrix: a row for each, and the columns `crps` and
#'   `crps_lower`.
#' @noRd
crps_weights <- function(tau) {
  shape <- function(u) stats::dnorm(stats::qnorm(u))
  u <- stats::ppoints(4000L)
  shares <- apply(diag(1 / shape(tau)), 2L, function(unit) {
    2 * shape(u) * stats::approx(tau, unit, u, rule = 2L)$y / length(u)
  })
  crossprod(shares, cbind(crps = 1, crps_lower = (1 - u)^2))
}

#' @param x A `qdar_backtest`.
#' @return List, for each model whose levels span a distribution, of its rows at
#'   the levels that all of those have. It is empty if they are too few.
#' @noRd
crps_rows <- function(x) {
  model <- x[["model"]] %||% character(nrow(x))
  rows <- split(seq_len(nrow(x)), factor(model, unique(model)))
  rows <- Filter(function(rows) spans_distribution(x$tau[rows]), rows)
  tau <- Reduce(intersect, lapply(rows, function(rows) level_key(x$tau[rows])))
  lapply(if (spans_distribution(tau)) rows, function(rows) {
    rows[find_levels(tau, x$tau[rows])]
  })
}

#' @inheritParams crps_rows
#' @return Data frame: `tidy(x, "crps")`.
#' @noRd
crps_table <- function(x) {
  rows <- crps_rows(x)
  if (length(rows) == 0L) {
    qdar_abort(c(
      "The CRPS needs forecasts of the whole distribution, at the same levels
       for every model.",
      i = spanning_advice
    ))
  }
  weights <- crps_weights(x$tau[rows[[1L]]])
  cases <- Map(c, backtest_days(x, "actual"), tau = x$tau, steps = x$n.ahead)
  runs <- lapply(unname(rows), function(rows) cases[rows])
  shared <- quietly(keep_common_dates(runs))
  scores <- lapply(shared$runs, function(run) {
    run <- quietly(keep_common_dates(list(run)))$runs[[1L]]
    do.call(cbind, lapply(run, check_losses)) %*% weights
  })
  if (shared$comparable) {
    known <- stats::complete.cases(do.call(cbind, scores))
    scores <- lapply(scores, function(score) score[known, , drop = FALSE])
  }
  stack_tables(by = "score", lapply(
    stats::setNames(nm = colnames(weights)), function(name) {
      daily <- lapply(scores, function(score) score[, name])
      tests <- compare_losses(
        if (shared$comparable) daily, lapply(runs, `[[`, 1L), ""
      )
      new_table(c(list(
        model = if ("model" %in% names(x)) names(rows),
        levels = lengths(runs), n = vapply(daily, \(x) sum(!is.na(x)), 0L),
        loss = vapply(daily, mean_or_na, 0)
      ), if (length(runs) > 1L) {
        join_fields(tests, c, setdiff(names(tests[[1L]]), "note"))
      }))
    }
  ))
}

#' @inheritParams crps_rows
#' @return Data frame: `tidy(x, "losses")`.
#' @noRd
loss_table <- function(x) {
  table <- stack_by_row(x, function(days, tau) {
    new_table(list(time = days$time, loss = check_losses(c(days, tau = tau))))
  })
  table[intersect(c("model", "time", "tau", "loss"), names(table))]
}
