test_that("each pattern of p-values has its verdict", {
  p <- rbind(
    c(0.5, 0.5, 0.5), c(0.01, 0.5, 0.1), c(0.5, 0.01, 0.01), rep(0.01, 3),
    c(0.06, 0.06, 0.04), NA
  )
  expect_equal(verdicts(p), c(
    "adequate", "check location", "check scale", "check both", "check both",
    "no test"
  ))
  expect_match(overall_verdict(p)[1], "7 of 15 tests reject")
  advice <- overall_verdict(p[2, , drop = FALSE])
  expect_length(advice, 2)
  expect_match(advice[2], "^Location")
})

test_that("the print gives the p-values, a verdict and the doubts", {
  withr::local_seed(1)
  check <- diagnose(weekly_fit(c(0.05, 0.5)), lags = 5)
  text <- shown_text(check)
  row <- paste(c("0.05 5", sprintf("%.3f", check$tests$p.value[1:3])),
    collapse = " "
  )
  expect_match(text, paste(row, "adequate"), fixed = TRUE)
  expect_match(text, "tests at tau = 0.5 cannot be trusted")
  expect_match(shown_text(diagnose(weekly_fit())), "No test rejects")
})

test_that("the plot draws both QACFs over their bands", {
  check <- diagnose(weekly_fit(c(0.05, 0.95)), lags = 6, nsim = 10)
  calls <- drawn_calls(plot(check, tau = 0.95, level = 0.9))
  qacf <- check$qacf[check$qacf$tau == 0.95, ]
  spikes <- Filter(function(x) all(x[[2]] == 0), calls_to(calls, "segments"))
  expect_setequal(unlist(lapply(spikes, `[[`, 4)), qacf$estimate)
  band <- calls_to(calls, "polygon")[[1]][[2]]
  expect_equal(max(band), qnorm(0.95) * max(qacf$std.error[1:6]))
  expect_refused(plot(check, tau = 0.3), "not a level")
})
