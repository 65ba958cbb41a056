#' Read a data frame as a user would from a file with these lines.
#' @param lines Character vector.
#' @param reader Function of a path.
#' @param ... Passed to `reader`.
#' @return A data frame.
read_lines_with <- function(lines, reader = utils::read.csv, ...) {
  path <- withr::local_tempfile(fileext = ".csv")
  writeLines(lines, path, useBytes = TRUE)
  reader(path, ...)
}

#' Expect an error of the package's class whose message matches.
#' @param object An expression.
#' @param regexp String.
expect_refused <- function(object, regexp) {
  error <- tryCatch(object, error = identity)
  if (!inherits(error, "qdar_error")) {
    return(testthat::expect_s3_class(error, "qdar_error"))
  }
  # The text before it is wrapped, which is slow and depends on the console.
  text <- cli::ansi_strip(paste(c(error$message, error$body), collapse = " "))
  testthat::expect_match(gsub("\\s+", " ", text), regexp)
  invisible(error)
}

#' The same dated numbers in every container that is installed.
#' @param values Double vector.
#' @param dates Date vector.
#' @return A named list.
all_containers <- function(values, dates) {
  frame <- data.frame(date = dates, ret = values)
  has <- function(package) requireNamespace(package, quietly = TRUE)
  Filter(Negate(is.null), list(
    vector = values,
    named = stats::setNames(values, format(dates)),
    array = array(values),
    matrix = matrix(values),
    ts = stats::ts(values, start = c(1997, 2), frequency = 52),
    frame = frame,
    swapped = frame[2:1],
    undated = frame["ret"],
    text = data.frame(Date = format(dates, "%m/%d/%Y"), ret = values),
    factor = data.frame(Date = factor(format(dates, "%d.%m.%Y")), ret = values),
    zoo = if (has("zoo")) zoo::zoo(values, dates),
    xts = if (has("xts")) xts::xts(values, dates),
    timeSeries = if (has("timeSeries")) timeSeries::timeSeries(values, dates),
    tibble = if (has("tibble")) tibble::as_tibble(frame),
    data.table = if (has("data.table")) data.table::as.data.table(frame)
  ))
}

# The narrowest class of each warning that `code` raises, in order.
warning_classes <- function(code) {
  seen <- character()
  withCallingHandlers(code, warning = function(w) {
    seen <<- c(seen, class(w)[1])
    invokeRestart("muffleWarning")
  })
  seen
}
