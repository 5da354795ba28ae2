# Races of the regression samplers, in effective draws per second.

#' Races a regression on several workloads.
#' @param names `character`.
#' @param link `character(1)`.
#' @param peers A `function` of a workload.
#' @param sampler `function`.
#' @param ... Its further arguments.
#' @return A `data.frame`.
race_regression <- function(names, link, peers, sampler, ...) {
  do.call(rbind, lapply(names, function(name) {
    work <- workload(name, link)
    ours <- on_both_paths(sampler, work$formula, work$data, ...)
    # Where augmentation mixes slowly, a short run would overstate its ESS.
    race(name, ours, peers(work), n = if (name == "rare") 4000 else 1500)
  }))
}

regression_sections <- list(
  gibbs = function() {
    race_regression(
      c("frogs", "tall"), "probit", probit_gibbs_peers, mixwell::bayes_probit,
      method = "gibbs"
    )
  },
  probit = function() {
    race_regression(
      c("frogs", "tall", "wide", "rare"), "probit", probit_peers,
      mixwell::bayes_probit
    )
  },
  logit = function() {
    race_regression(
      c("frogs", "tall"), "logit", logit_peers, mixwell::bayes_logit
    )
  },
  linear = function() {
    do.call(rbind, lapply(c("heights", "wide"), function(name) {
      work <- workload(name, "identity")
      ours <- on_both_paths(mixwell::bayes_lm, work$formula, work$data)
      # Much of the time goes on first touching the draws' memory. Each path has
      # a race of its own, lest one reuse what the other has just freed.
      peers <- linear_peers(work)
      rbind(race(name, ours[1], peers, 1500), race(name, ours[2], peers, 1500))
    }))
  }
)
