\name{otolith_table}
\alias{otolith_table}
\alias{otolith_results}
\title{Read a step's tables and results}
\description{These functions read the files that a run wrote, so a later run into the same folder changes what they give.}
\usage{
otolith_table(run, step, name)
otolith_results(run, step)
}
\arguments{
  \item{run}{What \code{\link{otolith_run}} returned.}
  \item{step}{The name of a step.}
  \item{name}{The name of one of its tables. \code{run$tables} lists them.}
}
\value{
  \code{otolith_table} gives a data frame. \code{otolith_results} gives a list of the step's headline results. Use a
  forecast's \code{advised_catch} only if its \code{advice_withheld} is \code{NULL}.
}
\examples{
if (nzchar(otolith_program())) {
  run <- otolith_run(otolith_init(tempfile()), step = "xsa")
  tail(otolith_table(run, "xsa", "summary"))
}
}
