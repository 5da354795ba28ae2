# Runs the tests and every check, after installing what they need. The last line
# counts the expectations and checks that passed and failed.
# Usage: Rscript tools/check.R

source("tools/setup.R")

need_packages(c("Suggests", "Config/Needs/checks"))
if (!need_programs(c("pandoc", "qpdf", "clang-format", "clang-tidy"))) {
  stop("Install pandoc, qpdf, clang-format and clang-tidy.", call. = FALSE)
}

cpp <- list.files(
  c("src", "inst", "tests", "tools", "vignettes"), "[.](h|cpp)$",
  recursive = TRUE, full.names = TRUE
)
cpp <- cpp[basename(cpp) != "RcppExports.cpp"]
units <- grep("^src/.*cpp$", cpp, value = TRUE)
makevars <- readLines("src/Makevars")
flags <- c(
  "-std=c++17", "-Wall", "-Wextra", "-Iinst/include",
  unlist(regmatches(makevars, gregexpr("-D\\S+", makevars))),
  rbind("-isystem", c(
    R.home("include"), system.file("include", package = "Rcpp"),
    system.file("include", package = "RcppArmadillo")
  ))
)

#' Runs a check on each C++ source file, several at a time.
#' @param check A `function` of a path that returns `logical(1)`.
#' @return `logical(1)`.
each_unit <- function(check) {
  results <- parallel::mclapply(
    units, check, mc.cores = cores, mc.preschedule = FALSE
  )
  all(vapply(results, isTRUE, NA))
}

#' Runs `R CMD check`, and with it the tests. What needs the network is left
#' out. The size of the debugging symbols that R asks for is not ours to mend,
#' so they are stripped.
#' @param tarball `character(1)`.
#' @return `logical(1)`, whether there was not even a note.
check_package <- function(tarball) {
  r_cmd(
    "check", "--as-cran", "--no-manual", "--install-args=--strip", "-o",
    dirname(tarball), tarball,
    env = c(
      "R_STRIP_SHARED_LIB='strip --strip-debug'",
      "NOT_CRAN=true", "_R_CHECK_CRAN_INCOMING_=false",
      "_R_CHECK_CRAN_INCOMING_REMOTE_=false", "_R_CHECK_SYSTEM_CLOCK_=false"
    )
  )
  log <- file.path(dirname(tarball), "mixwell.Rcheck", "00check.log")
  "Status: OK" %in% readLines(log)
}

#' Reads the results of the tests.
#' @param checked `character(1)`, the folder that `R CMD check` made.
#' @return `numeric`: how many `passed` and `failed`.
count_tests <- function(checked) {
  output <- unlist(lapply(
    Sys.glob(file.path(checked, "tests/*.Rout*")), readLines
  ))
  writeLines(as.character(output))
  last <- utils::tail(grep("^\\[ FAIL", output, value = TRUE), 1)
  if (length(last) == 0) {
    return(c(passed = 0, failed = 1))
  }
  counts <- as.numeric(regmatches(last, gregexpr("[0-9]+", last))[[1]])
  c(passed = counts[[4]], failed = counts[[1]])
}

#' Lints all the R code. The package and the helpers of the tests and benchmarks
#' are loaded, so that what they define is known.
#' @param checked `character(1)`, a library that holds the package.
#' @return `logical(1)`.
lint_all <- function(checked) {
  .libPaths(c(checked, .libPaths()))
  library(testthat)
  library(mixwell)
  helpers <- new.env(parent = asNamespace("mixwell"))
  source_test_helpers("tests/testthat", helpers)
  parts <- setdiff(Sys.glob("inst/benchmarks/*.R"), "inst/benchmarks/run.R")
  for (part in parts) sys.source(part, helpers)
  list2env(as.list(helpers), globalenv())
  lints <- c(lintr::lint_package(), lintr::lint_dir("tools"))
  invisible(lapply(lints, print))
  length(lints) == 0
}

tarball <- build_package(vignettes = TRUE)
checked <- file.path(dirname(tarball), "mixwell.Rcheck")
compiler <- strsplit(tools::Rcmd(c("config", "CXX17"), stdout = TRUE), " ")[[1]]
checks <- c(
  `R CMD check` = check_package(tarball),
  `source under 5 MB` = file.size(tarball) < 5e6,
  lintr = isTRUE(try(lint_all(checked))),
  `clang-format` = run("clang-format", "--dry-run", "--Werror", cpp),
  `-Wall -Wextra` = each_unit(function(unit) {
    run(compiler[[1]], flags, "-O2", "-Werror", "-c", unit, "-o", nullfile())
  }),
  `clang-tidy` = each_unit(function(unit) {
    run("clang-tidy", "--quiet", unit, "--", flags)
  })
)
totals <- count_tests(checked) + c(sum(checks), sum(!checks))
writeLines(paste(ifelse(checks, "ok    ", "FAILED"), names(checks)))
cat(sprintf("%d passed, %d failed\n", totals[["passed"]], totals[["failed"]]))
quit(status = as.integer(totals[["failed"]] > 0))
