# The words with which prints name a model.

#' @param model List from `model_named()`.
#' @param p Integer vector: one order or two; or `NULL`.
#' @return A string, such as "QAR(3)" or "historical simulation".
#' @noRd
model_label <- function(model, p) {
  model$label %||% paste0(toupper(model$name), "(", toString(unique(p)), ")")
}

#' @param choice A `qdar_order`.
#' @return A string to follow the order, such as " (near tie with 4)".
#' @noRd
describe_ties <- function(choice) {
  if (length(choice$near_ties) == 0L) {
    return("")
  }
  paste0(" (near tie with ", toString(choice$near_ties), ")")
}

#' @param fit Any fit of one series.
#' @param title String: the name of the model.
#' @return A string: the model with its orders and its further terms.
#' @noRd
describe_model <- function(fit, title) {
  p <- unique(fit$p)
  extras <- describe_terms(fit_spec(fit))
  paste0(
    title,
    if (length(p) == 1L) {
      paste(" of order", p)
    } else {
      sprintf(" of orders %d (location) and %d (scale)", p[1L], p[2L])
    },
    if (any(c("order", "bic") %in% names(fit))) ", chosen by BIC",
    describe_ties(fit[["order"]]),
    if (length(extras) > 0L) ", with ", paste(extras, collapse = " and ")
  )
}

#' The heading of a print.
#' @param fit A `qdar`.
#' @param title String: its first line.
#' @param mean String: what `center` subtracted.
#' @return Character vector: a line for the model, the sample and the weights.
#' @noRd
describe_fit <- function(fit, title, mean = sprintf("mean %.3g", fit$center)) {
  spec <- fit_spec(fit)
  weighting <- spec$weighting
  scaled <- weighting$kind %in% c("cubic", "efficient") &&
    !identical(weighting$scale, 1)
  c(
    title,
    paste0(
      "Sample: ", format_sample(
        subset_series(fit$series, fitted_times(fit)), 1L
      ),
      if (spec_horizon(spec) > 1L) paste0("; each the sum of ", spec$horizon),
      if (spec$center) paste0("; ", mean, " subtracted"),
      if (!is.null(fit[["xreg_center"]])) "; xreg centred"
    ),
    paste0("Weights: ", weighting$kind, if (scaled) {
      paste(", scale", if (is.na(weighting$scale)) "auto" else weighting$scale)
    })
  )
}

#' @inheritParams describe_model
#' @return The heading of a model without weights.
#' @noRd
brief_heading <- function(fit, title) {
  describe_fit(fit, describe_model(fit, title))[1:2]
}

#' @param settings List: the settings of a fit.
#' @return A string: how its standard errors were made.
#' @noRd
describe_errors <- function(settings) {
  rule <- c("hall-sheather" = "Hall-Sheather", bofinger = "Bofinger")
  paste("Standard errors:", switch(settings[["se"]] %||% "none",
    sandwich = toString(c(
      "sandwich", sprintf("%s bandwidth", rule[settings$bandwidth])
    )),
    bootstrap = paste("bootstrap,", settings$control$draws, "draws"),
    opg = "outer product of gradients",
    none = "none"
  ))
}
