# Functions that only move elements about. R's own function is called with each
# element replaced by its number, which shows where it goes.

# Numbers the elements of some shapes, one after another.
number_shapes <- function(shapes) {
  ends <- cumsum(as.double(lengths(shapes)))
  lapply(seq_along(shapes), function(k) {
    shape <- shapes[[k]]
    if (!is.null(shape)) {
      `attributes<-`(
        ends[[k]] - length(shape) + seq_along(shape), attributes(shape)
      )
    }
  })
}

# The result of `fn` on the numbers of the arguments that are `moved`, with 0 or
# NA for an element that it made itself.
addresses <- function(fn, args, moved) {
  lapply(args[-moved], fixed, "an argument that sets a size or position")
  for (value in args[moved]) if (!is.null(value$shape)) check_numeric(value)
  shapes <- shapes_of(args)
  by_name <- any(vapply(shapes[-moved], is.character, NA)) && is_indexing(fn)
  if (by_name) lapply(shapes[moved], check_names_known)
  shapes[moved] <- number_shapes(shapes[moved])
  declining_warnings(call_on(fn, shapes, args))
}

is_indexing <- function(fn) {
  any(vapply(c(`[`, `[[`, `[<-`, `[[<-`), identical, NA, fn))
}

join_values <- function(graph, values) {
  values <- Filter(function(value) size_of(value) > 0, values)
  join_nodes(graph, lapply(values, node_of, graph = graph))
}

rearrange <- function(graph, fn, args, moved) {
  numbers <- addresses(fn, args, moved)
  if (is.list(numbers)) {
    return(picked(graph, args[moved][[1]], numbers))
  }
  like <- result_like(fn, args)
  check_numeric(constant(like$shape))
  if (length(numbers) == 0) {
    return(constant(like$shape))
  }
  dynamic(
    gather_node(graph, join_values(graph, args[moved]), as.vector(numbers)),
    like
  )
}

# The elements of a value that `numbers` name, in the form of those, which may
# be a list. A long list is good only for `unlist()`, by its `numbers`.
picked <- function(graph, source, numbers) {
  if (is.list(numbers)) {
    if (is.object(numbers) || is.array(numbers)) {
      decline("a list has a class or dimensions")
    }
    if (length(numbers) > most_items) {
      return(list(kind = "list", shape = numbers, source = source))
    }
    return(list_value(lapply(numbers, picked, graph = graph, source = source)))
  }
  like <- list(
    shape = retype(numbers, typeof(source$shape)), lowest = source$lowest
  )
  if (length(numbers) == 0) {
    return(constant(like$shape))
  }
  dynamic(gather_node(graph, node_of(graph, source), as.vector(numbers)), like)
}

most_items <- 1000

move_entries <- function() {
  moves_first <- c(
    "rep_len", "rep.int", "rev", "t", "drop", "matrix", "unname", "setNames",
    "as.vector", "as.matrix", "as.array", "as.numeric", "as.double", "unclass",
    "head", "tail", "array", "aperm", "toeplitz", "embed", "split", "as.list",
    "names<-", "dim<-", "dimnames<-", "colnames<-", "rownames<-", "attr<-",
    "structure", "ts", "data.matrix"
  )
  c(
    entries_for(moves_first, move_first_entry),
    entries_for(c("c", "cbind", "rbind"), function(cx, ...) {
      options <- c("recursive", "use.names", "deparse.level")
      if (any(names(cx$args) %in% options)) {
        decline("`", cx$name, "` has an option")
      }
      rearrange(cx$graph, cx$fn, cx$args, seq_along(cx$args))
    }),
    entries_for(c("invisible", "identity", "force"), function(cx, ...) ..1),
    rep = function(cx, ...) {
      by_count <- ...length() == 2 && !is_constant(..2) && size_of(..2) == 1 &&
        all(names(cx$args)[2] %in% c("", "times", "each", "length.out"))
      if (by_count) repeat_counted(cx$graph, ..1, ..2) else move_first_entry(cx)
    },
    numeric = function(cx, length) {
      repeat_counted(cx$graph, constant(0), length)
    },
    `diag<-` = function(cx, ...) rearrange(cx$graph, cx$fn, cx$args, 1:2),
    diag = function(cx, ...) {
      if (...length() == 1 && size_of(..1) == 1 && !is.matrix(..1$shape)) {
        decline("the size of `diag()` depends on the parameters")
      }
      move_first_entry(cx)
    }
  )
}

entries_for <- function(names, entry) {
  stats::setNames(rep(list(entry), length(names)), names)
}

move_first_entry <- function(cx, ...) {
  first <- names(formals(args(cx$fn)))[[1]]
  labels <- names(cx$args) %||% character(length(cx$args))
  named <- which(nzchar(labels) & startsWith(first, labels))
  moved <- c(named, which(labels == ""), NA)[[1]]
  converts <- cx$name == "as.vector" && length(labels) > 1
  if (is.na(moved) || converts) {
    decline("this use of `", cx$name, "` is not translated")
  }
  rearrange(cx$graph, cx$fn, cx$args, moved)
}
