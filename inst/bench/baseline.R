# What a user would write without qdar: the paper's method, done well.

#' The response, the designs and the paper's weights.
#' @param y Numeric vector.
#' @param p Integer: the order.
#' @param max_p Integer: the order that sets the sample and the weights.
#' @return A list of `y`, `x`, `z` and `w`.
problem <- function(y, p, max_p = p) {
  lagged <- stats::embed(y, max_p + 1)
  x <- lagged[, 1 + seq_len(p), drop = FALSE]
  list(
    y = lagged[, 1], x = x, z = cbind(1, x^2),
    w = 1 / (1 + rowSums(abs(lagged[, -1, drop = FALSE])^3))
  )
}

#' A sensible start: no location, and an ARCH-like scale at the right level.
#' @param problem List from `problem()`.
#' @param tau Number: the level.
#' @return Numeric vector of coefficients.
start_at <- function(problem, tau) {
  p <- ncol(problem$x)
  q <- stats::quantile(problem$y, tau, names = FALSE)
  c(rep(0, p), q * abs(q) * c(0.7, rep(0.3 / p / stats::var(problem$y), p)))
}

#' BFGS on the vectorised loss, with its analytic gradient.
#' @inheritParams start_at
#' @return Number: the loss reached.
fit <- function(problem, tau) {
  y <- problem$y
  x <- problem$x
  z <- problem$z
  w <- problem$w
  phi <- seq_len(ncol(x))
  loss <- function(theta) {
    h <- z %*% theta[-phi]
    r <- y - x %*% theta[phi] - sign(h) * sqrt(abs(h))
    sum(w * r * (tau - (r < 0)))
  }
  gradient <- function(theta) {
    h <- z %*% theta[-phi]
    root <- sqrt(abs(h))
    score <- w * (tau - (y - x %*% theta[phi] - sign(h) * root < 0))
    -c(crossprod(x, score), crossprod(z, score / (2 * root + 1e-12)))
  }
  start <- start_at(problem, tau)
  stats::optim(start, loss, gradient, method = "BFGS")$value
}

#' quantreg's nonlinear solver. It takes no weights, so they go into the rows.
#' @inheritParams start_at
#' @return Number: the loss reached.
nlrq <- function(problem, tau) {
  phi <- seq_len(ncol(problem$x))
  start <- start_at(problem, tau)
  names(start) <- paste0("theta", seq_along(start))
  weighted <- function(...) {
    theta <- c(...)
    h <- problem$z %*% theta[-phi]
    problem$w * drop(problem$x %*% theta[phi] + sign(h) * sqrt(abs(h)))
  }
  formula <- stats::reformulate(
    sprintf("weighted(%s)", toString(names(start))), "response",
    env = list2env(list(weighted = weighted))
  )
  data <- data.frame(response = problem$w * problem$y)
  r <- stats::residuals(quantreg::nlrq(formula, data, as.list(start), tau))
  sum(r * (tau - (r < 0)))
}

#' A linear quantile regression of the same size: another, easier model.
#' @inheritParams start_at
#' @param method String: one of quantreg's solvers.
#' @return `NA`, since its loss is not that of the same model.
linear <- function(problem, tau, method) {
  design <- cbind(problem$x, problem$z) * problem$w
  suppressWarnings(quantreg::rq.fit(design, problem$y * problem$w, tau, method))
  NA_real_
}
