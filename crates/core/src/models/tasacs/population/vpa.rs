//! The VPA: §3.1.1.

use super::super::OldestAgeDerivation;
use super::{Control, Dual, Family, Frame, Population, Values, mean_before_oldest, tie_oldest};
use crate::stock::{Age, Span, Year};

/// The last year's selection is taken from this many years before it, where no index tells.
const RECENT_YEARS: u32 = 3;

/// The rule `flat_top` follows the mean F of this many ages.
const FLAT_TOP_AGES: u32 = 3;

impl Population {
    pub(super) fn run_vpa(&mut self, frame: &Frame, values: &Values) {
        let (given, none) = (values.of(Family::Survivors, None), Dual::default());
        let (last, oldest) = (frame.catch_years.last, frame.true_ages.last);
        for end in frame.cohort_ends() {
            if let Some(survivors) = given.get(end) {
                self.run_back(frame, end, survivors, Control::Catch);
            }
        }
        for age in (frame.true_ages.first..oldest).rev().filter(|&age| given.get((last, age)).is_none()) {
            self.f[(last, age)] = self.last_year_f(frame, age);
            self.run_back(frame, (last, age), &none, Control::Catch);
        }
        let flat_top = frame.model.derivation() == Some(OldestAgeDerivation::FlatTop);
        let ratio = flat_top.then(|| self.flat_top_ratio(frame, values));
        self.end_at_oldest_age(frame, values, ratio.as_ref());
    }

    /// Rebuilds the cohorts whose survivors at the oldest true age are derived, from the last year back.
    fn end_at_oldest_age(&mut self, frame: &Frame, values: &Values, flat_top_ratio: Option<&Dual>) {
        let (given, mut later) = (values.of(Family::Survivors, None), None);
        for end in frame.catch_years.iter().rev().map(|year| (year, frame.true_ages.last)) {
            // An earlier pass with another ratio must not leave its F to stand in here.
            self.defined[end] &= given.get(end).is_some();
            let derived = self.oldest_f(frame, end.0, flat_top_ratio, later.as_ref());
            if given.get(end).is_none() {
                frame.back_from(end).for_each(|cell| self.f[cell] = Dual::default());
                self.f[end] = derived.clone();
                self.run_back(frame, end, &Dual::default(), Control::Catch);
            }
            let usable = self.defined[end] && self.f[end].value > 0.0;
            later = Some(if usable { self.f[end].clone() } else { derived });
        }
    }

    fn defined_f(&self, year: Year, age: Age) -> Option<&Dual> {
        self.defined[(year, age)].then(|| &self.f[(year, age)])
    }

    /// F at the oldest true age: by the flat top, by `oldest_age_f`, or by equation 3 from `later`, next year's F.
    fn oldest_f(&self, frame: &Frame, year: Year, flat_top_ratio: Option<&Dual>, later: Option<&Dual>) -> Dual {
        let f = match (flat_top_ratio, later) {
            (Some(ratio), _) => mean_before_oldest(frame, FLAT_TOP_AGES, |age| self.defined_f(year, age)).times(ratio),
            (None, Some(later)) if frame.model.oldest_age_f.is_none() => {
                let younger = frame.reference_ages().filter(|&age| age < frame.true_ages.last);
                let (now, next) = self.paired_f(younger, year, year + 1);
                if next.value > 0.0 { later.times(&now.over(&next)) } else { Dual::default() }
            }
            _ => tie_oldest(frame, |age| self.defined_f(year, age)),
        };
        if f.value > 0.0 { f } else { self.nearest_f(frame, (year, frame.true_ages.last)) }
    }

    /// Runs the VPA with `ratio`, and returns how far it is from the ratio that the age before the oldest then has.
    fn flat_top_gap(&mut self, frame: &Frame, values: &Values, ratio: &Dual) -> Dual {
        self.end_at_oldest_age(frame, values, Some(ratio));
        let years = frame.catch_years.iter().filter(|&year| self.defined[(year, frame.true_ages.last - 1)]);
        let over_years = |count| {
            Dual::mean(years.clone().map(|year| mean_before_oldest(frame, count, |age| self.defined_f(year, age))))
        };
        let (next, several) = (over_years(1), over_years(FLAT_TOP_AGES));
        let mut gap = if next.value > 0.0 { next.over(&several) } else { Dual::constant(1.0) };
        gap.add(-1.0, ratio);
        gap
    }

    /// The ratio at which the two oldest true ages have the same mean F, by the secant method.
    fn flat_top_ratio(&mut self, frame: &Frame, values: &Values) -> Dual {
        let (mut ratio, mut slope) = (1.0, -1.0);
        let mut gap = self.flat_top_gap(frame, values, &Dual::constant(ratio));
        for _ in 0..40 {
            let next = (ratio - gap.value / slope).clamp(0.5 * ratio, 2.0 * ratio);
            if (next - ratio).abs() <= 1e-13 * ratio {
                break;
            }
            let next_gap = self.flat_top_gap(frame, values, &Dual::constant(next));
            slope = ((next_gap.value - gap.value) / (next - ratio)).min(-0.05);
            (ratio, gap) = (next, next_gap);
        }
        if gap.slopes().is_empty() {
            return Dual::constant(ratio);
        }
        // The ratio moves with the parameters so as to keep the gap closed.
        let probed = self.flat_top_gap(frame, values, &Dual::new(ratio, vec![(values.free, 1.0)]));
        Dual::of(ratio, [(-1.0 / probed.slopes().last().map_or(slope, |by_ratio| by_ratio.1), &gap)])
    }

    /// Equation 3 turned forwards, for a younger age in the last year: the age keeps its recent F relative to the
    /// ages whose F is known.
    fn last_year_f(&self, frame: &Frame, age: Age) -> Dual {
        let last = frame.catch_years.last;
        let recent = Span::new(frame.catch_years.first, last - 1).tail(RECENT_YEARS);
        let moved = |year: Year| {
            let (then, now) = self.paired_f(frame.true_ages.iter(), year, last);
            (self.defined[(year, age)] && then.value > 0.0).then(|| self.f[(year, age)].times(&now.over(&then)))
        };
        let f = Dual::mean(recent.iter().filter_map(moved));
        if f.value > 0.0 { f } else { self.nearest_f(frame, (last, age)) }
    }

    /// The mean F in each of two years, over those of `ages` at which both have one.
    fn paired_f(&self, ages: impl Iterator<Item = Age> + Clone, one: Year, other: Year) -> (Dual, Dual) {
        let valid = ages.filter(|&age| self.defined[(one, age)] && self.defined[(other, age)]);
        let mean = |year| Dual::mean(valid.clone().map(|age| &self.f[(year, age)]));
        (mean(one), mean(other))
    }
}
