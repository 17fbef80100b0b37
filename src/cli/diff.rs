use std::process::ExitCode;

use camino::Utf8PathBuf;

use super::terminal::{self, say};
use super::write::replace;
use crate::Result;
use crate::catalogue::CATALOGUE;
use crate::cycle::{self, Options, Side, view};
use crate::error::Faults;

#[derive(clap::Args)]
pub struct Diff {
    /// The old pipeline: a path, or git's REV:path
    old: String,
    /// The new pipeline: a path, or git's REV:path
    new: String,
    /// Run both, and split the change in the estimates and the advice among its causes
    #[arg(long)]
    bridge: bool,
    /// The new pipeline's fit or forecast to bridge to [default: the first forecast, or else the main fit]
    #[arg(long, value_name = "NAME", requires = "bridge")]
    step: Option<String>,
    /// Also draw the bridge's waterfall in this SVG file
    #[arg(long, value_name = "FILE.svg", requires = "bridge", value_parser = svg_path)]
    figure: Option<Utf8PathBuf>,
    /// Print JSON, with every revision
    #[arg(long, conflicts_with = "markdown")]
    json: bool,
    /// Print Markdown
    #[arg(long)]
    markdown: bool,
    /// How many of the largest revisions to list
    #[arg(long, value_name = "N", default_value_t = view::REVISIONS)]
    revisions: u32,
    /// Exit with 1 if there are differences, as git does
    #[arg(long)]
    exit_code: bool,
    /// Compare them even if their catches seem to be those of different stocks
    #[arg(long)]
    allow_unrelated: bool,
}

/// The ending keeps a slip on the command line from replacing a pipeline.
fn svg_path(path: &str) -> Result<Utf8PathBuf, &'static str> {
    path.to_lowercase().ends_with(".svg").then(|| path.into()).ok_or("the name must end in .svg")
}

impl Diff {
    pub fn execute(self) -> Result<ExitCode> {
        let mut faults = Faults::default();
        let sides = faults.keep(Side::open(&self.old, &CATALOGUE)).zip(faults.keep(Side::open(&self.new, &CATALOGUE)));
        let Some((old, new)) = sides else { return faults.finish().map(|()| ExitCode::FAILURE) };
        let options =
            Options { bridge: self.bridge, step: self.step.as_deref(), allow_unrelated: self.allow_unrelated };
        let diff = cycle::Diff::between(&old, &new, &options)?;
        if let Some((path, bridge)) = self.figure.as_ref().zip(diff.bridge.as_ref()) {
            replace(path, view::waterfall(bridge).to_svg().as_bytes())?;
        }
        terminal::print(&match (self.json, self.markdown) {
            (true, _) => format!("{:#}\n", serde_json::to_value(&diff).unwrap_or_default()),
            (_, true) => view::markdown(&diff, self.revisions, self.figure.as_ref().map(|path| path.as_str())),
            _ => terminal::harmless(&view::terminal(&diff, self.revisions)),
        })?;
        diff.all_warnings().for_each(|warning| say(&format!("warning: {warning}")));
        Ok(if self.exit_code && diff.differs { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
