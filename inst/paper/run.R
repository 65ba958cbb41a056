# Reruns the simulation studies of Zhu and Li (2022) with the installed qdar.

usage <- "Usage: Rscript inst/paper/run.R [options]

  --experiments=1,2,3,4,5  numbers, or estimator, bic, qacf, tests, weights;
                           6,7,8 look into the differences from the paper
  --replications=1000      for each cell
  --workers=2              local processes; without it, a future plan set in
                           .Rprofile or R_FUTURE_PLAN is kept
  --output=qdar-paper      directory for the summaries
  --cache=OUTPUT/cache     directory for finished chunks; rerun to resume
"

arguments <- commandArgs(trailingOnly = TRUE)
pattern <- "^--(experiments|replications|workers|output|cache)=(.+)$"
unknown <- arguments[!grepl(pattern, arguments)]
if (length(unknown) > 0L) {
  asked <- any(unknown %in% c("--help", "-h"))
  message(if (!asked) paste0("Unknown option: ", unknown[1L], "\n\n"), usage)
  quit(status = if (asked) 0L else 2L)
}
settings <- as.list(sub(pattern, "\\2", arguments))
names(settings) <- sub(pattern, "\\1", arguments)
for (name in intersect(names(settings), c("replications", "workers"))) {
  if (!grepl("^[1-9][0-9]*$", settings[[name]])) {
    stop("--", name, " must be a positive whole number.", call. = FALSE)
  }
  settings[[name]] <- as.numeric(settings[[name]])
}
if (!is.null(settings$experiments)) {
  settings$experiments <- strsplit(settings$experiments, ",")[[1L]]
}

if (!is.null(settings$workers)) {
  future::plan("multisession", workers = settings$workers)
} else if (inherits(future::plan(), "sequential") &&
  !nzchar(Sys.getenv("R_FUTURE_PLAN"))) {
  future::plan("multisession", workers = 2L)
}
settings$workers <- NULL

source(system.file("paper", "reproduce.R", package = "qdar", mustWork = TRUE))
invisible(do.call(reproduce_paper, settings))
future::plan("sequential")
