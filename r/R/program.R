otolith_program <- function() {
  found <- c(getOption("otolith.program"), Sys.getenv("OTOLITH"), Sys.which("otolith"))
  unname(c(found[nzchar(found)], "")[1])
}

fail <- function(...) {
  stop(errorCondition(paste0(...), class = "otolith_error"))
}

# What a command prints. An option that is NULL or FALSE is left out, and one that is TRUE is a flag.
call_program <- function(command, paths, ...) {
  program <- path.expand(otolith_program())
  if (!nzchar(Sys.which(program))) {
    fail("cannot find the otolith program; give its path with options(otolith.program = ...)")
  }
  options <- Filter(function(value) !is.null(value) && !isFALSE(value), list(...))
  flag <- function(name, value) paste0("--", chartr("_", "-", name), if (!isTRUE(value)) paste0("=", value))
  arguments <- c(command, unlist(Map(flag, names(options), options)), "--", path.expand(paths))

  printed <- tempfile()
  said <- tempfile()
  on.exit(unlink(c(printed, said)))
  status <- system2(program, shQuote(arguments), stdout = printed, stderr = said)
  if (status != 0) {
    lines <- readLines(said, encoding = "UTF-8")
    faults <- lines[cumsum(startsWith(lines, "error: ")) > 0]
    if (length(faults) == 0) faults <- c(paste("otolith stopped with status", status), lines)
    fail(sub("^error: ", "", paste(faults, collapse = "\n")))
  }
  list(printed = readLines(printed, encoding = "UTF-8"), said = readLines(said, encoding = "UTF-8"))
}

from_json <- function(lines) {
  jsonlite::parse_json(paste(lines, collapse = "\n"), simplifyVector = TRUE)
}
