//! The figures of a production model.

use super::bands::{Band, Method, percent};
use crate::models::production::Solution;
use crate::models::production::{Trajectories, Trajectory};
use crate::numerics::ln;
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::steps::draft::Draft;
use crate::steps::series::figures::kobe_panel;
use crate::stock::Year;

/// A Kobe plot shows no more trials than this.
const CLOUD: usize = 500;

pub fn of_fit(draft: &mut Draft, solution: &Solution, history: &Trajectories) {
    draft.figure("status", status(&Method::bias_corrected([0.8, 0.5]).status(history), 0.8, None));
    draft.figure("kobe", kobe(history));
    draft.figure("catch", catch(solution));
    draft.figure("indices", indices(solution));
    draft.figure("residuals", residuals(solution));
    draft.figure("production", production(solution));
}

/// The estimates with their interval. They are dashed from the year `projected`.
fn through_time(panel: Panel, band: &Band, level: f64, projected: Option<Year>) -> Panel {
    let turn = projected.unwrap_or(Year::MAX);
    let estimates = band.iter().map(|(year, spread)| (*year, spread.estimate));
    let interval = Mark::band(band.iter().map(|(year, spread)| (*year, spread.limits[0], spread.limits[1])));
    let has = |holds: &dyn Fn(Year) -> bool| band.iter().any(|point| holds(point.0));
    let projection = Mark::line(estimates.clone().filter(|point| point.0 >= turn - 1)).dashed().label("Projection");
    panel
        .with_all(has_limits(band).then(|| interval.label(format!("{} interval", percent(level)))))
        .with_all(
            has(&|year| year < turn).then(|| Mark::line(estimates.filter(|point| point.0 < turn)).label("Estimate")),
        )
        .with_all(has(&|year| year >= turn).then_some(projection))
}

fn has_limits(band: &Band) -> bool {
    band.iter().any(|(_, spread)| !spread.median.is_nan())
}

/// `projected` is the first year whose fishing is projected.
pub fn status([biomass, f]: &[Band; 2], level: f64, projected: Option<Year>) -> Figure {
    let panel =
        |title: &str, label: &str| Panel::new(title, Axis::years(), Axis::from_zero(label)).with(Mark::level(1.0));
    let panels = [
        through_time(
            panel("Biomass at the start of the year", "B/Bmsy"),
            biomass,
            level,
            projected.map(|year| year + 1),
        ),
        through_time(panel("Fishing mortality", "F/Fmsy"), f, level, projected),
    ];
    Figure::new("Biomass and fishing mortality, relative to their values at MSY.", panels)
}

pub fn kobe(history: &Trajectories) -> Figure {
    let place = |trial: &Trajectory, position: usize| {
        (trial.biomass[position + 1] / trial.bmsy, trial.f[position] / trial.fmsy)
    };
    let last = history.years.len() - 1;
    let track: Vec<_> =
        history.years.iter().zip((0..=last).map(|position| place(&history.trials[0], position).into())).collect();
    let cloud = Mark::points(history.trials.iter().skip(1).take(CLOUD).map(|trial| place(trial, last)));
    let panel =
        kobe_panel(&track, (history.trials.len() > 1).then(|| cloud.colour(Colour::Grey).label("Bootstrap trials")));
    Figure::new("The Kobe plot sets each year's F against the biomass at its end.", [panel])
}

fn catch(solution: &Solution) -> Figure {
    let catches = solution.data.years.iter().filter_map(|year| Some((year, solution.data.total_catch(year)?)));
    let panel = Panel::new("Catch", Axis::years(), Axis::from_zero("Catch")).with(Mark::bars(catches));
    Figure::new(
        "Catch, in the unit of the data.",
        [panel.with(Mark::level(solution.best().msy).colour(Colour::Black).label("MSY"))],
    )
}

/// The series that have observations, by position.
fn observed<'a>(solution: &'a Solution) -> impl Iterator<Item = (usize, Vec<(Year, f64)>)> + 'a {
    let points = move |index: usize| {
        solution.data.years.iter().filter_map(move |year| Some((year, solution.data.series[index].abundance(year)?)))
    };
    (0..solution.data.series.len())
        .map(move |index| (index, points(index).collect::<Vec<_>>()))
        .filter(|series| !series.1.is_empty())
}

fn indices(solution: &Solution) -> Figure {
    let panel = |(index, points): (usize, Vec<(Year, f64)>)| {
        let series = &solution.data.series[index];
        let label = if series.kind.is_fishery() {
            "CPUE"
        } else if series.kind.is_absolute() {
            "Biomass"
        } else {
            "Index"
        };
        Panel::new(&series.name, Axis::years(), Axis::from_zero(label))
            .with(Mark::line(solution.fitted(index).iter()).label("Fitted"))
            .with(Mark::points(points).colour(Colour::Black).label("Observed"))
    };
    Figure::new("Observed and fitted abundance, in each series' own unit.", observed(solution).map(panel))
}

fn residuals(solution: &Solution) -> Figure {
    let panel = |(index, points): (usize, Vec<(Year, f64)>)| {
        let fitted = solution.fitted(index);
        Panel::new(&solution.data.series[index].name, Axis::years(), Axis::free("Log residual"))
            .with(Mark::bars(points.into_iter().map(|(year, observed)| (year, ln(observed / fitted[year])))))
            .with(Mark::level(0.0))
    };
    Figure::new("Residuals: ln observed minus ln fitted.", observed(solution).map(panel))
}

fn production(solution: &Solution) -> Figure {
    let (best, years) = (solution.best(), solution.data.years);
    let curve = (0..=100)
        .map(|percent| best.k * f64::from(percent) / 100.0)
        .map(|biomass| (biomass, best.equilibrium_yield(biomass)));
    let catches = (0..years.len()).map(|position| (best.average_biomass[position], best.catch(position)));
    let ends = [(years.first, catches.clone().next()), (years.last, catches.clone().next_back())];
    let notes = ends
        .into_iter()
        .filter_map(|(year, at)| Some(Mark::new(Geometry::Note(at?.into(), year.to_string())).colour(Colour::Black)));
    let panel = Panel::new("", Axis::from_zero("Average biomass"), Axis::from_zero("Yield"))
        .with(Mark::new(Geometry::Upright(best.bmsy())).colour(Colour::Grey).dashed().label("Bmsy"))
        .with(Mark::line(catches.clone()).colour(Colour::Grey))
        .with(Mark::points(catches).colour(Colour::Black).label("Catch"))
        .with(Mark::line(curve).label("Surplus production"))
        .with_all(notes);
    Figure::new("The production curve and each year's catch, in the unit of the catches.", [panel])
}
