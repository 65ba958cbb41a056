#' Signal an error, a warning or a message of the package's classes.
#' @param message Character: cli bullets, interpolated in `envir`.
#' @param class Character or `NULL`: narrower classes of the condition.
#' @param envir Environment.
#' @return `NULL`, where they return.
#' @noRd
qdar_abort <- function(message, class = NULL, envir = parent.frame()) {
  cli::cli_abort(message,
    class = c(class, "qdar_error"), call = entry_frame(), .envir = envir
  )
}

qdar_warn <- function(message, class = NULL, envir = parent.frame()) {
  cli::cli_warn(message, class = c(class, "qdar_warning"), .envir = envir)
}

qdar_inform <- function(message, class = NULL, envir = parent.frame()) {
  cli::cli_inform(message, class = c(class, "qdar_message"), .envir = envir)
}

#' The frame through which the user entered the package.
#'
#' It follows callers and not the stack, so that an error in the argument of
#' `diagnose(qdar(y))` is laid at `qdar()`.
#' @return An environment.
#' @noRd
entry_frame <- function() {
  package <- topenv()
  callers <- sys.parents()
  entry <- frame <- sys.nframe()
  while (callers[frame] > 0L && callers[frame] < frame) {
    frame <- callers[frame]
    if (identical(environment(sys.function(frame)), package)) entry <- frame
  }
  sys.frame(entry)
}

#' Describe a rejected value, to follow "not" in a message.
#' @param x Any object.
#' @return A string. Interpolate it: it may hold braces.
#' @noRd
describe <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (is.object(x) || !is.atomic(x)) {
    return(paste("an object of class", class(x)[1L]))
  }
  if (length(x) == 0L) {
    return("an empty vector")
  }
  if (length(x) > 5L) {
    return(paste("a vector of", length(x), "values"))
  }
  toString(if (is.character(x)) encodeString(x, quote = "\"") else x)
}

#' Reduce a condition to plain text: its call and trace could hold the data.
#' @param condition A condition.
#' @param type String: "error", "warning" or "message".
#' @return Character vector of `type`, `class` and `message`.
#' @noRd
note_condition <- function(condition, type) {
  text <- paste(conditionMessage(condition), collapse = " ")
  text <- cli::ansi_strip(iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte"))
  if (inherits(condition, c("rlang_error", "rlang_warning", "rlang_message"))) {
    # The bullets, which depend on the worker's locale.
    text <- gsub("(^|\n)[ix!\u2139\u2716] ", " ", text)
  }
  c(
    type = type, class = class(condition)[1L],
    message = trimws(gsub("\\s+", " ", text))
  )
}
