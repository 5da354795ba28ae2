# The predictor values along which plot_fit() draws a regression. A "view" says
# which variable runs along the axis, which makes groups, and which are held.

# The variables behind a model's predictors. A column that cannot be computed
# row by row, such as `d$x` or `rank(x)`, is a variable of its own.
# Returns a `list`: the `variables`, the `recipes` that make each column of the
# model frame from them, and the names of those used as `categories`, and of
# those that are `fitted`, and not just in an offset.
predictor_inputs <- function(design) {
  frame <- design$frame
  recipes <- predictor_code(design)
  if (!is.null(frame[["(offset)"]])) {
    recipes[["(offset)"]] <- design$extras$offset %||% quote(`(offset)`)
  }
  known <- c(as.list(frame), design$raw)
  recipes <- Map(function(recipe, name) {
    usable <- isTRUE(is_rowwise(recipe, frame[[name]], design))
    if (usable) recipe else as.name(name)
  }, recipes, names(recipes))
  uses <- function(recipes) {
    intersect(unlist(lapply(recipes, all.vars)), names(known))
  }
  list(
    variables = known[uses(recipes)], recipes = recipes, rows = nrow(frame),
    categories = uses(recipes[names(all_xlevels(design))]),
    fitted = uses(recipes[!grepl("^[(]?offset[()]", printable(names(recipes)))])
  )
}

# Tests whether a variable is best drawn level by level.
is_categorical <- function(name, inputs) {
  x <- inputs$variables[[name]]
  is.factor(x) || is.character(x) || is.logical(x) ||
    (name %in% inputs$categories && length(unique(x)) <= 20)
}

# Checks the arguments that choose a view. Returns a `list`: the names
# `predictor` and `by`, the axis's `title`, each row's `x` and `group`, the
# values `along` the axis and of the `groups`, those `held`, and the names
# of those that were `given`.
check_view <- function(inputs, predictor, by, at) {
  variables <- inputs$variables
  vectors <- names(Filter(function(x) NCOL(x) == 1, variables))
  check_predictor(by, "by", vectors)
  check_predictor(predictor, "predictor", vectors)
  check_named_list(at, "at")
  check_known(names(at), vectors, "at", "predictors")
  if (anyDuplicated(c(predictor, by, names(at)))) {
    fail("argument", "`predictor`, `by` and `at` must name different columns.")
  }
  free <- setdiff(vectors, c(by, names(at), "(offset)"))
  in_levels <- vapply(free, is_categorical, NA, inputs)
  free <- free[order(!free %in% inputs$fitted, in_levels)]
  predictor <- predictor %||% if (length(free) > 0) free[[1]]
  others <- setdiff(names(variables), c(predictor, by))
  held <- Map(held_value, variables[others], others, list(at))
  c(
    view_axis(inputs, predictor), view_groups(inputs, by),
    list(held = held, given = names(at))
  )
}

check_predictor <- function(x, arg, names) {
  if (!is.null(x) && !is_string(x)) refuse(arg, "the name of a predictor", x)
  check_known(x, names, arg, "predictors")
}

view_axis <- function(inputs, predictor) {
  if (is.null(predictor)) {
    if (any(vapply(inputs$variables, NCOL, 0) > 1)) {
      fail(
        "fit", "A matrix of predictors cannot go on an axis. Fit with its
        columns as separate variables."
      )
    }
    rows <- seq_len(inputs$rows)
    return(list(title = "Row", x = rows, along = range(rows) + c(-0.5, 0.5)))
  }
  x <- inputs$variables[[predictor]]
  x <- if (is.matrix(x) || inherits(x, "AsIs")) as.vector(x) else x
  along <- sort(unique(x))
  if (is_categorical(predictor, inputs)) {
    x <- factor(x, along)
  } else if (predictor %in% inputs$categories) {
    along <- along[spaced_rows(length(along), 200)]
  } else {
    # Quantiles too, so that the curve stays smooth on a log axis.
    even <- seq(min(x, na.rm = TRUE), max(x, na.rm = TRUE), length.out = 101)
    along <- sort(unique(c(even, along[spaced_rows(length(along), 30)])))
  }
  list(predictor = predictor, title = predictor, x = x, along = along)
}

view_groups <- function(inputs, by) {
  x <- if (is.null(by)) rep(1, inputs$rows) else inputs$variables[[by]]
  groups <- sort(unique(x))
  if (length(groups) > 10) {
    fail(
      "argument", "`by` needs a predictor with at most 10 values, and `{by}`
      has {commas(length(groups))}. Hold it with `at` instead."
    )
  }
  labels <- as.character(groups)
  group <- factor(match(x, groups), seq_along(groups), labels)
  list(by = by, group = group, groups = groups)
}

# The value at which a variable is held. By default it is one that was observed,
# so `factor(x)` knows it.
held_value <- function(x, name, at) {
  if (name %in% names(at)) {
    return(check_held(at[[name]], x, paste0("at$", name)))
  }
  if (NCOL(x) > 1) {
    return(t(apply(x, 2, stats::median)))
  }
  if (is.factor(x) || is.character(x) || is.logical(x)) {
    return(x[which.max(tabulate(match(x, x)))])
  }
  x <- sort(x)
  x[ceiling(length(x) / 2)]
}

check_held <- function(value, x, arg) {
  if (is.numeric(x)) {
    return(check_number(value, arg))
  }
  single <- is.atomic(value) && length(value) == 1 && !is.na(value)
  is_time <- inherits(x, c("Date", "POSIXct"))
  if (single && is_time && inherits(value, class(x))) {
    return(value)
  }
  row <- if (single) match(as.character(value), as.character(x)) else NA
  if (is.na(row)) {
    refuse(arg, paste("one of", list_values(as.character(unique(x)))), value)
  }
  x[row]
}

# Every place on the axis, for every group. Returns a `list` of the `places`, a
# `data.frame` of `x` and `group`, and the `variables` there.
view_grid <- function(view) {
  place <- rep(seq_along(view$along), length(view$groups))
  group <- rep(seq_along(view$groups), each = length(view$along))
  variables <- lapply(view$held, rows_of, rep(1, length(place)))
  variables[view[["predictor"]]] <- list(view$along[place])
  variables[view[["by"]]] <- list(view$groups[group])
  x <- view$along[place]
  if (is.factor(view$x)) x <- factor(x, view$along)
  group <- factor(group, labels = levels(view$group))
  list(places = data.frame(x, group), variables = variables)
}

# Some `rows` of the model frame, at given values of the variables.
grid_frame <- function(design, inputs, variables, rows) {
  frame <- design$frame[rows, , drop = FALSE]
  for (name in names(inputs$recipes)) {
    column <- with_data_errors(
      eval(inputs$recipes[[name]], variables, environment(design$scope))
    )
    levels <- all_xlevels(design)[[name]]
    if (!is.null(levels)) column <- known_levels(column, levels, name)
    frame[[name]] <- column
  }
  frame
}
