# The five experiments of Section 5. Each is a list of:
# * `number` and `title`;
# * `cells`: a data frame of designs, each simulated afresh;
# * `rows`: a data frame that labels the rows of one replication's result;
# * `replicate`: a function of a cell, as a list, that returns that matrix;
# * `summarise`: the name of a function in summaries.R;
# * `printed`: the paper's table in printed/, if there is one.

taus <- c(0.05, 0.25)
degrees_of_freedom <- c(normal = Inf, t5 = 5, t3 = 3)
estimator_terms <- c("b", "phi1", "beta1")
qacf_terms <- paste0(rep(c("rho", "r"), each = 3L), c(2, 4, 6))

# The paper does not say which levels its BIC combines, so two grids are tried
# on the same fits. These are their positions among k / 20.
bic_levels <- list("k/10" = 2L * 1:9, "k/20" = 1:19)

#' All combinations, with the last argument varying fastest.
#' @param ... Named vectors.
#' @return A data frame.
combinations <- function(...) {
  rev(expand.grid(rev(list(...)), stringsAsFactors = FALSE))
}

#' The function b(u) of the paper, for errors that are not rescaled.
#' @param errors String: "normal", "t5" or "t3".
#' @return A function. It remembers its last answer, since each beta(u) asks
#'   again and `qt()` is slow.
scale_intercept <- function(errors) {
  levels <- values <- NULL
  function(u) {
    if (!identical(u, levels)) {
      quantiles <- stats::qt(u, degrees_of_freedom[[errors]])
      values <<- quantiles * abs(quantiles)
      levels <<- u
    }
    values
  }
}

#' The paper's sets of coefficient functions, under its own labels.
#' @param cell List with `errors`, and with `set` or else `c1` and `c2`.
#' @return A list of `phi`, `b` and `beta`, as `qdar_sim()` takes them.
design_of <- function(cell) {
  b <- scale_intercept(cell$errors)
  u_times <- function(factor) function(u) factor * u
  b_times <- function(factor) function(u) factor * b(u)
  ub_times <- function(factor) function(u) factor * u * b(u)
  design <- function(phi, ...) list(phi = c(phi), b = b, beta = list(...))
  if (is.null(cell$set)) {
    return(design(c(0, cell$c1), b_times(0.1), b_times(cell$c2)))
  }
  switch(as.character(cell$set),
    "1" = design(c(function(u) -0.2), b_times(0.4)),
    "2" = ,
    a = design(u_times(0.5), ub_times(0.5)),
    b = design(u_times(0.5), function(u) 0.8 * (u - 0.5)),
    i = design(c(0.1, 0.3), b_times(0.1), b_times(0.4)),
    ii = design(c(u_times(0.1), 0.3), ub_times(0.1), b_times(0.4)),
    iii = design(c(u_times(0.1), 0.3), ub_times(0.1), ub_times(0.4))
  )
}

#' @inheritParams design_of
#' @return A numeric vector of length `cell$n`.
draw_series <- function(cell) {
  do.call(qdar::qdar_sim, c(n = cell$n, design_of(cell)))
}

#' @inheritParams design_of
#' @return A matrix, `estimator_terms` by `taus`, for a design of order one.
true_values <- function(cell) {
  design <- design_of(cell)
  rbind(design$b(taus), design$phi[[1L]](taus), design$beta[[1L]](taus))
}

#' Fit order one at both levels.
#' @param y Numeric vector.
#' @param ... Arguments of `qdar()`.
#' @return A fit.
fit_order_one <- function(y, ...) {
  without_advice(qdar::qdar(y, p = 1, tau = taus, ...))
}

#' Drop the warnings about a mean far from 0 and about prices. They are advice
#' on real data, and these designs have no constant to miss.
#' @param expression Any expression.
#' @return Its value.
without_advice <- function(expression) {
  suppressWarnings(expression,
    classes = c("qdar_warning_mean", "qdar_warning_prices")
  )
}

#' @param fit A fit of order one.
#' @return A matrix of standard errors, `estimator_terms` by `taus`.
std_errors <- function(fit) {
  vapply(taus, function(tau) {
    sqrt(diag(stats::vcov(fit, tau)))[estimator_terms]
  }, numeric(3L))
}

#' The order that BIC picks on each grid of levels.
#' @param by_level A matrix of BICs, orders by the levels k / 20.
#' @param grids A list such as `bic_levels`.
#' @return A matrix with a row for each: the order `p`, and its `bic`.
best_orders <- function(by_level, grids) {
  t(vapply(grids, function(columns) {
    combined <- unname(rowMeans(by_level[, columns]))
    c(p = which.min(combined), bic = min(combined))
  }, numeric(2L)))
}

#' @param y Numeric vector.
#' @inheritParams best_orders
#' @param ... Arguments of `qdar_order()`.
#' @return A matrix from `best_orders()`.
select_orders <- function(y, grids, ...) {
  choice <- without_advice(qdar::qdar_order(y, max_p = 5, tau = 1:19 / 20, ...))
  best_orders(choice$bic_by_level, grids)
}

#' @param fit A fit.
#' @return A data frame of its QACFs, by level and then by `qacf_terms`.
selected_qacfs <- function(fit) {
  # No p-value is used, so one null draw is enough.
  qacf <- qdar::diagnose(fit, lags = 6, nsim = 1)$qacf
  qacf[paste0(qacf$type, qacf$lag) %in% qacf_terms, ]
}

#' @inheritParams design_of
#' @return A matrix: the truth, the estimate, and both standard errors.
replicate_estimator <- function(cell) {
  y <- draw_series(cell)
  bofinger <- fit_order_one(y, bandwidth = "bofinger")
  hall_sheather <- fit_order_one(y)
  cbind(
    true = c(true_values(cell)),
    estimate = c(stats::coef(hall_sheather)[estimator_terms, ]),
    asd1 = c(std_errors(bofinger)), asd2 = c(std_errors(hall_sheather))
  )
}

#' @inheritParams design_of
#' @return A matrix from `best_orders()`.
replicate_bic <- function(cell) {
  select_orders(draw_series(cell), bic_levels)
}

#' @inheritParams design_of
#' @return A matrix as from `replicate_estimator()`, times 100.
replicate_qacf <- function(cell) {
  y <- draw_series(cell)
  bofinger <- selected_qacfs(
    fit_order_one(y, se = "none", bandwidth = "bofinger")
  )
  hall_sheather <- selected_qacfs(fit_order_one(y, se = "none"))
  100 * cbind(
    true = 0, estimate = hall_sheather$estimate, asd1 = bofinger$std.error,
    asd2 = hall_sheather$std.error
  )
}

#' @inheritParams design_of
#' @return A matrix of p-values, levels by tests.
replicate_tests <- function(cell) {
  fit <- fit_order_one(draw_series(cell), se = "none")
  tests <- qdar::diagnose(fit, lags = 6, nsim = 10000)$tests
  matrix(tests$p.value,
    ncol = 3L, byrow = TRUE, dimnames = list(NULL, tests$test[1:3])
  )
}

#' @inheritParams design_of
#' @return A matrix: the truth and the estimate, with weights and then without.
replicate_weights <- function(cell) {
  y <- draw_series(cell)
  estimates <- function(weights) {
    fit <- fit_order_one(y, se = "none", weights = weights)
    qacfs <- matrix(selected_qacfs(fit)$estimate, ncol = length(taus))
    c(rbind(stats::coef(fit)[estimator_terms, ], qacfs))
  }
  true <- rbind(true_values(cell), matrix(0, length(qacf_terms), length(taus)))
  cbind(true = c(true), estimate = c(estimates("cubic"), estimates("none")))
}

#' @param set Vector: labels of coefficient functions.
#' @param n Numeric vector: lengths of series.
#' @return A data frame of cells.
cells_of <- function(set, n = c(500, 1000)) {
  combinations(set = set, errors = names(degrees_of_freedom), n = n)
}

experiments <- list(
  estimator = list(
    number = 1L, title = "bias, ESD and ASDs of the estimator",
    cells = cells_of(1:2), replicate = replicate_estimator,
    rows = combinations(tau = taus, term = estimator_terms),
    summarise = "summarise_estimates", printed = "estimator"
  ),
  bic = list(
    number = 2L, title = "the order that BIC selects",
    cells = cells_of(c("i", "ii", "iii")), replicate = replicate_bic,
    rows = data.frame(levels = names(bic_levels)),
    summarise = "summarise_orders", printed = "bic"
  ),
  qacf = list(
    number = 3L, title = "bias, ESD and ASDs of the QACFs",
    cells = cells_of(1:2), replicate = replicate_qacf,
    rows = combinations(tau = taus, term = qacf_terms),
    summarise = "summarise_estimates", printed = "qacf"
  ),
  tests = list(
    number = 4L, title = "size and power of the portmanteau tests",
    cells = data.frame(
      combinations(errors = names(degrees_of_freedom), n = c(500, 1000))[
        rep(1:6, each = 5L),
      ],
      c1 = c(0, 0.1, 0.3, 0, 0), c2 = c(0, 0, 0, 0.1, 0.3), row.names = NULL
    ),
    replicate = replicate_tests, rows = data.frame(tau = taus),
    summarise = "summarise_tests", printed = "tests"
  ),
  weights = list(
    number = 5L, title = "weighted against unweighted estimates",
    cells = cells_of(c("a", "b"), 2000), replicate = replicate_weights,
    rows = combinations(
      weights = c("cubic", "none"), tau = taus,
      term = c(estimator_terms, qacf_terms)
    ),
    summarise = "summarise_box"
  )
)
