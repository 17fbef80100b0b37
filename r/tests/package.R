# The package, on the example's simulated data.
library(otolith)
if (!nzchar(otolith_program())) quit()

pipeline <- otolith_init(file.path(tempfile(), "it's cod"))
fit <- c(
  "format = 1", "[steps.stock]", "kind = 'load'", "index = 'data/index.dat'", "fbar_ages = [3, 6]",
  "[steps.xsa]", "kind = 'xsa'", "input = 'stock'", "q_plateau_age = 5"
)
condition_of <- function(call) tryCatch(call, otolith_warning = identity, otolith_error = identity)

# Tables are data frames.
writeLines(fit, pipeline)
run <- suppressWarnings(otolith_run(pipeline, jobs = 1))
summary <- otolith_table(run, "xsa", "summary")
stopifnot(
  identical(summary$year, 1995:2024), is.double(summary$ssb), length(otolith_results(run, "xsa")) > 0,
  inherits(condition_of(otolith_table(run, "xsa", "sumary")), "otolith_error")
)

# A stock that is written from data frames loads with the same catches.
catches <- otolith_table(run, "xsa", "catch_numbers")
folder <- tempfile()
otolith_write_stock(folder, catch_numbers = catches)
own <- file.path(folder, "own.toml")
writeLines(c(fit[1:3], "catch_numbers = 'catch_numbers.csv'", "natural_mortality = 0.2"), own)
stopifnot(isTRUE(all.equal(otolith_table(suppressWarnings(otolith_run(own)), "stock", "catch_numbers"), catches)))

# A diff names the changed setting.
new <- file.path(dirname(pipeline), "new.toml")
writeLines(sub("= 5", "= 6", fit), new)
changes <- otolith_diff(pipeline, new)
stopifnot(changes$differs, any(grepl("q_plateau_age", unlist(changes$settings))))

# Warnings and errors are conditions.
writeLines(c(fit, "guessed = ['q_plateau_age']"), pipeline)
warned <- condition_of(otolith_check(pipeline))
stopifnot(warned$name == "guessed_setting", warned$step == "xsa")
stopifnot(identical(suppressWarnings(otolith_run(pipeline))$steps$verdict, c("sound", "doubtful")))
writeLines(sub("plateau", "platau", fit), pipeline)
refused <- condition_of(otolith_run(pipeline))
stopifnot(inherits(refused, "otolith_error"), grepl("unknown key `q_platau_age`", conditionMessage(refused)))
