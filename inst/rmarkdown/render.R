# Run by risk_report() in a fresh R process, on the folder that holds its job.

local({
  folder <- commandArgs(trailingOnly = TRUE)
  job <- readRDS(file.path(folder, "job.rds"))
  .libPaths(job$libraries)
  Sys.setlocale("LC_CTYPE", job$characters)
  options(qdar.threads = job$threads)
  rmarkdown::find_pandoc(dir = job$pandoc)
  template <- system.file("rmarkdown", "templates", "risk-report", "skeleton",
    "skeleton.Rmd",
    package = "qdar"
  )
  file.copy(template, folder)
  # A missing package of LaTeX is an error, and is not downloaded.
  options(tinytex.install_packages = FALSE)
  made <- rmarkdown::render(file.path(folder, "skeleton.Rmd"), job$format,
    params = list(report = job$report), envir = globalenv(), quiet = TRUE
  )
  file.rename(made, file.path(folder, "report"))
})
