# Sets our statistics against those that the paper prints.

paper_replications <- 1000

rate_statistics <- c("under", "exact", "over", "Q1", "Q2", "Q")

#' Add the paper's values to a summary.
#' @param ours A data frame from `summarise_draws()`.
#' @param printed A data frame with a column for each statistic.
#' @return `ours` with the columns `paper`, and `z`: for biases, ESDs and rates,
#'   the difference in units of its standard error.
add_paper <- function(ours, printed) {
  keys <- intersect(names(printed), names(ours))
  row <- match(do.call(paste, ours[keys]), do.call(paste, printed[keys]))
  values <- as.matrix(printed[setdiff(names(printed), keys)])
  ours$paper <- values[cbind(row, match(ours$statistic, colnames(values)))]

  # If both simulations have one distribution, ours gives the error of each. A
  # rate is pooled instead, since ours alone can be 0 or 100.
  sizes <- 1 / ours$replications + 1 / paper_replications
  variance <- ours$std_error^2 * ours$replications * sizes
  pooled <- (ours$value / paper_replications + ours$paper / ours$replications) /
    sizes
  is_rate <- ours$statistic %in% rate_statistics
  variance[is_rate] <- (pooled * (100 - pooled) * sizes)[is_rate]
  difference <- ours$value - ours$paper
  z <- ifelse(difference == 0, 0, difference / sqrt(pmax(variance, 0)))
  compared <- is_rate | ours$statistic %in% c("bias", "esd")
  ours$z <- ifelse(compared, round(z, 2L), NA)
  ours
}

#' How many biases, ESDs and rejection rates agree with the paper?
#' @param results A named list of data frames from `add_paper()`.
#' @return A data frame: `experiment`, `statistic`, `cells`, and how many of
#'   them `agree` within three standard errors.
agreement <- function(results) {
  names <- intersect(c("estimator", "qacf", "tests"), names(results))
  do.call(rbind, lapply(names, function(name) {
    compared <- results[[name]][!is.na(results[[name]]$z), ]
    agrees <- split(abs(compared$z) <= 3, compared$statistic)
    data.frame(
      experiment = name, statistic = names(agrees), cells = lengths(agrees),
      agree = vapply(agrees, sum, 0L), row.names = NULL
    )
  }))
}

#' @param result A data frame from `add_paper()`.
#' @return Its rows that are more than three standard errors from the paper.
disagreements <- function(result) {
  result[which(abs(result$z) > 3), ]
}

#' How near are the ASDs to the ESDs, over the cells that the paper prints?
#' @param result A data frame from `add_paper()`, of estimates or QACFs.
#' @return A data frame with a row for each ASD and source: the mean of
#'   |ASD / ESD - 1| in percent, and the smallest and largest ratio.
asd_accuracy <- function(result) {
  printed <- result[!is.na(result$paper), ]
  cases <- expand.grid(
    source = c("value", "paper"), asd = c("asd1", "asd2"),
    stringsAsFactors = FALSE
  )
  figures <- mapply(function(source, asd) {
    ratio <- printed[printed$statistic == asd, source] /
      printed[printed$statistic == "esd", source]
    c(
      mean_gap = 100 * mean(abs(ratio - 1)), smallest = min(ratio),
      largest = max(ratio)
    )
  }, cases$source, cases$asd)
  data.frame(
    asd = cases$asd, source = sub("value", "qdar", cases$source), t(figures),
    row.names = NULL
  )
}
