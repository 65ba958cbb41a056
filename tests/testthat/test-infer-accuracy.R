stored_rates <- function(file) {
  read.csv(system.file("bench", "results", file, package = "qdar"))
}

test_that("every model's intervals and tests have a stored simulation", {
  rates <- stored_rates("inference.csv")
  measured <- function(place) rates$model[rates$place == place]
  places <- c("confint()", "summary()", "diagnose()", "impulse_response()")
  for (place in places) {
    expect_identical(setdiff(fitted_models(), measured(place)), character())
  }
  expect_setequal(measured("risk_forecast()"), c("cqdar", "events", "book"))
  expect_setequal(
    rates$term[rates$place == "backtest()"],
    grep("_p$", names(column_meanings), value = TRUE)
  )
})

test_that("a stored rate meets its aim, or else the print has a caveat", {
  rates <- subset(stored_rates("inference.csv"), marked < 50)
  gap <- ifelse(rates$kind == "size", rates$rate - 8, 91 - rates$rate)
  missed <- rates[gap > 200 * sqrt(0.05 * 0.95 / rates$samples), ]
  has_caveat <- with(missed, {
    place %in% c("confint(method = 'wald')", "tidy(backtest())") |
      term == "uniformity" & errors == "skewed" |
      model == "dar" & errors == "t3" |
      model == "mqdar" & design != "DAR" |
      study == "fit" & n < 1000 & model %in% c("qdar", "qar", "sqdar") &
        place %in% c("confint()", "summary()")
  })
  expect_identical(missed$place[!has_caveat], character())
  expect_gt(mean(rates$met[!grepl("wald", rates$place)]), 0.9)
})

test_that("the stored size of anova() for one step meets its target", {
  rates <- stored_rates("scores.csv")
  expect_true(all(rates$missing == 0))
  size <- rates$size[startsWith(rates$test, "constancy") & rates$horizon == 1]
  expect_length(size, 11)
  expect_true(all(3 <= size & size <= 7))
})

test_that("the intervals cover in a fresh run of the first design", {
  covered <- sapply(1:300, function(seed) {
    bounds <- confint(qdar(plain_dar(1000, seed), 1, 0.25))
    truth <- c(-0.2, c(1, 0.4) * normal_b(0.25))
    bounds[, 1] <= truth & truth <= bounds[, 2]
  })
  expect_lt(max(abs(rowMeans(covered) - 0.95)), 3 * sqrt(0.95 * 0.05 / 300))
})
