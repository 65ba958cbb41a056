# Also sourced by tools/fixtures.R, and by the new R processes of the tests.

# A small result of every class.
example_results <- function() {
  withr::local_seed(1)
  weeks <- qdar::sp500_weekly[1:120, ]
  other <- qdar::sp500_weekly$ret[501:620]
  tau <- c(0.1, 0.2, 0.9)
  fit <- qdar(weeks, 1, tau, center = TRUE)
  system <- mqdar(cbind(weeks, other), 1, c(0.3, 0.7))
  gaussian <- dar(weeks)
  linear <- qar(weeks, 1, tau)
  run <- roll_forecast(weeks, 1, 0.2, start = 91, refit_every = 10, es = TRUE)
  days <- qdar::sp500_daily[1:260, ]
  composite <- cqdar(days)
  stocks <- datasets::EuStockMarkets[401:700, ]
  book <- portfolio(stocks, c(DAX = 1e6, CAC = -5e5))
  results <- list(
    book = book, contributions = contributions(book),
    scenarios = scenarios(book, list(crash = c(DAX = -0.2))),
    change = risk_change(book), hedge = hedge(book, "SMI"),
    limits = risk_limits(book, data.frame(measure = "VaR", limit = 1e4)),
    control = qdar_control(), fit = fit, summary = summary(fit),
    chosen = qdar(stats::ts(other, 2000, frequency = 12), tau = 0.2),
    extended = qdar(weeks, 1, 0.2,
      weights = "efficient", se = "bootstrap", windows = 5, leverage = 3,
      xreg = other, control = qdar_control(draws = 20)
    ),
    forecast = predict(fit), fan = predict(fit, 3, nsim = 500),
    risk = risk_forecast(fit, 0.1), diagnosis = diagnose(fit, 3, 200),
    anova = anova(fit), order = qdar_order(weeks, 2, tau),
    stationarity = qdar_stationarity(fit), system = system,
    system_summary = summary(system), system_forecast = predict(system),
    dar = gaussian, dar_summary = summary(gaussian),
    dar_forecast = predict(gaussian), qar = linear,
    qar_summary = summary(linear),
    tqar = tqar(weeks, 1, 0.2), run = run, backtest = backtest(run),
    composite = composite, composite_summary = summary(composite),
    composite_run = roll_forecast(composite, start = 251, es = TRUE),
    smooth = sqdar(weeks, 1, tau),
    decayed = qdar(days, 0, 0.2, terms = ~ ewma()),
    stability = qdar_stability(fit), dropped = drop1(fit),
    impulse = impulse_response(linear, -2, 2, draws = 3, nsim = 500),
    light = backtest(days, VaR = 2, by = "month"),
    caviar = caviar(days, 0.2), density = predict(gaussian, type = "density"),
    uniformity = diagnose(roll_forecast(days, model = "riskmetrics")),
    sparse = mqdar(cbind(weeks, other), 1, 0.3, penalty = "lasso"),
    system_risk = risk_forecast(system, 0.2, given = "other"),
    system_impulse = impulse_response(system, c(other = -2), 2, draws = 0),
    system_fan = predict(system, 2, nsim = 500)
  )
  if (requireNamespace("future", quietly = TRUE)) {
    results$map <- suppressWarnings(
      qdar_map(list(a = weeks, b = 1), qdar, p = 1)
    )
  }
  results
}

# The package's S3 methods: a matrix with a generic and a class in each row.
registered_methods <- function() {
  getNamespaceInfo("qdar", "S3methods")[, 1:2]
}

# The names of the functions that take this result as their one argument, but
# for those of suggested packages, which test-all-shown.R goes through. That
# no method is missing is the business of test-model-registry.R.
functions_for <- function(result) {
  methods <- registered_methods()
  generics <- unique(unlist(methods[methods[, 2] %in% class(result), 1]))
  c(
    setdiff(generics, c("autoplot", "knit_print", "[", "risk_of")),
    if (inherits(result, "qdar")) c("risk_forecast", "qdar_stationarity")
  )
}

# What each of those functions gives: a value, printed lines, or a refusal.
use_every_method <- function(result) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  lapply(stats::setNames(nm = functions_for(result)), function(name) {
    withr::local_seed(1)
    withr::local_options(
      width = 80, cli.unicode = FALSE, useFancyQuotes = FALSE
    )
    tryCatch(
      {
        shown <- utils::capture.output(value <- suppressWarnings(
          eval(call(name, quote(result))),
          classes = "qdar_warning"
        ))
        if (name == "print") shown else if (name == "plot") TRUE else value
      },
      qdar_error = function(error) structure(list(), class = "refused")
    )
  })
}

# What a saved result must go on giving: the figures that are read off it, and
# the names of the functions that took it.
stored_readings <- function(result) {
  used <- use_every_method(result)
  used <- used[!vapply(used, inherits, NA, "refused")]
  read_off <- c("coef", "vcov", "fitted", "residuals", "deviance", "nobs")
  list(working = names(used), figures = used[intersect(read_off, names(used))])
}
