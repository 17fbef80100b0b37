//! The tables and figures of effort, selection, cohort factors and M.

use crate::models::Isvpa;
use crate::models::isvpa::diagnostics::Diagnostics;
use crate::report::Table;
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Mark, Panel};
use crate::steps::draft::Draft;
use crate::stock::{Age, Span};

pub fn add(draft: &mut Draft, model: &Isvpa, diagnostics: &Diagnostics) {
    let mut panels = vec![effort(draft, diagnostics), selection(draft, diagnostics)];
    if !diagnostics.cohorts.is_empty() {
        panels.push(cohorts(draft, diagnostics));
    }
    if model.estimates_mortality() {
        panels.push(mortality(diagnostics));
    }
    draft.figure("factors", Figure::new("The factors of the separable model.", panels));
    let caption = "The separable share caught: effort × selection × cohort factor.";
    draft.table("separable_shares", Table::by_age(caption, &diagnostics.separable_shares, |age| age.to_string()));
}

fn effort(draft: &mut Draft, diagnostics: &Diagnostics) -> Panel {
    let table = Table::of("Effort.", diagnostics.effort.iter());
    draft.table("effort", table.column("year", "Year", |row| row.0).column("effort", "Effort", |row| row.1));
    Panel::new("Effort", Axis::years(), Axis::from_zero("Effort")).with(Mark::line(diagnostics.effort.iter()))
}

fn selection(draft: &mut Draft, diagnostics: &Diagnostics) -> Panel {
    let by_age =
        |values: &[f64]| -> Vec<(Age, f64)> { diagnostics.stock.true_ages().iter().zip(values.to_vec()).collect() };
    let periods: Vec<(Span, _)> =
        diagnostics.selection.iter().map(|(years, values)| (*years, by_age(values))).collect();
    let rows = periods.iter().flat_map(|(years, points)| points.iter().map(move |point| (years, point)));
    let table = Table::of("Selection. It sums to 1 over the true ages.", rows)
        .column("age", "Age", |(_, point)| point.0)
        .column("selection", "Selection", |(_, point)| point.1)
        .column("first_year", "From", |(years, _)| years.first)
        .column("last_year", "To", |(years, _)| years.last);
    draft.table("selection", table);
    let two = periods.len() > 1;
    let lines = periods.into_iter().enumerate().map(|(period, (years, points))| match two {
        true => Mark::line(points).colour(Colour::Series(period + 1)).label(format!("Selection, {years}")),
        false => Mark::line(points),
    });
    Panel::new("Selection", Axis::ages(), Axis::from_zero("Selection")).with_all(lines)
}

fn cohorts(draft: &mut Draft, diagnostics: &Diagnostics) -> Panel {
    let table = Table::of("Cohort factors. One with no points is held at 1.", &diagnostics.cohorts)
        .column("cohort", "Year class", |row| row.year_class)
        .column("factor", "Factor", |row| row.factor)
        .column("points", "Points", |row| row.points);
    draft.table("cohort_factors", table);
    let estimated = diagnostics.cohorts.iter().filter(|row| row.points > 0).map(|row| (row.year_class, row.factor));
    Panel::new("Cohort factors", Axis::new("Year class", AxisKind::Whole), Axis::from_zero("Factor"))
        .with(Mark::level(1.0))
        .with(Mark::line(estimated.clone()))
        .with(Mark::points(estimated))
}

fn mortality(diagnostics: &Diagnostics) -> Panel {
    let stock = &diagnostics.stock;
    let by_age = stock.ages().iter().map(|age| (age, stock.natural_mortality[(stock.years().last, age)]));
    Panel::new("Natural mortality", Axis::ages(), Axis::from_zero("M (per year)")).with(Mark::line(by_age))
}
