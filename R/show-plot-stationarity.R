#' Plot the stationarity regions of a double autoregression
#'
#' Draws the first figure of Zhu and Li (2022): the pairs of \eqn{\phi} and
#' \eqn{\beta} for which a double autoregression of order one meets a condition.
#' Each curve encloses its region. If `x` is such a model, a dot marks it.
#'
#' @param x A result of [qdar_stationarity()].
#' @param which The panels, one or both of:
#' * `"moments"`: for normal errors, the log-moment condition and
#'   \eqn{E|\phi + \varepsilon \sqrt\beta|^\kappa < 1}{
#'   E|phi + e sqrt(beta)|^kappa < 1} at \eqn{\kappa} = 0.1, 0.9 and 2;
#' * `"errors"`: that condition at \eqn{\kappa} = 0.1, for normal errors and for
#'   Student's t with 5, 3 and 1 (Cauchy) degrees of freedom, not rescaled.
#' @param ... Titles, labels and limits, such as `main`, `xlab` and `ylim`.
#' @return Invisibly, the curves: a data frame with the columns `panel`,
#'   `curve`, `phi` and `beta`.
#' @examples
#' plot(qdar_stationarity(phi = 0.5, beta = 1.5, errors = qnorm))
#' @export
plot.qdar_stationarity <- function(x, which = c("moments", "errors"), ...) {
  dots <- plot_dots(...)
  panels <- list(
    moments = list(
      title = "Normal errors", df = Inf, kappa = c(0, 0.1, 0.9, 2),
      labels = c("log moment", paste("kappa =", c(0.1, 0.9, 2)))
    ),
    errors = list(
      title = "kappa = 0.1", df = c(Inf, 5, 3, 1), kappa = 0.1,
      labels = c("normal", "t5", "t3", "Cauchy")
    )
  )
  if (length(which) == 0L) {
    check_choice(which, "which", names(panels))
  }
  which <- vapply(which, check_choice, "", "which", names(panels))
  old <- panel_layout(length(which))
  on.exit(graphics::par(old))
  point <- if (NROW(x$dar) == 1L) x$dar
  curves <- lapply(unname(which), function(name) {
    panel <- panels[[name]]
    edges <- Map(region_boundary, panel$kappa, panel$df)
    draw_regions(edges, panel, point, dots)
    curve <- rep(panel$labels, vapply(edges, nrow, 0L))
    data.frame(panel = name, curve = curve, do.call(rbind, edges))
  })
  invisible(do.call(rbind, curves))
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

#' @param edges List of four matrices from `region_boundary()`.
#' @param panel List with a `title` and the `labels` of the edges.
#' @param point A one-row matrix of phi and beta, or `NULL`.
#' @param dots Named list from `plot_dots()`.
#' @return `NULL`.
#' @noRd
draw_regions <- function(edges, panel, point, dots) {
  styles <- c("solid", "dotted", "longdash", "dotdash")
  open_panel(c(-1.4, 1.4, point[, "phi"]), c(0, 4.3, point[, "beta"]), dots,
    xlab = quote(phi), ylab = quote(beta), main = panel$title
  )
  for (i in seq_along(edges)) {
    graphics::lines(edges[[i]], lty = styles[i], lwd = 1.5)
  }
  graphics::points(point, pch = 19L, col = plot_colours[["alert"]])
  graphics::legend("top",
    legend = panel$labels, lty = styles, lwd = 1.5, ncol = 2L, bty = "n",
    cex = 0.8
  )
}
