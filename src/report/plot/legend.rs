//! Legends and the bubbles' size key. They lie outside the plots, so they cover no data.

use super::scale::round_step;
use super::style::radius;
use super::style::{NEGATIVE, POSITIVE, SWATCH, circle};
use super::svg::{BASELINE, LINE, Px, put, text, widest, wrapped};
use super::{Geometry, Panel};
use crate::report::Format;

/// From the start of an entry to its label.
const INDENT: f64 = SWATCH + 5.0;
/// Between entries.
const GAP: f64 = 10.0;

#[derive(Clone, PartialEq)]
pub struct Entry {
    pub label: String,
    /// SVG, from the origin rightwards.
    pub swatch: String,
    pub height: f64,
}

/// An entry for each label. Marks that share one, such as a line and its band, share a swatch.
pub fn entries(panel: &Panel) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for mark in panel.marks.iter().filter(|mark| !matches!(mark.shape, Geometry::Bubbles(_) | Geometry::Note(..))) {
        let Some(label) = mark.label.as_ref().filter(|_| mark.is_drawn()) else { continue };
        let swatch = mark.swatch();
        match entries.iter_mut().find(|entry| entry.label == *label) {
            Some(entry) if entry.swatch.contains(&swatch) => {}
            Some(entry) => entry.swatch += &swatch,
            None => entries.push(Entry { label: label.clone(), swatch, height: LINE }),
        }
    }
    entries
}

/// Two round sizes, for each sign that the bubbles have.
pub fn size_key(values: &[f64], largest: f64, radius_of_one: f64) -> Vec<Entry> {
    let large = round_step(largest / 2.5);
    let small = round_step(large / 5.0);
    let entry = |value: f64| {
        let mut swatch = format!("<g {}>", if value < 0.0 { NEGATIVE } else { POSITIVE });
        circle(&mut swatch, SWATCH / 2.0, 0.0, radius(value, radius_of_one), "");
        let digits = format!("{value:.0e}").parse().unwrap_or(value);
        Entry { label: Format::natural(digits).show(digits), swatch: swatch + "</g>", height: SWATCH + 2.0 }
    };
    let occurs = |size: &f64| values.iter().any(|value| value * size > 0.0);
    [large, small, -small, -large].into_iter().filter(occurs).map(entry).collect()
}

/// Draws the entries in rows of `width`, lined up in columns if they take several. Returns their height.
pub fn draw(svg: &mut String, entries: &[Entry], left: f64, top: f64, width: f64) -> f64 {
    let labels: Vec<Vec<String>> = entries.iter().map(|entry| wrapped(&entry.label, width - INDENT, 3)).collect();
    let mut lengths: Vec<f64> = labels.iter().map(|lines| INDENT + widest(lines) + GAP).collect();
    let longest = lengths.iter().copied().fold(0.0, f64::max);
    if lengths.iter().sum::<f64>() > width + GAP && 2.0 * longest <= width + GAP {
        lengths.fill(longest);
    }
    let tallest = entries.iter().map(|entry| entry.height).fold(0.0, f64::max);
    let (mut x, mut y, mut row_height) = (0.0, 0.0, 0.0);
    for ((entry, lines), length) in entries.iter().zip(&labels).zip(lengths) {
        if x > 0.0 && x + length > width + GAP {
            (x, y, row_height) = (0.0, y + row_height, 0.0);
        }
        let middle = top + y + tallest / 2.0;
        put!(svg, r#"<g transform="translate({} {})">{}</g>"#, Px(left + x), Px(middle), entry.swatch);
        for (line, words) in (0..).zip(lines) {
            text(svg, left + x + INDENT, middle + BASELINE + LINE * f64::from(line), "", words);
        }
        row_height = (tallest + 1.0 + LINE * lines.len().saturating_sub(1) as f64).max(row_height);
        x += length;
    }
    y + row_height
}
