# P(PG(1, tilt) > q), from the alternating series of the density.
polya_gamma_tail <- function(q, tilt) {
  n <- 0:200
  rate <- 2 * pi^2 * (n + 0.5)^2 + tilt^2 / 2
  cosh(tilt / 2) * sum((-1)^n * 4 * pi * (n + 0.5) * exp(-rate * q) / rate)
}

test_that("Polya-Gamma variates have the right distribution, tails and all", {
  set.seed(1)
  for (tilt in c(0, 1, -3.1, 3.2, 12)) {
    x <- rpolya_gamma_cpp(1e6, tilt)
    for (p in c(1e-4, 0.01, 0.3, 0.7, 0.99, 1 - 1e-4)) {
      miss <- function(q) polya_gamma_tail(q, tilt) - p
      q <- uniroot(miss, c(0.003, 5), tol = 1e-10)$root
      expect_lt(abs(mean(x > q) - p), 4.5 * sqrt(p * (1 - p) / length(x)))
    }
  }
})

test_that("they have the right moments at any tilt", {
  set.seed(1)
  for (tilt in c(0.1, 59, 61, 1e4, 1e12)) {
    mean <- tanh(tilt / 2) / (2 * tilt)
    variance <- (2 * tanh(tilt / 2) - tilt / cosh(tilt / 2)^2) / (4 * tilt^3)
    z <- (rpolya_gamma_cpp(5e4, tilt) - mean) / sqrt(variance)
    expect_mean(z, 0)
    expect_mean(z^2, 1)
  }
})

test_that("the Polya-Gamma kernel keeps the joint distribution", {
  score <- binary_joint_score("logit", "gibbs", c(1, -0.5), c(1, -2, 0, 1))
  expect_lt(score, 4)
})
