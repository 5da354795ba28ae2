test_that("the bars are those of hist(), with the chains pooled", {
  fit <- gibbs_truncexp(1, 2, seed = 1)
  bars <- drawn(plot_density(fit, "y", bins = 10, limits = c(0, 2)), "Rect")
  exact <- hist(as.matrix(fit)[, "y"], seq(0, 2, 0.2), plot = FALSE)
  expect_equal(bars$ymax, exact$density)
  expect_equal((bars$xmin + bars$xmax) / 2, exact$mids)
})

test_that("whole numbers get a bar each, and a mass function at each", {
  withr::local_seed(1)
  x <- rbinom(5000, 5, 0.5)
  plot <- plot_density(coda::mcmc(x), density = function(k) dbinom(k, 5, 0.5))
  bars <- drawn(plot, "Rect")
  expect_equal(bars$xmin, 0:5 - 0.5)
  expect_equal(bars$ymax, as.vector(proportions(table(x))))
  expect_equal(drawn(plot, "Point")$y, choose(5, 0:5) / 32)
})

test_that("evenly spread draws on a lattice give level bars", {
  for (x in list(1:600, (1:600) / 7 + 0.01)) {
    counts <- plot_density(coda::mcmc(x), bins = 70)$data$count
    expect_length(unique(utils::head(counts, -1)), 1)
    expect_identical(sum(counts), 600L)
  }
})

test_that("draws beyond the axis are counted, and keep their share", {
  x <- c(qnorm(ppoints(998)), 1e6, -1e6)
  plot <- plot_density(chain_of(a = x), density = dnorm, normalise = TRUE)
  bars <- drawn(plot, "Rect")
  expect_equal(sum(bars$ymax * (bars$xmax - bars$xmin)), 0.998)
  expect_match(caption(plot), "2 of a")
  line <- drawn(plot, "Line")
  expect_equal(sum(line$y) * diff(line$x)[[1]], 0.998)
})

test_that("a constant is a spike", {
  for (value in c(0, 2.5, 1e-9)) {
    bars <- plot_density(coda::mcmc(rep(value, 9)))$data
    full <- bars[bars$count > 0, ]
    expect_equal((full$left + full$right) / 2, value)
    expect_gt(nrow(bars), 5)
  }
})

test_that("a density is drawn as given, or normalised", {
  fit <- coda::mcmc(qbeta(ppoints(500), 3, 2))
  curve <- function(...) drawn(plot_density(fit, limits = 0:1, ...), "Line")
  given <- curve(density = function(x) if (x < 0.5) 1 else 3)
  expect_equal(given$y, ifelse(given$x < 0.5, 1, 3))
  scaled <- curve(density = function(x) x^2 * (1 - x), normalise = TRUE)
  # The midpoint rule on 500 points is good to about 1 / 500^2.
  expect_equal(scaled$y, dbeta(scaled$x, 3, 2), tolerance = 1e-5)
  logs <- function(x) 2 * log(x) + log(1 - x) - 5000
  expect_equal(curve(density = logs, log = TRUE, normalise = TRUE), scaled)
  normal <- curve(density = function(x) dnorm(x, log = TRUE), log = TRUE)
  expect_equal(normal$y, dnorm(normal$x))
})

test_that("curves and true values go to the panels that they name", {
  fit <- chain_of(a = sin(1:50), b = cos(1:50))
  plot <- plot_density(fit,
    density = list(b = list(normal = dnorm, cauchy = dcauchy)),
    truth = c(b = 0.25)
  )
  line <- drawn(plot, "Line")
  expect_true(all(line$PANEL == 2))
  expect_equal(line$y, ifelse(line$group == 1, dnorm(line$x), dcauchy(line$x)))
  truth <- drawn(plot, "Vline")
  expect_equal(c(truth$xintercept, as.integer(truth$PANEL)), c(0.25, 2))
  expect_draws(plot)
})

test_that("what is not a density is refused", {
  draw <- function(...) plot_density(chain_of(a = sin(1:50)), ...)
  expect_bad_argument(draw(density = "dnorm"), "`density`")
  expect_bad_argument(draw(density = list(dnorm)), "name")
  expect_bad_argument(draw(density = list(b = dnorm)), "`b`")
  expect_bad_argument(draw(density = list(a = 1)), "`density\\$a`")
  expect_bad_argument(draw(density = function(x) -x^2), "log = TRUE")
  expect_bad_argument(draw(density = function(x) c(1, 1)), "length 2")
  expect_bad_argument(draw(density = function(x) 0, normalise = TRUE), "zero")
  expect_bad_argument(draw(normalise = TRUE), "`density`")
  expect_bad_argument(draw(limits = 2:1), "`limits`")
  expect_bad_argument(draw(bins = 0.5), "`bins`")
})
