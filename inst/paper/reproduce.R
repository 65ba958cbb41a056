# Defines reproduce_paper(), which reruns Section 5 of Zhu and Li (2022) on the
# current future plan. run.R is the same from a shell.

#' Load the scripts of the installed package.
#' @return An environment with their functions.
load_paper <- function() {
  paper <- new.env(parent = globalenv())
  folder <- system.file("paper", "R", package = "qdar", mustWork = TRUE)
  for (file in list.files(folder, full.names = TRUE)) {
    sys.source(file, paper, keep.source = FALSE)
  }
  paper
}

#' Rerun the simulation studies, and write their summaries as CSV files.
#' @param experiments Numbers or names. The paper's five are estimator, bic,
#'   qacf, tests and weights; 6 to 8 are the follow-ups optimiser, density and
#'   selection.
#' @param replications A whole number: how many for each cell.
#' @param output String: the directory for the summaries.
#' @param cache String: the directory for finished chunks. A run that finds them
#'   there resumes, unless the package was reinstalled since.
#' @param progress Flag: report progress and the outcome?
#' @return Invisibly, a list with the summary of each experiment.
reproduce_paper <- function(experiments = 1:5, replications = 1000,
                            output = "qdar-paper",
                            cache = file.path(output, "cache"),
                            progress = TRUE) {
  paper <- load_paper()
  chosen <- choose_experiments(experiments, names(paper$studies))
  if (!is.numeric(replications) || !isTRUE(replications %in% 2:99999)) {
    stop("`replications` must be a whole number from 2 to 99999.",
      call. = FALSE
    )
  }
  if (!requireNamespace("future", quietly = TRUE)) {
    stop("Install the future package to run the experiments.", call. = FALSE)
  }
  dir.create(output, recursive = TRUE, showWarnings = FALSE)
  if (file.access(output, 2L) != 0L) {
    stop("Cannot write to the directory ", output, ".", call. = FALSE)
  }
  build <- gsub("\\W+", "-", utils::packageDescription("qdar")$Built)
  results <- lapply(stats::setNames(nm = chosen), function(name) {
    experiment <- paper$studies[[name]]
    if (progress) {
      message("Experiment ", experiment$number, ": ", experiment$title)
    }
    count <- paper$count_for(experiment, replications)
    run <- paper$run_experiment(
      experiment, count, file.path(cache, build), progress
    )
    record <- paper$run_record(experiment, run, count)
    paper$store_run(name, experiment, run, record, output)
    if (progress || record$failed > 0L) {
      message(paper$describe_run(record, run$events))
    }
    if (is.null(run$draws)) {
      stop("Every replication failed.", call. = FALSE)
    }
    result <- paper$summarise_draws(experiment, run$draws)
    paper$write_table(result, output, name)
    result
  })
  agreement <- paper$agreement(results)
  if (progress && !is.null(agreement)) {
    message("Agreement with the paper, within three standard errors:")
    print(agreement, row.names = FALSE)
  }
  invisible(results)
}

#' @param experiments Any object: the user's choice.
#' @param known Character: the names of the experiments, in the paper's order.
#' @return Character: the names chosen.
choose_experiments <- function(experiments, known) {
  chosen <- c(known, known)[match(experiments, c(known, seq_along(known)))]
  if (length(chosen) == 0L || anyNA(chosen)) {
    stop("`experiments` must be numbers from 1 to ", length(known),
      ", or among: ", toString(known), ".",
      call. = FALSE
    )
  }
  unique(chosen)
}
