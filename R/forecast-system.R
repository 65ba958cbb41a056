# A system as a process: all its equations on a grid of levels, and the levels
# at which the series fell together. ?mqdar_forecasting states the rules.

# Farther out, few observations would have to tell many coefficients; near the
# median, a scale part has no side to keep to. Beyond the ends, the whole spread
# sets the scale, and the levels that were observed give the shape.
system_grid <- list(
  levels = c(0.05, 0.1, 0.25, 0.75, 0.9, 0.95), anchors = c(6L, 1L)
)

# The stretches of time that are held out in turn, for a CoVaR.
held_out_parts <- 4L

# This penalty shrinks nothing, but lets the solver leave out the many
# spillovers that stay at their bound of 0.
no_penalty <- c(scale = 1e-6, location = 1e-6)

joint_note <- paste(
  "These figures are by the joint process, which refits the equations so that",
  "no large move narrows a tail. So they differ from the next quantile of",
  "predict(): see ?mqdar_forecasting."
)

#' Keep what was fitted for the last system, as users ask one many questions.
#' @param fit An `mqdar`.
#' @inheritParams remembered
#' @return The value.
#' @noRd
remembered_of <- function(fit, name, value) {
  if (!identical(constants$system$fit, fit)) constants$system <- list(fit = fit)
  if (is.null(constants$system[[name]])) constants$system[[name]] <- value
  constants$system[[name]]
}

#' The process of a system.
#' @inheritParams remembered_of
#' @return Its first equation, with the `terms` of all, and for each series in
#'   turn the `coefficients` at the levels of the `grid`; each series' `center`;
#'   and the `usual_sign` of its quantiles, as levels by series. The grid has
#'   the `pit`: the levels at which they fell, as series by days.
#' @noRd
system_process <- function(fit) {
  process <- remembered_of(fit, "process", {
    system <- outward_system(fit)
    fitted <- fit_outward(system, fit)
    process <- system$setups[[1L]]
    spec <- replace(fit_spec(process), "terms", list(system$terms))
    process <- with_spec(process, spec)
    process[names(fitted)] <- fitted
    process$center <- vapply(system$setups, `[[`, 0, "center")
    # In this order, paths that are steered to low draws get the worst days.
    pit <- fitted$pit[, order(colSums(fitted$pit)), drop = FALSE]
    process$grid <- c(system_grid, list(pit = pit))
    process
  })
  if (!all(process$converged)) {
    warn_not_converged(system_grid$levels[!process$converged])
  }
  process
}

#' A fit is closer to its own days than to new ones, above all in the far tail.
#' @inheritParams remembered_of
#' @return Double matrix like the `pit` of `system_process()`, from fits that
#'   have not seen the day.
#' @noRd
held_out_pit <- function(fit) {
  remembered_of(fit, "held_out", {
    system <- outward_system(fit)
    days <- seq_len(nrow(system$y))
    parts <- split(days, ceiling(held_out_parts * days / length(days)))
    do.call(cbind, lapply(unname(parts), function(part) {
      held_out <- system_rows(system, part)
      fit_outward(system_rows(system, -part), fit, held_out)$pit
    }))
  })
}

#' @inheritParams remembered_of
#' @return A system (see `system_rows()`) without its `tau` and its rows of
#'   weight 0, with the `setups` of its equations.
#' @noRd
outward_system <- function(fit) {
  setups <- lapply(seq_along(fit$equations), function(l) {
    with_held_decays(equation_history(fit, l, fit$series))
  })
  system <- c(new_system(setups), list(outward = TRUE, setups = setups))
  system_rows(system, system$w[, 1L] > 0)
}

#' Fit a system on the grid, with the penalties of the fit's first level.
#' @param system,judged Lists from `outward_system()`: the days to fit, and
#'   those whose levels are wanted.
#' @inheritParams remembered_of
#' @return List of `coefficients`, `usual_sign` and `pit` as `system_process()`
#'   has them, and of whether each level `converged`.
#' @noRd
fit_outward <- function(system, fit, judged = system) {
  chosen <- fit$shrinkage$penalties
  chosen <- chosen[chosen$tau == fit$tau[1L], ]
  lambda <- replace(no_penalty, chosen$target, chosen$lambda)
  levels <- join_fields(join = cbind, lapply(system_grid$levels, function(tau) {
    state <- fit_shrunk_level(
      start_level(c(system, tau = tau), system$setups),
      list(rank = fit$shrinkage$rank, lambda = lambda), NULL
    )
    converged <- all(vapply(state$solutions, `[[`, NA, "converged"))
    list(coefficients = state$coefficients, converged = converged)
  }))
  count <- ncol(system$y)
  each <- join_fields(join = cbind, lapply(seq_len(count), function(l) {
    own <- seq.int(l, ncol(levels$coefficients), count)
    own <- levels$coefficients[, own, drop = FALSE]
    fitted <- cpp_quantiles(judged$x, judged$z, own)
    center <- system$setups[[l]]$center
    list(
      coefficients = own,
      pit = cpp_grid_levels(fitted, system_grid, judged$y[, l]),
      usual_sign = mean_sign(judged$y[, l] + center, fitted + center)
    )
  }))
  # A level of 0 or 1 has no finite quantile.
  each$pit <- pmin(pmax(t(each$pit), 1e-15), 1 - 1e-15)
  c(each, list(converged = c(levels$converged)))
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
#'   the same arguments, their paths belong together. `values()` turns levels
#'   into next observations.
#' @noRd
system_margins <- function(fit) {
  process <- system_process(fit)
  labels <- names(fit$equations)
  pit <- process$grid$pit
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
      own <- ahead[in_turn(l, length(system_grid$levels))] + process$center[l]
      values <- function(pit) {
        c(cpp_grid_tails(t(own), system_grid, pit, FALSE)$quantile)
      }
      list(
        series = series, label = "the multivariate QDAR",
        size = ncol(pit), horizon = 1L, parametric = FALSE,
        values = values,
        step = function(tau, es) {
          tails <- cpp_sample_tails(values(pit[l, ]), tau)
          raw_forecasts(tails$quantile, tails$excess, stats::approx(
            system_grid$levels, process$usual_sign[, l], tau,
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
