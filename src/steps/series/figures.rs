//! The figures that the methods without ages share.

use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::steps::draft::Draft;
use crate::stock::{ProductionData, Year};

pub fn catch_panel(data: &ProductionData) -> Panel {
    let catches = data.years.iter().filter_map(|year| Some((year, data.total_catch(year)?)));
    Panel::new("Catch", Axis::years(), Axis::from_zero("Catch")).with(Mark::bars(catches))
}

/// The catch, with the draft's own figures `kobe` and `status`.
pub fn standard_plots(draft: &Draft, data: &ProductionData) -> Figure {
    let caption = "Summary of the stock assessment. The Kobe plot has each year's F against the biomass at its end.";
    let own = draft.panels("kobe").into_iter().chain(draft.panels("status").into_iter().rev());
    Figure::new(caption, [catch_panel(data)].into_iter().chain(own))
}

/// `track` has each year with its B/Bmsy and F/Fmsy. `beneath` is drawn between the quadrants and the track.
pub fn kobe_panel(track: &[(Year, [f64; 2])], beneath: Option<Mark>) -> Panel {
    let far = f64::INFINITY;
    let regions = [
        ([1.0, far, -far, 1.0], Colour::Good),
        ([-far, 1.0, 1.0, far], Colour::Bad),
        ([-far, 1.0, -far, 1.0], Colour::Caution),
        ([1.0, far, 1.0, far], Colour::Caution),
    ];
    let place = |&(_, [biomass, f]): &(Year, [f64; 2])| (biomass, f);
    let named = named_years(track);
    let notes = named.iter().map(|&(year, at)| Mark::new(Geometry::Note(at, year.to_string())).colour(Colour::Black));
    Panel::new("Kobe plot", Axis::from_zero("B/Bmsy"), Axis::from_zero("F/Fmsy"))
        .with_all(regions.map(|(sides, colour)| Mark::new(Geometry::Region(sides)).colour(colour)))
        .with_all(beneath)
        .with(Mark::line(track.iter().map(place)).label("The stock's course"))
        .with(Mark::points(named.iter().map(place)))
        .with(Mark::points(track.last().map(place)).colour(Colour::Black).label("Last year"))
        .with_all(notes)
}

/// The ends of a track, and the round years between them that have room for a label.
fn named_years(track: &[(Year, [f64; 2])]) -> Vec<(Year, [f64; 2])> {
    let every = if track.len() > 40 { 10 } else { 5 };
    let room = [0, 1].map(|axis| 0.12 * track.iter().map(|point| point.1[axis]).fold(1.0, f64::max));
    let mut named: Vec<(Year, [f64; 2])> = track.last().into_iter().chain(track.first()).copied().collect();
    for &(year, at) in track.iter().filter(|point| point.0 % every == 0) {
        if named.iter().all(|(_, other)| [0, 1].iter().any(|&axis| (at[axis] - other[axis]).abs() > room[axis])) {
            named.push((year, at));
        }
    }
    named
}
