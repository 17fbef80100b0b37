//! ICES's MSY rule, as the R package applies it (Mildenberger et al. 2022).

use super::Solution;
use super::estimates::Estimate;
use super::objective::{Record, Shift};
use super::parameters::{Logs, Position};
use super::problem::{Problem, Reading};
use crate::models::production::{Fishing, MsyAdvice, MsyRule, Scenario};
use crate::numerics::laplace::{Laplace, Optimum, Tape};
use crate::numerics::roots::bisect;
use crate::numerics::{exp, ln, normal};
use crate::stock::Year;
use crate::{Error, Result};

/// A catch that needs more F than this cannot be taken.
const MAX_F: f64 = 5.0;

/// The stock at the start of the advice year, and the catches around it.
struct Outlook {
    bmsy: Estimate,
    fmsy: Estimate,
    b_bmsy: Estimate,
    f_fmsy: Estimate,
    /// From the end of the catches to the advice year, if any time lies between.
    catch_before: Option<Estimate>,
    catch: Estimate,
}

/// The advice year with no process error, which is the mode of the states once the data have ended.
struct Course<'a> {
    problem: &'a Problem,
    logs: Logs<f64>,
    outlook: &'a Outlook,
}

impl Solution {
    /// The advice, and the catch at the rule's F with its uncertainty. Without variances, every percentile is the median.
    pub fn advise(&self, rule: &MsyRule) -> Result<(MsyAdvice, Option<Estimate>)> {
        let year = rule.advice_year(self.problem.last_catch_year(), self.problem.next_year())?;
        let lost = || Error::setting("advice", "the fitted stock cannot be followed through the advice year");
        let (problem, position, covariance) = match rule.intermediate_catch {
            Some(catch) => self.given_catch(catch, year).ok_or_else(lost)?,
            None => (self.problem.clone(), self.best().position.clone(), self.best().optimum.covariance.clone()),
        };
        let z = |percentile: f64| covariance.as_ref().map_or(0.0, |_| normal::quantile(percentile / 100.0));
        let outlook = |by| self.outlook(&problem, &position, covariance.as_deref(), year, by).ok_or_else(lost);

        let start = outlook(0.0)?;
        let caution = z(rule.status_percentile);
        let target = rule.f_fmsy(start.b_bmsy.at(caution)) * start.f_fmsy.value() / start.f_fmsy.at(-caution);
        let at_target =
            (target > 0.0).then(|| outlook(ln(target) - start.f_fmsy.ln)).transpose()?.map(|managed| managed.catch);
        let course = Course { problem: &problem, logs: self.logs(), outlook: &start };
        let catch = at_target.map_or(0.0, |catch| catch.at(z(rule.percentile)));
        let advice = MsyAdvice {
            year,
            last_catch_year: self.problem.last_catch_year(),
            fmsy: start.fmsy.value(),
            b_bmsy: start.b_bmsy.value(),
            f_fmsy: start.f_fmsy.value(),
            intermediate_catch: start.catch_before.map(Estimate::value),
            target: course.at(target),
            advised: course.scenario(Fishing::Catch(catch)).ok_or_else(lost)?,
            others: rule.others().map(|fishing| (fishing, course.scenario(fishing))).collect(),
        };
        Ok((advice, at_target))
    }

    /// The fit with one more catch, which lasts until `year`. The parameters stay, and their covariance is made anew.
    fn given_catch(&self, catch: f64, year: Year) -> Option<(Problem, Position, Option<Vec<f64>>)> {
        let (mut problem, first, best) = (self.problem.clone(), self.problem.last_catch_year() + 1, self.best());
        let points = problem.grid.new_year(first)..problem.grid.new_year(year);
        problem.readings.push(Reading {
            index: None,
            year: first,
            time: first.into(),
            points,
            ln_value: ln(catch),
            sd_factor: 1.0,
        });
        let tape = Tape::new();
        Record::new(&tape, &problem, &best.position, 0, Shift::default());
        let mut laplace = Laplace::new(tape);
        // Away from the minimum the Hessian need not be positive definite, and then the fit's own covariance serves.
        let covariance = Optimum::at(&mut laplace, &best.position.theta)?.covariance;
        let covariance = best.optimum.covariance.clone().map(|own| covariance.unwrap_or(own));
        Some((problem, Position { theta: best.position.theta.clone(), states: laplace.states().to_vec() }, covariance))
    }

    /// With ln F moved `by` this much at the start of `year`.
    fn outlook(
        &self,
        problem: &Problem,
        position: &Position,
        covariance: Option<&[f64]>,
        year: Year,
        by: f64,
    ) -> Option<Outlook> {
        let (tape, points) = (Tape::new(), problem.grid.year(year));
        let (first, gap) = (points.start, problem.grid.new_year(self.problem.last_catch_year() + 1)..points.start);
        let record = Record::new(&tape, problem, position, points.end, Shift { point: first, by });
        let [bmsy, fmsy, _] = record.reference_points(self.msy_type);
        let wanted = [bmsy, fmsy, record.b[first] - bmsy, record.f[first] - fmsy, record.catch(points)];
        let (wanted, before) =
            (wanted.map(|value| tape.report(value)), (!gap.is_empty()).then(|| tape.report(record.catch(gap))));
        let mut laplace = Laplace::new(tape);
        let found = laplace.estimates(&position.theta, covariance.unwrap_or_default())?;
        let get =
            |quantity| Estimate { ln: found.value(quantity), sd: covariance.map_or(f64::NAN, |_| found.sd(quantity)) };
        let [bmsy, fmsy, b_bmsy, f_fmsy, catch] = wanted.map(get);
        Some(Outlook { bmsy, fmsy, b_bmsy, f_fmsy, catch_before: before.map(get), catch })
    }
}

impl Course<'_> {
    fn at(&self, f_fmsy: f64) -> Scenario {
        let (grid, f) = (self.problem.grid, f_fmsy * self.outlook.fmsy.value());
        let (mut b, mut catch) = (self.outlook.b_bmsy.ln + self.outlook.bmsy.ln, 0.0);
        for _ in 0..grid.steps {
            catch += grid.step() * f * exp(b);
            b = self.logs.next_biomass(b, f, grid.step());
        }
        Scenario { catch, f_fmsy, b_bmsy_next: exp(b - self.outlook.bmsy.ln) }
    }

    fn scenario(&self, fishing: Fishing) -> Option<Scenario> {
        match fishing {
            Fishing::TimesFmsy(multiple) => Some(self.at(multiple)),
            Fishing::StatusQuo => Some(self.at(self.outlook.f_fmsy.value())),
            Fishing::Catch(catch) => {
                let multiple =
                    bisect(|multiple| self.at(multiple).catch - catch, 0.0, MAX_F / self.outlook.fmsy.value())?;
                Some(Scenario { catch, ..self.at(multiple) })
            }
        }
    }
}
