//! A stock's catches, surveys and indices in one form, in the order in which SAM numbers them.

use super::settings::Measure;
use crate::models::SourceKind;
use crate::stock::{Age, AgeTable, BiomassIndex, BiomassKind, CatchFleet, Fleet, Span, Stock, Survey, Timing, Year};

/// One fleet's observations.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct FleetData {
    pub name: String,
    pub kind: SourceKind,
    /// Positive, or missing. An index without ages has one column, at the stock's first age.
    pub values: AgeTable,
    /// The middle of a survey's season, as a fraction of the year.
    pub(super) time: f64,
    /// Whether the data say that its oldest age holds all older fish.
    pub(super) plus_group: bool,
    pub(super) measures: Option<Measure>,
    /// Its place among the stock's `catch_fleets`, where that has any.
    pub(super) part: Option<usize>,
}

impl FleetData {
    /// The catch fleets, and then the surveys in the order of their files.
    pub fn of(stock: &Stock) -> Vec<Self> {
        let part = |(part, fleet): (usize, &CatchFleet)| Self {
            part: Some(part),
            ..Self::new(&fleet.name, SourceKind::Catch, &fleet.numbers, Timing::ALL_YEAR)
        };
        let mut fleets: Vec<Self> = stock.catch_fleets.iter().enumerate().map(part).collect();
        if fleets.is_empty() {
            let numbers = stock.catch_numbers.window(stock.years(), stock.caught_ages());
            fleets.push(Self::new("catch", SourceKind::Catch, &numbers, Timing::ALL_YEAR));
        }
        fleets.extend(stock.surveys().into_iter().map(|survey| match survey {
            Survey::ByAge(fleet) => Self::survey(stock, fleet),
            Survey::Biomass(index) => Self::index(stock, index),
        }));
        fleets
    }

    fn new(name: &str, kind: SourceKind, values: &AgeTable, timing: Timing) -> Self {
        let positive = |year, age| values.get(year, age).filter(|value| *value > 0.0).unwrap_or(f64::NAN);
        let (values, time) =
            (AgeTable::from_fn(values.years(), values.ages(), positive), (timing.start + timing.end) / 2.0);
        Self { name: name.to_owned(), kind, values, time, plus_group: false, measures: None, part: None }
    }

    /// A survey's ages above the stock's plus group are added to it.
    fn survey(stock: &Stock, fleet: &Fleet) -> Self {
        let (own, oldest) = (fleet.catch.ages(), stock.ages().last);
        let ages = own.overlap(stock.ages()).unwrap_or(Span::new(oldest, oldest - 1));
        let value = |year: Year, age: Age| {
            let last = if age == oldest && stock.plus_group { own.last } else { age };
            (age..=last).filter_map(|age| fleet.any_cpue(year, age)).sum()
        };
        let values = AgeTable::from_fn(fleet.catch.years(), ages, value);
        let plus_group = fleet.plus_group && own.last <= oldest;
        Self { plus_group, ..Self::new(&fleet.name, SourceKind::Fleet, &values, fleet.timing) }
    }

    fn index(stock: &Stock, index: &BiomassIndex) -> Self {
        let values = AgeTable::from_fn(index.values.years(), stock.ages().first.into(), |year, _| index.values[year]);
        let measures = Some(if index.kind == BiomassKind::Total { Measure::TotalBiomass } else { Measure::Ssb });
        Self { measures, ..Self::new(&index.name, SourceKind::Biomass, &values, index.timing) }
    }

    pub fn ages(&self) -> Span {
        self.values.ages()
    }

    /// The ages from which there is a step to a next one.
    pub fn steps(&self) -> Span {
        Span::new(self.ages().first, self.ages().last - 1)
    }

    pub fn is_catch(&self) -> bool {
        self.kind == SourceKind::Catch
    }

    /// The age that an observation in this column of `values` has.
    pub fn age(&self, column: Age) -> Option<Age> {
        (self.kind != SourceKind::Biomass).then_some(column)
    }

    pub(super) fn catch_weights<'a>(&self, stock: &'a Stock) -> &'a AgeTable {
        self.part.map_or(&stock.catch_weights, |part| &stock.catch_fleets[part].weights)
    }

    pub(super) fn f_before_spawning(&self, stock: &Stock, year: Year, age: Age) -> f64 {
        let own = self.part.and_then(|part| stock.catch_fleets[part].f_before_spawning.get(year, age));
        own.unwrap_or(stock.f_before_spawning[(year, age)])
    }
}
