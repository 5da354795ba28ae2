#' Simulates a regression with standard normal predictors whose coefficients
#' alternate in sign.
#' @param rows,predictors `numeric(1)`.
#' @param intercept,size `numeric(1)`, the coefficients.
#' @param link `"probit"`, `"logit"` or `"identity"`.
#' @return A `list` of a `formula` and its `data`.
simulated <- function(rows, predictors, intercept, size, link) {
  set.seed(1)
  x <- replicate(predictors, stats::rnorm(rows), simplify = FALSE)
  names(x) <- paste0("x", seq_len(predictors))
  y <- intercept + if (link == "logit") stats::rlogis(rows) else stats::rnorm(
    rows
  )
  for (j in seq_along(x)) y <- y - (-1)^j * size * x[[j]]
  x$y <- if (link == "identity") y else as.double(y > 0)
  list(formula = y ~ ., data = list2DF(x))
}

#' Makes a workload.
#' @param name,link `character(1)`.
#' @param rows `numeric(1)`, for a simulated one with other than its usual
#'   number.
#' @return A `list` of a `formula` and its `data`.
workload <- function(name, link, rows = 10000) {
  switch(name,
    frogs = list(
      formula = pres.abs ~ altitude + log(distance) + log(NoOfPools) +
        NoOfSites + avrain + meanmin + meanmax,
      data = mixwell::frogs
    ),
    heights = list(formula = son ~ father, data = mixwell::pearson_heights),
    tall = simulated(rows, 19, 0, 1 / sqrt(20), link),
    wide = simulated(2000, 99, 0, 0.1, link),
    rare = simulated(rows, 4, -3.9, 1 / sqrt(5), link)
  )
}

#' The model matrix and response of a workload.
#' @param work `list`.
#' @return A `list` of `x` and `y`.
matrices <- function(work) {
  frame <- stats::model.frame(work$formula, work$data)
  list(x = stats::model.matrix(work$formula, frame), y = frame[[1]])
}
