test_that("a line has its band, data and error bars", {
  data <- data.frame(x = 1:4, y = c(6.9, 4.8, NA, 12.6), e = c(1, 2.5, 1, 3))
  fit <- bayes_lm(y ~ x, data, known_sd = e, seed = 1)
  plot <- plot_fit(fit, level = 0.68)
  expect_band(plot, fit, function(b, x) b[, 1] + b[, 2] * x, c(0.16, 0.84))
  bars <- drawn(plot, "Linerange")
  expect_equal(bars$x, c(1, 2, 4))
  expect_equal(bars$ymin, c(5.9, 2.3, 9.6))
  expect_equal(bars$ymax, c(7.9, 7.3, 15.6))
  expect_identical(c(plot$labels$x, plot$labels$y), c("x", "y"))
  expect_draws(plot)
})

test_that("a probability curve follows the raw predictor", {
  formula <- pres.abs ~ log(distance) + meanmin
  probit <- bayes_probit(formula, frogs, seed = 1)
  plot <- plot_fit(probit)
  middle <- sort(frogs$meanmin)[[106]]
  expect_band(plot, probit, function(b, x) pnorm(b %*% c(1, log(x), middle)))
  expect_equal(drawn(plot, "Point")$x, frogs$distance)
  expect_equal(drawn(plot, "Point")$y, frogs$pres.abs)
  expect_match(caption(plot), paste("meanmin =", format(middle, digits = 4)))

  logit <- bayes_logit(formula, frogs, seed = 1)
  plot <- plot_fit(logit, "meanmin", at = list(distance = 500))
  expect_band(plot, logit, function(b, x) plogis(b %*% c(1, log(500), x)))
})

test_that("groups, interactions and offsets are followed", {
  fit <- bayes_lm(
    log(mpg) ~ wt * factor(am) + offset(wt^2), mtcars,
    offset = sqrt(wt), seed = 1
  )
  plot <- plot_fit(fit, by = "am")
  shift <- function(x) x^2 + sqrt(x)
  expect_band(plot, fit, function(b, x) b %*% c(1, x, 0, 0, 0) + shift(x))
  manual <- function(b, x) b %*% c(1, x, 1, x, 0) + shift(x)
  expect_band(plot, fit, manual, group = 2)
  expect_band(plot_fit(fit, at = list(am = 1)), fit, manual)
  expect_equal(drawn(plot, "Point")$y, log(mtcars$mpg))
  expect_draws(plot)
})

test_that("bases are those of the fit", {
  fit <- bayes_lm(mpg ~ poly(hp, 2) + scale(wt), mtcars, seed = 1)
  basis <- poly(mtcars$hp, 2)
  z <- (3 - mean(mtcars$wt)) / sd(mtcars$wt)
  expect_band(plot_fit(fit, at = list(wt = 3)), fit, function(b, x) {
    b %*% c(1, predict(basis, x), z, 0)
  })
})

test_that("a term that depends on other rows is its own predictor", {
  line <- function(b, x) b[, 1] + b[, 2] * x
  ranked <- bayes_lm(mpg ~ rank(hp), mtcars, seed = 1)
  plot <- plot_fit(ranked)
  expect_band(plot, ranked, line)
  expect_equal(drawn(plot, "Point")$x, rank(mtcars$hp))
  centred <- bayes_lm(mpg ~ I(hp - mean(hp)), mtcars, seed = 1)
  expect_band(plot_fit(centred), centred, function(b, x) {
    line(b, x - mean(mtcars$hp))
  })
  dollars <- bayes_lm(mtcars$mpg ~ mtcars$hp, seed = 1)
  expect_band(plot_fit(dollars), dollars, line)
})

test_that("levels get intervals, and counts are drawn as proportions", {
  data <- data.frame(g = c("b", "a", "c"), k = c(3, 5, 9), n = c(10, 20, 12))
  fit <- bayes_logit(cbind(k, n - k) ~ 0 + g, data, seed = 1)
  plot <- plot_fit(fit)
  chance <- unname(plogis(as.matrix(fit)))
  ranges <- drawn(plot, "Pointrange")
  expect_equal(ranges$y, colMeans(chance))
  expect_equal(ranges$ymax, apply(chance, 2, quantile, 0.975))
  expect_equal(drawn(plot, "Point")$y, data$k / data$n)
  expect_draws(plot)
  two_way <- bayes_lm(breaks ~ wool * tension, warpbreaks, seed = 1)
  expect_draws(plot_fit(two_way, by = "wool"))
})

test_that("dates, odd names, matrices and no predictor can be drawn", {
  data <- data.frame(y = sin(1:20), day = as.Date("2020-01-01") + 1:20)
  data$`a b` <- cos(1:20)
  data$m <- cbind(sqrt(1:20), (1:20) %% 3)
  fit <- bayes_lm(y ~ day + `a b` + m, data, seed = 1)
  middle <- c(sort(data$`a b`)[[10]], apply(data$m, 2, median))
  expect_band(plot_fit(fit), fit, function(b, x) b %*% c(1, x, middle, 0))
  expect_draws(plot_fit(fit, "a b", at = list(day = as.Date("2020-02-01"))))
  mean_only <- bayes_lm(y ~ 1, data, seed = 1)
  expect_band(plot_fit(mean_only), mean_only, function(b, x) b[, 1])
  expect_error(plot_fit(bayes_lm(y ~ m, data, seed = 1)), "matrix")
})

test_that("many rows are thinned, and the caption says so", {
  withr::local_seed(1)
  data <- data.frame(x = rnorm(50000), y = rnorm(50000))
  plot <- plot_fit(bayes_lm(y ~ x, data, seed = 1))
  points <- drawn(plot, "Point")
  expect_lt(nrow(points), 4500)
  expect_identical(range(points$y), range(data$y))
  expect_match(caption(plot), "of 50,000 rows")
})

test_that("a view that cannot be drawn is refused", {
  fit <- bayes_lm(Sepal.Width ~ Petal.Width + Species, iris, seed = 1)
  expect_bad_argument(plot_fit(gibbs_truncexp(1, 2, seed = 1)), "bayes_lm")
  expect_bad_argument(plot_fit(fit, "Sepal.Width"), "`Petal.Width`")
  expect_bad_argument(plot_fit(fit, 1), "`predictor`")
  expect_bad_argument(plot_fit(fit, by = "Petal.Width"), "at most 10")
  expect_bad_argument(plot_fit(fit, "Species", by = "Species"), "different")
  expect_bad_argument(plot_fit(fit, at = list(Species = "rose")), "setosa")
  expect_bad_argument(plot_fit(fit, at = list(Petal.Width = 1:2)), "`at\\$")
  expect_bad_argument(plot_fit(fit, level = 95), "`level`")
  expect_bad_argument(plot_fit(fit, colour = "red"), "`colour`")
})

test_that("an exposure goes on the axis only if there is no predictor", {
  fit <- bayes_glm(
    breaks ~ wool + offset(log(hours)), cbind(warpbreaks, hours = 1:2), poisson,
    seed = 1
  )
  expect_identical(plot_fit(fit)$labels$x, "wool")
  expect_identical(plot_fit(update(fit, . ~ . - wool))$labels$x, "hours")
})
