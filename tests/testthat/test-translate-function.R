short_run_of <- function(log_density, init = c(0.5, 0.5), ...) {
  suppressWarnings(classes = "mixwell_warning_convergence", metropolis(
    log_density, init, ...,
    proposal = proposal_normal(1), draws = 500, warmup = 0, chains = 2, seed = 1
  ))
}

test_that("a translated density gives the draws that R gives", {
  log_density <- function(p, y) sum(dnorm(y, p[1], exp(p[2]), log = TRUE))
  native <- short_run_of(log_density, y = c(1, 3, 2.5), translate = "always")
  in_r <- short_run_of(log_density, y = c(1, 3, 2.5), translate = "never")
  expect_true(sampler_info(native)$native)
  expect_false(sampler_info(in_r)$native)
  expect_same_draws(native, in_r)
})

test_that("a function outside the subset runs in R, and the fit says why", {
  log_density <- function(x) -sum(cummax(x^2))
  info <- sampler_info(short_run_of(log_density))
  expect_false(info$native)
  expect_match(info$reason, "`cummax` depends on the parameters")
  expect_error(
    short_run_of(log_density, translate = "always"), "cummax",
    class = "mixwell_error_translation"
  )
})

test_that("one function in R sends the whole model there", {
  shift <- 0
  fit <- quietly(gibbs(
    list(a = function() shift <<- shift + 1, b = function() shift),
    list(a = 0, b = 0),
    draws = 3, warmup = 0, chains = 1
  ))
  expect_equal(unname(as.matrix(fit)), cbind(1:3, 1:3))
})

test_that("a run that the evaluator cannot finish starts again in R", {
  heights <- c(0, 1, 0.5)
  # Far from the start the index is zero or negative.
  log_density <- function(x) sum(heights[3 - floor(abs(x))]) - x^2 / 8
  fit <- expect_no_warning(short_run_of(log_density, 0.5))
  expect_match(sampler_info(fit)$reason, "index")
  expect_same_draws(fit, short_run_of(log_density, 0.5, translate = "never"))
  expect_error(
    short_run_of(log_density, 0.5, translate = "always"), "out of range",
    class = "mixwell_error_translation"
  )
})

test_that("a density that disagrees with R is caught, at the start or later", {
  skip_if(!capabilities("long.double") || .Machine$sizeof.longdouble <= 8)
  # R adds in extended precision, and keeps what the evaluator rounds away.
  lossy <- function(x) -abs(sum(c(1e17, x^2, -1e17))) - x^2 / 8
  for (start in c(0, 1)) {
    expect_match(sampler_info(short_run_of(lossy, start))$reason, "R gives")
    expect_error(
      short_run_of(lossy, start, translate = "always"),
      class = "mixwell_error_translation"
    )
  }
})

test_that("a density that is wrongly -Inf is caught, though never visited", {
  # The sum of the squares overflows, and R does not form it.
  y <- rep(c(-1, 1), 10)
  wide <- function(x) {
    scale <- if (x > 1) 1e200 else 1
    sum(dnorm(y * scale, 0, scale, log = TRUE)) + 20 * log(scale) - x^2 / 2
  }
  expect_match(sampler_info(short_run_of(wide, 0))$reason, "gave -Inf where R")
})

test_that("an endless loop can be stopped, on any thread", {
  endless <- function(x) {
    while (x > 3) x <- x + 1
    -x^2 / 8
  }
  withr::defer(setTimeLimit())
  for (cores in 1:2) {
    setTimeLimit(elapsed = 1.5, transient = TRUE)
    expect_error(
      short_run_of(endless, 0, cores = cores, translate = "always"),
      "time limit"
    )
  }
})

test_that("a chain that fails stops the others, and takes the blame", {
  density <- function(x) {
    if (x < -10 && x != -100) stop("low")
    while (x > 10 && x != 100) x <- x + 1
    -x^2 / 2
  }
  withr::defer(setTimeLimit())
  for (low in 1:2) {
    setTimeLimit(elapsed = 60, transient = TRUE)
    error <- expect_error(metropolis(
      density, replace(list(100, 100), low, -100),
      proposal = proposal_normal(1), cores = 2, translate = "always", seed = 1
    ), "stop", class = "mixwell_error_translation")
    expect_equal(error$chain, low)
    expect_lt(error$state, -10)
  }
})

test_that("a hand-written probit sampler translates, and is right", {
  x <- model.matrix(~ log(distance) + meanmin, frogs)
  y <- frogs$pres.abs
  fit <- gibbs(
    list(
      z = function(beta) {
        rtnorm(
          length(y), x %*% beta, 1,
          lower = ifelse(y == 1, 0, -Inf), upper = ifelse(y == 1, Inf, 0)
        )
      },
      beta = function(z) {
        v <- solve(crossprod(x))
        drop(v %*% crossprod(x, z) + t(chol(v)) %*% rnorm(ncol(x)))
      }
    ),
    list(beta = double(3), z = y - 0.5),
    keep = "beta", translate = "always", seed = 1
  )
  exact <- bayes_probit(y ~ x - 1, draws = 1e5, seed = 1)
  for (j in 1:3) {
    draws <- as.matrix(exact)[, j]
    expect_moments(fit, j, mean(draws), sd(draws), slack = sd(draws) / 200)
  }
})
