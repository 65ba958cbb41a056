# The risk of each series of a system, alone and when another is in distress.

#' @inherit risk_of
#' @inheritParams risk_forecast
#' @rawNamespace S3method(risk_of, mqdar, system_risk)
#' @noRd
system_risk <- function(x, request, newdata = NULL, na.rm = FALSE, ...) {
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
  days <- margins[[1L]]$size
  warn_rare_distress(request, days)
  at <- match(given, labels)
  tau <- loss_levels(request$alpha, request$side)
  # Only the far tail, where the CoVaR lies, gains by days that were held out.
  next_day <- function(pit) {
    in_distress(function(l) t(margins[[l]]$values(pit[l, ])), labels, at, tau)
  }
  figures <- next_day(system_process(x)$grid$pit)
  figures$CoVaR <- next_day(held_out_pit(x))$CoVaR
  if (request$steps > 1L) {
    plain <- new_sampling(seed)
    later <- in_distress(function(l) {
      paths <- margins[[l]]$joint(request$steps, request$nsim, plain)
      apply(paths, 2L, cumsum)[-1L, , drop = FALSE]
    }, labels, at, tau)
    figures <- Map(rbind, figures, later)
  }
  risk[names(figures)] <- lapply(figures, c)
  structure(risk, given = list(name = given, days = days))
}

#' The losses of all series in the outcomes that are worst for one.
#' @param outcomes Function of the position of a series, which gives a double
#'   matrix of horizons by outcomes. Those of one column belong together.
#' @param labels Character: the names of the series.
#' @param given Integer: the series in distress.
#' @param tau Double vector: the levels of its VaR, all in one tail.
#' @return List of the matrices `CoVaR` and `MES`. They have a row for each
#'   level of each horizon, and a column for each series.
#' @noRd
in_distress <- function(outcomes, labels, given, tau) {
  side <- tail_sign(tau[1L])
  own <- side * outcomes(given)
  cells <- expand.grid(tau = tau, step = seq_len(nrow(own)))
  shares <- Map(function(tau, step) {
    tail_shares(own[step, ], tail_probability(tau))
  }, cells$tau, cells$step)
  join_fields(join = cbind, lapply(seq_along(labels), function(l) {
    values <- outcomes(l)
    join_fields(join = c, Map(function(tau, step, share) {
      tail <- values[step, share > 0]
      list(
        CoVaR = -side * stats::quantile(tail, tau, names = FALSE, type = 6L),
        MES = -side * stats::weighted.mean(tail, share[share > 0])
      )
    }, cells$tau, cells$step, shares))
  }))
}

#' @param values Double vector.
#' @param alpha Double: the probability of their lower tail.
#' @return Double vector: how much of each lies in that tail. Those at its edge
#'   share what is left, as the days that a fit passes through must.
#' @noRd
tail_shares <- function(values, alpha) {
  mass <- signif(alpha * length(values), 12L)
  edge <- sort(values, partial = ceiling(mass))[ceiling(mass)]
  tied <- abs(values - edge) <= 1e-9 * stats::sd(values)
  beyond <- values < edge & !tied
  beyond + tied * (mass - sum(beyond)) / sum(tied)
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
