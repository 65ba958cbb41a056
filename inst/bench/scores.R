# Size and power of the score tests, on designs that are unkind to them.
#
#   Rscript inst/bench/scores.R [output.csv] [samples] [samples for the power]
#
# Each row of the output is a test in one cell: how often it rejects at 5% when
# its null is true (`size`) and when it is false (`power`), in percent. The
# cells do not cross all factors, but pair their hard ends. `met` says whether
# the size is from 3 to 7%, or to 9% with a horizon. Rows without it are other
# p-values that the package prints, for comparison.
#
# Only a rejection is needed here, so a p-value rests on 199 draws and not on
# 4,999, and the fits make one start, as those under the null always do.

library(qdar)
options(qdar.threads = 1)
utils::assignInNamespace("null_draws", function(n) 199L, "qdar")
# Wording the warnings, of a mean far from 0, would take a third of the time.
utils::assignInNamespace("qdar_warn", function(...) NULL, "qdar")
given <- commandArgs(TRUE)
path <- c(given, "inst/bench/results/scores.csv")[1]
samples <- replace(c(1000, 100), seq_along(given[-1]), as.integer(given[-1]))

grids <- list("1" = 0.05, "4" = c(0.05, 0.25, 0.75, 0.95), "19" = 1:19 / 20)

# Quantile functions with about the same quartiles.
errors <- list(normal = stats::qnorm, t3 = function(u) stats::qt(u, 3) / 1.13)

# Each gives a regressor, and has its mean and variance as attributes.
regressors <- list(
  t5 = structure(function(n) stats::rt(n, 5), mean = 0, variance = 5 / 3),
  t3 = structure(function(n) stats::rt(n, 3), mean = 0, variance = 3),
  persistent = structure(function(n) {
    c(stats::filter(stats::rnorm(n, sd = 0.2), 0.98, "recursive"))
  }, mean = 0, variance = 1),
  far = structure(function(n) {
    5 + c(stats::filter(stats::rnorm(n, sd = 0.6), 0.8, "recursive"))
  }, mean = 5, variance = 1)
)

cells <- utils::read.table(header = TRUE, text = "
  model horizon    n order errors levels regressor  only
  qdar        1  300     3 t3          1 t3         .
  qdar        1  300     1 normal      1 persistent .
  qdar        1 1000     1 normal      1 t5         .
  qdar        1  300     3 normal      4 far        regr|lag|const|symm|break
  qdar        1 1000     3 t3          4 persistent both|lag|const|symm|break
  qdar        1  300     1 t3         19 t3         both|const|symm|break
  qdar        1 1000     3 normal     19 far        both|const|symm|break
  qdar        1 1000     1 normal      4 t5         scale.r|series|const|symm
  qar         1  300     3 t3          4 far        .
  qar         4  200     1 t3          1 persistent .
  qar         4  200     1 normal      4 far        .
  qdar        4  200     1 normal      4 persistent both|const|symm|break
")

#' y = -0.2 y[-1] + error * sqrt(1 + 0.4 y[-1]^2), or for a QAR and for sums
#' y = 0.4 y[-1] + error. So at order 3 the further coefficients are truly 0.
#' @param cell A row of `cells`.
#' @param change String: the departure from that null, or `"none"`.
#' @return A data frame of `y` and the regressor `x`.
draw <- function(cell, change) {
  n <- cell$n + 100
  regressor <- regressors[[cell$regressor]]
  x <- regressor(n)
  unit <- (x - attr(regressor, "mean")) / sqrt(attr(regressor, "variance"))
  u <- stats::runif(n)
  e <- errors[[cell$errors]](u)
  linear <- cell$model == "qar" || cell$horizon > 1
  phi <- (if (linear) 0.4 else -0.2) + (change == "phi") * 0.5 * (u - 0.5)
  if (change == "skew") e <- e * ifelse(e < 0, 1.25, 0.8)
  if (change == "break") e <- e * ifelse(seq_len(n) > 100 + cell$n / 2, 1.4, 1)
  shift <- 0.25 * unit * (change == "location")
  spread <- 1 + 0.25 * unit^2 * (change == "scale")
  if (change == "scale" && cell$regressor == "far") spread <- (x / 5)^2
  beta <- c(if (linear) 0 else 0.4, 0.2 * (change == "lag"))
  y <- numeric(n)
  for (t in 4:n) {
    y[t] <- phi[t] * y[t - 1] + shift[t - 1] +
      e[t] * sqrt(spread[t - 1] + beta[1] * y[t - 1]^2 + beta[2] * y[t - 3]^2)
  }
  data.frame(y, x)[-(1:100), ]
}

#' The fits of one sample, each made when a test first asks for it.
#' @inheritParams draw
#' @return An environment.
fits_of <- function(cell, change) {
  data <- draw(cell, change)
  fit <- function(model = cell$model, y = data$y, se = "none", ...) {
    match.fun(model)(y, cell$order, grids[[format(cell$levels)]],
      se = se, control = qdar::qdar_control(effort = 0), ...
    )
  }
  single <- cell$levels == 1
  fits <- new.env()
  fits$spilt <- paste0("beta", seq_len(cell$order), "_x")
  delayedAssign("small", assign.env = fits, fit(
    horizon = cell$horizon, se = if (single) "sandwich" else "none"
  ))
  delayedAssign("large", assign.env = fits, if (cell$model == "qar") {
    stats::update(fits$small, xreg = data$x)
  } else {
    stats::update(fits$small, xreg = data$x, scale_xreg = data$x^2)
  })
  delayedAssign("system", fit("mqdar", data), assign.env = fits)
  fits
}

#' @param change String: the departure against which the power is measured.
#' @param where Call on the columns of `cells`: those in which it is run.
#' @param p Call on the fits of `fits_of()`, which gives p-values.
#' @param score Flag: is it one of the score tests?
#' @return A list of these.
test <- function(change, where, p, score = TRUE) {
  list(
    change = change, where = substitute(where), p = substitute(p), score = score
  )
}

#' @param table A data frame of tests.
#' @param terms Character: some of its terms.
#' @return Their p-values, by name.
pick <- function(table, terms) {
  stats::setNames(table$p.value, table$term)[intersect(terms, table$term)]
}

tests <- list(
  "location regressor" = test("location", TRUE, drop1(large, "xreg")$p.value),
  "scale regressor" = test(
    "scale", model == "qdar", drop1(large, "scale_xreg")$p.value
  ),
  "regressor in both parts" = test(
    "scale", model == "qdar", anova(small, large)$p.value
  ),
  "another series" = test(
    "scale", model == "qdar" && horizon == 1, anova(small, system)$p.value
  ),
  "spillover in the scale" = test(
    "scale", model == "qdar" && horizon == 1 && levels == 1,
    drop1(system$equations$y, list(spilt))$p.value
  ),
  "third lag of the scale" = test(
    "lag", model == "qdar" && order == 3, drop1(small, "beta3")$p.value
  ),
  constancy = test(
    "phi", levels > 1, pick(anova(small), c("all", "all beta/b"))
  ),
  symmetry = test("skew", TRUE, anova(small, test = "symmetry")$p.value),
  "break" = test("break", TRUE, qdar_stability(large)$p.value),
  "usual z" = test("none", levels == 1, score = FALSE, c(
    pick(tidy(large, test = "wald"), c("xreg", "scale_xreg")),
    pick(tidy(small), c("phi3", "beta3"))
  )),
  portmanteau = test("none", levels == 1 && horizon == 1, score = FALSE, {
    diagnose(small, 6, 500)$tests$p.value[3]
  })
)

#' @inheritParams draw
#' @param tests Some elements of the list `tests`.
#' @param count Integer: the samples.
#' @return Named double vector: the percentage of rejections. A sample without a
#'   p-value is left out, and the attribute `missing` counts those.
rates <- function(cell, tests, change, count) {
  p <- do.call(cbind, replicate(count, simplify = FALSE, {
    fits <- fits_of(cell, change)
    tryCatch(
      unlist(lapply(tests, function(test) eval(test$p, fits))),
      qdar_error_rank = function(error) NA
    )
  }))
  labels <- if (nrow(p) == 1) names(tests) else rownames(p)
  rate <- round(100 * rowMeans(p <= 0.05, na.rm = TRUE), 1)
  names(rate) <- sub(": all$", "", sub(".", ": ", labels, fixed = TRUE))
  structure(rate, missing = rowSums(is.na(p)))
}

#' @param i Integer: a row of `cells`.
#' @return A data frame with a row for each test.
study <- function(i) {
  cell <- cells[i, ]
  set.seed(200 + i)
  own <- tests[grepl(cell$only, names(tests))]
  own <- Filter(function(test) eval(test$where, cell), own)
  size <- rates(cell, own, "none", samples[1])
  changes <- vapply(own, `[[`, "", "change")
  power <- unlist(lapply(setdiff(changes, "none"), function(change) {
    c(rates(cell, own[changes == change], change, samples[2]))
  }))
  # The ratios stay constant while phi changes, so theirs is no power.
  partial <- endsWith(names(size), "beta/b")
  score <- vapply(own[sub(":.*", "", names(size))], `[[`, NA, "score")
  highest <- if (cell$horizon > 1) 9 else 7
  data.frame(
    cell[names(cell) != "only"],
    test = names(size), samples = samples[1], missing = attr(size, "missing"),
    size = c(size), power_samples = samples[2],
    power = replace(power[names(size)], partial, NA),
    met = ifelse(score, 3 <= size & size <= highest, NA), row.names = NULL
  )
}

results <- NULL
for (i in seq_len(nrow(cells))) {
  results <- rbind(results, study(i))
  utils::write.csv(results, path, row.names = FALSE)
}
met <- stats::na.omit(results$met)
cat(sum(met), "of", length(met), "sizes are in their range\n")
