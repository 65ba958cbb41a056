test_that("a past book is the one that was built then, with its warnings", {
  market <- small_market()
  market$b[300] <- NA
  market$c[1:320] <- NA
  held <- data.frame(
    asset = c("a", "b", "c", "a"), quantity = c(30, 40, 5, 90),
    date = market$date[c(1, 1, 1, 310)]
  )
  book <- book_of(market, held, absent = "held")
  expect_warning(
    then <- update(book, as_of = market$date[300]), "no new price"
  )
  expect_identical(tidy(then), tidy(book_of(market[1:300, ], held[1:2, ])))
  expect_no_match(printed(then), "filled")
  run <- quietly(roll_forecast(book, start = 305))
  for (k in c(2, 6, 19, 40)) {
    past <- quietly(update(book, as_of = format(run$time[k - 1])))
    expect_equal(risk_forecast(past, 0.05)$VaR, -run$quantile[[k]])
  }
})

test_that("as_of takes the last close on or before it, and no later day", {
  market <- small_market(100)
  book <- portfolio(market, c(a = 1), nav = 2)
  close <- function(as_of, x = book) {
    tidy(suppressMessages(update(x, as_of = as_of)))$priced
  }
  expect_identical(close("2020-04-12"), as.Date("2020-04-10"))
  expect_identical(close(80), market$date[80])
  # The prices end on a Friday.
  expect_identical(close("2020-05-24"), as.Date("2020-05-22"))
  expect_refused(close("2020-05-25"), "no close.*to\\s+2020-05-22")
  expect_refused(close("2019-01-01"), "no close")
  expect_refused(close("04/05/2020"), "year first")
  expect_refused(update(book), "as_of")
  expect_message(update(book, as_of = 80), "still that of 2020-05-22")
  expect_identical(expect_silent(update(book, as_of = 80, nav = 3))$nav, 3)

  market$date <- as.POSIXct("2020-01-06 09:00", "Asia/Tokyo") + 3600 * 0:99
  hourly <- book_of(market, c(a = 1))
  expect_identical(close("2020-01-08 12:00", hourly), market$date[52])
  expect_identical(close("2020-01-08", hourly), market$date[63])
})
