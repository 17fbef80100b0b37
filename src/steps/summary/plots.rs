//! The standard plots of an advice sheet.

use super::status::Standing;
use super::timeline::{Timeline, Track};
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::stock::{Stock, Year};

/// A model's catch that differs from the reported one by more than this share is drawn beside it.
const GAP: f64 = 0.1;

/// `stock` is that of a fit by age.
pub fn standard_plots(timeline: &Timeline, stock: Option<&Stock>, caption: String) -> Figure {
    let title = |plain: &str, by_age: &dyn Fn(&Stock) -> String| stock.map_or(plain.to_owned(), by_age);
    let recruitment = title("", &|stock| format!("Recruitment at age {}", stock.ages().first));
    let fishing = title("Fishing pressure", &|stock| format!("Fishing pressure, ages {}", stock.fbar_ages));
    let size = title("Stock size", &|_| "Spawning-stock biomass".to_owned());
    let panels = [
        catch(timeline, stock),
        panel(recruitment, &timeline.recruitment, recruits(timeline)),
        panel(fishing, &timeline.fishing_pressure, line(&timeline.fishing_pressure)),
        panel(size, &timeline.stock_size, line(&timeline.stock_size)),
    ];
    Figure::new(caption, panels.into_iter().flatten())
}

/// A line for each of the track's reference points.
pub fn levels(track: &Track) -> impl Iterator<Item = Mark> {
    track.levels.iter().map(|level| {
        let colour = match level.beyond {
            Standing::Bad => Colour::Bad,
            _ if level.name.contains("MSY") => Colour::Good,
            _ => Colour::Caution,
        };
        Mark::level(level.value).colour(colour).label(&level.name)
    })
}

fn panel(title: String, track: &Track, marks: Vec<Mark>) -> Option<Panel> {
    let panel = Panel::new(title, Axis::years(), Axis::from_zero(&track.heading));
    (!track.is_empty()).then(|| panel.with_all(marks).with_all(levels(track)))
}

fn ranges(track: &Track) -> impl Iterator<Item = (Year, f64, f64)> {
    track.limits.iter().map(|(&year, &[lower, upper])| (year, lower, upper))
}

fn line(track: &Track) -> Vec<Mark> {
    vec![Mark::band(ranges(track)), Mark::line(track.iter())]
}

fn recruits(timeline: &Timeline) -> Vec<Mark> {
    let (assumed, estimated): (Vec<_>, Vec<_>) =
        timeline.recruitment.iter().partition(|&(year, _)| Some(year) == timeline.forecast_year);
    vec![
        Mark::bars(estimated),
        Mark::bars(assumed).colour(Colour::Series(5)).label("Assumed"),
        Mark::whiskers(ranges(&timeline.recruitment)),
    ]
}

fn catch(timeline: &Timeline, stock: Option<&Stock>) -> Option<Panel> {
    let Timeline { catch, landings, discards, .. } = timeline;
    let catch = if catch.is_empty() { landings } else { catch };
    let landed = |(year, catch): (Year, f64)| (year, landings.get(year).unwrap_or(catch));
    let mut marks = vec![Mark::bars(catch.iter().map(landed))];
    if !discards.is_empty() {
        let discards =
            catch.iter().map(|(year, all)| [f64::from(year) - 0.4, f64::from(year) + 0.4, landed((year, all)).1, all]);
        marks[0].label = Some("Landings".to_owned());
        marks.push(Mark::new(Geometry::Boxes(discards.collect())).colour(Colour::Series(3)).label("Discards"));
    }
    let modelled = stock.iter().flat_map(|stock| stock.years().iter().map(|year| (year, stock.sum_of_products(year))));
    let modelled: Vec<(Year, f64)> = modelled.collect();
    let differs = modelled
        .iter()
        .any(|&(year, own)| catch.get(year).is_some_and(|reported| (own - reported).abs() > GAP * reported));
    if differs {
        marks[0].label.get_or_insert_with(|| "Reported".to_owned());
        marks.push(Mark::line(modelled).colour(Colour::Black).label("Catch in the model"));
    }
    panel(if differs { format!("Reported {}", catch.label.to_lowercase()) } else { catch.label.clone() }, catch, marks)
}
