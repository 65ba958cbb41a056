#' @param outcomes Named list of what `map_one()` returns.
#' @return Data frame of `series`, `type`, `class` and `message`.
#' @noRd
noted_conditions <- function(outcomes) {
  noted <- lapply(outcomes, `[[`, "noted")
  cells <- matrix(as.character(unlist(noted, use.names = FALSE)), nrow = 3L)
  new_table(list(
    series = rep(names(outcomes), lengths(noted)), type = cells[1L, ],
    class = cells[2L, ], message = cells[3L, ]
  ))
}

#' Say what happened to which series, a line for each kind of condition.
#' @param noted Rows of the table from `noted_conditions()`.
#' @return Character vector, named by the class of the condition.
#' @noRd
describe_conditions <- function(noted) {
  # A narrow class is one kind of trouble, whatever figures its message quotes.
  narrow <- grepl("^qdar_warning_", noted$class)
  kind <- ifelse(narrow, noted$class, noted$message)
  lines <- vapply(unique(kind), function(one) {
    rows <- noted[kind == one, ]
    whose <- if (any(rows$message != rows$message[1L])) {
      paste0("(for ", rows$series[1L], ") ")
    }
    paste0(list_series(unique(rows$series)), ": ", whose, rows$message[1L])
  }, "")
  stats::setNames(lines, noted$class[!duplicated(kind)])
}

#' Raise on the user's side what was noted on the workers.
#' @param noted Data frame from `noted_conditions()`.
#' @param count Integer: the number of series.
#' @return `NULL`.
#' @noRd
report_conditions <- function(noted, count) {
  errors <- noted[noted$type == "error", ]
  causes <- utils::head(describe_conditions(errors), 5L)
  bullets <- sprintf("{causes[[%d]]}", seq_along(causes))
  names(bullets) <- rep("x", length(bullets))
  if (nrow(errors) == count) {
    qdar_abort(
      c("{.arg fun} failed for every series.", bullets),
      grep("^qdar_error_", errors$class[1L], value = TRUE)
    )
  }
  for (type in c("message", "warning")) {
    lines <- describe_conditions(noted[noted$type == type, ])
    raise <- if (type == "message") qdar_inform else qdar_warn
    for (i in seq_along(lines)) {
      raise("{lines[[i]]}", grep("^qdar_.*_", names(lines)[i], value = TRUE))
    }
  }
  if (nrow(errors) > 0L) {
    qdar_warn(c(
      "{nrow(errors)} of {count} series failed, and {cli::qty(nrow(errors))}
       {?is/are} left out of the result.",
      bullets,
      i = "Its attribute {.field problems} lists every error."
    ), "qdar_warning_failed")
  }
  rest <- noted$series[noted$type == "unfinished" | noted$class == lost_class]
  if (length(rest) > 0L) {
    qdar_warn(c(
      "The job did not finish {length(rest)} of {count} series:
       {list_series(rest)}.",
      i = "To run only those, repeat the call with this result as
           {.arg resume}.",
      i = if (any(noted$class == lost_class)) {
        "A worker has died, so call {.fn future::plan} again first."
      }
    ), "qdar_warning_unfinished")
  }
}

#' @rdname qdar_map
#' @param x A result of `qdar_map()`.
#' @export
print.qdar_map <- function(x, ...) {
  check_print_dots(...)
  problems <- attr(x, "problems")
  classes <- unique(vapply(x, function(result) class(result)[1L], ""))
  cat_wrapped(exdent = 2L, paste0(
    "Results of class ", toString(classes), " for ", length(x), " series: ",
    list_series(names(x))
  ))
  headings <- c(
    unfinished = "Not finished; qdar_map(resume = ) runs the rest:",
    error = "Failed, and left out:", warning = "Warnings:"
  )
  for (type in intersect(names(headings), problems$type)) {
    lines <- describe_conditions(problems[problems$type == type, ])
    cat_wrapped(c("", headings[[type]]))
    cat_wrapped(exdent = 2L, c(
      paste("*", utils::head(lines, 5L)),
      if (length(lines) > 5L) "attr(x, \"problems\") lists the rest."
    ))
  }
  cat("\n")
  cat_wrapped("[[ ]] picks one result, and as.data.frame() stacks them all.")
  invisible(x)
}

#' @rdname qdar_map
#' @param row.names,optional Unused; they belong to the generic.
#' @export
as.data.frame.qdar_map <- function(x, row.names = NULL, optional = FALSE, ...) {
  check_method_dots("as.data.frame", ...)
  tables <- Map(result_table, x, names(x))
  columns <- unique(unlist(lapply(tables, names)))
  stacked <- do.call(rbind, lapply(unname(tables), function(table) {
    for (name in setdiff(columns, names(table))) {
      table[[name]] <- rep(NA, nrow(table))
    }
    table[columns]
  }))
  # The tables of mqdar() have a column of this name too.
  names(stacked) <- make.unique(c("series", columns))[-1L]
  new_table(c(list(series = rep(names(x), vapply(tables, nrow, 0L))), stacked))
}

#' @param result Any object: what `fun` returned for one series.
#' @param label String: the name of that series.
#' @return A plain data frame.
#' @noRd
result_table <- function(result, label) {
  if (inherits(result, c(list_results, "qdar_roll", "qdar_map"))) {
    result <- tidy(result)
  } else if (is.vector(result) && is.atomic(result)) {
    result <- list2DF(
      if (is.null(names(result))) list(value = result) else as.list(result)
    )
  }
  if (!is.data.frame(result)) {
    qdar_abort(c(
      "The result for {.val {label}}, {describe(result)}, is not a table.",
      i = "Let {.arg fun} return a data frame, a vector, a fit or a run."
    ))
  }
  list2DF(lapply(result, identity))
}
