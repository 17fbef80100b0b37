//! All that is known of each year class, on one scale: Skagen & Skålevik (2009), §5.2.4.

use std::collections::BTreeMap;

use super::super::draft::Draft;
use crate::models::SourceKind;
use crate::models::tasacs::diagnostics::Diagnostics;
use crate::report::Table;
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Mark, Panel};
use crate::stock::{Age, Span, Stock, Year};

const PLOTTED: u32 = 10;

/// One observation of a year class.
struct Sighting {
    age: Age,
    observed: f64,
    /// The numbers at the start of the year that it implies.
    n: f64,
    weight: f64,
}

/// By year of birth, then by the source's position in `names`.
struct YearClasses<'a> {
    names: Vec<&'a str>,
    sightings: BTreeMap<(Year, usize), Vec<Sighting>>,
}

impl<'a> YearClasses<'a> {
    fn new(stock: &Stock, diagnostics: &'a Diagnostics) -> Self {
        let mut classes = Self { names: Vec::new(), sightings: BTreeMap::new() };
        // The VPA fits the catches exactly, so they imply its own numbers.
        if diagnostics.sources.iter().all(|source| source.kind != SourceKind::Catch) {
            let exact =
                |(year, age, observed)| (year, Sighting { age, observed, n: diagnostics.n[(year, age)], weight: 1.0 });
            classes.insert(stock, "catch", stock.catch_numbers.cells().map(exact));
        }
        for source in diagnostics.sources.iter().filter(|source| source.ages.is_some()) {
            let points = source.points.iter().filter_map(|p| {
                Some((p.year, Sighting { age: p.age?, observed: p.observed, n: p.implied_n, weight: p.weight }))
            });
            classes.insert(stock, &source.name, points);
        }
        classes
    }

    fn insert(&mut self, stock: &Stock, name: &'a str, points: impl Iterator<Item = (Year, Sighting)>) {
        for (year, sighting) in points.filter(|(_, sighting)| stock.true_ages().contains(sighting.age)) {
            self.sightings.entry((year - sighting.age, self.names.len())).or_default().push(sighting);
        }
        self.names.push(name);
    }

    /// Each source's sightings of a year class, with the source's position.
    fn of(&self, born: Year) -> impl Iterator<Item = (usize, &[Sighting])> {
        self.sightings.range((born, 0)..(born + 1, 0)).map(|(&(_, source), sightings)| (source, &sightings[..]))
    }

    fn styled(&self, mark: Mark, source: usize) -> Mark {
        mark.colour(Colour::Series(source)).label(self.names[source])
    }
}

fn largest(sightings: &[Sighting]) -> f64 {
    sightings.iter().map(|sighting| sighting.observed).fold(0.0, f64::max)
}

/// The sightings with weight, as points of age against `value`.
fn weighted(sightings: &[Sighting], value: impl Fn(&Sighting) -> f64) -> Vec<(Age, f64)> {
    sightings
        .iter()
        .filter(|seen| seen.weight > 0.0 && seen.observed > 0.0)
        .map(|seen| (seen.age, value(seen)))
        .collect()
}

pub fn add(draft: &mut Draft, stock: &Stock, diagnostics: &Diagnostics, plotted: Option<Span>) {
    let (classes, n, ages) = (YearClasses::new(stock, diagnostics), &diagnostics.n, stock.true_ages());
    let rows = classes.sightings.iter().flat_map(|(&key, all)| all.iter().map(move |seen| (key, seen, largest(all))));
    let table = Table::of("", rows)
        .column("year_class", "Year class", |row| row.0.0)
        .column("source", "Source", |row| classes.names[row.0.1])
        .column("year", "Year", |row| row.0.0 + row.1.age)
        .column("age", "Age", |row| row.1.age)
        .column("n", "N from the observation", |row| row.1.n)
        .column("model_n", "N in the model", |row| n[(row.0.0 + row.1.age, row.1.age)])
        .column("relative", "Share of the largest observation", |row| row.1.observed / row.2)
        .column("weight", "Weight", |row| row.1.weight);
    draft.csv("year_classes", &table.into());

    let youngest = Span::new(stock.years().first - ages.last, stock.years().last - ages.first).tail(PLOTTED);
    let plotted = || plotted.unwrap_or(youngest).iter().filter(|&born| classes.of(born).next().is_some());
    let numbers = |born: Year| {
        let model = ages.iter().filter_map(|age| Some((age, n.get(born + age, age).filter(|&n| n > 0.0)?)));
        let model: Vec<(Age, f64)> = model.collect();
        // One age makes no line.
        let model = match model[..] {
            [(age, n)] => Mark::line([-0.3, 0.3].map(|side| (f64::from(age) + side, n))),
            _ => Mark::line(model),
        };
        let seen =
            classes.of(born).map(|(source, all)| classes.styled(Mark::points(weighted(all, |seen| seen.n)), source));
        Panel::new(format!("{born} year class"), Axis::ages(), Axis::new("N (thousands)", AxisKind::Log))
            .with(model.colour(Colour::Black).label("Model"))
            .with_all(seen)
    };
    let caption = "Year classes: each weighted observation as the numbers at the start of the year that it implies.";
    draft.figure("year_classes", Figure::new(caption, plotted().map(numbers)));
    let trends = |born: Year| {
        let marks = classes.of(born).flat_map(|(source, all)| {
            let points = weighted(all, |seen| seen.observed / largest(all));
            [Mark::line(points.clone()), Mark::points(points)].map(|mark| classes.styled(mark, source))
        });
        Panel::new(format!("{born} year class"), Axis::ages(), Axis::from_zero("Share of the largest")).with_all(marks)
    };
    let caption = "Year class trends: each source's observations, relative to its largest in the year class.";
    draft.figure("year_class_trends", Figure::new(caption, plotted().map(trends)));
}
