# An FLStock that R itself saves, with the example's simulated data. These classes have the slots of FLCore's that otolith reads.
library(otolith)
library(methods)
if (!nzchar(otolith_program())) quit()

pipeline <- otolith_init(tempfile())
run_steps <- function(...) {
  writeLines(c("format = 1", "[steps.stock]", "kind = 'load'", ...), pipeline)
  suppressWarnings(otolith_run(pipeline))
}
own <- run_steps(
  "index = 'data/index.dat'", "fbar_ages = [3, 6]", "[steps.xsa]", "kind = 'xsa'", "input = 'stock'", "q_plateau_age = 5"
)
expected <- otolith_table(own, "xsa", "summary")

setClass("FLQuant", contains = "array", slots = c(units = "character"))
quant <- function(step, name, units, iterations = 1) {
  table <- otolith_table(own, step, name)
  values <- t(as.matrix(table[-1]))
  labels <- list(
    age = sub("+", "", rownames(values), fixed = TRUE), year = table$year, unit = "unique", season = "all", area = "unique",
    iter = seq_along(iterations)
  )
  new("FLQuant", array(outer(values, iterations), unname(lengths(labels)), labels), units = units)
}
slots <- list(
  catch.n = quant("stock", "catch_numbers", "1000"), catch.wt = quant("stock", "catch_weights", "kg"),
  stock.wt = quant("stock", "stock_weights", "kg"), m = quant("stock", "natural_mortality", "m"),
  mat = quant("stock", "maturity", ""), harvest.spwn = quant("stock", "f_before_spawning", ""),
  m.spwn = quant("stock", "m_before_spawning", ""), harvest = quant("xsa", "f", "f"),
  stock.n = quant("xsa", "n", "1000", iterations = c(0.25, 0.5, 1, 2, 4)),
  range = c(plusgroup = 9, minfbar = 3, maxfbar = 6)
)
setClass("FLStock", slots = vapply(slots, function(slot) class(slot)[1], ""))
otolith_write_flr(file.path(dirname(pipeline), "stock.RData"), do.call(new, c("FLStock", slots)))

# The medians of the iterations are XSA's estimates, and their quartiles are half and twice those.
imported <- run_steps(
  "flr = 'stock.RData'", "[steps.fit]", "kind = 'import'", "input = 'stock'", "flr = 'stock.RData'", "level = 0.5"
)
columns <- c("year", "recruitment", "ssb", "fbar")
ssb <- subset(otolith_table(imported, "fit", "intervals"), quantity == "ssb")
stopifnot(
  all.equal(otolith_table(imported, "fit", "summary")[columns], expected[columns]),
  all.equal(ssb$lower, expected$ssb / 2, tolerance = 1e-6), all.equal(ssb$upper, expected$ssb * 2, tolerance = 1e-6)
)
