test_that("summaries of what a mask picks are R's", {
  y <- c(2, 5, Inf)
  points <- list(c(1, 1, 2), c(2, 2, 2), c(1, NA, 2), c(0, 1, 1))
  for (fn in list(
    function(z) sum(y[z == 1]),
    function(z) mean(y[z == 1]),
    function(z) length(y[z == 1]),
    function(z) sum((z * 2)[z > 0]) + sum(z[-1]) + length(z[]),
    function(z) sum((1:3)[z == 1]) + mean(z[1][z[2] > 1]),
    function(z) {
      n <- numeric(2)
      for (k in 1:2) n[k] <- length(y[z == k])
      n
    },
    function(z) {
      total <- 0
      for (k in 1:600) total <- total + sum(z[z < k])
      total
    }
  )) {
    do.call(expect_translates, c(fn, points))
  }
})

test_that("a mask can be filled with one number", {
  expect_translates(function(x) {
    before <- x
    x[x > 1] <- x[["a"]]
    c(x, before, x["b"])
  }, c(a = 0, b = 2, c = NA), c(a = 3, b = 1, c = 5))
  expect_translates(function(x) {
    m <- matrix(1:4, 2)
    for (k in 1:2) m[m > x[k]] <- 0.5
    m %*% x
  }, c(3, 1), c(9, 9))
})

test_that("other uses of a mask are declined", {
  expect_declined(function(x) sum(x[x > 0]^2), "a logical index")
  expect_declined(function(x) sum(c(x, x)[x > 0]), "a logical index")
  expect_declined(function(x) {
    x[x > 0] <- 1:2
    sum(x)
  }, "a logical index")
})

test_that("a short loop still folds what depends only on data", {
  y <- seq(0.5, 100)
  group <- rep(1:2, 50)
  program <- translate_function(function(x) {
    for (k in 1:2) x[k] <- x[k] * mean(y[group == k])
    x
  }, c(1, 2), 2)
  expect_equal(drop(run_natively(program, c(1, 2))), c(49.5, 101))
  expect_lt(max(lengths(program$constants)), 100)
})
