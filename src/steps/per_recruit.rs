//! The `per_recruit` step, and what the steps that estimate reference points share.

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use super::role::Role;
use crate::Result;
pub use crate::analysis::PerRecruit;
use crate::analysis::per_recruit::{Lifetime, PerRecruitPoints};
use crate::analysis::reference_points::{Measure, NamedPoint, label};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes, typed};
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::report::{Cell, Format, Table};

/// The points that a step offers to a forecast.
#[derive(Serialize, Deserialize)]
pub struct Estimates(pub Vec<NamedPoint>);

impl Product for Estimates {
    const NAME: &str = "estimated reference points";
}

impl Step for PerRecruit {
    const KIND: &str = "per_recruit";
    const ROLE: Declared = &Role::ReferencePoints(|settings| {
        typed::<Self>(settings).map(|own| own.sought().collect()).unwrap_or_default()
    });
    const TAKES: Takes = Takes::One(&[BY_AGE]);
    const GIVES: &[&str] = &[Estimates::NAME];
    const PASSES_ON: bool = true;

    fn check(&self, context: &Context) -> Result<()> {
        PerRecruit::check(self, &context.input()?.find()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let fitted: Fitted = context.input()?.find()?;
        let (stock, assessment) = fitted.by_age()?;
        let found = PerRecruit::run(self, stock, assessment)?;
        let (cohort, mut draft) = (&found.cohort, Draft::default());
        draft.warnings.extend(found.notes.clone());
        draft.give(&Estimates(found.points.clone()))?;
        let unfished = cohort.at(0.0).ssb_per_recruit;
        let others = [
            ("unfished_ssb_per_recruit", "Unfished SSB per recruit (kg)", Some(unfished)),
            ("status_quo_fbar", "Fbar in the averaged years", Some(cohort.status_quo())),
        ];
        add_estimates(&mut draft, "Per-recruit reference points.", &found.points, &others);
        draft.table("points", point_table(&found, unfished));

        let marked = found.points.iter().filter_map(|point| point.value);
        let curve: Vec<Lifetime> = f_range(marked.chain([cohort.status_quo()])).map(|fbar| cohort.at(fbar)).collect();
        let table = Table::of("Yield and SSB per recruit (kg).", &curve)
            .column("fbar", "Fbar", |life| life.fbar)
            .column("yield_per_recruit", "Yield", |life| life.yield_per_recruit)
            .column("ssb_per_recruit", "SSB", |life| life.ssb_per_recruit);
        draft.csv("curve", &table.into());
        draft.figure("curves", figure(&found, &curve));
        draft.headlines.push(headline(&found.points));
        draft.finish()
    }
}

/// Writes `estimates`, and each of them as a result. `others` have a name, a heading and a value.
pub fn add_estimates(draft: &mut Draft, caption: &str, points: &[NamedPoint], others: &[(&str, &str, Option<f64>)]) {
    let points = points.iter().map(|point| (point.name.as_str(), heading(point), point.value));
    let rows: Vec<_> =
        points.chain(others.iter().map(|&(name, words, value)| (name, words.to_owned(), value))).collect();
    rows.iter().for_each(|(name, _, value)| draft.result(name, value));
    let table = Table::of(caption, rows).column("quantity", "Quantity", |row| Cell::named(row.0, &row.1));
    draft.quantities("estimates", table.column("value", "Value", |row| row.2).shown_as(Format::Significant));
}

/// A point's label, with its unit.
pub fn heading(point: &NamedPoint) -> String {
    label(&point.name) + if point.measure == Measure::F { "" } else { " (t)" }
}

/// The points on one line.
pub fn headline(points: &[NamedPoint]) -> String {
    let shown = |point: &NamedPoint| match (label(&point.name), point.value) {
        (label, None) => format!("no {label}"),
        (label, Some(value)) => {
            format!(
                "{label} {}{}",
                Format::Significant.show(value),
                if point.measure == Measure::F { "" } else { " t" }
            )
        }
    };
    points.iter().map(shown).collect::<Vec<_>>().join(", ")
}

/// Values of Fbar from 0 to a round figure well past those that are `marked`.
pub fn f_range(marked: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    let tenths = (15.0 * marked.fold(0.1, f64::max)).ceil();
    (0..=100).map(move |step| tenths * f64::from(step) / 1000.0)
}

fn point_table(found: &PerRecruitPoints, unfished: f64) -> Table {
    let named = found.points.iter().map(|point| (Cell::named(&point.name, label(&point.name)), point.value));
    let rows = named.chain([(Cell::named("status_quo", "Status quo"), Some(found.cohort.status_quo()))]);
    let rows = rows.map(|(name, fbar)| (name, fbar.map(|fbar| found.cohort.at(fbar))));
    Table::of("Yield and SSB per recruit at each reference point.", rows)
        .column("point", "Point", |row| row.0.clone())
        .column("fbar", "Fbar", |row| row.1.map(|life| life.fbar))
        .column("yield_per_recruit", "Yield per recruit (kg)", |row| row.1.map(|life| life.yield_per_recruit))
        .column("ssb_per_recruit", "SSB per recruit (kg)", |row| row.1.map(|life| life.ssb_per_recruit))
        .column("share_of_unfished", "Share of unfished SSB", |row| row.1.map(|life| life.ssb_per_recruit / unfished))
        .shown_as(Format::Percent(0))
        .into()
}

fn figure(found: &PerRecruitPoints, curve: &[Lifetime]) -> Figure {
    let panel = |title: &str, value: fn(&Lifetime) -> f64, points: &[NamedPoint]| {
        let marks = points.iter().filter_map(|point| {
            let place = (point.value?, value(&found.cohort.at(point.value?)));
            Some([Mark::points([place]), Mark::new(Geometry::Note(place.into(), label(&point.name)))])
        });
        Panel::new(title, Axis::from_zero("Fbar"), Axis::from_zero(format!("{title} (kg)")))
            .with(Mark::line(curve.iter().map(|life| (life.fbar, value(life)))))
            .with(status_quo_mark(found.cohort.status_quo()))
            .with_all(marks.flatten().map(|mark| mark.colour(Colour::Black)))
    };
    let (of_yield, of_ssb) = found.points.split_at(2);
    let panels = [
        panel("Yield per recruit", |life| life.yield_per_recruit, of_yield),
        panel("SSB per recruit", |life| life.ssb_per_recruit, of_ssb),
    ];
    Figure::new("What one recruit gives over its life, against a constant F.", panels)
}

pub fn status_quo_mark(fbar: f64) -> Mark {
    Mark::new(Geometry::Upright(fbar)).colour(Colour::Grey).dashed().label("Status quo F")
}
