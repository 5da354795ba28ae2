# Installs the peers, builds the package as it stands, and runs the benchmarks.
# Usage: Rscript tools/benchmark.R [section ...]; see inst/benchmarks/run.R.

source("tools/setup.R")

need_packages("Config/Needs/benchmarks")
library <- install_package(
  build_package(vignettes = FALSE), tempfile("library")
)
finished <- run(
  file.path(R.home("bin"), "Rscript"), "inst/benchmarks/run.R",
  commandArgs(TRUE),
  env = paste0("R_LIBS=", paste(c(library, .libPaths()), collapse = ":"))
)
quit(status = as.integer(!finished))
