//! Every kind of step, and the top-level keys.

use schemars::JsonSchema;

use crate::analysis::reference_points::ReferencePoints;
use crate::pipeline::{Catalogue, Kind, schema_of};
use crate::steps::{
    advice_rule, aspic, aspic_projection, compare, equilibrium, export, import, load, report, sam, series, simulate,
    spict, standard_graphs, strategy,
};
use crate::{analysis, cycle, models};

/// In the order of an assessment, which is also that of reports and of the key reference.
pub static CATALOGUE: Catalogue = Catalogue {
    kinds: &[
        Kind::of::<load::Load>(),
        Kind::of::<simulate::Simulate>(),
        Kind::of::<series::YearlySeries>(),
        Kind::of::<models::Separable>(),
        Kind::of::<models::Vpa>(),
        Kind::of::<models::AdHoc>(),
        Kind::of::<models::Xsa>(),
        Kind::of::<models::Isvpa>(),
        Kind::of::<models::Tasacs>(),
        Kind::of::<sam::Sam>(),
        Kind::of::<import::Import>(),
        Kind::of::<aspic::Aspic>(),
        Kind::of::<spict::Spict>(),
        Kind::of::<analysis::Retrospective>(),
        Kind::of::<compare::Compare>(),
        Kind::of::<analysis::Bootstrap>(),
        Kind::of::<analysis::PerRecruit>(),
        Kind::of::<analysis::StockRecruit>(),
        Kind::of::<equilibrium::Equilibrium>(),
        Kind::of::<analysis::forecast::Forecast>(),
        Kind::of::<aspic_projection::AspicProjection>(),
        Kind::of::<advice_rule::AdviceRule>(),
        Kind::of::<strategy::Strategy>(),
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
