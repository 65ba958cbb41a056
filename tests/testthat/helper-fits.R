weekly_fit <- function(tau = 0.05, p = 3, ...) {
  qdar(sp500_weekly, p = p, tau = tau, center = TRUE, ...)
}

index_returns <- function(columns = c("DAX", "FTSE")) {
  100 * diff(log(EuStockMarkets[1:801, columns]))
}

# What a print shows, on one line and with single spaces.
shown_text <- function(x, ...) {
  gsub("\\s+", " ", paste(capture.output(print(x, ...)), collapse = " "))
}

# The arguments of each graphics primitive on the last page that `code` draws,
# named like "polygon". It also expects the user's par() to be kept.
drawn_calls <- function(code) {
  withr::local_pdf(NULL, width = 9, height = 9)
  dev.control("enable")
  settings <- c("mfrow", "mar", "mgp", "tcl", "cex", "mex", "ask")
  par(mar = c(4, 4, 3, 1), cex = 0.9)
  before <- par(settings)
  force(code)
  testthat::expect_equal(par(settings), before)
  calls <- lapply(recordPlot()[[1]], function(step) as.list(step[[2]]))
  calls <- Filter(function(x) inherits(x[[1]], "NativeSymbolInfo"), calls)
  names(calls) <- sub("^C_", "", vapply(calls, function(x) x[[1]]$name, ""))
  lapply(calls, `[`, -1)
}

calls_to <- function(calls, primitive) unname(calls[names(calls) == primitive])

# The coordinates of what was drawn as points ("p") or as lines ("l").
drawn_xy <- function(calls, type) {
  found <- Filter(function(x) x[[2]] == type, calls_to(calls, "plotXY"))
  lapply(found, `[[`, 1)
}
