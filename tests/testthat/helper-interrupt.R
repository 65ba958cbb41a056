# Calls that each take seconds or far more, on the objects of long_setup.
long_setup <- quote({
  library(qdar)
  # The compiler swallows any error that comes while it works, a time limit too.
  compiler::enableJIT(0)
  set.seed(1)
  y <- stats::rt(2e5, 5)
  daily <- sp500_daily$ret
  many <- 1:999 / 1000
  fit <- qdar(daily, 3)
  normal_b <- function(u) stats::qnorm(u) * abs(stats::qnorm(u))
})

long_calls <- alist(
  one_level = qdar(y, 60, 0.5, control = qdar_control(effort = 1000)),
  one_thread = qdar(y, 10, many, control = qdar_control(threads = 1)),
  levels = qdar(y[1:5e4], 10, many),
  bootstrap = qdar(
    daily, 3, se = "bootstrap", control = qdar_control(draws = 1e6)
  ),
  order = qdar_order(y, 50),
  mqdar = mqdar(matrix(y, ncol = 10), 5, 1:99 / 100),
  dar = dar(y, max_p = 100),
  qar = qar(y, 100, 1:99 / 100),
  tqar = tqar(y, 10, 1:99 / 100),
  roll_qdar = roll_forecast(y, 10, 1:9 / 10, start = 1000),
  roll_window = roll_forecast(y, 10, 1:9 / 10, start = 1001, window = 1000),
  roll_dar = roll_forecast(y, 3, model = "dar"),
  roll_qar = roll_forecast(y, 20, 1:9 / 10, start = 1000, model = "qar"),
  roll_tqar = roll_forecast(y, 3, model = "tqar"),
  roll_own = roll_forecast(y, model = function(history, tau) median(history)),
  roll_cqdar = roll_forecast(y, model = "cqdar"),
  profile = confint(qdar(daily, 10, 1:19 / 20), method = "profile"),
  lasso = mqdar(matrix(y, ncol = 100), 2, 1:9 / 10, penalty = "lasso"),
  backtest = backtest(y, qnorm(1:9 / 10), 1:9 / 10, lags = 200),
  diagnose = diagnose(fit, 1:20 * 50, nsim = 1e6),
  predict = predict(fit, 1000, nsim = 5e4),
  risk = risk_forecast(fit, n.ahead = 1000, nsim = 5e4),
  simulate = simulate(fit, n = 1e8),
  sim = qdar_sim(1e8, 0, normal_b, 0)
)

# A callr session that holds those objects, until the calling test ends.
local_long_session <- function(envir = parent.frame()) {
  skip_on_cran()
  skip_if_not_installed("callr")
  session <- callr::r_session$new(wait_timeout = 60000)
  withr::defer(session$kill(), envir)
  session$run(function(code) is.null(eval(code, globalenv())), list(long_setup))
  session
}

# Run `call` in a callr session under try(), with a time limit. Returns the
# message of the error, or how else it ended; NULL after half a minute.
limit_call <- function(session, call, seconds = 0.2) {
  session$call(function(call, seconds) {
    on.exit(setTimeLimit())
    tryCatch(
      {
        ended <- try(silent = TRUE, {
          setTimeLimit(elapsed = seconds)
          eval(call, globalenv())
          "finished"
        })
        setTimeLimit()
        c(ended)
      },
      interrupt = function(condition) "interrupted"
    )
  }, list(call, seconds))
  if (session$poll_process(30000) == "ready") session$read()$result
}

# Start `call` in a callr session, and press Ctrl-C `after` seconds into it.
# Returns how the call ended, or NULL if it went on for half a minute.
interrupt_call <- function(session, call, after = 0.2) {
  started <- withr::local_tempfile()
  session$call(function(call, started) {
    tryCatch(
      {
        file.create(started)
        eval(call, globalenv())
        "finished"
      },
      interrupt = function(condition) "interrupted",
      error = conditionMessage
    )
  }, list(call, started))
  deadline <- Sys.time() + 30
  while (!file.exists(started) && Sys.time() < deadline) Sys.sleep(0.01)
  Sys.sleep(after)
  if (session$poll_process(0) != "ready") session$interrupt()
  if (session$poll_process(30000) == "ready") session$read()$result
}
