//! Numbers in Fortran's `ES` format, and the `.det` and `.prn` files that are made of them.

use std::fmt::Write;

use crate::stock::Span;

/// Appends `value` as Fortran's `ESwidth.decimals` writes it, or `NA`.
pub fn scientific(text: &mut String, value: f64, width: usize, decimals: usize) {
    let start = text.len();
    // Writing to a string cannot fail.
    _ = if value.is_finite() { write!(text, "{value:.decimals$E}") } else { write!(text, "NA") };
    if let Some(mark) = text[start..].find('E').map(|mark| start + mark + 1) {
        if !text[mark..].starts_with('-') {
            text.insert(mark, '+');
        }
        if text.len() == mark + 2 {
            text.insert(mark + 1, '0');
        }
    }
    const BLANKS: &str = "                 ";
    text.insert_str(start, &BLANKS[..width.saturating_sub(text.len() - start).min(BLANKS.len())]);
}

/// The `.det` file, from each trial's loss, MSY, Bmsy, B/Bmsy, F/Fmsy, B1/K and K, and then the `extra` columns.
pub fn details(extra: &[String], trials: impl Iterator<Item = Vec<f64>>) -> String {
    let mut text = String::from(
        "trial        loss              msy            bmsy            brel            frel            b1.k               k",
    );
    text.extend(extra.iter().map(|name| format!("{name:>16}")));
    for (number, values) in (1..).zip(trials) {
        text += &format!("\n{number:>4}");
        values.iter().for_each(|&value| scientific(&mut text, value, 16, 8));
    }
    text + "\n"
}

/// The `.prn` file. A column that is short of `years` ends in `NA`.
pub fn printout(years: Span, columns: &[(String, Vec<f64>)]) -> String {
    let mut text = String::from(" year");
    text.extend(columns.iter().map(|(name, _)| format!("{name:>12}")));
    for (row, year) in years.iter().enumerate() {
        text += &format!("\n{year:>5}");
        for (_, values) in columns {
            scientific(&mut text, values.get(row).copied().unwrap_or(f64::NAN), 12, 4);
        }
    }
    text + "\n"
}
