otolith_init <- function(folder, data = NULL) {
  said <- call_program("init", c(folder, data))$said
  for (note in said[startsWith(said, "note: ")]) message(note)
  file.path(folder, "pipeline.toml")
}

otolith_run <- function(pipeline, out = NULL, step = NULL, jobs = NULL, cache = TRUE, strict = FALSE) {
  if (!is.null(out)) out <- path.expand(out)
  done <- call_program("run", pipeline,
    json = TRUE, out = out, step = step, jobs = jobs, no_cache = !cache, strict = strict
  )
  for (note in done$said[startsWith(done$said, "note: ")]) message(note)
  summary <- from_json(done$printed)
  tables <- lapply(summary$steps$tables, as.character)
  names(tables) <- summary$steps$name
  run <- list(
    output = normalizePath(summary$output),
    steps = summary$steps[c("name", "kind", "verdict")],
    tables = tables,
    warnings = signal_warnings(summary$warnings)
  )
  structure(run, class = "otolith_run")
}

otolith_check <- function(pipeline) {
  invisible(signal_warnings(from_json(call_program("check", pipeline, json = TRUE)$printed)$warnings))
}

otolith_diff <- function(old, new, bridge = FALSE, step = NULL) {
  done <- call_program("diff", c(old, new), json = TRUE, bridge = bridge, step = step)
  for (line in done$said[startsWith(done$said, "warning: ")]) {
    warning(warningCondition(sub("^warning: ", "", line), class = "otolith_warning"))
  }
  from_json(done$printed)
}

# Signals each warning as a condition, and returns them all as a data frame.
signal_warnings <- function(found) {
  if (NROW(found) == 0) {
    return(data.frame(step = character(), name = character(), text = character(), verdict = character()))
  }
  for (row in split(found, seq_len(nrow(found)))) {
    warning(warningCondition(sprintf("%s: %s [%s]", row$step, row$text, row$name),
      step = row$step, name = row$name, verdict = row$verdict, class = "otolith_warning"
    ))
  }
  found
}
