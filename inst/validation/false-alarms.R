# Measures how often check_gibbs() fails a correct step, and how often it fails
# a step with one of the usual slips. With mixwell installed:
#
#   Rscript inst/validation/false-alarms.R [seeds]
#
# Each model is checked with the default arguments under each seed (50 unless
# given). A block is counted as failed at the default alpha of 0.001 and, since
# so rare an event is hard to measure, at 0.05 too.

library(mixwell)

#' A bivariate normal with correlation 0.8.
#' @param step_y A `function` of `x` and perhaps `y`.
#' @return A `list` of arguments for `check_gibbs()`.
normal_pair <- function(step_y) {
  list(
    steps = list(x = function(y) rnorm(1, 0.8 * y, 0.6), y = step_y),
    log_density = pair_density, init = list(x = 0, y = 0)
  )
}

#' The log density of that pair.
#' @param x,y `numeric(1)`.
#' @return `numeric(1)`.
pair_density <- function(x, y) -(x^2 - 1.6 * x * y + y^2) / 0.72

#' A normal sample with priors N(0, 4) on its mean and Gamma(2, 3) on its
#' precision.
#' @param prior_precision `numeric(1)`, what the step for the mean takes its
#'   prior's precision to be.
#' @param as_rate A `function` that the step for the precision applies to its
#'   rate.
#' @return A `list` of arguments for `check_gibbs()`.
normal_sample <- function(prior_precision = 0.25, as_rate = identity) {
  list(
    steps = list(
      mu = function(tau, y) {
        precision <- 20 * tau + prior_precision
        rnorm(1, tau * sum(y) / precision, 1 / sqrt(precision))
      },
      tau = function(mu, y) rgamma(1, 12, as_rate(3 + sum((y - mu)^2) / 2))
    ),
    log_density = function(mu, tau, y) {
      if (tau <= 0) {
        return(-Inf)
      }
      11 * log(tau) - tau * (3 + sum((y - mu)^2) / 2) - mu^2 / 8
    },
    init = list(mu = 0, tau = 1), data = list(y = qnorm(ppoints(20), 3, 2))
  )
}

#' A model of one block, `x`.
#' @param step,log_density `function`s.
#' @param start The block's.
#' @return A `list` of arguments for `check_gibbs()`.
one_block <- function(step, log_density, start) {
  list(
    steps = list(x = step), log_density = log_density, init = list(x = start)
  )
}

chances <- ppoints(10)
shapes <- c(0.5, 2, 5)

correct <- list(
  "normal pair" = normal_pair(function(x) rnorm(1, 0.8 * x, 0.6)),
  "hand-written Metropolis" = normal_pair(function(x, y) {
    to <- y + rnorm(1)
    if (log(runif(1)) < pair_density(x, to) - pair_density(x, y)) to else y
  }),
  "normal sample" = normal_sample(),
  "10 normals" = one_block(
    function() rnorm(10), function(x) -sum(x^2) / 2, double(10)
  ),
  "Poisson count" = one_block(
    function() rpois(1, 30), function(x) dpois(x, 30, log = TRUE), 30
  ),
  "10 indicators" = one_block(
    function() runif(10) < chances, function(x) sum(qlogis(chances[x])),
    logical(10)
  ),
  "simplex" = one_block(
    function() proportions(rgamma(3, shapes)),
    function(x) if (any(x <= 0)) -Inf else sum((shapes - 1) * log(x)),
    rep(1 / 3, 3)
  ),
  "20 truncated normals" = one_block(
    function() abs(rnorm(20)),
    function(x) if (any(x < 0)) -Inf else -sum(x^2) / 2, rep(1, 20)
  ),
  "Wishart matrix" = one_block(
    function() crossprod(matrix(rnorm(14), 7)),
    function(x) 2 * log(x[[1]] * x[[4]] - x[[2]]^2) - (x[[1]] + x[[4]]) / 2,
    diag(2)
  )
)

# Each slip, with the block that has it.
slips <- list(
  "variance as sd" = list(
    block = "y", model = normal_pair(function(x) rnorm(1, 0.8 * x, 0.36))
  ),
  "rate as scale" = list(
    block = "tau", model = normal_sample(as_rate = function(rate) 1 / rate)
  ),
  "forgotten prior" = list(
    block = "mu", model = normal_sample(prior_precision = 0)
  ),
  "1 of 10 sds is 0.8" = list(block = "x", model = one_block(
    function() rnorm(10, 0, c(0.8, rep(1, 9))), function(x) -sum(x^2) / 2,
    double(10)
  ))
)

#' Checks a model under many seeds.
#' @param model A `list` of arguments for `check_gibbs()`.
#' @param seeds `integer`.
#' @return A `data.frame` of all the reports.
check_often <- function(model, seeds) {
  reports <- lapply(seeds, function(seed) {
    do.call(check_gibbs, c(model, seed = seed))
  })
  do.call(rbind, reports)
}

#' Counts the failures in reports.
#' @param reports `data.frame`.
#' @return A named `integer` vector.
tally <- function(reports) {
  failed <- !reports$passed %in% TRUE
  c(
    blocks = nrow(reports), failed = sum(failed),
    "failed at 0.05" = sum(failed | reports$p_value <= 0.05)
  )
}

seeds <- seq_len(as.integer(c(commandArgs(trailingOnly = TRUE), 50)[[1]]))
alarms <- t(sapply(correct, function(model) tally(check_often(model, seeds))))
slipped <- lapply(slips, function(slip) {
  reports <- check_often(slip$model, seeds)
  split(reports, ifelse(reports$block == slip$block, "wrong", "right"))
})
beside <- tally(do.call(rbind, lapply(slipped, `[[`, "right")))
alarms <- rbind(alarms, "beside a wrong step" = beside)

cat("Correct steps\n")
print(rbind(alarms, all = colSums(alarms)))
cat("\nWrong steps\n")
print(t(sapply(slipped, function(reports) tally(reports$wrong))))
