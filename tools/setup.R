# Installs qdar and whatever it lacks. Sourced by the other scripts.

# The last versions that build beside the Matrix of an R older than 4.4, for
# which CRAN no longer serves a newer Matrix.
older_versions <- c(MatrixModels = "0.5-1")

#' Run a shell command, and stop if it fails.
#' @param ... Character vectors: its words.
#' @return `NULL`.
run <- function(...) {
  command <- paste(c(...), collapse = " ")
  if (system(command) != 0) stop("This failed: ", command, call. = FALSE)
}

#' The packages that some fields of DESCRIPTION name.
#' @param root String: the root of the checkout.
#' @param fields Character vector.
#' @return Character vector of the least versions, named by package.
requirements <- function(root, fields) {
  listed <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(listed[!is.na(listed)], ",")))
  bounded <- grepl(">=", entries, fixed = TRUE)
  versions <- ifelse(bounded, gsub(".*>=|[ )]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

#' @param wanted What `requirements()` returns.
#' @return Character vector: the packages that are absent or too old.
lacking <- function(wanted) {
  present <- vapply(names(wanted), function(package) {
    nzchar(system.file(package = package)) &&
      utils::packageVersion(package) >= wanted[[package]]
  }, NA)
  unique(names(wanted)[!present])
}

#' Put a library that this user can write to first on the path, here and in the
#' processes that this one starts.
#' @return String: the library.
use_writable_library <- function() {
  if (file.access(.libPaths()[1L], 2L) != 0L) {
    listed <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)
    personal <- listed[[1L]][1L]
    dir.create(personal, showWarnings = FALSE, recursive = TRUE)
    .libPaths(c(personal, .libPaths()))
  }
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  .libPaths()[1L]
}

#' Debian's packages come built, and match Debian's R however old it is.
#' @param packages Character vector.
#' @return `NULL`. Does nothing unless root runs the system's own R.
install_from_apt <- function(packages) {
  usable <- Sys.info()[["effective_user"]] == "root" &&
    nzchar(Sys.which("apt-get")) && R.home() == "/usr/lib/R"
  if (!usable) {
    return(NULL)
  }
  system2("apt-get", c("update", "-qq"))
  names <- paste0("r-cran-", tolower(packages))
  offered <- system2("apt-cache", c("pkgnames", "r-cran-"), stdout = TRUE)
  install <- c("install", "-y", "-qq", "--no-install-recommends")
  system2("apt-get", c(install, intersect(names, offered)),
    env = "DEBIAN_FRONTEND=noninteractive", stdout = FALSE
  )
}

#' @return Character vector: the user's repositories, or else CRAN.
cran <- function() {
  repos <- getOption("repos")
  if (length(repos) == 0L || "@CRAN@" %in% repos) {
    # The first of the mirrors that R ships is the one that redirects.
    utils::chooseCRANmirror(ind = 1L, local.only = TRUE)
    repos <- getOption("repos")
  }
  repos
}

#' @param packages Character vector.
#' @return `NULL`.
install_from_cran <- function(packages) {
  repos <- cran()
  available <- utils::available.packages(repos = repos)
  if (getRversion() < "4.4" && length(lacking(c(Matrix = "1.6"))) > 0L) {
    needed <- tools::package_dependencies(packages, available, recursive = TRUE)
    for (package in intersect(lacking(older_versions), unlist(needed))) {
      utils::install.packages(sprintf(
        "%s/Archive/%s/%s_%s.tar.gz", utils::contrib.url(repos[1L], "source"),
        package, package, older_versions[[package]]
      ), repos = NULL, type = "source", quiet = TRUE)
    }
  }
  utils::install.packages(packages, repos = repos, Ncpus = 2L, quiet = TRUE)
}

#' Install the packages that are lacking.
#' @param wanted What `requirements()` returns.
#' @param required Flag: stop if one cannot be installed?
#' @return `NULL`.
install_lacking <- function(wanted, required = TRUE) {
  use_writable_library()
  if (length(lacking(wanted)) > 0L) {
    message("Installing ", toString(lacking(wanted)))
    install_from_apt(lacking(wanted))
  }
  if (length(lacking(wanted)) > 0L) {
    try(install_from_cran(lacking(wanted)))
  }
  if (length(lacking(wanted)) > 0L) {
    report <- if (required) stop else message
    report(
      "Could not install ", toString(lacking(wanted)),
      ". Run install.packages() on each to see why."
    )
  }
}

#' Install qdar from a checkout, after the packages that it needs.
#' @param root String: the root of the checkout.
#' @return `NULL`.
install_checkout <- function(root) {
  install_lacking(requirements(root, c("Imports", "LinkingTo")))
  # R compiles in the source folder.
  if (file.access(file.path(root, "src"), 2L) != 0L) {
    file.copy(root, tempdir(), recursive = TRUE, copy.mode = FALSE)
    root <- file.path(tempdir(), basename(root))
  }
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")
  message("Installing qdar into ", .libPaths()[1L], " (a first build is slow)")
  log <- tempfile()
  status <- system2(file.path(R.home("bin"), "R"),
    c("CMD", "INSTALL", "-l", shQuote(c(.libPaths()[1L], root))),
    stdout = log, stderr = log
  )
  if (status != 0L) {
    writeLines(readLines(log))
    stop("qdar could not be installed: see above.", call. = FALSE)
  }
}
