# What translated code costs, against other ways to write it.

#' Times code.
#' @param code An expression.
#' @return `numeric(1)`.
seconds_for <- function(code) {
  began <- Sys.time()
  force(code)
  as.double(Sys.time() - began, units = "secs")
}

#' The least time that one evaluation of each program takes, in five rounds.
#' @param specs A named `list` of programs.
#' @param x `numeric`, their input.
#' @return A named `numeric`, in microseconds.
evaluation_times <- function(specs, x) {
  path <- getOption("mixwell.vector_path")
  seconds <- function(spec, n) {
    inputs <- matrix(x, length(x), n)
    seconds_for(mixwell:::evaluate_cpp(spec, inputs, 0, path)) / n
  }
  counts <- lapply(specs, function(spec) ceiling(0.05 / seconds(spec, 20)))
  1e6 * apply(replicate(5, mapply(seconds, specs, counts)), 1, min)
}

#' Translates a log density.
#' @param fn `function` of one vector.
#' @param x `numeric`, such a vector.
#' @param wrt `NULL`, or 1 for its gradient too.
#' @return A program.
translated <- function(fn, x, wrt = NULL) {
  input <- list(list(start = 0, shape = x))
  callable <- mixwell:::new_callable(fn, "f", "f", NULL, input)
  mixwell:::translate_callable(callable, wrt)
}

#' Densities written as loops.
#' @param in_cpp An `environment` with the functions of recursions.cpp.
#' @return A named `list`, each with a `density`, a point `x` and a `rival`.
looped_targets <- function(in_cpp) {
  son <- mixwell::pearson_heights$son
  father <- mixwell::pearson_heights$father
  returns <- c(100 * diff(log(datasets::EuStockMarkets[1:501, "DAX"])))
  waiting <- MASS::geyser$waiting
  list(
    `rows, against the vector form` = list(
      x = c(34, 0.51, 0.9),
      density = function(p) {
        total <- 0
        for (i in seq_along(son)) {
          mean <- p[1] + p[2] * father[i]
          total <- total + dnorm(son[i], mean, exp(p[3]), log = TRUE)
        }
        total
      },
      rival = translated(function(p) {
        sum(dnorm(son, p[1] + p[2] * father, exp(p[3]), log = TRUE))
      }, double(3))
    ),
    `GARCH, against C++` = list(
      x = c(0, 0.5, 0.2, 0.5),
      density = function(p) {
        variance <- 1
        total <- 0
        for (t in 2:length(returns)) {
          variance <- p[2] + p[3] * (returns[t - 1] - p[1])^2 + p[4] * variance
          total <- total + dnorm(returns[t], p[1], sqrt(variance), log = TRUE)
        }
        total
      },
      rival = mixwell:::pointer_spec(in_cpp$garch_in_cpp(returns), 4)
    ),
    `hidden Markov, against C++` = list(
      x = c(60, 80, 10, 7, 0.2, 0.3),
      density = function(p) {
        moves <- matrix(c(p[5], 1 - p[6], 1 - p[5], p[6]), 2)
        state <- c(0.5, 0.5)
        total <- 0
        for (value in waiting) {
          joint <- drop(state %*% moves) * dnorm(value, p[1:2], p[3:4])
          total <- total + log(sum(joint))
          state <- joint / sum(joint)
        }
        total
      },
      rival = mixwell:::pointer_spec(in_cpp$markov_in_cpp(waiting), 6)
    )
  )
}

#' Times the loops, their rivals and their gradients. It needs a compiler.
#' @return A `data.frame`, in microseconds.
time_loops <- function() {
  in_cpp <- new.env()
  file <- system.file("benchmarks", "recursions.cpp", package = "mixwell")
  Rcpp::sourceCpp(file, env = in_cpp)
  targets <- looped_targets(in_cpp)
  times <- t(vapply(targets, function(target) {
    specs <- list(
      loop = translated(target$density, target$x), rival = target$rival,
      gradient = translated(target$density, target$x, 1)
    )
    values <- lapply(
      specs[1:2], mixwell:::evaluate_cpp, cbind(target$x), 0, "portable"
    )
    stopifnot(isTRUE(all.equal(values$loop, values$rival)))
    evaluation_times(specs, target$x)
  }, double(3)))
  data.frame(
    workload = names(targets), times,
    ratio = times[, "loop"] / times[, "rival"],
    densities_a_gradient = times[, "gradient"] / times[, "loop"]
  )
}

#' Times the making and the running of a gradient of 10,000 parameters and
#' 100,000 rows.
#' @return A `data.frame`.
time_large_gradient <- function() {
  group <- rep_len(1:10000, 1e5)
  y <- as.integer(sin(1:1e5) > 0)
  density <- function(x) {
    sum(dbinom(y, 1, plogis(x[group]), log = TRUE)) + sum(dnorm(x, log = TRUE))
  }
  x <- cos(1:10000)
  seconds <- seconds_for(made <- translated(density, x, 1))
  times <- evaluation_times(
    list(density = translated(density, x), gradient = made), x
  )
  numbers <- made$scratch + sum(lengths(made$constants))
  data.frame(
    seconds_to_make = seconds, megabytes = 8e-6 * numbers, t(times)
  )
}

translator_sections <- list(
  loops = time_loops, large_gradient = time_large_gradient
)
