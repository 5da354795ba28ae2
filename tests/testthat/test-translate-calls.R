p <- c(a = 0.7, b = -1.3, c = 2.1)
q <- c(a = -0.2, b = 3, c = 0.4)

test_that("helpers are called with R's argument matching", {
  helper <- function(value, multiplier = 2, shift = multiplier + 1, ...) {
    value * multiplier + shift + sum(...)
  }
  expect_translates(function(x) helper(x[1]), p, q)
  expect_translates(function(x) helper(shift = x[2], x[1], mult = x[3]), p, q)
  expect_translates(function(x) helper(x[1], 1, 2, x, 4), p, q)
  expect_translates(function(x) stats::dnorm(sd = 2, x, me = x[1], TRUE), p, q)
  passing <- function(x, ...) helper(x[1], ...)
  expect_translates(passing, p, q, constants = list(shift = 5, 3))
})

test_that("a helper's variables are its own", {
  helper <- function(v) {
    v[1] <- 0
    total <- sum(v)
    total
  }
  expect_translates(function(x) {
    total <- x
    total[2] <- 5
    c(helper(total), total)
  }, p, q)
})

test_that("functions may be local, passed as values, or recursive on data", {
  power <- function(x, n) if (n == 0) 1 else x * power(x, n - 1)
  twice <- function(f, x) f(f(x))
  expect_translates(function(x) power(x, 4), p, q)
  expect_translates(function(x) twice(sin, x), p, q)
  expect_translates(function(x) {
    k <- 1
    shifted <- function(v) v + k
    k <- x[2]
    twice(shifted, x)
  }, p, q)
})

test_that("a variable does not hide a function of its name", {
  expect_translates(function(x) {
    c <- x[1]
    beta <- 2
    c(c, beta(beta, exp(c)))
  }, p, q)
})

test_that("data come from enclosures, lists and data frames", {
  d <- data.frame(y = c(2, 4, 7), g = factor(c("u", "v", "u")))
  prior <- list(scale = list(sd = 3), kind = "flat")
  make <- function(k, ...) function(x) k * x + sum(...)
  expect_translates(make(3, 1:4), p)
  expect_translates(function(x) (d$y - x[d$g]) / prior$scale[["sd"]], p)
  expect_translates(function(x) d[, "y"] * x / nrow(d), p)
  expect_translates(function(x) switch(prior$kind, odd = 1, flat = x[1]), p)
})

test_that("what depends only on data is computed once", {
  y <- c(1, 5, 9)
  folded <- function(x) x + sum(lgamma(y)) * solve(diag(2))[1] / length(x)
  expect_length(translate_function(folded, 0, 1)$code, 1)
})

test_that("whatever could change the answer is declined", {
  count <- 0
  expect_declined(function(x) count <<- x[1], "`<<-` is not in the subset")
  expect_declined(function(x) print(x[1]), "`print` is not in the subset")
  expect_declined(function(x) optimize(exp, x)$minimum, "`optimize`")
  expect_declined(function(x) sum(diag(x[1])), "depends on the parameters")
  expect_declined(function(x) dt(x[1], 3, ncp = 1), "`ncp`")
  expect_declined(function(x) sum(x + 1:3), "not a multiple")
  expect_declined(function(x) x[1] + undefined_here, "is not defined")
  expect_declined(function(x) rev(x[1] + (x <- 3)), "inside an argument")
  expect_declined(function(x) x[1] + Sys.getpid(), "`Sys.getpid`")
  endless <- function(x) endless(x)
  expect_declined(endless, "too deeply nested")
  late <- function(x, k = x[1]) {
    if (x[2] > 0) k
    x <- 2 * x
    k
  }
  expect_declined(late, "the default of `k`")
})

test_that("a default is evaluated when it is first used", {
  expect_translates(function(x, k = x[1] + n) {
    n <- length(x)
    x <- 2 * x
    first <- k
    x <- 2 * x
    c(first, k, (n <- n + 1) * n)
  }, p)
})

test_that("masked functions, methods and classed objects are declined", {
  masked <- function(name, fn) {
    environment(fn) <- list2env(setNames(list(function(...) 0), name))
    fn
  }
  expect_translates(masked("exp", function(x) exp(x[1])), p)
  expect_translates(masked("+", function(x) x[1] + 1), p)
  expect_declined(masked("if", function(x) if (TRUE) 1), "`if` is masked")
  expect_translates(masked("[<-", function(x) {
    x[1] <- 1
    x
  }), p)
  expect_declined(masked("mean.numeric", function(x) mean(x)), "mean.numeric")
  day <- as.Date("2020-01-01")
  expect_declined(function(x) x[1] + day, "class Date")
  makeActiveBinding("moving", function() runif(1), environment())
  expect_declined(function(x) x[1] + moving, "active binding")
})

test_that("a closure that outlives its call is declined", {
  adder <- function(a) function(b) a + b
  expect_declined(function(x) {
    shift <- 1
    add <- adder(shift)
    shift <- 2
    add(x[1])
  }, "returns a function")
  add_one <- adder(1)
  expect_translates(function(x) add_one(x), 2)
})

test_that("a function of data that may draw is not computed once", {
  expect_declined(
    function(x) x[rank(c(1, 1), ties.method = "random")[1]], "`rank`"
  )
})

test_that("the reason names the user's call, and nothing inside a package", {
  reason <- translate_function(function(x) tools::toTitleCase(x), 0, 1)$reason
  expect_identical(reason, paste(
    "In `f`, this use of `tools::toTitleCase` is not translated, at",
    "`tools::toTitleCase(x)`."
  ))
})

test_that("data may have a class that changes nothing", {
  skip_if_not_installed("splines")
  bases <- list(
    splines::bs(1:9, df = 3), splines::ns(1:9, df = 3), poly(1:9, 3)
  )
  for (basis in bases) {
    expect_translates(function(x) basis %*% x + (basis * x[1])[, 2], 1:3 / 4)
  }
  expect_translates(function(x) with(ChickWeight, sum(weight - x * Time)), 2)
  days <- as.difftime(1:2, units = "days")
  expect_s3_class(translate_function(function(x) sum(days * x), 1, 1), "error")
})
