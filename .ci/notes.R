# Fails unless the log of R CMD check holds only what comes from being new or
# offline. Usage: Rscript .ci/notes.R qdar.Rcheck/00check.log

found <- tools::check_packages_in_dir_details(logs = commandArgs(TRUE))
found <- found[!found$Status %in% c("OK", "Note_to_CRAN_maintainers"), ]
harmless <- "^(Maintainer: .*|New submission|unable to verify current time|)$"
excused <- found$Status == "NOTE" & vapply(
  strsplit(found$Output, "\n"), function(lines) all(grepl(harmless, lines)), NA
)
if (!all(excused)) {
  print(found[!excused, ])
  quit(status = 1L)
}
