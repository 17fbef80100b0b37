//! Puts each note beside its point, where it hides the least.

use super::Geometry;
use super::frame::Frame;
use super::svg::{BASELINE, text, width_of};

const HALF_HEIGHT: f64 = 6.0;
/// Keeps a note legible over lines and clouds of points.
const HALO: &str = r##" stroke="#fff" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke""##;

/// Left, right, top and bottom on the page.
type Area = [f64; 4];

fn overlap(a: &Area, b: &Area) -> bool {
    a[0] < b[1] && b[0] < a[1] && a[2] < b[3] && b[2] < a[3]
}

impl Frame<'_> {
    /// A note for which there is no free place is left out, since two on top of each other say nothing.
    pub(super) fn draw_notes(&self, svg: &mut String) {
        let notes = self.panel.marks.iter().filter_map(|mark| match &mark.shape {
            Geometry::Note([x, y], words) if self.holds(*x, *y) => Some((self.x.at(*x), self.y.at(*y), words)),
            _ => None,
        });
        let (mut taken, mut data): (Vec<Area>, _) = (Vec::new(), None);
        for (x, y, words) in notes {
            let data = data.get_or_insert_with(|| self.occupied());
            let free =
                self.places(x, y, width_of(words)).filter(|area| !taken.iter().any(|other| overlap(area, other)));
            if let Some(area) = free.min_by_key(|area| data.iter().filter(|other| overlap(area, other)).count()) {
                text(svg, area[0], area[2] + HALF_HEIGHT + BASELINE, HALO, words);
                taken.push(area);
            }
        }
    }

    /// The places around a point that lie within the panel, the best first.
    fn places(&self, x: f64, y: f64, width: f64) -> impl Iterator<Item = Area> {
        let (right, centre, left) = (x + 5.0, x - width / 2.0, x - 5.0 - width);
        let (above, below) = (y - 11.0, y + 11.0);
        let beside = [(right, y), (left, y), (centre, above), (centre, below)];
        let corners = [(right, above), (left, above), (right, below), (left, below)];
        let (start, end) = (self.x.ends.0, self.x.ends.1 + 8.0);
        let (top, bottom) = (self.top() - 7.0, self.bottom());
        beside
            .into_iter()
            .chain(corners)
            .map(move |(left, middle)| [left, left + width, middle - HALF_HEIGHT, middle + HALF_HEIGHT])
            .filter(move |area| area[0] >= start && area[1] <= end && area[2] >= top && area[3] <= bottom)
    }

    /// Roughly where the data lie.
    fn occupied(&self) -> Vec<Area> {
        let spot = |x: f64, y: f64| [x - 2.0, x + 2.0, y - 2.0, y + 2.0];
        let on_page = |&[x, y]: &[f64; 2]| (self.x.at(x), self.y.at(y));
        let block = |sides: [f64; 4]| {
            let ((x, y), (other_x, other_y)) = (on_page(&[sides[0], sides[2]]), on_page(&[sides[1], sides[3]]));
            [x.min(other_x), x.max(other_x), y.min(other_y), y.max(other_y)]
        };
        let along = |pair: &[[f64; 2]]| {
            let (from, to) = (on_page(&pair[0]), on_page(&pair[1]));
            [0.0, 0.25, 0.5, 0.75].map(|share| spot(from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)))
        };
        let mut areas = Vec::new();
        for mark in self.panel.marks.iter().filter(|mark| !mark.is_cloud()) {
            match &mark.shape {
                Geometry::Points(points) => areas.extend(points.iter().map(on_page).map(|(x, y)| spot(x, y))),
                Geometry::Line(points) => areas.extend(points.windows(2).flat_map(along)),
                Geometry::Bars(points) => areas.extend(super::marks::bar_sides(points).map(block)),
                Geometry::Boxes(boxes) => areas.extend(boxes.iter().copied().map(block)),
                Geometry::Level(y) => areas.push(block([f64::MIN, f64::MAX, *y, *y])),
                Geometry::Upright(x) => areas.push(block([*x, *x, f64::MIN, f64::MAX])),
                _ => {}
            }
        }
        areas
    }
}
