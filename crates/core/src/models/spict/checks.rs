//! ICES's checklist for accepting a fit (Mildenberger et al. 2023). The retrospective has its own step.

use super::{Minimum, MsyType, Solution};
use crate::models::Fit;
use crate::numerics::{exp, ln};
use crate::stock::Year;
use crate::{Check, Warning};

/// The check that has a value if the search found minima that give different answers.
pub const RIVALS: &str = "starting_values";
/// Half the 95% point of χ² with one degree of freedom. The data cannot rule out a minimum that is this close.
const CLOSE_RIVAL: f64 = 1.92;
/// A minimum is no rival if its MSY, K, n and last B/K are all this near the best one's, on the log scale.
const SAME_ANSWER: f64 = 0.05;
/// A standard deviation on the log scale, above which a series or F is mere noise. That of biomass may be half of it.
const NOISE: f64 = 1.0;
/// With fewer years of indices, or less between the highest and the lowest biomass, the priors set the answer.
const INDEX_YEARS: f64 = 10.0;
const CONTRAST: f64 = 1.25;

/// The most years by which the catches or the indices may end before the other.
const STALE: f64 = 3.0;
/// A higher Fmsy is not credible even for a short-lived stock. The stochastic reference points have a pole at 2.
const HIGHEST_FMSY: f64 = 1.5;

/// The ratio of the status's limits above which no catch is advised.
const UNDETERMINED: f64 = 1000.0;

impl Minimum {
    fn differs_from(&self, other: &Self) -> bool {
        let answer = |own: &Self| [own.m, own.k, own.n, own.b_k];
        answer(self).iter().zip(answer(other)).any(|(own, other)| ln(own / other).abs() > SAME_ANSWER)
    }
}

impl Solution {
    pub(super) fn add_checks(&self, fit: &mut Fit) {
        let cure = self.problem.cure();
        let unconverged = (!self.converged()).then(|| format!("the search did not converge; {cure}"));
        fit.check(Check::unless("convergence", unconverged).fatal());
        let is_finite = self.estimates.named.iter().all(|(_, estimate)| estimate.limits()[1].is_finite());
        let infinite = (!is_finite).then(|| format!("some estimates have no finite variance; {cure}"));
        fit.check(Check::unless("finite_variances", infinite).fatal());
        let minima = self.minima();
        let checks = [
            self.curve(),
            self.productivity(),
            self.stochastic_points(),
            self.noise(),
            self.length(),
            self.recency(),
            self.contrast(),
            self.rivals(&minima),
        ];
        checks.into_iter().chain(is_finite.then(|| self.precision())).for_each(|check| fit.check(check));

        let usual = self.modes.iter().position(|mode| mode.is_usual).map(|rank| &minima[rank]);
        if let Some(usual) = usual.filter(|usual| usual.differs_from(&minima[0])) {
            let text = format!(
                "a jittered start found the best fit; the usual start ends at an objective of {:.2}, against {:.2}",
                usual.objective,
                self.objective()
            );
            fit.warn(Warning::note("usual_start", text));
        }
    }

    fn curve(&self) -> Check {
        let phi = self.estimates.get("phi").value();
        let fault = format!(
            "the production curve peaks at {phi:.2} of K, which is not realistic; fix `n`, or tighten its prior"
        );
        Check::unless("production_curve", (!(0.1..=0.9).contains(&phi)).then_some(fault))
            .measuring(phi, if phi < 0.5 { 0.1 } else { 0.9 })
    }

    fn productivity(&self) -> Check {
        let [r, n] = ["r", "n"].map(|name| self.estimates.get(name).value());
        Check::at_most("productivity", r / n, HIGHEST_FMSY, || {
            format!("a growth rate of {r:.1}, with an Fmsy of {:.1}, is not credible; give `r` a prior", r / n)
        })
    }

    fn recency(&self) -> Check {
        let indices = self.problem.of_indices();
        let (index, catch) =
            (indices.map(|reading| reading.year).max().unwrap_or_default(), self.problem.last_catch_year());
        Check::at_most("stale_data", f64::from((catch - index).abs()), STALE, || {
            format!(
                "the indices end in {index} and the catches in {catch}, so the present status is only projected; add the later years"
            )
        })
    }

    fn stochastic_points(&self) -> Check {
        let cure = self.problem.cure();
        let n = self.estimates.get("n").value();
        let fault = match (self.problem.model.msy_type, self.msy_type) {
            (MsyType::Stochastic, MsyType::Deterministic) => Some(format!(
                "the process error is so large beside Fmsy that the stochastic reference points are not above zero, so the \
                 deterministic ones stand in; {cure}"
            )),
            (MsyType::Stochastic, _) if n < 1.0 => Some(format!(
                "n is {n:.2}, and the stochastic reference points are proved only above 1; fix `n`, or set `msy_type = \"deterministic\"`"
            )),
            _ => None,
        };
        Check::unless("stochastic_points", fault)
    }

    fn noise(&self) -> Check {
        let sd = |name| self.estimates.get(name).value();
        let own =
            [("biomass", sd("biomass_sd"), 0.5 * NOISE), ("F", sd("f_sd"), NOISE), ("catch", sd("catch_sd"), NOISE)];
        let indices =
            self.index_names().zip(&self.estimates.indices).map(|(name, [_, sd])| (&**name, sd.value(), NOISE));
        let worst = own.into_iter().chain(indices).max_by(|a, b| (a.1 / a.2).total_cmp(&(b.1 / b.2)));
        let (name, sd, limit) = worst.unwrap_or(own[0]);
        Check::at_most("noise", sd, limit, || {
            format!(
                "the standard deviation of {name}, {sd:.2}, is implausibly high; look for errors in the data, or give it a prior"
            )
        })
    }

    fn length(&self) -> Check {
        let indices = self.problem.of_indices();
        let is_fished = |year: &Year| self.problem.of(None).any(|catch| catch.year == *year);
        let years =
            indices.map(|reading| reading.year).filter(is_fished).collect::<std::collections::BTreeSet<_>>().len();
        Check::at_least("short_series", years as f64, INDEX_YEARS, || {
            format!(
                "only {years} years have an index and a catch, so the priors say more than the data; an `advice_rule` may suit better"
            )
        })
    }

    /// Over the time that the indices cover, since the rest is extrapolation.
    fn contrast(&self) -> Check {
        let indices = self.problem.of_indices();
        let seen = indices.map(|reading| self.best().position.states[2 * reading.points.start]);
        let ratio = exp(seen.clone().fold(f64::NEG_INFINITY, f64::max) - seen.fold(f64::INFINITY, f64::min));
        Check::at_least("contrast", ratio, CONTRAST, || {
            "the indices show little contrast in biomass, so they say little about Bmsy and MSY; use a longer series"
                .to_owned()
        })
    }

    fn rivals(&self, minima: &[Minimum]) -> Check {
        let cure = self.problem.cure();
        let Some(rival) = minima.iter().find(|own| own.differs_from(&minima[0])) else {
            return Check::unless(RIVALS, None);
        };
        Check::at_least(RIVALS, rival.objective - self.objective(), CLOSE_RIVAL, || {
            format!(
                "another start ends at a minimum that fits almost as well, with {:.2} times the MSY, {:.2} times K, \
                 and a last B/K of {:.2} against {:.2}; {cure}",
                rival.m / minima[0].m,
                rival.k / minima[0].k,
                rival.b_k,
                minima[0].b_k
            )
        })
    }

    /// Whether the status is so uncertain that a percentile of the catch means nothing.
    pub fn is_undetermined(&self) -> bool {
        let limits = ["b_bmsy", "f_fmsy"].map(|name| self.estimates.get(name).limits());
        limits.iter().any(|[lower, upper]| upper / lower > UNDETERMINED)
    }

    /// The R package counts the powers of ten between the limits.
    fn precision(&self) -> Check {
        let cure = self.problem.cure();
        let orders = |name| {
            let [lower, upper] = self.estimates.get(name).limits();
            (libm::log10(upper).floor() - libm::log10(lower).floor(), lower, upper)
        };
        let (biomass, f) = (orders("b_bmsy"), orders("f_fmsy"));
        let (label, (count, lower, upper)) = if f.0 > biomass.0 { ("F/Fmsy", f) } else { ("B/Bmsy", biomass) };
        Check::at_most("precision", count, 1.0, || {
            format!(
                "the 95% limits of {label}, {lower:.1e} to {upper:.1e}, span more than one order of magnitude; {cure}"
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minimum_that_gives_the_same_answer_is_no_rival() {
        let best = Minimum { objective: 10.0, starts: 1, m: 100.0, k: 1000.0, n: 2.0, b_k: 0.5 };
        assert!(!Minimum { objective: 10.5, m: 103.0, ..best }.differs_from(&best));
        assert!(Minimum { k: 1100.0, ..best }.differs_from(&best) && Minimum { b_k: 0.4, ..best }.differs_from(&best));
    }
}
