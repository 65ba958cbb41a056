# The README's analysis, which README.Rmd reads chunk by chunk. Also run by
# tools/demo.R and .ci/run.

## ---- risk
library(qdar)
prices <- read_series(system.file("extdata", "sp500.csv", package = "qdar"))
returns <- log_returns(prices)
risk_forecast(returns, alpha = 0.01)
run <- roll_forecast(returns, tau = 0.01, model = "cqdar", es = TRUE)
tidy(backtest(run))[c("n", "breaches", "expected", "zone", "cc_exact_p")]
plot(run)

## ---- paper
fit <- qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE)
summary(fit)
predict(fit)
diagnose(fit, lags = c(10, 20, 30))
plot(qdar(sp500_weekly, p = 3, tau = 1:19 / 20, center = TRUE))
