#' Signal an error, a warning or a message of the package's classes.
#' @param message Character: cli bullets, interpolated in `envir`.
#' @param class Character or `NULL`: narrower classes of the condition.
#' @param envir Environment.
#' @param ... Fields of the warning, for a handler to read.
#' @return `NULL`, where they return.
#' @noRd
qdar_abort <- function(message, class = NULL, envir = parent.frame()) {
  cli::cli_abort(message,
    class = c(class, "qdar_error"), call = entry_frame(), .envir = envir
  )
}

qdar_warn <- function(message, class = NULL, envir = parent.frame(), ...) {
  cli::cli_warn(message, class = c(class, "qdar_warning"), ..., .envir = envir)
}

qdar_inform <- function(message, class = NULL, envir = parent.frame()) {
  cli::cli_inform(message, class = c(class, "qdar_message"), .envir = envir)
}

#' The frame through which the user entered the package.
#'
#' It follows callers and not the stack, so that an error in the argument of
#' `diagnose(qdar(y))` is reported as `qdar()`'s.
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

#' @param condition A condition.
#' @return A string: its message, on one line and without bullets or colours.
#' @noRd
condition_text <- function(condition) {
  text <- paste(conditionMessage(condition), collapse = " ")
  text <- cli::ansi_strip(iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte"))
  if (inherits(condition, c("rlang_error", "rlang_warning", "rlang_message"))) {
    # The bullets, which depend on the worker's locale.
    text <- gsub("(^|\n)[ix!\u2139\u2716] ", " ", text)
  }
  trimws(gsub("\\s+", " ", text))
}

#' Reduce a condition to plain text: its call and trace could hold the data.
#' @inheritParams condition_text
#' @param type String: "error", "warning" or "message".
#' @return Character vector of `type`, `class` and `message`.
#' @noRd
note_condition <- function(condition, type = rlang::cnd_type(condition)) {
  text <- condition_text(condition)
  c(type = type, class = class(condition)[1L], message = text)
}

#' Run some code, and keep a record of its warnings and messages.
#' @param code An expression.
#' @param is_muffled Function of a condition's text: is it kept from the user?
#' @param classes Character: the classes of condition that are recorded.
#' @return List of the `value`, and of what was `noted`: a list from
#'   `note_condition()`.
#' @noRd
record_conditions <- function(code, is_muffled = function(text) TRUE,
                              classes = c("qdar_warning", "qdar_message")) {
  noted <- list()
  record <- function(condition) {
    if (inherits(condition, classes)) {
      note <- note_condition(condition)
      noted[[length(noted) + 1L]] <<- note
      if (is_muffled(note[["message"]])) rlang::cnd_muffle(condition)
    }
  }
  value <- withCallingHandlers(code, warning = record, message = record)
  list(value = value, noted = noted)
}

#' Keep with a result the package's warnings and messages about it.
#' @param code An expression that gives a list.
#' @inheritParams record_conditions
#' @return That list, with `noticed`: their texts, named by their classes.
#' @noRd
with_noticed <- function(code, is_muffled = function(text) FALSE) {
  done <- record_conditions(code, is_muffled)
  done$value$noticed <- unlist(lapply(done$noted, function(note) {
    stats::setNames(note[["message"]], note[["class"]])
  }))
  done$value
}

#' @param code An expression.
#' @return Its value, without messages or the package's warnings.
#' @noRd
quietly <- function(code) {
  suppressMessages(suppressWarnings(code, classes = "qdar_warning"))
}

#' @inheritParams quietly
#' @return Its value. Each of the package's warnings and messages comes once.
#' @noRd
without_repeats <- function(code) {
  seen <- character()
  record_conditions(code, function(text) {
    seen <<- c(text, seen)
    text %in% seen[-1L]
  })$value
}
