# The risk of each series of a system, alone and when another is in distress.

#' @inherit risk_of
#' @inheritParams risk_forecast
#' @noRd
#' @export
risk_of.mqdar <- function(x, request, newdata = NULL, na.rm = FALSE, ...) {
  stray <- c(
    stressed = if (request$stressed) TRUE, level = request$confidence,
    model = request[["model"]]
  )
  if (length(stray) > 0L) {
    qdar_abort(c(
      "{.arg {names(stray)[1L]}} does not apply to a fit from {.fn mqdar}.",
      i = "Give one series, or map over them with {.fn qdar_map}."
    ), "qdar_error_argument")
  }
  labels <- names(x$equations)
  given <- request[["given"]]
  if (!is.null(given)) given <- check_choice(given, "given", labels)
  check_paths(request$nsim, request$steps, length(labels))
  history <- fit_history(x, newdata, na.rm, ...)
  margins <- system_margins(x)(history)
  delayedAssign("seed", draw_seed())
  each <- without_repeats(lapply(margins, function(margin) {
    forecast_risk(
      margin, request$alpha, request$steps, request$nsim, request$side, seed
    )
  }))
  risk <- structure(stack_forecasts(each, "qdar_risk"),
    model = margins[[1L]]$label, origin = system_origin(history, labels),
    side = attr(each[[1L]], "side"), note = joint_note
  )
  if (is.null(given)) {
    return(risk)
  }
  ranks <- system_process(x)$ranks
  with_distress(risk, margins, ranks, match(given, labels), request, seed)
}

#' @param risk The `qdar_risk` of a system.
#' @param margins List from `system_margins()`.
#' @param ranks Double matrix: those of `system_process()`.
#' @param given Integer: the series in distress.
#' @inheritParams risk_of
#' @inheritParams new_sampling
#' @return `risk`, with the columns `CoVaR` and `MES`.
#' @noRd
with_distress <- function(risk, margins, ranks, given, request, seed) {
  tau <- loss_levels(request$alpha, request$side)
  warn_rare_distress(request, ncol(ranks))
  sums_of <- function(l) {
    paths <- margins[[l]]$joint(request$steps, request$nsim, new_sampling(seed))
    apply(paths, 2L, cumsum)
  }
  later <- seq_len(request$steps)[-1L]
  worst <- if (length(later) > 0L) sums_of(given)
  worst <- lapply(later, \(step) order(tail_sign(tau[1L]) * worst[step, ]))
  figures <- lapply(seq_along(margins), function(l) {
    first <- lapply(tau, function(tau) {
      margins[[l]]$step(distress_levels(ranks, given, l, tau), FALSE)$quantile
    })
    sums <- if (length(later) > 0L) sums_of(l)
    samples <- c(first, do.call(c, Map(function(step, paths) {
      lapply(ceiling(request$alpha * request$nsim), function(count) {
        sums[step, paths[seq_len(count)]]
      })
    }, later, worst)))
    rbind(
      mapply(stats::quantile, samples, tau, USE.NAMES = FALSE),
      vapply(samples, mean, 0)
    )
  })
  losses <- -tail_sign(tau[1L]) * do.call(cbind, figures)
  risk[c("CoVaR", "MES")] <- t(losses)
  structure(risk, given = list(name = names(margins)[given], days = ncol(ranks)))
}

#' The levels of one series on the days when another is beyond its quantile.
#' @inheritParams with_distress
#' @param l Integer: the series whose levels are wanted.
#' @param tau Double: the level of that quantile.
#' @return Double vector: an even sample of them, by the rule of the paths.
#' @noRd
distress_levels <- function(ranks, given, l, tau) {
  days <- ncol(ranks)
  depth <- tail_probability(tau) * stats::ppoints(max(10000L, days))
  place <- days * if (tau > 0.5) 1 - depth else depth
  rank <- ceiling(place)
  (ranks[l, order(ranks[given, ])[rank]] + place - rank) / days
}

#' A CoVaR lies in the tail of the days of distress, so it needs many.
#' @inheritParams risk_of
#' @param days Integer: the days that were fitted.
#' @return `NULL`.
#' @noRd
warn_rare_distress <- function(request, days) {
  alpha <- min(request$alpha)
  if (alpha^2 * days < 1) {
    qdar_warn(c(
      "The CoVaR at {.arg alpha} = {alpha} is too low: it lies beyond the worst
       of the {round(alpha * days)} days of distress in the sample.",
      i = "With {format_count(days)} observations, take an {.arg alpha} of at
           least {ceiling(1000 / sqrt(days)) / 1000}. The MES is not affected."
    ), "qdar_warning_extreme")
  } else if (request$steps > 1L && alpha^2 * request$nsim < 10) {
    qdar_warn(c(
      "Too few paths lie beyond the CoVaR at {.arg alpha} = {alpha}.",
      i = "Take an {.arg nsim} of at least {format_count(round(10 / alpha^2))}."
    ), "qdar_warning_extreme")
  }
}
