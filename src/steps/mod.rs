//! The kinds of step. Each takes its settings, calls the library, and gives tables and figures.

mod age_fit;
mod any_fit;
mod bootstrap;
mod draft;
mod forecast;
pub mod load;
mod report;
mod retrospective;
mod separable;
mod summary;
mod xsa;

use schemars::JsonSchema;

use crate::analysis::reference_points::ReferencePoints;
use crate::pipeline::{Catalogue, Kind, schema_of};
use crate::{analysis, models};

/// In the order of an assessment, which is also that of reports and of the key reference.
pub static CATALOGUE: Catalogue = Catalogue {
    kinds: &[
        Kind::of::<load::Load>(),
        Kind::of::<models::Separable>(),
        Kind::of::<models::Xsa>(),
        Kind::of::<analysis::Retrospective>(),
        Kind::of::<analysis::Bootstrap>(),
        Kind::of::<analysis::forecast::Forecast>(),
        Kind::of::<report::Report>(),
    ],
    globals_schema: schema_of::<Globals>,
};

#[derive(JsonSchema)]
#[expect(dead_code, reason = "only its schema is used; steps read single keys")]
struct Globals {
    /// The title of the reports.
    title: Option<String>,
    /// The stock's agreed reference points. Biomass is in tonnes.
    reference_points: Option<ReferencePoints>,
}
