# Unless a test says otherwise, the run has default lengths and must not warn.
adapt <- function(...) {
  testthat::expect_no_warning(fit <- metropolis(..., seed = 1))
  fit
}

normal_density <- function(mean, cov) {
  whiten <- t(backsolve(chol(cov), diag(nrow(cov))))
  function(x) -sum((whiten %*% (x - mean))^2) / 2
}

test_that("it finds a regression within distant bounds", {
  expect_heights(adapt(heights_density(), double(3), lower = -200, upper = 200))
})

test_that("it finds a logistic regression on raw predictors, from zeros", {
  x <- model.matrix(
    ~ altitude + log(distance) + log(NoOfPools) + NoOfSites + avrain +
      meanmin + meanmax, frogs
  )
  density <- function(beta, x) sum(plogis(x %*% beta, log.p = TRUE))
  fit <- adapt(density, double(8), x = x * (2 * frogs$pres.abs - 1))
  expect_moments(fit, 1, 35.68, 137.5, slack = 0.2)
  expect_moments(fit, 7, 5.737, 1.600, slack = 0.002)
})

test_that("it learns 15 correlated scales, thousands of sds from the start", {
  sd <- 10^seq(-3, 3, length.out = 15)
  cov <- 0.95^abs(outer(1:15, 1:15, `-`)) * outer(sd, sd)
  fit <- adapt(normal_density(rep(5, 15), cov), double(15))
  for (j in c(1, 8, 15)) expect_law(fit, j, normal_law(5, sd[[j]]))
})

test_that("it learns a correlation of 0.9999 between scales 1e-6 and 1e6", {
  sd <- c(1e-6, 1e6)
  fit <- adapt(normal_density(0, correlation(0.9999) * outer(sd, sd)), c(1, 1))
  for (j in 1:2) expect_law(fit, j, normal_law(0, sd[[j]]))
  narrow <- function(x) x[, 1] / sd[[1]] - x[, 2] / sd[[2]]
  expect_law(fit, narrow, normal_law(0, sqrt(2e-4)))
})

test_that("it samples a flat box from a corner, by bounds or by -Inf", {
  sides <- c(1, 100, 0.01)
  fits <- list(
    adapt(function(x) 0, double(3), lower = 0, upper = sides),
    adapt(function(x) if (all(x >= 0 & x <= sides)) 0 else -Inf, double(3))
  )
  for (fit in fits) {
    for (j in 1:3) expect_quantiles(fit, j, tails * sides[[j]], tails)
  }
})

test_that("it follows a narrow ridge up to a bound", {
  density <- normal_density(0, correlation(0.999))
  fit <- adapt(density, c(1, 1), lower = c(0, -Inf))
  expect_moments(fit, 1, sqrt(2 / pi), sqrt(1 - 2 / pi))
  expect_quantiles(fit, 1, qnorm((1 + tails) / 2), tails)
  expect_mean(chain_matrix(fit, 2), 0.999 * sqrt(2 / pi))
})

test_that("it has the Jacobian of each kind of bound, at poles too", {
  density <- function(x) {
    dgamma(x[1], 0.1, log = TRUE) + dgamma(2 - x[2], 3, log = TRUE) +
      dbeta((x[3] + 1) / 4, 0.5, 2, log = TRUE)
  }
  fit <- adapt(density, c(1, 1, 1),
    lower = c(0, -Inf, -1), upper = c(Inf, 2, 3)
  )
  expect_quantiles(fit, 1, qgamma(tails, 0.1), tails)
  expect_quantiles(fit, 2, 2 - qgamma(1 - tails, 3), tails)
  expect_quantiles(fit, 3, 4 * qbeta(tails, 0.5, 2) - 1, tails)
})

test_that("it copes with heavy tails, a kink and a bend", {
  fit <- adapt(function(x) dt(x[1], 4, log = TRUE) - abs(x[2] - x[1]), c(9, 0))
  expect_quantiles(fit, 1, qt(tails, 4), tails)
  expect_moments(fit, function(x) x[, 2] - x[, 1], 0, sqrt(2))
  fit <- adapt(function(x) -x[1]^2 / 2 - (x[2] - x[1]^2 / 2)^2 / 2, c(0, 0))
  expect_law(fit, 1, normal_law(0, 1))
  expect_moments(fit, 2, 0.5, sqrt(1.5))
})

test_that("it does not collapse on a random estimate of the density", {
  noisy <- function(x) -x^2 / 2 + rnorm(1, 0, 1.5)
  expect_law(adapt(noisy, 1, draws = 40000), "x", normal_law(0, 1))
})

test_that("it is exact after little or no warm-up", {
  for (warmup in c(0, 1, 10)) {
    fit <- quietly(metropolis(function(x) -x[1]^2 / 2 - x[2], c(0, 1),
      lower = c(-Inf, 0), warmup = warmup, seed = 1
    ))
    expect_moments(fit, 1, 0, 1)
    expect_quantiles(fit, 2, qexp(tails), tails)
  }
})

test_that("tuning ends with warm-up", {
  tuning <- function(draws, lower) {
    fit <- short(metropolis, unit_normal, c(1, 1),
      lower = lower, warmup = 500, draws = draws
    )
    state <- fit_record(fit)$states[[1]]
    state[grepl("proposal/", names(state)) & !endsWith(names(state), "active")]
  }
  for (lower in c(-Inf, 0)) {
    expect_gt(length(tuning(1, lower)), 5)
    expect_identical(tuning(1, lower), tuning(500, lower))
  }
})

test_that("a chain that is stuck or runs away does not pass in silence", {
  point <- function(x) if (x == 1) 0 else -Inf
  expect_untrusted(metropolis(point, 1, seed = 1), "barely moves")
  expect_untrusted(
    metropolis(unit_normal, 1, proposal = proposal_normal(1e-20), seed = 1),
    "barely moves"
  )
  expect_untrusted(metropolis(function(x) 0, 1, seed = 1))
  expect_error(
    metropolis(function(x) 0, 1, lower = 0, seed = 1), "improper",
    class = "mixwell_error_sampling"
  )
})
