//! The VPA: §3.1.1.

use super::{Control, Dual, Family, Frame, Population, Values, tie_oldest};
use crate::stock::{Age, Span, Year};

/// The last year's selection is taken from this many years before it, where no index tells.
const RECENT_YEARS: u32 = 3;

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
        let mut later = None;
        for end in frame.catch_years.iter().rev().map(|year| (year, oldest)) {
            let derived = self.oldest_f(frame, end.0, later.as_ref());
            if given.get(end).is_none() {
                self.f[end] = derived.clone();
                self.run_back(frame, end, &none, Control::Catch);
            }
            let usable = self.defined[end] && self.f[end].value > 0.0;
            later = Some(if usable { self.f[end].clone() } else { derived });
        }
    }

    /// F at the oldest true age: by `oldest_age_f`, or by equation 3 from `later`, which is next year's.
    fn oldest_f(&self, frame: &Frame, year: Year, later: Option<&Dual>) -> Dual {
        let f = match later {
            Some(later) if frame.model.oldest_age_f.is_none() => {
                let younger = frame.reference_ages().filter(|&age| age < frame.true_ages.last);
                let (now, next) = self.paired_f(younger, year, year + 1);
                if next.value > 0.0 { later.times(&now.over(&next)) } else { Dual::default() }
            }
            _ => tie_oldest(frame, |age| self.defined[(year, age)].then(|| &self.f[(year, age)])),
        };
        if f.value > 0.0 { f } else { self.nearest_f(frame, (year, frame.true_ages.last)) }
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
