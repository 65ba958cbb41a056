results <- example_results()

test_that("the examples cover every class that has a method", {
  skip_if_not_installed("future")
  unsaved <- c("default", "qdar_fit", "qdar_holidays")
  classes <- setdiff(unlist(registered_methods()[, 2]), unsaved)
  expect_identical(
    setdiff(classes, unlist(lapply(results, class))), character()
  )
})

for_each("it is plain data with a version", results, function(result, name) {
  version <- c(
    attr(result, "format_version"), unclass(result)[["format_version"]]
  )
  expect_identical(version, format_version)
  plain <- function(x) {
    is.null(x) || (is.atomic(x) || is.language(x) || is.list(x)) &&
      all(vapply(c(if (is.list(x)) unclass(x), attributes(x)), plain, NA))
  }
  expect_true(plain(result))
})

classed <- Filter(function(result) length(functions_for(result)) > 0, results)

for_each("a misspelt argument is refused", classed, function(result, name) {
  withr::local_pdf(NULL)
  for (method in functions_for(result)) {
    expect_refused(
      eval(call(method, quote(result), levle = 0.9)), "`levle`|has no meaning"
    )
  }
})

test_that("every export refuses a misspelt argument", {
  y <- sp500_weekly
  calls <- alist(
    backtest(y, -1, 0.05), dar(y), diagnose(results$fit), log_returns(1:9),
    log_ranges(y), mqdar(cbind(1:9, 1:9)), qar(y, 1), qdar(y), qdar_control(),
    caviar(y),
    qdar_order(y), cqdar(y), read_series("a.csv"), risk_report(y, "a.html"),
    qdar_map(y, qdar), qdar_sim(9, 0, normal_b, 0), qdar_stationarity(0, 0.1),
    risk_forecast(results$fit), roll_forecast(y), tqar(y, 1), sqdar(y),
    portfolio(y, c(ret = 1)), contributions(results$book),
    scenarios(results$book, list()), risk_change(results$book),
    hedge(results$book, "SMI"), risk_limits(results$book, "UCITS"),
    augment(results$fit), glance(results$fit), tidy(results$fit),
    impulse_response(results$fit, 1), qdar_stability(results$fit)
  )
  called <- vapply(calls, function(call) as.character(call[[1]]), "")
  expect_setequal(called, getNamespaceExports("qdar"))
  skip_if_not_installed("future")
  for (call in calls) {
    call$levle <- 0.9
    expect_refused(eval(call), "`levle`")
  }
})

plotted <- results[!names(results) %in% c("control", "map")]

for_each("plots restore par()", plotted, function(result, name) {
  # Any plot sets these, and must, so that lines() can add to it.
  settings <- function() {
    all <- par(no.readonly = TRUE)
    all[setdiff(names(all), c("usr", "xaxp", "yaxp", "fig", "mfg"))]
  }
  kinds <- list(list())
  if (inherits(result, "qdar")) {
    kinds <- lapply(c("series", "coefficients", "ratio"), list)[
      if (length(result$tau) > 1) 1:3 else 1
    ]
  }
  custom <- list(mfrow = c(1, 2), cex = 0.7, mar = 4:1, las = 2)
  for (layout in list(list(), custom)) {
    for (kind in kinds) {
      local({
        withr::local_pdf(NULL)
        par(layout)
        plot.new()
        before <- settings()
        do.call(plot, c(list(quote(result)), kind))
        expect_equal(settings(), before)
      })
    }
  }
})

test_that("saved results give the same in a new R process", {
  skip_if_not_installed("callr")
  skip_if_not_installed("xts")
  skip_if_not_installed("timeSeries")
  y <- sp500_weekly$ret[1:120]
  months <- zoo::as.yearmon(2000 + 0:119 / 12)
  # One process each, since the first to load zoo would hide the others' need.
  groups <- list(
    c(results, list(timeSeries = qdar(
      timeSeries::timeSeries(y, sp500_weekly$date[1:120]), 1, 0.2
    ))),
    list(run = roll_forecast(zoo::zoo(y, months), 1, 0.2, refit_every = 30)),
    list(xts = qdar(xts::xts(y, months), 1, 0.2))
  )
  for (group in groups) {
    path <- withr::local_tempfile()
    saveRDS(group, path)
    elsewhere <- callr::r(function(helper, path) {
      library(qdar)
      source(helper)
      options(warn = 2)
      lapply(readRDS(path), use_every_method)
    }, list(normalizePath(test_path("helper-results.R")), path))
    here <- lapply(group, use_every_method)
    for (name in names(group)) {
      same <- mapply(identical, elsewhere[[name]], here[[name]])
      expect_identical(names(same)[!same], character(), label = name)
    }
  }
})

# Made by tools/fixtures.R, one for each release.
releases <- list.files(test_path("fixtures"), "^results-", full.names = TRUE)
releases <- lapply(stats::setNames(releases, basename(releases)), readRDS)

test_that("some release has saved each class of result", {
  saved <- unlist(lapply(releases, function(file) lapply(file$results, class)))
  expect_identical(setdiff(unlist(lapply(results, class)), saved), character())
})

for_each("old results still open", releases, function(file, release) {
  for (name in names(file$results)) {
    then <- file$readings[[name]]
    now <- stored_readings(file$results[[name]])
    expect_identical(
      setdiff(then$working, now$working), character(), label = name
    )
    expect_equal(now$figures[names(then$figures)], then$figures, label = name)
  }
})

for_each("no field is lost", releases, function(file, release) {
  for (name in intersect(names(file$results), names(results))) {
    lost <- setdiff(names(file$results[[name]]), names(results[[name]]))
    expect_identical(lost, character(), label = name)
  }
})
