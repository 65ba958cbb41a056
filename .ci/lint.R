# Lints all R code in the checkout, from its root.

# lintr looks up a package's own names in its namespace. Loading the sources
# gives it the current ones without waiting for the compiler.
suppressWarnings(pkgload::load_all(compile = FALSE, quiet = TRUE))
# And it looks up what scripts source in the workspace.
for (file in c("tools/setup.R", "inst/bench/timing.R", "vignettes/common.R",
               "inst/bench/daily-series.R", "inst/bench/book-data.R",
               "inst/bench/inference-designs.R",
               "inst/bench/inference-studies.R")) {
  sys.source(file, globalenv())
}

files <- list.files(c("R", "tests", "tools", "inst", "vignettes", ".ci"),
  pattern = "[.]R(md)?$", recursive = TRUE, full.names = TRUE
)
files <- setdiff(files, "R/RcppExports.R")
lints <- parallel::mclapply(files, lintr::lint, mc.cores = 2L)
stopifnot(vapply(lints, inherits, NA, "lints"))
lints <- unlist(lints, recursive = FALSE)
for (lint in lints) {
  cat(sprintf(
    "%s:%d: %s\n", sub(paste0(getwd(), "/"), "", lint$filename, fixed = TRUE),
    lint$line_number, lint$message
  ))
}
cat(length(lints), "lints in", length(files), "files\n")
quit(status = as.integer(length(lints) > 0L))
