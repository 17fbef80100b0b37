//! Each mark as SVG.

use super::frame::Frame;
use super::style::{NEGATIVE, POSITIVE, circle, radius};
use super::svg::{Px, put};
use super::{Geometry, Mark};
use crate::report::Format;

/// The least width of a box.
const NARROWEST: f64 = 1.5;

pub fn is_finite<const N: usize>(point: &[f64; N]) -> bool {
    point.iter().all(|value| value.is_finite())
}

/// The left, right, bottom and top of each bar.
pub fn bar_sides(points: &[[f64; 2]]) -> impl Iterator<Item = [f64; 4]> {
    let gaps = points.windows(2).map(|pair| (pair[1][0] - pair[0][0]).abs()).filter(|gap| *gap > 0.0);
    let gap = gaps.reduce(f64::min).unwrap_or(1.0);
    // Bars at whole numbers keep to one year or age, however far apart they are.
    let half = 0.4 * if points.iter().all(|point| point[0].fract() == 0.0) && gap < 10.0 { 1.0 } else { gap };
    points.iter().copied().filter(is_finite).map(move |[at, height]| [at - half, at + half, 0.0, height])
}

impl Mark {
    /// The points that the axes must hold. NaN stands for any place.
    pub(super) fn extent(&self) -> Vec<[f64; 2]> {
        let corners = |[left, right, bottom, top]: [f64; 4]| [[left, bottom], [right, top]];
        match &self.shape {
            Geometry::Line(points) | Geometry::Points(points) => points.iter().copied().filter(is_finite).collect(),
            Geometry::Bars(points) => bar_sides(points).flat_map(corners).collect(),
            Geometry::Band(ranges) | Geometry::Whiskers(ranges) => {
                ranges.iter().copied().filter(is_finite).flat_map(|[x, low, high]| [[x, low], [x, high]]).collect()
            }
            Geometry::Bubbles(values) => values.iter().map(|&[x, y, _]| [x, y]).collect(),
            Geometry::Boxes(boxes) => boxes.iter().copied().flat_map(corners).collect(),
            Geometry::Region(sides) => corners(*sides).to_vec(),
            Geometry::Level(y) => vec![[f64::NAN, *y]],
            Geometry::Upright(x) => vec![[*x, f64::NAN]],
            Geometry::Note(point, _) => vec![*point],
        }
    }

    /// Whether it would show anything, and so deserves a place in the legend.
    pub(super) fn is_drawn(&self) -> bool {
        self.extent().iter().flatten().any(|value| !value.is_nan())
    }
}

impl Frame<'_> {
    pub(super) fn holds(&self, x: f64, y: f64) -> bool {
        self.x.holds(x) && self.y.holds(y)
    }

    pub(super) fn draw_mark(&self, svg: &mut String, mark: &Mark, radius_of_one: f64) {
        match &mark.shape {
            Geometry::Points(points) => {
                put!(svg, "<g {}>", mark.paint());
                let shown = points.iter().filter(|&&[x, y]| self.holds(x, y));
                shown.for_each(|&[x, y]| mark.symbol(svg, self.x.at(x), self.y.at(y)));
                svg.push_str("</g>");
            }
            Geometry::Bubbles(values) => self.draw_bubbles(svg, values, radius_of_one),
            shape => {
                let path = self.path(shape);
                if !path.is_empty() {
                    put!(svg, r#"<path d="{path}" {}/>"#, mark.paint());
                }
            }
        }
    }

    fn draw_bubbles(&self, svg: &mut String, values: &[[f64; 3]], radius_of_one: f64) {
        for (paint, is_negative) in [(POSITIVE, false), (NEGATIVE, true)] {
            put!(svg, "<g {paint}>");
            for &[x, y, value] in values.iter().filter(|value| is_finite(value) && (value[2] < 0.0) == is_negative) {
                let title = self.bubble_title(x, y, &Format::Significant.show(value));
                circle(svg, self.x.at(x), self.y.at(y), radius(value, radius_of_one), &title);
            }
            svg.push_str("</g>");
        }
    }

    pub(super) fn path(&self, shape: &Geometry) -> String {
        let mut path = String::new();
        match shape {
            Geometry::Line(points) => {
                points.split(|&[x, y]| !self.holds(x, y)).for_each(|run| self.line(&mut path, run.iter().copied()));
            }
            Geometry::Band(ranges) => ranges.split(|range| !is_finite(range)).for_each(|run| {
                let (lower, upper) = (run.iter().map(|r| [r[0], r[1]]), run.iter().rev().map(|r| [r[0], r[2]]));
                self.line(&mut path, lower.chain(upper));
            }),
            Geometry::Whiskers(ranges) => ranges
                .iter()
                .filter(|range| is_finite(range))
                .for_each(|&[x, low, high]| self.line(&mut path, [[x, low], [x, high]])),
            Geometry::Bars(points) => bar_sides(points).for_each(|sides| self.rectangle(&mut path, sides)),
            Geometry::Boxes(boxes) => boxes.iter().for_each(|&sides| self.rectangle(&mut path, sides)),
            Geometry::Region(sides) => self.rectangle(&mut path, *sides),
            Geometry::Level(y) if self.y.holds(*y) => self.line(&mut path, [[f64::MIN, *y], [f64::MAX, *y]]),
            Geometry::Upright(x) if self.x.holds(*x) => self.line(&mut path, [[*x, f64::MIN], [*x, f64::MAX]]),
            Geometry::Level(_)
            | Geometry::Upright(_)
            | Geometry::Points(_)
            | Geometry::Bubbles(_)
            | Geometry::Note(..) => {}
        }
        path
    }

    fn line(&self, path: &mut String, points: impl IntoIterator<Item = [f64; 2]>) {
        let mut count = 0;
        for [x, y] in points {
            put!(path, "{}{} {}", if count == 0 { 'M' } else { 'L' }, Px(self.x.at(x)), Px(self.y.at(y)));
            count += 1;
        }
        // A value between two gaps would otherwise be invisible.
        if count == 1 {
            path.push_str("m-2 0h4");
        }
    }

    pub(super) fn rectangle(&self, path: &mut String, sides: [f64; 4]) {
        if !sides.iter().any(|side| side.is_nan()) {
            let [left, right] = [sides[0].min(sides[1]), sides[0].max(sides[1])].map(|x| self.x.at(x));
            // A small step of a waterfall would otherwise vanish.
            let [left, right] = [left, right.max(left + NARROWEST)].map(Px);
            let [bottom, top] = [sides[2], sides[3]].map(|y| Px(self.y.at(y)));
            put!(path, "M{left} {bottom}H{right}V{top}H{left}z");
        }
    }
}
