path_fit <- function(...) {
  suppressWarnings(gibbs_mvnormal(c(a = 0, b = 0), diag(2),
    record = "updates", init = list(c(-2, 3), c(4, 5)), draws = 30, seed = 1,
    ...
  ))
}

test_that("a path begins at the chain's start", {
  fit <- path_fit(warmup = 0)
  plot <- plot_path(fit, c("b", "a"), moves = 10)
  path <- drawn(plot, "Path")
  expect_equal(path$x[path$group == 2], c(5, fit[[2]][1:10, "b"]))
  expect_equal(path$y[path$group == 2], c(4, fit[[2]][1:10, "a"]))
  starts <- drawn(plot, "Point", 2)
  expect_equal(c(starts$x, starts$y), c(3, 5, -2, 4))
  expect_identical(c(plot$labels$x, plot$labels$y), c("b", "a"))
})

test_that("a start is not joined to a draw that did not follow it", {
  first <- function(plot) drawn(plot, "Path")$x[1:4]
  for (fit in list(path_fit(warmup = 5), path_fit(warmup = 0, thin = 2))) {
    expect_equal(first(plot_path(fit)), as.vector(fit[[1]][1:4, "a"]))
  }
  fit <- path_fit(warmup = 0)
  late <- plot_path(fit, window = c(7, Inf), moves = 3)
  expect_equal(first(late), as.vector(fit[[1]][7:10, "a"]))
  expect_identical(nrow(late$data), 8L)
})

test_that("the start of kept blocks is found among all the blocks", {
  step <- function() rnorm(1)
  fit <- quietly(gibbs(
    list(z = step, u = step, v = step), list(z = 1, u = 2, v = 3),
    keep = c("u", "v"), warmup = 0, draws = 5, chains = 1, seed = 1
  ))
  plot <- plot_path(fit, truth = c(v = 8, u = 7))
  expect_equal(unlist(plot$data[1, c("x", "y")]), c(x = 2, y = 3))
  expect_equal(unlist(drawn(plot, "Point", 3)[c("x", "y")]), c(x = 7, y = 8))
})

test_that("a path has at most two parameters", {
  fit <- chain_of(a = 4:6, b = 1, c = 2)
  expect_equal(drawn(plot_path(fit, "a"), "Path")$x, 1:3)
  expect_bad_argument(plot_path(fit, 1:3), "two parameters")
  expect_bad_argument(plot_path(fit, moves = 0), "`moves`")
})
