//! A drawn figure, as stand-alone SVG or for a web page.

use super::Figure;
use super::legend::{self, Entry};
use super::style::SWATCH;
use super::svg::{FONT_SIZE, Px, put};
use crate::report::escape;

/// The width of the text on a page.
pub const WIDTH: f64 = 760.0;
/// The tallest drawing that fits an A4 page with its caption, at that width.
const PAGE_HEIGHT: f64 = 960.0;

/// One panel.
pub struct Tile {
    pub svg: String,
    pub width: f64,
    pub height: f64,
    pub description: String,
}

pub struct Drawing {
    pub(super) rows: Vec<Vec<Tile>>,
    pub(super) legend: Vec<Entry>,
    pub(super) has_size_key: bool,
    pub(super) caption: String,
}

fn height_of(row: &[Tile]) -> f64 {
    row.iter().map(|tile| tile.height).fold(0.0, f64::max)
}

impl Figure {
    /// One SVG document, however tall.
    pub fn to_svg(&self) -> String {
        let drawing = self.draw();
        drawing.page(&drawing.rows)
    }
}

impl Drawing {
    fn width(&self) -> f64 {
        self.rows.iter().map(|row| row.iter().map(|tile| tile.width).sum()).fold(1.0, f64::max)
    }

    /// One SVG document, or several if the figure is taller than a page. Each has the legend.
    pub fn to_svg_pages(&self) -> Vec<String> {
        let room = PAGE_HEIGHT - legend::draw(&mut String::new(), &self.legend, 0.0, 0.0, self.width() - 60.0);
        let mut used = self.rows.first().map_or(0.0, |row| height_of(row));
        let pages = self.rows.chunk_by(|_, next| {
            let fits = used + height_of(next) <= room;
            used = height_of(next) + if fits { used } else { 0.0 };
            fits
        });
        pages.map(|rows| self.page(rows)).collect()
    }

    fn page(&self, rows: &[Vec<Tile>]) -> String {
        let (mut body, mut top, width) = (String::new(), 0.0, self.width());
        for row in rows {
            let mut left = 0.0;
            for tile in row {
                put!(body, "<g transform=\"translate({left} {top})\">{}</g>\n", tile.svg);
                left += tile.width;
            }
            top += height_of(row);
        }
        let height = (top + legend::draw(&mut body, &self.legend, 50.0, top, width - 60.0) + 4.0).ceil();
        let descriptions: Vec<&str> = rows.iter().flatten().map(|tile| &*tile.description).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
             height=\"{height}\" role=\"img\" font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" \
             font-size=\"{FONT_SIZE}\" fill=\"#222\">\n<title>{}</title>\n<desc>{}</desc>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n",
            escape::xml(&self.caption),
            escape::xml(&descriptions.join(" ")),
        )
    }

    /// Each panel is an image of its own, so that they stack on a phone and break between printed pages.
    pub fn to_html(&self) -> String {
        let mut html = String::new();
        for row in &self.rows {
            put!(html, "<div class=\"panels\">{}</div>\n", row.iter().map(Tile::to_html).collect::<String>());
        }
        if self.has_size_key {
            put!(html, "<div class=\"panels key\">{}</div>\n", self.legend_tile().to_html());
        } else if !self.legend.is_empty() {
            put!(html, "<ul class=\"legend\">{}</ul>\n", self.legend.iter().map(list_item).collect::<String>());
        }
        html
    }

    /// As wide as a panel, so that a size key shrinks with the bubbles.
    fn legend_tile(&self) -> Tile {
        let (mut svg, width) = (String::new(), self.rows.iter().flatten().map(|tile| tile.width).fold(WIDTH, f64::min));
        let height = legend::draw(&mut svg, &self.legend, 50.0, 1.0, width - 60.0) + 2.0;
        let description =
            "A bubble's area shows its size. Positive ones are filled, and negative ones open.".to_owned();
        Tile { svg, width, height, description }
    }
}

impl Tile {
    fn to_html(&self) -> String {
        let Self { svg, width, height, description } = self;
        let class = if *width == WIDTH { " class=\"wide\"" } else { "" };
        format!(
            "<svg{class} viewBox=\"0 0 {width} {height}\" style=\"--share:{:.1}%\" role=\"img\" \
             aria-label=\"{}\">{svg}</svg>",
            100.0 * width / WIDTH,
            escape::xml(description),
        )
    }
}

fn list_item(Entry { label, swatch, height }: &Entry) -> String {
    let (top, width, label) = (Px(-height / 2.0), SWATCH + 2.0, escape::xml(label));
    format!(r#"<li><svg viewBox="-1 {top} {width} {height}" aria-hidden="true">{swatch}</svg>{label}</li>"#)
}
