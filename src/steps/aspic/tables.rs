//! The estimates of a production model, as tables.

use super::quantities;
use crate::models::production::{Conditioning, Objective, OnBound, Parameter, Solution};
use crate::report::{Cell, Format, Table};
use crate::steps::draft::Draft;

pub const UNITS: &str = "Biomass and yield are in the unit of the catches, and F is per year.";

pub fn add(draft: &mut Draft, solution: &Solution) {
    let (best, all) = (solution.best(), quantities::all(solution));
    let indicators = [("contrast", best.contrast()), ("nearness", best.nearness())];
    let rows = all.iter().map(|quantity| (quantity.name.as_str(), quantity.of(best))).chain(indicators);
    let estimates = Table::quantities("", rows);
    draft.lock_table("estimates", &estimates, Some("quantity"), &["value"]);
    draft.csv("estimates", &estimates);
    let benchmarks = Table::of(format!("Status and benchmarks. {UNITS}"), quantities::benchmarks(&all))
        .column("quantity", "Quantity", |quantity| quantity.cell())
        .column("estimate", "Estimate", |quantity| quantity.of(best));
    draft.exhibit("benchmarks", benchmarks.shown_as(Format::Significant));
    draft.exhibit("settings", settings(solution));
    draft.table("parameters", parameters(solution));
    let trajectory = trajectory(solution);
    draft.lock_table("trajectory", &trajectory, None, &["b_bmsy", "f_fmsy"]);
    draft.table("trajectory", trajectory);
}

fn settings(solution: &Solution) -> Table {
    let model = &solution.model;

    let on_yield = model.conditioning == Conditioning::Yield;
    let has_penalty = model.b1_k.search().is_some() && model.objective != Objective::Map;
    let rows = [
        Some(("Years", solution.data.years.to_string())),
        Some(("Shape", model.shape.label().to_owned())),
        Some(("Conditioned on", if on_yield { "Yield" } else { "Effort" }.to_owned())),
        Some(("Objective", model.objective.label().to_owned())),
        on_yield.then(|| ("Maximum F", model.max_f.to_string())),
        has_penalty.then(|| ("Weight of the penalty on B1 > K", model.b1_penalty.to_string())),
    ];
    Table::of("Settings.", rows.into_iter().flatten())
        .column("setting", "Setting", |row| row.0)
        .column("value", "Value", |row| row.1.clone())
        .into()
}

fn parameters(solution: &Solution) -> Table {
    let best = solution.best();
    let second = if solution.model.k.is_some() { best.k } else { best.fmsy };
    let values =
        [best.msy, second, best.b1_k, best.phi].into_iter().chain((0..best.q.len()).map(|series| solution.q(series)));
    let rows = solution.model.leading().into_iter().zip(values).enumerate();
    let state = |index: usize, parameter: Parameter| match parameter {
        _ if best.bounded.contains(&OnBound::Lower(index)) => "on its lower bound",
        _ if best.bounded.contains(&OnBound::Upper(index)) => "on its upper bound",
        _ if best.bounded.contains(&OnBound::Multiple(index)) => "held by the bounds multiple",
        _ if solution.is_estimated(index) => "estimated",
        Parameter::Fixed(_) => "fixed",
        _ => "not fitted",
    };
    let shown =
        |value: Option<f64>| Cell::Shown(value.filter(|&value| value > 0.0).unwrap_or(f64::NAN), Format::Significant);
    let bound = |parameter: Parameter, end: usize| shown(parameter.search().map(|_| parameter.range()[end]));
    let table = Table::of("The leading parameters.", rows)
        .column("parameter", "Parameter", |&(index, _)| solution.name(index).replace('`', ""))
        .column("estimate", "Estimate", |&(_, (_, value))| shown(Some(value)))
        .column("state", "State", |&(index, (parameter, _))| state(index, parameter))
        .column("start", "First guess", |(_, (parameter, _))| shown(parameter.search().and_then(|search| search.start)))
        .column("lower", "Lower bound", |&(_, (parameter, _))| bound(parameter, 0))
        .column("upper", "Upper bound", |&(_, (parameter, _))| bound(parameter, 1))
        .column("prior", "Prior", |(_, (parameter, _))| Some(parameter.search()?.prior?.to_string()));
    if solution.model.objective == Objective::Map { table } else { table.csv_only() }.into()
}

fn trajectory(solution: &Solution) -> Table {
    let (best, data) = (solution.best(), solution.data);
    let during = |position: &usize| Some(*position).filter(|&position| position < best.f.len());
    let year = |position: usize| data.years.first + position as i32;
    let table =
        Table::of(format!("The stock's course. Biomass is at the start of the year. {UNITS}"), 0..best.biomass.len())
            .column("year", "Year", |&position| year(position))
            .column("b_bmsy", "B/Bmsy", |&position| best.biomass[position] / best.bmsy())
            .shown_as(Format::Decimals(2))
            .column("f_fmsy", "F/Fmsy", |position| Some(best.f[during(position)?] / best.fmsy))
            .shown_as(Format::Decimals(2))
            .column("biomass", "Biomass", |&position| best.biomass[position])
            .column("average_biomass", "Average biomass", |&position| best.average_biomass.get(position).copied())
            .column("f", "F", |&position| best.f.get(position).copied())
            .column("surplus_production", "Surplus production", |position| {
                during(position).map(|position| best.surplus(position))
            })
            .column("catch", "Catch", |&position| data.total_catch(year(position)))
            .column("fitted_catch", "Fitted catch", |position| during(position).map(|position| best.catch(position)));
    if solution.model.conditioning == Conditioning::Effort { table } else { table.csv_only() }.into()
}
