# What the commands in tools/ share: getting what they need, and building the
# package. They are run from the package's top folder.

cores <- max(1, parallel::detectCores(), na.rm = TRUE)
if (!nzchar(Sys.getenv("MAKEFLAGS"))) {
  Sys.setenv(MAKEFLAGS = paste0("-j", min(cores, 8)))
}

#' Runs a program.
#' @param program `character(1)`.
#' @param ... `character`, its arguments.
#' @param env `character`, settings of the form `NAME=value`.
#' @return `logical(1)`, whether it succeeded.
run <- function(program, ..., env = character()) {
  system2(program, shQuote(c(...)), env = env) == 0
}

#' Runs `R CMD`.
#' @param ... `character`.
#' @param env `character`.
#' @return `logical(1)`, whether it succeeded.
r_cmd <- function(..., env = character()) {
  run(file.path(R.home("bin"), "R"), "CMD", ..., env = env)
}

#' Installs those of some Debian packages that exist, if that can be done
#' without a password.
#' @param packages `character`.
#' @return `NULL`.
apt_install <- function(packages) {
  if (length(packages) == 0 || !nzchar(Sys.which("apt-get"))) {
    return(invisible())
  }
  as_root <- c(
    if (Sys.info()[["effective_user"]] != "root") c("sudo", "-n"), "env"
  )
  apt <- function(...) {
    run(
      as_root[[1]], as_root[-1], "DEBIAN_FRONTEND=noninteractive", "apt-get",
      "-qq", ...
    )
  }
  if (nzchar(Sys.which(as_root[[1]])) && apt("update")) {
    known <- system2("apt-cache", "pkgnames", stdout = TRUE)
    apt("install", "-y", "--no-install-recommends", intersect(packages, known))
  }
  invisible()
}

#' Installs the programs that are missing.
#' @param programs `character`, each in the Debian package of its name.
#' @return `logical(1)`, whether all are there now.
need_programs <- function(programs) {
  apt_install(programs[!nzchar(Sys.which(programs))])
  all(nzchar(Sys.which(programs)))
}

#' The packages that fields of DESCRIPTION list.
#' @param fields `character`.
#' @return `character`, the least versions, named by package.
listed_packages <- function(fields) {
  text <- stats::na.omit(read.dcf("DESCRIPTION", fields)[1, ])
  entries <- trimws(unlist(strsplit(text, ","), use.names = FALSE))
  least <- ifelse(grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0.0")
  names(least) <- sub("\\s*[(].*", "", entries)
  least[names(least) != "R"]
}

#' The packages that are missing or too old.
#' @param least `character`, versions named by package.
#' @return `character`.
lacking <- function(least) {
  Filter(function(name) {
    !nzchar(system.file(package = name)) ||
      utils::packageVersion(name) < least[[name]]
  }, names(least))
}

#' A library that can be written to, which is the user's own if need be.
#' @return `character(1)`.
writable_library <- function() {
  if (file.access(.libPaths()[[1]], 2) != 0) {
    own <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][[1]]
    dir.create(own, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(own, .libPaths()))
  }
  .libPaths()[[1]]
}

#' Installs what the package needs: built by Debian if this is Debian's R, and
#' otherwise from CRAN.
#' @param extra `character`, further fields of DESCRIPTION.
#' @return `NULL`.
need_packages <- function(extra = character()) {
  least <- listed_packages(c("Imports", "LinkingTo", extra))
  if (R.home() == "/usr/lib/R") {
    apt_install(sprintf("r-cran-%s", tolower(lacking(least))))
  }
  if (length(lacking(least)) > 0) {
    if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1)
    utils::install.packages(lacking(least), writable_library(), Ncpus = cores)
  }
  if (length(lacking(least)) > 0) {
    stop("Could not install ", toString(lacking(least)), ".", call. = FALSE)
  }
}

#' Builds the source package in a temporary folder.
#' @param vignettes `logical(1)`, whether to build them.
#' @return `character(1)`, its path.
build_package <- function(vignettes) {
  source <- getwd()
  folder <- tempfile("build")
  dir.create(folder)
  setwd(folder)
  on.exit(setwd(source))
  if (!r_cmd("build", if (!vignettes) "--no-build-vignettes", source)) {
    stop("The package could not be built.", call. = FALSE)
  }
  list.files(folder, "[.]tar[.]gz$", full.names = TRUE)
}

#' Installs a source package.
#' @param tarball,library `character(1)`.
#' @param ... `character`, further options.
#' @param env `character`.
#' @return `library`.
install_package <- function(tarball, library, ..., env = character()) {
  dir.create(library, showWarnings = FALSE)
  if (!r_cmd("INSTALL", "-l", library, ..., tarball, env = env)) {
    stop("The package could not be installed.", call. = FALSE)
  }
  invisible(library)
}
