# What the tests of the user's own models and the textbook targets share.

routes <- c("never", "always")
scans <- c("systematic", "permuted", "random")
tails <- c(0.01, 0.5, 0.99)

unit_normal <- function(x) -sum(x^2) / 2

correlation <- function(rho, size = 2) diag(1 - rho, size) + rho

pair_steps <- list(
  x = function(y, rho) rnorm(1, rho * y, sqrt(1 - rho^2)),
  y = function(x, rho) rnorm(1, rho * x, sqrt(1 - rho^2))
)

pair_density <- function(x, y, rho) {
  -(x^2 - 2 * rho * x * y + y^2) / (2 * (1 - rho^2))
}

# A run that is too short to be trusted, for tests of something else.
short <- function(sampler, ..., draws = 50, warmup = 20, chains = 1, seed = 1) {
  quietly(sampler(
    ...,
    draws = draws, warmup = warmup, chains = chains, seed = seed
  ))
}

expect_refusal <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "mixwell_error_argument")
}

expect_untrusted <- function(code, pattern = NULL) {
  testthat::expect_warning(code, pattern, class = "mixwell_warning_convergence")
}

# The moments and quantiles of a density on an interval, by the midpoint rule.
quadrature <- function(log_density, lower, upper) {
  width <- (upper - lower) / 2e4
  x <- lower + width * (seq_len(2e4) - 0.5)
  log_mass <- log_density(x)
  mass <- proportions(exp(log_mass - max(log_mass)))
  mean <- sum(mass * x)
  list(
    mean = mean, sd = sqrt(sum(mass * (x - mean)^2)),
    quantiles = x[findInterval(tails, cumsum(mass)) + 1]
  )
}

normal_law <- function(mean, sd) {
  list(mean = mean, sd = sd, quantiles = stats::qnorm(tails, mean, sd))
}

expect_law <- function(fit, what, law) {
  expect_moments(fit, what, law$mean, law$sd)
  expect_quantiles(fit, what, law$quantiles, tails)
}

# Both acceptance_rate() and the share of draws that repeat, in a run that was
# not thinned.
expect_rejection <- function(fit, exact, slack = 5e-4) {
  stayed <- chain_matrix(fit, function(x) diff(x[, 1]) == 0)
  expect_mean(stayed, exact, slack, "rejection rate")
  gap <- abs(1 - acceptance_rate(fit) - colMeans(stayed))
  testthat::expect_lte(max(gap), 1 / nrow(stayed))
}

# The regression of the heights in (intercept, slope, log sigma), from its
# sufficient statistics, and flat on a box.
heights_density <- function(box = Inf) {
  fit <- stats::lm(son ~ father, mixwell::pearson_heights)
  centre <- unname(stats::coef(fit))
  gram <- unname(crossprod(stats::model.matrix(fit)))
  rss <- stats::deviance(fit)
  function(p) {
    if (any(abs(p) > box)) {
      return(-Inf)
    }
    miss <- p[1:2] - centre
    -1078 * p[3] - (rss + sum(miss * (gram %*% miss))) / 2 * exp(-2 * p[3])
  }
}

expect_heights <- function(fit) {
  line <- stats::lm(son ~ father, mixwell::pearson_heights)
  table <- stats::coef(summary(line))
  for (j in 1:2) {
    expect_law(fit, j, list(
      mean = table[j, 1], sd = table[j, 2] * sqrt(1076 / 1074),
      quantiles = table[j, 1] + table[j, 2] * stats::qt(tails, 1076)
    ))
  }
  expect_moments(fit, 3, 0.891698, 0.021567)
}
