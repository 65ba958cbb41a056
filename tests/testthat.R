library(testthat)
library(qdar)

test_check("qdar")
