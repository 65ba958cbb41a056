fit <- mqdar(index_returns(), 1, c(0.05, 0.1, 0.9, 0.95))

test_that("the map has an equation in each row and a source in each column", {
  calls <- drawn_calls(plot(fit, tau = 0.05))
  # The last text is the key.
  cells <- head(calls_to(calls, "text"), -1)
  expect_length(cells, 2)
  top_right <- cells[[1]][[1]]$x == 2 & cells[[1]][[1]]$y == 2
  expect_equal(
    as.numeric(sub("*", "", cells[[1]][[2]][top_right], fixed = TRUE)),
    signif(coef(fit, 0.05)["phi1_FTSE", "DAX"], 2)
  )
  bare <- drawn_calls(plot(update(fit, se = "none"), tau = 0.05))
  expect_no_match(calls_to(bare, "text")[[1]][[2]], "*", fixed = TRUE)
})

test_that("the curves and the series have a panel each", {
  lines <- drawn_xy(drawn_calls(plot(fit, "scale")), "l")
  expect_length(lines, 4)
  expect_equal(lines[[3]]$y, unname(coef(fit)["beta1_DAX", "FTSE", ]))
  expect_length(calls_to(drawn_calls(plot(fit, "series")), "plot_new"), 2)
  expect_refused(plot(update(fit, p = 0:1), "location"), "which")
})
