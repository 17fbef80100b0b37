//! Arranges a figure's panels in rows.

use super::drawing::{Drawing, Tile, WIDTH};
use super::frame::{Frame, Sketch};
use super::legend::{self, Entry};
use super::scale::range_of;
use super::{AxisKind, Figure, Geometry, Mark, Panel};

const HALF: f64 = WIDTH / 2.0;
/// The width of a figure's only panel.
const LONE: f64 = 520.0;

impl Panel {
    pub(super) fn has_bubbles(&self) -> bool {
        self.marks.iter().any(|mark| matches!(mark.shape, Geometry::Bubbles(_)))
    }

    /// Whether its bubbles or names would be crowded in a panel of this width.
    fn outgrows(&self, width: f64) -> bool {
        let room = width - 60.0;
        match &self.x.kind {
            AxisKind::Categories(names) => 40.0 * names.len() as f64 > room,
            _ if self.has_bubbles() => range_of(self.marks.iter().flat_map(Mark::extent).map(|point| point[0]))
                .is_some_and(|(first, last)| 10.0 * (last - first) > room),
            _ => false,
        }
    }
}

impl Figure {
    pub fn draw(&self) -> Drawing {
        self.with_distinct_lines().lay_out()
    }

    fn lay_out(&self) -> Drawing {
        let (own_legends, mut legend) = self.legends();
        let is_lone = self.panels.len() == 1;
        let sketch = |(panel, legend): (_, &Vec<Entry>)| {
            let usual = if is_lone { LONE } else { HALF };
            let width = if Panel::outgrows(panel, usual) { WIDTH } else { usual };
            (Sketch::new(panel, legend, width, self.plot_height(panel)), width)
        };
        let rows = in_rows(self.panels.iter().zip(&own_legends).map(sketch));
        let rows = lined_up(rows, self.panels.iter().any(|panel| panel.y.has_names()));

        let values = self.bubble_values();
        let largest = values.iter().map(|value| value.abs()).filter(|size| size.is_normal()).reduce(f64::max);
        let radius_of_one = largest_radius(rows.iter().flatten(), values.iter().any(|&value| value < 0.0))
            / largest.unwrap_or(1.0).sqrt();
        legend.extend(largest.into_iter().flat_map(|largest| legend::size_key(&values, largest, radius_of_one)));
        let tile = |frame: &Frame| {
            let (svg, height) = frame.draw(radius_of_one);
            Tile { svg, width: frame.width, height: height.ceil(), description: frame.panel.description() }
        };
        let rows = rows.iter().map(|row| row.iter().map(tile).collect()).collect();
        Drawing { rows, legend, has_size_key: largest.is_some(), caption: self.caption.clone() }
    }

    fn plot_height(&self, panel: &Panel) -> f64 {
        match (self.panels.len(), &panel.x.kind) {
            (1, AxisKind::Whole | AxisKind::Categories(_)) => 210.0,
            (1, _) => 270.0,
            (2, _) => 180.0,
            (3..=6, _) => 150.0,
            _ => 125.0,
        }
    }

    /// Each panel's own legend, and the figure's. A lone panel has only the figure's.
    fn legends(&self) -> (Vec<Vec<Entry>>, Vec<Entry>) {
        let mut own: Vec<Vec<Entry>> = self.panels.iter().map(legend::entries).collect();
        let all = own.concat();
        let is_common = |entry: &Entry| {
            let namesakes = all.iter().filter(|other| other.label == entry.label).count();
            let twins = all.iter().filter(|other| *other == entry).count();
            self.panels.len() == 1 || (twins > 1 && 2 * twins > namesakes)
        };
        let is_distinct =
            |entry: &Entry| all.iter().all(|other| (other.label == entry.label) == (other.swatch == entry.swatch));
        let mut common = Vec::new();
        for entries in &mut own {
            // A panel's legend is not split in two, unless what is its own could be mistaken in the figure's.
            let joins =
                entries.iter().any(is_common) && entries.iter().all(|entry| is_common(entry) || is_distinct(entry));
            for entry in entries.extract_if(.., |entry| joins || is_common(entry)) {
                if !common.contains(&entry) {
                    common.push(entry);
                }
            }
        }
        (own, common)
    }

    fn bubble_values(&self) -> Vec<f64> {
        let marks = self.panels.iter().flat_map(|panel| &panel.marks);
        let values =
            marks.filter_map(|mark| if let Geometry::Bubbles(values) = &mark.shape { Some(values) } else { None });
        values.flatten().map(|value| value[2]).collect()
    }
}

fn in_rows<T>(items: impl Iterator<Item = (T, f64)>) -> Vec<Vec<T>> {
    let (mut rows, mut used): (Vec<Vec<T>>, _) = (Vec::new(), 0.0);
    for (item, width) in items {
        match rows.last_mut() {
            Some(row) if used + width <= WIDTH => {
                row.push(item);
                used += width;
            }
            _ => {
                rows.push(vec![item]);
                used = width;
            }
        }
    }
    rows
}

/// Gives the plots of a row one top and one height, and all of them one left margin unless names need more.
fn lined_up(mut rows: Vec<Vec<Sketch>>, has_names: bool) -> Vec<Vec<Frame>> {
    for row in &mut rows {
        let head = row.iter().map(|sketch| sketch.room.head).fold(0.0, f64::max);
        let plot = row.iter().map(|sketch| sketch.room.plot).fold(0.0, f64::max);
        for sketch in row {
            sketch.room.head = head;
            sketch.set_plot_height(plot);
        }
    }
    if !has_names {
        let left = rows.iter().flatten().map(|sketch| sketch.room.left).fold(0.0, f64::max);
        rows.iter_mut().flatten().for_each(|sketch| sketch.room.left = left);
    }
    rows.into_iter().map(|row| row.into_iter().map(Sketch::frame).collect()).collect()
}

/// The radius of the largest bubble: as much as the closest years and ages allow, within reason. Large residuals are
/// rare and may overlap a little. Large amounts come side by side, and would merge.
fn largest_radius<'a>(frames: impl Iterator<Item = &'a Frame<'a>>, are_residuals: bool) -> f64 {
    let (across, up, least) = if are_residuals { (0.85, 0.6, 5.5) } else { (0.55, 0.5, 3.0) };
    let with_bubbles = frames.filter(|frame| frame.panel.has_bubbles());
    with_bubbles.map(|frame| (across * frame.x.unit()).min(up * frame.y.unit())).fold(11.0, f64::min).max(least)
}
