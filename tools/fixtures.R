# Saves a result of every class, as this version of qdar makes it, for the test
# that later versions still open it. Run it from the root of the checkout, with
# qdar installed, before a release. A released version's file never changes.

library(qdar)
source("tests/testthat/helper-results.R")

results <- example_results()
stopifnot("Install future first." = "map" %in% names(results))
saveRDS(
  list(results = results, readings = lapply(results, stored_readings)),
  sprintf("tests/testthat/fixtures/results-%s.rds", packageVersion("qdar")),
  compress = "xz"
)
