# Runs the benchmarks on the installed package, and prints a table for each
# section. Use an idle machine.
# Usage: Rscript inst/benchmarks/run.R [section ...]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
parts <- c("workloads", "measure", "peers", "fits", "user-models", "costs")
for (part in parts) source(file.path(dirname(script), paste0(part, ".R")))

# No contender should be charged for loading its package.
packages <- c(
  "mixwell", "posterior", "MCMCpack", "bayesm", "mcmc", "rstanarm", "rjags"
)
for (package in packages) suppressMessages(loadNamespace(package))

sections <- c(regression_sections, user_sections, cost_sections)
chosen <- commandArgs(TRUE)
if (length(chosen) == 0) chosen <- names(sections)
options(width = 120)
for (name in match.arg(chosen, names(sections), several.ok = TRUE)) {
  cat("\n##", name, "\n")
  print(sections[[name]](), digits = 3, row.names = FALSE)
}
