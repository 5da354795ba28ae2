test_that("Albert-Chib keeps the joint distribution, with expansion", {
  expect_lt(binary_joint_score("probit", "gibbs"), 4)
})

test_that("it does so where a prior mean or an offset rules expansion out", {
  expect_lt(binary_joint_score("probit", "gibbs", mean = c(1, -0.5)), 4)
  expect_lt(binary_joint_score("probit", "gibbs", offset = c(1, -2, 0, 1)), 4)
})

test_that("the joint test catches a kernel whose prior is a fifth too wide", {
  expect_gt(binary_joint_score("probit", "gibbs", kernel_sd = c(1.2, 1.8)), 6)
})

test_that("with rare events it is right, and warns where it cannot mix", {
  rare <- data.frame(y = rep(1:0, c(2, 998)))
  fit <- function(mean, ...) {
    bayes_probit(y ~ 1, rare, prior_normal(mean, 10), "gibbs", seed = 1, ...)
  }
  expect_moments(fit(0, draws = 1e4), 1, -2.93601, 0.23824)
  # A prior mean rules out the expansion.
  expect_warning(fit(-1), "auto", class = "mixwell_warning_convergence")
})
