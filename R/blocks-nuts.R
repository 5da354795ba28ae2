#' @rdname steps
#' @export
step_nuts <- function(log_density, ..., gradient = NULL, lower = -Inf,
                      upper = Inf, constrain = NULL, target_accept = 0.8,
                      max_depth = 10) {
  check_no_dots(...)
  require_arguments("log_density")
  check_function(log_density, "log_density")
  new_nuts_step(environment())
}

# `args` is the environment of nuts() or step_nuts().
new_nuts_step <- function(args) {
  step <- new_density_step(
    "nuts", args$log_density, args$lower, args$upper,
    target_accept = check_level(args$target_accept, "target_accept"),
    max_depth = check_count(args$max_depth, "max_depth", most = 20)
  )
  if (!is.null(args$gradient)) {
    step$gradient <- check_function(args$gradient, "gradient")
  }
  step$constrain <- check_constrain(args$constrain)
  step
}

is_nuts <- function(step) inherits(step, "mixwell_step_nuts")

# The names of the statistics that a model's steps record, or NULL.
nuts_columns <- function(steps) {
  count <- sum(vapply(steps, is_nuts, NA))
  if (count > 0) rep(nuts_statistics, count)
}

# Whether the translator has to work out a step's gradient.
derives_gradient <- function(step) is_nuts(step) && is.null(step$gradient)

#' @export
size_step.mixwell_step_nuts <- function(step, names, shapes) { # nolint
  step <- NextMethod()
  step$pieces <- constraint_pieces(step, shapes, frees_bounds = TRUE)
  step
}

#' @export
admit_start.mixwell_step_nuts <- function(step, start, columns) { # nolint
  just_inside(NextMethod(), step)
}

#' @export
default_updates.mixwell_step_nuts <- function(step) { # nolint
  c(warmup = 1000, draws = if (length(step$lower) > 50) 2500 else 5000)
}

#' @export
step_spec.mixwell_step_nuts <- function(step, block, model, f) { # nolint
  density <- density_callable(step, block, model)
  if (derives_gradient(step)) {
    density$wrt <- if (is.numeric(block)) {
      seq_along(density$inputs)
    } else {
      match(block, names(density$inputs))
    }
  } else {
    step$gradient <- f(gradient_callable(step, density, block, model))
  }
  step$log_density <- f(density)
  step$bounds <- moved_bounds(step)
  step$cost <- gradient_cost(step)
  step
}

# The gradient of nuts() is called as its density is, less what it does not
# name.
gradient_callable <- function(step, density, block, model) {
  fn <- step$gradient
  size <- length(step$lower)
  if (!is.numeric(block)) {
    label <- paste0("the gradient for `", block, "`")
    return(named_callable(fn, label, block_inputs(model), model$data, size))
  }
  formals <- names(formals(args(fn)))
  taken <- function(values) {
    names <- names(values) %||% character(length(values))
    values["..." %in% formals | names %in% c("", formals)]
  }
  callable <- new_callable(
    fn, "gradient", "`gradient`", size, taken(density$inputs),
    taken(density$constants)
  )
  callable$parts <- lengths(step$arguments)
  callable
}

# A rough count of the multiply-adds in a gradient, against which the kernel
# weighs a costlier metric. It is never taken from the clock.
gradient_cost <- function(spec) {
  functions <- spec[intersect(c("log_density", "gradient"), names(spec))]
  sum(vapply(functions, function(fn) {
    fn[["cost"]] %||% (
      100 * length(spec$lower) + 1e5 * identical(fn$route, "r")
    )
  }, 0))
}

# Has the translator differentiate a log density.
derived_spec <- function(callable) {
  if (!is.function(callable$fn)) {
    fail("argument", "A log density in C++ needs a `gradient`.")
  }
  with_gradient_errors(translate_callable(callable, callable$wrt))
}

# Other functions can run in R if they cannot be translated. This one cannot.
with_gradient_errors <- function(code) {
  tryCatch(code, mixwell_error_translation = function(e) {
    fail(
      "translation", "The gradient cannot be worked out.", "{e$reason}",
      "Rewrite that part (see `?translation`); if it uses only data, work it out
      beforehand. Or give a `gradient`. Or use `metropolis()` or
      `step_metropolis()`, which need none.",
      fields = list(reason = e$reason)
    )
  })
}

# What is wrong with a density in R would otherwise be reported as a failure to
# differentiate it.
check_derivable <- function(model, start) {
  for (k in which(vapply(model$steps, derives_gradient, NA))) {
    if (model$translate == "never") {
      fail(
        "argument", "With `translate = \"never\"` the gradient cannot be worked
        out. Give a `gradient`."
      )
    }
    error <- density_in_r(model, k, start)
    if (inherits(error, "error")) {
      where <- list(values = start, block = k)
      fail_in_chain("start", error, list(model = model), 1, where)
    }
  }
}

# The value or the error that a differentiated density gives in R at a state.
density_in_r <- function(model, block, state) {
  step <- model$steps[[block]]
  if (derives_gradient(step) && is.function(step$log_density)) {
    if (is.numeric(block)) block <- names(model$steps)[block] %||% 1
    spec <- callback_spec(density_callable(step, block, model))
    value_or_error(with_rng_kept(suppressWarnings(
      evaluate_cpp(spec, cbind(state), 0, "portable")
    )))
  }
}
