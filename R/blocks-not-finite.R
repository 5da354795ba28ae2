# What to tell the user whose log density is not finite.

#' @export
start_advice.mixwell_model_blocks <- function(model, error, block) { # nolint
  if (inherits(error, "mixwell::MissingDensity")) {
    return(missing_advice)
  }
  density <- model$steps[[block]]$log_density
  if (inherits(error, "mixwell::ZeroDensity") && may_underflow(density)) {
    return(c(
      "If the start is possible, the density may underflow to 0 before
      its log is taken. Add up logs, as in `sum(dnorm(y, log = TRUE))`.",
      NextMethod()
    ))
  }
  NextMethod()
}

missing_advice <- "Look for a missing value in the data, or an index or name
  that is not in its vector."

# Whether a function, or a helper, takes the log of what can be very small.
may_underflow <- function(fn) {
  calls <- calls_in(pack(fn))
  logs <- Filter(function(call) called_name(call) == "log", calls)
  exports <- getNamespaceExports("stats")
  generators <- exports[startsWith(exports, "r")]
  densities <- intersect(exports, sub("r", "d", generators))
  is_plain_density <- function(call) {
    name <- called_name(call)
    name == "prod" || (name %in% densities && !"log" %in% names(call))
  }
  "exp" %in% vapply(calls_in(logs), called_name, "") ||
    (length(logs) > 0 && any(vapply(calls, is_plain_density, NA)))
}

# Warns, once, of proposals at which the log density was NaN or NA.
#' @export
warn_of_counts.mixwell_model_blocks <- function(model, run) { # nolint
  count <- sum(state_counts(run, "undefined"))
  if (count == 0) {
    return(invisible())
  }
  found <- undefined_point(run)
  bounds <- wanted_bounds(run, found)
  # A differentiated density gives NaN where R would stop, or at extremes.
  in_r <- if (!is.null(found)) density_in_r(model, found$block, found$point)
  warn(
    "nan",
    "The log density was NaN or NA at {counted(count, 'proposal')}, which
    {if (count == 1) 'was' else 'were'} rejected.",
    if (!is.null(found)) {
      "It was {found$value}{found$where} at {list_values(found$point, 12)}."
    },
    if (inherits(in_r, "error")) {
      "In R it stops there: {conditionMessage(in_r)}"
    } else if (isTRUE(is.finite(in_r))) {
      "R gives {list_values(c(in_r))} there, but the translation cannot follow
      such extreme values."
    },
    "That is right only if they lie outside the support. If so, return -Inf
    there.",
    if (identical(found$value, "NA")) missing_advice,
    if (length(bounds) > 0) "Or give {enumerate(bounds, 3)}.",
    fields = list(count = count, point = found$point)
  )
}

# One such proposal, if a chain knows of one: its `point`, the `value` there,
# its `block`, and `where` that is in words.
undefined_point <- function(run) {
  for (key in state_keys(run, "undefined_at")) {
    state <- Find(function(state) any(is.finite(state[[key]])), run$states)
    if (!is.null(state)) {
      block <- key_blocks(run, key)
      return(list(
        point = stats::setNames(state[[key]], run$model$state_columns),
        value = if (state[[sub("at$", "is_na", key)]] == 1) "NA" else "NaN",
        block = block %||% 1,
        where = if (!is.null(block)) paste0(" in block ", list_names(block))
      ))
    }
  }
}

# A bound may be missing where the point lies beyond all the draws, though not
# so far that overflow is the likelier cause, on a side that has none.
wanted_bounds <- function(run, found) {
  model <- run$model
  if (is.null(found) || min(run$rows) == 0) {
    return(NULL)
  }
  step <- model$steps[[found$block]]
  places <- block_starts(model)[[found$block]] + seq_along(step$lower)
  columns <- model$layout$parameters[match(places, model$kept)]
  chains <- even_chains(run)
  unlist(lapply(which(!is.na(columns)), function(j) {
    ends <- range(pool_draws(chains, columns[[j]]))
    beyond <- (found$point[[places[[j]]]] - ends) * c(-1, 1)
    open <- is.infinite(c(step$lower[[j]], step$upper[[j]]))
    near <- beyond > 0 & beyond < 10 * max(abs(ends))
    sides <- c("lower", "upper")[open & near]
    sprintf("`%s` for %s", sides, list_names(model$columns[[columns[[j]]]]))
  }))
}
