translate_callable <- function(callable) {
  fail("translation", "not yet", fields = list(reason = "not yet"))
}
verify_translation <- function(steps, run, path) NULL
