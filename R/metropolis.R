#' Metropolis sampling of your own log density
#'
#' Give a log density and a start. The default proposal needs no tuning. Where
#' it can, the package translates your function and runs it natively, on
#' threads; see [translation].
#'
#' The log density must be finite at the start. At a proposal, `-Inf` rejects.
#' `NaN` and `NA` reject too, and are counted and warned of once. `+Inf` is an
#' error. The density of the current point is never computed again, so it may be
#' an unbiased random estimate.
#'
#' @param log_density A `function` whose first argument is the parameter vector,
#'   with the names of `init`, and which returns one number: the log density up
#'   to a constant. Or an `externalptr` to one in C++; see [mixwell_cpp].
#' @param init One start (a `numeric` vector), an unnamed `list` of one per
#'   chain, or a `function` of the chain number that returns one.
#' @param ... Further arguments of `log_density`.
#' @param translate `character(1)`. `"auto"` runs your functions natively where
#'   it can and in R otherwise. `"always"` is an error where it cannot, and
#'   `"never"` always calls R.
#' @param keep_log_density `logical(1)`. Whether to add a column `log_density`
#'   with the log density of each draw.
#' @param draws `numeric(1)`. The number of draws to keep from each chain.
#'   `NULL` means 10,000, or `5000 + 2500 * d` if that is more, for a Metropolis
#'   update of `d` parameters; but fewer if a chain would hold over 5 million
#'   numbers.
#' @param warmup `numeric(1)`. Iterations to run first and drop. `NULL` means
#'   1,000 updates of each block, or `5000 + 50 * d^2` (at most a million) for
#'   an adaptive proposal in `d` dimensions.
#' @inheritParams steps
#' @inheritParams run_arguments
#' @return A [mixwell_fit]. Its columns have the names of `init`, or else that
#'   of the first argument of `log_density`, as in `theta[1]`.
#' @examples
#' # A proportion: 100 successes in 500,000, with a Beta(12, 120000) prior.
#' log_posterior <- function(theta, k, n) {
#'   dbinom(k, n, theta, log = TRUE) + dbeta(theta, 12, 120000, log = TRUE)
#' }
#' metropolis(log_posterior, 2e-4, k = 100, n = 5e5, lower = 0, upper = 1)
#' @export
metropolis <- function(log_density, init, ..., proposal = proposal_adaptive(),
                       lower = -Inf, upper = Inf,
                       translate = c("auto", "always", "never"),
                       keep_log_density = FALSE, draws = NULL, warmup = NULL,
                       thin = 1, chains = 4, seed = NULL,
                       cores = getOption("mc.cores", 2L),
                       progress = interactive(), backend = "threads",
                       checkpoint = NULL) {
  if (missing(init)) fail("argument", "Give `init`, a point to start from.")
  settings <- run_settings(environment(), open = TRUE)
  points <- lapply(expand_init(init, settings), check_parameter_vector)
  shape <- shape_of(points[[1]])
  columns <- parameter_names(shape, log_density)
  step <- metropolis_step(log_density, proposal, lower, upper)
  step <- size_step(step, columns)
  starts <- lapply(points, function(point) {
    admit_start(match_shape(point, shape, "init"), step, columns)
  })
  keeps <- check_flag(keep_log_density, "keep_log_density")
  model <- blocks_model(
    list(shape), list(step), list(...), check_scan("systematic"), translate,
    state_columns = columns, kept = seq_along(columns), keeps_log_density = keeps,
    heading = paste("Your log density, in", counted(length(shape), "parameter")),
    method_name = paste("Metropolis,", proposal$label, "proposal"),
    advice = metropolis_advice[[if (adapts(step)) "adaptive" else "fixed"]]
  )
  model$fingerprint <- check_density(log_density, model, starts)
  settings <- default_lengths(settings, environment(), list(step), 1, length(shape))
  run_sampler(model, starts, settings)
}

metropolis_advice <- c(
  adaptive = "A longer `warmup`, a better `init` or another parameterisation may
    help.",
  fixed = "The proposal may be on the wrong scale. `proposal_adaptive()` finds
    the scale by itself."
)

#' Checks one start of `metropolis()`.
#' @param start Any object.
#' @return A `double` vector or array.
#' @noRd
check_parameter_vector <- function(start) {
  if (is.list(start) && all(lengths(start) == 1)) start <- unlist(start)
  check_numbers(start, "init", "a vector of finite numbers")
}

#' Names the parameters of a log density.
#' @param shape `numeric`.
#' @param log_density Any object.
#' @return `character`.
#' @noRd
parameter_names <- function(shape, log_density) {
  formals <- if (is.function(log_density)) names(formals(args(log_density)))
  stem <- c(setdiff(formals[1], "..."), "theta")[[1]]
  numbered_names(names(shape), length(shape), "init", element_names(stem, shape))
}

#' Checks the argument `log_density` against the rest of a model.
#' @param log_density Any object.
#' @param model `list`.
#' @param starts A `list` of `double` vectors.
#' @return For a pointer, its value at the first start, which is all that can be
#'   known of it after saving; otherwise `NULL`.
#' @noRd
check_density <- function(log_density, model, starts) {
  if (is.function(log_density)) {
    return(NULL)
  }
  if (typeof(log_density) != "externalptr") {
    refuse("log_density", "a function, or a pointer to one in C++", log_density)
  }
  if (length(model$data) > 0) {
    fail(
      "argument", "A C++ log density takes no further arguments, but `...` has
      {enumerate(numbered_names(names(model$data), length(model$data), '...'))}."
    )
  }
  spec <- pointer_spec(log_density, length(starts[[1]]))
  with_core_errors(evaluate_cpp(spec, cbind(starts[[1]]), 0, "portable"), "start")
}
