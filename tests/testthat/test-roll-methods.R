test_that("a run prints, plots and becomes a dated data frame", {
  run <- roll_forecast(sp500_weekly, 1, c(0.9, 0.1), 1001, es = TRUE)
  table <- as.data.frame(run)
  expect_named(
    table, c("time", "tau", "actual", "quantile", "es", "status", "flipped")
  )
  lower <- table[table$tau == 0.1, ]
  expect_identical(lower$time, sp500_weekly$date[1001:1043])
  expect_identical(lower$actual, sp500_weekly$ret[1001:1043])
  expect_identical(lower$quantile, run$quantile[, "tau=0.1"])
  expect_true(all(lower$es < lower$quantile))
  expect_equal(data.frame(run), table, ignore_attr = TRUE)
  expect_output(print(run), "43 observations, 2016-03-11 to 2016-12-30")

  withr::local_pdf(NULL)
  expect_invisible(plot(run, tau = 0.1, history = TRUE))
  expect_lt(par("usr")[1], as.double(sp500_weekly$date[1]))
  expect_refused(plot(run, tau = 0.2), "not a level")
  expect_refused(as.data.frame(run, level = 0.1), "level")
})

test_that("a saved run keeps its months where zoo is not loaded", {
  skip_if_not_installed("zoo")
  skip_if_not_installed("callr")
  y <- zoo::zoo(sp500_weekly$ret[1:200], zoo::as.yearmon(2000 + 0:199 / 12))
  file <- withr::local_tempfile()
  saveRDS(roll_forecast(y, 1, 0.1, 199, "qar"), file)
  time <- callr::r(function(file) {
    loadNamespace("qdar")
    as.data.frame(readRDS(file))$time
  }, list(file))
  expect_identical(time, zoo::index(y)[199:200])
})

test_that("many levels are drawn as a fan behind the series", {
  quantiles <- matrix(qnorm(1:19 / 20), 2, 19, byrow = TRUE)
  panel <- quantile_panel(1:2, c(0, 1), quantiles, 1:19 / 20, "", "")
  kinds <- vapply(panel$layers, `[[`, "", "kind")
  expect_identical(sum(kinds == "line"), 1L)
  bands <- lapply(panel$layers[kinds == "band"], \(layer) layer$data[1, ])
  expect_equal(do.call(rbind, bands)$y, qnorm(1:9 / 20))
  expect_equal(do.call(rbind, bands)$yend, qnorm(19:11 / 20))
})
