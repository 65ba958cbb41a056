# Runs the replications of an experiment on the current future plan, in chunks
# that are saved as they finish.

chunk_size <- 100L

#' @param experiment An element of `studies`.
#' @param replications Number: how many were asked for.
#' @return An integer: how many each of its cells gets.
count_for <- function(experiment, replications = paper_replications) {
  as.integer(max(2, replications * c(experiment$share, 1)[1L]))
}

#' The random streams of a cell. Each replication has its own, so that neither
#' the workers nor the number of replications changes it. This sets R's seed.
#' @param experiment An element of `studies`.
#' @param cell Integer: a row of its cells.
#' @param count Integer: how many replications.
#' @return A list of values for `.Random.seed`.
cell_streams <- function(experiment, cell, count) {
  set.seed(experiment$number,
    kind = "L'Ecuyer-CMRG", normal.kind = "Inversion", sample.kind = "Rejection"
  )
  stream <- globalenv()$.Random.seed
  for (i in seq_len(cell)) {
    stream <- parallel::nextRNGStream(stream)
  }
  lapply(seq_len(count), function(replication) {
    stream <<- parallel::nextRNGSubStream(stream)
  })
}

#' Run one replication.
#' @inheritParams cell_streams
#' @param stream Integer vector from `cell_streams()`.
#' @return A list: `values`, a matrix or `NULL` after a failure; and `events`, a
#'   character vector of messages named "failure" or "warning".
run_replication <- function(experiment, cell, stream) {
  global <- globalenv()
  global[[".Random.seed"]] <- stream
  events <- character()
  record <- function(kind, condition) {
    headline <- sub("\n[^ ] .*", "", conditionMessage(condition))
    events[kind] <<- gsub("\\s+", " ", headline)
    NULL
  }
  measure <- function() {
    values <- experiment$replicate(as.list(experiment$cells[cell, ]))
    if (!all(is.finite(values))) {
      stop("A result is not finite.")
    }
    values
  }
  values <- tryCatch(
    withCallingHandlers(measure(), warning = function(condition) {
      record("warning", condition)
      invokeRestart("muffleWarning")
    }),
    error = function(condition) record("failure", condition)
  )
  list(values = values, events = events)
}

#' Run some replications of one cell, and leave R's random numbers as they were.
#' @inheritParams cell_streams
#' @param replications Integer vector.
#' @return A list of two data frames: `draws`, with the experiment's rows for
#'   each replication that succeeded, and `events`. Either may be `NULL`.
run_cell <- function(experiment, cell, replications) {
  global <- globalenv()
  if (is.null(global$.Random.seed)) {
    stats::runif(1L)
  }
  state <- global$.Random.seed
  # The plan's workers already fill the cores.
  old <- options(qdar.threads = 1L, cli.num_colors = 1L)
  on.exit({
    options(old)
    global[[".Random.seed"]] <- state
    RNGkind() # R reads the kind of generator back only when it is asked.
  })
  streams <- cell_streams(experiment, cell, max(replications))
  runs <- lapply(streams[replications], run_replication,
    experiment = experiment, cell = cell
  )
  label <- function(times, ...) {
    if (sum(times) > 0L) {
      data.frame(experiment$cells[cell, ],
        replication = rep(replications, times), ..., row.names = NULL
      )
    }
  }
  values <- lapply(runs, `[[`, "values")
  events <- lapply(runs, `[[`, "events")
  list(
    draws = label(
      vapply(values, NROW, 0L), experiment$rows, do.call(rbind, values)
    ),
    events = label(lengths(events),
      kind = names(unlist(events)), message = unlist(events)
    )
  )
}

#' Run one chunk, and time it where it runs.
#' @inheritParams run_cell
#' @return The list of `run_cell()`, with `cpu` in seconds.
run_chunk <- function(experiment, cell, replications) {
  time <- system.time(
    result <- run_cell(experiment, cell, replications),
    gcFirst = FALSE
  )
  c(result, cpu = time[["user.self"]] + time[["sys.self"]])
}

#' Run every cell of an experiment, skipping the chunks that are in the cache.
#' @inheritParams cell_streams
#' @param replications Integer: how many for each cell.
#' @param cache String: a directory that belongs to this version of the code.
#' @param progress Flag: show a progress bar?
#' @return A list: `draws` and `events` as from `run_cell()`; `cpu` and
#'   `elapsed` seconds; and the share of chunks that were `resumed`.
run_experiment <- function(experiment, replications, cache, progress = TRUE) {
  started <- Sys.time()
  chunks <- expand.grid(
    from = seq(1L, replications, by = chunk_size),
    cell = seq_len(nrow(experiment$cells))
  )
  chunks$to <- pmin(chunks$from + chunk_size - 1L, replications)
  files <- file.path(cache, sprintf(
    "%d-%d-%d-%d.rds", experiment$number, chunks$cell, chunks$from, chunks$to
  ))
  dir.create(cache, recursive = TRUE, showWarnings = FALSE)
  waiting <- which(!file.exists(files))
  resumed <- 1 - length(waiting) / length(files)
  if (progress) {
    bar <- utils::txtProgressBar(0, length(files), width = 50L, style = 3L)
    on.exit(close(bar))
  }
  running <- list()
  while (length(waiting) + length(running) > 0L) {
    if (length(waiting) > 0L && length(running) < future::nbrOfWorkers()) {
      running[[files[waiting[1L]]]] <- launch(experiment, chunks[waiting[1L], ])
      waiting <- waiting[-1L]
    } else {
      Sys.sleep(0.04)
    }
    running <- save_finished(running)
    if (progress) {
      left <- length(waiting) + length(running)
      utils::setTxtProgressBar(bar, length(files) - left)
    }
  }
  results <- lapply(files, readRDS)
  collect <- function(part) do.call(rbind, lapply(results, `[[`, part))
  list(
    draws = collect("draws"), events = collect("events"),
    cpu = sum(collect("cpu")), resumed = resumed,
    elapsed = as.double(Sys.time() - started, units = "secs")
  )
}

#' @inheritParams cell_streams
#' @param chunk A data frame with one row of `cell`, `from` and `to`.
#' @return A future. The functions travel with the environment they live in.
launch <- function(experiment, chunk) {
  future::future(run_chunk(experiment, chunk$cell, chunk$from:chunk$to),
    globals = list(
      run_chunk = run_chunk, experiment = experiment, chunk = chunk
    ),
    seed = NULL
  )
}

#' Save the chunks that have finished. A file gets its name only once it is
#' whole, so an interruption cannot leave half of one.
#' @param running A list of futures, named by their files.
#' @return The futures that are still running.
save_finished <- function(running) {
  for (file in names(running)) {
    if (future::resolved(running[[file]], timeout = 0.01)) {
      saveRDS(future::value(running[[file]]), paste0(file, ".part"))
      file.rename(paste0(file, ".part"), file)
      running[[file]] <- NULL
    }
  }
  running
}
