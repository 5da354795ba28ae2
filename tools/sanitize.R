# Runs the tests under AddressSanitizer and UndefinedBehaviorSanitizer, and then
# those of the threaded core under ThreadSanitizer. It needs Linux and g++.
# Usage: Rscript tools/sanitize.R [address] [thread]

source("tools/setup.R")

need_packages("Suggests")

sanitizers <- list(
  address = list(
    flags = paste(
      "-fsanitize=address,undefined,float-cast-overflow",
      "-fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
    ),
    runtime = "libasan.so", filter = "."
  ),
  thread = list(
    flags = "-fsanitize=thread",
    runtime = "libtsan.so",
    # The chains, the set-up of a large regression, and predictions.
    filter = "^(run-sampler|sample-subsample|design-cells)$"
  )
)

# Builds the package with a sanitizer and runs tests. R itself is not built with
# one, so its runtime is loaded first, and R's own leaks are not counted.
is_clean <- function(sanitizer, tarball) {
  makevars <- tempfile()
  writeLines(con = makevars, c(
    paste("CXX17 = g++", sanitizer$flags),
    "CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer"
  ))
  library <- install_package(
    tarball, new_folder(), "--no-test-load",
    env = c(R_MAKEVARS_USER = makevars)
  )
  preload <- vapply(c(sanitizer$runtime, "libstdc++.so"), function(name) {
    system2("g++", paste0("-print-file-name=", name), stdout = TRUE)
  }, "")
  script <- tempfile()
  dput(file = script, bquote(testthat::test_dir(
    "tests/testthat", .(sanitizer$filter), "summary",
    package = "mixwell", load_package = "installed"
  )))
  # ThreadSanitizer cannot start where addresses are widely randomised.
  r_cmd(
    "setarch", "-R", "env",
    paste0("LD_PRELOAD=", paste(preload, collapse = ":")),
    file.path(R.home("bin"), "exec", "R"), "--no-echo", "-f", script,
    env = c(
      library_env(library),
      NOT_CRAN = "true", ASAN_OPTIONS = "detect_leaks=0",
      # A worker's death would lose the sanitizer's report.
      TESTTHAT_PARALLEL = "false",
      # Its own thread would otherwise make ThreadSanitizer refuse to fork.
      TSAN_OPTIONS = "halt_on_error=1:die_after_fork=0",
      UBSAN_OPTIONS = "print_stacktrace=1"
    )
  )
}

chosen <- commandArgs(TRUE)
if (length(chosen) > 0) {
  sanitizers <- sanitizers[match.arg(chosen, names(sanitizers), TRUE)]
}
clean <- vapply(sanitizers, is_clean, NA, build_package(vignettes = FALSE))
writeLines(paste(ifelse(clean, "clean ", "FAILED"), names(clean)))
quit(status = as.integer(!all(clean)))
