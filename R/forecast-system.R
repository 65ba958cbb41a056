# A system as a process: all its equations on a grid of levels, and the levels
# at which the series fell together. ?mqdar_forecasting states the rules.

# Near the median a scale part is all noise, and has no side to keep to.
system_levels <- c(0.1, 0.25, 0.4, 0.6, 0.75, 0.9)

# This penalty shrinks nothing, but lets the solver leave out the many
# spillovers that stay at their bound of 0.
no_penalty <- c(scale = 1e-6, location = 1e-6)

joint_note <- paste(
  "These figures are by the joint process, which refits the equations so that",
  "no large move narrows a tail. So they differ from the next quantile of",
  "predict(): see ?mqdar_forecasting."
)

#' The process of a system. The last one is kept, as it is slow to fit, and
#' users ask one system many questions.
#' @param fit An `mqdar`.
#' @return Its first equation, with the `terms` of all, and for each series in
#'   turn the `coefficients` at the levels `tau`; each series' `center`; the
#'   `usual_sign` of its quantiles, as levels by series; and the `ranks` of the
#'   levels at which it fell, as series by days, the worst days first.
#' @noRd
system_process <- function(fit) {
  if (!identical(constants$system$fit, fit)) {
    constants$system <- list(process = fit_system_process(fit), fit = fit)
  }
  process <- constants$system$process
  if (!all(process$converged)) {
    warn_not_converged(process$tau[!process$converged])
  }
  process
}

#' @inherit system_process params return
#' @noRd
fit_system_process <- function(fit) {
  setups <- lapply(seq_along(fit$equations), function(l) {
    with_held_decays(equation_history(fit, l, fit$series))
  })
  system <- c(new_system(setups), outward = TRUE)
  tau <- grid_levels(nrow(system$y))
  tau <- sort(c(tau[tail_probability(tau) < 0.075], system_levels))
  chosen <- fit$shrinkage$penalties
  chosen <- chosen[chosen$tau == fit$tau[1L], ]
  shrinkage <- list(rank = fit$shrinkage$rank, lambda = replace(
    no_penalty, chosen$target, chosen$lambda
  ))
  levels <- lapply(tau, function(tau) {
    state <- start_level(c(system, tau = tau), setups)
    state <- fit_shrunk_level(state, shrinkage, NULL)
    state$converged <- all(vapply(state$solutions, `[[`, NA, "converged"))
    state[c("coefficients", "converged")]
  })
  joined <- join_fields(levels, cbind)
  series <- rep(seq_along(setups), length(tau))
  process <- setups[[1L]]
  process <- with_spec(
    process, replace(fit_spec(process), "terms", list(system$terms))
  )
  process$tau <- tau
  process$converged <- c(joined$converged)
  process$coefficients <- joined$coefficients[, order(series), drop = FALSE]
  process$center <- vapply(setups, `[[`, 0, "center")
  with_ranks(process, system)
}

#' @param process List from `system_process()`, but for the last two elements.
#' @inheritParams system_rows
#' @return As `system_process()`.
#' @noRd
with_ranks <- function(process, system) {
  system <- system_rows(system, system$w[, 1L] > 0)
  each <- lapply(seq_along(process$center), function(l) {
    own <- process$coefficients[, in_turn(l, length(process$tau)), drop = FALSE]
    fitted <- cpp_quantiles(system$x, system$z, own)
    levels <- cpp_grid_levels(fitted, level_grid(process$tau), system$y[, l])
    center <- process$center[l]
    list(
      ranks = as.double(rank(levels, ties.method = "first")),
      usual_sign = mean_sign(system$y[, l] + center, fitted + center)
    )
  })
  each <- join_fields(each, cbind)
  process$usual_sign <- each$usual_sign
  # In this order, paths that are steered to low levels get the worst days.
  process$ranks <- t(each$ranks[order(rowSums(each$ranks)), , drop = FALSE])
  process
}

#' @param l,each Integers: a series, and how many columns each series has.
#' @return Integer vector: the columns of that series.
#' @noRd
in_turn <- function(l, each) {
  (l - 1L) * each + seq_len(each)
}

#' @inheritParams system_process
#' @return `fit` without its penalties, good for `system_process()` only.
#' @noRd
dense_system <- function(fit) {
  check_sample_size(
    nrow(fit$series$values), fit_terms(fit$equations[[1L]]),
    hint = "The bands come from fits without a penalty. For none, set
            {.code draws = 0}."
  )
  fit$shrinkage <- NULL
  fit
}

#' The distributions that a system gives its series, after any history.
#' @inheritParams system_process
#' @return Function of a result of `lead_history()`. It gives a named list of
#'   predictive distributions, as forecast-predictive.R describes them. Given
#'   the same arguments, their paths belong together.
#' @noRd
system_margins <- function(fit) {
  process <- system_process(fit)
  labels <- names(fit$equations)
  grid <- level_grid(process$tau)
  function(history) {
    data <- model_data(history)
    after <- nrow(data) + 1L
    design <- cpp_design(data, fit_terms(process), after, after)
    ahead <- cpp_quantiles(design$x, design$z, process$coefficients)
    asked <- drawn <- NULL
    lapply(stats::setNames(seq_along(labels), labels), function(l) {
      series <- history$series
      series[c("name", "values")] <- list(
        labels[l], data[, l] + process$center[l]
      )
      list(
        series = series, label = "the multivariate QDAR",
        size = ncol(process$ranks), horizon = 1L, parametric = FALSE,
        step = function(tau, es) {
          own <- ahead[in_turn(l, length(process$tau))] + process$center[l]
          tails <- cpp_grid_tails(t(own), grid, tau, es)
          raw_forecasts(tails$quantile, if (es) tails$excess, stats::approx(
            process$tau, process$usual_sign[, l], tau,
            rule = 2L
          )$y)
        },
        joint = function(steps, nsim, sampling) {
          if (!identical(asked, list(steps, nsim, sampling))) {
            drawn <<- draw_paths(process, history, steps, nsim, sampling)
            asked <<- list(steps, nsim, sampling)
          }
          drawn[, in_turn(l, nsim), drop = FALSE]
        },
        note = function() NULL, extremes = function() NULL
      )
    })
  }
}
