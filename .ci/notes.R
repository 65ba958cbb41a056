# Fails unless the log of R CMD check holds only what comes from being new,
# large or offline. Usage: Rscript .ci/notes.R qdar.Rcheck/00check.log

found <- tools::check_packages_in_dir_details(logs = commandArgs(TRUE))
passed <- c("OK", "INFO", "SKIPPED", "Note_to_CRAN_maintainers")
# Eigen's debug information makes the library large, and CRAN forbids stripping
# it. Before R 4.5 that is a NOTE, and since then an INFO.
large <- found$Check == "installed package size"
found <- found[!found$Status %in% passed & !large, ]
harmless <- "^(Maintainer: .*|New submission|unable to verify current time|)$"
excused <- found$Status == "NOTE" & vapply(
  strsplit(found$Output, "\n"), function(lines) all(grepl(harmless, lines)), NA
)
if (!all(excused)) {
  print(found[!excused, ])
  quit(status = 1L)
}
