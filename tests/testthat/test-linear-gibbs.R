linear_joint_score <- function(scan, kernel_shape = 4) {
  set.seed(1)
  x <- c(-1, 0.3, 0.8, 2, 3)
  w <- c(1, 2, 0.5, 1, 3)
  cov <- matrix(c(1, 0.3, 0.3, 0.5), 2)
  prior <- prior_normal(c(1, -1), cov = cov)
  noise <- prior_inv_gamma(kernel_shape, 3)
  rows <- replicate(600, {
    beta <- c(1, -1) + drop(rnorm(2) %*% chol(cov))
    sigma <- sqrt(3 / rgamma(1, 4))
    y <- rnorm(5, beta[[1]] + beta[[2]] * x, sigma / sqrt(w))
    fit <- quietly(bayes_lm(
      y ~ x,
      prior = prior, prior_sigma = noise, scan = scan, weights = w,
      init = c(beta, sigma), draws = 1, warmup = 0, thin = 3, chains = 1
    ))
    features <- function(p) {
      misfit <- sum(w * (y - p[[1]] - p[[2]] * x)^2) / p[[3]]^2
      c(p[1:2], p[1:2]^2, p[[1]] * p[[2]], log(p[[3]]), misfit)
    }
    c(features(c(beta, sigma)), features(as.vector(fit[[1]])))
  })
  joint_score(t(rows[1:7, ]), t(rows[8:14, ]))
}

test_that("the linear kernel keeps the joint distribution", {
  expect_lt(linear_joint_score("systematic"), 4)
  expect_lt(linear_joint_score("random"), 4)
})

test_that("the joint test catches a kernel with the wrong shape for sigma", {
  expect_gt(linear_joint_score("systematic", kernel_shape = 6.5), 6)
})

test_that("independent priors on both blocks agree with quadrature", {
  x <- eight_rows$x
  axes <- list(cell_centres(0, 2, 800), cell_centres(0, 8, 1600))
  mass <- outer(axes[[1]], axes[[2]], function(slope, sigma) {
    squares <- colSums((eight_rows$z - outer(x, slope))^2)
    dnorm(slope, 0.5, 0.15) * sigma^(-8 - 2 * 2 - 1) *
      exp(-(squares / 2 + 0.5) / sigma^2)
  })
  fit <- bayes_lm(
    z ~ 0 + x, eight_rows, prior_normal(0.5, 0.15), prior_inv_gamma(2, 0.5),
    draws = 2e4, seed = 1
  )
  expect_grid(fit, mass, axes)
})

test_that("a random scan updates one block an iteration", {
  fit <- bayes_lm(son ~ father, pearson_heights, scan = "random", seed = 1)
  moved <- diff(as.matrix(fit[[1]])) != 0
  expect_true(all(xor(moved[, "father"], moved[, "sigma"])))
})
