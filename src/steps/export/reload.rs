//! The pipeline that loads the exported files, with what Lowestoft files cannot say.

use serde_json::{Map, Value, json};

use super::files::{Exported, fleet_file};
use crate::formats::text::tidy_with_tabs;
use crate::pipeline::without_nulls;
use crate::stock::{BiomassKind, CatchFleet, Stock, TableOptions};
use crate::{Error, Result};

pub fn pipeline(stock: &Stock, title: &str) -> Result<Exported> {
    let (parts, has_weights) = (stock.catch_parts.as_ref(), !stock.catch_weights.is_blank());
    let total = stock.biomass_indices.iter().filter(|index| index.kind == BiomassKind::Total);
    let total: Map<String, Value> = total.map(|index| (tidy_with_tabs(&index.name), json!(index.kind))).collect();
    let groups: Vec<String> =
        stock.fleets.iter().filter(|fleet| fleet.plus_group).map(|fleet| tidy_with_tabs(&fleet.name)).collect();
    let fleet = |(number, fleet): (usize, &CatchFleet)| {
        let [numbers, weights, before] = ["cn", "cw", "pf"].map(|stem| fleet_file(stem, number));
        json!({ "name": fleet.name, "catch_numbers": numbers, "catch_weights": weights, "f_before_spawning": before })
    };
    let fleets: Vec<Value> = (1..).zip(&stock.catch_fleets).map(fleet).collect();
    // Only a SAM folder lets a survey start below the catches. There, and beside fleets, a fraction parts the catch.
    let is_folder = stock.uncaught_ages > 0;
    let numbers = parts.filter(|_| !is_folder && fleets.is_empty());
    let load = without_nulls(&json!({
        "kind": "load",
        "index": (!is_folder).then_some("index.dat"),
        "folder": is_folder.then_some("."),
        "landings": is_folder.then_some("la.dat"),
        "catch_numbers": numbers.map(|_| "cn.dat"),
        "catch_fleets": (!fleets.is_empty()).then_some(&fleets),
        "catch_weights": parts.filter(|_| has_weights).map(|_| "cw.dat"),
        "landing_numbers": numbers.map(|_| "ln.dat"),
        "discard_numbers": numbers.map(|_| "dn.dat"),
        "landed_fraction": parts.filter(|_| numbers.is_none()).map(|_| "lf.dat"),
        "landing_weights": parts.filter(|parts| !parts.landing_weights.is_blank()).map(|_| "lw.dat"),
        "discard_weights": parts.filter(|parts| !parts.discard_weights.is_blank()).map(|_| "dw.dat"),
        // Naming the years keeps biology that runs well past them from earning a warning.
        "years": stock.years(),
        "plus_group": if stock.plus_group { json!(stock.ages().last) } else { json!(false) },
        "fbar_ages": stock.fbar_ages,
        "biomass_indices": (!total.is_empty()).then_some(total),
        "plus_group_fleets": (!groups.is_empty()).then_some(groups),
    "tables": (stock.table_options != TableOptions::default()).then(|| without_nulls(&stock.table_options)),
    }));
    let text = toml::to_string(&json!({ "format": 1, "title": title, "steps": { "stock": load } }))
        .map_err(|error| Error::new(format!("cannot write the pipeline that loads the files: {error}")))?;
    Ok(Exported { name: "load.toml".into(), holds: "a pipeline that loads these files".into(), text })
}
