//! One panel: its title, legend, axes and plot.

use super::legend::{self, Entry};
use super::scale::{Scale, range_of};
use super::svg::{BASELINE, CENTRED, FLUSH_RIGHT, LINE, Px, put, text, upright_text, widest, width_of, wrapped};
use super::{AxisKind, Mark, Panel};

/// How much wider bold text is.
const BOLD: f64 = 1.2;
/// The most room that a category's name takes when it is turned upright.
const LONGEST_NAME: f64 = 130.0;

/// The room that a panel needs. Those in one row share theirs, so that their plots line up.
#[derive(Clone, Copy, Default)]
pub struct Room {
    /// Above the plot.
    pub head: f64,
    /// The plot's height.
    pub plot: f64,
    /// To the left of the plot.
    pub left: f64,
}

/// A panel before its room is settled.
pub struct Sketch<'a> {
    panel: &'a Panel,
    width: f64,
    xs: Vec<f64>,
    ys: Vec<f64>,
    heading: String,
    pub room: Room,
}

impl<'a> Sketch<'a> {
    /// `height` is the plot's usual height. Many ages or names make it taller.
    pub fn new(panel: &'a Panel, legend: &[Entry], width: f64, height: f64) -> Self {
        let (xs, ys): (_, Vec<f64>) = panel.marks.iter().flat_map(Mark::extent).map(|[x, y]| (x, y)).unzip();
        let (mut heading, mut head) = (String::new(), 3.0);
        for line in wrapped(&panel.title, (width - 8.0) / BOLD, 3) {
            text(&mut heading, 4.0, head + 12.0, r#" font-weight="bold" font-size="13""#, &line);
            head += LINE + 2.0;
        }
        head += legend::draw(&mut heading, legend, 4.0, head, width - 8.0) + 9.0;
        let plot = match &panel.y.kind {
            AxisKind::Categories(names) => {
                let lines = names.iter().map(|name| side_label(name, width).len()).max().unwrap_or(1);
                ((names.len() as f64 + 0.2) * (LINE * lines as f64 + 9.0)).max(70.0)
            }
            AxisKind::Whole if panel.has_bubbles() => {
                let (low, high) = range_of(ys.iter().copied()).unwrap_or_default();
                (19.0 * (high - low + 1.3)).clamp(90.0, 340.0)
            }
            _ => height,
        };
        let mut sketch = Self { panel, width, xs, ys, heading, room: Room { head, plot, left: 0.0 } };
        sketch.set_plot_height(plot);
        sketch
    }

    /// The ticks follow from the height, and the left margin from the ticks.
    pub fn set_plot_height(&mut self, height: f64) {
        let y = Scale::up(&self.panel.y, &self.ys, height);
        let ticks = widest(y.ticks.iter().flat_map(|tick| side_label(&tick.1, self.width)));
        self.room.plot = height;
        self.room.left = 15.0 + LINE * axis_label(&y, height).len() as f64 + ticks;
    }

    pub fn frame(self) -> Frame<'a> {
        let Room { head, plot, left } = self.room;
        let mut y = Scale::up(&self.panel.y, &self.ys, plot);
        y.ends = if self.panel.y.has_names() { (head, head + plot) } else { (head + plot, head) };
        let mut x = Scale::across(&self.panel.x, &self.xs, self.width - left - 26.0);
        let overhang = x.ticks.last().filter(|_| !self.panel.x.has_names()).map_or(0.0, |tick| width_of(&tick.1) / 2.0);
        let inset = if self.panel.has_bubbles() { 3.0 } else { 0.0 };
        x.ends = (left + inset, self.width - (overhang + 2.0).max(16.0));
        Frame { panel: self.panel, width: self.width, heading: self.heading, x, y }
    }
}

fn side_label(name: &str, panel_width: f64) -> Vec<String> {
    wrapped(name, 0.42 * panel_width, 3)
}

fn axis_label(y: &Scale, plot_height: f64) -> Vec<String> {
    wrapped(&y.label, plot_height + 16.0, 3)
}

/// A panel with its scales.
pub struct Frame<'a> {
    pub panel: &'a Panel,
    pub width: f64,
    heading: String,
    pub x: Scale,
    pub y: Scale,
}

impl Frame<'_> {
    pub fn top(&self) -> f64 {
        self.y.ends.0.min(self.y.ends.1)
    }

    pub fn bottom(&self) -> f64 {
        self.y.ends.0.max(self.y.ends.1)
    }

    /// The panel as SVG, and its height.
    pub fn draw(&self, radius_of_one: f64) -> (String, f64) {
        let mut svg = self.heading.clone();
        self.draw_y_axis(&mut svg);
        let layer = |on_top| self.panel.marks.iter().filter(move |mark| mark.on_top == on_top);
        layer(false).chain(layer(true)).for_each(|mark| self.draw_mark(&mut svg, mark, radius_of_one));
        let height = self.draw_x_axis(&mut svg);
        self.draw_notes(&mut svg);
        self.draw_targets(&mut svg);
        (svg, height)
    }

    fn draw_y_axis(&self, svg: &mut String) {
        let ((start, end), mut grid) = (self.x.ends, String::new());
        for (value, label) in &self.y.ticks {
            let (y, lines) = (self.y.at(*value), side_label(label, self.width));
            put!(grid, "M{} {}H{}", Px(start), Px(y), Px(end));
            let first = y + BASELINE - LINE * (lines.len() as f64 - 1.0) / 2.0;
            for (line, words) in (0..).zip(&lines) {
                text(svg, start - 7.0, first + LINE * f64::from(line), FLUSH_RIGHT, words);
            }
        }
        put!(svg, r##"<path d="{grid}" stroke="#e3e6e9"/>"##);
        for (line, words) in (1..).zip(axis_label(&self.y, self.bottom() - self.top())) {
            upright_text(svg, LINE * f64::from(line) - 1.0, (self.top() + self.bottom()) / 2.0, CENTRED, &words);
        }
    }

    /// Returns where its labels end.
    fn draw_x_axis(&self, svg: &mut String) -> f64 {
        let ((start, end), bottom) = (self.x.ends, self.bottom());
        put!(svg, r#"<path d="M{} {}H{}"#, Px(start), Px(bottom), Px(end));
        self.x.ticks.iter().for_each(|tick| put!(svg, "M{} {}v4", Px(self.x.at(tick.0)), Px(bottom)));
        svg.push_str(r##"" stroke="#555"/>"##);
        let mut y = bottom + 2.0 + self.draw_x_ticks(svg);
        for words in wrapped(&self.x.label, end - start + 20.0, 2) {
            y += LINE;
            text(svg, (start + end) / 2.0, y, CENTRED, &words);
        }
        y + 10.0
    }

    /// Returns their height. Names wrap if their words fit side by side, and are turned upright if not.
    fn draw_x_ticks(&self, svg: &mut String) -> f64 {
        let room = if self.panel.x.has_names() { self.x.unit() - 4.0 } else { self.width };
        let fits = |name: &str| widest(name.split(' ')) <= room && wrapped(name, room, 5).len() <= 4;
        let mut height: f64 = 0.0;
        if self.x.ticks.iter().all(|tick| fits(&tick.1)) {
            for (value, name) in &self.x.ticks {
                for (line, words) in (1..).zip(wrapped(name, room, 4)) {
                    height = height.max(LINE * f64::from(line));
                    text(svg, self.x.at(*value), self.bottom() + 2.0 + LINE * f64::from(line), CENTRED, &words);
                }
            }
            return height;
        }
        for (value, name) in self.x.ticks.iter().step_by((14.0 / self.x.unit()).ceil().max(1.0) as usize) {
            let words = wrapped(name, LONGEST_NAME, 1).concat();
            height = height.max(width_of(&words) + 6.0);
            upright_text(svg, self.x.at(*value) + BASELINE, self.bottom() + 7.0, FLUSH_RIGHT, &words);
        }
        height
    }
}
