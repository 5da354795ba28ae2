test_that("split HMC keeps the joint distribution", {
  for (link in names(binary_links)) {
    score <- binary_joint_score(link, "auto", c(1, -0.5), c(1, -2, 0, 1), 2:3)
    expect_lt(score, 4)
  }
})

test_that("it gets the long tails of nearly separated data right", {
  near <- data.frame(x = c(-5:-1, 0.2, -0.2, 1:5), y = rep(0:1, each = 6))
  for_binary_samplers(methods = "auto", function(fit, link, method) {
    axes <- list(cell_centres(-25, 25), cell_centres(-1, 70))
    mass <- binary_grid(link, cbind(1, near$x), near$y, axes)
    expect_no_warning(fit(y ~ x, near))
    expect_grid(fit(y ~ x, near, draws = 2e4), mass, axes)
  })
})

test_that("it is exact against the walls of a vague prior on separated data", {
  x <- cbind(1, separated_rows$x)
  for_binary_samplers(methods = "auto", function(fit, link, method) {
    for (sd in c(10, 100, 1e4)) {
      axes <- list(sd * cell_centres(-5, 5, 501), sd * cell_centres(-1, 6, 500))
      mass <- binary_grid(link, x, separated_rows$y, axes, sd)
      prior <- prior_normal(sd = sd)
      expect_no_warning(fit(y ~ x, separated_rows, prior))
      expect_grid(fit(y ~ x, separated_rows, prior, draws = 1e4), mass, axes)
    }
  })
})

test_that("it mixes with rare events", {
  rare <- data.frame(y = rep(1:0, c(2, 998)))
  fit <- bayes_probit(y ~ 1, rare, prior_normal(sd = 10), seed = 1)
  expect_moments(fit, 1, -2.93601, 0.23824)
  expect_gt(summary(fit)$ess_bulk, 2500)

  for_binary_samplers(methods = "auto", function(fit, link, method) {
    axes <- list(cell_centres(-25, 0, 5000))
    mass <- binary_grid(link, cbind(c(1, 1)), 1:0, axes, weights = c(1, 500))
    expect_grid(fit(cbind(1, 500) ~ 1, draws = 1e4), mass, axes)
  })
})

test_that("awkward but ordinary problems converge by default", {
  rows <- mixed_rows()
  rows$y[rows$g == "a"] <- 0
  for_binary_samplers(methods = "auto", function(fit, link, method) {
    expect_no_warning(fit(am ~ hp + wt, mtcars))
    expect_no_warning(fit(am ~ ., mtcars, prior_normal(sd = 10)))
    expect_no_warning(fit(Species == "virginica" ~ ., iris))
    expect_no_warning(fit(y ~ x + g, rows, prior_normal(sd = 1000)))
  })
})

test_that("it recovers from a start that is far out", {
  for_binary_samplers(methods = "auto", function(fit, link, method) {
    axes <- list(cell_centres(-40, 12), cell_centres(-3, 9))
    mass <- binary_grid(link, cbind(1, eight_rows$x), eight_rows$y, axes)
    starts <- list(c(50, -50), c(1e6, 1e6), c(-1e30, 0), c(0, 0))
    expect_grid(fit(y ~ x, eight_rows, init = starts), mass, axes)
  })
})

test_that("well-behaved data take one step a move", {
  set.seed(1)
  x <- matrix(rnorm(2e4), ncol = 10)
  y <- rbinom(nrow(x), 1, pnorm(x %*% rep(0.2, 10)))
  for_binary_samplers(methods = "auto", function(fit, link, method) {
    fit <- fit(y ~ x, draws = 500)
    steps <- vapply(fit_record(fit)$states, `[[`, 0, "steps")
    expect_lt(max(steps), 1.1)
    expect_gt(min(summary(fit)$ess_bulk), 1000)
  })
})
