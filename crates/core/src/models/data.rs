//! What the analyses need of a model's data.

use serde::{Deserialize, Serialize};

use super::{Observation, Source, SourceKind};
use crate::stock::{BiomassIndex, Fleet, ProductionData, SeriesType, Span, Stock};

/// Data that can be cut short or given other observations.
pub trait Data: Clone + Sync {
    /// The years with catches.
    fn years(&self) -> Span;

    /// The data as they were `years` years earlier.
    fn peeled(&self, years: i32) -> Self;

    /// The data with the fleets' and indices' values missing before the last `years` catch years.
    fn with_tuning_window(&self, _years: u32) -> Self {
        self.clone()
    }

    /// The catches at age as a source, each as its own fitted value, for a model that takes them as exact.
    fn catches(&self) -> Option<Source> {
        None
    }

    /// The data without the fleets and indices that are not in `names`, as far as they can do without them.
    fn using_only(&self, _names: &[String]) -> Self {
        self.clone()
    }

    /// Whether the data have a fleet or an index of this name.
    fn has_source(&self, _name: &str) -> bool {
        false
    }

    /// Replaces each of a source's observations with the value in the same position.
    fn replace(&mut self, source: &Source, values: &[f64]);
}

impl Data for Stock {
    fn years(&self) -> Span {
        Stock::years(self)
    }

    fn peeled(&self, years: i32) -> Self {
        self.in_years(Span::new(self.years().first, self.years().last - years))
    }

    fn with_tuning_window(&self, years: u32) -> Self {
        let (first, mut stock) = (self.years().tail(years).first, self.clone());
        let recent = |own: Span| Span::new(first, own.last);
        for Fleet { catch, .. } in &mut stock.fleets {
            *catch = catch.window(recent(catch.years()), catch.ages()).window(catch.years(), catch.ages());
        }
        for BiomassIndex { values, .. } in &mut stock.biomass_indices {
            *values = values.window(recent(values.years())).window(values.years());
        }
        stock
    }

    fn using_only(&self, names: &[String]) -> Self {
        let mut stock = self.clone();
        stock.fleets.retain(|fleet| names.contains(&fleet.name));
        stock.biomass_indices.retain(|index| names.contains(&index.name));
        stock
    }

    fn has_source(&self, name: &str) -> bool {
        self.surveys().iter().any(|survey| survey.name() == name)
    }

    fn catches(&self) -> Option<Source> {
        let point = |(year, age, observed)| Observation {
            year,
            fraction: None,
            age: Some(age),
            observed,
            fitted: observed,
            weight: 1.0,
        };
        let observations = self.catch_numbers.cells().map(point).collect();
        Some(Source { name: "catch".to_owned(), kind: SourceKind::Catch, observations })
    }

    fn replace(&mut self, source: &Source, values: &[f64]) {
        let points = source.observations.iter().zip(values);
        let cells = points.clone().filter_map(|(point, &value)| Some(((point.year, point.age?), value)));
        let oldest_true_age = self.true_ages().last;
        match source.kind {
            SourceKind::Catch => match self.catch_fleets.iter_mut().find(|fleet| fleet.name == source.name) {
                Some(fleet) => cells.for_each(|(cell, value)| {
                    self.catch_numbers[cell] += value - std::mem::replace(&mut fleet.numbers[cell], value);
                }),
                None => cells.for_each(|(cell, value)| self.catch_numbers[cell] = value),
            },
            SourceKind::Fleet => {
                if let Some(fleet) = self.fleets.iter_mut().find(|fleet| fleet.name == source.name) {
                    for ((year, age), cpue) in cells {
                        fleet.catch[(year, age)] = cpue * fleet.effort[year];
                        // An observation of the plus group already holds the fleet's older ages.
                        if age > oldest_true_age {
                            (age + 1..=fleet.catch.ages().last).for_each(|older| fleet.catch[(year, older)] = f64::NAN);
                        }
                    }
                }
            }
            SourceKind::Biomass => {
                if let Some(index) = self.biomass_indices.iter_mut().find(|index| index.name == source.name) {
                    points.for_each(|(point, &value)| index.values[point.year] = value);
                }
            }
        }
    }
}

/// A series always stays, for its catches. A model leaves its index out.
impl Data for ProductionData {
    fn years(&self) -> Span {
        self.years
    }

    fn peeled(&self, years: i32) -> Self {
        self.without_last(years)
    }

    fn with_tuning_window(&self, years: u32) -> Self {
        let (recent, mut data) = (self.years.tail(years), self.clone());
        data.series.iter_mut().for_each(|series| series.values = series.values.window(recent).window(self.years));
        data
    }

    fn replace(&mut self, source: &Source, values: &[f64]) {
        let Some(series) = self.series.iter_mut().find(|series| series.name == source.name) else { return };
        for (year, &value) in source.observations.iter().map(|point| point.year).zip(values) {
            match (source.kind, series.kind) {
                (SourceKind::Catch, SeriesType::CC) => {
                    (series.values[year], series.catch[year]) = (value / series.effort(year), value);
                }
                (SourceKind::Catch, _) => series.catch[year] = value,
                (_, SeriesType::CE) => series.values[year] = series.catch[year] / value,
                _ => series.values[year] = value,
            }
        }
    }
}

/// The data of any model.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Dataset {
    ByAge(Box<Stock>),
    Yearly(ProductionData),
}

impl Dataset {
    /// The years with catches.
    pub fn years(&self) -> Span {
        match self {
            Self::ByAge(stock) => stock.years(),
            Self::Yearly(data) => data.years,
        }
    }
}

impl From<Stock> for Dataset {
    fn from(stock: Stock) -> Self {
        Self::ByAge(Box::new(stock))
    }
}

impl From<ProductionData> for Dataset {
    fn from(data: ProductionData) -> Self {
        Self::Yearly(data)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::test_stock::simulated;

    #[test]
    fn a_new_observation_of_the_plus_group_replaces_the_older_ages_too() {
        let mut stock = simulated(0.0).0.with_plus_group(6).unwrap();
        let point = Observation { year: 2010, fraction: None, age: Some(6), observed: 1.0, fitted: 1.0, weight: 1.0 };
        stock
            .replace(&Source { name: "survey".to_owned(), kind: SourceKind::Fleet, observations: vec![point] }, &[9.0]);
        assert_eq!([6, 7].map(|age| stock.fleets[0].cpue(2010, age)), [Some(9.0), None]);
    }
}
