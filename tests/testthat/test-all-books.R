# Random books with holidays, gaps, stale and young prices, a coin, a yield and
# two currencies, of which one begins late.
random_world <- function(seed, n = 620) {
  withr::local_seed(seed)
  date <- as.Date("2021-01-04") + seq_len(n) - 1
  weekend <- as.POSIXlt(date)$wday %in% c(0, 6)
  common <- rt(n, 5) / 150
  walk <- function(size, beta = 0) cumprod(1 + beta * common + size * rt(n, 5))
  quoted <- function(x) {
    gap <- sample(n, 1) + seq_len(sample(20, 1))
    x[intersect(gap, seq_len(n))] <- if (runif(1) < 0.5) NA else x[gap[1] - 1]
    replace(x, weekend | runif(n) < 0.04, NA)
  }
  prices <- data.frame(
    date, replicate(5, quoted(round(30 * walk(0.008, runif(1, 0.5, 1.5)), 2))),
    coin = walk(0.03), yield = quoted(2 * walk(0.01, 0.5))
  )
  for (j in sample(2:6, 2)) prices[seq_len(sample(n - 70, 1)), j] <- NA
  fx <- data.frame(date, EUR = 1.15 * walk(0.002), JPY = 0.009 * walk(0.003))
  fx[weekend | runif(n) < 0.02, -1] <- NA
  fx$JPY[seq_len(sample(300, 1))] <- NA
  all <- data.frame(
    asset = c(names(prices)[-1], "EUR"), value = c(rep(1, 6), NA, 1),
    sensitivity = c(rep(NA, 6), 0.2, NA),
    currency = c(sample(c("USD", "EUR", "JPY"), 5, TRUE), "USD", "USD", "EUR"),
    date = date[NA_integer_]
  )
  held <- sample(8, sample(4, 1))
  positions <- all[held, ]
  positions[2:3] <- positions[2:3] * 1e6 * rnorm(length(held), 0.5)
  list(prices = prices, fx = fx, positions = positions, others = all[-held, ])
}

world_book <- function(world, positions = world$positions, ...) {
  book_of(world$prices, positions, world$fx, "USD", absent = "held", ...)
}

seeds <- stats::setNames(1:8, paste("seed", 1:8))

for_each("a millionth hardly moves the VaR", seeds, function(seed, name) {
  world <- random_world(seed)
  var <- function(...) quietly(risk_forecast(world_book(world, ...), 0.01))$VaR
  alone <- var()
  gross <- sum(abs(world$positions[2:3]), na.rm = TRUE)
  for (k in seq_len(nrow(world$others))) {
    trace <- world$others[k, ]
    trace[2:3] <- 1e-6 * gross * trace[2:3]
    expect_equal(var(rbind(world$positions, trace)), alone, tolerance = 1e-3)
  }
})

for_each("nothing later moves a past forecast", seeds, function(seed, name) {
  world <- random_world(seed)
  last <- 590 + seed
  roll <- function(book) {
    as.data.frame(quietly(roll_forecast(book,
      start = world$prices$date[565], es = TRUE, refit_every = 1 + seed %% 2 * 3
    )))
  }
  then <- world
  then[c("prices", "fx")] <- lapply(world[c("prices", "fx")], head, last)
  past <- roll(world_book(then))
  # There follow other prices, a new listing, a faulty price and new positions.
  world$prices$new <- replace(world$prices$coin, seq_len(last), NA)
  opened <- world$others[-1, ]
  opened[2:3] <- 1e7 * opened[2:3]
  opened$date <- world$prices$date[last + 1]
  world$prices[last + 9, setdiff(world$others$asset[1], "EUR")] <- 0
  now <- roll(world_book(world, rbind(world$positions, opened)))
  expect_equal(now[now$time <= world$prices$date[last], ], past)
})

for_each("a forecast is that of its own evening", seeds, function(seed, name) {
  world <- random_world(seed)
  start <- world$prices$date[570]
  run <- quietly(roll_forecast(world_book(world), start = start))
  for (k in c(2, 9, 16)) {
    known <- world$prices$date <= run$time[k - 1]
    then <- replace(world, 1:2, lapply(world[1:2], function(x) x[known, ]))
    expect_equal(
      -run$quantile[[k]], quietly(risk_forecast(world_book(then), 0.05))$VaR
    )
  }
})

for_each("a shock is the same whatever is held", seeds, function(seed, name) {
  world <- random_world(seed)
  everything <- rbind(world$positions, world$others)
  books <- lapply(list(world$positions, everything), function(positions) {
    world_book(world, positions, levels = "yield")
  })
  for (shock in list(c(X1 = -0.2), c(EUR = 0.1, yield = 1), c(coin = -0.5))) {
    profits <- lapply(books, profit_in, shock)
    expect_equal(profits[[1]], head(profits[[2]], nrow(world$positions)))
  }
})
