//! Reference points as ICES sets them: the stochastic equilibria of the program EqSim, read by ICES's procedure.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::analysis::equilibrium::Equilibrium;
//! use otolith::analysis::forecast::{Evidence, Point};
//!
//! let simulated = otolith::models::Simulation::default().generate(1)?;
//! let mut settings = Equilibrium::default();
//! (settings.replicates, settings.projection_years) = (16, 60);
//! settings.blim = Some(Point::Name("bloss".to_owned()));
//! let found = settings.run(&simulated.stock, &simulated.truth.assessment, &Evidence::default(), 1)?;
//! assert!(found.value("msy").unwrap() > 0.0);
//! # Ok::<(), otolith::Error>(())
//! ```

pub(super) mod conditions;
mod doubts;
pub(super) mod limits;
mod procedure;
mod projection;
mod reading;
pub(super) mod recruits;
pub(super) mod scan;
mod settings;
#[cfg(test)]
pub(super) mod tests;

use rayon::prelude::*;

pub use limits::Finding;
pub use scan::Settled;
pub use settings::{Autocorrelation, Equilibrium, Noise, Steps};

use super::forecast::{Evidence, Point};
use super::reference_points::{Measure, NamedPoint};
use super::stock_recruit::{Curve, Pair, Shape};
use crate::numerics::{random::Stream, statistics::mean};
use crate::stock::{Assessment, Stock};
use crate::{Check, Result, Warning};
use conditions::Conditions;
use limits::Limits;
use procedure::{Points, Scans};
use projection::{Scan, World};
use reading::YieldCurve;
use recruits::{Parentage, Recruiter};
use scan::{BATCHES, LANES, Scanned};

/// The result of a stochastic equilibrium.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquilibriumPoints {
    /// The reference points, those that advice uses first.
    pub findings: Vec<Finding>,
    /// The usual candidates for Blim.
    pub candidates: Vec<Finding>,
    /// What the curves were fitted to.
    pub pairs: Vec<Pair>,
    /// Each curve, fitted to the original pairs.
    pub curves: Vec<Curve>,
    /// The curve of each replicate.
    pub replicate_curves: Vec<Curve>,
    /// The mean of the replicates' autocorrelations of recruitment.
    pub autocorrelation: f64,
    /// The scan with the errors and no advice rule.
    pub scan: Vec<Settled>,
    /// Each F and its risk to Blim under the advice rule. It is empty without a Blim.
    pub risks_with_rule: Vec<(f64, f64)>,
    /// Each F and its smoothed median yield.
    pub smoothed_yield: Vec<(f64, f64)>,
    /// Every check that the points went through.
    pub checks: Vec<Check>,
    /// What else the user should know.
    pub notes: Vec<Warning>,
}

impl EquilibriumPoints {
    /// The reference point of this name, if it was found.
    pub fn value(&self, name: &str) -> Option<f64> {
        self.findings.iter().find(|finding| finding.point.name == name)?.point.value
    }
}

impl Equilibrium {
    /// Runs the scans, and reads the points from them. `evidence` gives the points that may be named.
    pub fn run(&self, stock: &Stock, fit: &Assessment, evidence: &Evidence, seed: u64) -> Result<EquilibriumPoints> {
        self.check(stock)?;
        let (grid, mut left_out) = (self.grid()?, Vec::new());
        let parentage = Parentage::new(self, stock, fit, &mut left_out)?;
        let candidates = limits::candidates(stock, fit, &parentage.observed());
        let limits = Limits::new(self, &candidates, evidence)?;
        let world = World {
            settings: self,
            conditions: &Conditions::new(self, stock, fit)?,
            lag: parentage.lag as usize,
            first_recruits: parentage.mean_recruitment(),
            blim: limits.blim.point.value,
            seed,
        };
        let recruiters = self.bootstrap(&parentage, seed, |points| parentage.best(points, limits.breakpoint));
        let [plain, with_rule, at_blim] = self.scan(&world, &grid, &parentage, &recruiters, &limits);
        let curve = YieldCurve::new(&plain.all);
        let near_fmsy = curve.peak().map(|(fmsy, _)| scan_near(fmsy, &world, &grid, &recruiters)).unwrap_or_default();
        let read = |part: &dyn Fn(&Scanned) -> &[Settled]| {
            let [plain, with_rule, at_blim, near_fmsy] = [&plain, &with_rule, &at_blim, &near_fmsy].map(part);
            Points::read(Scans { plain, with_rule, at_blim, near_fmsy })
        };
        let points = read(&|scanned| &scanned.all);
        let batches: Vec<Points> = (0..BATCHES).map(|batch| read(&|scanned| &scanned.batches[batch])).collect();
        let mut findings = points.findings(&batches);
        let checks = doubts::checks(&points, &findings, &limits, &grid);
        let mut notes: Vec<Warning> = left_out.iter().map(|text| Warning::note("pairs_left_out", text)).collect();
        notes.extend(doubts::notes(&points, &limits, &grid));
        findings.splice(5..5, [limits.blim, limits.bpa, limits.trigger]);
        Ok(EquilibriumPoints {
            findings,
            candidates,
            curves: parentage.curves(&parentage.observed(), limits.breakpoint),
            pairs: parentage.pairs,
            replicate_curves: recruiters.iter().map(|recruiter| recruiter.curve).collect(),
            autocorrelation: mean(recruiters.iter().map(|own| own.autocorrelation)),
            scan: plain.all,
            risks_with_rule: with_rule.all.iter().map(|settled| (settled.fbar, settled.risk)).collect(),
            smoothed_yield: curve.smooth,
            checks,
            notes,
        })
    }

    /// What `fit` makes of each replicate's resampled pairs.
    fn bootstrap(
        &self,
        parentage: &Parentage,
        seed: u64,
        fit: impl Fn(&[(f64, f64)]) -> Recruiter + Sync,
    ) -> Vec<Recruiter> {
        let replicate = |number: u32| fit(&parentage.resampled(&mut Stream::new(seed, 2 * u64::from(number))));
        (0..self.replicates).into_par_iter().map(replicate).collect()
    }

    /// The scans without the rule, with it, and under a curve that breaks at Blim. Only the first needs no Blim.
    fn scan(
        &self,
        world: &World,
        grid: &[f64],
        parentage: &Parentage,
        recruiters: &[Recruiter],
        limits: &Limits,
    ) -> [Scanned; 3] {
        let plain = Scan { recruiters, with_errors: true, trigger: None, keeps_years: true };
        let breaking = world.blim.map(|blim| {
            self.bootstrap(parentage, world.seed, |points| parentage.recruiter(Curve::breaking_at(blim, points)))
        });
        let mut scans = vec![plain];
        if let Some(recruiters) = &breaking {
            scans.push(Scan { trigger: limits.trigger.point.value, keeps_years: false, ..plain });
            scans.push(Scan { recruiters, with_errors: false, trigger: None, keeps_years: false });
        }
        let mut scanned = scan::run::<LANES>(world, &scans, grid).into_iter();
        std::array::from_fn(|_| scanned.next().unwrap_or_default())
    }

    /// The same with numbers for its names, as a run found them.
    #[doc(hidden)]
    pub fn with_points_of(&self, found: &EquilibriumPoints) -> Self {
        let segmented = found.curves.iter().find(|curve| curve.shape == Shape::Segmented);
        let [blim, bpa, msy_btrigger] =
            ["blim", "bpa", "msy_btrigger"].map(|name| found.value(name).map(Point::Number));
        let breakpoint = self.breakpoint.as_ref().and(segmented).map(|curve| Point::Number(curve.b));
        Self { breakpoint, blim, bpa, msy_btrigger, ..self.clone() }
    }

    /// Finds the faults in the names that the settings use, without a fit.
    #[doc(hidden)]
    pub fn check_names(&self, evidence: &Evidence) -> Result<()> {
        Limits::new(self, &limits::named_candidates([Some(1.0); 4]), evidence).map(drop)
    }

    /// The points that a run looks for, without values.
    #[doc(hidden)]
    pub fn sought() -> Vec<NamedPoint> {
        let found = Points::default().findings(&[]).into_iter().chain(limits::named_candidates([None; 4]));
        let chosen = ["blim", "bpa", "msy_btrigger"].map(|name| NamedPoint::new(name, Measure::Biomass, None));
        found.map(|finding| finding.point).chain(chosen).collect()
    }
}

/// The scan without errors or the rule, of which only the two values of F around `fmsy` are ever read.
fn scan_near(fmsy: f64, world: &World, grid: &[f64], recruiters: &[Recruiter]) -> Scanned {
    let above = grid.partition_point(|&fbar| fbar <= fmsy).clamp(1, grid.len() - 1);
    let scan = Scan { recruiters, with_errors: false, trigger: None, keeps_years: true };
    scan::run::<LANES>(world, &[scan], &grid[above - 1..=above]).pop().unwrap_or_default()
}
