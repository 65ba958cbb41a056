# Builds the C++ core with AddressSanitizer and UBSan, and runs random small and
# degenerate problems through both of its instruction sets. From the checkout:
#
#   Rscript tools/sanitize.R [number of problems]
source("tools/setup.R")
source("tools/stress/build.R")

problems <- as.integer(c(commandArgs(trailingOnly = TRUE), 1500)[1])
program <- build_stress(c(
  native_compiler, "-O1 -g1 -D_GLIBCXX_ASSERTIONS -fno-sanitize-recover=all",
  "-fsanitize=address,undefined,float-cast-overflow"
), "sanitize")
run(program, problems)
run("QDAR_PORTABLE=1", program, problems %/% 10)
cat("No sanitizer report and no wrong result.\n")
