//! A bridge as a waterfall: the old value, a bar for each cause that starts where the last one ended, and the new value.

use super::data::signed;
use crate::cycle::bridge::{Bridge, Crossing};
use crate::error::excerpt;
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Geometry, Mark, Panel};

const TEXT_WIDTH: f64 = 40.0;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Estimate,
    Rise,
    Fall,
}

struct Bar {
    label: String,
    role: Role,
    from: f64,
    to: f64,
    value: String,
}

fn bars(bridge: &Bridge, crossing: &Crossing) -> Vec<Bar> {
    let format = crossing.format();
    let estimate =
        |label: &str, to| Bar { label: label.into(), role: Role::Estimate, from: 0.0, to, value: format.show(to) };
    let (mut bars, mut level) = (vec![estimate("Old", crossing.old)], crossing.old);
    for cause in bridge.causes.iter().filter(|cause| crossing.is_moved_by(cause)) {
        let part = crossing.part(cause);
        let (label, role) = (excerpt(&cause.name, 40), if part > 0.0 { Role::Rise } else { Role::Fall });
        bars.push(Bar { label, role, from: level, to: level + part, value: signed(part, format) });
        level += part;
    }
    bars.push(estimate("New", crossing.new));
    bars
}

pub fn waterfall(bridge: &Bridge) -> Figure {
    let caption = "From the old value to the new, cause by cause. Causes with no effect on a quantity are left out.";
    Figure::new(caption, bridge.quantities.iter().map(|crossing| panel(crossing, &bars(bridge, crossing))))
}

/// Parts a key at its dots, so that it can wrap. A decimal point in a name stays.
fn in_words(key: &str) -> String {
    let is_digit = |position: usize| key.as_bytes().get(position).is_some_and(u8::is_ascii_digit);
    let is_decimal = |position: usize| is_digit(position.wrapping_sub(1)) && is_digit(position + 1);
    key.char_indices().map(|(position, c)| if c == '.' && !is_decimal(position) { ' ' } else { c }).collect()
}

fn panel(crossing: &Crossing, bars: &[Bar]) -> Panel {
    let rows = || bars.iter().zip((0..).map(f64::from));
    let boxes = |role: Role, colour, label| {
        let sides = |(bar, y): (&Bar, f64)| [bar.from.min(bar.to), bar.from.max(bar.to), y - 0.35, y + 0.35];
        let boxes = rows().filter(|(bar, _)| bar.role == role).map(sides).collect();
        Mark::new(Geometry::Boxes(boxes)).colour(colour).label(label)
    };
    let join = |(bar, y): (&Bar, f64)| Mark::line([(bar.to, y + 0.35), (bar.to, y + 0.65)]).colour(Colour::Grey);
    let labels = bars.iter().map(|bar| format!("{}: {}", in_words(&bar.label), bar.value)).collect();
    Panel::new(crossing.title(), Axis::from_zero(&crossing.heading), Axis::new("", AxisKind::Categories(labels)))
        .with(boxes(Role::Estimate, Colour::Grey, "Estimate"))
        .with(boxes(Role::Rise, Colour::Series(0), "Increase"))
        .with(boxes(Role::Fall, Colour::Series(1), "Decrease"))
        .with_all(rows().take(bars.len() - 1).map(join))
}

/// One quantity's waterfall in characters, under its title.
pub fn as_text(bridge: &Bridge, crossing: &Crossing) -> String {
    let bars = bars(bridge, crossing);
    let ends = || bars.iter().flat_map(|bar| [bar.from, bar.to]);
    let (low, high) = (ends().fold(0.0, f64::min), ends().fold(f64::MIN_POSITIVE, f64::max));
    let column = |value: f64| ((value - low) / (high - low) * TEXT_WIDTH).round() as usize;
    let widest = |text: fn(&Bar) -> &String| bars.iter().map(|bar| text(bar).chars().count()).max().unwrap_or(0);
    let (labels, values) = (widest(|bar| &bar.label), widest(|bar| &bar.value));
    let line = |bar: &Bar| {
        let (start, end) = (column(bar.from.min(bar.to)), column(bar.from.max(bar.to)));
        let ink = match bar.role {
            _ if end == start => "|",
            Role::Estimate => "#",
            Role::Rise => "+",
            Role::Fall => "-",
        };
        format!("  {:labels$}  {:>values$}  {:start$}{}\n", bar.label, bar.value, "", ink.repeat((end - start).max(1)))
    };
    format!("{}\n{}", crossing.title(), bars.iter().map(line).collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_scenario_s_name_keeps_its_decimal_point() {
        assert_eq!(super::in_words("forecast.scenarios.F0.1.fbar"), "forecast scenarios F0.1 fbar");
    }
}
