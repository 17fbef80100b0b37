//! The tables of an advice sheet that come from the assessment.

use super::status::{Standing, named};
use super::timeline::{Timeline, Track};
use crate::analysis::reference_points::ReferencePoints;
use crate::models::{Dataset, Quantity};
use crate::report::escape::capitalised;
use crate::report::{Cell, Format, Table};
use crate::steps::fitted::Fitted;
use crate::stock::Year;

/// Each reference point against the last three years of its quantity.
pub fn status(timeline: &Timeline) -> Option<Table> {
    let tracks = [&timeline.fishing_pressure, &timeline.stock_size].into_iter();
    let tracks = tracks.filter_map(|track| Some((track, track.years()?.tail(3))));
    let rows = tracks.flat_map(|(track, years)| track.levels.iter().map(move |level| (track, years, level)));
    let rows: Vec<_> = rows.collect();
    let years: std::collections::BTreeSet<Year> = rows.iter().flat_map(|row| row.1.iter()).collect();
    let mut table = Table::of("The stock and the fishery against their reference points.", rows)
        .column("quantity", "Quantity", |row| &row.0.label)
        .column("point", "Reference point", |row| &row.2.name)
        .column("value", "Value", |row| Cell::named(row.2.value.to_string(), row.2.shown()));
    for &year in &years {
        table = table.column(&year.to_string(), &year.to_string(), |(track, shown, level)| {
            let value = track.get(year).filter(|_| shown.contains(year))?;
            let sign = if level.verdict(value) == Standing::Good { '✓' } else { '✗' };
            Some(format!("{sign}\u{a0}{}", level.side(value)))
        });
    }
    (!years.is_empty()).then(|| table.into())
}

pub fn yearly(timeline: &Timeline, caption: String) -> Option<Table> {
    let Timeline { recruitment, stock_size, catch, landings, discards, fishing_pressure, .. } = timeline;
    let mut table = Table::of(caption, timeline.years()?).column("year", "Year", |&year| year);
    let tracks: [&Track; 6] = [recruitment, stock_size, catch, landings, discards, fishing_pressure];
    for track in tracks.into_iter().filter(|track| !track.is_empty()) {
        let format = track.format();
        table = table.column(track.name, &track.heading, |&year| track.get(year)).shown_as(format);
        for (end, heading) in ["Low", "High"].into_iter().enumerate().filter(|_| !track.limits.is_empty()) {
            let name = format!("{}_{}", track.name, heading.to_lowercase());
            table = table.column(&name, heading, |year| track.limits.get(year).map(|ends| ends[end])).shown_as(format);
        }
    }
    Some(table.into())
}

/// A reference point in force.
pub struct Point {
    pub name: &'static str,
    quantity: Quantity,
    value: f64,
    pub is_agreed: bool,
}

/// `agreed` are those that the pipeline states.
pub fn points(in_force: &ReferencePoints, agreed: &ReferencePoints) -> Vec<Point> {
    let all = |points: &ReferencePoints| {
        let mut fishing = named(Quantity::Fbar, points);
        fishing.splice(1..1, [("FMSY lower", points.fmsy_lower), ("FMSY upper", points.fmsy_upper)]);
        let sizes = named(Quantity::Ssb, points).into_iter().map(|point| (Quantity::Ssb, point));
        fishing.into_iter().map(|point| (Quantity::Fbar, point)).chain(sizes)
    };
    let point = |((quantity, (name, value)), (_, (_, stated))): ((_, (_, Option<f64>)), (_, (_, _)))| {
        Some(Point { name, quantity, value: value?, is_agreed: value == stated })
    };
    all(in_force).zip(all(agreed)).filter_map(point).collect()
}

pub fn reference_points(points: &[Point]) -> Table {
    let is_biomass = |point: &Point| point.quantity == Quantity::Ssb;
    let format = |point: &Point| if is_biomass(point) { Format::Significant } else { Format::Ices };
    Table::of("The reference points.", points)
        .column("point", "Reference point", |point| {
            Cell::named(point.name, format!("{}{}", point.name, if is_biomass(point) { " (t)" } else { "" }))
        })
        .column("value", "Value", |point| Cell::Shown(point.value, format(point)))
        .column("basis", "Basis", |point| if point.is_agreed { "Agreed" } else { "Estimated here" })
        .into()
}

/// The reference points of a stock without ages, which its method sets.
pub fn relative_points(timeline: &Timeline) -> Table {
    let tracks = [&timeline.fishing_pressure, &timeline.stock_size].into_iter();
    Table::of("The reference points.", tracks.flat_map(|track| track.levels.iter().map(move |level| (track, level))))
        .column("point", "Reference point", |row| &row.1.name)
        .column("value", "Value", |row| Cell::named(row.1.value.to_string(), row.1.shown()))
        .column("quantity", "Applies to", |row| &row.0.label)
        .into()
}

/// What the assessment is made of.
pub fn basis(fitted: &Fitted, timeline: &Timeline) -> Table {
    let mut rows = vec![("Method", capitalised(&fitted.label))];
    match &fitted.data {
        Dataset::ByAge(stock) => {
            let (first, last) = (stock.ages().first, stock.age_label(stock.ages().last));
            rows.push(("Catches", format!("Numbers at ages {first} to {last}, in {}", stock.years())));
            let discards = if timeline.catch.is_empty() && !timeline.landings.is_empty() {
                "Not in the assessment, and added in the forecast"
            } else if timeline.discards.is_empty() {
                "Not given apart from the catch"
            } else {
                "Included, and kept apart"
            };
            rows.push(("Discards", discards.to_owned()));
        }
        Dataset::Yearly(data) => rows.push(("Catches", format!("Total weight, in {}", data.years))),
    }
    let sources = fitted.fit.sources.iter().filter_map(|source| {
        let years = source.observations.iter().filter(|point| point.weight > 0.0).map(|point| point.year);
        Some(format!("{} ({}–{})", source.name, years.clone().min()?, years.max()?))
    });
    let sources: Vec<String> = sources.collect();
    rows.extend((!sources.is_empty()).then(|| ("Data that the model fits", sources.join("; "))));
    topics(rows)
}

/// The same for a rule, which has no fit.
pub fn basis_of_rule(method: &str, timeline: &Timeline) -> Table {
    let years = |track: &Track| Some(format!("{} ({})", track.label, track.years()?));
    let rows = [
        ("Method", Some(capitalised(method))),
        ("Catches", timeline.catch.years().map(|years| format!("Total weight, in {years}"))),
        ("Indicator of stock size", years(&timeline.stock_size)),
        ("Indicator of fishing pressure", years(&timeline.fishing_pressure)),
    ];
    topics(rows.into_iter().filter_map(|(topic, words)| Some((topic, words?))).collect())
}

fn topics(rows: Vec<(&str, String)>) -> Table {
    let table = Table::of("The basis of the assessment.", rows);
    table.column("topic", "Topic", |row| row.0).column("description", "Description", |row| row.1.clone()).into()
}
