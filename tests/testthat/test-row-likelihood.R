# The log density and its gradient in C++, where each row of `y` has linear
# predictors of its own and every prior is flat.
native_density <- function(family, y, path) {
  family <- family_of(check_family(family, baseenv()))
  frame <- data.frame(y = y)
  response <- family$response(frame, frame)
  size <- length(family$coefficients(seq_along(y), response))
  posterior <- regression_posterior_cpp(
    function(rows) diag(length(y))[rows, , drop = FALSE], double(length(y)),
    family$outcomes(response, "split_hmc", 1),
    c(family$likelihood(response), list(prior = scale_prior(NULL))),
    diag(length(y)), list(root = diag(0, size), target = double(size)),
    path, 1
  )
  function(points) t(regression_density_cpp(posterior, t(points)))
}

# The same from the definition. The extras are the log of a scale, or the gap
# between two cuts, the first of which is zero.
defined_density <- function(case, y) {
  function(points) {
    last <- points[, ncol(points)]
    jacobian <- 0
    if (!is.null(case$power)) points[, ncol(points)] <- exp(last / case$power)
    if (!is.null(case$cuts)) {
      points <- cbind(points[, -ncol(points)], -log1p(exp(last)), 0)
      jacobian <- plogis(last, log.p = TRUE)
    }
    rowSums(case_log_lik(case, points, diag(length(y)), y)) + jacobian
  }
}

# Moves each coordinate in turn over the linear predictors `far`, or the extras.
expect_density <- function(case, y, far) {
  count <- length(y) * (case$predictors %||% 1)
  size <- count + !is.null(case$power %||% case$cuts)
  defined <- defined_density(case, y)
  for (j in seq_len(size)) {
    shifts <- c(0, if (j > count) -4:4 else far)
    along <- function(shifts) t(0.1 + outer(seq_len(size) == j, shifts))
    exact <- defined(along(shifts))
    slope <- (defined(along(shifts + 1e-5)) - defined(along(shifts - 1e-5))) /
      2e-5
    size_of <- 1 + abs(exact) + abs(exact[[1]])
    for (path in vector_paths_cpp()) {
      found <- native_density(case$family, y, path)(along(shifts))
      miss <- found[, 1] - found[[1]] - exact + exact[[1]]
      expect_lt(max(abs(miss) / size_of), 1e-10)
      expect_lt(max(abs(found[, 1 + j] - slope) / (size_of + abs(slope))), 1e-7)
    }
  }
}

far <- c(-1, 1) %o% c(1e-6, 0.3, 1.4, 3, 8, 20, 37, 90, 250)

test_families("every path follows the definition far out", function(case) {
  expect_density(case, case$few, c(far))
})

test_that("so do probit and logit, between and beyond the pieces of a table", {
  for (link in names(binary_links)) {
    case <- list(family = binomial(link), log_lik = function(y, eta, extras) {
      binary_links[[link]]((2 * y - 1) * eta[, 1], log.p = TRUE)
    })
    expect_density(case, 0:1, c(far, seq(-20, 20, 1 / 37), -1e4, 1e4))
  }
})

# R's own densities lose theirs, so the references are worked out by hand.
test_that("huge counts keep their precision", {
  steps <- c(0, c(-1, 1) %o% c(1e-6, 1e-4, 0.1))
  for (path in vector_paths_cpp()) {
    points <- cbind(log(1e12) + steps)
    found <- native_density(poisson(), 1e12, path)(points)[, 1]
    expect_lt(max(abs(found / (1e12 * (steps - expm1(steps))) - 1)[-1]), 1e-7)
    # A negative binomial is then a gamma.
    points <- cbind(log(1e9) + c(-1, 0, 0.5, 2), c(-1, 0, 1, 2))
    found <- native_density(family_negbin(), 1e9, path)(points)
    limit <- native_density(Gamma("log"), 1e9, path)(points)
    expect_equal(diff(found), diff(limit), tolerance = 1e-6)
  }
})

test_that("a negative binomial tends to the Poisson", {
  y <- c(0, 3, 50)
  points <- rbind(c(0, 1, 4), c(-2, 2, 3))
  for (path in vector_paths_cpp()) {
    limit <- native_density(poisson(), y, path)(points)
    for (log_scale in c(-15, -40, -150)) {
      near <- native_density(family_negbin(), y, path)(cbind(points, log_scale))
      expect_equal(near[, 1:4], limit, tolerance = 1e-9)
    }
  }
})

test_that("a matrix that is read in halves gives the same in either order", {
  y <- rep_len(c(0, 1, 1), 230)
  eta <- 2 * sin(seq_along(y))
  sign <- 2 * y - 1
  expected <- c(sum(plogis(sign * eta, log.p = TRUE)), y - plogis(eta))
  for (path in vector_paths_cpp()) {
    twice <- native_density(binomial(), y, path)(rbind(eta, eta))
    expect_identical(twice[1, ], twice[2, ])
    expect_equal(twice[1, ], expected, tolerance = 1e-9)
  }
})
