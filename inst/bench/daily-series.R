# The series of daily.R and garch-loss.R, from the package qrmdata. Sourced.

levels <- c(0.01, 0.025, 0.05, 0.95, 0.99)
store <- new.env()
invisible(loadNamespace("xts"))

#' @param name String: a data set of qrmdata, and after a colon its column.
#' @param period String: a range of dates, as xts reads it.
#' @return An xts of one column, without missing values.
qrm_prices <- function(name, period) {
  name <- strsplit(name, ":")[[1]]
  if (is.null(store[[name[1]]])) {
    utils::data(list = name[1], package = "qrmdata", envir = store)
  }
  stats::na.omit(store[[name[1]]][period, if (length(name) > 1) name[2] else 1])
}

#' Percent log returns. The 99 series of the two halves start in 2000 and have
#' lost their zeros; the fresh groups keep theirs.
#' @param name,group Strings: the columns `series` and `group` of
#'   garch-loss.csv.
#' @return Data frame of `date` and `ret`.
bench_returns <- function(name, group) {
  prices <- qrm_prices(name, switch(group,
    earlier = "1975/1999", weekly = , markets = "/", "2000/"
  ))
  if (group == "weekly") prices <- prices[xts::endpoints(prices, "weeks")]
  returns <- data.frame(
    date = as.Date(zoo::index(prices))[-1],
    ret = 100 * diff(log(as.numeric(prices)))
  )
  fresh <- group %in% c("earlier", "weekly", "markets")
  returns[fresh | returns$ret != 0, ]
}

#' @param window Integer: the days in a fit, or 0 for all earlier ones.
#' @return Integer: the days between fits.
refit_interval <- function(window) {
  if (window == 0) 500 else 250
}

#' @param actual Numeric vector.
#' @param quantiles Numeric matrix: days by `levels`.
#' @return Numeric vector: the mean check loss at each level.
level_losses <- function(actual, quantiles) {
  residuals <- actual - quantiles
  unname(colMeans(residuals) * levels - colMeans(pmin(residuals, 0)))
}
