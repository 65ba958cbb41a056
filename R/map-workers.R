# Runs a function over series on the workers of a plan, and keeps every result
# that arrives, whatever then stops the job.

#' @param portfolio List from `split_portfolio()`.
#' @param wanted Integer: the positions of the series to run, in that order.
#' @param fun Function.
#' @param arguments List: its other arguments.
#' @param progress Flag: signal each finished series to progressr?
#' @return A list, named by series, of what `map_one()` returns. It lacks those
#'   that were not reached.
#' @noRd
map_on_plan <- function(portfolio, wanted, fun, arguments, progress) {
  tasks <- Map(list, y = portfolio, seed = random_streams(length(portfolio)))
  tick <- if (progress) progressr::progressor(length(wanted)) else invisible
  job <- list(
    fun = fun, arguments = lapply(arguments, as_argument),
    threads = if (future::nbrOfWorkers() > 1) 1L else default_threads()
  )
  if (inherits(future::plan(), "sequential")) {
    return(map_batch(tasks[wanted], job, tick)$outcomes)
  }
  needs <- worker_needs(list(portfolio, fun, arguments))
  map_on_workers(tasks[wanted], c(job, list(load = needs$load)), needs, tick)
}

#' Independent streams of random numbers, which follow from the user's seed.
#' @param count Integer.
#' @return A list of so many values of `.Random.seed`.
#' @noRd
random_streams <- function(count) {
  keep_generator(advance = 2L)
  if (RNGkind()[1L] != "L'Ecuyer-CMRG") RNGkind("L'Ecuyer-CMRG")
  streams <- Reduce(
    function(seed, i) parallel::nextRNGStream(seed), seq_len(count),
    globalenv()$.Random.seed,
    accumulate = TRUE
  )
  lapply(streams[seq_len(count)], parallel::nextRNGSubStream)
}

#' Hand out batches of about a second's work, so a dead worker loses little.
#' @param tasks Named list: for each series, its `y` and its `seed`.
#' @param job List, as for `map_one()`.
#' @param needs List from `worker_needs()`.
#' @param tick Function without arguments, called for each finished series.
#' @return As `map_on_plan()`.
#' @noRd
map_on_workers <- function(tasks, job, needs, tick) {
  workers <- future::nbrOfWorkers()
  outcomes <- running <- list()
  size <- 1
  launch <- function() {
    at <- seq_len(ceiling(max(1, min(size, length(tasks) / workers))))
    # The package future changes the environments of the functions that it
    # exports, but not of those inside a list.
    work <- list(map_batch, list(tasks[at], job))
    batch <- list(series = names(tasks)[at], begun = Sys.time())
    tasks <<- tasks[-at]
    tryCatch(
      running[[batch$series[1L]]] <<- c(batch, list(future = future::future(
        quote(do.call(.qdar_work[[1L]], .qdar_work[[2L]])),
        substitute = FALSE, seed = NULL, packages = needs$attach,
        globals = c(list(.qdar_work = work), needs$globals)
      ))),
      # A plan with a dead worker may take no more work.
      FutureError = function(cause) {
        outcomes <<- c(outcomes, lost_batch(batch$series, cause)$outcomes)
        tasks <<- NULL
      }
    )
  }
  collect <- function(name) {
    batch <- running[[name]]
    done <- tryCatch(
      if (future::resolved(batch$future)) future::value(batch$future),
      FutureError = function(cause) lost_batch(batch$series, cause)
    )
    if (is.null(done)) {
      return()
    }
    running[[name]] <<- NULL
    outcomes <<- c(outcomes, done$outcomes)
    for (outcome in done$outcomes) tick()
    # The longer a batch waited in a scheduler's queue, the larger the next.
    waited <- as.numeric(Sys.time() - batch$begun, "secs") - done$seconds
    size <<- length(batch$series) * max(1, 4 * waited) / done$seconds
  }
  tryCatch(
    while (length(tasks) + length(running) > 0L) {
      if (length(tasks) > 0L && length(running) < workers) {
        launch()
      } else {
        Sys.sleep(0.002)
        lapply(names(running), collect)
      }
    },
    interrupt = function(signal) lapply(names(running), collect)
  )
  outcomes
}

lost_class <- "qdar_error_worker"

#' @param series Character: the names of the series that a dead worker had.
#' @param cause The error of the package future.
#' @return As `map_batch()`, with an error for each.
#' @noRd
lost_batch <- function(series, cause) {
  noted <- list(c("error", lost_class, paste(
    "The worker stopped, as it does when memory runs out.",
    sub("[.] .*", ".", condition_text(cause))
  )))
  outcomes <- lapply(stats::setNames(nm = series), function(name) {
    list(noted = noted)
  })
  list(outcomes = outcomes, seconds = Inf)
}

#' Run series in turn, until they end or the user interrupts.
#' @inheritParams map_on_workers
#' @return A list of `outcomes`, as from `map_on_plan()`, and their `seconds`.
#' @noRd
map_batch <- function(tasks, job, tick = invisible) {
  keep_generator()
  begun <- Sys.time()
  outcomes <- lapply(tasks, function(task) NULL)
  tryCatch(
    for (i in seq_along(tasks)) {
      assign(".Random.seed", tasks[[i]]$seed, globalenv())
      outcomes[[i]] <- map_one(tasks[[i]]$y, job)
      tick()
    },
    interrupt = identity
  )
  list(
    outcomes = outcomes[lengths(outcomes) > 0L],
    seconds = as.numeric(Sys.time() - begun, "secs")
  )
}

#' @param value Any object.
#' @return What gives `value` when it is evaluated as an argument.
#' @noRd
as_argument <- function(value) {
  is_code <- is.language(value) && !inherits(value, "formula")
  if (is_code) call("quote", value) else value
}

#' What a worker does with one series.
#' @param y One series, as the user holds it.
#' @param job List from `map_on_plan()`: `fun`, its `arguments`, the packages to
#'   `load`, and `threads` (for a fit whose `control` names none).
#' @return A list: `value`, and `noted`, a list from `note_condition()`.
#' @noRd
map_one <- function(y, job) {
  old <- options(qdar.threads = job$threads)
  on.exit(options(old))
  # Called as if from the workspace: data.table's `[` looks at who calls it, and
  # a generic finds the user's methods there.
  fun <- job$fun
  run <- function(...) fun(y, ...)
  environment(run) <- list2env(list(fun = fun, y = y), parent = globalenv())
  done <- record_conditions(classes = "condition", tryCatch(
    {
      lapply(job$load, need_package)
      list(value = do.call(run, job$arguments))
    },
    error = function(error) {
      list(noted = list(note_condition(pass_time_limit(error), "error")))
    }
  ))
  outcome <- done$value
  list(value = outcome$value, noted = unique(c(done$noted, outcome$noted)))
}
