\name{otolith_run}
\alias{otolith_init}
\alias{otolith_run}
\alias{otolith_check}
\alias{otolith_diff}
\alias{otolith_program}
\title{Write, run, check and compare pipelines}
\description{
  Each function starts the otolith program with the command of the same name. \code{otolith_program} says which program
  that is: the option \code{otolith.program}, or else the environment variable \env{OTOLITH}, or else the one on the path.
}
\usage{
otolith_init(folder, data = NULL)
otolith_run(pipeline, out = NULL, step = NULL, jobs = NULL, cache = TRUE,
            strict = FALSE)
otolith_check(pipeline)
otolith_diff(old, new, bridge = FALSE, step = NULL)
otolith_program()
}
\arguments{
  \item{folder}{The folder in which to write a starting pipeline.}
  \item{data}{A file or a folder of your data. Without it, the example is written with its simulated data.}
  \item{pipeline}{The path of a pipeline file.}
  \item{out}{The folder for the outputs. By default they go under \file{output}, beside the pipeline.}
  \item{step}{The one step to run, with what it needs, or the step to bridge to.}
  \item{jobs}{The number of threads. By default there is one for each processor.}
  \item{cache}{Whether to reuse the steps that have not changed.}
  \item{strict}{Whether any warning is an error.}
  \item{old, new}{Two pipelines, each a path or git's \code{REV:path}.}
  \item{bridge}{Whether to run both, and split the change in the estimates among its causes.}
}
\value{
  \code{otolith_init} gives the path of the pipeline.

  \code{otolith_run} gives a list with the folder \code{output}, the data frame \code{steps} with each step's verdict,
  the names of each step's \code{tables}, and the data frame \code{warnings}.

  \code{otolith_check} gives the data frame of warnings, invisibly.

  \code{otolith_diff} gives the program's JSON as a list.

  \code{otolith_program} gives a path, or an empty string if it finds no program.
}
\section{Conditions}{
  A wrong pipeline, wrong data or a failed step is an error of class \code{otolith_error}. Each of the program's warnings
  is a warning of class \code{otolith_warning}. One from a step has the fields \code{step}, \code{name} and \code{verdict}.
}
\seealso{\code{\link{otolith_table}}, \code{\link{otolith_write_stock}}}
\examples{
if (nzchar(otolith_program())) {
  pipeline <- otolith_init(tempfile())
  otolith_check(pipeline)
  otolith_run(pipeline, step = "xsa")
}
}
