//! A panel's values in words: on hover, as the titles of invisible targets, and as alternative text.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::marks::{bar_sides, is_finite};
use super::scale::range_of;
use super::style::circle;
use super::svg::{Px, put};
use super::{Axis, AxisKind, Geometry, Mark, Panel};
use crate::report::{Format, escape};

/// The most lines in one title, and the most targets along one curve.
const MOST: usize = 40;

impl Axis {
    fn show(&self, value: f64) -> String {
        match &self.kind {
            AxisKind::Categories(names) => names.get(value.round() as usize).cloned().unwrap_or_default(),
            AxisKind::Whole if value.fract() == 0.0 => self.whole(value),
            _ => Format::Significant.show(value),
        }
    }

    fn show_range(&self, low: f64, high: f64) -> String {
        match self.kind {
            AxisKind::Categories(_) => self.show((low + high) / 2.0),
            AxisKind::Whole if (high - low).abs() < 1.0 => self.show(((low + high) / 2.0).round()),
            _ => format!("{} to {}", self.show(low), self.show(high)),
        }
    }

    /// The side of a box, whose length is its value.
    fn show_side(&self, low: f64, high: f64) -> String {
        let range = self.show_range(low, high);
        if self.is_stepped() { range } else { format!("{} (from {range})", self.show(high - low)) }
    }

    fn is_stepped(&self) -> bool {
        matches!(self.kind, AxisKind::Whole | AxisKind::Categories(_))
    }
}

fn named(name: &str, value: &str) -> String {
    if name.is_empty() { value.to_owned() } else { format!("{name}: {value}") }
}

fn title<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> String {
    lines.into_iter().map(|line| escape::xml(line.as_ref())).collect::<Vec<_>>().join("\n")
}

fn target(svg: &mut String, path: &str, title: &str) {
    put!(svg, r#"<path d="{path}"><title>{title}</title></path>"#);
}

impl Frame<'_> {
    pub(super) fn bubble_title(&self, x: f64, y: f64, value: &str) -> String {
        let Panel { x: across, y: up, .. } = self.panel;
        escape::xml(&format!("{} {}, {} {}: {value}", across.label, across.show(x), up.label, up.show(y)))
    }

    pub(super) fn draw_targets(&self, svg: &mut String) {
        svg.push_str(r#"<g class="values" fill="none" pointer-events="all">"#);
        let by_column = self.panel.x.is_stepped() && !self.panel.has_bubbles();
        if by_column {
            self.column_targets(svg);
        }
        for mark in &self.panel.marks {
            self.mark_targets(svg, mark, by_column);
        }
        svg.push_str("</g>");
    }

    /// One target for each year or age, with every series' value there.
    fn column_targets(&self, svg: &mut String) {
        let mut columns: BTreeMap<i64, Vec<String>> = BTreeMap::new();
        for mark in &self.panel.marks {
            for (x, name, value) in self.readings(mark) {
                let lines = columns.entry(x.round() as i64).or_default();
                let repeats = mark.label.is_none() && lines.iter().any(|line| line.ends_with(&format!(": {value}")));
                let line = named(mark.label.as_deref().unwrap_or(name), &value);
                if !repeats && lines.len() < MOST && !lines.contains(&line) {
                    lines.push(line);
                }
            }
        }
        for (x, mut lines) in columns {
            let (x, mut path) = (x as f64, String::new());
            self.rectangle(&mut path, [x - 0.5, x + 0.5, f64::MIN, f64::MAX]);
            lines.insert(0, named(&self.panel.x.label, &self.panel.x.show(x)));
            target(svg, &path, &title(lines));
        }
    }

    /// Each x of a mark, with a name for its value there and that value.
    fn readings(&self, mark: &Mark) -> Vec<(f64, &str, String)> {
        let axis = &self.panel.y;
        match &mark.shape {
            Geometry::Line(points) | Geometry::Points(points) | Geometry::Bars(points) => {
                points.iter().filter(|p| is_finite(p)).map(|&[x, y]| (x, &*axis.label, axis.show(y))).collect()
            }
            Geometry::Band(ranges) | Geometry::Whiskers(ranges) => {
                let shown = ranges.iter().filter(|range| is_finite(range));
                shown.map(|&[x, low, high]| (x, "Interval", axis.show_range(low, high))).collect()
            }
            _ => Vec::new(),
        }
    }

    fn mark_targets(&self, svg: &mut String, mark: &Mark, by_column: bool) {
        let Panel { x: across, y: up, .. } = self.panel;
        let words = |x: String, y: String| {
            title(mark.label.iter().cloned().chain([named(&across.label, &x), named(&up.label, &y)]))
        };
        let dots = |svg: &mut String, points: &[[f64; 2]], stride: usize| {
            for &[x, y] in points.iter().step_by(stride.max(1)).filter(|&&[x, y]| self.holds(x, y)) {
                circle(svg, self.x.at(x), self.y.at(y), 5.0, &words(across.show(x), up.show(y)));
            }
        };
        let area = |svg: &mut String, sides: [f64; 4], x: String, y: String| {
            let mut path = String::new();
            self.rectangle(&mut path, sides);
            target(svg, &path, &words(x, y));
        };
        match &mark.shape {
            Geometry::Points(points) if !by_column && !mark.is_cloud() => dots(svg, points, 1),
            Geometry::Line(points) if !by_column => dots(svg, points, points.len() / MOST),
            Geometry::Bars(points) if !by_column => bar_sides(points)
                .for_each(|sides| area(svg, sides, across.show((sides[0] + sides[1]) / 2.0), up.show(sides[3]))),
            Geometry::Boxes(boxes) => boxes.iter().filter(|sides| is_finite(sides)).for_each(|&sides| {
                let x = if up.is_stepped() { Axis::show_side } else { Axis::show_range }(across, sides[0], sides[1]);
                area(svg, sides, x, up.show_side(sides[2], sides[3]));
            }),
            Geometry::Level(y) if self.y.holds(*y) && mark.label.is_some() => {
                let path = format!("M{} {}H{}v5H{0}z", Px(self.x.ends.0), Px(self.y.at(*y) - 2.5), Px(self.x.ends.1));
                target(svg, &path, &title([named(mark.label.as_deref().unwrap_or_default(), &up.show(*y))]));
            }
            _ => {}
        }
    }
}

impl Panel {
    /// What a reader who cannot see it should be told.
    pub(super) fn description(&self) -> String {
        let is_data =
            |mark: &&Mark| !matches!(mark.shape, Geometry::Level(_) | Geometry::Upright(_) | Geometry::Region(_));
        let values = |mark: &Mark| match &mark.shape {
            Geometry::Bars(points) => points.clone(),
            _ => mark.extent(),
        };
        let points: Vec<[f64; 2]> = self.marks.iter().filter(is_data).flat_map(values).collect();
        let span = |axis: &Axis, side: usize| match (&axis.kind, range_of(points.iter().map(|point| point[side]))) {
            (AxisKind::Categories(names), _) => names.join(", "),
            (_, Some((low, high))) => format!("{}, from {}", axis.label, axis.show_range(low, high)),
            (_, None) => axis.label.clone(),
        };
        let sort = if self.has_bubbles() { "Bubbles by" } else { "A plot of" };
        let plot = format!("{sort} {}, against {}.", span(&self.y, 1), span(&self.x, 0));
        if self.title.is_empty() { plot } else { format!("{}. {plot}", self.title) }
    }
}
