//! The ordinary separable model: §3.1.2.

use super::{Control, Dual, Family, Frame, Population, Values, normalised, tie_oldest};

impl Population {
    pub(super) fn run_separable(&mut self, frame: &Frame, values: &Values) {
        let (levels, selection, none) =
            (values.of(Family::FLevel, None), values.of(Family::Selection, None), Dual::default());
        let mut pattern = Vec::new();
        for year in frame.years {
            if frame.true_ages.iter().any(|age| selection.link((year, age)) != selection.link((year - 1, age))) {
                let given = |age| selection.get((year, age));
                let at = |age| given(age).cloned().unwrap_or_else(|| tie_oldest(frame, given));
                pattern = normalised(frame, frame.true_ages.iter().map(at).collect());
            }
            let level = levels.get((year, 0)).unwrap_or(&none);
            for (age, selection) in frame.true_ages.iter().zip(&pattern) {
                self.f[(year, age)] = selection.times(level);
            }
        }
        let survivors = values.of(Family::Survivors, None);
        for end in frame.cohort_ends() {
            self.run_back(frame, end, survivors.get(end).unwrap_or(&none), Control::Effort);
        }
    }
}
