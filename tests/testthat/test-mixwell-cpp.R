skip_if_not_installed("withr")
skip_if_not(
  file.exists(system.file("Meta", "package.rds", package = "mixwell")),
  "mixwell is not installed, so Rcpp cannot find its header"
)

# R CMD check sets R_TESTS, which breaks the R that runs the compiler.
compiled <- new.env()
withr::with_envvar(c(R_TESTS = NA), Rcpp::sourceCpp(
  test_path("densities.cpp"),
  env = compiled, cacheDir = withr::local_tempdir()
))

test_that("a C++ density is sampled natively, alike on any number of cores", {
  density <- compiled$normal_density(c(1, -2))
  run <- function(cores) {
    metropolis(density, c(a = 0, b = 0),
      lower = c(b = -2), cores = cores, seed = 1
    )
  }
  fit <- run(2)
  expect_true(sampler_info(fit)$native)
  expect_law(fit, "a", normal_law(1, 1))
  expect_quantiles(fit, "b", qnorm((1 + tails) / 2) - 2, tails)
  expect_same_draws(fit, run(1))
})

test_that("it gives the draws of the same density in R", {
  run <- function(density) {
    short(metropolis, density, c(a = 0),
      proposal = proposal_normal(2), translate = "never"
    )
  }
  expect_same_draws(run(compiled$normal_density(0)), run(unit_normal))
})

test_that("it can be given a proposal written in R", {
  proposal <- proposal_custom(function(from) from + rnorm(1, 0, 2), NULL)
  for (route in routes) {
    fit <- metropolis(compiled$normal_density(3), 0,
      proposal = proposal, translate = route, seed = 1
    )
    expect_law(fit, "theta", normal_law(3, 1))
  }
})

test_that("whatever it throws on a thread becomes an R error", {
  run <- function(standard) {
    metropolis(compiled$throwing_density(standard), 0, cores = 2, seed = 1)
  }
  error <- expect_error(run(TRUE), "too far", class = "mixwell_error_sampling")
  expect_gt(error$state[[1]], 3)
  expect_error(run(FALSE), class = "mixwell_error_sampling")
})

test_that("a foreign pointer, a wrong size and extra arguments are refused", {
  density <- compiled$normal_density(0)
  expect_refusal(metropolis(compiled$foreign_pointer(), 0), "not made by")
  expect_refusal(metropolis(density, c(0, 0)), "takes 1 parameter")
  expect_refusal(metropolis(density, 0, y = 1), "no further arguments")
})

test_that("a saved fit continues once it is given its pointer again", {
  run <- function(draws) {
    short(metropolis, compiled$normal_density(0), 0, draws = draws)
  }
  saved <- unserialize(serialize(run(50), NULL))
  more <- function(...) quietly(sample_more(saved, 30, ...))
  expect_error(more(), "pointer", class = "mixwell_error_fit")
  expect_refusal(more(log_density = compiled$normal_density(1)), "not the")
  expect_same_draws(more(log_density = compiled$normal_density(0)), run(80))
})
