# Fails unless the includes of src/core point one way, and none reaches R.
# Run it from the root of the checkout.

# A room may include its own headers, and those of a lower rank.
ranks <- c(
  support = 1, kernels = 2, model = 2, backtest = 2, market = 2, solver = 3,
  composite = 3, splits = 4, inference = 4, smooth = 5, forecast = 5
)

#' @param file String: a path under src/core.
#' @return Character vector: what is wrong with its includes.
faults_in <- function(file) {
  room <- basename(dirname(file))
  if (!room %in% names(ranks)) {
    return(paste(file, "is in no room that .ci/includes.R ranks"))
  }
  lines <- grep("^\\s*#\\s*include", readLines(file), value = TRUE)
  other <- sub('.*"core/([a-z]+)/[^/]+".*', "\\1", lines)
  is_lower <- other %in% c(room, names(which(ranks < ranks[[room]])))
  # Every header of R and of Rcpp starts with that letter.
  is_library <- grepl("include\\s*<[^R]", lines) & !grepl("<core/", lines)
  sprintf("%s may not %s", file, lines[!is_lower & !is_library])
}

files <- dir("src/core", "[.](cpp|h)$", recursive = TRUE, full.names = TRUE)
faults <- unlist(lapply(files, faults_in))
writeLines(faults)
cat(length(faults), "faults in", length(files), "files\n")
quit(status = as.integer(length(faults) > 0L))
