//! The pipeline that loads the exported files, with what Lowestoft files cannot say.

use serde_json::{Map, Value, json};

use super::files::Exported;
use crate::formats::text::tidy_with_tabs;
use crate::pipeline::without_nulls;
use crate::stock::{BiomassKind, Stock, TableOptions};
use crate::{Error, Result};

pub fn pipeline(stock: &Stock, title: &str) -> Result<Exported> {
    let (parts, has_weights) = (stock.catch_parts.as_ref(), !stock.catch_weights.is_blank());
    let total = stock.biomass_indices.iter().filter(|index| index.kind == BiomassKind::Total);
    let total: Map<String, Value> = total.map(|index| (tidy_with_tabs(&index.name), json!(index.kind))).collect();
    let load = without_nulls(&json!({
        "kind": "load",
        "index": "index.dat",
        "catch_numbers": parts.map(|_| "cn.dat"),
        "catch_weights": parts.filter(|_| has_weights).map(|_| "cw.dat"),
        "landing_numbers": parts.map(|_| "ln.dat"),
        "discard_numbers": parts.map(|_| "dn.dat"),
        "landing_weights": parts.filter(|parts| !parts.landing_weights.is_blank()).map(|_| "lw.dat"),
        "discard_weights": parts.filter(|parts| !parts.discard_weights.is_blank()).map(|_| "dw.dat"),
        // Naming the years keeps biology that runs well past them from earning a warning.
        "years": stock.years(),
        "plus_group": if stock.plus_group { json!(stock.ages().last) } else { json!(false) },
        "fbar_ages": stock.fbar_ages,
        "biomass_indices": (!total.is_empty()).then_some(total),
        "tables": (stock.table_options != TableOptions::default()).then(|| without_nulls(&stock.table_options)),
    }));
    let text = toml::to_string(&json!({ "format": 1, "title": title, "steps": { "stock": load } }))
        .map_err(|error| Error::new(format!("cannot write the pipeline that loads the files: {error}")))?;
    Ok(Exported { name: "load.toml".into(), holds: "a pipeline that loads these files".into(), text })
}
