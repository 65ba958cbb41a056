# What dar(), qar() and tqar() have in common.

model_titles <- c(
  qdar = "Quantile double autoregression",
  dar = "Double autoregression",
  qar = "Quantile autoregression",
  tqar = "Threshold quantile autoregression"
)

#' @param model String: one of `names(model_titles)`.
#' @param p Integer vector: one order, or two.
#' @return A string, such as "QAR(3)".
#' @noRd
model_label <- function(model, p) {
  paste0(toupper(model), "(", toString(unique(p)), ")")
}

#' @return Does not return.
#' @noRd
refuse_missing_order <- function() {
  qdar_abort(c(
    "{.arg p} must be given for a QAR or a TQAR.",
    i = "For example, {.code p = 3} uses the last three observations."
  ))
}

#' The specification of a rival
#' @param model String: `"dar"`, `"qar"` or `"tqar"`.
#' @param p Any object: the user's order.
#' @param center Flag: is the sample's mean subtracted?
#' @return As `new_spec()`.
#' @noRd
specify_rival <- function(model, p, center = FALSE) {
  if (is.null(p)) {
    refuse_missing_order()
  }
  # The order of a QDAR fit is a pair.
  if (is.numeric(p) && length(p) == 2L) {
    p <- unique(p)
  }
  p <- check_count(p, "p", min = as.integer(model == "tqar"), limits$order)
  terms <- if (model == "dar") dar_terms(p) else linear_terms(p)
  if (model == "tqar") {
    labels <- outer(rownames(terms), c("low", "high"), paste, sep = "_")
    terms <- term_table(lapply(terms, rep, 2L), c(labels))
  }
  new_spec(p, terms, center)
}

#' @param p Integer.
#' @return Data frame from `new_terms()`: the terms of a DAR.
#' @noRd
dar_terms <- function(p) {
  terms <- order_terms(c(p, p))
  term_table(terms, replace(rownames(terms), p + 1L, "omega"))
}

#' @param p Integer.
#' @return Data frame from `new_terms()`: a constant and `p` lags.
#' @noRd
linear_terms <- function(p) {
  kinds <- c("constant", rep("lag", p))
  new_terms(paste0("phi", 0:p), kinds, "location", 0:p, 0:p)
}

#' A rival with its data, not yet estimated
#' @inheritParams specify_rival
#' @param call The user's call.
#' @param series A `qdar_series`.
#' @param settings Named list of checked arguments, `center` among them.
#' @return A list whose fields mean what they do in a `qdar`.
#' @noRd
new_rival <- function(model, call, series, p, settings) {
  spec <- specify_rival(model, p, !isFALSE(settings$center))
  check_sample_size(length(series$values), spec$terms)
  check_returns(series, spec$center || model != "dar")
  call[[1L]] <- as.name(model)
  c(new_model(call, series, spec, settings), list(model = model))
}

#' @param fit A `qdar_rival`.
#' @return Character vector: a line for the model, and one for the sample.
#' @noRd
describe_rival <- function(fit) {
  title <- paste0(
    model_titles[[fit$model]], " of order ", fit$p,
    if (!is.null(fit$bic)) ", chosen by BIC"
  )
  describe_fit(fit, title)[1:2]
}
