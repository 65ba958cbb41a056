# The README's analysis, which README.Rmd reads chunk by chunk. Also run by
# tools/demo.R and .ci/run.

## ---- risk
library(qdar)
sample_file <- function(name) system.file("extdata", name, package = "qdar")
returns <- log_returns(read_series(sample_file("sp500.csv")))
risk_forecast(returns, alpha = 0.01)

## ---- backtest
run <- roll_forecast(returns, tau = 0.01, model = "cqdar", es = TRUE)
tidy(backtest(run))[c("n", "breaches", "expected", "zone")]
plot(run)

## ---- book
market <- read_series(sample_file("market.csv"))
positions <- sample_file("positions.csv")
book <- portfolio(market, positions, fx = market, base = "USD")
contributions(book, by = "group")

## ---- paper
fit <- qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE)
summary(fit)
predict(fit)
diagnose(fit, lags = c(10, 20, 30))
plot(qdar(sp500_weekly, p = 3, tau = 1:19 / 20, center = TRUE))
