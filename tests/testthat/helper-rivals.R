# The series of the paper's Section 6.
paper_returns <- function() sp500_weekly$ret - mean(sp500_weekly$ret)

# The summed check loss of quantreg's exact linear fit.
quantreg_loss <- function(x, y, tau) {
  residuals <- suppressWarnings(quantreg::rq.fit(x, y, tau))$residuals
  sum(residuals * (tau - (residuals < 0)))
}
