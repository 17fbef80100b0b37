//! Figures. A step describes one as plain data, and a report draws it as SVG.

mod drawing;
mod frame;
mod hover;
mod layout;
mod legend;
mod marks;
mod notes;
mod png;
mod scale;
mod style;
mod svg;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub(super) use png::to_png;
pub(super) use svg::ems_of;

const AGE: &str = "Age";

/// Panels in a grid. A label that several panels use goes in one shared legend.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Figure {
    pub caption: String,
    pub panels: Vec<Panel>,
}

impl Figure {
    pub fn new(caption: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { caption: caption.into(), panels: panels.into_iter().collect() }
    }

    /// Shows this age as "9+" on every axis of ages.
    pub fn mark_plus_group(&mut self, age: i32) {
        let axes = self.panels.iter_mut().flat_map(|panel| [&mut panel.x, &mut panel.y]);
        axes.filter(|axis| axis.label == AGE).for_each(|axis| axis.plus_group = Some(age));
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order, but for those that are on top.
    pub marks: Vec<Mark>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, marks: Vec::new() }
    }

    pub fn with(self, mark: Mark) -> Self {
        self.with_all([mark])
    }

    pub fn with_all(mut self, marks: impl IntoIterator<Item = Mark>) -> Self {
        self.marks.extend(marks);
        self
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Axis {
    pub label: String,
    pub kind: AxisKind,
    plus_group: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum AxisKind {
    /// Years or ages.
    Whole,
    /// Real numbers, always with zero.
    FromZero,
    /// Real numbers, over the range of the data.
    Free,
    /// Positive numbers, on a logarithmic scale.
    Log,
    /// Names, at 0, 1, 2 and so on. On the y axis the first is at the top.
    Categories(Vec<String>),
}

impl Axis {
    pub fn new(label: impl Into<String>, kind: AxisKind) -> Self {
        Self { label: label.into(), kind, plus_group: None }
    }

    pub fn years() -> Self {
        Self::new("Year", AxisKind::Whole)
    }

    pub fn ages() -> Self {
        Self::new(AGE, AxisKind::Whole)
    }

    pub fn from_zero(label: impl Into<String>) -> Self {
        Self::new(label, AxisKind::FromZero)
    }

    pub fn free(label: impl Into<String>) -> Self {
        Self::new(label, AxisKind::Free)
    }

    /// A year or an age.
    fn whole(&self, value: f64) -> String {
        format!("{}{}", value as i64, if self.plus_group.map(f64::from) == Some(value) { "+" } else { "" })
    }

    fn has_names(&self) -> bool {
        matches!(self.kind, AxisKind::Categories(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Colour {
    /// The nth colour of the palette. The first is the default.
    Series(usize),
    Black,
    Grey,
    Good,
    Caution,
    Bad,
}

/// Points with a coordinate that is not finite are left out, and break a line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Geometry {
    Line(Vec<[f64; 2]>),
    Points(Vec<[f64; 2]>),
    /// From zero.
    Bars(Vec<[f64; 2]>),
    /// x, lower, upper: a shaded area.
    Band(Vec<[f64; 3]>),
    /// x, lower, upper: upright lines.
    Whiskers(Vec<[f64; 3]>),
    /// x, y, value: area by size, filled if positive and open if negative, on one scale for the figure.
    Bubbles(Vec<[f64; 3]>),
    /// Left, right, bottom, top. An infinite side lies on the panel's edge.
    Boxes(Vec<[f64; 4]>),
    /// As one of `Boxes`, but pale, for a background.
    Region([f64; 4]),
    /// Across the panel at this y.
    Level(f64),
    /// Up the panel at this x.
    Upright(f64),
    /// Words beside a point.
    Note([f64; 2], String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    pub shape: Geometry,
    pub colour: Colour,
    pub dashed: bool,
    /// Drawn after the others, whatever its place in the legend.
    pub on_top: bool,
    /// Its entry in the legend.
    pub label: Option<String>,
}

fn pairs<X: Into<f64>>(points: impl IntoIterator<Item = (X, f64)>) -> Vec<[f64; 2]> {
    points.into_iter().map(|(x, y)| [x.into(), y]).collect()
}

fn triples<X: Into<f64>, Y: Into<f64>>(points: impl IntoIterator<Item = (X, Y, f64)>) -> Vec<[f64; 3]> {
    points.into_iter().map(|(x, y, z)| [x.into(), y.into(), z]).collect()
}

impl Mark {
    pub fn new(shape: Geometry) -> Self {
        Self { shape, colour: Colour::Series(0), dashed: false, on_top: false, label: None }
    }

    pub fn line<X: Into<f64>>(points: impl IntoIterator<Item = (X, f64)>) -> Self {
        Self::new(Geometry::Line(pairs(points)))
    }

    pub fn points<X: Into<f64>>(points: impl IntoIterator<Item = (X, f64)>) -> Self {
        Self::new(Geometry::Points(pairs(points)))
    }

    pub fn bars<X: Into<f64>>(points: impl IntoIterator<Item = (X, f64)>) -> Self {
        Self::new(Geometry::Bars(pairs(points)))
    }

    pub fn band<X: Into<f64>>(ranges: impl IntoIterator<Item = (X, f64, f64)>) -> Self {
        Self::new(Geometry::Band(triples(ranges)))
    }

    pub fn whiskers<X: Into<f64>>(ranges: impl IntoIterator<Item = (X, f64, f64)>) -> Self {
        Self::new(Geometry::Whiskers(triples(ranges))).colour(Colour::Black)
    }

    pub fn bubbles<X: Into<f64>, Y: Into<f64>>(values: impl IntoIterator<Item = (X, Y, f64)>) -> Self {
        Self::new(Geometry::Bubbles(triples(values)))
    }

    pub fn level(y: f64) -> Self {
        Self::new(Geometry::Level(y)).colour(Colour::Grey).dashed()
    }

    pub fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }
}
