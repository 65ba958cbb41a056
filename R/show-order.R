# The print and the plot of an order selection.

#' @rdname qdar_order
#' @export
print.qdar_order <- function(x, ...) {
  check_print_dots(...)
  cat_wrapped(sprintf(
    "BIC of the quantile double autoregression: %s observations, %s",
    format_count(x$nobs), if (length(x$tau) == 1L) {
      paste("tau =", x$tau)
    } else {
      paste(length(x$tau), "levels")
    }
  ))
  table <- tidy(x)
  remark <- ifelse(table$best, "best", ifelse(table$near_tie, "near tie", ""))
  cat("\n")
  print_table(new_table(list(
    order = table$order, BIC = sprintf("%.2f", table$BIC),
    `above lowest` = sprintf("%.2f", table$above_best),
    `levels where lowest` = table$levels_won, ` ` = format(remark)
  )))
  cat("\n")
  cat_wrapped(paste0(
    "BIC picks order ", x$p, describe_ties(x), ".",
    if (x$p == nrow(table)) " That is the largest tried: raise max_p."
  ))
  invisible(x)
}

#' @rdname qdar_order
#' @export
plot.qdar_order <- function(x, ...) {
  dots <- plot_dots(...)
  orders <- seq_along(x$bic)
  combined <- x$bic - x$bic[x$p]
  single <- sweep(x$bic_by_level, 2L, apply(x$bic_by_level, 2L, min))
  singles <- lapply(seq_len(ncol(single)), function(k) {
    new_layer("line",
      x = orders, y = single[, k], colour = "grey75", label = "single levels"
    )
  })
  panel <- new_panel(
    c(singles, list(
      new_layer("line", x = orders, y = combined, size = 2, label = "combined"),
      new_layer("points", x = orders, y = combined),
      new_layer("points",
        x = x$p, y = 0, colour = plot_colours[["alert"]], size = 2,
        style = "ring", label = "chosen"
      )
    )),
    paste0("BIC picks order ", x$p, describe_ties(x)), "Order",
    "BIC above the lowest",
    y = c(0, 2, single, combined), xticks = whole_ticks(orders)
  )
  show_picture(new_picture(list(panel)), dots, x)
}
