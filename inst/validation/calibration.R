# Simulation-based calibration of the regressions and nuts() (Talts, Betancourt,
# Simpson, Vehtari and Gelman 2018). With mixwell installed:
#
#   Rscript inst/validation/calibration.R [replicates] [pattern]
#
# A pattern chooses among the cases by name.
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

#' A regression with enough rows to be subsampled: 1,500 of them, with few
#' events, a skewed predictor, a level of 12 rows, and offsets.
#' @param family A `family`.
#' @param intercept `numeric(1)`, the mean of its prior.
#' @return A `function`, as from `binary_case()`.
subsampled_case <- function(family, intercept) {
  many <- cbind(1, exp(rnorm(1500, -1, 0.6)), seq_len(1500) <= 12)
  shift <- runif(1500, -0.3, 0.3)
  trials <- sample(3, 1500, replace = TRUE)
  counts <- family$family == "poisson"
  mean <- function(beta) family$linkinv(drop(many %*% beta) + shift)
  prior <- prior_normal(c(intercept, 0, 0), c(0.2, 0.2, 2))
  function() {
    beta <- rnorm(3, prior$mean, prior$sd)
    mu <- mean(beta)
    y <- if (counts) rpois(1500, mu) else rbinom(1500, trials, mu)
    data <- list(y = if (counts) y else cbind(y, trials - y))
    fit <- bayes_glm(
      y ~ 0 + many + offset(shift), data, family, prior,
      draws = draws, chains = 1, thin = 10
    )
    stopifnot(sampler_info(fit)$method == "subsampled split HMC")
    list(truth = beta, fit = fit, log_lik = function(beta) {
      mu <- mean(beta)
      sum(if (counts) dpois(y, mu, TRUE) else dbinom(y, trials, mu, TRUE))
    })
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

#' A regression of another family to calibrate, with a standard normal prior on
#' its coefficients and a half-t on its scale.
#' @param family What `bayes_glm()` takes.
#' @param simulate A `function(eta, extras)` that gives a response.
#' @param log_lik A `function(y, eta, extras)` that gives each row's.
#' @param extras A `function` that draws the family's own parameters.
#' @param columns `numeric`, those of `x` that have coefficients.
#' @param predictors `numeric(1)`, the number of linear predictors.
#' @param ... Further arguments of `bayes_glm()`.
#' @return A `function`, as from `binary_case()`.
family_case <- function(family, simulate, log_lik, extras = function() NULL,
                        columns = 1:3, predictors = 1, ...) {
  own <- seq_len(length(columns) * predictors)
  eta <- function(p) x[, columns] %*% matrix(p[own], length(columns))
  function() {
    # A fit has only the categories that occur. Choosing among replicates by
    # their data alone leaves each posterior as it is.
    repeat {
      truth <- c(rnorm(length(own)), extras())
      y <- simulate(eta(truth) + rows$shift, truth[-own])
      if (all(table(y) > 0)) break
    }
    fit <- bayes_glm(
      y ~ a + b, rows, family, prior_normal(0, 1), ...,
      offset = rows$shift, draws = draws, chains = 1, thin = 10
    )
    list(truth = truth, fit = fit, log_lik = function(p) {
      sum(log_lik(y, eta(p) + rows$shift, p[-own]))
    })
  }
}

half_t <- function() abs(rt(1, 10)) / 2
scaled_case <- function(family, simulate, log_lik, power) {
  family_case(
    family, simulate, log_lik, function() half_t()^power,
    prior_sigma = prior_half_t(0.5, 10)
  )
}

# The cuts are flat over a range that no posterior reaches the end of.
ordinal_case <- function(link, cdf, random) {
  family_case(
    family_ordinal(link),
    function(eta, cuts) ordered(findInterval(eta + random(30), cuts), 0:3),
    function(y, eta, cuts) {
      log(cdf(c(cuts, Inf)[y] - eta) - cdf(c(-Inf, cuts)[y] - eta))
    },
    function() sort(runif(3, -15, 15)), 2:3
  )
}

family_cases <- list(
  cloglog = family_case(
    binomial("cloglog"), function(eta, ...) rbinom(30, 1, pexp(exp(eta))),
    function(y, eta, ...) dbinom(y, 1, pexp(exp(eta)), log = TRUE)
  ),
  poisson = family_case(
    poisson(), function(eta, ...) rpois(30, exp(eta)),
    function(y, eta, ...) dpois(y, exp(eta), log = TRUE)
  ),
  "negative binomial" = scaled_case(
    family_negbin(), function(eta, theta) rnbinom(30, theta, mu = exp(eta)),
    function(y, eta, theta) dnbinom(y, theta, mu = exp(eta), log = TRUE), -2
  ),
  gamma = scaled_case(
    Gamma("log"), function(eta, shape) rgamma(30, shape, shape / exp(eta)),
    function(y, eta, shape) dgamma(y, shape, shape / exp(eta), log = TRUE), -2
  ),
  student = scaled_case(
    family_student(4), function(eta, sigma) c(eta) + sigma * rt(30, 4),
    function(y, eta, sigma) dt((y - eta) / sigma, 4, log = TRUE) - log(sigma), 1
  ),
  tobit = scaled_case(
    family_tobit(-1), function(eta, sigma) pmax(rnorm(30, eta, sigma), -1),
    function(y, eta, sigma) {
      ifelse(y > -1, dnorm(y, eta, sigma, TRUE), pnorm(y, eta, sigma, 1, TRUE))
    }, 1
  ),
  "linear, half-t" = scaled_case(
    gaussian(), function(eta, sigma) rnorm(30, eta, sigma),
    function(y, eta, sigma) dnorm(y, eta, sigma, log = TRUE), 1
  ),
  "ordinal logit" = ordinal_case("logit", plogis, rlogis),
  "ordinal probit" = ordinal_case("probit", pnorm, rnorm),
  categorical = family_case(
    family_categorical(),
    function(eta, ...) factor(max.col(cbind(0, eta) - log(rexp(90))), 1:3),
    function(y, eta, ...) {
      cbind(0, eta)[cbind(1:30, y)] - log(1 + rowSums(exp(eta)))
    },
    predictors = 2
  )
)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(script), "group-cases.R"))

# A hierarchy for nuts(), with a bound and each shape that has a prior to draw.
nuts_density <- function(tau, z, w, cuts, s, y, counts, u) {
  root <- chol(s)
  sum(
    dnorm(c(tau, z, cuts), log = TRUE), log(w), counts * log(w),
    dnorm(y, cuts[c(1, 2, 1, 2)] + tau * z, log = TRUE),
    4 * log(diag(root)), -diag(s) / 2, -(root %*% u)^2 / 2
  )
}

nuts_case <- function() {
  w <- rgamma(3, 2)
  truth <- list(
    tau = abs(rnorm(1)), z = rnorm(4), w = w / sum(w), cuts = sort(rnorm(2)),
    s = rWishart(1, 4, diag(2))[, , 1]
  )
  data <- list(
    y = rnorm(4, truth$cuts + truth$tau * truth$z),
    counts = c(rmultinom(1, 6, truth$w)),
    u = backsolve(chol(truth$s), matrix(rnorm(6), 2))
  )
  fit <- do.call(nuts, c(data, list(
    nuts_density,
    list(tau = 1, z = double(4), w = 1:3 / 6, cuts = 0:1, s = diag(2)),
    lower = c(tau = 0), warmup = 300, draws = draws, thin = 10, chains = 1,
    constrain = c(w = "simplex", cuts = "ordered", s = "covariance")
  )))
  log_lik <- function(x) do.call(nuts_density, c(relist(x, truth), data))
  list(truth = unname(unlist(truth)), fit = fit, log_lik = log_lik)
}

#' Ranks the true parameters and log likelihood among the draws. Ties, which
#' underflow can make, are broken at random.
#' @param case `function`.
#' @return `numeric`, from 0 to `draws`.
rank_truth <- function(case) {
  # One short, thinned chain is always warned of.
  run <- suppressWarnings(case(), classes = "mixwell_warning_convergence")
  values <- rbind(run$truth, as.matrix(run$fit))
  ranked <- if (is.null(run$ranked)) values else values[, run$ranked]
  values <- cbind(ranked, log_lik = apply(values, 1, run$log_lik))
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
  "probit, subsampled" = subsampled_case(binomial("probit"), -1.8),
  "logit, subsampled" = subsampled_case(binomial(), -3.2),
  "poisson, subsampled" = subsampled_case(poisson(), -2.5),
  "linear, systematic" = linear_case("systematic"),
  "linear, permuted" = linear_case("permuted"),
  "linear, random" = linear_case("random"),
  "linear, known sd" = linear_case("systematic", known = TRUE)
)
cases <- c(
  cases, family_cases, group_cases,
  nuts = nuts_case,
  "control: wrong prior" = binary_case("logit", "auto", fitted_sd = 0.5)
)

pattern <- commandArgs(trailingOnly = TRUE)[2]
if (!is.na(pattern)) {
  cases <- cases[grep(paste0("control|", pattern), names(cases))]
}
# Each case has a seed of its own, so its result does not depend on the others.
results <- parallel::mclapply(
  stats::setNames(nm = names(cases)), function(name) {
    set.seed(sum(utf8ToInt(name) * seq_len(nchar(name))))
    calibrate(cases[[name]])
  },
  mc.preschedule = FALSE,
  mc.cores = if (.Platform$OS.type == "unix") getOption("mc.cores", 2L) else 1
)
for (failure in Filter(Negate(is.data.frame), results)) stop(failure)
results <- do.call(rbind, results)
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
