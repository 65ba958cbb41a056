# Installs qdar and what it needs, runs the S&P 500 analysis, saves its plots.
# Usage: Rscript tools/demo.R [folder for the plots; qdar-demo by default]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
tools <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(tools, "setup.R"))
install_checkout(dirname(tools))

folder <- c(commandArgs(trailingOnly = TRUE), "qdar-demo")[1L]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
if (capabilities("png")) {
  png(file.path(folder, "plot-%d.png"), 9, 6, units = "in", res = 120)
} else {
  pdf(file.path(folder, "plots.pdf"), 9, 6)
}
source(file.path(tools, "analysis.R"), echo = TRUE)
invisible(dev.off())
cat("\nThe plots are in ", normalizePath(folder), "\n", sep = "")
