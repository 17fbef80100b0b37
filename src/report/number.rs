//! Numbers as a reader sees them. CSV files keep every digit.

use serde::{Deserialize, Serialize};

pub const MISSING: &str = "–";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Format {
    /// About three significant digits, but every digit before the point.
    Significant,
    Decimals(usize),
    /// A share shown as a percentage, with this many decimals.
    Percent(usize),
}

impl Format {
    /// The format that suits the typical one among `values`, so that they line up.
    pub fn suiting(values: impl Iterator<Item = f64>) -> Self {
        let mut sizes: Vec<f64> = values.map(f64::abs).filter(|size| size.is_normal()).collect();
        sizes.sort_by(f64::total_cmp);
        match sizes.get(sizes.len() / 2) {
            _ if sizes.iter().all(|size| size.fract() == 0.0) => Self::Decimals(0),
            Some(&typical) if typical >= 0.01 => Self::Decimals(decimals_for(typical).min(3)),
            _ => Self::Significant,
        }
    }

    pub fn show(self, value: f64) -> String {
        match self {
            _ if !value.is_finite() => MISSING.to_owned(),
            _ if value.abs() >= 1e15 => format!("{value:.2e}"),
            Self::Significant if value == 0.0 => "0".to_owned(),
            Self::Significant if value.abs() < 1e-4 => format!("{value:.2e}"),
            Self::Significant => grouped(value, decimals_for(value.abs())),
            Self::Decimals(decimals) => grouped(value, decimals.min(17)),
            Self::Percent(decimals) => Self::Decimals(decimals).show(100.0 * value) + "%",
        }
    }
}

fn decimals_for(size: f64) -> usize {
    [100.0, 10.0, 1.0, 0.1, 0.01, 0.001].iter().take_while(|&&limit| size < limit).count()
}

fn grouped(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::from(if value < 0.0 && digits.bytes().any(|digit| digit > b'0') { "-" } else { "" });
    for (position, digit) in digits.char_indices() {
        if position > 0 && position < whole && (whole - position) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_carry_sensible_precision() {
        let shown = [27693.4, 0.15678, -1.234, 0.0, 1.5e-7, f64::NAN].map(|value| Format::Significant.show(value));
        assert_eq!(shown, ["27,693", "0.157", "-1.23", "0", "1.50e-7", "–"]);
        assert_eq!([Format::Decimals(2).show(-0.001), Format::Percent(0).show(0.951)], ["0.00", "95%"]);
    }
}
