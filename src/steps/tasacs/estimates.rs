//! The parameters and the population.

use super::super::draft::Draft;
use crate::models::tasacs::diagnostics::{Determination, Diagnostics, ParameterValue, YearEstimates};
use crate::models::tasacs::{Family, Status};
use crate::numerics::statistics::mean;
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Table};
use crate::stock::{Span, Stock, Year};

pub fn add(draft: &mut Draft, stock: &Stock, diagnostics: &Diagnostics) {
    let all = &diagnostics.parameters;
    draft.csv("parameters", &parameter_table("", all.iter()));
    let estimated = all.iter().filter(|parameter| parameter.status == Status::Estimated);
    if estimated.clone().next().is_some() {
        draft.exhibit(
            "parameters",
            parameter_table("Estimated parameters. Numbers of fish are in thousands.", estimated),
        );
    }
    draft.figure("catchability", catchability(all));
    add_precision(draft, stock, diagnostics);
    add_later_years(draft, stock, diagnostics);
    if all.iter().any(|parameter| parameter.family == Family::NaturalMortality) {
        let label = |age| stock.age_label(age);
        draft.table("model_m", Table::by_age("Natural mortality in the model.", &diagnostics.m, label));
    }
    if !diagnostics.undefined_f.is_empty() {
        let cells = Table::of("Cells whose F is undefined.", &diagnostics.undefined_f);
        draft.csv(
            "undefined_f",
            &cells.column("year", "Year", |cell| cell.0).column("age", "Age", |cell| cell.1).into(),
        );
    }
}

fn parameter_table<'a>(caption: &str, parameters: impl Iterator<Item = &'a ParameterValue>) -> Table {
    let note = |parameter: &ParameterValue| match parameter.verdict {
        _ if parameter.sets_scale => "sets the scale",
        None | Some(Determination::Determined) => "",
        Some(Determination::Vague) => "hardly determined",
        Some(Determination::Confounded) => "not determined",
        Some(Determination::OnBound) => "on a bound",
        Some(Determination::Unobserved) => "no data",
    };
    Table::of(caption, parameters)
        .column("parameter", "Parameter", |p| Cell::named(p.family.name(), p.family.label()))
        .column("source", "Source", |p| p.source.clone().unwrap_or_default())
        .column("year", "Year", |p| p.year)
        .column("age", "Age", |p| p.age)
        .column("value", "Value", |p| p.value)
        .shown_as(Format::Significant)
        .column("cv", "CV", |p| p.cv)
        .shown_as(Format::Decimals(2))
        .column("status", "Status", |p| p.status.name())
        .csv_only()
        .column("note", "Note", |p| note(p))
        .into()
}

/// A panel for each fleet with ages, and a line for each year in which its catchability takes new values.
fn catchability(parameters: &[ParameterValue]) -> Figure {
    let by_age = |p: &&ParameterValue| {
        p.family == Family::Catchability && p.age.is_some() && p.verdict != Some(Determination::Unobserved)
    };
    let values: Vec<&ParameterValue> = parameters.iter().filter(by_age).collect();
    let panel = |fleet: &[&ParameterValue]| {
        let shifts = fleet.iter().any(|p| p.year != fleet[0].year);
        let periods = fleet.chunk_by(|a, b| a.year == b.year).enumerate().flat_map(|(position, period)| {
            let points = || period.iter().filter_map(|p| Some((p.age?, p.value)));
            let label = shifts.then(|| format!("From {}", period[0].year));
            let marks = [Mark::line(points()), Mark { label, ..Mark::points(points()) }];
            marks.map(|mark| mark.colour(Colour::Series(position)))
        });
        let title = fleet[0].source.clone().unwrap_or_default();
        Panel::new(title, Axis::ages(), Axis::new("Catchability", AxisKind::Log)).with_all(periods)
    };
    Figure::new(
        "Catchability at age, in index units per thousand fish.",
        values.chunk_by(|a, b| a.source == b.source).map(panel),
    )
}

fn add_precision(draft: &mut Draft, stock: &Stock, diagnostics: &Diagnostics) {
    let table = |years| {
        Table::of("The latest estimates, with approximate coefficients of variation (CV).", years)
            .column("year", "Year", |row: &&YearEstimates| row.year)
            .column("recruitment", "Recruitment (thousands)", |row| row.recruitment.0)
            .column("recruitment_cv", "CV", |row| row.recruitment.1)
            .shown_as(Format::Decimals(2))
            .column("ssb", "SSB (t)", |row| row.ssb.0)
            .column("ssb_cv", "CV", |row| row.ssb.1)
            .shown_as(Format::Decimals(2))
            .column("fbar", "Fbar", |row| row.fbar.0)
            .column("fbar_cv", "CV", |row| row.fbar.1)
            .shown_as(Format::Decimals(2))
    };
    draft.csv("precision", &table(&diagnostics.years[..]).into());
    draft.exhibit("precision", table(&diagnostics.years[stock.years().len().saturating_sub(5)..]));
}

fn add_later_years(draft: &mut Draft, stock: &Stock, diagnostics: &Diagnostics) {
    let later = Span::new(stock.years().last + 1, diagnostics.n.years().last);
    if later.is_empty() {
        return;
    }
    for (name, caption, values) in [
        ("later_n", "Stock numbers at the start of the years after the last catch (thousands).", &diagnostics.n),
        ("later_f", "Fishing mortality in the years after the last catch.", &diagnostics.f),
    ] {
        draft.table(name, Table::by_age(caption, &values.window(later, stock.ages()), |age| stock.age_label(age)));
    }
}

/// F at age relative to Fbar, as a mean over each period between `shifts`. Periods that are alike are joined.
pub fn add_selection(draft: &mut Draft, stock: &Stock, diagnostics: &Diagnostics, shifts: &[Year]) {
    let (f, years) = (&diagnostics.f, &diagnostics.years[..stock.years().len()]);
    let ruled = |year| diagnostics.parameters.iter().any(|p| p.family == Family::Selection && p.year == year);
    let mut periods: Vec<(Span, Vec<f64>)> = years
        .chunk_by(|_, next| !shifts.contains(&next.year) && !ruled(next.year))
        .map(|period| {
            let fished = || period.iter().filter(|row| row.fbar.0 > 0.0);
            let selection =
                stock.true_ages().iter().map(|age| mean(fished().map(|row| f[(row.year, age)] / row.fbar.0)));
            (Span::new(period[0].year, period[period.len() - 1].year), selection.collect())
        })
        .collect();
    periods.dedup_by(|(later, selection), (years, before)| {
        let is_same = selection.iter().zip(before).all(|(now, then)| (now - *then).abs() < 1e-9);
        if is_same {
            years.last = later.last;
        }
        is_same
    });
    let caption = "Selection: F at age relative to Fbar.";
    let rows = periods
        .iter()
        .flat_map(|(years, selection)| stock.true_ages().iter().zip(selection).map(move |row| (years, row)));
    let table = Table::of(caption, rows)
        .column("first_year", "From", |row| row.0.first)
        .column("last_year", "To", |row| row.0.last)
        .column("age", "Age", |row| row.1.0)
        .column("selection", "Selection", |row| *row.1.1);
    draft.table("selection", table);
    let lines = periods.iter().enumerate().map(|(position, (years, selection))| {
        let line = Mark::line(stock.true_ages().iter().zip(selection.iter().copied()));
        line.colour(Colour::Series(position)).label(years.to_string())
    });
    draft.figure(
        "selection",
        Figure::new(caption, [Panel::new("Selection", Axis::ages(), Axis::from_zero("F / Fbar")).with_all(lines)]),
    );
}
