//! The keys of the `import` step.

use otolith_io::load::{FileSetting, FlrSetting};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Takes numbers and F at age that another program estimated, so that later steps can use them as they would any fit.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Import {
    /// The program that made the fit, as the report should name it.
    #[serde(default = "unnamed")]
    pub program: String,
    /// The table of numbers at the start of each year, in thousands.
    pub n: Option<FileSetting>,
    /// The table of F at age.
    pub f: Option<FileSetting>,
    /// An FLStock whose `stock.n` and `harvest` stand in for `n` and `f`. Its iterations are the replicates, and their
    /// medians are the estimates.
    pub flr: Option<FlrSetting>,
    /// A table of draws or bootstrap replicates, with the columns `replicate`, `year`, `age`, `n` and `f`.
    pub replicates: Option<String>,
    /// A table of the program's own intervals, with the columns `quantity`, `year`, `lower` and `upper`.
    pub intervals: Option<String>,
    /// A table of the program's retrospective fits, with the columns `peel`, `year`, `age`, `n` and `f`. A
    /// `retrospective` step then takes its peels from here.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peels: Option<String>,
    /// The level of the intervals, given or drawn from the replicates.
    #[serde(default = "usual_level")]
    #[schemars(range(min = 0.5, max = 0.999))]
    pub level: f64,
}

fn unnamed() -> String {
    "another program".to_owned()
}

fn usual_level() -> f64 {
    0.95
}
