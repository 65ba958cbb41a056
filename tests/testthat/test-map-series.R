skip_if_not_installed("future")

days <- sp500_daily$date[1:300]
returns <- matrix(
  sp500_daily$ret[1:900], 300, dimnames = list(NULL, c("A", "T", "C"))
)
returns[1:40, "T"] <- NA
returns[281:300, "C"] <- NA
wide <- data.frame(Date = format(days, "%m/%d/%Y"), returns)
one_by_one <- apply(returns, 2, function(y) coef(qdar(y, 1)))

# Two new worker processes, until the calling test ends.
local_workers <- function(envir = parent.frame()) {
  cluster <- parallel::makePSOCKcluster(2, master = "127.0.0.1")
  withr::defer(envir = envir, for (node in cluster) {
    # One may be dead already.
    try(parallel::stopCluster(`class<-`(list(node), class(cluster))), TRUE)
  })
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  old <- future::plan("cluster", workers = cluster)
  withr::defer(future::plan(old), envir)
}

test_that("every kind of portfolio gives the fits of its ragged series", {
  skip_if_not_installed("xts")
  skip_if_not_installed("timeSeries")
  long <- data.frame(date = days, asset = rep(colnames(returns), each = 300))
  long$ret <- c(returns)
  dated <- list(
    wide, `rownames<-`(returns, format(days)), zoo::zoo(returns, days),
    xts::xts(returns, days), timeSeries::timeSeries(returns, days),
    split(long, long$asset)[colnames(returns)], long,
    long[order(long$date, decreasing = TRUE), ], stats::na.omit(long)
  )
  for (held in c(dated, list(returns, ts(returns), wide[-1], c(wide[-1])))) {
    fits <- expect_silent(qdar_map(held, qdar, p = 1))
    expect_identical(sapply(fits, coef), one_by_one)
  }
  for (held in dated) {
    times <- qdar_map(held, function(y) as_series(y)$time)
    expect_identical(
      c(times), list(A = days, T = days[-1:-40], C = days[1:280])
    )
  }
  expect_named(qdar_map(unname(returns), length), paste0("series", 1:3))
  expect_named(qdar_map(list(a = 1, 2, a = 3), c), c("a", "series2", "a.1"))
})

test_that("a long table gives each symbol its rows, and one fault stops one", {
  long <- data.table::data.table(
    Ticker = rep(c("NA", "{x}", "B"), each = 300), Day = days,
    close = 100 * exp(cumsum(sp500_daily$ret[1:900]) / 100), volume = 1:900 / 2
  )
  pieces <- qdar_map(long, identity)
  expect_named(pieces, c("NA", "{x}", "B"))
  expect_equal(
    pieces$B, data.table::data.table(date = days, long[601:900, 3:4])
  )
  long$Day[302] <- days[1]
  expect_warning(
    found <- qdar_map(long[, 1:3], function(y) coef(qdar(log_returns(y), 1))),
    "1 of 3 series failed.*[{]x[}]: "
  )
  expect_equal(found$B, coef(qdar(sp500_daily$ret[602:900], 1)))
})

test_that("the user's generator is kept, even if it has no seed yet", {
  withr::local_seed(1)
  before <- RNGkind()
  rm(".Random.seed", envir = globalenv())
  qdar_map(returns, length)
  expect_identical(RNGkind(), before)
})

test_that("se reaches the function, though it abbreviates series", {
  fits <- qdar_map(returns, qdar, p = 1, se = "none")
  expect_identical(fits$A$settings$se, "none")
})

test_that("newest-first rows get one message, and keep their regressors", {
  x <- sp500_daily$ret[1001:1300]
  said <- capture_messages(
    fits <- qdar_map(wide[300:1, ], qdar, p = 1, xreg = rev(x))
  )
  expect_length(said, 1)
  expect_match(said, "A, T, C: .*newest first")
  expect_identical(coef(fits$A), coef(qdar(returns[, "A"], 1, xreg = x)))
})

test_that("failures and warnings are named once, and the rest is kept", {
  mixed <- cbind(
    wide, flat = 1, text = "1x5", up = wide$A + 2, far = wide$A - 2
  )
  warned <- capture_warnings(fits <- qdar_map(mixed, qdar, p = 1))
  expect_length(warned, 2)
  expect_match(warned[1], "up, far: [(]for up[)] The mean")
  expect_match(warned[2], "2 of 7 series failed.*flat: .*constant.*text: .*1x5")
  expect_named(fits, c("A", "T", "C", "up", "far"))
  expect_identical(sapply(fits[1:3], coef), one_by_one)
  problems <- attr(fits, "problems")
  expect_identical(problems$series, c("flat", "text", "up", "far"))
  expect_identical(problems$type, rep(c("error", "warning"), each = 2))
  expect_output(print(fits), "5 series.*Failed.*flat: .*Warnings.*up, far")
  expect_warning(qdar_map(mixed["up"], qdar, 1), class = "qdar_warning_mean")
})

test_that("anyone's conditions and results pass through unharmed", {
  odd <- function(y) switch(y, stop("{x} failed"), warning("{y}"), NULL)
  warned <- capture_warnings(found <- qdar_map(list(a = 1, b = 2, c = 3), odd))
  expect_match(warned[1], "b: {y}", fixed = TRUE)
  expect_match(warned[2], "a: {x} failed", fixed = TRUE)
  expect_identical(c(found), list(b = "{y}", c = NULL))
})

test_that("names and messages stay text, in any encoding", {
  odd <- list("{" = 1, "{stop()}" = 2, "%s}" = 3)
  expect_refused(qdar_map(odd, stop), "[{]: 1.*[{]stop[(][)][}]: 2.*%s[}]: 3")
  expect_refused(as.data.frame(qdar_map(odd, list)), "for \"[{]\"")
  bytes <- function(y) stop(simpleError(rawToChar(as.raw(c(97, 255, 98)))))
  expect_refused(qdar_map(odd, bytes), "%s[}]: a.+b")
})

test_that("a column comes in its table's kind of container", {
  skip_if_not_installed("tibble")
  for (held in list(data.table::as.data.table(wide), tibble::as_tibble(wide))) {
    expect_identical(qdar_map(held, class)$A, class(held))
  }
})

test_that("the results are those of lapply(), here and on workers", {
  workspace <- list(
    map_level = 0.1, map_scale = function(y) y * map_level,
    map_table = data.table::data.table(k = 1:3), map_list = list()
  )
  environment(workspace$map_scale) <- globalenv()
  workspace$map_list <- list(list(workspace$map_scale))
  list2env(workspace, globalenv())
  withr::defer(rm(list = names(workspace), envir = globalenv()))
  withr::local_package("tools")
  cases <- alist(
    dots = (function(...) map(x, function(y) mean(y, ...)))(trim = map_level),
    one_dot = (function(...) map(x, function(y) y * ..2))(0, map_level),
    passed_dots = (function(...) map(x, mean, ...))(trim = map_level),
    lazy = (function(k) map(x, function(y) y * k))(map_level),
    absent = (function(k) map(x, function(y) if (FALSE) k else y))(),
    call = map(x, function(y, code) code, quote(stop("evaluated"))),
    name = map(x, function(y, code) eval(code), quote(map_level)),
    formula = map(x, function(y, f) eval(f[[2]], environment(f)), ~map_level),
    null = map(x, function(y, ...) list(...), a = NULL, y2 = 1, job = 2),
    named = map(x, "rev"),
    nested = map(x, function(y) map_list[[1]][[1]](y)),
    factory = map(x, Vectorize(map_scale)),
    branch = map(x, function(y) {
      if (FALSE) map_level <- 1
      map_level
    }),
    attached = map(x, function(y) toTitleCase("a word")),
    table = map(x, function(y) map_table[k > y[1], sum(k)]),
    tables = map(list(a = map_table), function(y) y[k > 1, sum(k)]),
    bracket = map(list(a = map_table), function(y) y[2])$a$k
  )
  outcomes <- function(map) {
    lapply(cases, function(case) {
      scope <- list2env(list(map = map, x = list(a = 1:20, b = c(2, 9))))
      parent.env(scope) <- globalenv()
      c(eval(case, scope))
    })
  }
  expected <- outcomes(lapply)
  expect_identical(outcomes(qdar_map), expected)
  local_workers()
  expect_identical(outcomes(qdar_map), expected)
})

test_that("a call that can give nothing is an error", {
  expect_refused(qdar_map(returns, qdar, tua = 0.1), "A, T, C: .*`tua`")
  expect_refused(qdar_map(returns, "qdra"), "`fun` must be a function")
  expect_refused(qdar_map(returns), "`fun` must be a function")
  expect_refused(qdar_map(list(), qdar), "holds no series")
  expect_refused(qdar_map(wide["Date"], qdar), "holds no series")
  expect_refused(qdar_map(mean, qdar), "`series` must be")
})

test_that("results stack into one table", {
  fits <- qdar_map(wide, qdar, p = 1)
  expect_identical(as.data.frame(fits)$estimate, c(one_by_one))
  expect_identical(data.frame(fits)$series, rep(c("A", "T", "C"), each = 3))
  runs <- qdar_map(wide, roll_forecast, p = 1, start = days[271])
  expect_identical(as.data.frame(runs)$time, days[c(271:300, 271:300, 271:280)])
  expect_identical(backtest(runs)$model, c("A", "T", "C"))
  uneven <- qdar_map(list(a = 1, b = 2), function(p) coef(qdar(wide$A, p)))
  expect_identical(as.data.frame(uneven)$phi2, c(NA, uneven$b[["phi2"]]))
  expect_refused(as.data.frame(qdar_map(returns, list)), "\"A\".*not a table")
})

test_that("worker processes give the sequential result, on one thread each", {
  skip_if_not_installed("progressr")
  skip_if_not_installed("xts")
  portfolio <- xts::xts(cbind(returns, flat = 1, up = returns[, 1] + 2), days)
  # As at the prompt: the function uses an object of the workspace.
  assign("map_steps", 3, globalenv())
  withr::defer(rm("map_steps", envir = globalenv()))
  steps <- function() map_steps
  job <- function(y, p, steps) {
    fit <- qdar(
      y["2000"], p, se = "bootstrap", control = qdar_control(draws = 20)
    )
    list(fit, risk_forecast(fit, 0.05, steps(), nsim = 1000), runif(1))
  }
  environment(job) <- environment(steps) <- globalenv()
  run <- function(seed) {
    withr::local_seed(seed)
    warned <- capture_warnings(found <- qdar_map(portfolio, job, 1, steps))
    list(found = found, warned = warned, after = runif(1))
  }
  where <- function(y) {
    c(process = Sys.getpid(), threads = getOption("qdar.threads"))
  }
  environment(where) <- globalenv()

  withr::local_options(qdar.threads = 2L)
  sequential <- run(1)
  draws <- vapply(sequential$found, `[[`, 0, 3)
  expect_named(draws, c("A", "T", "C", "up"))
  expect_length(unique(c(draws, run(2)$found$A[[3]])), 5)
  expect_identical(as.data.frame(qdar_map(returns, where))$threads, rep(2L, 3))

  local_workers()
  expect_identical(run(1), sequential)

  ticks <- 0
  withr::local_options(progressr.handlers = progressr::handler_void)
  seen <- as.data.frame(withCallingHandlers(
    qdar_map(returns, where, progress = TRUE),
    progression = function(update) ticks <<- ticks + (update$type == "update")
  ))
  expect_identical(ticks, 3)
  expect_length(setdiff(seen$process, Sys.getpid()), 2)
  expect_identical(seen$threads, rep(1L, 3))
  expect_identical(getOption("qdar.threads"), 2L)
})

test_that("an interrupt keeps what is done, and resume runs only the rest", {
  ran <- character()
  stop_at <- "T"
  draw <- function(y) {
    ran <<- c(ran, names(y))
    if (identical(names(y), stop_at)) rlang::interrupt()
    if (names(y) == "A") warning("A is odd")
    runif(1)
  }
  map <- function(...) withr::with_seed(1, qdar_map(wide[-1], draw, ...))
  warned <- capture_warnings(part <- map())
  expect_match(warned[2], "did not finish 2 of 3 series: T, C.*resume")
  expect_named(part, "A")
  expect_output(print(part), "Not finished.*T, C")
  stop_at <- NULL
  expect_warning(whole <- map(resume = part), "A is odd")
  expect_identical(ran, c("A", "T", "T", "C"))
  expect_identical(whole, suppressWarnings(map()))
  expect_refused(map(resume = list(A = 1)), "`resume` must be a result")
  expect_refused(qdar_map(list(b = 1), c, resume = part), "the same `series`")
})

test_that("resume keeps no result of another function or of other data", {
  x <- list(a = 1:5, b = "text")
  halve <- function(y, ...) y / 2
  part <- suppressWarnings(qdar_map(x, halve, terms = ~ sma(5), model = halve))
  again <- function(x, fun = halve, resume = part) {
    qdar_map(x, fun, terms = ~ sma(5), model = halve, resume = resume)
  }
  # The series that failed may be mended.
  x <- list(a = c(1L, 2L, 3L, 4L, 5L), b = 4)
  expect_identical(c(expect_silent(again(x))), list(a = 1:5 / 2, b = 2))
  expect_refused(again(x, function(y, ...) y / 3), "another `fun`")
  expect_refused(again(list(a = 2:6, b = 4)), "a had other data")
  expect_warning(again(x, resume = structure(part, job = NULL)), "does not say")
})

test_that("a dead worker loses only its own series", {
  local_workers()
  numbers <- stats::setNames(as.list(1:6), letters[1:6])
  square <- function(y, fatal) {
    if (y == fatal) tools::pskill(Sys.getpid(), tools::SIGKILL)
    y^2
  }
  environment(square) <- globalenv()
  warned <- capture_warnings(part <- qdar_map(numbers, square, fatal = 2))
  expect_match(warned, "did not finish.* b.*worker has died", all = FALSE)
  expect_identical(part$a, 1)
  expect_setequal(c(names(part), attr(part, "problems")$series), letters[1:6])
  future::plan("sequential")
  expect_warning(
    whole <- qdar_map(numbers, square, fatal = 1, resume = part),
    "other arguments.*for a"
  )
  expect_identical(c(whole), lapply(numbers, `^`, 2))
})

test_that("a seed gives each series the stream that it had in 0.2.0", {
  draws <- withr::with_seed(1, qdar_map(list(1, 2), function(y) runif(1)))
  expect_equal(unname(unlist(draws)), c(0.430143654223038, 0.262386003876172))
})
