# Packing turns the user's functions into plain data that holds the variables
# they use and nothing else. Each environment on the way to the global one
# becomes a "scope", so functions that shared a variable still do when unpacked.
# What comes from an attached package is noted by name only.

always_attached <- c("package:stats", "package:utils", "package:methods")

#' Packs an object, which may hold functions and environments at any depth.
#' @param object Any object.
#' @param counters `logical(1)`, whether to keep variables that are assigned
#'   with `<<-`.
#' @return A `list` of the `object` and its `scopes`.
#' @noRd
pack <- function(object, counters = TRUE) {
  crate <- list2env(
    list(homes = list(), scopes = list(), counters = character()),
    parent = emptyenv()
  )
  object <- pack_value(object, crate)
  scopes <- lapply(crate$scopes, function(scope) {
    if (!counters) scope$values[crate$counters] <- NULL
    scope
  })
  list(object = object, scopes = scopes)
}

#' Tests whether an environment belongs to R or a package, or is attached.
#' @param env `environment`.
#' @return `logical(1)`.
#' @noRd
is_library <- function(env) {
  nzchar(environmentName(env)) && !identical(env, globalenv())
}

#' Replaces the functions and environments within a value.
#' @param x Any object.
#' @param crate `environment`.
#' @return Plain data.
#' @noRd
pack_value <- function(x, crate) {
  if (typeof(x) == "closure" && !is_library(environment(x))) {
    pack_function(x, crate)
  } else if (is.function(x)) {
    pack_library_function(x)
  } else if (typeof(x) == "environment" && !is_library(x)) {
    pack_environment(x, crate)
  } else if (inherits(x, "formula") && !is.null(environment(x))) {
    uses <- as.function(list(x[[length(x)]]), environment(x))
    attr(x, ".Environment") <- pack_function(uses, crate)$home
    x
  } else {
    map_parts(x, pack_value, crate)
  }
}

#' Applies a function to the parts of a list that could hold code.
#' @param x Any object.
#' @param f `function`.
#' @param ... Passed to `f`.
#' @return `x`, changed.
#' @noRd
map_parts <- function(x, f, ...) {
  if (typeof(x) != "list") {
    return(x)
  }
  parts <- unclass(x)
  deep <- which(vapply(parts, is.recursive, NA))
  if (length(deep) > 0) parts[deep] <- lapply(parts[deep], f, ...)
  if (!is.null(attr(x, "terms"))) {
    attr(parts, "terms") <- f(attr(x, "terms"), ...)
  }
  oldClass(parts) <- oldClass(x)
  parts
}

#' Marks packed data.
#' @param what `character(1)`.
#' @param ... Its fields.
#' @return A `mixwell_packed` list.
#' @noRd
packed <- function(what, ...) {
  structure(list(what = what, ...), class = "mixwell_packed")
}

#' Packs a function and what it uses.
#' @param fn A closure.
#' @param crate `environment`.
#' @return A `mixwell_packed` list.
#' @noRd
pack_function <- function(fn, crate) {
  home <- environment(fn)
  scope <- scope_of(home, crate)
  free <- free_variables(fn)
  crate$counters <- c(crate$counters, free$counters)
  for (name in free$values) pack_variable(name, "any", home, crate)
  for (name in unique(free$functions)) {
    pack_variable(name, "function", home, crate)
  }
  bare <- utils::removeSource(fn)
  packed(
    "function",
    code = c(as.list(formals(bare)), list(body(bare))),
    home = packed("environment", scope = scope)
  )
}

#' Packs a package's function by name, where it is exported.
#' @param fn `function`.
#' @return A `mixwell_packed` list, or `fn`.
#' @noRd
pack_library_function <- function(fn) {
  home <- environment(fn)
  if (!is.null(home) && isNamespace(home)) {
    for (name in getNamespaceExports(home)) {
      if (identical(home[[name]], fn)) {
        return(packed("export", package = environmentName(home), name = name))
      }
    }
  }
  fn
}

#' Packs an environment that is used as a value, with all that it holds.
#' @param env `environment`.
#' @param crate `environment`.
#' @return A `mixwell_packed` list.
#' @noRd
pack_environment <- function(env, crate) {
  scope <- scope_of(env, crate)
  if (!identical(env, globalenv())) {
    for (name in ls(env, all.names = TRUE)) {
      pack_variable(name, "any", env, crate)
    }
  }
  packed("environment", scope = scope, class = oldClass(env))
}

#' Finds or makes the scope that stands for an environment.
#' @param env `environment`.
#' @param crate `environment`.
#' @return `integer(1)`, its position.
#' @noRd
scope_of <- function(env, crate) {
  known <- Position(function(home) identical(home, env), crate$homes)
  if (!is.na(known)) {
    return(known)
  }
  above <- parent.env(env)
  parent <- if (identical(env, globalenv())) {
    ""
  } else if (is_library(above)) {
    if (isNamespace(above)) environmentName(above) else ""
  } else {
    scope_of(above, crate)
  }
  crate$homes <- c(crate$homes, env)
  crate$scopes <- c(crate$scopes, list(list(parent = parent, values = list())))
  length(crate$scopes)
}

#' Finds where a name is bound.
#' @param name,mode `character(1)`.
#' @param env `environment`.
#' @return An `environment`, or `NULL`.
#' @noRd
binding_home <- function(name, mode, env) {
  while (!identical(env, emptyenv())) {
    # A missing argument, or one that cannot be evaluated, is no use to anyone.
    bound <- exists(name, env, inherits = FALSE) &&
      (mode == "any" || is.function(try_get(name, env)[[1]]))
    if (bound) {
      return(env)
    }
    env <- parent.env(env)
  }
  NULL
}

#' Reads a variable that may be a missing or failing argument.
#' @param name `character(1)`.
#' @param env `environment`.
#' @return A `list` of its value, or `NULL`.
#' @noRd
try_get <- function(name, env) {
  tryCatch(
    list(if (name == "...") eval(quote(list(...)), env) else get(name, env)),
    error = function(e) NULL
  )
}

#' Copies a variable into the scope where it was found.
#' @param name,mode `character(1)`.
#' @param from `environment`.
#' @param crate `environment`.
#' @return `NULL`.
#' @noRd
pack_variable <- function(name, mode, from, crate) {
  if (grepl("^[.][.][0-9]+$", name)) name <- "..."
  home <- binding_home(name, mode, from)
  if (is.null(home)) {
    return()
  }
  place <- environmentName(home)
  if (is_library(home) && !place %in% setdiff(search(), always_attached)) {
    return()
  }
  scope <- scope_of(if (is_library(home)) globalenv() else home, crate)
  value <- try_get(name, home)
  if (is.null(value) || name %in% names(crate$scopes[[scope]]$values)) {
    return()
  }
  # The name is taken first, in case the value refers back to it.
  crate$scopes[[scope]]$values[name] <- list(NULL)
  package <- sub("^package:", "", place)
  value <- if (package != place && name %in% getNamespaceExports(package)) {
    packed("export", package = package, name = name)
  } else {
    pack_value(value[[1]], crate)
  }
  crate$scopes[[scope]]$values[name] <- list(value)
}
