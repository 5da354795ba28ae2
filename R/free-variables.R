#' Finds the names that a function may look up outside itself. A name counts as
#' local only once it has certainly been assigned, so none is missed.
#' @param fn A closure.
#' @return A `list` of `character` vectors: the names of `values`, of
#'   `functions`, of `counters`, which it assigns with `<<-`, and of the
#'   `generics` that it dispatches.
#' @noRd
free_variables <- function(fn) {
  found <- new.env(parent = emptyenv())
  scan_function(formals(fn), body(fn), character(), found)
  dots <- grepl("^[.][.][0-9]+$", found$values)
  if (any(dots, c("...length", "...elt", "...names") %in% found$functions)) {
    found$values <- c(found$values[!dots], "...")
  }
  kinds <- c("values", "functions", "counters", "generics")
  lapply(mget(kinds, found, ifnotfound = ""), setdiff, "")
}

#' Scans a function's defaults and body.
#' @param formals A `pairlist`.
#' @param body A language object.
#' @param local `character`.
#' @param found An `environment` that collects names.
#' @return `local`.
#' @noRd
scan_function <- function(formals, body, local, found) {
  inner <- c(local, names(formals))
  lapply(c(as.list(formals), body), scan_code, inner, found)
  local
}

#' Scans code in the order in which it runs.
#' @param code A language object.
#' @param local `character`.
#' @param found `environment`.
#' @return `character`, the names that are certainly local afterwards.
#' @noRd
scan_code <- function(code, local, found) {
  if (is.symbol(code)) {
    name <- as.character(code)
    if (!name %in% local) found$values <- c(found$values, name)
  }
  if (!is.call(code)) {
    return(local)
  }
  head <- if (is.symbol(code[[1]])) as.character(code[[1]]) else ""
  found$functions <- c(found$functions, head)
  parts <- as.list(code)[-1]
  switch(head,
    `{` = for (part in parts) local <- scan_code(part, local, found),
    `<-` = ,
    `=` = ,
    `<<-` = local <- scan_assignment(head, parts, local, found),
    `function` = scan_function(parts[[1]], parts[[2]], local, found),
    `for` = {
      scan_code(parts[[2]], local, found)
      scan_code(parts[[3]], c(local, as.character(parts[[1]])), found)
    },
    `$` = ,
    `@` = scan_code(parts[[1]], local, found),
    `::` = ,
    `:::` = NULL,
    scan_call(code, head, local, found)
  )
  local
}

# Functions that find an object by the name in a string.
finders <- c(
  "get", "get0", "do.call", "match.fun", "sapply", "lapply", "vapply", "apply",
  "mapply", "Map", "Reduce", "outer", "exists", "mget", "Filter", "tapply",
  "sweep", "integrate"
)

#' Scans an ordinary call.
#' @param code A `call`.
#' @param head `character(1)`.
#' @param local `character`.
#' @param found `environment`.
#' @return `NULL`.
#' @noRd
scan_call <- function(code, head, local, found) {
  parts <- if (nzchar(head)) as.list(code)[-1] else as.list(code)
  if (head %in% finders) {
    found$values <- c(found$values, unlist(Filter(is_string, parts)))
  }
  if (head == "UseMethod") {
    found$generics <- c(found$generics, unlist(Filter(is_string, parts)))
  }
  lapply(parts, scan_code, local, found)
  NULL
}

#' Scans an assignment.
#' @param arrow `character(1)`.
#' @param parts A `list` of the target and the value.
#' @param local `character`.
#' @param found `environment`.
#' @return `character`, the local names afterwards.
#' @noRd
scan_assignment <- function(arrow, parts, local, found) {
  local <- scan_code(parts[[2]], local, found)
  target <- parts[[1]]
  if (is.call(target)) scan_code(target, local, found)
  while (is.call(target)) {
    found$functions <- c(found$functions, paste0(deparse1(target[[1]]), "<-"))
    target <- target[[2]]
  }
  name <- as.character(target)
  if (arrow != "<<-") {
    return(c(local, name))
  }
  found$values <- c(found$values, name)
  found$counters <- c(found$counters, name)
  local
}
