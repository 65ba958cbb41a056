# The print and the plot of an order selection.

#' @param choice A `qdar_order`.
#' @return A string to follow the order, such as " (near tie with 4)".
#' @noRd
describe_ties <- function(choice) {
  if (length(choice$near_ties) == 0L) {
    return("")
  }
  paste0(" (near tie with ", toString(choice$near_ties), ")")
}

#' @rdname qdar_order
#' @export
print.qdar_order <- function(x, ...) {
  check_print_dots(...)
  orders <- seq_along(x$bic)
  cat_wrapped(sprintf(
    "BIC of the quantile double autoregression: %s observations, %s",
    format_count(x$nobs), if (length(x$tau) == 1L) {
      paste("tau =", x$tau)
    } else {
      paste(length(x$tau), "levels")
    }
  ))
  remark <- ifelse(orders %in% x$near_ties, "near tie", "")
  remark[x$p] <- "best"
  cat("\n")
  print(new_table(list(
    order = orders, BIC = sprintf("%.2f", x$bic),
    `above best` = sprintf("%.2f", x$bic - x$bic[x$p]),
    `levels won` = tabulate(
      apply(x$bic_by_level, 2L, which.min), length(orders)
    ),
    ` ` = format(remark)
  )), row.names = FALSE)
  cat("\n")
  cat_wrapped(paste0(
    "BIC picks order ", x$p, describe_ties(x), ".",
    if (x$p == length(orders)) " That is the largest tried: raise max_p."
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
  open_panel(orders, c(0, 1.15 * max(single, 2)), dots,
    main = paste0("BIC picks order ", x$p, describe_ties(x)), xlab = "Order",
    ylab = "BIC above the lowest", xaxt = "n"
  )
  graphics::axis(1L, at = orders)
  graphics::matlines(orders, single, col = "grey80", lty = 1)
  graphics::lines(orders, combined,
    type = "o", pch = 16, lwd = 2, col = plot_colours[["fit"]]
  )
  graphics::points(x$p, 0, cex = 2, lwd = 2, col = plot_colours[["alert"]])
  graphics::legend("top", c("combined", "single levels"),
    col = c(plot_colours[["fit"]], "grey80"), lwd = c(2, 1), horiz = TRUE,
    bty = "n", cex = 0.85
  )
  invisible(x)
}
