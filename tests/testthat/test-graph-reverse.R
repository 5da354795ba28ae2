p <- c(0.7, -1.3, 2.1, 0.4)
y <- sin(1:700)
spread <- crossprod(matrix(cos(1:40)^3, 10)) + diag(4)

test_that("moving and summarising elements is differentiated", {
  group <- rep(c(2, 2, 4, 1, 2, 3, 3), 100)
  for (fn in list(
    function(x) c(x[group] * y, rep(x, each = 2), rep_len(x, 7), x + 1:8),
    function(x) {
      c(min(x), max(x, y), prod(x), mean(x * y), cumsum(x), cumprod(x))
    },
    function(x) c(prod(x * c(0, 1)), rowSums(spread * x), colMeans(spread^x)),
    function(x) sum(dnorm(y, x[1] + x[2] * rev(y), x[3], log = TRUE)),
    function(x) sum(dbinom(y > 0, 1, plogis(x[group]), log = TRUE)),
    function(x) {
      v <- x^2
      v[c(2, 2, ceiling(x[3]))] <- x[1:3] * v[2]
      c(v, x[ceiling(abs(x))], sum(x[x > 0]^2))
    }
  )) {
    expect_smooth(fn, p)
  }
})

test_that("products, factors and solutions are differentiated", {
  design <- matrix(y[1:120], 30)
  for (fn in list(
    function(x) c(design %*% x, crossprod(design * x[1], design), x %*% t(x)),
    function(x) (spread * x) %*% (spread + x),
    function(x) chol(spread + tcrossprod(x)),
    function(x) chol2inv(chol(tcrossprod(design) + diag(exp(rep_len(x, 30))))),
    function(x) {
      c(solve(spread * x, x), solve(spread + diag(x)), solve(spread, x))
    },
    function(x) {
      a <- spread + x^2
      c(
        backsolve(a, x), forwardsolve(a, spread * x),
        backsolve(a, x, transpose = TRUE)
      )
    }
  )) {
    expect_smooth(fn, p)
  }
})

test_that("a branch that is not taken leaves no NaN", {
  gaps <- replace(y, 1:9, NA)
  design <- cbind(1, gaps)
  for (fn in list(
    function(x) ifelse(x > 0, sqrt(abs(x)) + suppressWarnings(log(x)), x^2),
    function(x) sum(dnorm(gaps, x[1], x[3], log = TRUE), na.rm = TRUE),
    function(x) sum(ifelse(is.na(gaps), 0, design %*% x[1:2])),
    function(x) if (x[2] > 0) chol(spread * x[2]) %*% log(x) else cbind(x),
    function(x) sqrt(abs(outer(1:3, 1:3, `-`)) * x[1]) + pmax(x[2], 0)^x[3],
    function(x) {
      if (x[2] < 0) {
        return(x[1])
      }
      a <- 1
      for (t in 1:9) a <- sqrt(a * x[2])
      a
    }
  )) {
    expect_smooth(fn, p)
  }
})

test_that("a gradient is by the inputs that are named, in their order", {
  inputs <- list(
    a = list(start = 0, shape = 0), b = list(start = 1, shape = double(2)),
    unused = list(start = 3, shape = 0)
  )
  fn <- function(a, b, unused) a * sum(b^2)
  callable <- new_callable(fn, "f", "`f`", NULL, inputs)
  program <- translate_callable(callable, c(3, 2))
  expect_equal(drop(run_natively(program, c(2, 3, 4, 5))), c(50, 0, 12, 16))
  expect_false(program$stepped)
  callable$fn <- function(a, b, unused) round(a) * sum(b^2)
  expect_true(translate_callable(callable, 1)$stepped)
  expect_false(translate_callable(callable, 2)$stepped)
})

test_that("a large model's gradient is a short program in linear memory", {
  group <- rep_len(1:10000, 1e5)
  many <- sin(1:1e5)
  fn <- function(x) {
    total <- sum(dnorm(x, log = TRUE))
    for (i in seq_along(many)) total <- total + dnorm(
      many[i], x[group[i]], log = TRUE
    )
    total
  }
  x <- cos(1:10000)
  program <- translate_function(fn, x, 1, wrt = 1)
  expect_equal(
    run_natively(program, x)[-1], c(rowsum(many - x[group], group)) - x
  )
  expect_lt(length(operations_of(program$code)), 50)
  expect_lt(program$scratch + sum(lengths(program$constants)), 1e6)
})
