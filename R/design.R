# The one path from a formula and data to a model matrix, for all regressions.
# A "design" keeps the model frame and all that is needed to expand it again.

#' Reads a regression's data as `lm()` would.
#' @param call The user's matched `call`.
#' @param args The `environment` of that call.
#' @param caller The `environment` that it was made from.
#' @param known_sd `numeric` or `NULL`.
#' @return A `list`: the `design` and its model matrix `x`.
#' @noRd
read_design <- function(call, args, caller, known_sd = NULL) {
  formula <- check_formula(args$formula, caller)
  data <- if ("data" %in% names(call)) args$data
  frame <- raw_frame(call, formula, data, known_sd, caller)
  terms <- attr(frame, "terms")
  frame <- drop_missing(frame, call, args, data)
  check_frame(frame)
  frame <- drop_unused_levels(frame)
  check_predictors(frame, terms)
  x <- with_data_errors(stats::model.matrix(
    terms, structure(frame, terms = terms), args$contrasts
  ))
  check_model_matrix(x)
  design <- list(
    xlevels = stats::.getXlevels(terms, frame),
    contrasts = attr(x, "contrasts"),
    assign = attr(x, "assign"),
    na_action = attr(frame, "na.action"),
    extras = as.list(call)[intersect(extra_columns, names(call))]
  )
  design <- c(design, formula_context(terms, frame, data, design$extras))
  frame[["(row)"]] <- attr(frame, "terms") <- NULL
  environment(terms) <- NULL
  list(design = c(design, list(frame = frame, terms = terms)), x = x)
}

extra_columns <- c("weights", "offset", "known_sd")

#' Gives an error from R's modelling functions the package's classes.
#' @param code An expression.
#' @return The value of `code`.
#' @noRd
with_data_errors <- function(code) {
  tryCatch(code, error = function(e) {
    if (inherits(e, "mixwell_error")) stop(e)
    fail(
      "data", "The model's variables could not be read: {conditionMessage(e)}.",
      fields = list(parent = e)
    )
  })
}

#' Checks the argument `formula`.
#' @param formula Any object.
#' @param caller `environment`.
#' @return A `formula`.
#' @noRd
check_formula <- function(formula, caller) {
  if (is_string(formula) || is.call(formula)) {
    formula <- tryCatch(
      stats::as.formula(formula, caller),
      error = function(e) formula
    )
  }
  if (!inherits(formula, "formula") || length(formula) != 3) {
    refuse("formula", "a formula with a response, such as `y ~ x`", formula)
  }
  formula
}

#' Makes the model frame, with missing values and unused levels still in it. If
#' nothing is dropped, it then shares its memory with the data.
#' @param call `call`.
#' @param formula `formula`.
#' @param data The data or `NULL`.
#' @param known_sd `numeric` or `NULL`.
#' @param caller `environment`.
#' @return A `data.frame`.
#' @noRd
raw_frame <- function(call, formula, data, known_sd, caller) {
  request <- c(
    quote(stats::model.frame),
    formula = quote(.formula), data = quote(.data),
    as.list(call)[intersect(c("subset", "weights", "offset"), names(call))],
    na.action = quote(stats::na.pass),
    row = call("seq_len", call("NROW", formula[[2]])),
    if (length(known_sd) > 1) list(known_sd = known_sd)
  )
  frame <- with_data_errors(
    eval(as.call(request), list(.formula = formula, .data = data), caller)
  )
  if (length(known_sd) == 1) frame[["(known_sd)"]] <- rep(known_sd, nrow(frame))
  frame
}

#' Applies `na.action`.
#' @param frame `data.frame`.
#' @param call `call`.
#' @param args `environment`.
#' @param data The data or `NULL`.
#' @return A `data.frame`.
#' @noRd
drop_missing <- function(frame, call, args, data) {
  given <- "na.action" %in% names(call)
  if (!given && !anyNA(frame, recursive = TRUE)) {
    return(frame)
  }
  action <- if (given) args$na.action else attr(data, "na.action")
  if (!given && (is.null(action) || is.numeric(action))) {
    action <- getOption("na.action", "na.fail")
  }
  with_data_errors(match.fun(action %||% identity)(frame))
}

#' Drops the levels of predictors that no row has.
#' @param frame `data.frame`.
#' @return A `data.frame`.
#' @noRd
drop_unused_levels <- function(frame) {
  for (name in names(frame)[-1]) {
    column <- frame[[name]]
    if (is.factor(column) && any(tabulate(column, nlevels(column)) == 0)) {
      frame[[name]] <- droplevels(column)
      if (!is.null(attr(column, "contrasts"))) {
        warn("data", "`{name}` has unused levels, so its contrasts are dropped.")
      }
    }
  }
  frame
}

#' What a design keeps of the formula's surroundings.
#' @param terms `terms`.
#' @param frame `data.frame`.
#' @param data The data or `NULL`.
#' @param extras A `list` of expressions.
#' @return A `list`: `raw`, the variables that the frame holds only transformed;
#'   `per_row`, the names of all variables; and `scope`, a function that uses
#'   what else the formula needs, so that packing keeps that.
#' @noRd
formula_context <- function(terms, frame, data, extras) {
  env <- environment(terms) %||% globalenv()
  code <- as.call(c(quote(list), attr(terms, "predvars"), unname(extras)))
  rows <- frame[["(row)"]]
  raw <- list()
  for (name in setdiff(all.vars(code), names(frame))) {
    value <- if (name %in% names(data)) data[[name]] else try_get(name, env)[[1]]
    if (is.atomic(value) && NROW(value) >= max(rows, 2)) {
      whole <- NROW(value) == length(rows) && !is.unsorted(rows, strictly = TRUE)
      raw[[name]] <- if (whole) {
        value
      } else if (is.matrix(value)) {
        value[rows, , drop = FALSE]
      } else {
        value[rows]
      }
    }
  }
  per_row <- intersect(all.vars(code), c(names(raw), names(frame)))
  formals <- stats::setNames(vector("list", length(per_row)), per_row)
  list(raw = raw, per_row = per_row, scope = as.function(c(formals, code), env))
}

#' A design's terms, with an environment in which to evaluate them.
#' @param design `list`, unpacked.
#' @return `terms`.
#' @noRd
design_terms <- function(design) {
  terms <- design$terms
  environment(terms) <- environment(design$scope)
  terms
}

#' Expands a model frame.
#' @param design `list`.
#' @param frame `data.frame`.
#' @param terms `terms` that match it.
#' @return A model `matrix`.
#' @noRd
design_matrix <- function(design, frame = design$frame,
                          terms = design_terms(design)) {
  for (name in names(design$xlevels)) {
    if (is.character(frame[[name]])) {
      frame[[name]] <- factor(frame[[name]], design$xlevels[[name]])
    }
  }
  stats::model.matrix(terms, structure(frame, terms = terms), design$contrasts)
}

#' The sum of a frame's offsets.
#' @param frame `data.frame`.
#' @param terms `terms` that match it.
#' @return `double`, one per row.
#' @noRd
frame_offset <- function(frame, terms) {
  offset <- stats::model.offset(structure(frame, terms = terms))
  as.double(offset %||% double(nrow(frame)))
}

#' A frame's weights.
#' @param frame `data.frame`.
#' @return `double`, one per row.
#' @noRd
frame_weights <- function(frame) {
  as.double(frame[["(weights)"]] %||% rep(1, nrow(frame)))
}

#' The lines of a printout that describe the data and the prior.
#' @param title `character(1)`.
#' @param design,prior `list`s.
#' @param rows `numeric(1)`, those used.
#' @param detail `character(1)` or `NULL`.
#' @return `character`.
#' @noRd
regression_heading <- function(title, design, prior, rows, detail = NULL) {
  dropped <- length(design$na_action)
  formula <- design$terms
  attributes(formula) <- NULL
  c(
    paste0(title, ": ", show_code(formula, 200)),
    paste0(
      "Data: ", counted(rows, "row"),
      if (dropped > 0) {
        paste0(" (", commas(dropped), " dropped for missing values)")
      },
      detail
    ),
    paste("Prior:", prior$label)
  )
}

#' The call that a fit keeps for `update()`.
#' @param call `call`.
#' @param name `character(1)`, the function's.
#' @return A `call`.
#' @noRd
kept_call <- function(call, name) {
  if (is.function(call[[1]]) || identical(call[[1]], quote(FUN))) {
    call[[1]] <- as.name(name)
  }
  # A formula that was spliced in would bring its environment along.
  if (inherits(call$formula, "formula")) attributes(call$formula) <- NULL
  call
}
