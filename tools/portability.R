# Builds the C++ core for 64-bit ARM and for Windows. The ARM build runs the
# problems of tools/stress under qemu, and its losses are compared with those of
# this machine. From the checkout, on x86-64 Linux:
#
#   Rscript tools/portability.R [number of problems]
#
# It takes about twenty minutes, and writes inst/bench/results/portability.csv.
# `equal` is the percentage of results within 1e-6 of this machine's, and
# `lower` and `higher` are the rest. ARM fuses multiplications with additions,
# so a search may end in another minimum.
source("tools/setup.R")
source("tools/stress/build.R")

needed <- c(
  "g++-aarch64-linux-gnu" = "aarch64-linux-gnu-g++",
  "qemu-user" = "qemu-aarch64",
  "g++-mingw-w64-x86-64-posix" = "x86_64-w64-mingw32-g++-posix"
)
if (!all(nzchar(Sys.which(needed)))) {
  stop("Install Debian's packages ", toString(names(needed)), call. = FALSE)
}
problems <- as.integer(c(commandArgs(trailingOnly = TRUE), 300)[1])

#' @param command Character vector: how to start a build.
#' @return A data frame of the losses that it reached.
losses <- function(command) {
  file <- tempfile()
  run(command, problems, shQuote(file))
  utils::read.table(file, col.names = c("room", "kind", "case", "fit", "loss"))
}

here <- losses(build_stress(c(native_compiler, "-O2"), "native"))
program <- build_stress(c(needed[1], "-O2 -Wno-psabi"), "arm", "-static")
arm <- losses(c(needed[2], program))
both <- merge(here, arm, by = names(here)[1:4], all = TRUE)
stopifnot("The builds refused different problems." = !anyNA(both))
both$gap <- (both$loss.y - both$loss.x) / pmax(abs(both$loss.x), 1e-3)
results <- do.call(rbind, lapply(split(both, both$room), function(rows) {
  share <- function(hit) round(100 * mean(hit), 1)
  data.frame(
    room = rows$room[1], results = nrow(rows),
    equal = share(abs(rows$gap) <= 1e-6), lower = share(rows$gap < -1e-6),
    higher = share(rows$gap > 1e-6)
  )
}))
print(results, row.names = FALSE)
write.csv(results, "inst/bench/results/portability.csv", row.names = FALSE)
stopifnot("The losses differ too often." = results$equal > 90)

invisible(build_stress(c(needed[3], "-O2"), "windows.exe", "-static"))
cat("The core agrees on ARM, and builds for Windows.\n")
