//! The command line.

mod check;
mod convert;
mod key_reference;
mod opened;
mod plan;
mod run;
mod templates;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Result;
use crate::steps::CATALOGUE;

/// Fish stock assessment from one TOML file.
#[derive(Parser)]
#[command(name = "otolith", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Trace what is read, hashed and run
    #[arg(short, long, global = true)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Run a pipeline, and write its tables and reports
    Run(run::Run),
    /// Validate a pipeline, its graph and its data, without fitting
    Check(check::Check),
    /// Show a pipeline's graph, what would run, and why
    Plan(plan::Plan),
    /// Convert an ASPIC file to version 7 or to a pipeline
    Convert(convert::Convert),
    /// Write the built-in report templates out, for editing
    Templates(templates::Templates),
    /// Print the JSON Schema of pipelines
    Schema {
        /// Print it as a Markdown reference of every key
        #[arg(long)]
        markdown: bool,
    },
}

impl Command {
    fn execute(self) -> Result<()> {
        match self {
            Self::Run(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Plan(command) => command.execute(),
            Self::Convert(command) => command.execute(),
            Self::Templates(command) => command.execute(),
            Self::Schema { markdown: true } => terminal::print(&key_reference::markdown(&CATALOGUE)),
            Self::Schema { markdown: false } => terminal::print(&format!("{:#}\n", CATALOGUE.schema())),
        }
    }
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    if arguments.verbose {
        let format = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
        format.with_max_level(tracing::Level::DEBUG).with_target(false).init();
    }
    match arguments.command.execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::report(&error);
            ExitCode::FAILURE
        }
    }
}
