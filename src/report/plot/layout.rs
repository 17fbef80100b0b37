//! Places a figure's panels, axes and legends.

use super::marks::{bubble, text};
use super::scale::{Scale, round_step};
use super::{AxisKind, Figure, Mark, Panel, Shape};
use crate::error::excerpt;
use crate::report::{Format, escape};

const WIDTH: f64 = 760.0;
const PANEL_HEIGHT: f64 = 240.0;
const LINE: f64 = 17.0;

/// A generous guess at the width of text.
fn width_of(words: &str) -> f64 {
    6.6 * words.chars().count() as f64
}

/// A legend in rows of at most `width`, and its height.
fn legend(marks: &[&Mark], left: f64, top: f64, width: f64) -> (String, f64) {
    let (mut svg, mut x, mut rows) = (String::new(), 0.0, f64::from(!marks.is_empty()));
    for mark in marks {
        let label = excerpt(mark.label.as_deref().unwrap_or_default(), (width / 7.5) as usize);
        let length = 34.0 + width_of(&label);
        if x > 0.0 && x + length > width {
            (x, rows) = (0.0, rows + 1.0);
        }
        let y = top + LINE * (rows - 0.5);
        svg += &(mark.swatch(left + x, y) + &text(left + x + 23.0, y + 4.0, "", &label));
        x += length;
    }
    (svg, LINE * rows)
}

struct Frame<'a> {
    panel: &'a Panel,
    x: Scale,
    y: Scale,
}

impl<'a> Frame<'a> {
    fn new(panel: &'a Panel, left: f64, top: f64, width: f64) -> Self {
        let extent: Vec<[f64; 2]> = panel.marks.iter().flat_map(Mark::extent).collect();
        let y_ticks = if panel.y.kind == AxisKind::Whole { 12.0 } else { 6.0 };
        let mut y = Scale::new(&panel.y.kind, extent.iter().map(|point| point[1]), y_ticks);
        let margin = 30.0 + y.ticks.iter().map(|tick| width_of(&tick.1)).fold(14.0, f64::max).min(0.45 * width);
        let mut x = Scale::new(&panel.x.kind, extent.iter().map(|point| point[0]), (width - margin) / 46.0);
        x.ends = (left + margin, left + width - 22.0);
        y.ends = (top + PANEL_HEIGHT - 48.0, top + 8.0);
        if let AxisKind::Categories(_) = panel.y.kind {
            y.ends = (y.ends.1, y.ends.0);
        }
        Self { panel, x, y }
    }

    fn draw(&self, left: f64, radius_of_one: f64) -> String {
        let ((start, end), bottom, top) =
            (self.x.ends, self.y.ends.0.max(self.y.ends.1), self.y.ends.0.min(self.y.ends.1));
        let (mut grid, mut labels, mut axis) =
            (String::new(), String::new(), format!("M{start:.1} {bottom:.1}H{end:.1}"));
        for (value, label) in &self.y.ticks {
            grid += &format!("M{start:.1} {:.1}H{end:.1}", self.y.at(*value));
            labels += &text(start - 6.0, self.y.at(*value) + 4.0, r#"text-anchor="end""#, label);
        }
        for (value, label) in &self.x.ticks {
            axis += &format!("M{:.1} {bottom:.1}v4", self.x.at(*value));
            labels += &text(self.x.at(*value), bottom + 17.0, r#"text-anchor="middle""#, label);
        }
        labels += &text((start + end) / 2.0, bottom + 33.0, r#"text-anchor="middle""#, &self.panel.x.label);
        labels += &text(
            -(top + bottom) / 2.0,
            left + 14.0,
            r#"text-anchor="middle" transform="rotate(-90)""#,
            &self.panel.y.label,
        );
        let marks: String = self.panel.marks.iter().map(|mark| mark.draw(&self.x, &self.y, radius_of_one)).collect();
        format!("<path d=\"{grid}\" stroke=\"#e4e4e4\"/>{marks}<path d=\"{axis}\" stroke=\"#555\"/>{labels}\n")
    }
}

impl Figure {
    pub fn to_svg(&self) -> String {
        let columns = self.panels.len().clamp(1, 2);
        let width = WIDTH / columns as f64;
        let uses = |mark: &Mark| {
            self.panels.iter().filter(|panel| panel.marks.iter().any(|other| other.label == mark.label)).count()
        };
        let (mut svg, mut top, mut frames) = (String::new(), 4.0, Vec::new());
        for row in self.panels.chunks(columns) {
            let mut legend_height: f64 = 0.0;
            for (panel, left) in row.iter().zip([0.0, width]) {
                svg += &text(
                    left + 4.0,
                    top + 13.0,
                    r#"font-weight="bold" font-size="13""#,
                    &excerpt(&panel.title, (width / 7.8) as usize),
                );
                let own: Vec<&Mark> = labelled(&panel.marks).into_iter().filter(|mark| uses(mark) == 1).collect();
                let (drawn, height) = legend(&own, left + 4.0, top + 19.0, width - 8.0);
                svg += &drawn;
                legend_height = legend_height.max(height);
            }
            top += 21.0 + legend_height;
            frames
                .extend(row.iter().zip([0.0, width]).map(|(panel, left)| (Frame::new(panel, left, top, width), left)));
            top += PANEL_HEIGHT;
        }
        let largest = self.largest_bubble();
        let room =
            frames.iter().map(|(frame, _)| (0.9 * frame.x.unit()).min(0.6 * frame.y.unit())).fold(13.0, f64::min);
        let radius_of_one = room.max(6.0) / largest.unwrap_or(1.0).sqrt();
        svg.extend(frames.iter().map(|(frame, left)| frame.draw(*left, radius_of_one)));

        let shared: Vec<&Mark> = labelled(self.panels.iter().flat_map(|panel| &panel.marks))
            .into_iter()
            .filter(|mark| uses(mark) > 1)
            .collect();
        let (drawn, height) = legend(&shared, 50.0, top, WIDTH - 60.0);
        (svg, top) = (svg + &drawn, top + height + 4.0);
        if let Some(largest) = largest {
            let size = round_step(largest / 2.5);
            for (x, value) in [60.0, 150.0, 240.0, 330.0].into_iter().zip([size, size / 4.0, -size / 4.0, -size]) {
                svg += &(bubble(x, top + 14.0, value, radius_of_one)
                    + &text(x + 18.0, top + 18.0, "", &Format::Significant.show(value)));
            }
            top += 32.0;
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {top}\" width=\"{WIDTH}\" height=\"{top}\" role=\"img\" \
             aria-label=\"{}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"11.5\" fill=\"#222\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{svg}</svg>\n",
            escape::xml(&self.caption)
        )
    }

    fn largest_bubble(&self) -> Option<f64> {
        let marks = self.panels.iter().flat_map(|panel| &panel.marks);
        let values =
            marks.filter_map(|mark| if let Shape::Bubbles(values) = &mark.shape { Some(values) } else { None });
        values.flatten().map(|value| value[2].abs()).filter(|size| size.is_normal()).reduce(f64::max)
    }
}

/// The first mark with each label.
fn labelled<'a>(marks: impl IntoIterator<Item = &'a Mark>) -> Vec<&'a Mark> {
    let mut found: Vec<&Mark> = Vec::new();
    for mark in marks {
        if mark.label.is_some() && !found.iter().any(|other| other.label == mark.label) {
            found.push(mark);
        }
    }
    found
}
