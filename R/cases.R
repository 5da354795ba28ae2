# "Cases" are the rows that a prediction is for: the fitted ones or new ones.

#' The cases of a regression.
#' @param model `list`, unpacked.
#' @param newdata A `data.frame`, a `list` or `NULL`.
#' @return A `list`: the model matrix `x`, the `offset`, and a function
#'   `frame(response)` that gives a model frame with the weights, and if asked
#'   the response.
#' @noRd
cases <- function(model, newdata = NULL) {
  design <- model$design
  if (is.null(newdata)) {
    return(list(
      x = design_matrix(design),
      offset = frame_offset(design$frame, design$terms),
      frame = function(response) design$frame
    ))
  }
  if (!is.list(newdata)) refuse("newdata", "a data frame", newdata)
  terms <- stats::delete.response(design_terms(design))
  frame <- new_frame(design, terms, newdata, "offset")
  list(
    x = design_matrix(design, frame, terms),
    offset = frame_offset(frame, terms),
    frame = function(response) {
      if (response) terms <- design_terms(design)
      new_frame(design, terms, newdata, given_extras(design, newdata))
    }
  )
}

#' Which of the weights and the known sd can be had for new data. Missing
#' weights are taken as 1.
#' @param design,newdata `list`s.
#' @return `character`.
#' @noRd
given_extras <- function(design, newdata) {
  weights <- design$extras$weights
  needed <- intersect(all.vars(weights), design$per_row)
  has_weights <- length(needed) > 0 && all(needed %in% names(newdata))
  c(if (has_weights) "weights", "known_sd")
}

#' Makes the model frame of new data.
#' @param design `list`.
#' @param terms `terms`.
#' @param newdata `list`.
#' @param extras `character`, the per-row arguments to evaluate.
#' @return A `data.frame`.
#' @noRd
new_frame <- function(design, terms, newdata, extras) {
  extras <- design$extras[intersect(extras, names(design$extras))]
  used <- all.vars(as.call(c(attr(terms, "predvars"), unname(extras))))
  absent <- setdiff(intersect(used, design$per_row), names(newdata))
  if (length(absent) > 0) {
    fail("data", "`newdata` has no column {list_names(absent)}.")
  }
  frame <- with_data_errors(
    stats::model.frame(terms, newdata, na.action = stats::na.pass)
  )
  for (name in names(design$xlevels)) {
    frame[[name]] <- known_levels(frame[[name]], design$xlevels[[name]], name)
  }
  classes <- attr(terms, "dataClasses")[-1]
  classes <- classes[!names(classes) %in% names(design$xlevels)]
  with_data_errors(stats::.checkMFClasses(classes, frame))
  for (name in names(extras)) {
    value <- with_data_errors(eval(extras[[name]], newdata, environment(terms)))
    if (!length(value) %in% c(0, 1, nrow(frame))) {
      fail(
        "data", "`{name} = {show_code(extras[[name]])}` gives {length(value)}
        values, but `newdata` has {counted(nrow(frame), 'row')}.",
        "Fit with `{name}` as a column of `data`, and give `newdata` that column."
      )
    }
    frame[[paste0("(", name, ")")]] <- rep(value, length.out = nrow(frame))
  }
  frame
}

#' Gives a new column the levels that were fitted.
#' @param column A vector.
#' @param levels `character`.
#' @param name `character(1)`.
#' @return A `factor`.
#' @noRd
known_levels <- function(column, levels, name) {
  text <- as.character(column)
  unseen <- setdiff(text, c(levels, NA))
  if (length(unseen) > 0) {
    fail(
      "data", "`{name}` has a level that the fit has not seen:
      {list_values(unseen)}. Its levels were {list_values(levels)}."
    )
  }
  factor(text, levels, exclude = NULL)
}

#' Draws of the linear predictor.
#' @param cases `list`.
#' @param draws A `matrix` of coefficients.
#' @param rows `integer`, which cases.
#' @return A `matrix`, draws by cases.
#' @noRd
link_draws <- function(cases, draws, rows = seq_along(cases$offset)) {
  tcrossprod(draws, cases$x[rows, , drop = FALSE]) +
    rep(cases$offset[rows], each = nrow(draws))
}

#' The inverse of a model's link.
#' @param model `list`.
#' @return A `function`.
#' @noRd
inverse_link <- function(model) {
  switch(model$link,
    identity = identity,
    probit = stats::pnorm,
    logit = stats::plogis
  )
}

#' The posterior mean of the linear predictor.
#' @param cases `list`.
#' @param draws A `matrix` of coefficients.
#' @return `numeric`.
#' @noRd
mean_link <- function(cases, draws) {
  as.vector(cases$x %*% colMeans(draws)) + cases$offset
}

#' The posterior mean of the expected response.
#' @param model,cases `list`s.
#' @param draws A `matrix` of coefficients.
#' @return `numeric`.
#' @noRd
mean_response <- function(model, cases, draws) {
  if (model$kind == "linear") {
    return(mean_link(cases, draws))
  }
  mean_probability_cpp(cases$x, cases$offset, t(draws), model$link, chosen_path())
}

#' What the response of each case varies by, given its mean.
#' @param model,cases `list`s.
#' @param newdata `list` or `NULL`.
#' @return `numeric`: the sd in units of sigma for a linear model, and the
#'   number of trials for a binary one.
#' @noRd
case_noise <- function(model, cases, newdata) {
  if (model$kind == "linear") {
    return(1 / sqrt(row_precision(cases$frame(FALSE))))
  }
  fitted <- model$design$frame
  trials <- binary_response(fitted)$trials
  if (is.null(newdata)) {
    trials
  } else if (all(trials == 1)) {
    rep(1, nrow(cases$x))
  } else if (NCOL(fitted[[1]]) == 1) {
    frame_weights(cases$frame(FALSE))
  } else if (all(all.vars(model$design$terms[[2]]) %in% names(newdata))) {
    rowSums(cases$frame(TRUE)[[1]])
  } else {
    rep(1, nrow(cases$x))
  }
}

#' The draws of sigma; ones where there is none.
#' @param fit A `mixwell_regression`.
#' @return `numeric`.
#' @noRd
sigma_draws <- function(fit) {
  draws <- pool_draws(fit)
  has_sigma <- isFALSE(fit_model(fit)$derived$known)
  if (has_sigma) draws[, ncol(draws)] else rep(1, nrow(draws))
}
