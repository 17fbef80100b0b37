\name{otolith_write_stock}
\alias{otolith_write_stock}
\alias{otolith_write_flr}
\title{Write a stock's data for a pipeline}
\description{
  \code{otolith_write_stock} writes each data frame as a CSV file that a \code{load} step reads under the key of the
  same name. \code{otolith_write_flr} saves FLR's objects in a file that it reads under the key \code{flr}. Both replace
  files of the same name, and \code{\link{otolith_init}} writes a pipeline for either.
}
\usage{
otolith_write_stock(folder, ...)
otolith_write_flr(file, stock, indices = NULL)
}
\arguments{
  \item{folder}{The folder to write in.}
  \item{...}{Data frames, each named after a key of the \code{load} step, such as \code{catch_numbers} or \code{tuning}.
    A data frame has a column \code{year} and one for each age, or the columns \code{year}, \code{age} and \code{value}.}
  \item{file}{The path of the file to write, ending in \file{.RData}.}
  \item{stock}{An \code{FLStock}.}
  \item{indices}{Its \code{FLIndices}, if it has any.}
}
\value{The paths of the files, invisibly.}
\examples{
catches <- data.frame(year = 2021:2023, `1` = c(120, 98, 101), `2` = c(85, 77, 60),
                      check.names = FALSE)
print(otolith_write_stock(tempfile(), catch_numbers = catches))
}
