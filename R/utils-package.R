#' @details
#' Start with `vignette("qdar")`, which has a table of which model to use when.
#'
#' * [read_series()] and [log_returns()] turn a file of prices into returns.
#' * [risk_forecast()] gives the Value-at-Risk and Expected Shortfall of a
#'   series, and [risk_report()] puts them on a page.
#' * [roll_forecast()] and [backtest()] test such forecasts on past data.
#' * [portfolio()] does the same for a book of positions, and [contributions()]
#'   says where its risk comes from.
#' * [qdar()] fits the model of Zhu and Li (2022).
#' @keywords internal
#' @aliases NULL qdar-package
#' @useDynLib qdar, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"

# Stamped on every result, so that a later release can migrate saved ones.
format_version <- 3L

constants <- new.env(parent = emptyenv())

#' Make a constant only when it is first needed.
#' @param name String: it must tell `value` from every other.
#' @param value An expression.
#' @return Its value.
#' @noRd
remembered <- function(name, value) {
  if (is.null(constants[[name]])) constants[[name]] <- value
  constants[[name]]
}
