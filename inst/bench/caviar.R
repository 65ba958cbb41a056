# The loss and the speed of caviar(), against Engle and Manganelli's own search
# and the package QuantileModels. From the checkout, with qdar installed:
#
#   Rscript inst/bench/caviar.R
#
# It needs a C++ compiler and QuantileModels, which holds their data and needs
# a newer R than 4.2. It writes inst/bench/results/caviar.csv, in about ten
# minutes on one thread.
#
# Their recursion starts from the sample quantile of the first 300 returns, and
# ours from the mean so far. So every method is judged on the rows from 101 on,
# when the start has faded. Each minimises its loss over all the rows that it
# fits. The series that are not theirs are `fresh`.

library(qdar)
options(qdar.threads = 1)
source("inst/bench/timing.R")

Rcpp::cppFunction("
double recursion_loss(NumericVector beta, NumericVector y, double tau,
                      double first, int form, int from) {
  const double side = tau > 0.5 ? 1 : -1;
  const double *b = beta.begin(), *x = y.begin();
  double risk = side * first, loss = 0;
  for (int t = 1, n = y.size(); t < n; ++t) {
    const double last = x[t - 1];
    if (form == 1) {
      risk = b[0] + b[1] * risk + b[2] * std::abs(last);
    } else if (form == 2) {
      risk = b[0] + b[1] * risk + b[2] * std::max(last, 0.0) +
             b[3] * std::max(-last, 0.0);
    } else {
      risk = std::sqrt(b[0] + b[1] * risk * risk + b[2] * last * last);
    }
    const double error = x[t] - side * risk;
    if (t >= from) loss += std::max(tau * error, (tau - 1) * error);
  }
  return std::isfinite(loss) ? loss : 1e100;
}")

slopes <- c(symmetric = "SAV", asymmetric = "AS", garch = "INDGARCH")

#' The best of many uniform starts, each polished by Nelder and Mead's method
#' and a quasi-Newton one in turn.
#' @param y Numeric vector.
#' @param tau Number.
#' @param form Integer: the position of the form in `slopes`.
#' @return Number: the loss of the best, from row 101 on.
their_search <- function(y, tau, form) {
  first <- stats::quantile(y[1:300], tau, names = FALSE)
  recursion <- match.fun("recursion_loss")
  loss <- function(beta, from = 1L) recursion(beta, y, tau, first, form, from)
  size <- if (form == 2) c(4, 1e5, 15) else c(3, 1e4, 10)
  set.seed(1)
  starts <- matrix(stats::runif(size[1] * size[2]), size[1])
  best <- order(apply(starts, 2, loss))[seq_len(size[3])]
  found <- apply(starts[, best], 2, function(beta) {
    for (round in 1:20) {
      before <- loss(beta)
      for (method in c("Nelder-Mead", "BFGS")) {
        beta <- stats::optim(beta, loss,
          method = method, control = list(reltol = 1e-10)
        )$par
      }
      if (before - loss(beta) < 1e-10) break
    }
    beta
  })
  loss(found[, which.min(apply(found, 2, loss))], 100L)
}

#' @inheritParams their_search
#' @param quantile Numeric vector: fitted quantiles, to the end of `y`.
#' @return Number: their loss from row 101 on.
later_loss <- function(y, tau, quantile) {
  error <- utils::tail(y, -100) - utils::tail(c(quantile), length(y) - 100)
  sum(error * (tau - (error < 0)))
}

#' @inheritParams their_search
#' @param peer Flag: run QuantileModels too? It takes seconds for each fit.
#' @return A data frame from `race()`.
compare <- function(y, tau, form, peer) {
  contenders <- list(
    caviar = function() {
      fit <- caviar(y, tau, names(slopes)[form])
      later_loss(y, tau, y[-(1:10)] - fit$residuals)
    },
    search = function() their_search(y, tau, form),
    QuantileModels = function() {
      utils::capture.output(fit <- suppressWarnings(
        QuantileModels::CAViaR(y, model.type = slopes[[form]], tau = tau)
      ))
      later_loss(y, tau, as.double(fit$VaR))
    }
  )
  race(contenders[seq_len(2 + peer)], rounds = if (peer) 3 else 1)
}

series <- c(as.list(QuantileModels::dataCAViaR[1:2892, ]), lapply(list(
  SMI = log_returns(EuStockMarkets[, "SMI"]),
  CAC = log_returns(EuStockMarkets[, "CAC"]),
  sp500_daily = utils::tail(sp500_daily[[2]], 2892)
), as.double))
cases <- expand.grid(
  form = 1:3, tau = c(0.01, 0.05, 0.25, 0.95, 0.99), series = names(series),
  stringsAsFactors = FALSE
)
cases$fresh <- match(cases$series, names(series)) > 3
results <- do.call(rbind, Map(function(form, tau, name, fresh) {
  found <- compare(series[[name]], tau, form, tau == 0.01 && !fresh)
  data.frame(series = name, fresh, tau, slope = names(slopes)[form], found)
}, cases$form, cases$tau, cases$series, cases$fresh))
keep(results, "caviar")
