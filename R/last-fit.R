# What the last stopped run left behind.
stopped <- new.env(parent = emptyenv())

#' Recover a run that was stopped
#'
#' After Ctrl-C, an error in your function or the loss of a worker, the draws so
#' far are not lost. `last_fit()` returns them, and [sample_more()] carries on
#' to the very draws that the run would have made had it never stopped.
#'
#' The fit shows as many draws as every chain has, which may be none. What some
#' chains had done beyond that is kept inside it. The error itself carries the
#' same `fit`, each chain's `draws` in full, and the `chain`, `iteration`,
#' `block` and `state` at which it arose.
#'
#' @return A [mixwell_fit].
#' @examples
#' calls <- 0
#' fragile <- function(x) {
#'   calls <<- calls + 1
#'   if (calls == 500) stop("out of coffee")
#'   -x^2 / 2
#' }
#' try(metropolis(fragile, 0, warmup = 100, draws = 5000, chains = 1, seed = 1))
#' coda::niter(last_fit())
#' coda::niter(sample_more(last_fit()))
#' @export
last_fit <- function() {
  stopped$fit %||%
    fail("fit", "No run has been stopped early since R was started.")
}

#' Makes a stopped job available to `last_fit()`.
#' @param job `environment`.
#' @return A `mixwell_fit`, or `NULL` if no chain had started.
#' @noRd
keep_stopped <- function(job) {
  close_progress(job)
  if (all(iterations_done(job$run) < 0)) {
    return(NULL)
  }
  stopped$fit <- as_fit(job$run)
  stopped$model <- job$run$model
  save_checkpoint(job, force = TRUE)
  stopped$fit
}

#' The model of the last stopped run as the user gave it, if a packed model is
#' that one. Its functions see any repair that the user has since made around
#' them.
#' @param packed `list`.
#' @return A model, or `NULL`.
#' @noRd
stopped_model <- function(packed) {
  if (identical(packed, attr(stopped$fit, "mixwell")$model)) stopped$model
}

recovery_hint <- paste(
  "`last_fit()` returns the draws so far, and `sample_more(last_fit())`",
  "continues the run."
)

#' Answers Ctrl-C, which then goes on to stop the script.
#' @param job `environment`.
#' @return `NULL`.
#' @noRd
keep_interrupted <- function(job) {
  if (!is.null(suspendInterrupts(keep_stopped(job)))) {
    inform("interrupt", "Sampling was interrupted.", recovery_hint)
  }
}

#' Throws a job's error with the draws so far.
#' @param job `environment`.
#' @param error A `condition`.
#' @return Never.
#' @noRd
rethrow_with_draws <- function(job, error) {
  starts_again <- inherits(error, "mixwell_error_translation") &&
    job$run$model$translate == "auto"
  fit <- if (!starts_again) keep_stopped(job)
  if (!is.null(fit)) {
    error$fit <- fit
    error$draws <- lapply(seq_along(fit), chain_so_far, run = job$run)
    error$message <- paste(error$message, recovery_hint, sep = "\n")
  }
  stop(error)
}
