# Finding where the variables that a function uses are bound.

# These are attached in any R process, in this order.
standard_packages <- c("stats", "utils", "methods", "base")

# Finds or makes the scope that stands for an environment.
scope_of <- function(env, packing) {
  known <- utils::gethash(packing$positions, env)
  if (!is.null(known)) {
    return(known)
  }
  above <- parent.env(env)
  parent <- if (is_global(env)) {
    ""
  } else if (!is_library(above)) {
    scope_of(above, packing)
  } else if (isNamespace(above) || identical(above, emptyenv())) {
    environmentName(above)
  } else {
    "base"
  }
  packing$homes <- c(packing$homes, env)
  scope <- list(parent = parent, values = list())
  packing$scopes <- c(packing$scopes, list(scope))
  utils::sethash(packing$positions, env, length(packing$scopes))
  length(packing$scopes)
}

# The user's own environments, from one up to the global one or a package.
lineage <- function(env) {
  last <- is_global(env) || is_library(parent.env(env))
  c(list(env), if (!last) lineage(parent.env(env)))
}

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

# Reads a variable that may be a missing or failing argument.
try_get <- function(name, env) {
  tryCatch(
    list(if (name == "...") eval(quote(list(...)), env) else get(name, env)),
    error = function(e) NULL
  )
}

# Whether an environment can be counted on in any R process.
is_everywhere <- function(env) {
  optional <- setdiff(search(), paste0("package:", standard_packages))
  is_library(env) && !environmentName(env) %in% optional
}

# The user's methods for generics of their own.
methods_of <- function(generics, env) {
  unlist(lapply(generics, function(generic) {
    names <- as.character(unlist(lapply(lineage(env), ls)))
    sort(names[startsWith(names, paste0(generic, "."))], method = "radix")
  }))
}

# Whether an environment belongs to R or a package, or is attached.
is_library <- function(env) {
  name <- environmentName(env)
  isNamespace(env) || name %in% c("base", "R_EmptyEnv") ||
    (nzchar(name) && (startsWith(name, "imports:") || name %in% search()))
}

# Whether an environment is the global one, or was unpacked in its place.
is_global <- function(env) {
  identical(env, globalenv()) || (!identical(env, emptyenv()) &&
    identical(attr(parent.env(env), "name"), "imports:fit"))
}
