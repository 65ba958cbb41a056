test_that("a fit of format 1 migrates to the specification of a new one", {
  saved <- readRDS(test_path("fixtures", "results-0.1.0.rds"))$results
  fits <- c(
    saved[c("fit", "chosen", "extended", "dar", "qar", "tqar")],
    saved$system$equations
  )
  again <- c(lapply(fits[1:6], update), update(saved$system)$equations)
  for (name in names(fits)) {
    old <- fits[[name]]
    new <- again[[name]]
    expect_null(old[["spec"]])
    same <- setdiff(names(new$spec), "shorthand")
    expect_identical(fit_spec(old)[same], new$spec[same], label = name)
    # The names of a TQAR were a matrix.
    rownames(old$terms) <- c(rownames(old$terms))
    released <- c("p", "terms", "windows", "leverage", "regressors", "first")
    for (field in released) {
      expect_identical(new[[field]], old[[field]], label = paste(name, field))
    }
  }
})
