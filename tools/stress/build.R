# Builds the program in this folder with the core, and without R. Source it
# after the script that defines run().

#' @param compiler Character vector: a C++ compiler and its options.
#' @param name String: the name of the program.
#' @param linker Character vector: options for the link alone.
#' @return String: the program's path, quoted for the shell.
build_stress <- function(compiler, name, linker = NULL) {
  install_lacking(c(RcppEigen = "0.0"))
  compiler <- c(
    compiler, "-std=c++17 -pthread -Wall -Isrc -DEIGEN_DONT_VECTORIZE -isystem",
    shQuote(system.file("include", package = "RcppEigen"))
  )
  sources <- Sys.glob(c("src/units/*.cpp", "tools/stress/*.cpp"))
  sources <- setdiff(sources, "src/units/bindings.cpp")
  objects <- shQuote(tempfile(basename(sources), fileext = ".o"))
  failed <- parallel::mcmapply(function(source, object) {
    system(paste(c(compiler, "-c", source, "-o", object), collapse = " "))
  }, sources, objects, mc.preschedule = FALSE)
  if (any(failed != 0)) stop("The core did not compile.", call. = FALSE)
  program <- shQuote(file.path(tempdir(), name))
  run(compiler, objects, linker, "-o", program)
  program
}

native_compiler <- system2(
  file.path(R.home("bin"), "R"), "CMD config CXX17",
  stdout = TRUE
)
