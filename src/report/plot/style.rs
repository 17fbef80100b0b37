//! The one look of every mark.

use std::borrow::Cow;

use super::svg::{Px, put};
use super::{Colour, Figure, Geometry, Mark};

/// Okabe & Ito's (2008) colours, which colour-blind readers can tell apart.
const PALETTE: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#555555"];

/// More points than this make a cloud, drawn small and faint so that its density shows.
pub const CLOUD: usize = 150;

/// The width of a mark's sample in a legend.
pub const SWATCH: f64 = 22.0;

/// The unseen stroke makes a small bubble easier to hover over.
pub const POSITIVE: &str = r##"fill="#0072b2" fill-opacity=".75" stroke="#fff" stroke-opacity="0" stroke-width="5""##;
pub const NEGATIVE: &str = r##"fill="#fff" fill-opacity=".3" stroke="#d55e00" stroke-width="1.2""##;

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

    /// Each time the palette starts again, so do the dashes, symbols and tints.
    fn round(self) -> usize {
        if let Self::Series(position) = self { position / PALETTE.len() % 3 } else { 0 }
    }
}

/// For reference lines that would look like another.
const SPARE: [Colour; 4] = [Colour::Black, Colour::Series(4), Colour::Series(5), Colour::Series(7)];

impl Figure {
    /// Where two named reference lines of a panel look the same, the later gets another colour in every panel.
    pub(super) fn with_distinct_lines(&self) -> Cow<'_, Self> {
        let is_line =
            |mark: &Mark| mark.label.is_some() && matches!(mark.shape, Geometry::Level(_) | Geometry::Upright(_));
        let mut figure = Cow::Borrowed(self);
        for panel in 0..self.panels.len() {
            for at in (0..self.panels[panel].marks.len()).filter(|&at| is_line(&self.panels[panel].marks[at])) {
                let marks = &figure.panels[panel].marks;
                let (label, paint) = (marks[at].label.clone(), marks[at].paint());
                let has_twin =
                    marks[..at].iter().any(|other| is_line(other) && other.label != label && other.paint() == paint);
                let is_free = |colour: &Colour| marks.iter().all(|other| !is_line(other) || other.colour != *colour);
                let Some(colour) = SPARE.into_iter().find(is_free).filter(|_| has_twin) else { continue };
                let all = figure.to_mut().panels.iter_mut().flat_map(|panel| &mut panel.marks);
                all.filter(|mark| mark.label == label).for_each(|mark| mark.colour = colour);
            }
        }
        figure
    }
}

impl Mark {
    /// Reference points differ in their dashes too, for print in grey.
    fn dashes(&self) -> &'static str {
        match (self.dashed, self.colour, self.colour.round()) {
            (false, _, 0) => "",
            (true, Colour::Caution, _) | (false, _, 2) => r#" stroke-dasharray="2 2""#,
            (true, Colour::Bad, _) | (true, _, 1..) => r#" stroke-dasharray="9 3 2 3""#,
            _ => r#" stroke-dasharray="6 3""#,
        }
    }

    pub(super) fn is_cloud(&self) -> bool {
        matches!(&self.shape, Geometry::Points(points) if points.len() > CLOUD)
    }

    /// Its SVG attributes.
    pub(super) fn paint(&self) -> String {
        let (colour, dashes) = (self.colour.css(), self.dashes());
        let stroke =
            |width| format!(r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"{dashes}"#);
        let fill = |opacity| format!(r#"fill="{colour}" fill-opacity="{opacity}""#);
        let tint = [0.85, 0.5, 0.25][self.colour.round()];
        match self.shape {
            Geometry::Line(_) => stroke(if self.colour == Colour::Grey { 1.1 } else { 1.8 }),
            Geometry::Level(_) | Geometry::Upright(_) => stroke(1.4),
            Geometry::Whiskers(_) => stroke(1.0),
            Geometry::Points(_) => fill(if self.is_cloud() { 0.35 } else { 1.0 }),
            // Pale orange would be too like pale red, so this is the palette's yellow.
            Geometry::Region(_) if self.colour == Colour::Caution => r##"fill="#f0e442" fill-opacity=".3""##.to_owned(),
            Geometry::Region(_) if self.colour == Colour::Bad => fill(0.3),
            Geometry::Band(_) | Geometry::Region(_) => fill(0.22),
            // A thin gap parts the boxes of a stack, even where two tints are alike.
            Geometry::Boxes(_) => fill(tint) + r##" stroke="#fff" stroke-width=".4""##,
            _ => fill(tint),
        }
    }

    /// One point, to go in a group that has the mark's paint.
    pub(super) fn symbol(&self, svg: &mut String, x: f64, y: f64) {
        match self.colour.round() {
            0 => circle(svg, x, y, if self.is_cloud() { 1.8 } else { 2.7 }, ""),
            1 => put!(svg, r#"<path d="M{} {}h5v5h-5z"/>"#, Px(x - 2.5), Px(y - 2.5)),
            _ => put!(svg, r#"<path d="M{} {}l3.5 6h-7z"/>"#, Px(x), Px(y - 3.5)),
        }
    }

    /// Its sample in a legend, from the origin rightwards.
    pub(super) fn swatch(&self) -> String {
        let (paint, middle) = (self.paint(), SWATCH / 2.0);
        let path = match self.shape {
            Geometry::Line(_) | Geometry::Level(_) | Geometry::Upright(_) => format!("M0 0h{SWATCH}"),
            Geometry::Whiskers(_) => format!("M{middle} -6v12"),
            Geometry::Points(_) => {
                let mut symbol = String::new();
                self.symbol(&mut symbol, middle, 0.0);
                return format!("<g {paint}>{symbol}</g>");
            }
            _ => format!("M0 -5h{SWATCH}v10H0z"),
        };
        format!(r#"<path d="{path}" {paint}/>"#)
    }
}

/// `title` shows on hover, unless it is empty. It must be escaped already.
pub fn circle(svg: &mut String, x: f64, y: f64, radius: f64, title: &str) {
    put!(svg, r#"<circle cx="{}" cy="{}" r="{}""#, Px(x), Px(y), Px(radius));
    if title.is_empty() { svg.push_str("/>") } else { svg.extend(["><title>", title, "</title></circle>"]) }
}

/// A bubble's radius, so that its area shows its size.
pub fn radius(value: f64, radius_of_one: f64) -> f64 {
    (radius_of_one * value.abs().sqrt()).max(0.6)
}
