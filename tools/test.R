# Installs qdar and what its tests need, and runs them.
# Usage: Rscript tools/test.R [--no-skips] [pattern for the names of test files]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))

arguments <- commandArgs(trailingOnly = TRUE)
no_skips <- "--no-skips" %in% arguments
pattern <- setdiff(arguments, "--no-skips")

suggested <- requirements(root, "Suggests")
for_vignettes <- names(suggested) %in% c("knitr", "rmarkdown")
install_lacking(suggested[c("testthat", "withr")])
install_lacking(suggested[!for_vignettes], required = no_skips)
install_checkout(root)

# A copy, since tests write beside themselves and the checkout may be read-only.
invisible(file.copy(file.path(root, "tests", "testthat"), tempdir(),
  recursive = TRUE, copy.mode = FALSE
))
Sys.setenv(NOT_CRAN = "true", TESTTHAT_PARALLEL = "true", TESTTHAT_CPUS = "2")
results <- as.data.frame(testthat::test_dir(file.path(tempdir(), "testthat"),
  filter = if (length(pattern) > 0L) pattern[1L], reporter = "summary",
  package = "qdar", load_package = "installed", stop_on_failure = FALSE
))

skipped <- sum(results$skipped)
failed <- sum(results$failed, results$error)
if (no_skips) failed <- failed + skipped + sum(results$warning)
cat(sprintf(
  "%d passed, %d failed, %d skipped\n", sum(results$passed), failed, skipped
))
quit(status = as.integer(failed > 0L))
