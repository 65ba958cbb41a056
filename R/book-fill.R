# The past of assets that were listed late. Each is regressed on older assets
# over the first days of its life, so a fill soon stops changing, and never
# reads beyond the close at which it is made.

# The days that are regressed: the most of these that the asset has lived. With
# fewer than the first it says nothing of itself, and a stand-in is regressed
# over the days before its listing.
fill_spans <- c(10L, 20L, 40L, 80L, 160L, 320L)
stand_in_days <- 60L

# The older assets that are searched, and the most that explain a young one
# beside their mean.
fill_candidates <- 200L
fill_proxies <- 3L

#' @param book A `qdar_book`.
#' @param close Integer: the close at which the fill is made.
#' @param listings Integer: the first closes of the assets to fill anew.
#' @param noise Flag: add what the older assets leave unexplained?
#' @return Its `changes`, with a past for those assets.
#' @noRd
fill_history <- function(book, close = length(book$rows),
                         listings = book$assets$first, noise = TRUE) {
  changes <- book$changes
  assets <- book$assets
  last <- min(close, max(assets$first[assets$held]))
  for (first in sort(unique(listings[listings > 1L & listings <= last]))) {
    young <- which(assets$first == first)
    older <- which(assets$first < first)
    older <- older[order(assets$column[older])]
    older <- older[unique(round(seq(1, length(older),
      length.out = min(length(older), fill_candidates)
    )))]
    span <- max(0L, fill_spans[fill_spans <= close - first])
    past <- seq_len(first - 1L)
    filled <- if (span > 0L) {
      days <- first - 1L + seq_len(span)
      own <- changes[days, young, drop = FALSE]
      regressed_past(own, changes, older, days, past, noise, fill_proxies)
    } else {
      stand_in_past(changes, assets$level, young, older, past, noise)
    }
    least <- rep(ifelse(assets$level[young], -Inf, -0.99), each = length(past))
    changes[past, young] <- pmax(filled, least)
  }
  changes
}

#' The past of assets too young to judge. Each is taken to be as risky as the
#' most volatile older one of its kind, and tied to the others only by their
#' mean.
#' @param level Logical: which assets are levels?
#' @param young Integer: columns of `changes`.
#' @inherit regressed_past
#' @noRd
stand_in_past <- function(changes, level, young, older, past, noise) {
  days <- utils::tail(past, stand_in_days)
  sizes <- colSums(abs(changes[days, older, drop = FALSE]))
  wildest <- vapply(level[young], function(kind) {
    older[order(level[older] != kind, -sizes)[1L]]
  }, 0L)
  own <- changes[days, wildest, drop = FALSE]
  own[is.na(own)] <- 0
  regressed_past(own, changes, older, days, past, noise, 0L)
}

#' @param own Double matrix: the changes of the young assets on `days`.
#' @param changes Double matrix: those of all assets.
#' @param older Integer: the columns that may explain them.
#' @param days,past Integer: the rows to regress, and those to fill.
#' @inheritParams fill_history
#' @param proxies Integer: the most single assets among the regressors.
#' @return Double matrix, `past` by young assets.
#' @noRd
regressed_past <- function(own, changes, older, days, past, noise, proxies) {
  x <- changes[seq_len(max(days)), older, drop = FALSE]
  sizes <- colMeans(abs(x[days, , drop = FALSE]))
  x <- cbind(x %*% ifelse(sizes > 0, 1 / sizes, 0), x)
  known <- x[days, , drop = FALSE]
  # A residual is replayed on days that are scattered, but the same for assets
  # of one age, and at the size that the others' moves then had.
  scatter <- (past^2 * (sqrt(5) - 1) / 2) %% 1 * 2 * length(days)
  replayed <- floor(scatter) %/% 2 + 1
  size <- if (noise) (-1)^floor(scatter) * unrest(x[, 1L], days)[past] else 0
  vapply(split_columns(own), function(y) {
    used <- choose_proxies(y, known, min(proxies, length(days) %/% 20L + 1L))
    fit <- stats::lm.fit(known[, used, drop = FALSE], y)
    slopes <- replace(fit$coefficients, is.na(fit$coefficients), 0)
    c(x[past, used, drop = FALSE] %*% slopes) + size * fit$residuals[replayed]
  }, numeric(length(past)))
}

#' Forward selection. A regressor must explain more than the best of so many
#' would by chance.
#' @param y Double vector.
#' @param x Double matrix: the older assets, after their mean.
#' @inheritParams regressed_past
#' @return Integer: columns of `x`.
#' @noRd
choose_proxies <- function(y, x, proxies) {
  used <- integer()
  squares <- left <- colSums(x^2)
  basis <- NULL
  hurdle <- c(4, rep(2 * log(ncol(x)) + 6, ncol(x) - 1L))
  if (proxies == 0L) hurdle[-1L] <- Inf
  for (step in seq_len(proxies + 1L)) {
    gain <- c(crossprod(y, x))^2 / left
    gain[left <= 1e-8 * squares] <- 0
    evidence <- -length(y) * log1p(-pmin(gain / sum(y^2), 1 - 1e-12)) - hurdle
    best <- which.max(evidence)
    if (!isTRUE(evidence[best] > 0)) break
    used <- c(used, best)
    new <- x[, best]
    if (step > 1L) new <- new - c(basis %*% crossprod(basis, new))
    new <- new / sqrt(sum(new^2))
    basis <- cbind(basis, new)
    y <- y - new * sum(new * y)
    left <- left - c(crossprod(new, x))^2
  }
  used
}

#' @param market Double vector: the mean change of the older assets.
#' @inheritParams regressed_past
#' @return Double vector: its recent size on each day, over that on `days`. Half
#'   of the variance that it leaves unexplained is taken to follow that size.
#' @noRd
unrest <- function(market, days) {
  usual <- mean(abs(market[days]))
  if (usual == 0) {
    return(market^0)
  }
  news <- 0.06 * abs(market) / usual
  recent <- stats::filter(news, 0.94, "recursive", init = 1)
  sqrt((1 + pmin(c(recent), 5)^2) / 2)
}

#' Say how much of the history of today's and earlier positions was filled.
#' @inheritParams fill_history
#' @return `NULL`.
#' @noRd
note_filled <- function(book) {
  # A holiday at the start of the prices is not worth a word.
  young <- book$assets[book$assets$held & book$assets$first > stale_closes, ]
  if (nrow(young) == 0L) {
    return()
  }
  young <- young[order(-young$first), ]
  days <- nrow(book$changes)
  qdar_inform(c(
    i = "The history before the first price{if (anyNA(book$rates, TRUE))
         ' or exchange rate' else ''} was filled from the other assets, for
         {list_series(sprintf('%s (%s of %s days)', young$asset,
         format_count(young$first - 1L), format_count(days)))}."
  ), "qdar_message_filled")
  new <- young$asset[days + 1L - young$first < fill_spans[1L]]
  if (length(new) > 0L) {
    qdar_warn(c(
      "{.val {new}} ha{?s/ve} fewer than {fill_spans[1L]} returns, so the risk
       is a guess: that of the most volatile other asset.",
      i = "For a better one, put the prices of a similar asset before its own."
    ), "qdar_warning_young")
  }
}
