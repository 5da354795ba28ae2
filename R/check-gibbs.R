#' Test Gibbs steps against a joint density
#'
#' Does each step draw from the conditional that the joint density implies? This
#' catches the usual slips, such as a variance passed as an sd, a rate passed as
#' a scale, or a forgotten prior term.
#'
#' Each block is tested at up to four states: `init` and three from a short run.
#' With the other blocks held there, the step is drawn from many times, and each
#' draw is given a few Metropolis moves that leave the true conditional
#' invariant. If the step is right, the draws before and after those moves are
#' exchangeable, so any change in a statistic is symmetric about zero. The test
#' looks for a drift in each element's location and spread, and in the log
#' density. For a [step_metropolis()] or [step_slice()] it checks instead that
#' the step's log density differs from the joint by a constant.
#'
#' @section False alarms:
#' A correct step fails with probability at most `alpha`. That bound needs no
#' large sample (Pinelis 1994), and allows for all the statistics and states. It
#' is approximate for a step that takes its own block as an argument, since its
#' draws then form a chain. `inst/validation/false-alarms.R` in the sources
#' measures the rate, and `vignette("performance")` has the result.
#'
#' A pass is not a proof. An error can be too small to see, lie at other states,
#' or be in the proposal of a `step_metropolis()`, which is not tested.
#'
#' @param log_density A `function` that names the blocks and data that it needs,
#'   as a step does, and returns the log joint density up to a constant. It must
#'   be `-Inf`, `NaN` or an error outside the support.
#' @param init A named `list` with a start for each block.
#' @param ... Not used: the arguments after it must be named in full.
#' @param draws `numeric(1)`. Draws of each step at each state. More find
#'   smaller errors.
#' @param alpha `numeric(1)`. The false-alarm rate for each block.
#' @inheritParams gibbs
#' @inheritParams run_arguments
#' @return A `data.frame` with a row for each step: its `block`, whether it
#'   `passed`, a `p_value` (`NA` where the check is not statistical), and a
#'   `note` of what was wrong.
#' @references Pinelis, I. (1994). Extremal probabilistic problems and
#'   Hotelling's T-squared test under a symmetry condition. *Annals of
#'   Statistics* 22, 357--368.
#' @examples
#' # The step for y passes a variance where rnorm() wants an sd.
#' check_gibbs(
#'   steps = list(
#'     x = function(y, rho) rnorm(1, rho * y, sqrt(1 - rho^2)),
#'     y = function(x, rho) rnorm(1, rho * x, 1 - rho^2)
#'   ),
#'   log_density = function(x, y, rho) {
#'     -(x^2 - 2 * rho * x * y + y^2) / (2 * (1 - rho^2))
#'   },
#'   init = list(x = 0, y = 0), data = list(rho = 0.8), seed = 1
#' )
#' @export
check_gibbs <- function(steps, log_density, init, data = list(), ...,
                        draws = 2000, alpha = 0.001, seed = NULL) {
  check_no_dots(...)
  draws <- check_count(draws, "draws", 100, 1e6)
  alpha <- check_level(alpha, "alpha")
  seed <- check_seed(seed)
  start <- check_blocks(init, check_steps(steps))
  model <- gibbs_model(steps, start, data, check_scan("systematic"), "never")
  joint <- state_function(named_callable(
    check_function(log_density, "log_density"), "`log_density`",
    block_inputs(model), as.list(data)
  ))
  results <- with_chain_seed(seed, 2, suppressWarnings({
    visited <- short_run(steps, start, data, seed, model)
    states <- testable_states(visited, joint)
    lapply(map_callables(model, identity), function(step) {
      if (step$type == "draw") {
        test_draws(step, states, joint, draws)
      } else {
        test_density(step, states, joint, visited)
      }
    })
  }))
  p_value <- vapply(results, function(result) result$p_value %||% NA_real_, 0)
  note <- vapply(results, function(result) result$note %||% "", "")
  passed <- ifelse(is.na(p_value), !nzchar(note), p_value > alpha)
  data.frame(
    block = names(steps), passed = passed, p_value = p_value,
    note = replace(note, passed, "")
  )
}

#' Makes a function of the whole state from a callable.
#' @param callable `list`.
#' @return A `function` of a state, or a `matrix` of them, that gives a column
#'   for each.
#' @noRd
state_function <- function(callable) {
  spec <- callback_spec(callable)
  function(states) {
    evaluate_cpp(spec, as.matrix(states), 0, "portable")
  }
}

#' Runs the steps briefly. Wrong steps may well break down, and what came before
#' that is still of use.
#' @param steps,start,data `list`s.
#' @param seed `numeric(1)`.
#' @param model `list`.
#' @return A `matrix` with a column per state, the start first.
#' @noRd
short_run <- function(steps, start, data, seed, model) {
  before <- as.list(stopped)
  on.exit(stopped$fit <- before$fit)
  on.exit(stopped$model <- before$model, add = TRUE)
  fit <- tryCatch(
    gibbs(steps, start, data,
      translate = "never", draws = 60, warmup = 0, chains = 1, seed = seed,
      progress = FALSE
    ),
    mixwell_error_sampling = function(e) e$fit
  )
  cbind(flatten_blocks(start, model), t(unname(pool_draws(fit))))
}

#' Chooses the states to test at.
#' @param visited A `matrix` of states.
#' @param joint `function`.
#' @return A `list` of `double` vectors.
#' @noRd
testable_states <- function(visited, joint) {
  # At the start, an error in the density is the user's to see.
  joint(visited[, 1])
  usable <- which(is.finite(support_density(joint, visited)))
  if (length(usable) == 0) {
    fail(
      "start", "`log_density` is not finite at `init`, nor at any state that the
      steps led to. Start at a point of positive density."
    )
  }
  chosen <- usable[unique(round(seq(1, length(usable), length.out = 4)))]
  lapply(chosen, function(k) visited[, k])
}

#' Evaluates a log density at points that may be outside its support.
#' @param density A `function` from `state_function()`.
#' @param states A `matrix` of them.
#' @return `double`, -Inf where it is NaN or an error.
#' @noRd
support_density <- function(density, states) {
  values <- tryCatch(density(states), error = function(e) {
    apply(states, 2, function(state) {
      tryCatch(density(state), error = function(e) -Inf)
    })
  })
  replace(as.vector(values), is.na(values), -Inf)
}

#' Puts values of one block into copies of a state.
#' @param state `double`.
#' @param step `list`.
#' @param values A `matrix` with a column per value.
#' @return A `matrix` of states.
#' @noRd
with_block <- function(state, step, values) {
  states <- matrix(state, length(state), ncol(values))
  states[step$start + seq_len(step$size), ] <- values
  states
}

#' Checks that a step's log density is the joint's, up to a constant.
#' @param step `list`.
#' @param states A `list` of `double` vectors.
#' @param joint `function`.
#' @param visited A `matrix` of states.
#' @return A `list` with a `note` if it is not.
#' @noRd
test_density <- function(step, states, joint, visited) {
  own <- state_function(step$log_density)
  values <- visited[step$start + seq_len(step$size), , drop = FALSE]
  if (all(values == values[, 1]) && !identical(step$proposal$type, "user")) {
    values <- values * exp(stats::rnorm(length(values), sd = 0.1)) +
      (values == 0) * stats::rnorm(length(values), sd = 0.1)
    values <- pmin(pmax(values, step$lower), step$upper)
  }
  for (state in states) {
    points <- cbind(state, with_block(state, step, values))
    a <- support_density(own, points)
    b <- support_density(joint, points)
    gap <- abs(a - a[[1]] - (b - b[[1]]))
    same <- gap <= 1e-6 + 1e-10 * (abs(b) + abs(b[[1]])) & is.finite(b)
    if (!isTRUE(all(same | (a == -Inf & b == -Inf)))) {
      return(list(note = "its log density is not the joint plus a constant"))
    }
  }
  list()
}
