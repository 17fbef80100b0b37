//! Lengths and text in SVG.

use std::fmt;

use crate::report::escape;

pub const FONT_SIZE: f64 = 12.0;
/// The height of a line of text.
pub const LINE: f64 = 15.0;
/// From the middle of a line down to its baseline.
pub const BASELINE: f64 = 4.0;

/// Appends formatted text to a `String`, which cannot fail.
macro_rules! put {
    ($svg:expr, $($format:tt)+) => {{
        use std::fmt::Write as _;
        _ = write!($svg, $($format)+);
    }};
}
pub(super) use put;

/// A length, printed to a tenth. Whole numbers print several times faster than real ones.
#[derive(Clone, Copy)]
pub struct Px(pub f64);

impl fmt::Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let tenths = (10.0 * self.0).round() as i64;
        let (sign, size) = (if tenths < 0 { "-" } else { "" }, tenths.unsigned_abs());
        match size % 10 {
            0 => write!(f, "{sign}{}", size / 10),
            tenth => write!(f, "{sign}{}.{tenth}", size / 10),
        }
    }
}

pub const CENTRED: &str = r#" text-anchor="middle""#;
pub const FLUSH_RIGHT: &str = r#" text-anchor="end""#;

pub fn text(svg: &mut String, x: f64, y: f64, attributes: &str, words: &str) {
    put!(svg, r#"<text x="{}" y="{}"{attributes}>{}</text>"#, Px(x), Px(y), escape::xml(words));
}

/// Text that reads upwards.
pub fn upright_text(svg: &mut String, x: f64, y: f64, attributes: &str, words: &str) {
    text(svg, -y, x, &format!(r#"{attributes} transform="rotate(-90)""#), words);
}

pub fn width_of(words: &str) -> f64 {
    FONT_SIZE * ems_of(words)
}

/// An upper bound on the width of text in Helvetica, Arial or DejaVu Sans Condensed.
pub fn ems_of(words: &str) -> f64 {
    let ems = |c: char| match c {
        ' ' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '/' | '|' => 0.30,
        'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' | '!' => 0.37,
        'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' => 0.53,
        'm' | 'M' | 'W' | '%' | '@' | 'Æ' | 'æ' | '…' | '\u{2e80}'.. => 1.0,
        '✓' | '✗' => 0.85,
        'w' | '+' | '=' | '<' | '>' | '#' | '&' | '~' | '^' | '−' | '×' | '≤' | '≥' | '±' => 0.76,
        c if c.is_uppercase() => 0.74,
        _ => 0.575,
    };
    words.chars().map(ems).sum()
}

/// Breaks text into at most `most` lines of `width`. What is left over becomes an ellipsis.
pub fn wrapped(words: &str, width: f64, most: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), words.trim());
    while !rest.is_empty() {
        let is_last = lines.len() + 1 >= most;
        if width_of(rest) <= width {
            lines.push(rest.to_owned());
            break;
        }
        let fitting = fitting_start(rest, width - if is_last { width_of("…") } else { 0.0 });
        if is_last {
            lines.push(format!("{}…", fitting.trim_end()));
            break;
        }
        let at_space = rest[fitting.len()..].starts_with(' ');
        let end = fitting.rfind([' ', '_', '-']).filter(|_| !at_space).map_or(fitting.len(), |gap| gap + 1);
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
    }
    lines
}

/// The longest start of `words` within `width`, and at least one character.
fn fitting_start(words: &str, width: f64) -> &str {
    let mut used = 0.0;
    let overflow = words.char_indices().find(|&(position, c)| {
        used += width_of(c.encode_utf8(&mut [0; 4]));
        used > width && position > 0
    });
    &words[..overflow.map_or(words.len(), |(position, _)| position)]
}

pub fn widest<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> f64 {
    lines.into_iter().map(|line| width_of(line.as_ref())).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_print_to_a_tenth() {
        assert_eq!([3.0, 12.34, -0.26, -0.01].map(|length| Px(length).to_string()), ["3", "12.3", "-0.3", "0"]);
    }

    #[test]
    fn long_text_wraps_at_spaces_and_then_is_cut() {
        assert_eq!(wrapped("Scottish groundfish survey", 120.0, 2), ["Scottish groundfish", "survey"]);
        let lines = wrapped(&"Æ".repeat(99), 60.0, 2);
        assert_eq!(lines, ["ÆÆÆÆÆ", "ÆÆÆÆ…"]);
    }
}
