//! What a fit shows beyond N and F.

pub use super::convergence::{Convergence, Iteration};
use super::core::{Core, Trial};
use super::factors::unless_idle;
use super::search::{EFFORT, Found, MORTALITY, RISE};
use super::{Comparison, Loss};
use crate::numerics::exp;
use crate::stock::{Age, AgeTable, Span, Stock, Year, YearSeries};

pub struct Diagnostics {
    /// The stock with the M that the fit used.
    pub stock: Stock,
    pub best: ProfilePoint,
    /// M's rise at the age farthest from its least.
    pub mortality_rise: f64,
    pub effort: YearSeries,
    /// Each period's years, and its selection by true age.
    pub selection: Vec<(Span, Vec<f64>)>,
    /// The separable share caught, at the true ages.
    pub separable_shares: AgeTable,
    /// Empty without cohort factors.
    pub cohorts: Vec<CohortFactor>,
    /// The catches first.
    pub sources: Vec<SourceLoss>,
    pub catchabilities: Vec<Catchability>,
    pub effort_profile: Vec<ProfilePoint>,
    pub mortality_profile: Vec<ProfilePoint>,
    pub minima: Vec<ProfilePoint>,
    /// Terminal effort, M and loss, which is infinite where there is no solution.
    pub surface: Vec<[f64; 3]>,
    pub iterations: u64,
    pub convergence: Convergence,
}

/// The fit at one terminal effort and M.
pub struct ProfilePoint {
    pub effort: f64,
    /// Where it is estimated.
    pub mortality: Option<f64>,
    pub loss: f64,
    /// In the order of the sources.
    pub parts: Vec<f64>,
    /// In the last year.
    pub ssb: f64,
    pub fbar: f64,
}

pub struct CohortFactor {
    pub year_class: Year,
    pub factor: f64,
    /// The catches from which it is estimated; none if it is held at 1.
    pub points: usize,
}

pub struct SourceLoss {
    pub name: String,
    pub loss: Loss,
    pub compare: Comparison,
    pub weight: f64,
    pub points: usize,
}

pub struct Catchability {
    pub name: String,
    pub age: Option<Age>,
    pub q: f64,
}

impl Diagnostics {
    pub(super) fn new(core: &mut Core, found: &Found) -> Self {
        let mut stock = core.problem.stock.clone();
        let mut points = |trials: &[Trial]| -> Vec<ProfilePoint> {
            trials
                .iter()
                .filter(|trial| trial.is_usable())
                .map(|trial| ProfilePoint::new(core, trial, &mut stock))
                .collect()
        };
        let [effort_profile, mortality_profile, minima] =
            [&found.effort_profile, &found.mortality_profile, &found.minima].map(|trials| points(trials));
        let best = ProfilePoint::new(core, &found.best, &mut stock);
        let (iterations, convergence) = (core.iterations, Convergence::new(core, &found.best));
        let (problem, years, ages) = (core.problem, core.problem.stock.years(), core.problem.stock.true_ages());
        let share = |year, age| core.population.share[problem.cell(years.offset(year), ages.offset(age))];
        Self {
            stock,
            best,
            mortality_rise: found.best.point[RISE],
            effort: YearSeries::from_fn(years, |year| unless_idle(core.factors.effort[years.offset(year)])),
            selection: selection(core),
            separable_shares: AgeTable::from_fn(years, ages, |year, age| unless_idle(share(year, age))),
            cohorts: cohorts(core),
            sources: sources(core),
            catchabilities: catchabilities(core),
            effort_profile,
            mortality_profile,
            minima,
            surface: found.surface.iter().map(|&([effort, m, _], loss)| [effort, m, loss]).collect(),
            iterations,
            convergence,
        }
    }
}

impl ProfilePoint {
    /// Leaves the core, and the stock's M, as they were in the trial.
    fn new(core: &mut Core, trial: &Trial, stock: &mut Stock) -> Self {
        core.restore(trial);
        core.write_mortality(stock);
        let assessment = core.assessment();
        Self {
            effort: trial.point[EFFORT],
            mortality: core.problem.settings.estimates_mortality().then_some(trial.point[MORTALITY]),
            loss: trial.loss,
            parts: trial.parts.clone(),
            ssb: assessment.ssb(stock, stock.years().last),
            fbar: assessment.fbar(stock, stock.years().last),
        }
    }
}

fn selection(core: &Core) -> Vec<(Span, Vec<f64>)> {
    let (problem, first) = (core.problem, core.problem.stock.years().first);
    let period = |years: &std::ops::Range<usize>| {
        let selection = core.factors.selection_in(problem, years.start).iter().copied().map(unless_idle);
        (Span::new(first + years.start as Year, first + years.end as Year - 1), selection.collect())
    };
    problem.periods.iter().map(period).collect()
}

fn cohorts(core: &Core) -> Vec<CohortFactor> {
    let cells = core.problem.window.iter().flat_map(|window| window.cells.iter().enumerate());
    let factor = |(cohort, cells): (usize, &Vec<usize>)| CohortFactor {
        year_class: core.problem.year_class(cohort),
        factor: core.factors.cohort[cohort],
        points: cells.len(),
    };
    cells.map(factor).collect()
}

fn sources(core: &Core) -> Vec<SourceLoss> {
    let (problem, settings) = (core.problem, core.problem.settings);
    let catches = SourceLoss {
        name: "catch".to_owned(),
        loss: settings.loss,
        compare: Comparison::Numbers,
        weight: settings.catch_weight,
        points: problem.true_cells().filter(|&cell| problem.is_scored(cell)).count(),
    };
    let indices = problem.indices.iter().map(|index| SourceLoss {
        name: index.name.clone(),
        loss: index.loss,
        compare: index.compare,
        weight: index.weight,
        points: index.readings.len(),
    });
    [catches].into_iter().chain(indices).collect()
}

fn catchabilities(core: &mut Core) -> Vec<Catchability> {
    let mut all = Vec::new();
    for index in &core.problem.indices {
        core.comparing.compare(index, &core.population, &core.mortality);
        for (scale, &log_q) in core.comparing.log_q.iter().enumerate() {
            let reading = index.readings.iter().find(|reading| reading.scale == scale);
            all.extend(reading.map(|reading| Catchability {
                name: index.name.clone(),
                age: reading.age,
                q: exp(log_q),
            }));
        }
    }
    all
}
