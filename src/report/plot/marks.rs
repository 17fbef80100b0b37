//! Each mark as SVG.

use super::scale::Scale;
use super::{Colour, Mark, Shape};
use crate::report::escape;

/// Okabe & Ito's (2008) colours, which colour-blind readers can tell apart.
const PALETTE: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#555555"];

impl Colour {
    fn css(self) -> &'static str {
        match self {
            Self::Series(position) => PALETTE[position % PALETTE.len()],
            Self::Black => "#1a1a1a",
            Self::Grey => "#777777",
            Self::Good => "#009e73",
            Self::Caution => "#e69f00",
            Self::Bad => "#d55e00",
        }
    }
}

fn is_finite<const N: usize>(point: &[f64; N]) -> bool {
    point.iter().all(|value| value.is_finite())
}

pub fn text(x: f64, y: f64, attributes: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escape::xml(words))
}

pub fn bubble(x: f64, y: f64, value: f64, radius_of_one: f64) -> String {
    let paint = match value < 0.0 {
        true => format!(r#"fill="none" stroke="{}" stroke-width="1.2""#, PALETTE[1]),
        false => format!(r#"fill="{}" fill-opacity=".75""#, PALETTE[0]),
    };
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" {paint}/>"#, (radius_of_one * value.abs().sqrt()).max(0.4))
}

impl Mark {
    /// The points that the axes must hold. NaN stands for any place.
    pub(super) fn extent(&self) -> Vec<[f64; 2]> {
        let corners = |&[left, right, bottom, top]: &[f64; 4]| [[left, bottom], [right, top]];
        match &self.shape {
            Shape::Line(points) | Shape::Points(points) => points.iter().copied().filter(is_finite).collect(),
            Shape::Bars(points) => points.iter().flat_map(|&[x, y]| [[x, 0.0], [x, y]]).collect(),
            Shape::Band(ranges) | Shape::Whiskers(ranges) => {
                ranges.iter().flat_map(|&[x, low, high]| [[x, low], [x, high]]).collect()
            }
            Shape::Bubbles(values) => values.iter().map(|&[x, y, _]| [x, y]).collect(),
            Shape::Boxes(boxes) => boxes.iter().flat_map(corners).collect(),
            Shape::Region(sides) => corners(sides).to_vec(),
            Shape::Level(y) => vec![[f64::NAN, *y]],
            Shape::Upright(x) => vec![[*x, f64::NAN]],
            Shape::Note(point, _) => vec![*point],
        }
    }

    fn paint(&self, path: &str) -> String {
        let (colour, dashes) = (self.colour.css(), if self.dashed { r#" stroke-dasharray="5 3""# } else { "" });
        let stroke =
            |width| format!(r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"{dashes}"#);
        let paint = match self.shape {
            Shape::Line(_) => stroke(1.8),
            Shape::Level(_) | Shape::Upright(_) => stroke(1.3),
            Shape::Whiskers(_) => stroke(1.0),
            Shape::Points(_) => format!(r#"stroke="{colour}" stroke-width="5" stroke-linecap="round""#),
            Shape::Band(_) | Shape::Region(_) => format!(r#"fill="{colour}" fill-opacity=".22""#),
            _ => format!(r#"fill="{colour}" fill-opacity=".85""#),
        };
        format!(r#"<path d="{path}" {paint}/>"#)
    }

    /// Its sample in a legend, 18 wide, from `x` at the height `y`.
    pub(super) fn swatch(&self, x: f64, y: f64) -> String {
        self.paint(&match self.shape {
            Shape::Line(_) | Shape::Level(_) | Shape::Upright(_) => format!("M{x:.1} {y:.1}h18"),
            Shape::Whiskers(_) => format!("M{:.1} {:.1}v10", x + 9.0, y - 5.0),
            Shape::Points(_) => format!("M{:.1} {y:.1}h0", x + 9.0),
            _ => format!("M{x:.1} {:.1}h18v10h-18z", y - 5.0),
        })
    }

    pub(super) fn draw(&self, x: &Scale, y: &Scale, radius_of_one: f64) -> String {
        let place = |across: f64, up: f64| format!("{:.1} {:.1}", x.at(across), y.at(up));
        let join =
            |places: Vec<String>| if places.is_empty() { String::new() } else { format!("M{}", places.join("L")) };
        let rectangle = |&[left, right, bottom, top]: &[f64; 4]| match [left, right, bottom, top]
            .iter()
            .any(|side| side.is_nan())
        {
            true => String::new(),
            false => format!("M{}H{:.1}V{:.1}H{:.1}z", place(left, bottom), x.at(right), y.at(top), x.at(left)),
        };
        let path: String = match &self.shape {
            Shape::Line(points) => points
                .split(|p| !is_finite(p))
                .map(|run| join(run.iter().map(|p| place(p[0], p[1])).collect()))
                .collect(),
            Shape::Points(points) => {
                points.iter().filter(|p| is_finite(p)).map(|p| format!("M{}h0", place(p[0], p[1]))).collect()
            }
            Shape::Bars(points) => {
                let half =
                    0.4 * points.windows(2).map(|pair| (pair[1][0] - pair[0][0]).abs()).reduce(f64::min).unwrap_or(1.0);
                points.iter().map(|&[at, height]| rectangle(&[at - half, at + half, 0.0, height])).collect()
            }
            Shape::Band(ranges) => {
                let outline = |run: &[[f64; 3]]| {
                    run.iter().map(|r| place(r[0], r[1])).chain(run.iter().rev().map(|r| place(r[0], r[2]))).collect()
                };
                ranges.split(|range| !is_finite(range)).map(|run| join(outline(run))).collect()
            }
            Shape::Whiskers(ranges) => ranges
                .iter()
                .filter(|r| is_finite(r))
                .map(|r| join(vec![place(r[0], r[1]), place(r[0], r[2])]))
                .collect(),
            Shape::Boxes(boxes) => boxes.iter().map(rectangle).collect(),
            Shape::Region(sides) => rectangle(sides),
            Shape::Level(at) if at.is_finite() => join(vec![place(f64::MIN, *at), place(f64::MAX, *at)]),
            Shape::Upright(at) if at.is_finite() => join(vec![place(*at, f64::MIN), place(*at, f64::MAX)]),
            Shape::Bubbles(values) => {
                return values
                    .iter()
                    .filter(|v| is_finite(v))
                    .map(|v| bubble(x.at(v[0]), y.at(v[1]), v[2], radius_of_one))
                    .collect();
            }
            Shape::Note(point, words) if is_finite(point) => {
                return text(x.at(point[0]) + 5.0, y.at(point[1]) - 5.0, "", words);
            }
            Shape::Level(_) | Shape::Upright(_) | Shape::Note(..) => String::new(),
        };
        self.paint(&path)
    }
}
