# The weekly S&P 500, as in the paper. Run by tools/demo.R and .ci/run.

library(qdar)
fit <- qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE)
summary(fit)
predict(fit)
plot(fit)
check <- diagnose(fit, lags = c(10, 20, 30))
check
plot(check)
plot(qdar(sp500_weekly, p = 3, tau = 1:19 / 20, center = TRUE))
