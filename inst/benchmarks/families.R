# Races of bayes_glm()'s other families, on real data.

#' The housing survey, with a row for each person.
#' @return A `list` of a `formula` and its `data`.
housing <- function() {
  people <- MASS::housing[rep(1:72, MASS::housing$Freq), ]
  list(formula = Sat ~ Infl + Type + Cont, data = people)
}

#' One of AER's data sets.
#' @param name `character(1)`.
#' @return A `data.frame`.
aer_data <- function(name) {
  get(utils::data(list = name, package = "AER", envir = environment()))
}

#' A contender from MCMCpack.
#' @param sampler `function`.
#' @param work `list`.
#' @param ... Its further arguments.
#' @return A `function`.
mcmcpack_peer <- function(sampler, work, ...) {
  function(n) {
    sampler(work$formula, data = work$data, ..., burnin = 100, mcmc = n)
  }
}

#' The peers for a workload of each family.
#' @param work `list`.
#' @return A named `list` of contenders.
poisson_peers <- function(work) {
  list(
    MCMCpack = mcmcpack_peer(MCMCpack::MCMCpoisson, work),
    rstanarm = stan_peer(work, stats::poisson())
  )
}

negbin_peers <- function(work) {
  list(
    MCMCpack = mcmcpack_peer(MCMCpack::MCMCnegbin, work),
    rstanarm = stan_peer(work, rstanarm::neg_binomial_2()),
    bayesm = function(n) {
      # It looks for this variable, though it does not use the value.
      assign("alpha", 1, globalenv())
      m <- matrices(work)
      draws <- bayesm::rnegbinRw(
        list(y = m$y, X = m$x), list(A = diag(1e-8, ncol(m$x))),
        list(R = n, nprint = 0)
      )
      cbind(unclass(draws$betadraw), unclass(draws$alphadraw))
    }
  )
}

ordinal_peers <- function(work) {
  list(
    MCMCpack = mcmcpack_peer(MCMCpack::MCMCoprobit, work, tune = 0.06),
    bayesm = function(n) {
      m <- matrices(work)
      draws <- bayesm::rordprobitGibbs(
        list(y = as.integer(m$y), X = m$x, k = nlevels(m$y)),
        list(A = diag(1e-8, ncol(m$x))), list(R = n + 100, nprint = 0)
      )
      cbind(unclass(draws$betadraw), unclass(draws$dstardraw))[-(1:100), ]
    },
    rstanarm = function(n) {
      rstanarm::stan_polr(
        work$formula, work$data,
        method = "probit", prior = NULL, chains = 1, iter = n + 300,
        warmup = 300, refresh = 0, do_residuals = FALSE
      )
    }
  )
}

categorical_peers <- function(work) {
  list(
    MCMCpack = mcmcpack_peer(MCMCpack::MCMCmnl, work, tdf = 60),
    bayesm = function(n) {
      m <- matrices(work)
      x <- kronecker(m$x, diag(nlevels(m$y))[, -1])
      unclass(bayesm::rmnlIndepMetrop(
        list(p = nlevels(m$y), y = as.integer(m$y), X = x),
        list(A = diag(1e-8, ncol(x))), list(R = n, nprint = 0, nu = 60)
      )$betadraw)
    }
  )
}

tobit_peers <- function(work) {
  list(MCMCpack = mcmcpack_peer(MCMCpack::MCMCtobit, work))
}

#' Races one family.
#' @param label `character(1)`.
#' @param work `list`.
#' @param family What `bayes_glm()` takes.
#' @param peers A `function` of the workload.
#' @return A `data.frame`.
race_family <- function(label, work, family, peers) {
  ours <- on_both_paths(mixwell::bayes_glm, work$formula, work$data, family)
  race(label, ours, peers(work), n = 500)
}

#' How many times as long a short fit of each family takes on a million rows as
#' on a tenth of them, and its peak memory in model matrices.
#' @return A `data.frame`.
family_growth <- function() {
  rating <- function(y) cut(y, c(-Inf, -1, 1, Inf))
  count <- function(y) stats::rnbinom(length(y), 5, mu = exp(y / 2))
  responses <- list(
    poisson = count, negbin = count, gamma = exp, student = identity,
    tobit = identity, ordinal = rating, categorical = rating
  )
  works <- lapply(c(1e5, 1e6), function(n) workload("tall", "identity", n))
  do.call(rbind, lapply(names(responses), function(name) {
    family <- if (name == "gamma") stats::Gamma("log") else name
    costs <- vapply(works, function(work) {
      work$data$y <- responses[[name]](work$data$y)
      fit <- function() {
        mixwell::bayes_glm(
          work$formula, work$data, family,
          draws = 20, warmup = 20, chains = 1, cores = 1
        )
      }
      bytes <- peak_bytes(work, family, draws = 5, warmup = 20)
      c(median_seconds(fit, 3), bytes / (8 * 20 * nrow(work$data)))
    }, c(0, 0))
    data.frame(
      name,
      growth = costs[1, 2] / costs[1, 1], memory = costs[2, 2],
      memory_at_a_tenth = costs[2, 1]
    )
  }))
}

family_sections <- list(growth = family_growth, families = function() {
  breaks <- list(formula = breaks ~ wool * tension, data = datasets::warpbreaks)
  quine <- list(formula = Days ~ Eth + Sex + Age + Lrn, data = MASS::quine)
  affairs <- list(
    formula = affairs ~ age + yearsmarried + religiousness + occupation +
      rating,
    data = aer_data("Affairs")
  )
  probit <- mixwell::family_ordinal("probit")
  rbind(
    race_family("warpbreaks", breaks, stats::poisson(), poisson_peers),
    race_family("quine", quine, "negbin", negbin_peers),
    race_family("housing, ordinal", housing(), probit, ordinal_peers),
    race_family("housing", housing(), "categorical", categorical_peers),
    race_family("Affairs", affairs, "tobit", tobit_peers)
  )
})
