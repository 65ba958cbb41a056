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

#' Keep with a result what was said while it was made.
#' @param make Function that gives a list.
#' @param known Character: what was said before, which is not said again.
#' @return That list, with `noticed`: the texts, named by their classes.
#' @noRd
noting <- function(make, known = NULL) {
  noticed <- NULL
  note <- function(remark) {
    text <- note_condition(remark, "")[["message"]]
    noticed <<- c(noticed, stats::setNames(text, class(remark)[1L]))
    if (text %in% known) {
      tryInvokeRestart(
        if (inherits(remark, "warning")) "muffleWarning" else "muffleMessage"
      )
    }
  }
  made <- withCallingHandlers(make(), qdar_warning = note, qdar_message = note)
  made$noticed <- noticed
  made
}

#' @param code An expression.
#' @return Its value, without messages or the package's warnings.
#' @noRd
quietly <- function(code) {
  suppressMessages(suppressWarnings(code, classes = "qdar_warning"))
}
