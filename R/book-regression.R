# The regression of a young series on older ones, from which its past is filled.

# The weight of the prior, in days of data.
prior_days <- 60

#' Regress a young series on older ones, with shrinkage towards a prior.
#'
#' The mean of the older series is always a regressor: a test would often drop
#' it in a short sample, and the filled history would be pure noise. The
#' correlation with it is shrunk, and so is the volatility, by at most a
#' standard error. The shrinkage falls as R-squared rises, so that a series that
#' tracks an older one closely keeps its own slope.
#' @param y Double vector: the young series' moves.
#' @param x Double matrix: the mean move of the older series, then each one's.
#' @param singles Integer: the most of those to use beside their mean.
#' @param prior List: the `correlation` with the mean that is expected, and the
#'   `size`, as a root mean square.
#' @return List of the `singles` that are used, the `slopes` of the mean and of
#'   them, and the `residuals`.
#' @noRd
shrunk_regression <- function(y, x, singles, prior) {
  total <- sum(y^2)
  ratio <- sqrt(total / sum(x[, 1L]^2))
  if (!is.finite(ratio * prior$size) || total == 0) {
    return(list(singles = integer(), slopes = 0, residuals = y))
  }
  used <- select_forward(y, x, singles)
  fit <- stats::.lm.fit(x[, used, drop = FALSE], y)
  unexplained <- sum(fit$residuals^2) / total
  observed <- sum(y * x[, 1L]) * ratio / total
  weight <- prior_days * unexplained / (length(y) + prior_days * unexplained)
  shrunk <- observed + weight * (prior$correlation - observed)
  shift <- weight * log(prior$size / sqrt(total / length(y)))
  error <- sqrt(unexplained / length(y))
  slopes <- fit$coefficients
  slopes[1L] <- slopes[1L] +
    (shrunk * exp(min(max(shift, -error), error)) - observed) * ratio
  # The variance that the mean gains is taken from the residuals.
  kept <- max(1 - max(shrunk^2 - observed^2, 0) / max(unexplained, 1e-12), 0)
  list(
    singles = used[-1L] - 1L, slopes = slopes,
    residuals = sqrt(kept) * fit$residuals
  )
}

#' Forward selection. After the mean, a regressor enters only if its likelihood
#' ratio is well above that of the best of so many unrelated ones.
#' @inheritParams shrunk_regression
#' @return Integer: columns of `x`, the first of them 1.
#' @noRd
select_forward <- function(y, x, singles) {
  used <- 1L
  squares <- left <- colSums(x^2)
  basis <- matrix(0, length(y), 0L)
  for (step in seq_len(singles)) {
    new <- x[, used[step]]
    new <- new - c(basis %*% crossprod(basis, new))
    new <- new / sqrt(sum(new^2))
    basis <- cbind(basis, new)
    y <- y - new * sum(new * y)
    left <- left - c(crossprod(new, x))^2
    gain <- replace(c(crossprod(y, x))^2 / left, left <= 1e-8 * squares, 0)
    evidence <- -length(y) * log1p(-min(max(gain) / sum(y^2), 1 - 1e-12))
    if (!isTRUE(evidence > 2 * log(ncol(x)) + 6)) break
    used <- c(used, which.max(gain))
  }
  used
}

#' The correlation and the volatility that are typical of the older series.
#' @param moves Double matrix, days by series.
#' @param correlation Number, or `NULL` for the mean correlation of each with
#'   the mean of the others. One alone cannot tell it, and is given 0.5.
#' @return The `prior` of `shrunk_regression()`.
#' @noRd
peer_prior <- function(moves, correlation = NULL) {
  sizes <- sqrt(colMeans(moves^2))
  own <- t(t(moves[, sizes > 0, drop = FALSE]) / sizes[sizes > 0])
  others <- rowSums(own) - own
  each <- colMeans(own * others) / sqrt(colMeans(others^2))
  list(
    correlation = correlation %||% if (anyNA(each)) 0.5 else mean(each),
    size = exp(mean(log(sizes[sizes > 0])))
  )
}

#' Residuals for the filled days, reused in a fixed, scattered order and with
#' either sign. Series with equally many residuals get the same order, which
#' keeps their correlation. Half of the variance follows an EWMA of the size of
#' the older series' mean move.
#' @param residuals Double vector.
#' @param past,known Double vectors: the mean move of the older series on the
#'   days to fill, and on the days of the residuals.
#' @return Double vector: a residual for each day to fill.
#' @noRd
recycled_residuals <- function(residuals, past, known) {
  turns <- (seq_along(past)^2 * (sqrt(5) - 1) / 2) %% 1
  scatter <- floor(2 * length(residuals) * turns)
  size <- 1
  if (any(known != 0)) {
    news <- 0.06 * abs(past) / mean(abs(known))
    recent <- c(stats::filter(news, 0.94, "recursive", init = 1))
    size <- sqrt((1 + pmin(recent, 5)^2) / 2)
  }
  (-1)^scatter * size * residuals[scatter %/% 2 + 1]
}
