# How long does read_series() take on a large plain file, and in how much
# memory, beside data.table::fread()? From the checkout, with qdar and callr
# installed, on Linux:
#
#   Rscript inst/bench/reading.R
#
# Each file holds about 91 MB. Each reading has a process of its own and one
# thread; `seconds` is the median of its processor time, and `peak_mb` is the
# most memory that the process held, R itself included.
timing <- new.env()
sys.source("inst/bench/timing.R", timing)

#' @param n Integer.
#' @return A list of `n` opens, highs, lows, closes and volumes.
bars <- function(n) {
  close <- 1000 * exp(cumsum(stats::rnorm(n, 0, 3e-4)))
  prices <- list(open = 1.0001, high = 1.001, low = 0.999, close = 1)
  c(
    lapply(prices, function(factor) round(factor * close, 4)),
    list(volume = sample(1e6, n, replace = TRUE))
  )
}

set.seed(1)
minutes <- .POSIXct(1.5e9 + 60 * seq_len(1.43e6), "UTC")
days <- as.Date("2010-01-01") + 1:2500
tables <- list(
  "minute bars" = function() {
    c(list(time = format(minutes, "%Y-%m-%d %H:%M:%S")), bars(1.43e6))
  },
  "minute bars, Unix times" = function() {
    c(list(time = 1500000000L + 60L * seq_len(1.58e6)), bars(1.58e6))
  },
  "minute bars, day first" = function() {
    c(list(time = format(minutes, "%d.%m.%Y %H:%M:%S")), bars(1.43e6))
  },
  "long table" = function() {
    tickers <- rep(sprintf("S%03d", 1:612), each = 2500)
    c(list(date = rep(days, 612), ticker = tickers), bars(1.53e6))
  },
  "wide table" = function() {
    closes <- replicate(3900, bars(2500)$close, simplify = FALSE)
    c(list(date = days), stats::setNames(closes, paste0("S", 1:3900)))
  }
)

#' @param reader,path Strings.
#' @return Numeric: the seconds, the peak of memory in MB, and the rows read.
measure <- function(reader, path) {
  loadNamespace("qdar")
  data.table::setDTthreads(1)
  read <- if (reader == "fread") data.table::fread else qdar::read_series
  time <- system.time(table <- suppressMessages(read(path)))
  peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  c(sum(time[1:2]), as.numeric(gsub("\\D", "", peak)) * 1024 / 1e6, nrow(table))
}

path <- tempfile(fileext = ".csv")
timing$keep(do.call(rbind, lapply(names(tables), function(name) {
  data.table::fwrite(tables[[name]](), path)
  runs <- replicate(3, vapply(c("fread", "read_series"), function(reader) {
    callr::r(measure, list(reader, path))
  }, numeric(3)))
  middle <- apply(runs, 1:2, stats::median)
  stopifnot(middle[3, 1] == middle[3, 2])
  size <- file.size(path) / 1e6
  data.frame(
    file = name, mb = round(size), fread_seconds = round(middle[1, 1], 2),
    seconds = round(middle[1, 2], 2), peak_mb = round(middle[2, 2]),
    times_fread = round(middle[1, 2] / middle[1, 1], 1),
    times_file = round(middle[2, 2] / size, 1)
  )
})), "reading")
unlink(path)
