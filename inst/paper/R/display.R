# Lays out summaries as the paper's tables and figures.

#' A Markdown table of our values, each with the paper's in brackets. A star
#' marks a difference of more than three standard errors.
#' @param result A data frame from `add_paper()`.
#' @param rows Character: the columns that label a row.
#' @param statistics Character: those to show, named by their headings.
#' @param digits Integer vector: the decimals of each statistic.
#' @return A data frame.
side_by_side <- function(result, rows, statistics, digits) {
  id <- do.call(paste, result[rows])
  columns <- Map(function(statistic, decimals) {
    own <- result$statistic == statistic
    cells <- result[own, ][match(unique(id), id[own]), ]
    number <- function(x) sprintf("%.*f", decimals, round(x, decimals) + 0)
    beside <- !is.na(cells$paper) & statistic != "true"
    paste0(
      number(cells$value),
      ifelse(beside, paste0("&nbsp;(", number(cells$paper), ")"), ""),
      ifelse(!is.na(cells$z) & abs(cells$z) > 3, "\\*", "")
    )
  }, statistics, digits)
  data.frame(result[!duplicated(id), rows, drop = FALSE], columns,
    row.names = NULL, check.names = FALSE
  )
}

#' As `side_by_side()`, with the values of one label spread across the page.
#' @inheritParams side_by_side
#' @param across String: the column of that label.
#' @return A data frame.
spread_across <- function(result, rows, across, statistics, digits) {
  blocks <- lapply(unique(result[[across]]), function(label) {
    names(statistics) <- paste0(names(statistics), ", ", label)
    side_by_side(result[result[[across]] == label, ], rows, statistics, digits)
  })
  do.call(cbind, c(blocks[1L], lapply(blocks[-1L], `[`, -seq_along(rows))))
}

#' The statistics of box plots, with a column for each box.
#' @param result A data frame: part of the summary of the fifth experiment.
#' @return A matrix with the rows `true`, `low`, `q1`, `median`, `q3`, `high`.
box_statistics <- function(result) {
  statistics <- unique(result$statistic)
  matrix(result$value, length(statistics), dimnames = list(statistics, NULL))
}

#' Draw one of the three figures: a row of panels for each set and level, and a
#' column for each term.
#' @param result A data frame: the summary of the fifth experiment.
#' @param terms Character: three terms.
#' @return `NULL`.
draw_boxes <- function(result, terms) {
  old <- graphics::par(
    mfrow = c(4L, 3L), mar = c(2.2, 3.2, 1.8, 0.5), mgp = c(2, 0.6, 0), las = 1,
    font.main = 1
  )
  on.exit(graphics::par(old))
  panels <- expand.grid(
    term = terms, tau = unique(result$tau), set = unique(result$set),
    stringsAsFactors = FALSE
  )
  at <- c(1, 2, 3.5, 4.5, 6, 7)
  for (i in seq_len(nrow(panels))) {
    panel <- panels[i, ]
    part <- result[do.call(paste, result[names(panel)]) ==
      do.call(paste, panel), ]
    boxes <- box_statistics(part)
    graphics::bxp(list(stats = boxes[-1L, ], n = rep(1L, 6L)),
      at = at, show.names = FALSE, boxfill = c("white", "grey75"),
      main = sprintf("%s, set (%s), tau = %g", panel$term, panel$set, panel$tau)
    )
    graphics::segments(at - 0.5, boxes["true", ], at + 0.5, col = "#D55E00")
    graphics::axis(1L, c(1.5, 4, 6.5), unique(part$errors), tick = FALSE)
  }
}

#' What the weights do to the spread.
#' @inheritParams draw_boxes
#' @return A matrix, kinds of term by errors: the geometric mean of the weighted
#'   interquartile range over the unweighted one.
spread_ratios <- function(result) {
  spread <- function(weights) {
    boxes <- box_statistics(result[result$weights == weights, ])
    boxes["q3", ] - boxes["q1", ]
  }
  labels <- result[result$weights == "none" & result$statistic == "true", ]
  in_order <- function(x) factor(x, unique(x))
  exp(tapply(log(spread("cubic") / spread("none")), list(
    in_order(sub("[0-9]+$", "", labels$term)), in_order(labels$errors)
  ), mean))
}
