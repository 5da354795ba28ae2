# Translates a function of `x` and evaluates it at the columns of `points`.
# Returns the error if it is declined.
translate_function <- function(fn, shape, size, constants = list()) {
  callable <- new_callable(
    fn, "f", "`f`", size, list(list(start = 0, shape = shape_of(shape))),
    constants
  )
  tryCatch(translate_callable(callable), mixwell_error_translation = identity)
}

run_natively <- function(program, points, path = "portable", seed = 1) {
  evaluate_cpp(program, as.matrix(points), seed, path)
}

# Equal but for rounding, with NA and NaN taken as one.
agree <- function(native, in_r, tolerance = 1e-9, scale = 1) {
  native <- as.vector(native)
  in_r <- as.double(in_r)
  close <- is.finite(in_r) &
    abs(native - in_r) <= tolerance * (scale + abs(in_r))
  (is.na(native) & is.na(in_r)) | (native == in_r | close) %in% TRUE
}

# The function must translate, and give R's answer at each point on each path.
expect_translates <- function(fn, ..., constants = list(), tolerance = 1e-12) {
  points <- list(...)
  in_r <- lapply(points, function(x) {
    suppressWarnings(do.call(fn, c(list(x), constants)))
  })
  program <- translate_function(fn, points[[1]], length(in_r[[1]]), constants)
  code <- show_code(body(fn), 200)
  if (inherits(program, "error")) {
    return(testthat::fail(paste(code, "was declined:", program$reason)))
  }
  native <- lapply(vector_paths_cpp(), function(path) {
    lapply(points, function(x) run_natively(program, as.double(x), path))
  })
  same <- agree(unlist(native), rep(unlist(in_r), length(native)), tolerance)
  testthat::expect(all(same), paste(
    code, "gave", list_values(unlist(native[[1]])), "where R gives",
    list_values(unlist(in_r))
  ))
}

expect_declined <- function(fn, reason, x = c(a = 1, b = 2), size = 1) {
  program <- translate_function(fn, x, size)
  testthat::expect_s3_class(program, "mixwell_error_translation")
  testthat::expect_match(program$reason %||% "", reason, fixed = TRUE)
}
