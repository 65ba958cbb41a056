# What inference.R measures of one sample. Each study is a function of a cell,
# and gives the rows of `outcomes()`. Every hypothesis that is tested is true.

#' @param place String: the call that shows the interval or the p-value.
#' @param kind String: `"coverage"` or `"size"`.
#' @param event Logical vector: does each interval cover, or each test reject?
#' @param term,tau Vectors: what each is of.
#' @param marked Logical vector: does the print put a `!` on its level?
#' @return A data frame of these.
outcomes <- function(place, kind, event, term = "", tau = NA, marked = FALSE) {
  data.frame(
    place, kind, term, tau = tau %||% NA, event = unname(event),
    marked = unname(marked), row.names = NULL
  )
}

`%||%` <- function(x, y) if (is.null(x)) y else x

#' @inheritParams outcomes
#' @param lower,upper,truth Numeric vectors.
#' @param ... The other arguments of `outcomes()`.
#' @return As `outcomes()`.
covers <- function(place, lower, upper, truth, ...) {
  outcomes(place, "coverage", lower <= truth & truth <= upper, ...)
}

#' @inherit covers
#' @param p Numeric vector of p-values.
rejects <- function(place, p, ...) {
  outcomes(place, "size", p <= 0.05, ...)
}

#' The intervals of a fit's coefficients, and the tests of those that are 0.
#' @param fit A fit.
#' @param truth Numeric vector in the order of `tidy()`; `NA` if unknown.
#' @param method `NULL` for the default intervals, or a string.
#' @return As `outcomes()`.
coefficient_outcomes <- function(fit, truth, method = NULL) {
  table <- qdar::tidy(fit, conf.int = TRUE, method = method)
  table$term <- trimws(paste(table$series %||% "", table$term))
  table$marked <- !(table$reliable %||% TRUE)
  table$truth <- c(truth)
  table <- table[!is.na(table$truth), ]
  zero <- table[table$truth == 0 & !is.na(table$p.value) & is.null(method), ]
  rbind(
    covers(
      paste0("confint(", sprintf("method = '%s'", method), ")"), table$conf.low,
      table$conf.high, table$truth, table$term, table$tau, table$marked
    ),
    if (nrow(zero) > 0) {
      rejects("summary()", zero$p.value, zero$term, zero$tau, zero$marked)
    }
  )
}

#' @inherit coefficient_outcomes
diagnosis_outcomes <- function(fit) {
  found <- qdar::diagnose(fit, nsim = 999)
  tests <- found$tests[(found$tests$series %||% "y1") == "y1", ]
  marked <- function(tau) {
    !is.na(found$levels$reason[match(tau, found$levels$tau)])
  }
  qacf <- found$qacf[found$qacf$lag == 2, ]
  qacf <- qacf[(qacf$series %||% "y1") == "y1", ]
  margin <- stats::qnorm(0.975) * qacf$std.error
  whole <- found$distribution
  rbind(
    rejects(
      "diagnose()", tests$p.value, tests$test, tests$tau, marked(tests$tau)
    ),
    if (!is.null(whole)) rejects("diagnose()", whole$p.value, whole$test),
    covers(
      "plot(diagnose())", -margin, margin, qacf$estimate, qacf$type, qacf$tau,
      marked(qacf$tau)
    )
  )
}

#' @inherit coefficient_outcomes
forecast_outcomes <- function(fit, truth) {
  forecast <- stats::predict(fit, rearrange = FALSE)
  forecast <- forecast[(forecast$series %||% "y1") == "y1", ]
  covers(
    "predict()", forecast$lower, forecast$upper, truth, "quantile",
    forecast$tau, forecast$tau %in% attr(forecast, "unreliable")
  )
}

#' @inheritParams draw
#' @param series List from `draw()`.
#' @param tau Numeric vector of levels.
#' @return Numeric vector: the true quantiles of the next value.
next_quantiles <- function(cell, series, tau) {
  c(true_paths(cell, series, matrix(errors[[cell$errors]](tau))))
}

#' The bands of `plot(fit, "ratio")`, and the limits of a DAR in it.
#' @param fit A `qdar`.
#' @param y Numeric vector: its series, whose beta / b is 0.4.
#' @return As `outcomes()`.
ratio_outcomes <- function(fit, y) {
  curves <- qdar:::ratio_curves(fit, 1:2, qdar::dar(y, 1), NULL, 0.95, NULL)
  covers(
    "plot(ratio)", c(curves$lower, curves$reference[2]),
    c(curves$upper, curves$reference[3]), 0.4,
    c("beta1/b", "beta1/b", "beta1/omega"), c(fit$tau[1:2], NA)
  )
}

#' @inheritParams draw
#' @param y A series.
#' @param ... Other arguments of the model.
#' @return The cell's model of order 1, at the levels `tau` if it has any.
fit_cell <- function(cell, y, tau, ...) {
  switch(cell$model,
    dar = qdar::dar(y, 1),
    cqdar = qdar::cqdar(y, tau, ...),
    bootstrap = qdar::qdar(y, 1, tau, se = "bootstrap"),
    caviar = qdar::caviar(y, tau, recursions[[cell$design]]$slope),
    "qar+ewma" = qdar::qar(y, 0, tau, terms = ~ ewma(power = 1)),
    "qar+sma" = qdar::qar(y, 1, tau, terms = ~ sma(1, power = 1)),
    match.fun(cell$model)(y, 1, tau, ...)
  )
}

# The form of CAViaR that is right for each design, and its coefficients at a
# quantile of -1.
recursions <- list(
  "linear GARCH" = list(slope = "symmetric", beta = c(0.08, 0.8, 0.15)),
  TGARCH = list(slope = "asymmetric", beta = c(0.04, 0.89, 0.04, 0.13)),
  "falls only" = list(slope = "asymmetric", beta = c(0.06, 0.85, 0, 0.25)),
  GARCH = list(slope = "garch", beta = c(0.05, 0.85, 0.1))
)

studies <- list()

# A model of one series that is right, or for cqdar() nearly so.
studies$fit <- function(cell) {
  tau <- if (cell$model == "cqdar") c(0.01, 0.05) else c(0.05, 0.25, 0.5)
  series <- draw(cell)
  fit <- fit_cell(cell, series$y, tau)
  quantiles <- errors[[cell$errors]](tau)
  truth <- switch(cell$model,
    dar = c(cell$phi, 1, 0.4 * (cell$design == "DAR")),
    cqdar = if (cell$design == "composite") {
      c(cell$phi, composite_shares, composite_errors(quantiles, cell))
    } else {
      c(if (cell$design == "S&P 500 paths") NA else cell$phi, rep(NA, 8))
    },
    qar = rbind(quantiles, cell$phi),
    tqar = rbind(quantiles + 1, cell$phi, quantiles, -cell$phi),
    true_coefficients(cell, tau)
  )
  last <- series$y[cell$n]
  rbind(
    if (!all(is.na(truth))) coefficient_outcomes(fit, truth),
    if (cell$model %in% c("qdar", "qar")) {
      coefficient_outcomes(fit, truth, "profile")
    },
    if (cell$model == "dar") coefficient_outcomes(fit, truth, "wald"),
    if (cell$model == "qdar" && cell$design == "DAR") {
      tryCatch(ratio_outcomes(fit, series$y), qdar_error = function(error) NULL)
    },
    if (cell$model == "tqar") {
      forecast_outcomes(fit, quantiles - cell$phi * abs(last) + (last < 0))
    } else if (!cell$model %in% c("dar", "cqdar")) {
      forecast_outcomes(fit, next_quantiles(cell, series, tau))
    },
    if (cell$model != "bootstrap") diagnosis_outcomes(fit)
  )
}

# A persistent regressor that does not matter, in the location; and with a
# horizon of 1, a squared one in the scale.
studies$regressor <- function(cell) {
  y <- draw(cell)$y
  fit <- fit_cell(cell, y, c(0.1, 0.5),
    xreg = persistent(cell$n), horizon = cell$horizon
  )
  if (cell$model == "qdar" && cell$horizon == 1) {
    fit <- stats::update(fit, scale_xreg = persistent(cell$n)^2)
  }
  truth <- rep(ifelse(endsWith(rownames(fit$coefficients), "xreg"), 0, NA), 2)
  rbind(
    coefficient_outcomes(fit, truth),
    if (qdar:::is_profile(fit)) coefficient_outcomes(fit, truth, "wald"),
    rejects("drop1()", stats::drop1(fit, "xreg")$p.value, "xreg")
  )
}

# The forecast of a sum of an autoregression with normal errors.
studies$sum <- function(cell) {
  y <- draw(cell)$y
  tau <- c(0.1, 0.5)
  fit <- fit_cell(cell, y, tau, horizon = cell$horizon)
  effects <- cumsum(cell$phi^(seq_len(cell$horizon) - 1))
  slope <- cell$phi * effects[cell$horizon]
  quantiles <- stats::qnorm(tau, sd = sqrt(sum(effects^2)))
  truth <- if (cell$model == "qar") {
    rbind(quantiles, slope)
  } else {
    rbind(slope, quantiles * abs(quantiles), 0)
  }
  rbind(
    coefficient_outcomes(fit, truth),
    forecast_outcomes(fit, quantiles + slope * y[cell$n])
  )
}

studies$scores <- function(cell) {
  y <- draw(cell)$y
  fit <- fit_cell(cell, y, c(0.05, 0.25, 0.75, 0.95), horizon = cell$horizon)
  tests <- stats::anova(fit)
  rbind(
    rejects("anova()", tests$p.value, paste("constancy of", tests$term)),
    if (cell$model != "sqdar") {
      rejects(c("anova()", "anova()", "qdar_stability()"), c(
        stats::anova(fit, test = "symmetry")$p.value,
        stats::anova(fit, stats::update(fit, p = 3))$p.value,
        qdar::qdar_stability(fit)$p.value
      ), c("symmetry", "more lags", "break"))
    }
  )
}

# A GARCH is the model whose only scale term is an ewma() with a decay of 0.85.
studies$decay <- function(cell) {
  series <- draw(cell)
  tau <- c(0.05, 0.1)
  fit <- qdar::qdar(series$y, 0, tau, terms = ~ ewma())
  b <- true_coefficients(cell, tau)[2, ]
  rbind(
    coefficient_outcomes(fit, rbind(b / 3, 2 * b / 3, 0.85)),
    forecast_outcomes(fit, next_quantiles(cell, series, tau))
  )
}

# Two series whose errors have a correlation of 0.8, and no spillover.
studies$system <- function(cell) {
  normals <- matrix(stats::rnorm(2 * (cell$n + 100)), ncol = 2)
  normals[, 2] <- 0.8 * normals[, 1] + 0.6 * normals[, 2]
  series <- lapply(1:2, function(l) draw(cell, stats::pnorm(normals[, l])))
  tau <- c(0.05, 0.25)
  fit <- qdar::mqdar(cbind(y1 = series[[1]]$y, y2 = series[[2]]$y), 1, tau,
    terms = if (cell$model == "mqdar+ewma") ~ ewma(0.9),
    penalty = if (cell$model == "lasso") "lasso" else "none"
  )
  right <- cell$design == "DAR"
  if (cell$model == "lasso") {
    return(diagnosis_outcomes(fit))
  }
  own <- fit$equations$y1
  truth <- 0 * own$coefficients
  truth[!endsWith(rownames(truth), "y2"), ] <- NA
  if (right) truth[is.na(truth)] <- true_coefficients(cell, tau)
  rbind(
    coefficient_outcomes(own, truth),
    if (right) diagnosis_outcomes(fit),
    if (right) forecast_outcomes(fit, next_quantiles(cell, series[[1]], tau))
  )
}

studies$impulse <- function(cell) {
  series <- draw(cell)
  tau <- c(0.05, 0.95)
  drawn <- spread_errors(cell, 2)
  after <- function(shock) {
    apply(true_paths(cell, series, drawn, shock), 2, stats::quantile, tau)
  }
  found <- qdar::impulse_response(fit_cell(cell, series$y, tau), -3, 2,
    tau = tau
  )
  covers(
    "impulse_response()", found$lower, found$upper, c(after(-3) - after(0)),
    paste("step", found$horizon), found$tau
  )
}

# With the model "events", every 63rd day has thrice the scale, as has the next
# one. With "book", the series is the profit on one share.
studies$risk <- function(cell) {
  series <- draw(cell)
  date <- as.Date("2000-01-01") + 0:cell$n
  known <- cell$model == "events" & rev(seq_along(date)) %% 63 == 1
  factor <- 1 + 2 * known
  y <- data.frame(date, y = c(series$y, NA) * factor)[seq_len(cell$n), ]
  if (cell$model == "book") {
    y$y <- cumprod(1 + y$y / 100)
    y <- qdar::portfolio(y, c(y = 100))
  }
  risk <- qdar::risk_forecast(y,
    n.ahead = cell$horizon, level = 0.95, events = if (any(known)) date[known]
  )[cell$horizon, ]
  sums <- rowSums(true_paths(cell, series, spread_errors(cell, cell$horizon)))
  worst <- -sort(sums)[seq_len(0.025 * length(sums))] * factor[cell$n + 1]
  covers(
    "risk_forecast()", c(risk$VaR_low, risk$ES_low),
    c(risk$VaR_high, risk$ES_high), c(min(worst), mean(worst)), c("VaR", "ES"),
    0.025
  )
}

# The true VaR and ES of one day, or of sums of independent values; and three
# equally noisy copies of them, to compare.
studies$backtest <- function(cell) {
  series <- draw(cell)
  steps <- cell$horizon
  actual <- rowSums(stats::embed(series$y, steps))
  n <- length(actual)
  sums <- sort(rowSums(spread_errors(cell, steps)))
  tau <- c(0.01, 0.025)
  rank <- tau * length(sums)
  quantile <- series$scale[1:n] %o% sums[rank]
  es <- series$scale[1:n] %o% (cumsum(sums)[rank] / rank)
  tests <- qdar::backtest(actual, quantile, tau, es, n.ahead = steps)
  p <- function(place, names) {
    rejects(place, unlist(tests[names]), rep(names, each = 2), tau)
  }
  noise <- exp(0.2 * replicate(3, persistent(n)))
  cases <- qdar:::new_cases(NULL, actual, list(
    quantile = quantile[, 2] * noise, es = es[, 2] * noise
  ), tau[c(2, 2, 2)], steps)
  compared <- unlist(c(
    qdar:::compare_losses(lapply(cases, qdar:::check_losses), cases, "")[[2]],
    qdar:::compare_losses(lapply(cases, qdar:::fz_losses), cases, "_fz")[[2]]
  )[c("dm_p", "mcs_p", "dm_fz_p", "mcs_fz_p")])
  days <- list(time = 1:n, breach = actual < quantile[, 2])
  band <- qdar:::breach_path(days, tau[2], steps)[n, ]
  rbind(
    p("backtest()", c(
      "uc_exact_p", "cc_exact_p", "dq_exact_p", "duration_p", "es_p",
      "es_bias_p"
    )),
    rejects("backtest()", compared, names(compared), tau[2]),
    p("tidy(backtest())", c("uc_p", "cc_p", "dq_p")),
    covers(
      "plot(backtest())", band$lower, band$upper, band$breaches, "breaches",
      tau[2]
    )
  )
}

# CAViaR, the quantile GARCH and the linear double autoregression.
studies$sizes <- function(cell) {
  series <- draw(cell)
  tau <- c(0.01, 0.05, 0.25, 0.9)
  fit <- fit_cell(cell, series$y, tau)
  q <- errors[[cell$errors]](tau)
  truth <- switch(cell$model,
    "qar+ewma" = rbind(0.4 * q, 0.75 * q, 0.8),
    "qar+sma" = rbind(0.7 * q, cell$phi, 0.4 * q),
    caviar = {
      form <- recursions[[cell$design]]
      truth <- form$beta %o% abs(q)^(1 + (form$slope == "garch"))
      replace(truth, row(truth) == 2, form$beta[2])
    }
  )
  rbind(
    coefficient_outcomes(fit, truth),
    forecast_outcomes(fit, next_quantiles(cell, series, tau)),
    diagnosis_outcomes(fit)
  )
}

studies$size_scores <- function(cell) {
  fit <- fit_cell(cell, draw(cell)$y, c(0.05, 0.25, 0.75, 0.95))
  tests <- stats::anova(fit)
  rbind(
    rejects("anova()", tests$p.value, paste("constancy of", tests$term)),
    rejects(c("anova()", "qdar_stability()"), c(
      stats::anova(fit, test = "symmetry")$p.value,
      qdar::qdar_stability(fit)$p.value
    ), c("symmetry", "break"))
  )
}

studies$size_impulse <- studies$impulse

# A persistent regressor moves the next value by half of itself, and its weekly
# mean adds nothing to that.
studies$regressor_means <- function(cell) {
  x <- persistent(cell$n)
  effect <- stats::filter(0.5 * c(0, x[-cell$n]), cell$phi, "recursive")
  y <- draw(cell)$y + c(effect)
  fit <- fit_cell(cell, y, c(0.1, 0.5), xreg = x, terms = ~ sma(5, of = "xreg"))
  truth <- c(xreg = 0.5, sma5_xreg = 0)[rep(rownames(fit$coefficients), 2)]
  found <- qdar::impulse_response(fit, c(xreg = 2), 2, nsim = 2000)
  rbind(
    coefficient_outcomes(fit, truth),
    covers(
      "impulse_response()", found$lower, found$upper,
      cell$phi^(found$horizon - 1), paste("step", found$horizon), found$tau
    )
  )
}

# The true distribution of the next sum, and three equally noisy copies of it.
studies$distribution <- function(cell) {
  series <- draw(cell)
  tau <- if (cell$model == "truth") 1:19 / 20 else c(0.05, 1:3 / 4, 0.95)
  steps <- cell$horizon
  q <- stats::quantile(rowSums(spread_errors(cell, steps)), tau, names = FALSE)
  roll <- function(scale) {
    qdar::roll_forecast(series$y,
      tau = tau, start = 2, n.ahead = steps,
      model = function(history, tau) scale[length(history) + 1] * q
    )
  }
  scale <- c(series$scale, 1)
  check <- qdar::diagnose(roll(scale))
  bin <- attr(check, "bins")[2, ]
  noisy <- lapply(1:3, \(k) roll(scale * exp(0.2 * persistent(cell$n + 1))))
  scores <- qdar::tidy(qdar::backtest(noisy), "crps")[c(2, 5), ]
  rbind(
    rejects("diagnose(run)", check$p.value, "uniformity"),
    covers("plot(diagnose(run))", bin$lower, bin$upper, bin$count, "count"),
    rejects(
      "tidy(backtest(), 'crps')", c(scores$dm_p, scores$mcs_p),
      paste(rep(c("dm_p", "mcs_p"), each = 2), "of", scores$score)
    )
  )
}

# Series whose errors have a correlation of 0.6: three, or five for the lasso.
# The first moves the location of the second, and in a DAR also its scale.
studies$joint_impulse <- function(cell) {
  count <- if (cell$model == "lasso") 5 else 3
  errors_of <- function(n) {
    normals <- sqrt(0.6) * stats::rnorm(n) + sqrt(0.4) * stats::rnorm(n * count)
    matrix(errors[[cell$errors]](stats::pnorm(normals)), n)
  }
  step <- function(last, errors) {
    spill <- last$y[, 1] %o% (seq_len(count) == 2)
    scale <- scales[[cell$design]](last$y, last$scale)
    scale <- sqrt(scale^2 + 0.2 * (cell$design == "DAR") * spill^2)
    list(y = cell$phi * last$y + 0.3 * spill + scale * errors, scale = scale)
  }
  y <- errors_of(cell$n + 100)
  last <- list(y = 0 * t(y[1, ]), scale = t(rep(1, count)))
  for (t in seq_len(nrow(y))) y[t, ] <- (last <- step(last, y[t, ]))$y
  tau <- c(0.05, 0.95)
  drawn <- replicate(2, errors_of(40000), simplify = FALSE)
  after <- function(shock) {
    last$y[1] <- last$y[1] + shock
    last <- lapply(last, function(x) x[rep(1, 40000), ])
    paths <- Reduce(step, drawn, last, accumulate = TRUE)[-1]
    c(sapply(1:3, \(l) sapply(paths, \(x) stats::quantile(x$y[, l], tau))))
  }
  fit <- qdar::mqdar(`colnames<-`(y[-(1:100), ], paste0("y", seq_len(count))),
    se = "none", terms = if (cell$model == "mqdar+ewma") ~ ewma(0.85),
    penalty = if (cell$model == "lasso") "lasso" else "none"
  )
  found <- qdar::impulse_response(fit, c(y1 = -3), 2, tau = tau)[1:12, ]
  covers(
    "impulse_response()", found$lower, found$upper, after(-3) - after(0),
    paste(found$series, "step", found$horizon), found$tau
  )
}
