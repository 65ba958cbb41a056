y <- plain_dar(500, 1)
x <- withr::with_seed(2, rt(500, 5))
levels <- c(0.1, 0.75)
small <- qdar(y, 1, levels)
large <- update(small, xreg = x, scale_xreg = x^2)

test_that("a term of a linear model gets quantreg's rank score test", {
  skip_if_not_installed("quantreg")
  found <- drop1(qar(y, 0, 0.25, xreg = x), "xreg")
  null <- quantreg::rq.fit.br(matrix(1, 499), y[-1], 0.25)
  plain <- anova(lm(null$dual ~ x[-500]))$`Sum Sq`[1] / (0.1875 - 1 / 499 / 6)
  expect_equal(found$statistic, plain)
  expect_equal(found$p.value, 1 - pchisq(plain, 1), tolerance = 0.1)
})

test_that("the statistic and its p-value are those of plain R", {
  model <- plain_model(y, 1)
  null <- function(tau) {
    qdar(y, 1, tau,
      weights = c(1, model$w^(1 / 3)), control = qdar_control(effort = 0)
    )
  }
  floored <- function(size) pmax(abs(size), median(abs(size)) / 4)
  mass <- model$w / floored(fitted(null(c(0.2, 0.8))) %*% c(-1, 1))[, 1]
  fit <- null(levels)
  parts <- lapply(1:2, function(k) {
    slope <- 0.5 / sqrt(floored(plain_scale(model, coef(fit)[, k])))
    gradient <- cbind(model$x, model$z * slope)
    added <- cbind(x[-500] - weighted.mean(x[-500], mass), x[-500]^2 * slope)
    a <- model$w * lm.wfit(gradient, added, mass)$residuals
    on <- residuals(fit)[, k] == 0
    psi <- (levels[k] - (residuals(fit)[, k] < 0)) * !on
    scores <- model$w^(1 / 3) * gradient
    psi[on] <- -solve(t(scores[on, ]), crossprod(scores, psi))
    psi <- pmin(pmax(psi, levels[k] - 1), levels[k])
    hat <- hat(gradient * sqrt(mass / model$w^(2 / 3)), FALSE)
    psi <- psi / sqrt(pmax(1 - hat / (6 * levels[k] * (1 - levels[k])), 0.5))
    of <- function(psi) {
      s <- crossprod(a, psi)
      colSums(s * solve(crossprod(a), s)) / (levels[k] * (1 - levels[k]))
    }
    u <- withr::with_seed(1, matrix(runif(499 * 2000), 499))
    c(of(psi), of(levels[k] - (u < levels[k])))
  })
  sums <- parts[[1]] + parts[[2]]
  found <- anova(small, large)
  expect_equal(found$statistic, sums[[1]], tolerance = 1e-6)
  expect_lt(abs(found$p.value - mean(sums[-1] >= sums[1])), 0.06)
  expect_equal(found$df, 4)
})

test_that("every route to a test gives it, without R's random numbers", {
  withr::local_seed(1)
  seed <- .Random.seed
  both <- anova(small, large)
  expect_identical(anova(large, small), both)
  dropped <- drop1(large, list(c("xreg", "scale_xreg")))
  expect_identical(dropped$p.value, both$p.value)
  one <- drop1(large, "scale_xreg", tau = 0.1)
  row <- subset(tidy(large), term == "scale_xreg" & tau == 0.1)
  expect_equal(row$statistic^2, one$statistic, tolerance = 1e-4)
  expect_equal(row$p.value, one$p.value, tolerance = 0.02)
  expect_identical(.Random.seed, seed)
})

test_that("a summary says which of its tests keep their size", {
  expect_match(
    shown_text(summary(large)),
    "For xreg, scale_xreg, z and p are those of a score test.* can reject"
  )
  expect_match(
    shown_text(summary(large, test = "score")), "For phi1, xreg, beta1, scale"
  )
  wald <- tidy(large, test = "wald")
  expect_equal(wald$statistic, wald$estimate / wald$std.error)
})

test_that("added lags are tested on the larger fit's rows and weights", {
  longer <- update(small, p = 3)
  lags <- c("phi2", "phi3", "beta2", "beta3")
  expect_identical(
    anova(small, longer)$statistic, drop1(longer, list(lags))$statistic
  )
  chain <- anova(small, update(small, p = 2), longer)
  expect_identical(chain$term, c("phi2, beta2", "phi3, beta3"))
})

test_that("a spillover is found in its own part and direction", {
  driven <- y * sqrt(1 + c(0, x[-500])^2)
  system <- mqdar(cbind(driven, x), 1, c(0.1, 0.9))
  table <- subset(summary(system)$spillovers, series != source)
  real <- table$series == "driven" & table$part == "scale"
  expect_lt(max(table$p.value[real]), 0.01)
  expect_gt(min(table$p.value[!real]), 0.01)
  whole <- anova(qdar(driven, 1, c(0.1, 0.9)), system)
  expect_identical(whole$term, "phi1_x, beta1_x")
  expect_identical(
    whole$statistic, subset(drop1(system), term == "x")$statistic
  )
})

test_that("a large system gets its score tests only on request", {
  wide <- withr::with_seed(1, matrix(rnorm(12 * 300), 300))
  found <- summary(mqdar(wide, 1, 0.25, control = qdar_control(effort = 0)))
  expect_true(all(is.na(found$spillovers$p.value)))
  expect_match(found$equations[[1]]$tests, "^These z tests can reject")
})

test_that("with overlap, the test of a persistent regressor keeps its size", {
  withr::local_seed(1)
  p <- replicate(100, {
    x <- c(stats::filter(rnorm(200), 0.9, "recursive"))
    fit <- qar(rnorm(200), 1, 0.25, xreg = x, horizon = 4, se = "none")
    drop1(fit, "xreg")$p.value
  })
  expect_lte(sum(p <= 0.05), 10)
  expect_equal(mean(p), 0.5, tolerance = 0.2)
})

test_that("fits that are not nested, or of other rows, are refused", {
  expect_refused(anova(small, small), "same terms")
  expect_refused(anova(update(small, xreg = rev(x)), large), "lacks xreg")
  expect_refused(anova(update(small, y = y[-1]), large), "same observations")
  expect_refused(anova(update(small, horizon = 2), large), "differ in")
  expect_refused(anova(update(small, tau = 0.2), large), "tau")
  expect_refused(anova(small, large, test = "symmetry"), "for one fit")
  expect_refused(drop1(large, "xregg"), "xregg")
  expect_refused(drop1(update(small, p = 0)), "nothing to test")
})
