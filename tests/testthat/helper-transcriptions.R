# The paper's formulas in plain R, sharing no code with the package.

plain_root <- function(x) sign(x) * sqrt(abs(x))

# The response, both designs and the cubic weights of Section 3.
plain_model <- function(y, p, longest = p) {
  lags <- embed(y, longest + 1)
  x <- lags[, 1 + seq_len(p), drop = FALSE]
  list(
    y = lags[, 1], x = x, z = cbind(1, x^2),
    w = 1 / (1 + rowSums(abs(lags[, -1, drop = FALSE])^3))
  )
}

plain_scale <- function(model, theta) {
  drop(model$z %*% tail(theta, ncol(model$z)))
}

plain_quantile <- function(model, theta) {
  drop(model$x %*% head(theta, ncol(model$x))) +
    plain_root(plain_scale(model, theta))
}

plain_loss <- function(model, theta, tau) {
  error <- model$y - plain_quantile(model, theta)
  sum(model$w * error * (tau - (error < 0)))
}

# A `variance` of the scale part in the model gives the slopes of mqdar().
plain_gradient <- function(model, theta) {
  variance <- if (is.null(model$variance)) 0 else model$variance
  cbind(model$x, model$z * 0.5 / (plain_scale(model, theta)^2 + variance)^0.25)
}

plain_bandwidth <- function(tau, n, rule = "hall-sheather") {
  x <- qnorm(tau)
  if (rule == "bofinger") {
    return(n^(-1 / 5) * (4.5 * dnorm(x)^4 / (2 * x^2 + 1)^2)^(1 / 5))
  }
  n^(-1 / 3) * qnorm(0.975)^(2 / 3) *
    (1.5 * dnorm(x)^2 / (2 * x^2 + 1))^(1 / 3)
}

# The pieces of Theorem 2 at level k of a fit, as sums over time.
plain_expansion <- function(model, fit, k = 1) {
  near <- fit$neighbours
  gap <- plain_quantile(model, near$upper[, k]) -
    plain_quantile(model, near$lower[, k])
  density <- 2 * near$bandwidth[k] / pmax(abs(gap), median(abs(gap)) / 4)
  gradient <- plain_gradient(model, fit$coefficients[, k])
  list(
    gap = gap, density = density, gradient = gradient,
    omega0 = crossprod(model$w * gradient),
    omega1 = crossprod(density * model$w * gradient, gradient)
  )
}

# The covariance of the estimates at level k with those at level l.
plain_covariance <- function(model, fit, k = 1, l = k) {
  one <- plain_expansion(model, fit, k)
  other <- plain_expansion(model, fit, l)
  tau <- fit$tau[c(k, l)]
  (min(tau) - prod(tau)) * solve(one$omega1) %*%
    crossprod(model$w * one$gradient, model$w * other$gradient) %*%
    solve(other$omega1)
}

plain_joint_covariance <- function(model, fit) {
  levels <- seq_along(fit$tau)
  do.call(rbind, lapply(levels, function(k) {
    do.call(cbind, lapply(levels, plain_covariance,
      model = model, fit = fit, k = k
    ))
  }))
}

# Both QACFs and Pi of Section 4, with the lagged residuals centred.
plain_qacf <- function(model, fit, lags) {
  eta <- model$y - plain_quantile(model, fit$coefficients[, 1])
  eta[abs(eta) < 1e-8] <- 0
  n <- length(eta)
  lagged <- function(e) {
    e <- (e - mean(e)) / sqrt(mean((e - mean(e))^2))
    sapply(seq_len(lags), function(k) c(numeric(k), head(e, -k)))
  }
  eps <- cbind(lagged(eta), lagged(abs(eta)))
  tau <- fit$tau
  parts <- plain_expansion(model, fit)
  inverse <- solve(parts$omega1 / n)
  h <- crossprod(eps, model$w * parts$density * parts$gradient) / n
  m <- crossprod(eps, model$w^2 * parts$gradient) / n
  xi <- inverse %*% (parts$omega0 / n) %*% inverse
  below <- if (tau > 0.5) eta <= 0 else eta < 0
  list(
    qacf = colMeans(model$w * (tau - below) * eps) / sqrt(tau - tau^2),
    pi = crossprod(model$w * eps) / n + h %*% xi %*% t(h) -
      m %*% inverse %*% t(h) - h %*% inverse %*% t(m)
  )
}

# P(z'z > q) for z ~ N(0, covariance), by Imhof's integral.
imhof_tail <- function(q, covariance) {
  lambda <- eigen(covariance, symmetric = TRUE)$values / q
  integrand <- Vectorize(function(u) {
    sin((sum(atan(lambda * u)) - u) / 2) / (u * prod(1 + (lambda * u)^2)^0.25)
  })
  0.5 + integrate(integrand, 0, Inf, subdivisions = 5000)$value / pi
}

# A double autoregression with normal errors.
plain_dar <- function(n, seed, phi = -0.2, beta = 0.4) {
  errors <- withr::with_seed(seed, rnorm(n + 100))
  step <- function(last, error) phi * last + error * sqrt(1 + beta * last^2)
  tail(Reduce(step, errors, 0, accumulate = TRUE), n)
}

# A Gaussian VAR(1) of two series, whose errors have the correlation rho.
plain_var <- function(n, slopes, rho) {
  y <- matrix(withr::with_seed(1, rnorm(2 * n)), n)
  y[, 2] <- rho * y[, 1] + sqrt(1 - rho^2) * y[, 2]
  for (t in 2:n) y[t, ] <- y[t, ] + slopes %*% y[t - 1, ]
  `colnames<-`(y, c("a", "b"))
}

# f of the last k values before each of `times`, averaged.
plain_window <- function(y, k, times, f = function(x) x^2) {
  vapply(times, function(t) mean(f(y[t - seq_len(k)])), 0)
}

# Expect the QACFs, their errors, the statistics and the exact p-values.
expect_section_four <- function(fit, model, n) {
  check <- withr::with_seed(1, diagnose(fit, lags = 8, nsim = 2e5))
  plain <- plain_qacf(model, fit, 8)
  rows <- length(model$y)
  testthat::expect_equal(check$qacf$estimate, plain$qacf, tolerance = 1e-6)
  testthat::expect_equal(check$qacf$std.error, sqrt(diag(plain$pi) / rows))
  blocks <- list(1:8, 9:16, 1:16)
  sums <- sapply(blocks, function(at) sum(plain$qacf[at]^2))
  testthat::expect_equal(check$tests$statistic, n * sums, tolerance = 1e-6)
  exact <- mapply(function(at, sum) {
    imhof_tail(rows * sum, plain$pi[at, at])
  }, blocks, sums)
  error <- sqrt(exact * (1 - exact) / 2e5)
  testthat::expect_lt(max(abs(check$tests$p.value - exact) / error), 4)
}

#' @param x Double vector.
#' @param alpha Number.
#' @return Its quantile at rank alpha (n + 1), and the integral of its empirical
#'   quantile function up to alpha, over alpha.
lower_tail <- function(x, alpha) {
  mass <- diff(pmin(0:length(x) / length(x), alpha))
  c(quantile(x, alpha, names = FALSE, type = 6), sum(mass * sort(x)) / alpha)
}
