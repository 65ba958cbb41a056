# The plots of a check of stationarity.

#' Plot a check of stationarity
#'
#' Shows either how much each lag adds to the sum in the [stationarity
#' condition][qdar_stationarity], or the first figure of Zhu and Li (2022). That
#' figure draws the regions of \eqn{\phi} and \eqn{\beta} in which a double
#' autoregression of order one meets the condition. Each curve encloses its
#' region, and if `x` is such a model, a dot marks it.
#'
#' @param x A result of [qdar_stationarity()].
#' @param which What to draw. `NULL` takes both kinds of region for a double
#'   autoregression of order one, and `"lags"` for any other model. Otherwise
#'   give `"lags"` alone, or one or both of the others:
#' * `"lags"` shows what each lag adds to the sum, against the limit of 1.
#' * `"moments"` shows, for normal errors, where the log moment is negative, and
#'   where \eqn{E|\phi + \varepsilon \sqrt\beta|^\kappa < 1}{E|phi + e
#'   sqrt(beta)|^kappa < 1} for \eqn{\kappa} = 0.1, 0.9 and 2.
#' * `"errors"` shows that condition at \eqn{\kappa} = 0.1, for normal errors
#'   and for Student's t with 5, 3 and 1 (Cauchy) degrees of freedom, not
#'   rescaled.
#' @param ... Titles, labels and limits, such as `main`, `xlab` and `ylim`.
#' @return The curves of the regions, invisibly: a data frame with the columns
#'   `panel`, `curve`, `phi` and `beta`. With `"lags"` it holds both kinds of
#'   region.
#' @examples
#' plot(qdar_stationarity(phi = 0.5, beta = 1.5, errors = qnorm))
#' plot(qdar_stationarity(qdar(sp500_weekly, p = 3, center = TRUE)))
#' @export
plot.qdar_stationarity <- function(x, which = NULL, ...) {
  dots <- plot_dots(...)
  point <- if (NROW(x$dar) == 1L) x$dar
  if (is.null(which)) {
    which <- if (is.null(point)) "lags" else names(regions)
  }
  if (length(which) <= 1L) {
    check_choice(which, "which", c("lags", names(regions)))
  }
  if (identical(which, "lags")) {
    picture <- new_picture(list(lags_panel(x)))
    return(show_picture(picture, dots, region_curves(names(regions))))
  }
  which <- unname(vapply(which, check_choice, "", "which", names(regions)))
  curves <- region_curves(which)
  panels <- lapply(which, region_panel, curves, point)
  show_picture(new_picture(panels), dots, curves)
}

#' @param x A `qdar_stationarity`.
#' @return A panel: the terms of the left side, each on top of those before.
#' @noRd
lags_panel <- function(x) {
  lags <- seq_along(x$by_lag)
  total <- cumsum(x$by_lag)
  verdict <- if (x$holds) "holds" else "does not hold"
  new_panel(
    list(
      new_layer("boxes",
        x = lags - 0.4, xend = lags + 0.4, y = c(0, total)[lags], yend = total,
        label = "added by the lag"
      ),
      new_layer("rules",
        y = 1, colour = plot_colours[["alert"]], size = 1.5, style = "dashed",
        label = "limit of the sum"
      )
    ),
    bquote(.(sprintf("%s %s: %.3g at", x$condition, verdict, x$value)) ~
      kappa == .(signif(x$kappa, 3L))),
    "Lag", "Sum in the condition",
    xticks = whole_ticks(lags)
  )
}

regions <- list(
  moments = list(
    title = "Normal errors", df = Inf, kappa = c(0, 0.1, 0.9, 2),
    labels = c("log moment", paste("kappa =", c(0.1, 0.9, 2))),
    colours = rep("black", 4L)
  ),
  errors = list(
    title = "kappa = 0.1", df = c(Inf, 5, 3, 1), kappa = 0.1,
    labels = c("normal", "t5", "t3", "Cauchy"),
    colours = plot_colours[c("fit", "green", "pink", "amber")]
  )
)

#' @param which Character: names of `regions`.
#' @return The data frame that [plot.qdar_stationarity()] returns.
#' @noRd
region_curves <- function(which) {
  do.call(rbind, lapply(which, function(name) {
    edges <- Map(region_boundary, regions[[name]]$kappa, regions[[name]]$df)
    curve <- rep(regions[[name]]$labels, vapply(edges, nrow, 0L))
    data.frame(panel = name, curve = curve, do.call(rbind, edges))
  }))
}

#' The edge of the region E |phi + e sqrt(beta)|^kappa < 1.
#'
#' The moment is homogeneous in (phi, sqrt(beta)), so its value on the unit
#' circle gives the distance to the edge in each direction, with no search.
#' @param kappa Number; 0 stands for the log moment.
#' @param df Number: the degrees of freedom of the errors.
#' @return A matrix with the columns `phi` and `beta`.
#' @noRd
region_boundary <- function(kappa, df) {
  nodes <- level_nodes(2^13)
  errors <- stats::qt(nodes$u, df)
  angle <- seq(0, pi / 2, length.out = 61L)
  radius <- vapply(angle, function(a) {
    if (kappa == 0) {
      exp(-log_moment(cos(a), sin(a) * errors, nodes))
    } else {
      absolute_moment(cos(a) + sin(a) * errors, kappa, nodes)^(-1 / kappa)
    }
  }, 0)
  phi <- radius * cos(angle)
  beta <- (radius * sin(angle))^2
  cbind(phi = c(phi, -rev(phi)[-1L]), beta = c(beta, rev(beta)[-1L]))
}

#' @param name String: a name of `regions`.
#' @param curves Data frame from `region_curves()`.
#' @param point A one-row matrix of phi and beta, or `NULL`.
#' @return A panel.
#' @noRd
region_panel <- function(name, curves, point) {
  region <- regions[[name]]
  edges <- Map(function(label, colour, style) {
    edge <- curves[curves$panel == name & curves$curve == label, ]
    new_layer("line",
      x = edge$phi, y = edge$beta, colour = colour, label = label, size = 1.5,
      style = style
    )
  }, region$labels, region$colours, c("solid", "dotted", "longdash", "dotdash"))
  model <- if (!is.null(point)) {
    new_layer("points",
      x = point[, "phi"], y = point[, "beta"],
      colour = plot_colours[["alert"]], size = 1.2, label = "this model"
    )
  }
  new_panel(c(unname(edges), list(model)), region$title,
    quote(phi), quote(beta),
    x = c(-1.4, 1.4, point[, "phi"]), y = c(0, 3.7, point[, "beta"])
  )
}

#' @export
print.qdar_stationarity <- function(x, ...) {
  check_print_dots(...)
  kappa <- format(x$kappa, digits = 3L)
  cat_wrapped(c(paste0(
    "Zhu and Li's stationarity condition (", x$condition, "), order ",
    length(x$by_lag),
    if (!is.null(x$tau)) paste(", fitted at", length(x$tau), "levels")
  ), "", paste0(
    "A sum over the lags must be below 1. It is ", format(x$value, digits = 4L),
    " at kappa = ", kappa, if (x$best) ", where it is smallest", "."
  )))
  verdict <- if (x$holds) {
    paste0(
      "The condition holds: the model is strictly stationary, with a finite ",
      "moment of order ", kappa, ". (It is sufficient, not necessary.)"
    )
  } else {
    paste(
      "The condition does not hold. It is only sufficient, so the model may",
      "still be stationary."
    )
  }
  growth <- if (!is.na(x$log_moment)) {
    c("", paste0(
      "The mean log growth of a large value (the log moment) is ",
      format(x$log_moment, digits = 3L), ", so large values ",
      if (x$log_moment < 0) "die away." else "do not die away."
    ))
  }
  cat_wrapped(c(verdict, growth))
  invisible(x)
}
