//! The bootstrap of a production model, as tables, figures and files.

use indexmap::IndexMap;

use super::bands::{self, Method, Spread, percent};
use super::quantities::{self, Benchmark};
use super::tables::UNITS;
use super::{figures, files};
use crate::formats::aspic::write_bio;
use crate::models::production::{Estimate, Shape, Solution, Trials};
use crate::numerics::statistics::mean;

use crate::analysis::bootstrap::checks::{self as bootstrap_checks, Limits};
use crate::report::{Format, Table};
use crate::steps::draft::Draft;
use crate::{Check, Result};

/// With a larger share of the refits discarded, the bounds and not the data set one of the 80% limits.
const MOST_DISCARDED: f64 = 0.1;

/// A fit that is to be bootstrapped.
pub struct Uncertain<'a> {
    pub solution: &'a Solution<'a>,
    pub title: &'a str,
    pub stem: &'a str,
    /// Of the yearly intervals: the main one and the second. One of them is 80%.
    pub levels: [f64; 2],
}

/// A quantity, its spread with 80% limits first, and its bias.
type Limit<'a> = (&'a Benchmark, Spread, f64);

impl Uncertain<'_> {
    /// Gives the 80% limits of B/Bmsy and of F/Fmsy.
    pub fn add_to(&self, draft: &mut Draft, trials: &Trials) -> Result<[[f64; 2]; 2]> {
        let stocks = self.solution.stocks(self.title, &trials.estimates);
        let method = Method::bias_corrected(self.levels);
        let (status, absolute) = (method.status(&stocks.history), method.absolute(&stocks.history));
        let named = [("b_bmsy", &status[0]), ("f_fmsy", &status[1]), ("biomass", &absolute[0]), ("f", &absolute[1])];
        draft.limits("intervals", &bands::table(&named));
        draft.figure("status", figures::status(&status, self.levels[0], None));
        draft.figure("kobe", figures::kobe(&stocks.history));
        let limits = self.add_limits(draft, trials);
        self.add_discards(draft, trials);
        add_quadrants(draft, &trials.estimates);
        draft.file(format!("{}.bio", self.stem), write_bio(&stocks.history));
        draft.file(format!("{}.det", self.stem), files::details(self.solution, &trials.estimates));
        draft.result("replicates", trials.estimates.len());
        draft.result("level", self.levels[0]);
        draft.result("inflation", trials.inflation);
        draft.give(&stocks).map(|()| limits)
    }

    fn add_limits(&self, draft: &mut Draft, sample: &Trials) -> [[f64; 2]; 2] {
        let trials = &sample.estimates;
        let second = if self.levels[0] == 0.8 { self.levels[1] } else { self.levels[0] };
        let all = quantities::all(self.solution);
        let limit = |quantity| {
            let values = trials.iter().map(|trial| Benchmark::of(quantity, trial));
            let spread = Method::bias_corrected([0.8, second]).spread(values.clone());
            (quantity, spread, mean(values.map(|value| value - spread.estimate)))
        };
        let limits: Vec<Limit> = all.iter().filter(|quantity| quantity.name != "objective").map(limit).collect();
        draft.limits("limits", &limits_table(limits.iter().copied(), second));
        let varies = |limit: &Limit| limit.1.limits[1] - limit.1.limits[0] > 1e-9 * limit.1.estimate.abs();
        draft.exhibit("limits", limits_table(limits.iter().copied().filter(varies), second));
        let benchmarks: Vec<Limit> = quantities::benchmarks(&all).map(limit).collect();
        draft.exhibit("benchmarks", benchmarks_table(&benchmarks));
        draft.check(&checks(sample, &benchmarks[..3]));
        // Of 80% whatever the step's level, like the table's `lower` and `upper`: the summary says so.
        draft.result("limits", limits.iter().map(|limit| (&limit.0.name, limit.1.limits)).collect::<IndexMap<_, _>>());
        let status = [0, 1].map(|row| benchmarks[row].1.limits);
        let [biomass, f] = status.map(|limits| limits.map(|limit| Format::Significant.show(limit)).join(" to "));
        draft.headlines.push(format!("80% limits: B/Bmsy {biomass}; F/Fmsy {f}"));
        status
    }

    fn add_discards(&self, draft: &mut Draft, trials: &Trials) {
        let reasons: Vec<(String, u32)> =
            trials.discarded.iter().map(|(&why, &count)| (self.solution.explain(why), count)).collect();
        let total: u32 = trials.discarded.values().sum();
        if total > 0 {
            let listed: Vec<String> = reasons.iter().map(|(why, count)| format!("{count} because {why}")).collect();
            draft.note(
                "discarded_refits",
                [format!("{total} bootstrap refit(s) were discarded and drawn again: {}", listed.join(", "))],
            );
        }
        if trials.lost > 0 {
            draft.note(
                "trials_left_out",
                [format!("{} trial(s) found no acceptable refit, and are left out", trials.lost)],
            );
        }
        if self.solution.model.shape == Shape::Grid {
            draft.note(
                "grid_held",
                ["the bootstrap holds the shape at the grid's best, so its intervals are too narrow".to_owned()],
            );
        }
        let table = Table::of("Refits that were discarded and drawn again.", reasons);
        draft.table(
            "discarded",
            table.column("reason", "Reason", |row| row.0.replace('`', "")).column("refits", "Refits", |row| row.1),
        );
        draft.result("discarded", total);
        draft.result("failed", trials.lost);
    }
}

/// `limits` are those of the status and of MSY. The others are known to be poorly estimated.
fn checks(trials: &Trials, limits: &[Limit]) -> Vec<Check> {
    let limits = limits.iter().map(|&(quantity, Spread { estimate, median, limits: [lower, upper], .. }, _)| Limits {
        label: quantity.words.clone(),
        estimate,
        lower,
        median,
        upper,
    });
    let (kept, discarded) = (trials.estimates.len(), trials.discarded.values().sum::<u32>() as usize);
    let limits: Vec<Limits> = limits.collect();
    let mut checks = bootstrap_checks::all(trials.lost as usize, kept + trials.lost as usize, 0.8, &limits);
    // The limits are corrected for such a bias, and fail their own checks when that breaks down.
    checks.retain(|check| check.name != "off_centre_replicates");
    checks.push(Check::at_most("discarded_trials", discarded as f64 / (kept + discarded) as f64, MOST_DISCARDED, || {
        let all = kept + discarded;
        format!("{discarded} of {all} refits were discarded, so the limits are too narrow; widen the bounds, or fix a parameter")
    }));
    checks
}

fn limits_table<'a>(limits: impl Iterator<Item = Limit<'a>>, second: f64) -> Table {
    let (shown, second) = (Format::Significant, percent(second));
    let caption = format!(
        "Parameters and benchmarks with bias-corrected limits. Bias is the trials' mean less the estimate. {UNITS}"
    );
    Table::of(caption, limits)
        .column("quantity", "Quantity", |row| row.0.cell())
        .column("estimate", "Estimate", |row| row.1.estimate)
        .shown_as(shown)
        .column("lower", "Lower 80%", |row| row.1.limits[0])
        .shown_as(shown)
        .column("upper", "Upper 80%", |row| row.1.limits[1])
        .shown_as(shown)
        .column("second_lower", &format!("Lower {second}"), |row| row.1.second[0])
        .shown_as(shown)
        .column("second_upper", &format!("Upper {second}"), |row| row.1.second[1])
        .shown_as(shown)
        .column("median", "Median", |row| row.1.median)
        .csv_only()
        .column("bias", "Bias", |row| row.2)
        .csv_only()
        .column("relative_bias", "Bias", |row| row.2 / row.1.estimate)
        .shown_as(Format::Percent(1))
        .into()
}

fn benchmarks_table(limits: &[Limit]) -> Table {
    let rows = Table::of(format!("Status and benchmarks, with 80% limits. {UNITS}"), limits).column(
        "quantity",
        "Quantity",
        |row| row.0.cell(),
    );
    let rows = rows.column("estimate", "Estimate", |row| row.1.estimate).shown_as(Format::Significant);
    let rows = rows.column("lower", "Lower", |row| row.1.limits[0]).shown_as(Format::Significant);
    rows.column("upper", "Upper", |row| row.1.limits[1]).shown_as(Format::Significant).into()
}

fn add_quadrants(draft: &mut Draft, trials: &[Estimate]) {
    let share = |big: bool, light: bool| {
        let inside = trials.iter().filter(|trial| (trial.b_bmsy() > 1.0, trial.f_fmsy() < 1.0) == (big, light));
        inside.count() as f64 / trials.len() as f64
    };
    let rows = [(true, true), (true, false), (false, true), (false, false)];
    let table = Table::of("The share of trials in each quadrant of the Kobe plot.", rows)
        .column("above_bmsy", "B above Bmsy", |row| row.0)
        .column("below_fmsy", "F below Fmsy", |row| row.1)
        .column("share", "Share", |row| share(row.0, row.1));
    draft.table("quadrants", table.shown_as(Format::Percent(1)));
    draft.result("green", share(true, true));
}
