#' Simulate a quantile double autoregression
#'
#' Draws a series from a model whose coefficients you give as functions of the
#' quantile level. Each step draws a level \eqn{u_t} from [runif()], and takes
#' the quantile at that level as the next value:
#' \deqn{y_t = \sum_i \phi_i(u_t) y_{t-i} + S_Q\Big(b(u_t) + \sum_j \beta_j(u_t)
#'   y_{t-j}^2\Big),}{y[t] = sum phi_i(u[t]) y[t-i] + S_Q(b(u[t]) + sum
#'   beta_j(u[t]) y[t-j]^2),}
#' where \eqn{S_Q(x)} is \eqn{\sqrt{|x|}}{sqrt(|x|)} with the sign of \eqn{x}.
#'
#' To simulate a [double autoregression][dar] whose conditional variance is
#' \eqn{\omega + a y_{t-1}^2}{omega + a y[t-1]^2} and whose errors have the
#' quantile function \eqn{Q}, give \eqn{b(u) = \omega Q(u) |Q(u)|}{b(u) = omega
#' Q(u) |Q(u)|} and \eqn{\beta(u) = a Q(u) |Q(u)|}.
#'
#' The coefficients at `u` describe the true quantile at that level only if the
#' right side increases with `u`. This is not checked.
#'
#' If the coefficients make large values grow at an exponential rate, or if the
#' series overflows, there is an error of class `qdar_error_explosive`. Growth
#' that averages less than about 2% a step can go unnoticed in a short series.
#'
#' @param n A whole number: the length of the series.
#' @param phi,beta The location and scale coefficients. For one lag, a number or
#'   a vectorised function of `u`; for several, a numeric vector or a list of
#'   numbers and functions; for none, `NULL`. Their orders may differ.
#' @param b The constant in the scale part: a vectorised function of `u`, or a
#'   number.
#' @param burn_in A whole number. The simulation starts at 0, and this many
#'   steps are thrown away before the series begins.
#' @param ... Must be empty.
#' @return A numeric vector of length `n`.
#' @seealso [qdar_stationarity()] checks whether such coefficients give a
#'   stationary series; [simulate.qdar()] draws from a fit.
#' @examples
#' # y[t] = -0.2 y[t-1] + e[t] sqrt(1 + 0.4 y[t-1]^2), with normal errors
#' b <- function(u) qnorm(u) * abs(qnorm(u))
#' set.seed(1)
#' y <- qdar_sim(500, phi = -0.2, b = b, beta = function(u) 0.4 * b(u))
#' plot(y, type = "l")
#'
#' # Two lags, the first with a location effect that grows with the level
#' y <- qdar_sim(500,
#'   phi = list(function(u) 0.1 * u, 0.3), b = b,
#'   beta = list(function(u) 0.1 * u * b(u), function(u) 0.4 * b(u))
#' )
#' @export
qdar_sim <- function(n, phi, b, beta, burn_in = 500, ...) {
  check_dots(...)
  absent <- c(
    n = missing(n), phi = missing(phi), b = missing(b), beta = missing(beta)
  )
  if (any(absent)) {
    qdar_abort(c(
      "{.arg {names(which(absent))}} must be given.",
      i = "For a part without lags, set {.arg phi} or {.arg beta} to NULL."
    ))
  }
  n <- check_count(n, "n", max = limits$length)
  burn_in <- check_count(burn_in, "burn_in", min = 0, max = limits$length)
  phi <- as_coefficient_list(phi, "phi")
  beta <- as_coefficient_list(beta, "beta")
  b <- as_coefficient_list(b, "b")
  if (length(b) != 1L) {
    qdar_abort("{.arg b} must be one function or number, not {length(b)}.")
  }
  run_design(c(phi, b, beta), c(length(phi), length(beta)), n, burn_in)
}

#' Run the recursion in blocks, which bounds the memory that the coefficients
#' take and lets R see an interrupt.
#' @param coefficients List of numbers and functions: phi, b, beta.
#' @param p Integer vector: the orders of location and scale.
#' @param n,burn_in Integers.
#' @return A double vector of length `n`.
#' @noRd
run_design <- function(coefficients, p, n, burn_in) {
  terms <- order_terms(p)
  block <- 2^17 %/% length(coefficients)
  history <- numeric(max(p))
  series <- numeric(n)
  for (done in seq.int(0, burn_in + n - 1, by = block)) {
    steps <- seq_len(min(block, burn_in + n - done))
    drawn <- evaluate_coefficients(coefficients, stats::runif(length(steps)))
    if (done == 0) {
      check_growth(coefficients, terms, drawn)
    }
    path <- cpp_recursion(terms, drawn, history)
    if (!all(is.finite(path))) {
      refuse_explosive("The series overflowed.")
    }
    kept <- steps[done + steps > burn_in]
    series[done + kept - burn_in] <- path[length(history) + kept]
    history <- path[length(steps) + seq_along(history)]
  }
  series
}

#' Refuse a design whose large values grow, beyond doubt.
#'
#' The series' own draws clear most designs at no cost. The rest are judged on a
#' long and fixed run of levels, which leaves R's random numbers alone.
#' @inheritParams run_design
#' @param terms Data frame from `new_terms()`.
#' @param drawn Double matrix: the coefficients of the first steps.
#' @return `NULL`.
#' @noRd
check_growth <- function(coefficients, terms, drawn) {
  if (nrow(drawn) >= 200L && growth_bounds(terms, drawn)[2L] < 0) {
    return(NULL)
  }
  steps <- max(2^18 %/% length(coefficients), 10000)
  ranks <- with_simulation_seed(1L, function() sample(steps))
  # The offset avoids round levels: at 0.5, a coefficient is often exactly 0.
  levels <- (c(ranks) - 1 / pi) / steps
  bounds <- growth_bounds(terms, evaluate_coefficients(coefficients, levels))
  if (bounds[1L] > 1e-8) {
    refuse_explosive(paste0(
      "Large values grow by about ", signif(100 * expm1(mean(bounds)), 2),
      "% a step."
    ))
  }
}

#' The mean log growth of a large path, less and plus four standard errors.
#' These come from the means of batches, as the steps are correlated.
#' @inheritParams check_growth
#' @return Two numbers; both `-Inf` if the path dies out or overflows.
#' @noRd
growth_bounds <- function(terms, drawn) {
  batches <- 20L
  size <- nrow(drawn) %/% batches
  rates <- cpp_growth_rates(terms, drawn)[seq_len(size * batches)]
  means <- .colMeans(rates, size, batches)
  if (!all(is.finite(means))) {
    return(c(-Inf, -Inf))
  }
  mean(means) + c(-4, 4) * stats::sd(means) / sqrt(batches)
}

#' @param evidence String: a sentence.
#' @noRd
refuse_explosive <- function(evidence) {
  qdar_abort(c(
    "The design is explosive: it has no stationary solution to draw from.",
    x = evidence,
    i = "Make {.arg phi} or {.arg beta} smaller. {.fn qdar_stationarity} gives
         a condition that is sufficient."
  ), "qdar_error_explosive")
}
