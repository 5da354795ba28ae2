#' Priors for regression
#'
#' `prior_flat()`, `prior_normal()` and `prior_weak()` are priors on the
#' coefficients. `prior_half_t()` and `prior_inv_gamma()` are priors on a
#' standard deviation, such as `sigma`. `prior_lkj()` is a prior on the
#' correlations of a [multilevel] model. No argument is a precision.
#'
#' `prior_weak()` is a normal prior scaled to the data, which keeps a posterior
#' proper and says little else. Let `s` be the sd of the response in a normal,
#' Student-t or tobit model, and otherwise 1. Each slope has mean 0 and sd
#' `scale * s / sd(x)`. The linear predictor at the means of the predictors has
#' sd `scale * s`, about the mean response, its log under a log link, or 0 for
#' categories. In a model with no intercept, root mean squares stand in for sds.
#'
#' Nearly collinear terms, such as a year and its square, need coefficients far
#' beyond that scale. If the prior overrules data that are clear about a term,
#' there is a warning. Centre the variable, or use [poly()].
#'
#' @param mean `numeric`. One mean for all coefficients, one for each, or some
#'   by name.
#' @param sd `numeric`. Standard deviations, given likewise. Coefficients that
#'   are not named, or have sd `Inf`, stay flat.
#' @param cov A covariance `matrix`, in place of `sd`. With row or column names
#'   it may cover only some coefficients. A `numeric` vector gives variances.
#' @param scale `numeric(1)`. For `prior_weak()`, its width. For
#'   `prior_half_t()`, the scale in the units of the standard deviation. For
#'   `prior_inv_gamma()`, the scale of the inverse gamma distribution.
#' @param df `numeric(1)`. The degrees of freedom. `Inf` gives the half-normal,
#'   and 1 the half-Cauchy.
#' @param shape `numeric(1)`. For `prior_inv_gamma()`, the density of the
#'   variance `v` is proportional to `v^(-shape - 1) * exp(-scale / v)`. For
#'   `prior_lkj()`, that of a correlation matrix is proportional to
#'   `det^(shape - 1)`: 1 is uniform, and more favours weak correlations.
#' @return A `mixwell_prior`, `mixwell_prior_sigma` or `mixwell_prior_cor`.
#' @examples
#' prior_normal(sd = 2.5)
#' bayes_lm(son ~ father, pearson_heights,
#'   prior = prior_normal(mean = c(father = 0.5), sd = c(father = 0.1)),
#'   prior_sigma = prior_inv_gamma(shape = 2, scale = 10), seed = 1
#' )
#' @name priors
NULL

#' @rdname priors
#' @export
prior_flat <- function() new_prior("flat", "flat")

#' @rdname priors
#' @export
prior_normal <- function(mean = 0, sd, cov) {
  mean <- check_numbers(mean, "mean")
  if (missing(sd) == missing(cov)) {
    fail("argument", "Give `prior_normal()` either `sd` or `cov`.")
  }
  if (missing(sd) && is.matrix(cov)) {
    root <- check_covariance(cov, "cov")
    return(new_prior(
      "normal",
      paste0(
        "normal, mean ", list_values(mean, 4), "; covariance given, sd ",
        list_values(signif(sqrt(diag(cov)), 3), 4)
      ),
      mean = mean, root = root, names = colnames(cov) %||% rownames(cov)
    ))
  }
  is_spread <- function(x) x > 1e-150
  sd <- if (missing(sd)) {
    sqrt(check_numbers(cov, "cov", "positive definite", is_spread))
  } else {
    check_numbers(sd, "sd", "positive numbers", is_spread)
  }
  if (is.matrix(sd) && min(dim(sd)) > 1) {
    refuse("sd", "a vector (give a matrix as `cov`)", sd)
  }
  label <- paste0(
    "normal, mean ", list_values(mean, 4), "; sd ", list_values(sd, 4)
  )
  new_prior("normal", label, mean = mean, sd = sd, names = names(sd))
}

#' @rdname priors
#' @export
prior_weak <- function(scale = 2.5) {
  scale <- check_number(scale, "scale", "a positive number", is_positive)
  label <- paste0("weak (normal, scaled to the data by ", scale, ")")
  new_prior("weak", label, scale = scale)
}

#' @rdname priors
#' @export
prior_inv_gamma <- function(shape, scale) {
  shape <- check_number(shape, "shape", "a positive number", is_positive)
  scale <- check_number(scale, "scale", "a positive number", is_positive)
  label <- sprintf(
    "inverse gamma on sigma squared, shape %s, scale %s",
    list_values(shape), list_values(scale)
  )
  structure(
    list(label = label, shape = shape, scale = scale),
    class = "mixwell_prior_sigma"
  )
}

#' @rdname priors
#' @export
prior_half_t <- function(scale, df = 3) {
  require_arguments("scale")
  scale <- check_number(scale, "scale", "a positive number", function(x) {
    x > 1e-100 && x < 1e100
  })
  df <- check_number(df, "df", "a positive number or Inf", function(x) x > 0)
  label <- paste0(
    if (df == Inf) "half-normal",
    if (df < Inf) paste("half-t with", list_values(df), "df"),
    ", scale ", list_values(signif(scale, 4))
  )
  structure(
    list(label = label, df = df, scale = scale),
    class = "mixwell_prior_sigma"
  )
}

check_scale_prior <- function(prior, arg) {
  if (!is.null(prior) && !inherits(prior, "mixwell_prior_sigma")) {
    refuse(arg, "NULL, `prior_half_t()` or `prior_inv_gamma()`", prior)
  }
  prior
}

# A prior on a standard deviation as C++ takes it. NULL is flat on the log. Far
# out, the density of the log falls as the sd to the power of minus `tail`.
scale_prior <- function(prior) {
  if (is.null(prior)) {
    list(kind = "flat", scale = 0, shape = 0, tail = 0)
  } else if (is.null(prior[["df"]])) {
    list(
      kind = "inverse_gamma", scale = prior$scale, shape = prior$shape,
      tail = 2 * prior$shape
    )
  } else {
    list(
      kind = "half_t", scale = prior$scale, shape = prior$df, tail = prior$df
    )
  }
}

new_prior <- function(type, label, ...) {
  structure(list(type = type, label = label, ...), class = "mixwell_prior")
}

#' @export
print.mixwell_prior <- function(x, ...) {
  cat_wrapped(paste("Prior:", x$label))
  invisible(x)
}

#' @export
print.mixwell_prior_sigma <- print.mixwell_prior
