# The statistical test behind check_gibbs(). Draws are the columns of a matrix.

#' Tests a step that draws its block.
#' @param step `list`.
#' @param states A `list` of `double` vectors.
#' @param joint `function`.
#' @param count `numeric(1)`, of draws per state.
#' @return A `list` of a `note`, and a `p_value` unless the fault is certain.
#' @noRd
test_draws <- function(step, states, joint, count) {
  chained <- any(vapply(step$draw$inputs, `[[`, 0, "start") == step$start)
  changes <- list()
  for (state in states) {
    density <- function(x) support_density(joint, with_block(state, step, x))
    draws <- draw_block(step, state, 400 + count, chained)
    pilot <- draws[, 101:400, drop = FALSE]
    x <- draws[, -(1:400), drop = FALSE]
    note <- plain_fault(draws, density)
    if (!is.null(note)) {
      return(list(note = note))
    }
    change <- move_changes(x, pilot, density)
    # Sums over long batches of a chain are nearly independent.
    if (chained) change <- rowsum(change, ceiling(seq_len(count) * 25 / count))
    changes <- c(changes, list(change))
  }
  symmetry_test(c(changes, list(do.call(rbind, changes))))
}

#' Draws from a step, with the other blocks held.
#' @param step `list`.
#' @param state `double`.
#' @param count `numeric(1)`.
#' @param chained `logical(1)`, whether each draw follows from the last.
#' @return A `matrix`.
#' @noRd
draw_block <- function(step, state, count, chained) {
  draw <- state_function(step$draw)
  if (!chained) {
    return(draw(matrix(state, length(state), count)))
  }
  draws <- matrix(0, step$size, count)
  for (k in seq_len(count)) {
    state[step$start + seq_len(step$size)] <- draws[, k] <- draw(state)
  }
  draws
}

#' Looks for faults that need no statistics.
#' @param draws `matrix`.
#' @param density A `function` of such a matrix.
#' @return `character(1)` or `NULL`.
#' @noRd
plain_fault <- function(draws, density) {
  if (!all(is.finite(draws))) {
    return("it draws NA or infinite values")
  }
  if (any(density(draws) == -Inf)) {
    return("it draws values at which the joint density is zero")
  }
  if (all(draws == draws[, 1])) {
    first <- draws[, 1, drop = FALSE]
    shift <- if (all_whole(first)) 1 else 1e-6 * abs(first)
    if (any(density(cbind(first - shift, first + shift)) > density(first) - 3)) {
      return("it always returns the same value")
    }
  }
  NULL
}

#' Gives each draw three Metropolis moves, and measures what changed.
#' @param x,pilot Matrices of draws, independent of each other.
#' @param density `function`.
#' @return A `matrix` with a row per draw and a named column per statistic.
#' @noRd
move_changes <- function(x, pilot, density) {
  propose <- symmetric_proposal(pilot)
  y <- x
  before <- after <- density(x)
  for (move in 1:3) {
    candidates <- propose(y)
    values <- density(candidates)
    accepted <- which(log(stats::runif(ncol(x))) < values - after)
    y[, accepted] <- candidates[, accepted]
    after[accepted] <- values[accepted]
  }
  standard <- standardiser(pilot)
  from <- standard(x)
  to <- standard(y)
  rise <- pmin(pmax(after - before, -4), 4)
  location <- t(to - from)
  spread <- t(to^2 - from^2)
  change <- cbind(
    location, rowSums(location), spread, rowSums(spread),
    replace(rise, is.na(rise), 0)
  )
  colnames(change) <- c(rep(c("location", "spread"), each = nrow(x) + 1), "shape")
  change
}

#' Makes a symmetric proposal from a pilot sample. Whole numbers move among the
#' values seen. Others move by the difference of two pilot draws, which keeps
#' any linear constraint, such as the sum of a simplex.
#' @param pilot `matrix`.
#' @return A `function` from a matrix of points to a matrix of candidates.
#' @noRd
symmetric_proposal <- function(pilot) {
  size <- nrow(pilot)
  varies <- rowSums(pilot != pilot[, 1]) > 0
  discrete <- all_whole(pilot)
  tied <- is_constrained(pilot[varies, , drop = FALSE])
  pick <- function(n, from = pilot) {
    from[, sample.int(ncol(from), n, TRUE), drop = FALSE]
  }
  function(x) {
    n <- ncol(x)
    if (discrete && tied) {
      seen <- unique(pilot, MARGIN = 2)
      inside <- apply(x, 2, toString) %in% apply(seen, 2, toString)
      x[, inside] <- pick(sum(inside), seen)
      return(x)
    }
    element <- sample.int(size, n, TRUE)
    if (discrete) {
      for (j in which(varies)) {
        seen <- unique(pilot[j, ])
        moved <- element == j & x[j, ] %in% seen
        x[j, moved] <- seen[sample.int(length(seen), sum(moved), TRUE)]
      }
      return(x)
    }
    whole <- tied | stats::runif(n) < 0.5
    reach <- matrix(1.5 * whole / sqrt(size), size, n, byrow = TRUE)
    reach[cbind(element, seq_len(n))[!whole, , drop = FALSE]] <- 1.5
    x + reach * (pick(n) - pick(n))
  }
}

#' Tests whether draws keep to a linear constraint.
#' @param pilot A `matrix` whose rows all vary.
#' @return `logical(1)`.
#' @noRd
is_constrained <- function(pilot) {
  if (nrow(pilot) < 2) {
    return(FALSE)
  }
  centred <- pilot - rowMeans(pilot)
  sums_agree <- max(abs(colSums(centred))) < 1e-9 * max(abs(centred))
  sums_agree || (nrow(pilot) <= ncol(pilot) / 2 &&
    qr(t(centred), tol = 1e-9)$rank < nrow(pilot))
}

#' Makes a bounded, standardised version of draws. A small block is whitened, so
#' that an error in its narrowest direction shows too.
#' @param pilot `matrix`.
#' @return A `function` from a matrix of draws to one of the same size.
#' @noRd
standardiser <- function(pilot) {
  centre <- apply(pilot, 1, stats::median)
  unit <- rowMeans(abs(pilot - centre))
  unit[unit == 0] <- 1
  axes <- NULL
  if (nrow(pilot) %in% 2:30) {
    parts <- eigen(stats::cov(t((pilot - centre) / unit)), symmetric = TRUE)
    axes <- t(parts$vectors) / sqrt(pmax(parts$values, 1e-12))
  }
  function(x) {
    z <- (x - centre) / unit
    pmin(pmax(if (is.null(axes)) z else axes %*% z, -3), 3)
  }
}

#' Tests that changes are symmetric about zero. A sum of such terms over the
#' root of their sum of squares has tails at most 2 e^3 / 9 times the normal's
#' (Pinelis 1994), and Bonferroni's bound covers all the columns.
#' @param changes A `list` of matrices with the same columns.
#' @return A `list` of the `p_value` and a `note`.
#' @noRd
symmetry_test <- function(changes) {
  scores <- unlist(lapply(changes, function(change) {
    abs(colSums(change)) / sqrt(colSums(change^2) + 1e-300)
  }))
  tail <- 2 * stats::pnorm(-max(scores)) * 2 * exp(3) / 9
  list(
    p_value = min(1, length(scores) * tail),
    note = paste("its draws have the wrong", names(which.max(scores)))
  )
}
