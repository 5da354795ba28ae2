untranslatable <- function(x) -besselI(abs(x), 0) - x^2

test_that("a density that cannot be differentiated says what is in the way", {
  for (translate in c("auto", "always")) {
    expect_error(
      short_nuts(untranslatable, 0, translate = translate),
      "besselI.*`gradient`.*`metropolis\\(\\)`",
      class = "mixwell_error_translation"
    )
  }
  expect_error(
    short_nuts(standard_normal, 0, translate = "never"), "Give a `gradient`",
    class = "mixwell_error_argument"
  )
})

test_that("a fault in the density is reported as its own", {
  expect_error(
    short_nuts(function(x) x + absent, 0), "absent",
    class = "mixwell_error_start"
  )
  expect_error(short_nuts(function(x) -x^2, 1:2), "`sum\\(\\)`")
  expect_error(short_nuts(function(x) log(x), 0), "it is -Inf")
  expect_error(
    short_nuts(function(x) -sqrt(x), 0, gradient = function(x) -0.5 / sqrt(x)),
    "gradient is not finite",
    class = "mixwell_error_start"
  )
})

test_that("a gradient may be a list of blocks, and may leave arguments out", {
  run <- function(gradient, translate = "auto") {
    short_nuts(
      function(a, b, k) -k * a^2 - sum(b^2) / 2, list(a = 1, b = 1:2),
      k = 2, gradient = gradient, translate = translate
    )
  }
  plain <- run(function(a, b, k) c(-2 * k * a, -b), "never")
  expect_same_draws(run(function(b, a) list(b = -b, a = -4 * a)), plain)
  expect_error(run(function(a, b) list(a = 1, b = 2)), "a = 1, b = 2")
  expect_error(run(function(a, b) -b), "must return 3 numbers")
})

test_that("NaN on a trajectory is rejected and counted, and +Inf is an error", {
  beyond <- function(value) {
    quietly(nuts(
      function(x) if (x > 1) value else -x^2 / 2, 0,
      gradient = function(x) -x, seed = 1
    ))
  }
  expect_warning(fit <- beyond(NaN), "`upper`", class = "mixwell_warning_nan")
  expect_true(all(sampler_info(fit)$nan_proposals > 0))
  expect_mean(chain_matrix(fit, 1), -dnorm(1) / pnorm(1))
  expect_error(beyond(Inf), "[+]Inf", class = "mixwell_error_sampling")
})

test_that("a matrix that cannot be factorised rejects its point", {
  density <- function(r) 2 * sum(log(diag(chol(matrix(c(1, r, r, 1), 2)))))
  expect_warning(
    fit <- quietly(nuts(density, 0, seed = 1)), "In R it stops.*leading minor",
    class = "mixwell_warning_nan"
  )
  expect_moments(fit, 1, 0, sqrt(1 / 5))
})

test_that("what native code cannot follow does not end a warm-up", {
  shares <- swiss$Agriculture / 100
  density <- function(a, b) {
    if (a > 6) warning("a wild step")
    sum(dbeta(shares, exp(a), exp(b), log = TRUE)) -
      47 * pbeta(0.95, exp(a), exp(b), log.p = TRUE)
  }
  fit <- expect_no_warning(nuts(density, list(a = 5, b = -3), seed = 1))
  grid <- expand.grid(a = seq(-1, 2, 0.02), b = seq(-2, 2, 0.02))
  weight <- exp(mapply(density, grid$a, grid$b))
  expect_mean(chain_matrix(fit, "a"), weighted.mean(grid$a, weight))
})

test_that("an extreme argument rejects its point, and is warned of", {
  density <- function(x) pbeta(0.9, 2, exp(x), log.p = TRUE) - (x - 14)^2 / 2
  expect_warning(
    quietly(nuts(density, 14, seed = 1)), "R gives.*extreme",
    class = "mixwell_warning_nan"
  )
})

test_that("a NUTS step is differentiated even if another step runs in R", {
  steps <- list(
    y = function(x) rnorm(2, x) + 0 * besselI(abs(x), 0),
    x = step_nuts(function(y, x) -sum((y - x)^2 + x^2) / 2)
  )
  fit <- gibbs(steps, list(y = c(0, 0), x = c(0, 0)), draws = 2000, seed = 1)
  expect_false(sampler_info(fit)$native)
  expect_moments(fit, "x[2]", 0, 1)
})

test_that("check_gibbs() tests the density of a NUTS step", {
  passes <- function(density) {
    steps <- list(y = function(x) rnorm(1, x), x = step_nuts(density))
    joint <- function(x, y) -((y - x)^2 + x^2) / 2
    check_gibbs(steps, joint, list(y = 0, x = 0), seed = 1)$passed
  }
  expect_identical(passes(function(x, y) x * y - x^2), c(TRUE, TRUE))
  expect_identical(passes(function(x, y) x * y - x^2 / 1.5), c(TRUE, FALSE))
})

test_that("bad settings are refused", {
  bad <- list(
    target_accept = 1, max_depth = 0, max_depth = 21, gradient = "auto",
    constrain = 1, lower = NA
  )
  for (k in seq_along(bad)) {
    expect_error(
      do.call(step_nuts, c(standard_normal, bad[k])), names(bad)[[k]],
      class = "mixwell_error_argument"
    )
  }
  expect_error(
    short_nuts(standard_normal, 0, iter = 5), "`nuts\\(\\)`.*`draws`"
  )
})
