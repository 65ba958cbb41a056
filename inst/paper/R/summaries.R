# Turns the draws of an experiment into statistics, each with its Monte Carlo
# standard error. The units are those of the paper's tables.

#' @param x Numeric vector.
#' @return Its mean, and the standard error of that.
mean_of <- function(x) {
  c(mean(x), stats::sd(x) / sqrt(length(x)))
}

#' @param events A logical matrix with a named column for each kind of event.
#' @return A matrix with a named row for each statistic, holding its value and
#'   standard error.
percentages <- function(events) {
  share <- colMeans(events)
  100 * cbind(share, sqrt(share * (1 - share) / nrow(events)))
}

#' @param draws A data frame with the columns `estimate` and `true`, for one
#'   term of one cell.
#' @inherit percentages return
summarise_errors <- function(draws) {
  error <- draws$estimate - draws$true
  esd <- stats::sd(error)
  rbind(
    true = c(draws$true[1L], 0),
    bias = mean_of(error),
    # By the delta method, which allows for the heavy tails of the estimates.
    esd = c(esd, mean_of((error - mean(error))^2)[2L] / (2 * esd))
  )
}

#' @param draws As for `summarise_errors()`, with `asd1` and `asd2` too.
#' @inherit percentages return
summarise_estimates <- function(draws) {
  needed <- abs(draws$estimate - draws$true) / stats::qnorm(0.975)
  rbind(
    summarise_errors(draws),
    asd1 = mean_of(draws$asd1), asd2 = mean_of(draws$asd2),
    percentages(cbind(
      coverage1 = needed <= draws$asd1, coverage2 = needed <= draws$asd2
    ))
  )
}

#' @param draws A data frame with the column `asd1`.
#' @inherit percentages return
summarise_std_errors <- function(draws) {
  rbind(
    asd1 = mean_of(draws$asd1), median = c(stats::median(draws$asd1), NA),
    largest = c(max(draws$asd1), NA)
  )
}

#' @param draws A data frame with the column `p`; the true order is 2.
#' @inherit percentages return
summarise_orders <- function(draws) {
  p <- draws$p
  percentages(cbind(under = p < 2, exact = p == 2, over = p > 2))
}

#' @param draws A data frame with the p-values `Q1`, `Q2` and `Q`.
#' @inherit percentages return
summarise_tests <- function(draws) {
  percentages(as.matrix(draws[c("Q1", "Q2", "Q")]) < 0.05)
}

#' What a box plot draws, without standard errors.
#' @inheritParams summarise_errors
#' @inherit percentages return
summarise_box <- function(draws) {
  box <- grDevices::boxplot.stats(draws$estimate)$stats
  names(box) <- c("low", "q1", "median", "q3", "high")
  cbind(c(true = draws$true[1L], box), NA)
}

#' Summarise an experiment, with the paper's values where it prints any.
#' @param experiment An element of `studies`.
#' @param draws A data frame from `run_cell()` or `run_experiment()`.
#' @return A data frame: the labels of cells and rows, `replications` (those
#'   that succeeded), `statistic`, `value`, `std_error`, and the columns of
#'   `add_paper()`.
summarise_draws <- function(experiment, draws) {
  keys <- c(names(experiment$cells), names(experiment$rows))
  id <- do.call(paste, draws[keys])
  rows <- lapply(split(draws, factor(id, unique(id))), function(group) {
    statistics <- get(experiment$summarise)(group)
    data.frame(group[1L, keys],
      replications = nrow(group), statistic = rownames(statistics),
      value = signif(statistics[, 1L], 6L),
      std_error = signif(statistics[, 2L], 3L), row.names = NULL
    )
  })
  result <- do.call(rbind, unname(rows))
  if (is.null(experiment$printed)) {
    return(result)
  }
  # nolint start: object_usage_linter. These are in compare.R and store.R.
  add_paper(result, read_stored(experiment$printed, "printed"))
  # nolint end
}
