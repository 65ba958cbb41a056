#' CAViaR: conditional autoregressive Value-at-Risk
#'
#' Fits the models of Engle and Manganelli (2004), in which today's
#' Value-at-Risk (VaR) follows from yesterday's VaR and yesterday's return. The
#' argument `slope` chooses the form:
#'
#' * `"symmetric"`: \deqn{V_t = \beta_1 + \beta_2 V_{t-1} + \beta_3
#'   |y_{t-1}|}{V[t] = beta1 + beta2 V[t-1] + beta3 |y[t-1]|}
#' * `"asymmetric"`: \deqn{V_t = \beta_1 + \beta_2 V_{t-1} + \beta_3
#'   \max(y_{t-1}, 0) + \beta_4 \max(-y_{t-1}, 0)}{V[t] = beta1 + beta2 V[t-1] +
#'   beta3 max(y[t-1], 0) + beta4 max(-y[t-1], 0)}
#' * `"garch"`, the indirect GARCH: \deqn{V_t^2 = \beta_1 + \beta_2 V_{t-1}^2 +
#'   \beta_3 y_{t-1}^2}{V[t]^2 = beta1 + beta2 V[t-1]^2 + beta3 y[t-1]^2}
#'
#' The VaR \eqn{V_t}{V[t]} is minus the quantile if `tau` is at most 0.5, and
#' otherwise the quantile itself. So the coefficients are normally positive in
#' both tails. [fitted()] and [predict()][predict.qdar_dar] give quantiles, as
#' for every model, and [risk_forecast()] gives the VaR.
#'
#' @section How it is fitted:
#' Unrolled, each recursion is a quantile regression on a constant and on
#' [exponentially weighted means][qdar_terms] whose decay is `beta2`. The
#' symmetric form is `qar(y, terms = ~ ewma(power = 1))`, and the indirect GARCH
#' is `qdar(y, 0, terms = ~ ewma(), weights = "none")`, with other coefficients.
#' So the fit searches over `beta2` alone, from `r min(decay_grid)` to
#' `r max(decay_grid)`, and needs no starting values or random numbers.
#' `vignette("race")` compares it with the usual search.
#'
#' The recursion needs no first VaR either. It starts from the mean of the
#' observations so far, and the first `r ewma_warm_up` serve only for that. The
#' fitted values differ from those of any other start by an amount that fades
#' by the factor `beta2` at each step. In the indirect GARCH the coefficients
#' may be negative, and the root then keeps the sign, as in [qdar()].
#'
#' @inheritParams qdar
#' @param slope `"symmetric"`, `"asymmetric"` or `"garch"`.
#' @param center `TRUE` subtracts the sample mean before fitting, and adds it
#'   back to the fitted quantiles and the forecasts.
#' @return A list of class `qdar_caviar`, with all the [methods][rival-methods]
#'   of a fit. Its coefficients are `beta1` to `beta3` or `beta4`.
#' @references
#' Engle, R. F. and Manganelli, S. (2004). CAViaR: conditional autoregressive
#' value at risk by regression quantiles. *Journal of Business & Economic
#' Statistics*, 22, 367-381.
#' @seealso [qar()] for more terms and for regressors; [roll_forecast()] to
#'   compare forecasts.
#' @examples
#' fit <- caviar(sp500_daily, tau = 0.01, slope = "asymmetric")
#' summary(fit)
#' risk_forecast(fit, alpha = 0.01)
#' @export
caviar <- function(y, tau = 0.05, slope = "symmetric", ..., center = FALSE,
                   se = "sandwich", bandwidth = "hall-sheather",
                   control = qdar_control(), na.rm = FALSE) {
  check_dots(...)
  settings <- check_settings(center, se, bandwidth, control)
  fit_model("caviar", match.call(), call_arguments(), settings)
}

caviar_forms <- list(
  symmetric = list(
    name = "symmetric absolute value", part = "location", of = "all",
    equation = "VaR = beta1 + beta2 VaR[t-1] + beta3 |y[t-1]|"
  ),
  asymmetric = list(
    name = "asymmetric slope", part = "location", of = c("rises", "falls"),
    equation = paste(
      "VaR = beta1 + beta2 VaR[t-1] + beta3 max(y[t-1], 0) +",
      "beta4 max(-y[t-1], 0)"
    )
  ),
  garch = list(
    name = "indirect GARCH", part = "scale", of = "all",
    equation = "VaR^2 = beta1 + beta2 VaR[t-1]^2 + beta3 y[t-1]^2"
  )
)

#' @return List from `define_model()`.
#' @noRd
caviar_model <- function() {
  by_level_model(
    c("qdar_caviar", "qdar_linear", "qdar_rival"),
    label = "CAViaR",
    specify = function(series, arguments, settings, rows) {
      slope <- check_choice(arguments$slope, "slope", names(caviar_forms))
      form <- caviar_forms[[slope]]
      count <- c(1L, 1L, length(form$of))
      terms <- new_terms(
        paste0("beta", seq_len(sum(count))),
        rep(c("constant", "recursion", "ewma"), count),
        rep(c(form$part, "decay", form$part), count), pilot_decay,
        rep(c(0L, 0L, ewma_warm_up), count),
        of = c("all", "all", form$of), power = 1L + (form$part == "scale")
      )
      needed <- observations_needed(terms)
      check_enough(length(series$rows), needed, "for CAViaR", NULL)
      new_spec(NULL, terms, !isFALSE(settings$center))
    },
    heading = function(fit) {
      form <- caviar_forms[[fit$arguments$slope]]
      c(
        describe_fit(fit, paste0("CAViaR, ", form$name))[1:2], form$equation,
        "VaR is minus the quantile, or for tau above 0.5 the quantile itself."
      )
    }
  )
}
