otolith_write_stock <- function(folder, ...) {
  tables <- list(...)
  if (is.null(names(tables)) || !all(nzchar(names(tables))) || !all(vapply(tables, is.data.frame, NA))) {
    fail("give each table as a data frame, named after its key of the `load` step, as in catch_numbers = catches")
  }
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  paths <- file.path(folder, paste0(names(tables), ".csv"))
  Map(utils::write.csv, tables, paths, MoreArgs = list(row.names = FALSE, fileEncoding = "UTF-8"))
  names(paths) <- names(tables)
  invisible(paths)
}

otolith_write_flr <- function(file, stock, indices = NULL) {
  if (!isS4(stock)) fail("`stock` must be an FLStock; otolith_write_stock() writes data frames")
  dir.create(dirname(file), showWarnings = FALSE, recursive = TRUE)
  save(list = c("stock", if (!is.null(indices)) "indices"), file = file)
  invisible(file)
}
