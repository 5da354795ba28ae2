# The check at the end of every run; see ?run_arguments.

most_rhat <- 1.01
least_ess <- 400
least_acceptance <- 0.02

#' One column of every chain, centred and scaled, since posterior takes draws
#' that differ by under 1e-16 to be constant.
#' @param chains A `list` of matrices.
#' @param column `integer(1)`.
#' @param rows `integer`.
#' @return A `matrix` with a column per chain, and its `unit` as an attribute.
#' @noRd
standard_draws <- function(chains, column, rows = seq_len(nrow(chains[[1]]))) {
  x <- vapply(chains, .subset, double(length(rows)), rows, column)
  x <- matrix(x - x[1], length(rows), length(chains))
  unit <- max(abs(x), 0)
  structure(if (unit > 0) x / unit else x, unit = unit)
}

#' Computes a diagnostic of the posterior package.
#' @param name `character(1)`.
#' @param x A `matrix` of draws.
#' @return `numeric(1)`, `NA` where it is undefined.
#' @noRd
diagnostic <- function(name, x) {
  if (nrow(x) < 4) {
    return(NA_real_)
  }
  # It warns when it caps the size of an antithetic chain.
  value <- suppressWarnings(getExportedValue("posterior", name)(x))
  if (is.nan(value)) NA_real_ else as.double(value)
}

#' The lesser of the bulk and the tail effective sample size.
#' @param x A `matrix` of draws.
#' @return `numeric(1)`.
#' @noRd
worst_ess <- function(x) {
  pmin(diagnostic("ess_bulk", x), diagnostic("ess_tail", x), na.rm = TRUE)
}

#' Finds the reasons not to trust a run.
#' @param run `list`.
#' @return `character`, one sentence each.
#' @noRd
find_problems <- function(run) {
  rows <- min(run$rows, run$plan$draws)
  total <- rows * length(run$rows)
  mixing <- if (rows < 4 || total < least_ess) {
    paste0(
      "It has only ", counted(total, "draw"), ": too few for a reliable R-hat ",
      "or an effective sample size of ", least_ess, "."
    )
  } else {
    chains <- lapply(seq_along(run$rows), chain_so_far, run = run, rows = rows)
    mixing_problems(chains)
  }
  c(acceptance_problem(run), mixing)
}

#' Screens every column, and has posterior judge the worst.
#' @param chains A `list` of matrices.
#' @return `character`.
#' @noRd
mixing_problems <- function(chains) {
  rough <- screen_cpp(chains, vector_paths_cpp()[[1]])
  last <- nrow(chains[[1]])
  rows <- rev(seq.int(last, 1, by = -ceiling(last / 10000)))
  judge <- function(rough, suspicion, measure) {
    worst <- utils::head(order(-suspicion), 3)
    worst <- worst[which(suspicion[worst] > 0)]
    values <- vapply(worst, function(j) {
      measure(standard_draws(chains, j, rows))
    }, 0)
    values[is.na(values)] <- rough[worst][is.na(values)]
    stats::setNames(values, colnames(chains[[1]])[worst])
  }
  rhat <- judge(rough[1, ], rough[1, ] - 1.005, function(x) {
    diagnostic("rhat", x)
  })
  ess <- judge(rough[2, ], 2 * least_ess - rough[2, ], worst_ess)
  c(
    if (any(rhat > most_rhat)) {
      sprintf(
        "The chains disagree: R-hat is %.3f for %s, and should be under %s.",
        max(rhat), list_names(names(which.max(rhat))), most_rhat
      )
    },
    if (any(ess < least_ess)) {
      sprintf(
        "The effective sample size is only %.0f for %s, and should be over %s.",
        floor(min(ess)), list_names(names(which.min(ess))), least_ess
      )
    }
  )
}

#' Looks for a Metropolis step that hardly moves.
#' @param run `list`.
#' @return `character`.
#' @noRd
acceptance_problem <- function(run) {
  rates <- block_acceptance(run)
  if (any(rates < least_acceptance, na.rm = TRUE)) {
    worst <- arrayInd(which.min(rates), dim(rates))
    block <- colnames(rates)[worst[[2]]]
    sprintf(
      "Chain %d barely moves%s: it accepted %s%% of its proposals.", worst[[1]],
      if (is.null(block)) "" else paste0(" in block `", block, "`"),
      format(100 * rates[worst], digits = 2)
    )
  }
}

#' Warns of a run that cannot be trusted.
#' @param run `list`.
#' @return `NULL`.
#' @noRd
warn_problems <- function(run) {
  if (length(run$problems) > 0) {
    warn(
      "convergence", "This run cannot be trusted yet.",
      sprintf("* {run$problems[[%d]]}", seq_along(run$problems)),
      run$model$advice,
      "For more draws, use `sample_more()` or `sample_until()`.",
      fields = list(problems = run$problems)
    )
  }
}

#' Warns, once, of proposals at which the log density was NaN.
#' @param run `list`.
#' @return `NULL`.
#' @noRd
warn_undefined <- function(run) {
  count <- sum(state_counts(run, "undefined"))
  if (count > 0) {
    warn(
      "nan",
      "The log density was NaN or NA at {counted(count, 'proposal')}, which
      {if (count == 1) 'was' else 'were'} rejected.",
      "That is right only if they lie outside the support. If so, return -Inf
      there or give `lower` and `upper`.",
      fields = list(count = count)
    )
  }
}
