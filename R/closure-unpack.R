unpack <- function(parcel) {
  homes <- list()
  for (scope in parcel$scopes) {
    homes <- c(homes, new_home(scope$parent, homes))
  }
  for (k in seq_along(homes)) {
    values <- lapply(parcel$scopes[[k]]$values, unpack_value, homes)
    list2env(values[names(values) != "..."], homes[[k]])
    if ("..." %in% names(values)) bind_dots(values[["..."]], homes[[k]])
  }
  unpack_value(parcel$object, homes)
}

# Makes the environment of a scope.
new_home <- function(parent, homes) {
  if (is.numeric(parent)) {
    new.env(parent = homes[[parent]])
  } else if (parent == "") {
    unmasked <- structure(new.env(parent = globalenv()), name = "imports:fit")
    new.env(parent = unmasked)
  } else if (parent == "R_EmptyEnv") {
    new.env(parent = emptyenv())
  } else {
    new.env(parent = needed_package(parent))
  }
}

unpack_value <- function(x, homes) {
  if (isS4(x)) {
    return(x)
  }
  if (inherits(x, "formula") && is.list(attr(x, ".Environment"))) {
    environment(x) <- unpack_value(attr(x, ".Environment"), homes)
    unmask(all.names(x), environment(x))
    return(x)
  }
  if (!inherits(x, "mixwell_packed")) {
    return(map_parts(x, unpack_value, homes))
  }
  switch(x$what,
    `function` = {
      code <- unpack_value(x$code, homes)
      fn <- as.function(code, unpack_value(x$home, homes))
      unmask(all.names(as.expression(code)), environment(fn))
      attributes(fn) <- unpack_value(x$attributes, homes)
      fn
    },
    export = getExportedValue(needed_package(x$package), x$name),
    environment = {
      home <- homes[[x$scope]]
      if (!is.null(x$class)) class(home) <- x$class
      home
    }
  )
}

needed_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    fail("fit", "The model uses the package {name}. Install it here first.")
  }
  asNamespace(name)
}

bind_dots <- function(values, env) {
  holder <- do.call(function(...) environment(), values, quote = TRUE)
  if (length(values) > 0) {
    env[["..."]] <- holder[["..."]]
  } else {
    list2env(as.list(holder, all.names = TRUE), env)
  }
  invisible()
}

# Packing leaves out R's own objects. This keeps their meaning for the code of
# an environment, whatever has since been attached or defined in the workspace.
unmask <- function(names, env) {
  top <- rev(lineage(env))[[1]]
  for (package in if (is_global(top)) standard_packages) {
    own <- intersect(names, getNamespaceExports(package))
    names <- setdiff(names, own)
    for (name in own) {
      value <- getExportedValue(package, name)
      if (!identical(get0(name, globalenv()), value)) {
        assign(name, value, parent.env(top))
      }
    }
  }
}
