by_definition <- function(x, lags) {
  x <- x - mean(x)
  n <- length(x)
  sapply(0:lags, function(k) sum(x[1:(n - k)] * x[(1 + k):n])) / sum(x^2)
}

test_that("autocorrelations match their definition, at few lags and many", {
  fit <- gibbs_mvnormal(c(0, 0), matrix(c(1, 0.8, 0.8, 1), 2), seed = 1)
  for (lags in c(5, 300)) {
    line <- drawn(plot_acf(fit, "x2", lags = lags), "Line")
    expect_equal(line$y[line$group == 3], by_definition(fit[[3]][, 2], lags))
  }
})

test_that("autocorrelations do not depend on the scale", {
  x <- sin(1:20)
  line <- drawn(plot_acf(coda::mcmc(1e-200 * x), lags = 100), "Line")
  expect_equal(line$y, by_definition(x, 19))
})

test_that("a column that never moves is named, not drawn", {
  plot <- plot_acf(chain_of(a = sin(1:20), stuck = 0.1))
  expect_identical(as.character(unique(plot$data$parameter)), "a")
  expect_match(caption(plot), "never moves: stuck")
  expect_bad_argument(plot_acf(chain_of(a = 1:3), lags = 0), "`lags`")
})
