# Reading what a plot draws.

# The data of a plot's layers of one geom, as ggplot2 hands them to the device.
drawn <- function(plot, geom, which = 1) {
  is_geom <- function(layer) class(layer$geom)[[1]] == paste0("Geom", geom)
  layer <- which(vapply(plot$layers, is_geom, NA))[[which]]
  withr::local_pdf(NULL)
  ggplot2::layer_data(plot, layer)
}

caption <- function(plot) gsub("\n", " ", plot$labels$caption)

# Draws a plot in full, with deprecations made loud.
expect_draws <- function(plot) {
  withr::local_pdf(NULL)
  withr::local_options(lifecycle_verbosity = "error")
  testthat::expect_s3_class(plot, "ggplot")
  testthat::expect_silent(print(plot))
}

expect_bad_argument <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "mixwell_error_argument")
}

chain_of <- function(...) coda::mcmc(cbind(...))
