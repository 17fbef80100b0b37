//! The `changes` step: `otolith diff --bridge` against a named predecessor, for the report.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Diff, Options, Side, view};
use crate::Result;
use crate::pipeline::{Context, Declared, Output, Step, Takes};
use crate::steps::compare::overlay;
use crate::steps::draft::Draft;
use crate::steps::role::Role;

/// Compares this pipeline with its predecessor, and splits the change in the estimates and the advice among its causes.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Changes {
    /// Last year's pipeline: a path, or git's `REV:path`, with its data read from that revision.
    previous: String,
    /// The name of the fit or forecast to explain. Default: the first forecast and its fit, or else the main fit.
    step: Option<String>,
    /// How many of the largest revisions to the data the report lists. `revisions.csv` has them all.
    #[serde(default = "revisions")]
    revisions: u32,
    /// Compares the two even if their catches seem to be those of different stocks.
    #[serde(default)]
    allow_unrelated: bool,
}

fn revisions() -> u32 {
    view::REVISIONS
}

impl Changes {
    /// The predecessor and this pipeline, without the steps that only present results.
    fn sides(&self, context: &Context) -> Result<[Side; 2]> {
        let old = Side::named_by(context, &self.previous).map_err(|error| error.in_keys(["previous"]))?;
        let mut sides = [old, Side::around(context)?];
        sides.iter_mut().for_each(|side| side.pipeline = side.pipeline.without(|node| Role::of(node.kind).presents()));
        if let Some(step) = &self.step {
            sides[1].pipeline.named(step).map_err(|error| error.each(|fault| fault.file = None).in_keys(["step"]))?;
        }
        Ok(sides)
    }
}

impl Step for Changes {
    const KIND: &str = "changes";
    const ROLE: Declared = &Role::Changes;
    const TAKES: Takes = Takes::Nothing;
    const USES: &[&str] = &["steps", "file_name"];

    fn check(&self, context: &Context) -> Result<()> {
        self.sides(context).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let [old, new] = self.sides(context)?;
        let options = Options { bridge: true, step: self.step.as_deref(), allow_unrelated: self.allow_unrelated };
        let diff = Diff::between(&old, &new, &options)?;
        let mut draft = Draft::default();
        for (name, table) in view::tables(&diff, self.revisions) {
            if name == "largest_revisions" { draft.exhibit(name, table) } else { draft.table(name, table) }
        }
        draft.csv("revisions", &view::all_revisions(&diff));
        draft.headlines = view::headlines(&diff);
        draft.note("comparison", diff.all_warnings());
        let title =
            |side: &Side| side.pipeline.globals.get("title").and_then(|title| title.as_str()).map(str::to_owned);
        draft.result("previous_title", title(&old));
        draft.result("differs", diff.differs);
        if let Some(bridge) = &diff.bridge {
            let lines = [("This assessment", &bridge.trends[1][..]), ("The previous one", &bridge.trends[0][..])];
            draft.figure("overlay", overlay("The two assessments. A dot marks the last year of each.", &lines, true));
            if !bridge.causes.is_empty() {
                draft.figure("waterfall", view::waterfall(bridge));
            }
            if let Some(reasons) = view::reasons(bridge, &new.pipeline) {
                draft.exhibit("reasons", reasons);
            }
            draft.result("bridge", bridge);
        }
        draft.finish()
    }
}
