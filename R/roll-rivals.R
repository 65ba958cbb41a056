# The paper's rivals as models that roll.

#' @param name String: the function that fits the rival.
#' @param prepare Function of the `plan`, the rival's specification and the
#'   arguments. It returns a list of `block` or `run`, and any `settings`.
#' @param arguments Named list: its own arguments, with their defaults.
#' @param order Function of the `plan`: the order for `p = NULL`.
#' @return An element of `roll_models()`.
#' @noRd
rival_model <- function(name, prepare, arguments = NULL,
                        order = function(plan) NULL) {
  list(
    label = function(p) model_label(name, p),
    arguments = c(list(p = NULL, center = FALSE), arguments), sums = FALSE,
    from_fit = function(fit) {
      c(list(y = fit$series), fit[names(fit) %in% c("p", "tau")], fit$settings)
    },
    prepare = function(series, plan, args) {
      check_returns(series, plan$center || name != "dar")
      p <- if (is.null(args[["p"]])) order(plan) else args[["p"]]
      spec <- specify_rival(name, p, plan$center)
      c(prepare(plan, spec, args), list(
        p = spec$p, needed = observations_needed(spec$terms),
        terms = rownames(spec$terms)
      ))
    }
  )
}

qar_model <- rival_model("qar", function(plan, spec, args) {
  list(run = function() roll_compiled(plan, spec))
})

dar_model <- rival_model("dar",
  function(plan, spec, args) {
    innovations <- check_innovations(args$innovations)
    block <- centred_block(plan, function(sample, history, center) {
      fit <- dar_fit(sample, spec$p)
      if (!is.null(fit)) {
        fit <- c(fit, list(p = spec$p, center = center, loss = -2 * fit$loglik))
        c(fit, dar_outlook(
          fit, sample, history, plan$tau, innovations, length(sample) + 1L
        ))
      }
    })
    list(block = block, settings = args["innovations"])
  },
  arguments = list(innovations = "empirical"),
  order = function(plan) {
    check_first_window(plan, observations_needed(dar_terms(1L)))
    window <- plan$values[window_rows(plan)]
    # The run itself gives any warning that the data deserve.
    suppressMessages(suppressWarnings(
      dar(window, center = plan$center, se = "none")
    ))$p
  }
)

tqar_model <- rival_model("tqar",
  function(plan, spec, args) {
    delays <- check_delays(args$delay, spec$p)
    block <- centred_block(plan, function(sample, history, center) {
      fit <- tqar_fit(sample, spec$p, plan$tau, delays, plan$control)
      if (!is.null(fit)) {
        fit[c("p", "tau", "center")] <- list(spec$p, plan$tau, center)
        first <- length(sample) + 1L
        c(fit, linear_outlook(fit, sample, history, plan$es, first))
      }
    })
    list(block = block, settings = args["delay"])
  },
  arguments = list(delay = NULL)
)

#' @param plan List from `plan_run()`.
#' @param forecast Function of the `sample` to fit and the `history` before the
#'   last forecast, both less `center`. It returns a block of one-step
#'   forecasts.
#' @return A block function for `roll_blocks()`.
#' @noRd
centred_block <- function(plan, forecast) {
  function(known, times) {
    center <- if (plan$center) mean(plan$values[known]) else 0
    history <- plan$values[known[1L]:(max(times) - 1L)] - center
    forecast(history[seq_along(known)], history, center)
  }
}
