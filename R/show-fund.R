# Prints and plots of limits, of the change of the VaR, and of hedges.

#' @rdname risk_limits
#' @export
print.qdar_limit_check <- function(x, ...) {
  check_print_dots(...)
  shown <- tidy(x)
  if (is.null(attr(x, "as_of")) || !all(limit_results %in% names(x))) {
    print_table(shown)
    return(invisible(x))
  }
  cat_wrapped(sprintf(
    "Limits as of %s: %s of %d breached", attr(x, "as_of"),
    if (any(x$breached)) sum(x$breached) else "none", nrow(x)
  ))
  measures <- unique(x$measure)
  units <- tapply(measures, limit_measures[measures, "unit"], toString)
  shown$used <- format_percent(x$used)
  shown$breached <- ifelse(x$breached, "YES", "no")
  shown[c("limit", "value")] <- lapply(x[c("limit", "value")], format_quote)
  print_table(replace(shown, is.na(x), ""))
  cat_wrapped(exdent = 2L, c(
    sprintf("%s: in %s.", units, c(
      money = attr(x, "unit"), percent = "percent of the net asset value",
      multiple = "multiples of the benchmark's VaR"
    )[names(units)]),
    if (!is.null(limit_scopes(x))) {
      "A limit for a label is on those positions as a book of their own."
    },
    attr(x, "note")
  ))
  invisible(x)
}

limit_results <- c("measure", "limit", "value", "used", "breached")

#' @param x A `qdar_limit_check`.
#' @return Character: the labels of each row, or "". `NULL` if it has none.
#' @noRd
limit_scopes <- function(x) {
  labels <- x[setdiff(names(x), c(limit_columns, limit_results, limit_remarks))]
  if (!all(is.na(labels))) {
    apply(
      as.matrix(labels), 1L, function(cells) toString(stats::na.omit(cells))
    )
  }
}

#' @rdname risk_limits
#' @export
plot.qdar_limit_check <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, limit_results)
  shown <- largest_rows(x, x$used)
  panel <- bars_panel(
    trimws(paste(shown$measure, limit_scopes(shown))), 100 * shown$used,
    c("breached", "within"), rows_title("Use of the limits", x),
    "Percent of the limit",
    new_layer("points",
      x = rep(100, nrow(shown)), y = row_ticks(shown$measure), colour = "black",
      style = "hollow", label = "the limit"
    ),
    is_alert = shown$breached
  )
  show_picture(new_picture(list(panel)), dots, x)
}

change_causes <- c("trades", "prices", "volatility")

#' @rdname risk_change
#' @export
print.qdar_change <- function(x, ...) {
  check_print_dots(...)
  var <- attr(x, "VaR")
  amounts <- c(change_causes, "total")
  if (is.null(var) || !all(c("asset", amounts) %in% names(x))) {
    print_table(tidy(x))
    return(invisible(x))
  }
  ends <- paste(format_money(var), "at", names(var))
  cat_wrapped(exdent = 2L, sprintf(
    "Change of the %s VaR from %s to %s, in %s",
    confidence_label(attr(x, "alpha")), ends[1L], ends[2L], attr(x, "unit")
  ))
  print_table(in_money(columns = amounts, bind_tables(
    largest_rows(tidy(x), x$total), c(asset = "(all)", lapply(x[amounts], sum))
  )))
  cat_wrapped(exdent = 2L, c(
    hidden_rows_note(x),
    "prices is the effect of valuing the same units at today's prices, and
     volatility that of what the model has learnt since.", attr(x, "note")
  ))
  invisible(x)
}

#' @rdname risk_change
#' @export
plot.qdar_change <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("asset", change_causes, "total"))
  shown <- largest_rows(tidy(x), x$total)
  panel <- function(names, change, main) {
    bars_panel(
      names, change, c("raised the VaR", "lowered it"), main,
      paste(c("Change of the VaR", attr(x, "unit")), collapse = ", in ")
    )
  }
  show_picture(new_picture(columns = 2L, list(
    panel(change_causes, unname(colSums(x[change_causes])), "By cause"),
    panel(shown$asset, shown$total, rows_title("By asset", x))
  )), dots, x)
}

#' @rdname hedge
#' @export
print.qdar_hedge <- function(x, ...) {
  check_print_dots(...)
  risk <- attr(x, "risk")
  shown <- in_money(tidy(x), c("value", "sensitivity"))
  if (is.null(risk)) {
    print_table(shown, 4L)
    return(invisible(x))
  }
  cat_wrapped(exdent = 2L, sprintf(
    "The trades that cut the risk most, as of %s", attr(x, "as_of")
  ))
  if (!is.null(x[["weight"]])) shown$weight <- signif(x$weight, 4L)
  print_table(replace(shown, is.na(x), ""))
  cat_wrapped(c("", sprintf(
    "The %s VaR and ES%s, in %s", confidence_label(attr(x, "alpha")),
    over_days(x), attr(x, "unit")
  )))
  print_table(in_money(risk, c("VaR", "ES")))
  cat_wrapped(exdent = 2L, c(
    "A negative trade is a sale. The trades were fitted to the same days as the
     risk after them, so expect somewhat more.", attr(x, "note")
  ))
  invisible(x)
}

#' @rdname hedge
#' @export
plot.qdar_hedge <- function(x, ...) {
  dots <- plot_dots(...)
  risk <- attr(x, "risk") %||% check_columns(x, "risk")
  panel <- bars_panel(
    paste(rep(c("VaR", "ES"), each = 2L), risk$book), c(risk$VaR, risk$ES),
    c("before the hedge", "after it"),
    paste0("The ", confidence_label(attr(x, "alpha")), " risk", over_days(x)),
    paste("Loss, in", attr(x, "unit")),
    is_alert = rep(risk$book == "before", 2L)
  )
  show_picture(new_picture(list(panel)), dots, x)
}
