//! The settings that cannot be simulated.

use super::{Schedule, Simulation};
use crate::error::Faults;
use crate::models::CatchEquation;
use crate::stock::Span;
use crate::{Error, Result};

const MOST_YEARS: usize = 500;
const MOST_AGES: usize = 100;

impl Schedule {
    fn check(&self, among: Span, what: &str, key: &str, (least, most): (f64, f64)) -> Result<()> {
        if let Self::List(values) = self
            && values.len() != among.len()
        {
            let message = format!("the list has {} values, and the {what} {among} need {}", values.len(), among.len());
            return Err(Error::setting(key, message));
        }
        match among.iter().map(|place| self.at(among, place)).find(|value| !(least..=most).contains(value)) {
            Some(value) => Err(Error::setting(key, format!("{value} is outside the range {least} to {most}"))),
            None => Ok(()),
        }
    }
}

impl Simulation {
    pub(super) fn check(&self) -> Result<()> {
        let mut faults = Faults::default();
        for (key, span, most) in [("years", self.years, MOST_YEARS), ("ages", self.ages, MOST_AGES)] {
            if !(2..=most).contains(&span.len()) {
                faults.add(Error::setting(key, format!("a simulated stock has 2 to {most} {key}, not {}", span.len())));
            }
        }
        faults.finish()?;
        let mut faults = Faults::default();
        self.check_schedules(&mut faults);
        self.check_ranges(&mut faults);
        faults.finish()?;
        if self.plus_group && self.m(self.ages.last) < 1e-6 {
            return Err(Error::setting("natural_mortality", "without M, an unfished plus group grows for ever"));
        }
        Ok(())
    }

    fn check_schedules(&self, faults: &mut Faults) {
        let later = self.later_selection.as_ref().map(|later| &later.selection);
        for (key, schedule, range) in [
            ("natural_mortality", Some(&self.natural_mortality), (0.0, 3.0)),
            ("survey_catchability", Some(&self.survey_catchability), (1e-12, 1e12)),
            ("selection", self.selection.as_ref(), (0.0, 1e12)),
            ("later_selection.selection", later, (0.0, 1e12)),
        ] {
            let Some(schedule) = schedule else { continue };
            let fits = faults.keep(schedule.check(self.ages, "ages", key, range)).is_some();
            if fits && key.ends_with("selection") && self.true_ages().iter().all(|a| schedule.at(self.ages, a) == 0.0) {
                faults.add(Error::setting(key, "no true age is selected"));
            }
        }
        if let Some(f) = &self.f {
            faults.keep(f.check(self.years, "years", "f", (0.0, 3.0)));
        }
    }

    fn check_ranges(&self, faults: &mut Faults) {
        let (all_but_last, next) = (Span::new(self.years.first, self.years.last - 1), self.years_and_next());
        let change = self.later_selection.as_ref().map(|later| later.after.into());
        let window = self.cohort_effects.and_then(|effects| effects.ages);
        for (key, asked, within, what) in [
            ("fbar_ages", self.fbar_ages, self.ages, "the ages"),
            ("survey_ages", self.survey_ages, self.ages, "the ages"),
            ("survey_years", self.survey_years, next, "the catch years and the next"),
            ("cohort_effects.ages", window, self.true_ages(), "the true ages"),
            ("later_selection.after", change, all_but_last, "the years before the last"),
        ] {
            faults.keep(within.require(asked.unwrap_or(within), key, what));
        }
        if self.catch_equation == CatchEquation::Baranov && self.fishing_time != 0.5 {
            faults.add(Error::setting("fishing_time", "with `catch_equation = \"baranov\"` fishing lasts all year"));
        }
    }
}
