//! What the analyses need of a model and of its data.

use super::{Fit, Observation, Source, SourceKind};
use crate::Result;
use crate::stock::{BiomassIndex, Fleet, Span, Stock};

/// An assessment model with its settings.
pub trait Model: Clone + Sync {
    /// What the model is fitted to.
    type Data: Data;

    /// Fits the model.
    fn fit(&self, data: &Self::Data) -> Result<Fit>;

    /// Fits data of the same shape as those behind `near`, which a model may start from.
    fn refit(&self, data: &Self::Data, _near: &Fit) -> Result<Fit> {
        self.fit(data)
    }

    /// Refits each of a batch, with the results that [`refit`](Self::refit) gives, except that `sources` may be
    /// left empty. A model that can fit several side by side does so here.
    fn refit_many(&self, batch: &[Self::Data], near: &Fit) -> Vec<Result<Fit>> {
        batch.iter().map(|data| self.refit(data, near)).collect()
    }

    /// Whether the model's own bootstrap draws lognormal noise, so that it is the default scheme.
    fn has_parametric_bootstrap(&self) -> bool {
        false
    }

    /// The settings for data that have lost every fleet and index but those in `names`.
    fn using_only(&self, _names: &[String]) -> Self {
        self.clone()
    }

    /// The settings for `data` without its last `years` years. A model whose settings name years moves
    /// them back here.
    fn peeled(&self, _data: &Self::Data, _years: i32) -> Self {
        self.clone()
    }
}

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

    fn catches(&self) -> Option<Source> {
        let point =
            |(year, age, observed)| Observation { year, age: Some(age), observed, fitted: observed, weight: 1.0 };
        let observations = self.catch_numbers.cells().map(point).collect();
        Some(Source { name: "catch".to_owned(), kind: SourceKind::Catch, observations })
    }

    fn replace(&mut self, source: &Source, values: &[f64]) {
        let points = source.observations.iter().zip(values);
        let cells = points.clone().filter_map(|(point, &value)| Some(((point.year, point.age?), value)));
        let oldest_true_age = self.true_ages().last;
        match source.kind {
            SourceKind::Catch => cells.for_each(|(cell, value)| self.catch_numbers[cell] = value),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::test_stock::simulated;

    #[test]
    fn a_new_observation_of_the_plus_group_replaces_the_older_ages_too() {
        let mut stock = simulated(0.0).0.with_plus_group(6).unwrap();
        let point = Observation { year: 2010, age: Some(6), observed: 1.0, fitted: 1.0, weight: 1.0 };
        stock
            .replace(&Source { name: "survey".to_owned(), kind: SourceKind::Fleet, observations: vec![point] }, &[9.0]);
        assert_eq!([6, 7].map(|age| stock.fleets[0].cpue(2010, age)), [Some(9.0), None]);
    }
}
