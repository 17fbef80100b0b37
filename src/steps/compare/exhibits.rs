//! The tables and the figure of a comparison.

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::runs::Run;
use crate::models::{Quantity, Trend};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Rows, Table};
use crate::steps::draft::Draft;
use crate::stock::{Span, Year, YearSeries};

/// With more lines than this, a legend would tell none apart.
const MAX_NAMED_LINES: usize = 24;

/// A run in `result.json`.
#[derive(Serialize)]
struct Summary<'a> {
    run: &'a str,
    step: &'a str,
    last_year: Year,
    trustworthy: bool,
    estimates: IndexMap<Quantity, Option<f64>>,
    rho: IndexMap<Quantity, f64>,
}

fn values(trends: &[Trend], quantity: Quantity) -> Option<&YearSeries> {
    trends.iter().find(|trend| trend.quantity == quantity).map(|trend| &trend.values)
}

impl Run {
    fn value(&self, quantity: Quantity, year: Year) -> Option<f64> {
        values(&self.trends, quantity)?.get(year)
    }

    fn rho(&self, quantity: Quantity) -> Option<f64> {
        self.rho.iter().find(|rho| rho.0 == quantity).map(|rho| rho.1)
    }

    fn summary(&self) -> Summary<'_> {
        let estimate = |trend: &Trend| (trend.quantity, trend.values.get(self.last_year));
        Summary {
            run: &self.label,
            step: &self.step,
            last_year: self.last_year,
            trustworthy: self.trustworthy,
            estimates: self.trends.iter().map(estimate).collect(),
            rho: self.rho.iter().copied().collect(),
        }
    }
}

pub fn add(draft: &mut Draft, runs: &[Run]) {
    let quantities: IndexSet<Quantity> = runs.iter().flat_map(|run| &run.trends).map(|trend| trend.quantity).collect();
    let table = Table::from(last_years(runs, &quantities));
    draft.lock_table("runs", &table, Some("run"), &["ssb", "fbar", "b_bmsy", "f_fmsy"]);
    draft.table("runs", table);
    draft.csv("trends", &trends(runs, &quantities));
    let lines: Vec<(&str, &[Trend])> = runs.iter().map(|run| (&*run.label, &run.trends[..])).collect();
    draft.figure(
        "trends",
        overlay(
            "The runs overlaid. A dot marks the last year of each.",
            &lines,
            runs.first().is_some_and(|run| !run.is_varied),
        ),
    );
    draft.result("runs", runs.iter().map(Run::summary).collect::<Vec<_>>());
    let biomass = [Quantity::Ssb, Quantity::BBmsy].into_iter().find(|quantity| quantities.contains(quantity));
    draft.headlines.extend(biomass.or(quantities.first().copied()).and_then(|quantity| headline(runs, quantity)));
}

fn headline(runs: &[Run], quantity: Quantity) -> Option<String> {
    let runs = runs.iter().filter(|run| values(&run.trends, quantity).is_some());
    let year = runs.clone().map(|run| run.last_year).min()?;
    let values: Vec<f64> = runs.filter_map(|run| run.value(quantity, year)).collect();
    let [low, high] = [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
    let [low, high] = [low, high].map(|value| Format::Significant.show(value));
    let range = if values.len() == 1 { low } else { format!("{low} to {high} over {} runs", values.len()) };
    Some(format!("{} in {year}: {range}", quantity.heading()))
}

fn last_years<'a>(runs: &'a [Run], quantities: &IndexSet<Quantity>) -> Rows<&'a Run> {
    let has_rho = runs.iter().any(|run| !run.rho.is_empty());
    let caption = format!("Each run's estimates for its last year{}.", if has_rho { ", and Mohn's rho" } else { "" });

    let mut table = Table::of(caption, runs).column("run", "Run", |run| &run.label);
    table = table.column("step", "Step", |run| &run.step).csv_only();
    table =
        table.column("model", "Model", |run| run.model).csv_only_if(runs.iter().all(|run| run.model == runs[0].model));
    table = table.column("year", "Year", |run| run.last_year);
    for &quantity in quantities {
        table = table.column(quantity.name(), &quantity.heading(), |run| run.value(quantity, run.last_year));
    }
    for &quantity in quantities {
        let (name, heading) = (format!("rho_{}", quantity.name()), format!("Rho, {}", quantity.label()));
        table =
            table.column(&name, &heading, |run| run.rho(quantity)).shown_as(Format::Decimals(2)).csv_only_if(!has_rho);
    }
    table = table.column("peels", "Peels", |run| run.peels).csv_only_if(!has_rho);
    table
        .column("trustworthy", "Trustworthy", |run| run.trustworthy)
        .csv_only_if(runs.iter().all(|run| run.trustworthy))
}

fn trends(runs: &[Run], quantities: &IndexSet<Quantity>) -> Table {
    let years = |run: &Run| {
        let spans = run.trends.iter().map(|trend| trend.values.years());
        spans.reduce(|a, b| Span::new(a.first.min(b.first), a.last.max(b.last)))
    };
    let rows = runs.iter().flat_map(|run| years(run).into_iter().flatten().map(move |year| (run, year)));
    let table = Table::of("Each run's estimates.", rows).column("run", "Run", |row| &row.0.label);
    let mut table = table.column("year", "Year", |row| row.1);
    for &quantity in quantities {
        table = table.column(quantity.name(), &quantity.heading(), |&(run, year)| run.value(quantity, year));
    }
    table.into()
}

/// A panel for each quantity, with a line for each labelled set of trends. The first is black if it is the
/// base from which the others depart.
pub fn overlay(caption: &str, lines: &[(&str, &[Trend])], has_base: bool) -> Figure {
    let quantities: IndexSet<Quantity> = lines.iter().flat_map(|line| line.1).map(|trend| trend.quantity).collect();
    let marks = |quantity, position: usize| {
        let (colour, label) = match position {
            0 if has_base => (Colour::Black, lines[0].0),
            _ if lines.len() > MAX_NAMED_LINES => (Colour::Grey, if has_base { "The other runs" } else { "The runs" }),
            _ => (Colour::Series(position - usize::from(has_base)), lines[position].0),
        };
        let values = values(lines[position].1, quantity)?;
        let line = Mark { on_top: position == 0, ..Mark::line(values.iter()) };
        Some([line.colour(colour).label(label), Mark::points(values.iter().last()).colour(colour)])
    };
    let panel = |quantity: Quantity| {
        Panel::new(quantity.label(), Axis::years(), Axis::from_zero(quantity.heading()))
            .with_all((0..lines.len()).filter_map(|position| marks(quantity, position)).flatten())
    };
    Figure::new(caption, quantities.into_iter().map(panel))
}
