//! The command line.

mod cache;
mod check;
mod convert;
mod diff;
mod init;
mod key_reference;
mod lock;
mod plan;
mod roll;
mod run;
mod splice;
mod summary;
mod templates;
mod terminal;
mod write;

use std::panic::resume_unwind;
use std::process::ExitCode;
use std::thread;

use camino::Utf8PathBuf;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::Result;
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::pipeline::Cache;

/// The default cache, beside the pipeline.
const CACHE_FOLDER: &str = ".otolith";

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
    /// Write a starting pipeline: the example, or one that suits your data
    Init(init::Init),
    /// Run a pipeline, and write its tables and reports
    Run(run::Run),
    /// Validate a pipeline, its graph and its data, without fitting
    Check(check::Check),
    /// Show a pipeline's graph, what would run, and why
    Plan(plan::Plan),
    /// Show what changed between two pipelines, and why the answer moved
    Diff(diff::Diff),
    /// Record an assessment's inputs, settings and results in a file to commit
    Lock(lock::Lock),
    /// Recompute an assessment, and compare it with its lock
    Verify(lock::Verify),
    /// Roll last year's pipeline forward by a year
    Roll(roll::Roll),
    /// Convert an ASPIC file to version 7 or to a pipeline, or SAM's model.cfg to a pipeline
    Convert(convert::Convert),
    /// Write the built-in report templates out, for editing
    Templates(templates::Templates),
    /// Print the JSON Schema of pipelines
    Schema {
        /// Print it as a Markdown reference of every key
        #[arg(long)]
        markdown: bool,
    },
    /// Show the size of the cache, or prune it
    Cache(cache::Cache),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    fn execute(self) -> Result<ExitCode> {
        let done = match self {
            Self::Diff(command) => return command.execute(),
            Self::Init(command) => command.execute(),
            Self::Lock(command) => command.execute(),
            Self::Verify(command) => command.execute(),
            Self::Roll(command) => command.execute(),
            Self::Cache(command) => command.execute(),
            Self::Completions { shell } => terminal::print(&completions(shell)),
            Self::Run(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Plan(command) => command.execute(),
            Self::Convert(command) => command.execute(),
            Self::Templates(command) => command.execute(),
            Self::Schema { markdown: true } => terminal::print(&key_reference::markdown(&CATALOGUE)),
            Self::Schema { markdown: false } => terminal::print(&format!("{:#}\n", CATALOGUE.schema())),
        };
        done.map(|()| ExitCode::SUCCESS)
    }
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "otolith", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// A pipeline's cache, in the folder `chosen` if there is one.
fn cache_of(side: &Side, chosen: Option<Utf8PathBuf>) -> Cache {
    Cache::new(chosen.unwrap_or_else(|| side.folder().join(CACHE_FOLDER)), side.pipeline.document.file.as_str())
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    // Windows gives the first thread an eighth of this stack, which a deeply nested file could overflow.
    let worker = thread::Builder::new().stack_size(8 << 20).spawn(execute);
    worker.map_or_else(|_| execute(), |worker| worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
}

fn execute() -> ExitCode {
    let arguments = Arguments::parse();
    if arguments.verbose {
        let format = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
        format.with_max_level(tracing::Level::DEBUG).with_target(false).init();
    }
    match arguments.command.execute() {
        Ok(code) => code,
        Err(error) => {
            terminal::report(&error);
            ExitCode::FAILURE
        }
    }
}
