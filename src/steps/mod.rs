//! The kinds of step. Each takes its settings, calls the library, and gives tables and figures.

pub mod ad_hoc;
pub mod age_fit;
pub mod any_fit;
pub mod aspic;
pub mod aspic_projection;
pub mod bootstrap;
pub mod changes;
pub mod compare;
pub mod draft;
pub mod export;
pub mod forecast;
pub mod isvpa;
pub mod load;
pub mod per_recruit;
pub mod report;
pub mod residuals;
pub mod retrospective;
pub mod separable;
pub mod simulate;
pub mod standard_graphs;
pub mod stock_recruit;
pub mod summary;
pub mod tasacs;
pub mod vpa;
pub mod xsa;

use schemars::JsonSchema;

use crate::analysis::reference_points::ReferencePoints;
use crate::pipeline::{Catalogue, Kind, schema_of};
use crate::{analysis, models};

/// In the order of an assessment, which is also that of reports and of the key reference.
pub static CATALOGUE: Catalogue = Catalogue {
    kinds: &[
        Kind::of::<load::Load>(),
        Kind::of::<simulate::Simulate>(),
        Kind::of::<models::Separable>(),
        Kind::of::<models::Vpa>(),
        Kind::of::<models::AdHoc>(),
        Kind::of::<models::Xsa>(),
        Kind::of::<models::Isvpa>(),
        Kind::of::<models::Tasacs>(),
        Kind::of::<aspic::Aspic>(),
        Kind::of::<analysis::Retrospective>(),
        Kind::of::<compare::Compare>(),
        Kind::of::<analysis::Bootstrap>(),
        Kind::of::<per_recruit::PerRecruit>(),
        Kind::of::<stock_recruit::StockRecruit>(),
        Kind::of::<analysis::forecast::Forecast>(),
        Kind::of::<aspic_projection::AspicProjection>(),
        Kind::of::<changes::Changes>(),
        Kind::of::<export::Export>(),
        Kind::of::<standard_graphs::StandardGraphs>(),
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
