//! ICES's procedure (Technical Guidelines 16.4.3.1), from the scans to the reference points.

use super::limits::Finding;
use super::reading::{YieldCurve, f_at_risk, smoothed};
use super::scan::Settled;
use crate::analysis::reference_points::{Measure, NamedPoint};
use crate::numerics::statistics::standard_deviation;

/// The largest risk to Blim that ICES calls precautionary.
pub const PRECAUTIONARY: f64 = 0.05;

/// The scans of all the replicates, or of one batch. Those that need a Blim are empty without one.
#[derive(Clone, Copy)]
pub struct Scans<'a> {
    /// With the errors and no rule.
    pub plain: &'a [Settled],
    /// With the errors and the advice rule.
    pub with_rule: &'a [Settled],
    /// With neither, under a segmented curve that breaks at Blim.
    pub at_blim: &'a [Settled],
    /// With neither, at the two values of F around the unconstrained FMSY.
    pub near_fmsy: &'a [Settled],
}

/// What is read from the scans.
#[derive(Clone, Copy, Debug, Default)]
pub struct Points {
    pub unconstrained: Option<f64>,
    pub range: [Option<f64>; 2],
    pub msy: Option<f64>,
    pub bmsy: Option<f64>,
    pub fp05_without_rule: Option<f64>,
    pub fp05: Option<f64>,
    pub fmsy: Option<f64>,
    pub capped_range: [Option<f64>; 2],
    pub flim: Option<f64>,
    pub bmsy_5th_percentile: Option<f64>,
    /// Whether even the least F is too risky.
    pub is_never_safe: bool,
}

impl Points {
    pub fn read(scans: Scans) -> Self {
        let curve = YieldCurve::new(scans.plain);
        let ((unconstrained, msy), range) = (curve.peak().unzip(), curve.range());
        let ssb: Vec<_> = scans.plain.iter().map(|settled| (settled.fbar, settled.ssb[1])).collect();
        let fp05 = f_at_risk(scans.with_rule, PRECAUTIONARY);
        let is_never_safe = !scans.with_rule.is_empty() && scans.with_rule.iter().all(|own| own.risk >= PRECAUTIONARY);
        let capped = |fbar: Option<f64>| Some(fbar?.min(fp05.unwrap_or(f64::INFINITY))).filter(|_| !is_never_safe);
        let fmsy = capped(unconstrained);
        let lower = if fmsy == unconstrained { range[0] } else { fmsy.and_then(|cap| curve.lower_end_under(cap)) };
        let between = |fbar: f64| {
            let [low, high] = scans.near_fmsy else { return None };
            Some(low.ssb[0] + (high.ssb[0] - low.ssb[0]) * (fbar - low.fbar) / (high.fbar - low.fbar))
        };
        Self {
            unconstrained,
            range,
            msy,
            bmsy: unconstrained.map(|fbar| smoothed(&ssb, fbar).max(0.0)),
            fp05_without_rule: f_at_risk(scans.plain, PRECAUTIONARY),
            fp05,
            fmsy,
            capped_range: [lower, capped(range[1])],
            flim: f_at_risk(scans.at_blim, 0.5),
            bmsy_5th_percentile: unconstrained.and_then(between),
            is_never_safe,
        }
    }

    /// Each point's name, measure, value and basis.
    fn listed(&self) -> [(&'static str, Measure, Option<f64>, &'static str); 13] {
        use Measure::{Biomass, Catch, F};
        let ([lower, upper], [capped_lower, capped_upper]) = (self.range, self.capped_range);
        let [fmsy_basis, lower_basis] = match self.fmsy == self.unconstrained {
            true => ["The unconstrained FMSY, which Fp.05 does not cap.", "The unconstrained lower end."],
            false => ["Capped at Fp.05.", "The lowest F that gives 95% of the yield at the capped FMSY."],
        };
        let upper_basis = if capped_upper == upper { "The unconstrained upper end." } else { "Capped at Fp.05." };
        let fp05_basis = "The F with a 5% risk to Blim, with errors and the advice rule.";
        let flim_basis = "The F with a 50% risk to Blim, without errors or the rule, if recruitment breaks at Blim.";
        let percentile_basis = "The 5th percentile of SSB at the unconstrained FMSY, without errors or the rule.";
        [
            ("fmsy", F, self.fmsy, fmsy_basis),
            ("fmsy_lower", F, capped_lower, lower_basis),
            ("fmsy_upper", F, capped_upper, upper_basis),
            ("fpa", F, self.fp05, "Equal to Fp.05."),
            ("flim", F, self.flim, flim_basis),
            ("fp05", F, self.fp05, fp05_basis),
            ("fp05_without_rule", F, self.fp05_without_rule, "The F with a 5% risk to Blim, with errors and no rule."),
            ("fmsy_unconstrained", F, self.unconstrained, "Where the median yield peaks, with errors and no rule."),
            ("fmsy_lower_unconstrained", F, lower, "The lowest F that gives 95% of the largest median yield."),
            ("fmsy_upper_unconstrained", F, upper, "The highest F that gives 95% of the largest median yield."),
            ("msy", Catch, self.msy, "The median yield at the unconstrained FMSY."),
            ("bmsy", Biomass, self.bmsy, "The median SSB at the unconstrained FMSY."),
            ("bmsy_5th_percentile", Biomass, self.bmsy_5th_percentile, percentile_basis),
        ]
    }

    /// The points, each with the standard error of the mean of its values in the `batches`.
    pub fn findings(&self, batches: &[Self]) -> Vec<Finding> {
        let finding = |(place, (name, measure, value, basis)): (usize, (&str, Measure, Option<f64>, &str))| {
            let values: Vec<f64> = batches.iter().filter_map(|batch| batch.listed()[place].2).collect();
            let error = standard_deviation(values.iter().copied()) / (values.len() as f64).sqrt();
            Finding {
                point: NamedPoint::new(name, measure, value),
                monte_carlo_error: value.and(Some(error)).filter(|error| error.is_finite()),
                basis: if value.is_some() { basis } else { "The scans do not give it." }.to_owned(),
            }
        };
        self.listed().into_iter().enumerate().map(finding).collect()
    }
}
