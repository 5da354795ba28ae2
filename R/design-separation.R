# Under a flat prior a regression has no posterior if its coefficients can move
# in some direction along which no row's likelihood ever falls (Albert and
# Anderson 1984). A family writes that condition as rows whose product with the
# direction must not be negative: for a binary model, the model matrix with the
# rows of failures negated.

# Whether any such direction exists. `signed(rows)` gives the condition for some
# of `count` rows. A few rows can rule it out, and most often do. Until they do,
# they are joined by others that bear on a direction that they leave open.
has_separation <- function(signed, count) {
  some <- signed(spaced_rows(count, 1024))
  if (count <= 1024) {
    return(is_separated(some))
  }
  for (round in 1:20) {
    direction <- open_direction(some)
    if (is.null(direction)) {
      return(FALSE)
    }
    opposed <- lapply(seq(1, count, 8192), function(first) {
      bearing_rows(signed(first:min(first + 8191, count)), direction)
    })
    if (sum(lengths(opposed)) == 0) break
    some <- do.call(rbind, c(list(some), opposed))
  }
  is_separated(signed(seq_len(count)))
}

# A direction that no row opposes, or NULL. If some are at right angles to every
# row, it is an uneven mixture of them.
open_direction <- function(signed) {
  root <- qr.R(qr(rbind(signed, diag(0, ncol(signed))), tol = 0))
  null <- null_directions(root)
  if (ncol(null) == 0) {
    return(separating_direction(signed))
  }
  size <- sqrt(colSums(root^2))
  drop(null %*% sin(seq_len(ncol(null)))) / replace(size, size == 0, 1)
}

# If any rows oppose a direction, a spread of all that bear on it.
bearing_rows <- function(signed, direction) {
  margin <- drop(signed %*% direction)
  margin[abs(margin) <= 1e-9 * abs(signed) %*% abs(direction)] <- 0
  if (any(margin < 0)) {
    ends <- spaced_rows(sum(margin != 0), 128)
    signed[which(margin != 0)[order(margin[margin != 0])][ends], , drop = FALSE]
  }
}

# `positions` are those of the separating coefficients, which have `names`.
# `cause` holds two clauses: for the intercept alone, and for other terms.
refuse_separation <- function(design, positions, names, cause) {
  terms <- term_labels(design, positions)
  columns <- names[positions]
  fail(
    c("separation", "improper"),
    "No posterior exists under a flat prior, because the data are separated by
    {list_names(terms)}.",
    if (identical(terms, "(Intercept)")) {
      "{cause[[1]]}."
    } else {
      "The likelihood keeps rising with ever more extreme values of
      {list_names(columns)}, since {cause[[2]]}."
    },
    "Use a proper prior, such as `prior = prior_weak()`.",
    fields = list(terms = terms, columns = columns)
  )
}

# Finds columns that separate such data, leaving out those that only come along.
separating_columns <- function(signed, intercept) {
  separates <- function(columns) {
    length(columns) > 0 && is_separated(signed[, columns, drop = FALSE])
  }
  base <- which(intercept)
  rest <- which(!intercept)
  if (separates(base)) {
    return(base)
  }
  guilty <- integer()
  repeat {
    needed <- least_subset(rest, function(some) separates(c(base, some)))
    guilty <- c(guilty, needed)
    rest <- setdiff(rest, needed)
    if (length(guilty) >= 8 || !separates(c(base, rest))) {
      return(sort(guilty))
    }
  }
}

# Shrinks a set for as long as a test holds, dropping large pieces first.
least_subset <- function(items, holds, tries = 40) {
  size <- length(items)
  while (size > 1) {
    size <- ceiling(size / 2)
    for (piece in rev(split(items, ceiling(seq_along(items) / size)))) {
      tries <- tries - 1
      if (tries >= 0 && holds(setdiff(items, piece))) {
        items <- setdiff(items, piece)
      }
    }
  }
  items
}
