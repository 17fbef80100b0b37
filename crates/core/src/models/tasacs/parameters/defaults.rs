//! Which parameters each model has, and their status when no rule speaks of them.

use std::collections::BTreeMap;

use super::super::by_cell::{Cell, cells};
use super::super::frame::Frame;
use super::super::rules::{Family, Status};
use super::super::series::{Measure, Series};
use super::super::{IndexUse, Loss, OldestAgeDerivation, PopulationModel};
use super::block::Block;
use crate::stock::{Age, Span, Year};

/// The oldest age at which the data can scale each cohort, by year of birth.
pub type Seen = BTreeMap<Year, Age>;

/// A parameter for each year, for each true age.
fn by_age(frame: &Frame, years: Span) -> (Span, Option<Span>) {
    (years, Some(frame.true_ages))
}

/// Whether every catch is zero. The F there is then fixed at zero, where a search would only run to its bound.
fn is_unfished(frame: &Frame, years: Span, ages: Span) -> bool {
    cells(years, ages).all(|cell| frame.stock.catch_numbers[cell] == 0.0)
}

pub fn survivors(frame: &Frame, seen: &Seen) -> Block {
    let (model, last, oldest) = (frame.model, frame.catch_years.last, frame.true_ages.last);
    let is_seen = |(year, age): Cell| seen.contains_key(&(year - age));
    // Without a catch at its end a cohort is taken to have died out, unless an index saw it later: §3.2.2.
    let outlives_catches = |end: Cell| {
        let last_catch = frame.back_from(end).find(|&cell| frame.catch(cell) > 0.0).map_or(Age::MIN, |cell| cell.1);
        frame.catch(end) == 0.0 && seen.get(&(end.0 - end.1)).is_some_and(|&age| age >= last_catch)
    };
    let tied = model.derivation() != Some(OldestAgeDerivation::ConstantSelection);
    let tuned = |end: Cell| end.0 == last && !(end.1 == oldest && tied) && is_seen(end);
    // With only biomass indices, one cohort sets the level of F for all.
    let caught = |age: &Age| frame.catch((last, *age)) > 0.0;
    let pivot = (frame.true_ages.first..oldest).rev().find(caught).map(|age| (last, age));
    let pivot = pivot.filter(|_| !frame.cohort_ends().any(tuned));
    Block::new(Family::Survivors, by_age(frame, frame.catch_years), &[], |end| {
        let estimated = match model.population {
            _ if end.0 < last && end.1 < oldest => return None,
            PopulationModel::Vpa => tuned(end) || outlives_catches(end) || pivot == Some(end),
            PopulationModel::Separable => is_seen(end),
            PopulationModel::IsvpaCatch | PopulationModel::IsvpaEffort => return None,
        };
        Some(if estimated { Status::Estimated } else { Status::Derived })
    })
}

pub fn f_level(frame: &Frame, series: &[Series]) -> Block {
    let (population, last) = (frame.model.population, frame.catch_years.last);
    let first = if population == PopulationModel::Separable { frame.years.first } else { last };
    let has_catch = |year| frame.true_ages.iter().any(|age| frame.stock.catch_numbers.get(year, age).is_some());
    let untuned = series.iter().all(|series| series.measure == Measure::Catch || series.counted().next().is_none());
    Block::new(Family::FLevel, (Span::new(first, frame.years.last), None), &[], |(year, _)| match population {
        PopulationModel::Vpa if year == last => None,
        _ if year > last || (year > first && (!has_catch(year) || (year == last && untuned))) => {
            Some(Status::PreviousYear)
        }
        PopulationModel::Separable if is_unfished(frame, year.into(), frame.true_ages) => Some(Status::Fixed),
        _ => Some(Status::Estimated),
    })
}

pub fn selection(frame: &Frame) -> Block {
    let model = frame.model;
    let (periods, last) = (frame.selection_periods(), frame.true_ages.last);
    Block::new(Family::Selection, by_age(frame, frame.years), &model.selection_shifts, |(year, age)| {
        let unfished = |period: &Span| period.first == year && is_unfished(frame, *period, age.into());
        let status = match model.oldest_age_f {
            Some(_) if age == last => Status::Derived,
            None if age == last => Status::PreviousAge,
            _ if age < last - 1 && periods.iter().any(unfished) => Status::Fixed,
            _ => Status::Estimated,
        };
        (model.population == PopulationModel::Separable).then_some(status)
    })
}

pub fn recruits(frame: &Frame, seen: &Seen) -> Block {
    let years = Span::new(frame.catch_years.last, frame.years.last);
    Block::new(Family::Recruits, (years, None), &[], |(year, _)| {
        let seen = seen.contains_key(&(year - frame.true_ages.first));
        (year > years.first).then_some(if seen { Status::Estimated } else { Status::Derived })
    })
}

pub fn natural_mortality(frame: &Frame) -> Block {
    Block::new(Family::NaturalMortality, (frame.years, Some(frame.stock.ages())), &[], |_| Some(Status::Fixed))
}

pub fn catchability(frame: &Frame, series: &Series, used: &IndexUse) -> Block {
    let plateau = frame.model.q_plateau(frame.stock);
    let observed = |age| series.counted().any(|point| point.cell.1 == age);
    let first = series.ages.and_then(|ages| ages.iter().find(|&age| observed(age))).unwrap_or(Age::MAX);
    Block::new(Family::Catchability, (series.years, series.ages), &used.shifts, |(_, age)| {
        let flat = age > plateau.max(first) && age <= frame.true_ages.last;
        Some(if flat { Status::PreviousAge } else { Status::Estimated })
    })
}

pub fn year_factor(series: &Series) -> Block {
    Block::new(Family::YearFactor, (series.years, None), &[], |_| Some(Status::Fixed))
}

pub fn power(series: &Series, used: &IndexUse) -> Block {
    Block::new(Family::Power, (series.years, series.ages), &used.shifts, |_| Some(Status::Fixed))
}

pub fn shape(series: &Series) -> Block {
    let status = (series.loss == Loss::Gamma).then_some(Status::Estimated);
    Block::new(Family::Shape, (series.years.first.into(), None), &[], |_| status)
}
