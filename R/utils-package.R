#' @keywords internal
#' @aliases NULL qdar-package
#' @useDynLib qdar, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"

# Stamped on every result, so that a later release can migrate saved ones.
format_version <- 2L
