# Every figure of risk_report(). Its template only words them and lays them out.

# The backtest makes from `fewest` to `most` forecasts. Each has at least the
# `window` of historical simulation behind it. Today's second opinion looks back
# over up to `slow` days.
report_days <- list(window = 250L, fewest = 100L, most = 1000L, slow = 500L)

# A book of more positions than this is tested on fewer days in proportion, but
# on the supervisors' year at least.
report_positions <- 125L

#' @param request List of the checked `side`, `alpha` and `n.ahead`.
#' @inheritParams risk_report
#' @return The list that `?risk_report` describes.
#' @noRd
series_report <- function(y, request, values, na.rm, asymmetry, events) {
  path <- if (rlang::is_string(y)) y
  read <- with_noticed({
    read <- read_as(if (is.null(path)) y else read_series(path), values, na.rm)
    named <- replace(read$series, "name", read$name)
    c(read, list(events = series_events(events, named)))
  })
  request$values <- read$values
  name <- if (is.null(path)) read$name else basename(path)
  report <- report_figures(
    read$series, request, asymmetry, read$events, read$noticed
  )
  c(list(name = name, guessed = is.null(values)), request, report)
}

#' @param book A `qdar_book`.
#' @param asked Named list: the user's `scenarios`, `limits`, `from` and `by`.
#' @inherit series_report
#' @noRd
book_report <- function(book, request, asked) {
  keep_generator()
  request$values <- "book"
  # A short position in a book is a long one in the reversed book.
  sided <- function(book) {
    if (request$side == "short") book$holdings$amount <- -book$holdings$amount
    book
  }
  earlier <- function() sided(earlier_book(book, asked$from))
  before <- if (is.null(asked$from)) or_reason(earlier()) else earlier()
  book <- sided(book)
  alpha <- request$alpha[1L]
  own <- with_noticed(is_muffled = function(text) TRUE, list(
    limits = if (!is.null(asked$limits)) {
      with_first_seed(risk_limits(book, asked$limits))
    },
    scenarios = if (!is.null(asked$scenarios)) scenarios(book, asked$scenarios),
    contributions = quietly(report_contributions(book, alpha, asked$by)),
    causes = or_reason(risk_change(book, unless_reason(before), alpha))
  ))
  report <- report_figures(
    book_profit(book), replace(request, "side", "long"), "either",
    book_events(book, c(book_exposures(book))), c(book$noticed, own$noticed),
    book, before
  )
  held <- tidy(book)
  held <- held[held$exposure != 0, ]
  report$book <- c(book_totals(book), list(
    unit = book_unit(book), nav = book$nav, positions = nrow(held),
    dated = is_dated_book(book) || inherits(asked$from, "qdar_book"),
    levels = sum(held$level)
  ))
  own$noticed <- NULL
  c(list(name = "The book", guessed = FALSE), request, report, own)
}

#' @param code An expression.
#' @return Its value without remarks, or else a string: why it has none.
#' @noRd
or_reason <- function(code) {
  tryCatch(quietly(code), qdar_error = condition_text)
}

#' @param x A result of `or_reason()`.
#' @return `x`, unless it is such a reason.
#' @noRd
unless_reason <- function(x) {
  if (is.character(x)) qdar_abort("{x}") else x
}

#' @inheritParams or_reason
#' @return Its value after `set.seed(1)`.
#' @noRd
with_first_seed <- function(code) {
  set.seed(1L, "default", "default", "default")
  code
}

#' @inheritParams book_report
#' @inheritParams risk_report
#' @return Named list: a table for each split, without what is not held.
#' @noRd
report_contributions <- function(book, alpha, by) {
  usual <- c(
    if (!all(is.na(current_positions(book)$group))) "group", "asset",
    if (length(book$rates) > 0L) "currency"
  )
  lapply(stats::setNames(nm = union(by, usual)), function(by) {
    table <- tidy(contributions(book, alpha, by))
    parts <- split_book(book, by)$parts
    has <- function(flags) c(rowsum(1 * flags, parts$part)) > 0
    is_held <- parts$exposure != 0
    table$level <- has(is_held & book$assets$level[parts$column] %in% TRUE)
    table$estimated <- nrow(table) > most_standalone
    table[has(is_held), ]
  })
}

#' The figures that a series and a book have in common.
#' @param series A `qdar_series` of returns, changes or profits.
#' @param request List of `side`, `alpha`, `n.ahead` and `values`.
#' @param events A `qdar_events` or `NULL`.
#' @param noticed Character, as from `with_noticed()`: remarks on the input.
#' @param book The `qdar_book` whose profits these are, or `NULL`.
#' @param before For a book, an earlier one, or the reason that it has none.
#' @inheritParams risk_report
#' @return Named list.
#' @noRd
report_figures <- function(series, request, asymmetry, events, noticed,
                           book = NULL, before = NULL) {
  keep_generator()
  # Several steps check the same things, so a class of remark is kept from the
  # first step that makes it. Those on the report's own choices are not kept.
  step <- function(code) {
    done <- with_noticed(list(value = code), is_muffled = function(text) TRUE)
    known <- setdiff(names(noticed), c("qdar_warning", "qdar_message"))
    noticed <<- c(noticed, done$noticed[!names(done$noticed) %in% known])
    done$value
  }
  model <- function(y, alpha = request$alpha) {
    tau <- loss_levels(alpha, request$side)
    cqdar(y, tau, asymmetry = asymmetry, events = events)
  }
  table <- data.frame(ret = series$values)
  if (is_calendar(series$time)) table$time <- series$time
  if (is.null(book)) {
    fit <- step(model(series))
    before <- or_reason(model(utils::head(table, -1L)))
  } else {
    fit <- quietly(fit_profit(series, tau = request$alpha, events = events))
  }
  risk <- step(report_risk(book %||% fit, request))
  # Only those figures are set against the benchmark's.
  book$benchmark <- NULL
  figures <- c("VaR", "ES")
  change <- or_reason(
    risk[figures] - report_risk(unless_reason(before), request)[figures]
  )
  window <- min(report_days$slow, nrow(table))
  slow <- or_reason(structure(window = window, report_risk(
    book %||% fit, request,
    model = "hs", window = window
  )))
  # A wide tail has the most breaches to learn from.
  wide <- max(request$alpha, 0.025)
  checks <- tidy(quietly(with_first_seed(diagnose(model(series, wide)))))
  year <- year_length(series$time)
  tau <- loss_levels(request$alpha[1L], request$side)
  list(
    format_version = format_version, n = nrow(table), year = year,
    span = table$time[c(1L, nrow(table))], period = period_name(table$time),
    fit = fit, tau = tau, risk = risk, change = change, slow = slow,
    known_days = known_day_notes(fit, request$n.ahead),
    stress = or_reason(report_stress(book %||% fit, request, table)),
    backtest = step(report_backtest(
      book %||% table, tau, asymmetry, year, if (is.null(book)) events
    )),
    diagnostics = list(
      alpha = wide, p = stats::setNames(checks$p.value[1:2], c("sign", "size"))
    ),
    noticed = noticed
  )
}

#' @param time An index or `NULL`.
#' @return A string: the word for one of its steps.
#' @noRd
period_name <- function(time) {
  days <- if (is_calendar(time)) stats::median(time_steps(time)) else 0
  words <- c("period", "day", "week", "month", "period")
  words[1L + findInterval(days, c(0.9, 4, 20, 40))]
}

#' The VaR and ES of the next period and of the next `n.ahead`.
#' @param x A `cqdar` or a `qdar_book`.
#' @inheritParams report_figures
#' @param ... Passed to [risk_forecast()].
#' @return A data frame.
#' @noRd
report_risk <- function(x, request, ...) {
  force(x)
  forecast <- function(alpha) {
    with_first_seed(
      risk_forecast(x, alpha, request$n.ahead, side = request$side, ...)
    )
  }
  all <- forecast(request$alpha)
  risk <- tidy(all)
  risk$error <- (attr(all, "simulation_error")$ES %||% 0) / abs(risk$ES)
  risk <- risk[risk$horizon %in% c(1L, request$n.ahead), ]
  is_priced <- request$values == "prices"
  if (is_priced) in_percent(risk, forecast, request$side) else risk
}

#' Convert losses from log returns times 100 to percent of the position.
#'
#' That is not linear, so the ES is converted slice by slice. The mean log loss
#' of a slice of the tail follows from the ES at its two edges.
#' @param risk Data frame of `horizon`, `alpha`, `VaR` and `ES`.
#' @param forecast Function of tail probabilities, which gives such a table.
#' @param side String.
#' @return `risk` in percent, with the figures given as `log_VaR` and `log_ES`.
#' @noRd
in_percent <- function(risk, forecast, side) {
  sign <- if (side == "short") 1 else -1
  percent <- function(loss) sign * 100 * expm1(sign * loss / 100)
  edges <- 2^seq(-5, 0, 0.5)
  widths <- diff(c(0, edges))
  tails <- forecast(unique(c(edges %o% risk$alpha)))
  risk[c("log_VaR", "log_ES")] <- risk[c("VaR", "ES")]
  risk$VaR <- percent(risk$VaR)
  risk$ES <- mapply(function(alpha, horizon) {
    own <- tails[tails$horizon == horizon, ]
    es <- own$ES[match(alpha * edges, own$alpha)]
    sum(widths * percent(diff(c(0, edges * es)) / widths))
  }, risk$alpha, risk$horizon)
  risk
}

#' The VaR and ES of the worst year.
#' @inheritParams report_risk
#' @param table Data frame: the series as `ret`, and any dates as `time`.
#' @return A data frame, with what qualifies these figures alone as its `note`.
#' @noRd
report_stress <- function(x, request, table) {
  if (request$values == "prices") {
    # The losses of a position worth 100 are in percent of it.
    time <- x$series$time
    year <- year_length(time)
    table$ret <- expm1(table$ret / 100)
    if (!is_calendar(time) && year < trading_days) {
      table <- stats::ts(table, time[1L], frequency = year)
    }
    x <- tryCatch(portfolio(returns = table, positions = c(ret = 100)),
      qdar_error_percent = function(e) qdar_abort("The moves are too large.")
    )
  }
  risk <- risk_forecast(x, request$alpha, request$n.ahead,
    side = request$side, stressed = TRUE
  )
  note <- sub("^! ", "", setdiff(attr(risk, "note"), book_notes(x)))
  structure(tidy(risk)[risk$horizon %in% c(1L, request$n.ahead), ], note = note)
}

#' The backtest of the model, beside that of historical simulation.
#' @param x A `qdar_book`, or a data frame as for `report_stress()`.
#' @param tau Number: the level to test.
#' @param year Integer: the forecasts that count as recent.
#' @inheritParams risk_report
#' @return Named list; see `?risk_report`.
#' @noRd
report_backtest <- function(x, tau, asymmetry, year, events = NULL) {
  window <- report_days$window
  out <- list(window = window, needs = window + report_days$fewest)
  days <- c(1L, nrow(x))
  most <- report_days$most
  if (inherits(x, "qdar_book")) {
    count <- max(sum(book_exposures(x) != 0), report_positions)
    most <- max((most * report_positions) %/% count, trading_days)
    days <- held_days(x)
    out$as_held <- is_dated_book(x) && diff(days) + 1L >= report_days$fewest
    if (is_dated_book(x) && !out$as_held) {
      x$holdings <- x$holdings[is.infinite(x$holdings$until), ]
      x$holdings$from <- 0
      days <- held_days(x)
    }
  }
  start <- max(window + 1L, days[1L], days[2L] + 1L - most)
  if (days[2L] + 1L - start < report_days$fewest) {
    return(out)
  }
  seen <- new.env()
  roll <- function(...) {
    given <- list(tau = tau, start = start, es = TRUE, progress = FALSE, ...)
    args <- formals(roll_forecast)
    args <- lapply(args[setdiff(names(args), c("y", "..."))], eval, topenv())
    args[c("y", names(given))] <- c(list(x), given)
    roll_call(as.call(c(quote(roll_forecast), y = quote(x), given)), args, seen)
  }
  run <- roll(model = "cqdar", asymmetry = asymmetry, events = events)
  runs <- list(model = run, hs = quietly(roll(model = "hs", window = window)))
  test <- function(x, ...) tidy(quietly(backtest(x)), ...)
  recent <- lapply(lapply(runs, as.data.frame), function(rows) {
    test(utils::tail(rows[rows$status != "no position", ], year))
  })
  tests <- test(runs)
  breaches <- test(run, "breaches")
  breaches$loss <- -tail_sign(tau) * breaches$actual
  breaches$VaR <- -tail_sign(tau) * breaches$quantile
  c(out, list(
    run = run, tests = tests, recent = do.call(rbind, recent),
    gain = 1 - tests$loss[1L] / tests$loss[2L], breaches = breaches
  ))
}

#' @param book A `qdar_book`.
#' @return Two numbers: the first day of a rolling run on which it holds
#'   something, and the last day.
#' @noRd
held_days <- function(book) {
  closes <- rolling_closes(book)
  c(first_held_day(book, closes), length(closes) - 1L)
}
