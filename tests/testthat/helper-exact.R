# Comparisons with exact answers. Every tolerance is a number of Monte Carlo
# standard errors, so it means the same for any sampler and any length of run.

# An iterations-by-chains matrix of one column, or of a function of the draws.
chain_matrix <- function(fit, what) {
  pick <- if (is.function(what)) what else function(x) x[, what]
  sapply(fit, function(chain) as.double(pick(as.matrix(chain))))
}

# `slack` is for a reference value that is itself rounded or simulated.
# `sd` is that of one draw, where it is known exactly.
expect_mean <- function(x, exact, slack = 0, label = "mean", sd = NULL) {
  x <- as.matrix(x)
  unit <- stats::sd(x)
  size <- suppressWarnings(posterior::ess_mean((x - mean(x)) / unit))
  error <- (sd %||% unit) / sqrt(size)
  testthat::expect(
    isTRUE(abs(mean(x) - exact) <= 4.5 * error + slack),
    sprintf(
      "The %s is %.8g, not %.8g: %.1f standard errors off.",
      label, mean(x), exact, (mean(x) - exact) / error
    )
  )
}

expect_moments <- function(fit, what, mean, sd, slack = 0) {
  x <- chain_matrix(fit, what)
  expect_mean(x, mean, slack)
  expect_mean(((x - mean) / sd)^2, 1, 2 * slack / sd, "relative variance")
}

# The share of draws below each exact quantile. Its variance is the exact
# one, as the sample's shrinks just when a run has seen little of a tail.
expect_quantiles <- function(fit, what, quantiles, probs) {
  x <- chain_matrix(fit, what)
  for (k in seq_along(probs)) {
    p <- probs[[k]]
    expect_mean(+(x <= quantiles[[k]]), p, 0, "tail share", sqrt(p * (1 - p)))
  }
}

# For runs that are too short to be trusted, and are not meant to be.
quietly <- function(code) {
  suppressWarnings(code, classes = "mixwell_warning_convergence")
}

expect_same_draws <- function(a, b) {
  testthat::expect_identical(lapply(a, identity), lapply(b, identity))
}
