# Fails unless the log of R CMD check holds only what comes from being new or
# offline. Usage: Rscript .ci/notes.R qdar.Rcheck/00check.log

found <- tools::check_packages_in_dir_details(logs = commandArgs(TRUE))
passed <- c("OK", "SKIPPED", "Note_to_CRAN_maintainers")
# From R 4.5 on, a package over 5 MB gets only INFO.
informs <- found$Status == "INFO" & found$Check != "installed package size"
found <- found[!found$Status %in% passed & !informs, ]
harmless <- "^(Maintainer: .*|New submission|unable to verify current time|)$"
excused <- found$Status == "NOTE" & vapply(
  strsplit(found$Output, "\n"), function(lines) all(grepl(harmless, lines)), NA
)
if (!all(excused)) {
  print(found[!excused, ])
  quit(status = 1L)
}
