# Checks that the rooms of R/ call one way. A file's prefix is its room, and a
# room may use only what is defined on its own line or an earlier one. Checks
# too that the tests are named as CONTRIBUTING.md says.

floors <- list(
  c("utils", "RcppExports"), "series", "spec", "fit", "infer",
  c("forecast", "sim"), "model", "verb", "book", "roll", "backtest",
  c("show", "map")
)

#' @param file String: a path in R/.
#' @return Named list: for each of its definitions, the outside names it uses.
uses_of <- function(file) {
  assigned <- Filter(function(x) is.call(x) && x[[1L]] == "<-", parse(file))
  uses <- lapply(assigned, function(x) {
    codetools::findGlobals(as.function(list(x[[3L]])))
  })
  stats::setNames(uses, vapply(assigned, function(x) as.character(x[[2L]]), ""))
}

files <- list.files("R", full.names = TRUE)
room <- sub("[-.].*", "", basename(files))
floor <- rep(seq_along(floors), lengths(floors))[match(room, unlist(floors))]
uses <- lapply(files, uses_of)
defined <- unlist(lapply(uses, names))
home <- stats::setNames(rep(seq_along(files), lengths(uses)), defined)
tested <- sub("^test-", "", list.files("tests/testthat", "^test-"))
astray <- !tested %in% basename(files) &
  !grepl("^(all-|input-|core-|paper[.]|snapshots[.])", tested)
faults <- c(
  sprintf("test-%s is named after no file of R/.", tested[astray]),
  sprintf("%s is in no room.", files[is.na(floor)]),
  sprintf("%s is defined twice.", defined[duplicated(defined)])
)
for (i in seq_along(files)) {
  used <- intersect(unlist(uses[[i]]), names(home))
  late <- used[which(floor[home[used]] > floor[i])]
  faults <- c(
    faults, sprintf("%s uses %s, of %s.", files[i], late, files[home[late]])
  )
}
writeLines(c(faults, paste(length(faults), "faults in the rooms of R/")))
quit(status = as.integer(length(faults) > 0L))
