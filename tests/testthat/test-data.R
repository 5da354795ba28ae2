test_that("the frogs give the published fits", {
  expect_identical(dim(frogs), c(212L, 10L))
  deviances <- vapply(c("probit", "logit"), function(link) {
    deviance(glm(frogs_formula, binomial(link), frogs))
  }, 0)
  expect_equal(round(deviances, 2), c(probit = 199.07, logit = 197.62))
})

test_that("the heights give the known least squares line", {
  expect_identical(dim(pearson_heights), c(1078L, 2L))
  fit <- lm(son ~ father, pearson_heights)
  expect_equal(unname(coef(fit)), c(33.89280054, 0.51400591))
  expect_equal(sigma(fit), 2.43813438)
})
