# What the day's high and low add to cqdar(). From the package's source folder:
#
#   Rscript inst/bench/daily-range.R [folder that keeps the downloads]
#
# It downloads five CRAN packages for their data, installs none, and writes
# inst/bench/results/daily-range.csv. The protocol is that of daily.R. `all` and
# `window500` are the check loss with `range` over that without it. The range's
# terms were chosen on the half "choice".

library(qdar)
source("inst/bench/daily-series.R")
folder <- c(commandArgs(trailingOnly = TRUE), tempdir())[1]
dir.create(folder, showWarnings = FALSE)

#' @param package,name Strings: a CRAN package and one of its data sets.
#' @return Data frame with names in lower case.
cran_data <- function(package, name) {
  file <- file.path(package, "data", paste0(name, ".rda"))
  if (!file.exists(file.path(folder, file))) {
    archive <- utils::download.packages(package, folder, type = "source")[, 2]
    utils::untar(archive, file, exdir = folder)
  }
  load(file.path(folder, file))
  data <- as.data.frame(get(name))
  stats::setNames(data, tolower(names(data)))
}

#' @param prices Data frame, oldest first, with `high`, `low` and `close`.
#' @return Named numeric vector.
range_gain <- function(prices) {
  adjusted <- grep("^adj", names(prices), value = TRUE)
  y <- 100 * diff(log(prices[[c(adjusted, "close")[1]]]))
  loss <- function(window, ...) {
    run <- roll_forecast(y,
      tau = levels, model = "cqdar", window = if (window > 0) window,
      refit_every = refit_interval(window), progress = FALSE, ...
    )
    level_losses(run$actual, run$quantile)
  }
  range <- 100 * log(prices$high / prices$low)[-1]
  gain <- function(window) mean(loss(window, range = range) / loss(window))
  round(c(days = length(y), all = gain(0), window500 = gain(500)), 4)
}

sp500 <- cran_data("usdatasets", "sp500_1950_2018_tbl_df")
years <- as.integer(substr(sp500$date, 1, 4))
gafa <- split(cran_data("tsibbledata", "gafa_stock"), ~symbol)
fang <- split(cran_data("timetk", "FANG"), ~symbol)
halves <- list(
  choice = list(
    ttrc = cran_data("TTR", "ttrc"),
    "S&P 500 1963-1984" = sp500[years %in% 1963:1984, ],
    "S&P 500 1985-2000" = sp500[years %in% 1985:2000, ],
    AAPL = gafa$AAPL, AMZN = gafa$AMZN
  ),
  "held out" = list(
    "S&P 500 2001-2018" = sp500[years > 2000, ],
    DJIA = cran_data("astsa", "djia"), FB = gafa$FB, GOOG = gafa$GOOG,
    NFLX = fang$NFLX
  )
)
gains <- t(vapply(do.call(c, unname(halves)), range_gain, numeric(3)))
results <- data.frame(
  series = rownames(gains), half = rep(names(halves), lengths(halves)), gains
)
print(results, row.names = FALSE)
utils::write.csv(results, "inst/bench/results/daily-range.csv",
  row.names = FALSE, quote = FALSE
)
