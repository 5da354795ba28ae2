# A large model matrix is let go before C++ makes its own copy, and is then made
# again from the frame, a block at a time.

# Keeps only the columns' names, if C++ will copy many of its `rows`. `input` is
# an environment.
release_matrix <- function(input, rows) {
  if (length(rows) * as.double(ncol(input$x)) > 1e6) {
    input$x <- input$x[0, , drop = FALSE]
    gc(FALSE)
  }
}

model_rows <- function(input, rows) {
  if (nrow(input$x) > 0) {
    return(input$x[rows, , drop = FALSE])
  }
  # Otherwise R would let the earlier blocks pile up where the matrix was.
  gc(FALSE, full = FALSE)
  frame <- structure(
    lapply(input$design$frame, rows_of, rows),
    class = "data.frame", row.names = .set_row_names(length(rows))
  )
  design_matrix(input$design, frame)
}
