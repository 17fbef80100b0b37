//! Every kind of step, and the top-level keys.

use schemars::JsonSchema;

use crate::analysis::reference_points::ReferencePoints;
use crate::pipeline::{Catalogue, Kind, schema_of};
use crate::steps::{aspic, aspic_projection, compare, export, load, report, simulate, standard_graphs};
use crate::{analysis, cycle, models};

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
        Kind::of::<analysis::PerRecruit>(),
        Kind::of::<analysis::StockRecruit>(),
        Kind::of::<analysis::forecast::Forecast>(),
        Kind::of::<aspic_projection::AspicProjection>(),
        Kind::of::<cycle::Changes>(),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::Product;
    use crate::steps::{fitted::Fitted, role::Role};

    #[test]
    fn a_kind_declares_a_model_exactly_if_it_gives_a_fit() {
        for kind in CATALOGUE.kinds {
            assert_eq!(Role::of(kind).is_fit(), kind.gives_any(&[Fitted::NAME]), "{}", kind.name);
        }
    }
}
