# The files of a run. Each experiment has its own, so that one can be rerun.

# How many replications of the first and last cells are stored in full, for the
# test that the stored results still come from the code.
sample_size <- 5L

#' @param table A data frame.
#' @param folder,name Strings: where it goes, and its name without ".csv".
#' @param quote Flag: may a text hold commas?
#' @return `NULL`.
write_table <- function(table, folder, name, quote = FALSE) {
  utils::write.csv(table, file.path(folder, paste0(name, ".csv")),
    row.names = FALSE, quote = quote, na = ""
  )
}

#' Read one of the tables that come with the package.
#' @param name String: the file's name without ".csv".
#' @param folder String: "results" for ours, or "printed" for the paper's.
#' @return A data frame, or `NULL` if there is no such file.
read_stored <- function(name, folder = "results") {
  file <- system.file("paper", folder, paste0(name, ".csv"), package = "qdar")
  if (nzchar(file)) utils::read.csv(file)
}

#' @param experiment An element of `studies`.
#' @param run A list from `run_experiment()`.
#' @param replications Number: how many each cell was to have.
#' @return A data frame with one row of counts and times.
run_record <- function(experiment, run, replications) {
  data.frame(
    experiment = experiment$number, cells = nrow(experiment$cells),
    replications = replications, failed = sum(run$events$kind == "failure"),
    warned = sum(run$events$kind == "warning"),
    workers = future::nbrOfWorkers(), cpu_seconds = round(run$cpu),
    elapsed_seconds = round(run$elapsed), resumed = round(run$resumed, 2L),
    qdar = format(utils::packageVersion("qdar")), r = format(getRversion()),
    platform = R.version$platform
  )
}

#' @param record A data frame from `run_record()`.
#' @param events A data frame of failures and warnings, or `NULL`.
#' @return A string: the counts, and the commonest messages.
describe_run <- function(record, events) {
  counts <- sort(table(sprintf("%s: %s", events$kind, events$message)), TRUE)
  counts <- utils::head(counts, 5L)
  paste(collapse = "\n", c(
    sprintf(
      "Of %d replications, %d failed and %d gave a warning (%d seconds).",
      record$cells * record$replications, record$failed, record$warned,
      record$elapsed_seconds
    ),
    sprintf("  %d x %s", counts, names(counts))
  ))
}

#' Write what a run leaves besides its summary: `name-run.csv`, every failure
#' and warning in `name-events.csv`, and a few draws in `name-sample.csv`.
#' @param name String: the experiment's name.
#' @inheritParams run_record
#' @inheritParams describe_run
#' @param folder String.
#' @return `NULL`.
store_run <- function(name, experiment, run, record, folder) {
  write_table(record, folder, paste0(name, "-run"))
  unlink(file.path(folder, paste0(name, c("-events.csv", "-sample.csv"))))
  if (!is.null(run$events)) {
    write_table(run$events, folder, paste0(name, "-events"), quote = TRUE)
  }
  if (!is.null(run$draws)) {
    cells <- do.call(paste, experiment$cells)
    kept <- run$draws$replication <= sample_size &
      do.call(paste, run$draws[names(experiment$cells)]) %in%
        cells[c(1L, length(cells))]
    sample <- rapply(run$draws[kept, ], signif, "numeric",
      how = "replace", digits = 7L
    )
    write_table(sample, folder, paste0(name, "-sample"))
  }
}
