# R's random numbers.

#' Draw a seed for the C++ streams, so that `set.seed()` governs them.
#' @return A whole double below 2^52.
#' @noRd
draw_seed <- function() {
  sum(floor(stats::runif(2L) * 2^26) * c(2^26, 1))
}

#' @return Integer vector: `.Random.seed`, which is made if there is none.
#' @noRd
generator_state <- function() {
  if (is.null(globalenv()$.Random.seed)) stats::runif(1L)
  globalenv()$.Random.seed
}

#' Put the generator and its state back when the caller ends.
#' @param advance Integer: the number of draws to make then.
#' @return `NULL`.
#' @noRd
keep_generator <- function(advance = 0L) {
  seed <- generator_state()
  restore <- function() {
    assign(".Random.seed", seed, globalenv())
    # R learns the kind of generator only when it reads the state.
    RNGkind()
    stats::runif(advance)
  }
  do.call(on.exit, list(as.call(list(restore)), TRUE), envir = parent.frame())
}

#' Treat `seed` as `stats::simulate()` documents.
#' @param seed Any object.
#' @param draw Function without arguments.
#' @return The value of `draw()`, with the attribute `seed`.
#' @noRd
with_simulation_seed <- function(seed, draw) {
  if (is.null(seed)) {
    state <- generator_state()
    return(structure(draw(), seed = state))
  }
  check_count(seed, "seed", min = -.Machine$integer.max)
  keep_generator()
  set.seed(seed)
  structure(draw(), seed = structure(seed, kind = as.list(RNGkind())))
}
