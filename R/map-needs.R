# What a worker lacks to run the user's function as this R process would.
#
# A function travels with the frames that enclose it, but not with the workspace
# or the packages. future can search for those, but only in code that it is
# shown, and that search misses methods and fails on an enclosing `...`.

#' @param objects List: all that is sent to the workers.
#' @return A list: `globals` (named list of objects of the workspace), `attach`
#'   (packages whose names the code uses) and `load` (packages with methods for
#'   the objects).
#' @noRd
worker_needs <- function(objects) {
  needs <- list(globals = list(), attach = character())
  classes <- list()
  seen <- character()
  visit <- function(x) {
    if (is.object(x)) classes[[class(x)[1L]]] <<- class(x)
    if (is.list(x) && !is.data.frame(x)) lapply(unclass(x), visit)
    scope <- if (mode(x) %in% c("function", "call")) environment(x)
    lapply(free_names(x), follow, if (is.null(scope)) globalenv() else scope)
  }
  follow <- function(name, envir) {
    home <- home_of(name, envir)
    key <- paste(name, format.default(home))
    if (is.null(home) || key %in% seen) {
      return()
    }
    seen <<- c(seen, key)
    place <- environmentName(home)
    if (startsWith(place, "package:")) {
      needs$attach <<- union(needs$attach, sub("package:", "", place))
      return()
    }
    value <- binding_value(name, home)
    if (is_on_search_path(home)) needs$globals[name] <<- list(value)
    visit(value)
  }
  visit(objects)
  # Attached last is searched first.
  needs$attach <- rev(intersect(.packages(), needs$attach))
  c(needs, list(load = unique(unlist(lapply(classes, method_packages)))))
}

#' @param x Any object.
#' @return Character vector: the names that `x` uses and does not define, if it
#'   is code of the user's. All of `...`, `..1` and the like are `...`.
#' @noRd
free_names <- function(x) {
  if (typeof(x) == "closure" && !isNamespace(environment(x))) {
    # The first finds `a` in `a <- a + 1`, the second in `if (b) a <- 1; a`.
    found <- lapply(c("ordered", "liberal"), function(method) {
      globals::findGlobals(x, method = method, dotdotdot = "return")
    })
    unique(sub("^[.][.][0-9]+$", "...", unlist(found)))
  } else if (is.language(x)) {
    unique(all.names(x))
  }
}

#' @param name String.
#' @param envir Environment: where the search starts.
#' @return The environment that defines `name`, or `NULL` if there is none or
#'   it belongs to base R or to the inside of a package.
#' @noRd
home_of <- function(name, envir) {
  while (!identical(envir, baseenv()) && !identical(envir, emptyenv())) {
    if (exists(name, envir, inherits = FALSE)) {
      inside <- isNamespace(envir) ||
        startsWith(environmentName(envir), "imports:")
      return(if (!inside) envir)
    }
    envir <- parent.env(envir)
  }
}

#' Read a variable. That evaluates a lazy argument here, where its own
#' variables are. One that cannot be read is left to fail where it is used.
#' @param name String.
#' @param home Environment.
#' @return Any object; a list for `...`.
#' @noRd
binding_value <- function(name, home) {
  code <- if (name == "...") quote(list(...)) else as.name(name)
  tryCatch(eval(code, home), error = function(cause) NULL)
}

#' @param envir Environment.
#' @return Flag: is it the workspace, or something attached behind it?
#' @noRd
is_on_search_path <- function(envir) {
  any(vapply(seq_along(search()), function(position) {
    identical(as.environment(position), envir)
  }, NA))
}

#' @param classes Character vector: the class of an object.
#' @return Character vector: the packages that give it its methods.
#' @noRd
method_packages <- function(classes) {
  registered <- baseenv()[[".__S3MethodsTable__."]]
  methods <- mget(outer(c("[", "format", "print"), classes, paste, sep = "."),
    registered,
    ifnotfound = list(NULL)
  )
  owners <- vapply(Filter(is.function, methods), function(method) {
    environmentName(topenv(environment(method)))
  }, "")
  intersect(c(attr(classes, "package"), owners), loadedNamespaces())
}
