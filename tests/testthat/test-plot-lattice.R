test_that("the spins drawn are those that the last draw measured", {
  fit <- quietly(gibbs_ising(6, 0.2, draws = 5, chains = 2, seed = 1))
  plot <- plot_lattice(fit, chains = 2)
  spins <- matrix(0, 6, 6)
  spins[cbind(plot$data$row, plot$data$column)] <- plot$data$spin
  bonds <- spins * (spins[c(2:6, 1), ] + spins[, c(2:6, 1)])
  expect_equal(c(-mean(bonds), mean(spins)), as.vector(fit[[2]][5, ]))
  expect_equal(spins, ising_lattices(fit)[[2]])
  expect_draws(plot)

  both <- plot_lattice(list(a = fit, b = fit))
  expect_identical(levels(both$data$lattice), c("a", "b"))
  expect_draws(plot_lattice(list(a = fit, b = fit), chains = 1:2))
  expect_bad_argument(plot_lattice(fit, chains = 3), "`chains`")
  expect_bad_argument(plot_lattice(list(fit)), "name")
  expect_bad_argument(plot_lattice(fit, size = 3), "`size`")
})

test_that("a large lattice is drawn as means of blocks", {
  spins <- matrix(sign(sin(1:25)), 5)
  cells <- lattice_cells(spins, most = 2)
  expect_equal(cells$spin, c(
    mean(spins[1:3, 1:3]), mean(spins[4:5, 1:3]),
    mean(spins[1:3, 4:5]), mean(spins[4:5, 4:5])
  ))
})

test_that("other fits have no lattice", {
  fit <- gibbs_truncexp(1, 2, seed = 1)
  expect_error(plot_lattice(fit), "gibbs_ising", class = "mixwell_error_fit")
})
