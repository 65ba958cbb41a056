# Takes up a job where an earlier call of qdar_map() left it.

#' @param x Any object.
#' @return A string that tells its values and its code from any other's. It
#'   leaves out environments, which change while a job runs.
#' @noRd
fingerprint <- function(x) {
  x <- rapply(list(x), deparse, "function", how = "replace")
  # Version 2 writes every vector in full. Its first bytes name R's version.
  rlang::hash(serialize(x, NULL, version = 2L, refhook = \(x) "")[-(1:14)])
}

#' Refuse the results of another function or of other data.
#' @param resume Any object: the user's argument.
#' @param job List of the fingerprints of `fun`, its `arguments` and the
#'   `series`.
#' @return `NULL`.
#' @noRd
check_resume <- function(resume, job) {
  done <- names(resume)
  if (!inherits(resume, "qdar_map") || !all(done %in% names(job$series))) {
    qdar_abort("{.arg resume} must be a result of {.fn qdar_map} for the same
                {.arg series}.")
  }
  before <- attr(resume, "job")
  changed <- done[as.character(before$series[done]) != job$series[done]]
  if (!is.null(before) && (before$fun != job$fun || length(changed) > 0L)) {
    qdar_abort(c(
      "{.arg resume} holds the results of another job.",
      x = if (before$fun != job$fun) "It was made with another {.arg fun}.",
      x = if (length(changed) > 0L) "{list_series(changed)} had other data.",
      i = "Repeat the call that made it, or leave out {.arg resume}."
    ))
  }
  if (!identical(before$arguments, job$arguments)) {
    qdar_warn(c(
      if (is.null(before)) {
        "{.arg resume} does not say from what it was made."
      } else {
        "{.arg resume} was made with other arguments for {.arg fun}."
      },
      i = "Its results, for {list_series(done)}, are kept as they are. To make
           them again, leave out {.arg resume}."
    ), "qdar_warning_resume")
  }
}

#' @param resume A `qdar_map`, or `NULL`.
#' @return A named list with what `map_one()` gave for each of its results.
#' @noRd
earlier_outcomes <- function(resume) {
  problems <- attr(resume, "problems")
  Map(function(value, label) {
    own <- which(problems$series == label)
    noted <- lapply(own, function(i) unlist(problems[i, -1L]))
    list(value = value, noted = noted)
  }, resume, names(resume))
}
