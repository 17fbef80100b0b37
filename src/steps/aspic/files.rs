//! The files that ASPIC users' scripts read, with ASPIC's names for things.

use super::diagnostics::r_squared;
use super::read::Run;
use crate::formats::aspic::{self, RValue};
use crate::models::Fit;
use crate::models::production::{Estimate, Parameter, Shape, Solution};
use crate::steps::draft::Draft;
use crate::stock::{Span, Year};

type Column = (String, Vec<f64>);

pub fn of_fit(draft: &mut Draft, run: &Run, solution: &Solution, fit: &Fit, title: &str, stem: &str) {
    let years = Span::new(run.data.years.first, run.data.years.last + 1);
    let mut columns = abundances(solution, |number| [format!("cpue{number}.obs"), format!("cpue{number}.est")]);
    columns.extend(status(solution.best(), ["f.fmsy", "b.bmsy"]));
    draft.file(format!("{stem}.prn"), aspic::printout(years, &columns));
    let mode = if run.keys.trials.is_some_and(|trials| trials > 0) { "BOT" } else { "FIT" };
    let info = [
        ("date", ""),
        ("program", env!("CARGO_PKG_NAME")),
        ("version", env!("CARGO_PKG_VERSION")),
        ("run.type", mode),
        ("input.file", run.path.file_name().unwrap_or_default()),
    ];
    let dump = RValue::list([
        ("info", RValue::List(info.map(|(name, text)| (name.to_owned(), RValue::Text(text.to_owned()))).into())),
        ("inputs", inputs(run, solution, title)),
        ("diagnostics", diagnostics(solution, fit)),
        ("estimates", estimates(solution)),
        ("t.series", RValue::Frame(years, time_series(solution))),
    ]);
    draft.file(format!("{stem}.rdat"), dump.to_text() + "\n");
}

/// Each series' position, and its number as ASPIC writes it.
fn numbered(solution: &Solution) -> impl Iterator<Item = (usize, String)> + use<> {
    (0..solution.data.series.len()).map(|index| (index, format!("{:02}", index + 1)))
}

pub fn details(solution: &Solution, trials: &[Estimate]) -> String {
    let has_shape = solution.model.shape == Shape::Generalised;
    let names = numbered(solution).map(|(_, number)| format!("q.{number}")).chain(has_shape.then(|| "phi".to_owned()));
    let row = |e: &Estimate| {
        let common = [e.loss, e.msy, e.bmsy(), e.b_bmsy(), e.f_fmsy(), e.b1_k, e.k];
        common.into_iter().chain(e.q.iter().copied()).chain(has_shape.then_some(e.phi)).collect()
    };
    aspic::details(&names.collect::<Vec<_>>(), trials.iter().map(row))
}

fn yearly(solution: &Solution, value: impl Fn(Year) -> Option<f64>) -> Vec<f64> {
    solution.data.years.iter().map(|year| value(year).unwrap_or(f64::NAN)).collect()
}

/// Each series as observed and as fitted, under the `names` for its number.
fn abundances(solution: &Solution, names: impl Fn(&str) -> [String; 2]) -> Vec<Column> {
    let columns = |(index, number): (usize, String)| {
        let observed = yearly(solution, |year| solution.data.series[index].abundance(year));
        names(&number).into_iter().zip([observed, solution.fitted(index).iter().map(|point| point.1).collect()])
    };
    numbered(solution).flat_map(columns).collect()
}

fn status(best: &Estimate, [f, biomass]: [&str; 2]) -> [Column; 2] {
    let over = |values: &[f64], benchmark: f64| values.iter().map(|value| value / benchmark).collect();
    [(f.to_owned(), over(&best.f, best.fmsy)), (biomass.to_owned(), over(&best.biomass, best.bmsy()))]
}

fn inputs(run: &Run, solution: &Solution, title: &str) -> RValue {
    let (model, series) = (&solution.model, &run.data.series);
    let controls = run.input.as_ref().map(|input| &input.controls);
    let [mode, searches, restarts] =
        controls.map_or([f64::NAN; 3], |c| [c.search[0], c.search[1], c.restarts].map(|count| count as f64));
    let counts = [
        run.data.years.len() as f64,
        run.keys.trials.unwrap_or(0).into(),
        series.len() as f64,
        mode,
        searches,
        restarts,
        run.keys.seed.unwrap_or(0) as f64,
    ];
    let (second, second_name) = model.k.map_or((model.fmsy, "Fmsy"), |k| (k, "K"));
    let flag = |name: &str, parameter: Parameter| (name.to_owned(), f64::from(u8::from(parameter.search().is_some())));
    let mut flags = vec![flag("est.B1K", model.b1_k), flag("est.MSY", model.msy)];
    flags.extend(numbered(solution).map(|(index, number)| flag(&format!("est.q{number}"), model.series[index].q)));
    flags.extend([flag(&format!("est.{second_name}"), second), flag("est.phi", model.leading()[3])]);
    flags.push(("annual.weights".to_owned(), f64::from(u8::from(model.objective.uses_cv()))));
    let tolerances =
        ["eps.fit", "eps.restart", "eps.effort"].into_iter().zip(controls.map_or([f64::NAN; 3], |c| c.tolerances));
    let mut reals: Vec<(String, f64)> =
        tolerances.chain([("F.max", model.max_f)]).map(|(name, value)| (name.to_owned(), value)).collect();
    for (name, parameter) in [("MSY", model.msy), (second_name, second)] {
        let values = [parameter.start().unwrap_or(f64::NAN), parameter.range()[0], parameter.range()[1]];
        reals.extend(["guess", "min", "max"].map(|part| format!("{name}.{part}")).into_iter().zip(values));
    }
    let words = ["title.main", "model.type", "cond.type", "obj.fn"]
        .into_iter()
        .zip([title].into_iter().chain(aspic::codes(model)));
    RValue::list([
        ("int", RValue::numbers(["nyr", "nboot", "nq", "MC.mode", "MC.n", "nconv", "seed"].into_iter().zip(counts))),
        ("bool", RValue::numbers(flags)),
        ("real", RValue::numbers(reals)),
        ("char", RValue::texts(words)),
        (
            "series.titles",
            RValue::texts(numbered(solution).map(|(index, number)| (number, series[index].name.as_str()))),
        ),
        ("series.types", RValue::texts(numbered(solution).map(|(index, number)| (number, series[index].kind.code())))),
        ("series.weights", RValue::Numbers(model.scaled_weights(&run.data))),
    ])
}

/// The code is 1 for a fit that did not converge or is held by a limit.
fn diagnostics(solution: &Solution, fit: &Fit) -> RValue {
    let best = solution.best();
    let bound = best.bounded.first().map(|&bound| solution.describe(bound));
    let fault = fit
        .failure
        .clone()
        .or(bound)
        .or(best.strained.map(|_| "the stock can only just yield a year's catch".to_owned()));
    RValue::list([
        ("error.code", RValue::Number(f64::from(u8::from(fault.is_some())))),
        ("error.text", RValue::Text(fault.unwrap_or_else(|| "Normal convergence".to_owned()))),
        ("contrast", RValue::Number(best.contrast())),
        ("nearness", RValue::Number(best.nearness())),
        ("rsquare", RValue::Numbers(numbered(solution).map(|(index, _)| r_squared(solution, index)).collect())),
        ("obj.fn.value", RValue::Number(best.loss)),
        ("cpu.time", RValue::numbers(["hr", "min", "sec"].map(|unit| (unit, f64::NAN)))),
    ])
}

fn estimates(solution: &Solution) -> RValue {
    let e = solution.best();
    let rate = if e.exponent > 1.0 { e.fmsy * e.exponent / (e.exponent - 1.0) } else { f64::NAN };
    let leading = [
        ("power", e.exponent),
        ("B1.K", e.b1_k),
        ("MSY", e.msy),
        ("Fmsy", e.fmsy),
        ("Bmsy", e.bmsy()),
        ("K", e.k),
        ("r", rate),
        ("phi", e.phi),
    ];
    let status = [
        ("B.Bmsy", e.b_bmsy()),
        ("F.Fmsy", e.f_fmsy()),
        ("Y.eq", e.equilibrium_yield(e.last_biomass())),
        ("Y.Fmsy", e.yield_at_fmsy()),
    ];
    let owned = |(name, value): (&str, f64)| (name.to_owned(), value);
    let q = numbered(solution).map(|(index, number)| (format!("q.{number}"), solution.q(index)));
    RValue::numbers(leading.map(owned).into_iter().chain(q).chain(status.map(owned)))
}

fn time_series(solution: &Solution) -> Vec<Column> {
    let (best, data) = (solution.best(), solution.data);
    let totals = [
        ("F.total", best.f.clone()),
        ("B", best.biomass.clone()),
        ("B.bar", best.average_biomass.clone()),
        ("Y.tot.obs", yearly(solution, |year| data.total_catch(year))),
        ("Y.tot.est", (0..best.f.len()).map(|position| best.catch(position)).collect()),
    ];
    let mut columns: Vec<Column> = totals.map(|(name, values)| (name.to_owned(), values)).into();
    let fisheries = numbered(solution).filter(|(index, _)| data.series[*index].kind.is_fishery());
    columns.extend(
        fisheries.map(|(index, number)| {
            (format!("Y.{number}"), yearly(solution, |year| data.series[index].catch.get(year)))
        }),
    );
    columns.push(("sp".to_owned(), (0..best.f.len()).map(|position| best.surplus(position)).collect()));
    columns.extend(status(best, ["F.Fmsy", "B.Bmsy"]));
    let abundances = abundances(solution, |number| [format!("U.{number}.ob"), format!("U.{number}.pr")]);
    for ((index, number), pair) in numbered(solution).zip(abundances.chunks(2)) {
        columns.extend_from_slice(pair);
        columns.push((format!("wt.{number}"), yearly(solution, |year| Some(solution.weight(index, year)))));
    }
    columns
}
