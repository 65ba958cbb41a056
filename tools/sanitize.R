# Builds the C++ core with AddressSanitizer and UBSan, and runs random small and
# degenerate problems through both of its instruction sets. From the checkout:
#
#   Rscript tools/sanitize.R [number of problems]

#' Run a shell command, and stop if it fails.
#' @param ... Strings: its words.
#' @return `NULL`.
run <- function(...) {
  command <- paste(c(...), collapse = " ")
  if (system(command) != 0) stop("This failed: ", command, call. = FALSE)
}

problems <- as.integer(c(commandArgs(trailingOnly = TRUE), 3000)[1])
compiler <- c(
  system2(file.path(R.home("bin"), "R"), "CMD config CXX17", stdout = TRUE),
  "-std=c++17 -O2 -g1 -pthread -Isrc -DEIGEN_DONT_VECTORIZE",
  "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all",
  "-D_GLIBCXX_ASSERTIONS -isystem",
  shQuote(system.file("include", package = "RcppEigen", mustWork = TRUE))
)
sources <- c(Sys.glob("src/core/*/*.cpp"), "tools/sanitize.cpp")
objects <- shQuote(file.path(tempdir(), paste0(basename(sources), ".o")))
invisible(parallel::mcmapply(
  function(source, object) run(compiler, "-c", source, "-o", object),
  sources, objects
))
program <- shQuote(file.path(tempdir(), "sanitize"))
run(compiler, objects, "-o", program)
run(program, problems)
run("QDAR_PORTABLE=1", program, problems %/% 10)
cat("No sanitizer report and no wrong result.\n")
