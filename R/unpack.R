#' Rebuilds what `pack()` packed.
#' @param crate `list`.
#' @return The object, with working functions.
#' @noRd
unpack <- function(crate) {
  homes <- list()
  for (scope in crate$scopes) {
    parent <- if (is.numeric(scope$parent)) {
      homes[[scope$parent]]
    } else if (nzchar(scope$parent)) {
      needed_package(scope$parent)
    } else {
      globalenv()
    }
    homes <- c(homes, new.env(parent = parent))
  }
  for (k in seq_along(homes)) {
    values <- lapply(crate$scopes[[k]]$values, unpack_value, homes)
    list2env(values[names(values) != "..."], homes[[k]])
    if ("..." %in% names(values)) bind_dots(values[["..."]], homes[[k]])
  }
  unpack_value(crate$object, homes)
}

#' Rebuilds one value.
#' @param x Plain data.
#' @param homes A `list` of environments, one for each scope.
#' @return The value.
#' @noRd
unpack_value <- function(x, homes) {
  if (inherits(x, "formula") && is.list(attr(x, ".Environment"))) {
    environment(x) <- unpack_value(attr(x, ".Environment"), homes)
  }
  if (!inherits(x, "mixwell_packed")) {
    return(map_parts(x, unpack_value, homes))
  }
  switch(x$what,
    `function` = as.function(x$code, unpack_value(x$home, homes)),
    export = getExportedValue(needed_package(x$package), x$name),
    environment = {
      home <- homes[[x$scope]]
      if (!is.null(x$class)) class(home) <- x$class
      home
    }
  )
}

#' Loads a package that a packed function uses.
#' @param name `character(1)`.
#' @return Its namespace, an `environment`.
#' @noRd
needed_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    fail("fit", "The model uses the package {name}. Install it here first.")
  }
  asNamespace(name)
}

#' Gives an environment a `...`.
#' @param values `list`.
#' @param env `environment`.
#' @return `NULL`.
#' @noRd
bind_dots <- function(values, env) {
  frame <- do.call(function(...) environment(), values, quote = TRUE)
  if (length(values) > 0) {
    env[["..."]] <- frame[["..."]]
  } else {
    list2env(as.list(frame, all.names = TRUE), env)
  }
  invisible()
}
