# How good and how fast is the risk of a book? From the package's source folder:
#
#   Rscript inst/bench/book.R [part...]
#
# The parts are loss, early, young, fresh, shares and speed; all take about
# twenty minutes, and need qrmdata and xts.
# Times are CPU seconds on one thread.
#
# book-loss.csv holds the check losses of DCC-GJR on 20 books: skewed-t GJR
# margins, refitted every 500 days, a DCC(1,1) by pairwise likelihood, and the
# book's empirical residuals. The second half of each book's days is forecast.
# The method was chosen on those books. `early` forecasts their first halves,
# and `fresh` has books that played no part in any choice.

library(qdar)
source("inst/bench/timing.R")
source("inst/bench/book-data.R")
options(qdar.threads = 1)
invisible(loadNamespace("xts"))
rivals <- read.csv("inst/bench/book-loss.csv")
tau <- unique(rivals$tau)
sets <- c("DJ_const", "EURSTX_const", "FTSE_const", "HSI_const")

#' @param set String: a data set of qrmdata.
#' @return Data frame of `date` and the simple returns of 16 stocks.
stock_returns <- function(set) {
  prices <- qrm(set)["2003/"]
  prices <- prices[, colMeans(is.na(prices)) < 0.03]
  prices <- stats::na.omit(zoo::na.locf(prices, na.rm = FALSE))
  values <- zoo::coredata(prices)
  returns <- values[-1, ] / values[-nrow(values), ] - 1
  calm <- which(apply(abs(returns), 2, max) <= 0.45)[1:16]
  data.frame(date = zoo::index(prices)[-1], returns[, calm])
}

#' @param returns Data frame from `stock_returns()`.
#' @return Named list of tables of weights.
books_of <- function(returns) {
  asset <- names(returns)[-1]
  steady <- list(
    long = 1 / 16, short = -1 / 16, neutral = c(1, -1) / 8,
    pair = c(1, -1, numeric(14))
  )
  ends <- which(diff(as.POSIXlt(returns$date)$mon) != 0)
  momentum <- lapply(ends[ends >= 250], function(t) {
    ranks <- rank(colSums(returns[(t - 249):(t - 20), -1]))
    weight <- ((ranks > 12) - (ranks <= 4)) / 4
    data.frame(asset, weight, date = returns$date[t])
  })
  c(
    lapply(steady, function(weight) data.frame(asset, weight)),
    list(momentum = do.call(rbind, momentum))
  )
}

#' @param sets Character: data sets of qrmdata.
#' @param measure Function of returns, positions and the book's name, which
#'   gives a data frame.
#' @return Those of all books, one below the other.
over_books <- function(sets, measure) {
  do.call(rbind, lapply(sets, function(set) {
    returns <- stock_returns(set)
    books <- books_of(returns)
    do.call(rbind, Map(function(positions, book) {
      data.frame(book, hushed(measure(returns, positions, book)))
    }, books, paste(set, names(books), sep = ".")))
  }))
}

#' @param book A book.
#' @param ... Passed to `roll_forecast()`.
#' @return Data frame of one row: the forecasts, the percent of them that breach
#'   the 1% VaR, and for the breaches of the 2.5% VaR, their number and their
#'   mean loss over the forecast ES. Its attribute `loss` is the check loss.
rolled <- function(book, ...) {
  run <- roll_forecast(book, tau = tau, es = TRUE, progress = FALSE, ...)
  errors <- run$actual - run$quantile
  beyond <- errors[, 2] < 0
  structure(
    data.frame(
      forecasts = nrow(errors),
      breaches = round(100 * mean(errors[, 1] < 0), 3), beyond = sum(beyond),
      shortfall = round(mean(run$actual[beyond] / run$es[beyond, 2]), 4)
    ),
    loss = colMeans(errors * (rep(tau, each = nrow(errors)) - (errors < 0)))
  )
}

#' @param returns,positions As for `portfolio()`.
#' @param name String: a book in `rivals`.
#' @return As `rolled()`, with the check `loss` over that of DCC-GJR.
judge <- function(returns, positions, name) {
  own <- rolled(portfolio(returns = returns, positions = positions))
  dcc <- rivals$dcc[rivals$book == name]
  cbind(own, loss = round(mean(attr(own, "loss") / dcc), 4))
}

#' @inheritParams judge
#' @return As `rolled()`, from day 501 to the middle.
judge_early <- function(returns, positions, name) {
  returns <- returns[seq_len(nrow(returns) %/% 2), ]
  rolled(portfolio(returns = returns, positions = positions), start = 501)
}

#' @return Named list of books of other assets, or of other years.
fresh_books <- function() {
  weekdays <- function(sets, names) {
    x <- qrm(sets)["2000/"]
    stats::setNames(x[xts::.indexwday(x) %in% 1:5, ], names)
  }
  currencies <- c("EUR", "GBP", "JPY", "CAD", "CHF")
  fx <- weekdays(paste0(currencies, "_USD"), currencies)
  goods <- weekdays(c("OIL_Brent", "GOLD"), c("oil", "gold"))
  indices <- c("SP500", "DAX", "FTSE", "NIKKEI", "SMI")
  world <- data.frame(
    asset = indices, currency = c("USD", "EUR", "GBP", "JPY", "CHF")
  )
  indices <- weekdays(indices, indices)
  bonds <- function(set, sensitivity) {
    yields <- qrm(set)["2000/"]
    years <- as.numeric(sub("y", "", colnames(yields)))
    asset <- colnames(yields)[match(c(2, 5, 10), years)]
    portfolio(yields, data.frame(asset, sensitivity))
  }
  stocks <- qrm("SP500_const")["1990/2002", 1:200]
  stocks <- stocks[, !is.na(stocks[nrow(stocks), ])]
  held <- function(x) stats::setNames(rep_len(x, ncol(stocks)), names(stocks))
  coins <- qrm("crypto")
  coins <- coins[!duplicated(zoo::index(coins)), ]
  list(
    "Currencies, long" = portfolio(fx, stats::setNames(rep(1, 5), currencies)),
    "Currencies, long and short" =
      portfolio(fx, c(GBP = 1, CAD = 1, JPY = -1, EUR = -1)),
    "US bonds, long" = bonds("ZCB_USD", -1),
    "US bonds, 2 against 10 years" = bonds("ZCB_USD", c(-1, 0, 1)),
    "Canadian bonds, long" = bonds("ZCB_CAD", -1),
    "Canadian bonds, butterfly" = bonds("ZCB_CAD", c(1, -2, 1)),
    "Oil and gold" = portfolio(goods, c(oil = 1, gold = 1)),
    "Gold against oil" = portfolio(goods, c(oil = -1, gold = 2)),
    "Five markets and currencies, long" =
      portfolio(indices, cbind(world, value = 1), fx, "USD"),
    "The US against four markets" =
      portfolio(indices, cbind(world, value = c(4, -1, -1, -1, -1)), fx, "USD"),
    "US stocks to 2002, long" = portfolio(stocks, held(1)),
    "US stocks to 2002, neutral" = portfolio(stocks, held(c(1, -1))),
    "Coins to 2018" =
      portfolio(coins, stats::setNames(rep(1, ncol(coins)), names(coins)))
  )
}

#' @param book A book.
#' @return As `rolled()`, with its check loss over those of two benchmarks.
judge_fresh <- function(book) {
  own <- rolled(book)
  over <- function(...) {
    round(mean(attr(own, "loss") / attr(rolled(book, ...), "loss")), 4)
  }
  cbind(own,
    hs = over(model = "hs", window = 500),
    riskmetrics = over(model = "riskmetrics")
  )
}

#' @inherit judge
judge_young <- function(returns, positions, name) {
  returns[seq_len(0.8 * (nrow(returns) %/% 2)), 1 + seq(1, 16, 3)] <- NA
  judge(returns, positions, name)
}

#' @inheritParams judge
#' @return Data frame: the mean sum of the shares' daily moves, on 12 pairs of
#'   days through the second half, with the positions held still.
share_moves <- function(returns, positions, name) {
  last <- positions[seq(to = nrow(positions), length.out = 16), 1:2]
  book <- function(t) portfolio(returns = returns[1:t, ], positions = last)
  days <- round(seq(nrow(returns) / 2, nrow(returns), length.out = 12))
  moves <- vapply(days, function(t) {
    sum(abs(contributions(book(t))$share - contributions(book(t - 1))$share))
  }, 0)
  data.frame(move = round(mean(moves), 4))
}

#' @inheritParams judge
#' @return Data frame with a row for each asset on the last day: its `marginal`
#'   ES, and the change of the ES for a small `trade`, both over the ES of one
#'   unit of it alone.
marginal_errors <- function(returns, positions, name) {
  last <- positions[seq(to = nrow(positions), length.out = 16), 1:2]
  book <- portfolio(returns = returns, positions = last)
  parts <- contributions(book)
  parts <- parts[parts$exposure != 0, ]
  trade <- vapply(parts$asset, function(asset) {
    es <- function(size) {
      risk_forecast(update(book, trade = stats::setNames(size, asset)))$ES
    }
    (es(0.01) - es(-0.01)) / 2
  }, 0)
  unit <- parts$alone / abs(parts$exposure)
  round(data.frame(marginal = parts$marginal, trade) / unit, 3)
}

#' @return Data frame: the shares of four positions in 300 normal samples.
normal_shares <- function() {
  set.seed(1)
  held <- c(a = 3, b = 2, c = -2, d = 1)
  size <- c(1, 2, 1.5, 0.5) / 100
  covariance <- (0.5 + diag(0.5, 4)) * (size %o% size)
  shares <- replicate(300, {
    returns <- matrix(rnorm(2000), 500) %*% chol(covariance)
    colnames(returns) <- names(held)
    contributions(portfolio(returns = returns, positions = held))$share
  })
  exact <- held * c(covariance %*% held)
  data.frame(
    asset = names(held), exact = round(exact / sum(exact), 4),
    mean = round(rowMeans(shares), 4),
    std.error = round(apply(shares, 1, sd) / sqrt(300), 4)
  )
}

#' @param run Function without arguments.
#' @param times Integer.
#' @return The median of its CPU seconds.
cpu <- function(run, times = 5) {
  median(replicate(times, sum(system.time(hushed(run()))[1:2])))
}

#' @param days,assets Integers.
#' @return Data frame: the time for the VaR, ES and contributions, that of plain
#'   R for the returns and one product, and the peak of further memory over that
#'   of the prices.
time_forecast <- function(days, assets) {
  prices <- factor_prices(days + 1, assets)
  held <- stats::setNames(1e5 * rnorm(assets, 0.5), colnames(prices))
  ours <- function() {
    book <- portfolio(prices, held)
    list(risk_forecast(book), contributions(book))
  }
  plain <- function() (prices[-1, ] / prices[-(days + 1), ] - 1) %*% held
  # Many collections shrink the heap, so that little garbage is counted.
  for (i in 1:12) before <- sum(gc(reset = TRUE)[, 2])
  hushed(ours())
  memory <- (sum(gc()[, 6]) - before) / (8 * length(prices) / 2^20)
  data.frame(
    job = "forecast", days, assets, seconds = cpu(ours),
    baseline = cpu(plain),
    memory = round(memory, 2)
  )
}

#' @return Data frame: the time for 1000 forecasts of 500 assets whose positions
#'   change daily, and that for one series.
time_backtest <- function() {
  date <- as.Date("2010-01-01") + 0:2500
  prices <- data.frame(date, factor_prices(2501, 500))
  positions <- data.frame(
    date = rep(prices$date[1501:2501], each = 500), asset = names(prices)[-1],
    value = 1e5 * rnorm(500 * 1001, 0.5)
  )
  roll <- function(y, ...) {
    roll_forecast(y, tau = 0.01, start = 1501, es = TRUE, progress = FALSE, ...)
  }
  one <- 100 * diff(log(prices$asset1))
  data.frame(
    job = "backtest", days = 2500, assets = 500,
    seconds = cpu(function() roll(portfolio(prices, positions)), 1),
    baseline = cpu(\() roll(one, model = "cqdar", asymmetry = "either"), 3),
    memory = NA
  )
}

#' @param assets Integer.
#' @return Data frame: the time for 250 forecasts of a book in which every fifth
#'   asset is listed shortly before or during the run.
time_listings <- function(assets) {
  prices <- factor_prices(1501, assets)
  for (j in seq(5, assets, 5)) prices[seq_len(sample(1000:1480, 1)), j] <- NA
  held <- stats::setNames(rep(1e5, assets), colnames(prices))
  seconds <- cpu(times = 3, function() {
    roll_forecast(portfolio(prices, held), tau = 0.01, start = 1251)
  })
  data.frame(
    job = "listings", days = 1500, assets, seconds, baseline = NA, memory = NA
  )
}

parts <- list(
  loss = function() keep(over_books(sets, judge), "book-loss"),
  early = function() keep(over_books(sets, judge_early), "book-early"),
  fresh = function() {
    judged <- hushed(lapply(fresh_books(), judge_fresh))
    keep(cbind(book = names(judged), do.call(rbind, judged)), "book-fresh")
  },
  young = function() keep(over_books(sets, judge_young), "book-young"),
  shares = function() {
    keep(normal_shares(), "book-shares")
    keep(over_books(sets, share_moves), "book-moves")
    keep(over_books(sets, marginal_errors), "book-marginal")
  },
  speed = function() {
    times <- rbind(
      time_forecast(2500, 5000), time_forecast(2500, 2500),
      time_forecast(1250, 5000), time_backtest(), time_listings(200),
      time_listings(400), time_listings(800)
    )
    times$ratio <- times$seconds / times$baseline
    keep(format(times, digits = 3), "book-speed")
  }
)
asked <- commandArgs(trailingOnly = TRUE)
for (part in parts[if (length(asked) > 0) asked else names(parts)]) part()
