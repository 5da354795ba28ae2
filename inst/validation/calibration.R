# Simulation-based calibration of the regression samplers (Talts, Betancourt,
# Simpson, Vehtari and Gelman 2018). With mixwell installed:
#
#   Rscript inst/validation/calibration.R [replicates]
#
# Each replicate draws parameters from the prior and data from the model, fits
# them, and ranks the truth among the draws. A right sampler gives uniform
# ranks. The exit status is 1 if a sampler fails, or if the control passes.

library(mixwell)

replicates <- as.integer(c(commandArgs(trailingOnly = TRUE), 1000)[[1]])
stopifnot("Give at least 200 replicates." = isTRUE(replicates >= 200))
draws <- 99
bins <- 20
# The chance that right samplers fail anywhere in the table.
false_alarm <- 0.01

set.seed(1)
rows <- data.frame(a = rnorm(30), b = rep(c(0, 0, 1), 10))
rows$b <- rows$b + 0.3 * rows$a
rows$shift <- runif(30, -1, 1)
rows$w <- sample(3, 30, replace = TRUE)
x <- model.matrix(~ a + b, rows)

#' A binary regression to calibrate.
#' @param link,method `character(1)`.
#' @param mean,sd `numeric`, of the prior.
#' @param grouped `logical(1)`, whether rows have offsets and several trials.
#' @param fitted_sd `numeric`, the sd that the sampler is told.
#' @return A `function` that makes one replicate: a `list` of the `truth`, the
#'   `fit` and its `log_lik` function.
binary_case <- function(link, method, mean = 0, sd = 1, grouped = FALSE,
                        fitted_sd = sd) {
  sampler <- list(probit = bayes_probit, logit = bayes_logit)[[link]]
  chance <- list(probit = pnorm, logit = plogis)[[link]]
  trials <- if (grouped) rows$w else 1
  shift <- rows$shift * grouped
  function() {
    beta <- rnorm(3, mean, sd)
    y <- rbinom(nrow(x), trials, chance(x %*% beta + shift))
    log_lik <- function(beta) {
      eta <- x %*% beta + shift
      sum(y * chance(eta, log.p = TRUE)) +
        sum((trials - y) * chance(-eta, log.p = TRUE))
    }
    fit <- sampler(
      cbind(y, trials - y) ~ a + b, rows, prior_normal(mean, fitted_sd), method,
      offset = rows$shift * grouped, draws = draws, chains = 1,
      thin = if (method == "gibbs") 50 else 10
    )
    list(truth = beta, fit = fit, log_lik = log_lik)
  }
}

#' A linear regression to calibrate.
#' @param scan `character(1)`.
#' @param known `logical(1)`, whether sigma is known to be 1.
#' @return A `function`, as from `binary_case()`.
linear_case <- function(scan, known = FALSE) {
  mean <- c(1, 0, -1)
  function() {
    beta <- rnorm(3, mean)
    sigma <- if (!known) sqrt(2 / rgamma(1, 3))
    density <- function(f, at, p) {
      f(at, x %*% p[1:3] + rows$shift, c(p, 1)[[4]] / sqrt(rows$w))
    }
    y <- density(rnorm, nrow(x), c(beta, sigma))
    fit <- bayes_lm(
      y ~ a + b, rows, prior_normal(mean, 1),
      prior_sigma = if (!known) prior_inv_gamma(3, 2), known_sd = if (known) 1,
      scan = scan, weights = rows$w, offset = rows$shift, draws = draws,
      chains = 1, thin = 20
    )
    log_lik <- function(p) sum(log(density(dnorm, y, p)))
    list(truth = c(beta, sigma), fit = fit, log_lik = log_lik)
  }
}

#' Ranks the true parameters and log likelihood among the draws. Ties, which
#' underflow can make, are broken at random.
#' @param case `function`.
#' @return `numeric`, from 0 to `draws`.
rank_truth <- function(case) {
  # One short, thinned chain is always warned of.
  run <- suppressWarnings(case(), classes = "mixwell_warning_convergence")
  values <- rbind(run$truth, as.matrix(run$fit))
  values <- cbind(values, log_lik = apply(values, 1, run$log_lik))
  apply(values, 2, function(v) rank(v, ties.method = "random")[[1]] - 1)
}

#' Calibrates one case.
#' @param case `function`.
#' @return A `data.frame` of one row: the number of `tests`, the least of their
#'   p-values, and the least and greatest coverage of 90% intervals.
calibrate <- function(case) {
  ranks <- replicate(replicates, rank_truth(case))
  p <- apply(ranks, 1, function(rank) {
    chisq.test(tabulate(1 + rank %/% ((draws + 1) / bins), bins))$p.value
  })
  covered <- rowMeans(ranks >= 5 & ranks < 95)
  data.frame(
    tests = length(p), least_p = min(p),
    cover_min = min(covered), cover_max = max(covered)
  )
}

skewed <- c(-1, 0.5, 0)
cases <- list(
  "probit, auto" = binary_case("probit", "auto", skewed, grouped = TRUE),
  "probit, auto, vague" = binary_case("probit", "auto", sd = 30),
  "probit, gibbs" = binary_case("probit", "gibbs", skewed, grouped = TRUE),
  "probit, gibbs, expanded" = binary_case("probit", "gibbs"),
  "logit, auto" = binary_case("logit", "auto", skewed, grouped = TRUE),
  "logit, auto, vague" = binary_case("logit", "auto", sd = 30),
  "logit, gibbs" = binary_case("logit", "gibbs", skewed, grouped = TRUE),
  "linear, systematic" = linear_case("systematic"),
  "linear, permuted" = linear_case("permuted"),
  "linear, random" = linear_case("random"),
  "linear, known sd" = linear_case("systematic", known = TRUE),
  "control: wrong prior" = binary_case("logit", "auto", fitted_sd = 0.5)
)

results <- do.call(rbind, lapply(cases, calibrate))
control <- startsWith(names(cases), "control")
threshold <- false_alarm / sum(results$tests[!control])
uniform <- results$least_p >= threshold
results$ranks <- ifelse(uniform, "uniform", "NOT UNIFORM")
results$least_p <- formatC(results$least_p, digits = 2, format = "g")

cat(replicates, " replicates. The least p-value that passes is ",
  signif(threshold, 2), ".\n\n",
  sep = ""
)
print(results)
passed <- all(uniform != control)
cat(if (passed) "\nPassed.\n" else "\nFAILED.\n")
quit(status = if (passed) 0 else 1)
