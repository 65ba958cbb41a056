# Sets up the newest R that conda-forge has, with the packages that the checks
# need. Usage, from the root of the checkout: Rscript .ci/newest.R FOLDER
# Then put FOLDER/bin first on the PATH.
#
# conda-forge builds its packages months after a new R, and compiling them all
# would take most of an hour. So the newest R borrows those of the latest R that
# has them, and only the few that it cannot load are compiled, from CRAN.

source("tools/setup.R")

#' Make a conda environment, unless it is there.
#' @param prefix String: its folder.
#' @param packages Character vector: conda's names.
#' @return `NULL`.
conda_create <- function(prefix, packages) {
  verb <- if (dir.exists(prefix)) "install" else "create"
  run("micromamba", verb, "-qy -c conda-forge -p", shQuote(c(prefix, packages)))
}

#' @param prefix String: the folder of a conda environment.
#' @return String: its library of R packages.
library_of <- function(prefix) file.path(prefix, "lib", "R", "library")

#' Run code in the R of a conda environment.
#' @param prefix String: its folder.
#' @param code A call.
#' @return `NULL`.
run_in <- function(prefix, code) {
  script <- tempfile()
  writeLines(deparse(code), script)
  path <- paste0(prefix, "/bin:", Sys.getenv("PATH"))
  # This R has put its own libraries into these variables.
  cleared <- paste("-u", c(
    "R_HOME", "R_LIBS", "R_LIBS_SITE", "R_LIBS_USER", "LD_LIBRARY_PATH"
  ))
  run("env", cleared, paste0("PATH=", shQuote(path)), "Rscript", script)
}

newest <- commandArgs(trailingOnly = TRUE)[1L]
lender <- paste0(newest, "-built")
fields <- c("Imports", "LinkingTo", "Suggests", "Config/Needs/peers")
wanted <- setdiff(
  names(requirements(".", fields)),
  rownames(utils::installed.packages(priority = "base"))
)
unbuilt <- "MCS" # conda-forge does not have it.
conda_create(newest, c("r-base", "zlib"))
built <- paste0("r-", tolower(setdiff(wanted, unbuilt)))
conda_create(lender, c("r-base", built))

borrowed <- setdiff(dir(library_of(lender)), dir(library_of(newest)))
for (package in borrowed) {
  file.symlink(file.path(library_of(lender), package), library_of(newest))
}

# Nothing is timed on this R, and C++ compiles far faster without optimisation.
makevars <- tempfile()
writeLines(paste0("CXX", c("", 11, 17, 20), "FLAGS += -O0 -w"), makevars)
Sys.setenv(R_MAKEVARS_USER = makevars)
run_in(newest, bquote({
  objects <- Sys.glob(file.path(.Library, .(borrowed), "libs", "*.so"))
  is_stale <- function(file) {
    trial <- parallel::mcparallel(try(is.list(dyn.load(file)), TRUE))
    any(grepl("undefined symbol", parallel::mccollect(trial)))
  }
  stale <- basename(dirname(dirname(Filter(is_stale, objects))))
  unlink(file.path(.Library, stale))
  stale <- c(stale, setdiff(.(unbuilt), dir(.Library)))
  if (length(stale) > 0L) {
    message("Compiling ", toString(stale))
    install.packages(stale, .Library, .(cran()), Ncpus = 2L, quiet = TRUE)
  }
  for (package in .(wanted)) loadNamespace(package)
  message(R.version.string, " is ready.")
}))
