test_that("a trace has every draw at its true iteration", {
  fit <- quietly(gibbs_truncexp(1, 2,
    draws = 20, warmup = 10, thin = 3, chains = 2, seed = 1
  ))
  plot <- plot_trace(fit, window = c(20, 40), truth = c(y = 0.7))
  line <- drawn(plot, "Line")
  own <- line[line$PANEL == 2 & line$group == 2, ]
  expect_equal(own$x, seq(22, 40, by = 3))
  expect_equal(own$y, as.vector(fit[[2]][4:10, "y"]))
  truth <- drawn(plot, "Hline")
  expect_equal(c(truth$yintercept, as.integer(truth$PANEL)), c(0.7, 2))
  expect_identical(plot$labels$x, "Iteration")
})

test_that("a long trace is reduced, and keeps every excursion", {
  withr::local_seed(1)
  x <- rnorm(1e6)
  spikes <- c(17, 123457, 123458, 999999)
  x[spikes] <- c(9, -20, 30, -8)
  line <- drawn(plot_trace(coda::mcmc(x)), "Line")
  expect_lte(nrow(line), 1002)
  expect_true(all(c(1, spikes, 1e6) %in% line$x))
  expect_identical(line$y, x[line$x])
})
