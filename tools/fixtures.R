# Saves a result of every class, as this version of qdar makes it, for the test
# that later versions still open it. Run it from the root of the checkout, with
# qdar installed, before a release. A released version's file never changes.
# Between releases it writes a file that the next release replaces.

library(qdar)
source("tests/testthat/helper-results.R")

results <- example_results()
stopifnot("Install future first." = "map" %in% names(results))
path <- function(name) sprintf("tests/testthat/fixtures/results-%s.rds", name)
is_released <- !grepl("development", readLines("NEWS.md", 1))
unlink(path("development"))
saveRDS(
  list(results = results, readings = lapply(results, stored_readings)),
  path(if (is_released) packageVersion("qdar") else "development"),
  compress = "xz"
)
