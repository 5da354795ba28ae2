# The peers' regressions, each under a flat or very vague prior, with as short a
# warm-up as it can do with.

#' A contender from rstanarm.
#' @param work `list`.
#' @param family A `family`.
#' @return A `function`.
stan_peer <- function(work, family) {
  function(n) {
    rstanarm::stan_glm(
      work$formula, family, work$data,
      QR = length(all.vars(stats::terms(work$formula, data = work$data))) > 2,
      prior = NULL, prior_intercept = NULL, chains = 1, iter = n + 300,
      warmup = 300, refresh = 0, mean_PPD = FALSE, init_r = 0.5
    )
  }
}

#' Runs a model in JAGS.
#' @param code `character(1)`.
#' @param data `list`.
#' @param variables `character`.
#' @param n `numeric(1)`.
#' @return An `mcmc.list`.
run_jags <- function(code, data, variables, n) {
  text <- textConnection(paste("model {", code, "}"))
  on.exit(close(text))
  model <- rjags::jags.model(text, data, n.adapt = 100, quiet = TRUE)
  rjags::coda.samples(model, variables, n, progress.bar = "none")
}

#' A contender from JAGS, with its glm module.
#' @param work `list`.
#' @param row `character(1)`, the model of `y[i]`, with `ETA` for its linear
#'   predictor.
#' @param noise `character(1)`, further statements.
#' @return A `function`.
jags_peer <- function(work, row, noise = "") {
  function(n) {
    rjags::load.module("glm", quiet = TRUE)
    code <- paste(
      "for (i in 1:length(y)) {", gsub("ETA", "inprod(x[i, ], b)", row), "}",
      "for (j in 1:length(x[1, ])) { b[j] ~ dnorm(0, 1e-8) }", noise
    )
    run_jags(code, matrices(work), c("b", if (nzchar(noise)) "tau"), n)
  }
}

#' The peers that sample a probit regression by data augmentation.
#' @param work `list`.
#' @return A named `list` of contenders.
probit_gibbs_peers <- function(work) {
  list(
    MCMCpack = function(n) {
      MCMCpack::MCMCprobit(work$formula, work$data, burnin = 100, mcmc = n)
    },
    bayesm = function(n) {
      m <- matrices(work)
      unclass(bayesm::rbprobitGibbs(
        list(y = m$y, X = m$x), list(A = diag(1e-8, ncol(m$x))),
        list(R = n + 100, nprint = 0)
      )$betadraw)[-(1:100), ]
    }
  )
}

#' The peers for a probit regression.
#' @param work `list`.
#' @return A named `list` of contenders.
probit_peers <- function(work) {
  c(
    probit_gibbs_peers(work),
    rstanarm = stan_peer(work, stats::binomial("probit")),
    JAGS = jags_peer(work, "probit(p[i]) <- ETA; y[i] ~ dbern(p[i])")
  )
}

#' The peers for a logistic regression.
#' @param work `list`.
#' @return A named `list` of contenders.
logit_peers <- function(work) {
  size <- ncol(matrices(work)$x)
  independence <- function(df) {
    function(n) {
      m <- matrices(work)
      x <- matrix(0, 2 * nrow(m$x), size)
      x[c(FALSE, TRUE), ] <- m$x
      unclass(bayesm::rmnlIndepMetrop(
        list(p = 2, y = m$y + 1, X = x), list(A = diag(1e-8, size)),
        list(R = n, nprint = 0, nu = df)
      )$betadraw)
    }
  }
  list(
    MCMCpack = function(n) {
      MCMCpack::MCMClogit(
        work$formula, work$data,
        burnin = 100, mcmc = n, tune = 2.4 / sqrt(size)
      )
    },
    `bayesm (6 df)` = independence(6), `bayesm (60 df)` = independence(60),
    rstanarm = stan_peer(work, stats::binomial()),
    JAGS = jags_peer(work, "logit(p[i]) <- ETA; y[i] ~ dbern(p[i])")
  )
}

#' The peers for a linear regression.
#' @param work `list`.
#' @return A named `list` of contenders.
linear_peers <- function(work) {
  from_bayesm <- function(sampler) {
    function(n) {
      m <- matrices(work)
      draws <- sampler(
        list(y = m$y, X = m$x), list(A = diag(1e-8, ncol(m$x))),
        list(R = n, nprint = 0)
      )
      cbind(unclass(draws$betadraw), unclass(draws$sigmasqdraw))
    }
  }
  list(
    MCMCpack = function(n) {
      MCMCpack::MCMCregress(work$formula, work$data, burnin = 10, mcmc = n)
    },
    `bayesm (Gibbs)` = from_bayesm(bayesm::runiregGibbs),
    `bayesm (direct)` = from_bayesm(bayesm::runireg),
    rstanarm = stan_peer(work, stats::gaussian()),
    JAGS = jags_peer(
      work, "y[i] ~ dnorm(ETA, tau)", "tau ~ dgamma(0.001, 0.001)"
    )
  )
}
