# Races of multilevel regression on lme4's and mlmRev's data, and its costs.

#' A multilevel workload.
#' @param name `character(1)`, a data set.
#' @return A `list` of its `formula`, `data` and `family`.
grouped_workload <- function(name) {
  package <- if (name == "Contraception") "mlmRev" else "lme4"
  utils::data(list = name, package = package, envir = environment())
  work <- switch(name,
    sleepstudy = list(Reaction ~ Days + (Days | Subject), "gaussian"),
    Penicillin = list(diameter ~ 1 + (1 | plate) + (1 | sample), "gaussian"),
    cbpp = list(
      cbind(incidence, size - incidence) ~ period + (1 | herd), "binomial"
    ),
    Contraception = list(
      use ~ age + I(age^2) + urban + livch + (urban | district), "binomial"
    ),
    VerbAgg = list(
      r2 ~ Anger + Gender + btype + situ + (1 | id) + (1 | item), "binomial"
    ),
    grouseticks = list(
      TICKS ~ YEAR + scale(HEIGHT) + (1 | BROOD) + (1 | LOCATION) + (1 | INDEX),
      "poisson"
    ),
    InstEval = list(y ~ service + (1 | s) + (1 | d) + (1 | dept), "gaussian")
  )
  list(formula = work[[1]], data = get(name), family = work[[2]])
}

#' A contender from JAGS with its glm module, with half-t sds.
#' @param work `list`.
#' @return A `function`.
jags_group_peer <- function(work) {
  fixed <- reformulas::nobars(work$formula)
  y <- stats::model.response(stats::model.frame(fixed, work$data))
  data <- list(x = stats::model.matrix(fixed, work$data), y = as.matrix(y)[, 1])
  if (is.factor(y)) data$y <- as.integer(y) - 1
  if (work$family == "binomial") {
    data$n <- if (is.matrix(y)) rowSums(y) else rep(1, length(y))
  }
  scale <- if (work$family == "gaussian") 2.5 * stats::sd(y) else 2.5
  eta <- "inprod(x[i, ], b)"
  priors <- "for (j in 1:length(x[1, ])) { b[j] ~ dnorm(0, 1e-8) }"
  bars <- reformulas::findbars(work$formula)
  for (k in seq_along(bars)) {
    z <- stats::model.matrix(
      stats::reformulate(deparse(bars[[k]][[2]])), work$data
    )
    data[[paste0("g", k)]] <- as.integer(
      factor(eval(bars[[k]][[3]], work$data))
    )
    if (ncol(z) > 1) data[[paste0("z", k)]] <- z
    code <- gsub("S", scale, gsub("K", k, jags_factor_code[[ncol(z)]]))
    eta <- paste(eta, "+", code[[1]])
    priors <- paste(priors, code[[2]])
  }
  row <- switch(work$family,
    gaussian = "y[i] ~ dnorm(%s, tau) } tau ~ dgamma(0.001, 0.001)",
    binomial = "logit(p[i]) <- %s; y[i] ~ dbin(p[i], n[i]) }",
    poisson = "log(mu[i]) <- %s; y[i] ~ dpois(mu[i]) }"
  )
  code <- paste("for (i in 1:length(y)) {", sprintf(row, eta), priors)
  function(n) {
    rjags::load.module("glm", quiet = TRUE)
    watched <- c("b", outer(c("t", "u"), seq_along(bars), paste0))
    run_jags(code, data, watched, n)
  }
}

# A factor's term and its prior, for one effect and for two.
jags_factor_code <- list(
  c("uK[gK[i]]", "for (j in 1:max(gK)) { uK[j] ~ dnorm(0, tK) }
    tK ~ dscaled.gamma(S, 3)"),
  c("inprod(zK[i, ], uK[gK[i], ])", "for (j in 1:max(gK)) {
    uK[j, 1:2] ~ dmnorm(c(0, 0), tK) } tK ~ dscaled.wishart(c(S, S), 2)")
)

#' A contender from MCMCglmm, with parameter expansion. It always has an effect
#' for each row: that stands for such a factor, or in a binomial model is fixed.
#' @param work `list`.
#' @return A `function`.
mcmcglmm_peer <- function(work) {
  bars <- Filter(function(bar) {
    anyDuplicated(eval(bar[[3]], work$data)) > 0
  }, reformulas::findbars(work$formula))
  sizes <- vapply(bars, function(bar) length(all.vars(bar[[2]])) + 1, 0)
  random <- sprintf(
    "us(1 + %s):%s", lapply(bars, `[[`, 2), lapply(bars, `[[`, 3)
  )
  prior <- list(G = lapply(sizes, function(q) {
    list(V = diag(q), nu = q + 1, alpha.mu = double(q), alpha.V = diag(1e3, q))
  }), R = list(V = 1, nu = 0.002))
  family <- work$family
  if (family == "binomial") {
    prior$R <- list(V = 1, fix = 1)
    family <- if (is.call(work$formula[[2]])) "multinomial2" else "categorical"
  }
  function(n) {
    fit <- MCMCglmm::MCMCglmm(
      reformulas::nobars(work$formula), stats::reformulate(random),
      family = family, data = work$data, prior = prior, nitt = n + 300,
      burnin = 300, thin = 1, pr = TRUE, verbose = FALSE,
      slice = family == "categorical"
    )
    draws <- cbind(unclass(fit$Sol), unclass(fit$VCV))
    draws[, apply(draws, 2, stats::sd) > 0]
  }
}

#' Races one multilevel workload.
#' @param name `character(1)`.
#' @return A `data.frame`.
race_groups <- function(name) {
  work <- grouped_workload(name)
  ours <- on_both_paths(
    mixwell::bayes_glm, work$formula, work$data, work$family
  )
  race(name, ours, n = 500, list(
    rstanarm = function(n) {
      rstanarm::stan_glmer(
        work$formula, work$data, work$family,
        chains = 1, iter = n + 300, warmup = 300, refresh = 0, init_r = 0.5
      )
    },
    MCMCglmm = mcmcglmm_peer(work), JAGS = jags_group_peer(work)
  ))
}

#' The wall time of the default call and of lme4's, and whether ours converged.
#' @param name `character(1)`.
#' @return A `data.frame`.
against_lme4 <- function(name) {
  work <- grouped_workload(name)
  theirs <- function() {
    if (work$family == "gaussian") {
      return(lme4::lmer(work$formula, work$data))
    }
    lme4::glmer(work$formula, work$data, work$family)
  }
  warned <- 0
  ours <- function() {
    withCallingHandlers(
      mixwell::bayes_glm(work$formula, work$data, work$family),
      mixwell_warning_convergence = function(w) warned <<- warned + 1
    )
  }
  loadNamespace("lme4")
  seconds <- replicate(3, c(timed(ours())$seconds, timed(theirs())$seconds))
  data.frame(
    workload = name, seconds = stats::median(seconds[1, ]),
    lme4 = stats::median(seconds[2, ]), warned = warned
  )
}

#' An iteration's cost, and a chain's memory, with ten rows to a level.
#' @param rows `numeric(1)`.
#' @param family `character(1)`.
#' @return A `data.frame`.
group_costs <- function(rows, family) {
  set.seed(1)
  data <- data.frame(g = sample(rows / 10, rows, TRUE))
  data$x <- matrix(stats::rnorm(4 * rows), rows)
  effects <- stats::rnorm(rows / 10)
  data$y <- rowMeans(data$x) + effects[data$g] + stats::rlogis(rows)
  if (family == "binomial") data$y <- data$y > 0
  work <- list(formula = y ~ x + (1 | g), data = data)
  tuned <- timed(mixwell::bayes_glm(
    work$formula, data, family,
    keep_effects = FALSE, draws = 1, warmup = 100, chains = 1, seed = 1
  ))$value
  more <- function(n) {
    median_seconds(function() mixwell::sample_more(tuned, n), 3)
  }
  iterations <- 1e8 / rows
  seconds <- (more(iterations + 1) - more(1)) / iterations
  # With many chains, the peak comes while they run and not in set-up.
  bytes <- vapply(c(16, 32), function(chains) {
    peak_bytes(
      work, family,
      keep_effects = FALSE, draws = 1, warmup = 0, chains = chains
    )
  }, 0)
  data.frame(
    family, rows,
    milliseconds = 1e3 * seconds, numbers_a_row = diff(bytes) / 16 / 8 / rows
  )
}

grouped_names <- c(
  "sleepstudy", "Penicillin", "cbpp", "Contraception", "VerbAgg", "grouseticks"
)

group_sections <- list(
  multilevel = function() do.call(rbind, lapply(grouped_names, race_groups)),
  lme4 = function() {
    do.call(rbind, lapply(c(grouped_names, "InstEval"), against_lme4))
  },
  levels = function() {
    families <- rep(c("gaussian", "binomial"), each = 2)
    do.call(rbind, Map(group_costs, c(1e5, 1e6), families))
  }
)
