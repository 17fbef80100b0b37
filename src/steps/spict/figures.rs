//! The figures of SPiCT.

use crate::models::spict::{Estimate, Lognormal, Residuals, Solution, Yearly};
use crate::models::{Fit, SourceKind};
use crate::numerics::{exp, ln, normal};
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Geometry, Mark, Panel};
use crate::steps::draft::Draft;
use crate::steps::residuals;
use crate::steps::series::figures::kobe_panel;
use crate::stock::Year;

pub fn add(draft: &mut Draft, solution: &Solution, fit: &Fit, one_step: &[Residuals], process: &[Residuals]) {
    draft.figure("status", status(solution));
    draft.figure("kobe", kobe(solution));
    draft.figure("catch", catch(solution, fit));
    draft.figure("production", production(solution));
    let indices: Vec<_> = fit.sources.iter().filter(|source| source.kind != SourceKind::Catch).cloned().collect();
    draft.figure("indices", residuals::indices(&indices));
    // A fixed parameter has no posterior.
    let priors = solution
        .estimates
        .priors
        .iter()
        .filter(|(_, estimate, _)| estimate.sd != 0.0)
        .map(|(name, estimate, prior)| prior_panel(name, *estimate, *prior));
    draft.figure("priors", Figure::new("Priors, and the posteriors as the estimates' variances give them.", priors));
    let caption = "One-step-ahead residuals, through time and against the normal distribution.";
    draft.figure("residuals", Figure::new(caption, one_step.iter().flat_map(residual_panels)));
    let caption = "The standardised yearly errors of the two processes, ln biomass and ln F.";
    draft.figure("process_residuals", Figure::new(caption, process.iter().flat_map(residual_panels)));
    draft.result("has_process_residuals", !process.is_empty());
}

/// The years up to `last`, and no later.
fn until(solution: &Solution, last: Year) -> impl Iterator<Item = &Yearly> + Clone {
    solution.estimates.years.iter().filter(move |year| year.year <= last)
}

fn banded(panel: Panel, points: Vec<(Year, Estimate)>) -> Panel {
    let limits = points.iter().map(|&(year, estimate)| (year, estimate.limits()[0], estimate.limits()[1]));
    let has_limits = limits.clone().any(|limits| limits.2.is_finite());
    panel
        .with_all(has_limits.then(|| Mark::band(limits).label("95% interval")))
        .with(Mark::line(points.iter().map(|&(year, estimate)| (year, estimate.value()))).label("Estimate"))
}

fn status(solution: &Solution) -> Figure {
    let last = solution.whole_years().last;
    let panel =
        |title: &str, label: &str| Panel::new(title, Axis::years(), Axis::from_zero(label)).with(Mark::level(1.0));
    let biomass = until(solution, last + 1).map(|year| (year.year, year.b_bmsy)).collect();
    let f = until(solution, last).map(|year| (year.year, year.mean_f_fmsy)).collect();
    let panels = [
        banded(panel("Biomass at the start of the year", "B/Bmsy"), biomass),
        banded(panel("Fishing mortality", "F/Fmsy"), f),
    ];
    Figure::new("Biomass and each year's mean fishing mortality, relative to their values at MSY.", panels)
}

fn kobe(solution: &Solution) -> Figure {
    let years: Vec<&Yearly> = until(solution, solution.whole_years().last + 1).collect();
    let track: Vec<_> =
        years.windows(2).map(|pair| (pair[0].year, [pair[1].b_bmsy.value(), pair[0].mean_f_fmsy.value()])).collect();
    let cross = years.windows(2).next_back().filter(|pair| pair[1].b_bmsy.sd.is_finite()).map(|pair| {
        let (biomass, f) = (pair[1].b_bmsy, pair[0].mean_f_fmsy);
        let (across, up) =
            (biomass.limits().map(|limit| (limit, f.value())), f.limits().map(|limit| (biomass.value(), limit)));
        Mark::line(across.into_iter().chain([(f64::NAN, f64::NAN)]).chain(up)).colour(Colour::Grey).label("95% limits")
    });
    Figure::new("The Kobe plot sets each year's F against the biomass at its end.", [kobe_panel(&track, cross)])
}

fn catch(solution: &Solution, fit: &Fit) -> Figure {
    let fitted = until(solution, solution.whole_years().last).map(|year| (year.year, year.catch)).collect();
    let observed =
        fit.sources.iter().filter(|source| source.kind == SourceKind::Catch).flat_map(|source| &source.observations);
    let panel = banded(Panel::new("Catch", Axis::years(), Axis::from_zero("Catch")), fitted)
        .with(Mark::points(observed.map(|point| (point.year, point.observed))).colour(Colour::Black).label("Observed"))
        .with(Mark::level(solution.estimates.get("msy").value()).label("MSY"));
    Figure::new("Observed and fitted catch, in the unit of the data.", [panel])
}

fn production(solution: &Solution) -> Figure {
    let [k, bmsy] = ["k", "bmsy"].map(|name| solution.estimates.get(name).value());
    let curve =
        (0..=100).map(|percent| k * f64::from(percent) / 100.0).map(|biomass| (biomass, solution.production(biomass)));
    let years: Vec<&Yearly> = until(solution, solution.whole_years().last).collect();
    let place = |year: &&Yearly| (year.mean_b_bmsy.value() * bmsy, year.catch.value());
    let note =
        |year: &&Yearly| Mark::new(Geometry::Note(place(year).into(), year.year.to_string())).colour(Colour::Black);
    let panel = Panel::new("", Axis::from_zero("Average biomass"), Axis::from_zero("Yield"))
        .with(Mark::new(Geometry::Upright(bmsy)).colour(Colour::Grey).dashed().label("Bmsy"))
        .with(Mark::line(years.iter().map(place)).colour(Colour::Grey))
        .with(Mark::points(years.iter().map(place)).colour(Colour::Black).label("Fitted catch"))
        .with(Mark::line(curve).label("Surplus production"))
        .with_all(years.first().into_iter().chain(years.last()).map(note));
    Figure::new("The production curve and each year's catch, in the unit of the catches.", [panel])
}

fn prior_panel(name: &str, estimate: Estimate, prior: Lognormal) -> Panel {
    let density = |centre: f64, sd: f64| {
        let point = |z: f64| (exp(centre + z * sd), exp(-0.5 * z * z) / (sd * std::f64::consts::TAU.sqrt()));
        Mark::line((-30..=30).map(|tenths| point(f64::from(tenths) / 10.0)))
    };
    // A fixed parameter has no spread.
    let posterior = if estimate.sd > 0.0 {
        density(estimate.ln, estimate.sd)
    } else {
        Mark::line([(estimate.value(), 0.0), (estimate.value(), 0.5 / prior.sd)])
    };
    Panel::new(name, Axis::new(name, AxisKind::Log), Axis::from_zero("Density of its logarithm"))
        .with(density(ln(prior.median), prior.sd).colour(Colour::Black).dashed().label("Prior"))
        .with(posterior.label("Posterior"))
}

fn residual_panels(residuals: &Residuals) -> [Panel; 2] {
    let mut sorted: Vec<f64> = residuals.values.iter().map(|point| point.1).collect();
    sorted.sort_by(f64::total_cmp);
    let expected: Vec<f64> =
        (0..sorted.len()).map(|rank| normal::quantile((rank as f64 + 0.5) / sorted.len() as f64)).collect();
    [
        Panel::new(&residuals.name, Axis::years(), Axis::free("Residual"))
            .with(Mark::bars(residuals.values.iter().copied()))
            .with(Mark::level(0.0)),
        Panel::new(&residuals.name, Axis::free("Normal quantile"), Axis::free("Residual"))
            .with(Mark::line(expected.iter().map(|&z| (z, z))).colour(Colour::Grey).dashed())
            .with(Mark::points(expected.into_iter().zip(sorted))),
    ]
}
