# The regression of a young series on older ones, from which its past is filled.

# The weight, in days, of what is expected of a series before it is seen.
prior_days <- 60

#' A short history proves no relation, and a test would then fill the past with
#' noise. So the correlation with the older series' mean is always used, but
#' shrunk, and so is the volatility, by at most a standard error. The less that
#' is left unexplained, the less they are shrunk, so that a close relative keeps
#' its own slope.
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
  spread <- sqrt(total / sum(x[, 1L]^2))
  if (!is.finite(spread * prior$size) || total == 0) {
    return(list(singles = integer(), slopes = 0, residuals = y))
  }
  used <- select_forward(y, x, singles)
  fit <- stats::.lm.fit(x[, used, drop = FALSE], y)
  left <- sum(fit$residuals^2) / total
  seen <- sum(y * x[, 1L]) * spread / total
  pull <- prior_days * left / (length(y) + prior_days * left)
  shrunk <- seen + pull * (prior$correlation - seen)
  shift <- pull * log(prior$size / sqrt(total / length(y)))
  error <- sqrt(left / length(y))
  slopes <- fit$coefficients
  slopes[1L] <- slopes[1L] +
    (shrunk * exp(min(max(shift, -error), error)) - seen) * spread
  # The variance that the mean gains is taken from the residuals.
  kept <- max(1 - max(shrunk^2 - seen^2, 0) / max(left, 1e-12), 0)
  list(
    singles = used[-1L] - 1L, slopes = slopes,
    residuals = sqrt(kept) * fit$residuals
  )
}

#' After the mean, a regressor must explain more than the best of so many would
#' by chance.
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

#' What is typical of some series.
#' @param moves Double matrix, days by series.
#' @param correlation Number, or `NULL` for the mean correlation of each with
#'   the mean of the others. One alone cannot tell it, and is given 0.5.
#' @return The `prior` of `shrunk_regression()`.
#' @noRd
typical_moves <- function(moves, correlation = NULL) {
  sizes <- sqrt(colMeans(moves^2))
  own <- t(t(moves[, sizes > 0, drop = FALSE]) / sizes[sizes > 0])
  others <- rowSums(own) - own
  each <- colMeans(own * others) / sqrt(colMeans(others^2))
  list(
    correlation = correlation %||% if (anyNA(each)) 0.5 else mean(each),
    size = exp(mean(log(sizes[sizes > 0])))
  )
}

#' Residuals are replayed on days that are scattered, but the same for series of
#' one age. Half of their variance follows the recent size of the mean move.
#' @param residuals Double vector.
#' @param past,known Double vectors: the mean move of the older series on the
#'   days to fill, and on the days of the residuals.
#' @return Double vector: a residual for each day to fill.
#' @noRd
replayed_residuals <- function(residuals, past, known) {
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
