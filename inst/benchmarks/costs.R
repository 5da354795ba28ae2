# Costs that are not races: per row, per call, per core and in memory.

#' The median time of some code.
#' @param code A `function` of no arguments.
#' @param times `numeric(1)`.
#' @return `numeric(1)`, in seconds.
median_seconds <- function(code, times = 5) {
  stats::median(replicate(times, timed(code())$seconds))
}

#' The time of one iteration, from the difference of a long and a short
#' continuation.
#' @param work `list`.
#' @param iterations `numeric(1)`.
#' @param ... Further arguments of `bayes_probit()`.
#' @return `numeric(1)`, in seconds.
iteration_seconds <- function(work, iterations, ...) {
  fit <- suppressWarnings(mixwell::bayes_probit(
    work$formula, work$data, ...,
    draws = 1, warmup = 200, chains = 1, cores = 1
  ))
  more <- function(n) median_seconds(function() mixwell::sample_more(fit, n), 3)
  (more(iterations + 1) - more(1)) / iterations
}

#' The cost of an iteration of probit regression as the rows grow: nanoseconds a
#' row by Gibbs, and microseconds in all by default.
#' @return A `data.frame`.
row_costs <- function() {
  do.call(rbind, lapply(c(1e4, 1e5, 1e6), function(rows) {
    work <- workload("tall", "probit", rows)
    gibbs <- iteration_seconds(work, 1e8 / rows, method = "gibbs")
    data.frame(
      rows = rows, gibbs = 1e9 * gibbs / rows,
      auto = 1e6 * iteration_seconds(work, 3e4, thin = 50) / 50
    )
  }))
}

#' Seconds for a default fit of large data, beside `glm()`.
#' @return A `data.frame`.
large_fits <- function() {
  works <- list(huge = workload("tall", "logit", 1e6), Fertility = list(
    formula = morekids ~ gender1 * gender2 + age + afam + hispanic + other +
      work,
    data = aer_data("Fertility")
  ))
  do.call(rbind, Map(function(work, name) {
    fit <- function() mixwell::bayes_logit(work$formula, work$data)
    mle <- function() stats::glm(work$formula, stats::binomial(), work$data)
    kept <- fit()
    data.frame(
      workload = name, mixwell = median_seconds(fit, 3),
      glm = median_seconds(mle, 3), fitted = timed(stats::fitted(kept))$seconds
    )
  }, works, names(works)))
}

#' How far a fit raises the memory in use, by the high-water mark that Linux
#' keeps. It runs in a new process, as this one has freed memory to reuse.
#' @param work A `list` of a `formula` and its `data`.
#' @param ... Further arguments of `bayes_glm()`.
#' @return `numeric(1)`, in bytes; `NA` on another system.
peak_bytes <- function(work, ...) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA)
  }
  measure <- function(formula, data, ...) {
    bytes <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      1024 * as.double(gsub("\\D", "", line))
    }
    suppressWarnings(mixwell::bayes_lm(dist ~ speed, datasets::cars, draws = 5))
    gc()
    writeLines("5", "/proc/self/clear_refs")
    before <- bytes("VmRSS")
    suppressWarnings(mixwell::bayes_glm(formula, data, ...))
    bytes("VmHWM") - before
  }
  callr::r(measure, list(deparse1(work$formula), work$data, ...))
}

#' Peak memory above the data, in model matrices, with a million rows.
#' @return A `data.frame`.
peak_memory <- function() {
  whole <- workload("tall", "probit", 1e6)
  cases <- expand.grid(
    method = c("auto", "gibbs"), dropped = c(FALSE, TRUE),
    stringsAsFactors = FALSE
  )
  cases$matrices <- mapply(function(method, dropped) {
    work <- whole
    if (dropped) work$data$x1[[1]] <- NA
    peak_bytes(
      work, stats::binomial("probit"),
      method = method, draws = 5, warmup = 20
    ) / (8 * 1e6 * 20)
  }, cases$method, cases$dropped)
  cases
}

#' How many times faster four chains run on two cores than on one.
#' @param name `character(1)`, a workload.
#' @param draws `numeric(1)`.
#' @return `numeric(1)`.
two_core_gain <- function(name, draws) {
  work <- workload(name, "probit")
  seconds <- function(cores) {
    timed(mixwell::bayes_probit(
      work$formula, work$data,
      method = "gibbs", draws = draws, cores = cores
    ))$seconds
  }
  stats::median(replicate(5, seconds(1) / seconds(2)))
}

#' Single figures.
#' @return A `data.frame`.
single_costs <- function() {
  frogs <- workload("frogs", "probit")
  ising <- function(contender) {
    1e9 * median_seconds(function() contender(10000)) / 256^2 / 10000
  }
  lattices <- on_both_paths(mixwell::gibbs_ising, 256, 0.3, warmup = 0)
  heights <- user_targets()$heights
  values <- c(
    `default frogs fit, ms` = 1e3 * median_seconds(function() {
      mixwell::bayes_probit(frogs$formula, frogs$data)
    }, 21),
    `a translated run of one draw, ms` = 1e3 * median_seconds(function() {
      mixwell::metropolis(heights$density, heights$init, draws = 1, warmup = 0)
    }, 21),
    `two cores over one, frogs` = two_core_gain("frogs", 3e5),
    `two cores over one, tall` = two_core_gain("tall", 6000),
    `Ising 256 x 256, ns per site` = ising(lattices$default),
    `the same, portable` = ising(lattices$portable)
  )
  data.frame(what = names(values), value = unname(values))
}

cost_sections <- list(
  rows = row_costs, large = large_fits, memory = peak_memory,
  costs = single_costs
)
