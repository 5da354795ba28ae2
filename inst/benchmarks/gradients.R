# Races nuts() against Stan on the models of own-models.R. Both have 1,000
# iterations of warm-up and the same start. We are charged for the whole call,
# translation included, and Stan only for its own clock of warm-up and sampling.

#' Compiles a Stan model, or reads it from the cache.
#' @param name `character(1)`.
#' @return A `stanmodel`.
compiled_stan <- function(name) {
  code <- readLines(system.file(
    "benchmarks", "stan", paste0(name, ".stan"),
    package = "mixwell"
  ))
  if (utils::packageVersion("rstan") < "2.26") {
    code <- sub("array(\\[\\w+\\]) (\\w+) (\\w+);", "\\2 \\3\\1;", code)
  }
  code <- paste(code, collapse = "\n")
  folder <- tools::R_user_dir("mixwell-benchmarks", "cache")
  file <- file.path(folder, paste0(name, ".rds"))
  if (!file.exists(file) || trimws(readRDS(file)@model_code) != code) {
    dir.create(folder, recursive = TRUE, showWarnings = FALSE)
    # Debian's BH package holds no headers.
    boost <- if (!nzchar(system.file("include", package = "BH"))) "/usr/include"
    saveRDS(rstan::stan_model(model_code = code, boost_lib = boost), file)
  }
  readRDS(file)
}

#' Makes a contender of Stan, which reports its own `seconds`.
#' @param name `character(1)`.
#' @param model A `list`; see own-models.R.
#' @return A `function`.
stan_contender <- function(name, model) {
  compiled <- compiled_stan(name)
  function(n) {
    fit <- rstan::sampling(
      compiled, model$data,
      init = list(model$init), chains = 1, warmup = 1000, iter = 1000 + n,
      refresh = 0, save_warmup = FALSE
    )
    structure(
      as.matrix(fit, pars = names(model$init)),
      seconds = sum(rstan::get_elapsed_time(fit))
    )
  }
}

#' Races one model.
#' @param name `character(1)`.
#' @return A `data.frame`.
race_stan <- function(name) {
  model <- own_models[[name]]()
  arguments <- c(model[names(model) != "data"], model$data)
  ours <- function(n) {
    do.call(mixwell::nuts, c(arguments, draws = n, chains = 1, cores = 1))
  }
  race(name, list(nuts = ours), list(Stan = stan_contender(name, model)))
}

gradient_sections <- list(
  stan = function() do.call(rbind, lapply(names(own_models), race_stan))
)
