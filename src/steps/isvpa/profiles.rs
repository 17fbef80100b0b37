//! The tables and figures of the loss around its minimum.

use crate::models::isvpa::diagnostics::{Diagnostics, ProfilePoint};
use crate::numerics::statistics::median;
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Geometry, Mark, Panel};
use crate::report::{Format, Table};
use crate::steps::draft::Draft;

/// One of the two profiles.
struct Profile<'a> {
    name: &'static str,
    caption: &'static str,
    axis: Axis,
    place: fn(&ProfilePoint) -> f64,
    points: &'a [ProfilePoint],
}

pub fn add(draft: &mut Draft, diagnostics: &Diagnostics) {
    let by_effort = Profile {
        name: "effort_profile",
        caption: "Each source's loss against the terminal effort, at the fit's M.",
        axis: Axis::new("Terminal effort", AxisKind::Log),
        place: |point| point.effort,
        points: &diagnostics.effort_profile,
    };
    let by_mortality = Profile {
        name: "mortality_profile",
        caption: "Each source's loss against M, with the terminal effort that is best for each M.",
        axis: Axis::free("M (per year)"),
        place: |point| point.mortality.unwrap_or(f64::NAN),
        points: &diagnostics.mortality_profile,
    };
    for profile in [by_effort, by_mortality].iter().filter(|profile| profile.points.len() > 1) {
        draft.csv(profile.name, &profile.table(diagnostics));
        draft.figure(profile.name, profile.figure(diagnostics));
    }
    let minima = Table::of("The minima that the scan led to, with the last year's stock at each.", &diagnostics.minima)
        .column("terminal_effort", "Terminal effort", |point| point.effort)
        .column("natural_mortality", "M", |point| point.mortality)
        .column("loss", "Total loss", |point| point.loss)
        .shown_as(Format::Significant)
        .column("ssb", "SSB (t)", |point| point.ssb)
        .column("fbar", "Fbar", |point| point.fbar);
    draft.table("minima", minima);
    draft.result("minima", diagnostics.minima.len());
    let scan = Table::of("The scan.", &diagnostics.surface)
        .column("terminal_effort", "Terminal effort", |point| point[0])
        .column("natural_mortality", "M", |point| diagnostics.best.mortality.map(|_| point[1]))
        .column("loss", "Total loss", |point| point[2]);
    draft.csv("scan", &scan.into());
}

/// The name of each curve, and its position among the sources; the total has none.
fn curves(diagnostics: &Diagnostics) -> impl Iterator<Item = (&str, Option<usize>)> + Clone {
    let sources =
        diagnostics.sources.iter().enumerate().map(|(position, source)| (source.name.as_str(), Some(position)));
    [("total", None)].into_iter().chain(sources)
}

fn loss(point: &ProfilePoint, source: Option<usize>) -> f64 {
    source.map_or(point.loss, |source| point.parts[source])
}

impl Profile<'_> {
    fn table(&self, diagnostics: &Diagnostics) -> Table {
        let rows = curves(diagnostics).flat_map(|curve| self.points.iter().map(move |point| (curve, point)));
        Table::of(self.caption, rows)
            .column("source", "Source", |((name, _), _)| *name)
            .column("terminal_effort", "Terminal effort", |(_, point)| point.effort)
            .column("natural_mortality", "M", |(_, point)| point.mortality)
            .column("loss", "Loss", |((_, source), point)| loss(point, *source))
            .column("ssb", "SSB (t)", |(_, point)| point.ssb)
            .column("fbar", "Fbar", |(_, point)| point.fbar)
            .into()
    }

    fn figure(&self, diagnostics: &Diagnostics) -> Figure {
        // With one source, the total would only repeat it.
        let curves = curves(diagnostics).skip(usize::from(diagnostics.sources.len() == 1));
        let caption = format!("{} The steepest parts are cut off.", self.caption);
        Figure::new(caption, curves.map(|(name, source)| self.panel(name, source, &diagnostics.best)))
    }

    fn panel(&self, name: &str, source: Option<usize>, best: &ProfilePoint) -> Panel {
        let mut curve: Vec<(f64, f64)> =
            self.points.iter().chain([best]).map(|p| ((self.place)(p), loss(p, source))).collect();
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        let lowest = curve.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let middle = median(&mut curve.iter().map(|point| point.1).collect::<Vec<_>>());
        let ceiling = (lowest.1 + 3.0 * (middle - lowest.1)).max(1.2 * lowest.1);
        let shown = curve.into_iter().map(|(place, loss)| (place, if loss <= ceiling { loss } else { f64::NAN }));
        Panel::new(name, self.axis.clone(), Axis::free("Loss"))
            .with(Mark::new(Geometry::Upright((self.place)(best))).colour(Colour::Black).dashed().label("The fit"))
            .with(Mark::line(shown))
            .with(Mark::points([lowest]).colour(Colour::Series(1)).label("This curve's lowest point"))
    }
}
