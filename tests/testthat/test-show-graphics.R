test_that("a band breaks at a gap, and a lone point gets a bar", {
  band <- new_layer("band", x = 1:6, y = c(0, 0, NA, 0, NA, NA), yend = 1)
  picture <- new_picture(list(new_panel(list(band))))
  pieces <- calls_to(drawn_calls(draw_picture(picture, list())), "polygon")
  expect_equal(pieces[[1]][[1]], c(1, 2, 2, 1))
  expect_equal(pieces[[2]][[1]], 4 + c(-0.04, 0.04, 0.04, -0.04))
})

test_that("one panel keeps to the user's layout", {
  calls <- drawn_calls({
    layout_before <- par(mfrow = c(1, 2))
    plot(weekly_fit())
    plot(weekly_fit(0.95))
    par(c(layout_before, cex = 0.9))
  })
  expect_length(calls_to(calls, "plot_new"), 2)
})

test_that("the dots set titles and limits, and nothing else", {
  fit <- weekly_fit()
  calls <- drawn_calls(plot(fit, main = "Mine", ylim = c(-9, 9)))
  expect_equal(calls_to(calls, "title")[[1]][[1]], "Mine")
  expect_equal(calls_to(calls, "plot_window")[[1]][[2]], c(-9, 9))
  expect_refused(plot(fit, mian = "Mine"), "Did you mean `main`")
})

test_that("terms are written as in the paper", {
  expect_equal(
    term_symbols(c("phi12", "window5")), list(quote(phi[12]), quote(window5))
  )
})
