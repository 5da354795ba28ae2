test_that("thousands of random programs agree with R", {
  withr::local_seed(1)
  withr::defer(compiler::enableJIT(level))
  level <- compiler::enableJIT(0)
  shape <- c(a = 0, b = 0, c = 0, d = 0)
  edges <- c(0, 1, -1, 30, -800, 1e-200, Inf, -Inf, NA, NaN)
  paths <- vector_paths_cpp()
  declined <- wrong <- character()
  compared <- excused <- 0
  for (k in 1:2000) {
    fn <- random_program()
    program <- translate_function(fn, shape, 15)
    if (inherits(program, "error")) {
      declined <- c(declined, program$reason)
      next
    }
    for (edge_count in c(0, 0, 1, 2)) {
      x <- replace(
        shape + rnorm(4), sample(4, edge_count), sample(edges, edge_count)
      )
      in_r <- suppressWarnings(fn(x))
      native <- run_natively(program, x, paths[[k %% length(paths) + 1]])
      differs <- !agree(native, in_r, 1e-8)
      compared <- compared + 1
      if (any(differs) && any(differs & is_steady(fn, x, in_r))) {
        wrong <- c(
          wrong, paste(c(deparse(x), deparse(body(fn))), collapse = "\n")
        )
      } else {
        excused <- excused + any(differs)
      }
    }
  }
  expect_identical(declined, character())
  expect_identical(wrong, character())
  expect_lt(excused, compared / 200)
})
