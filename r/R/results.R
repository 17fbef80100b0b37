otolith_table <- function(run, step, name) {
  folder <- step_folder(run, step)
  if (!name %in% run$tables[[step]]) {
    fail("`", step, "` has no table `", name, "`; it has ", toString(run$tables[[step]]))
  }
  utils::read.csv(file.path(folder, paste0(name, ".csv")), check.names = FALSE, na.strings = "", encoding = "UTF-8")
}

otolith_results <- function(run, step) {
  from_json(readLines(file.path(step_folder(run, step), "result.json"), encoding = "UTF-8"))$results
}

print.otolith_run <- function(x, ...) {
  print(x$steps, row.names = FALSE)
  cat(nrow(x$warnings), " warning(s). The outputs are in ", x$output, "\n", sep = "")
  invisible(x)
}

step_folder <- function(run, step) {
  if (!step %in% run$steps$name) {
    fail("the run has no step `", step, "`; it has ", toString(run$steps$name))
  }
  file.path(run$output, step)
}
