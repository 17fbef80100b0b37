//! Numbers as a reader sees them. CSV files keep every digit.

use serde::{Deserialize, Serialize};

use crate::analysis::rounding;

pub const MISSING: &str = "–";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Format {
    /// About three significant digits, but every digit before the point.
    Significant,
    Decimals(usize),
    /// A share shown as a percentage, with this many decimals.
    Percent(usize),
    /// ICES rounding: three significant digits if the first is 1, otherwise two. Not for biomass, catch or numbers.
    Ices,
    /// A change that is already in percent, with its sign and ICES rounding.
    IcesPercent,
    /// A share shown as a percentage with its sign, and with this many decimals.
    Change(usize),
}

impl Format {
    /// The format that suits the typical one among `values`, so that they line up.
    pub fn suiting(values: impl Iterator<Item = f64>) -> Self {
        let mut sizes: Vec<f64> = values.map(f64::abs).filter(|size| size.is_normal()).collect();
        if sizes.iter().all(|size| size.fract() == 0.0) {
            return Self::Decimals(0);
        }
        let middle = sizes.len() / 2;
        match *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 {
            typical if typical >= 0.01 => Self::Decimals(decimals_for(typical).min(3)),
            _ => Self::Significant,
        }
    }

    /// The format for a number that a template prints bare. A short one, such as a setting, stays as it is.
    pub(crate) fn natural(value: f64) -> Self {
        let decimals = value.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
        if decimals <= 4 { Self::Decimals(decimals) } else { Self::Significant }
    }

    /// What the number is, if it is shown with a per cent sign.
    pub(super) fn stored_as(self) -> Option<&'static str> {
        match self {
            Self::Percent(_) | Self::Change(_) => Some("share"),
            Self::IcesPercent => Some("percent"),
            _ => None,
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
            Self::Change(decimals) => {
                let text = Self::Percent(decimals).show(value);
                if value > 0.0 && text.bytes().any(|digit| (b'1'..=b'9').contains(&digit)) {
                    format!("+{text}")
                } else {
                    text
                }
            }
            Self::Ices => rounding::ices(without_noise(value)),
            Self::IcesPercent => rounding::ices_percent(without_noise(value)),
        }
    }
}

fn decimals_for(size: f64) -> usize {
    [100.0, 10.0, 1.0, 0.1, 0.01, 0.001].iter().take_while(|&&limit| size < limit).count()
}

/// Twelve digits, so that a target of 0.2 that was met as 0.19999999999999 is rounded as 0.2 is.
fn without_noise(value: f64) -> f64 {
    if value.abs() < 1e-9 { 0.0 } else { format!("{value:.11e}").parse().unwrap_or(value) }
}

fn grouped(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let is_negative = value < 0.0 && text.bytes().any(|digit| digit > b'0');
    let whole = text.find('.').unwrap_or(text.len());
    (1..whole.div_ceil(3)).for_each(|group| text.insert(whole - 3 * group, ','));
    if is_negative {
        text.insert(0, '-');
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
        let bare = [0.5, 2.0, -123456.0, 1234567.891234].map(|value| Format::natural(value).show(value));
        assert_eq!(bare, ["0.5", "2", "-123,456", "1,234,568"]);
    }

    #[test]
    fn a_solver_s_last_digits_do_not_change_ices_rounding() {
        assert_eq!([0.2 - 1e-15, 1e-14, f64::NAN].map(|value| Format::Ices.show(value)), ["0.20", "0.00", "–"]);
        assert_eq!(Format::IcesPercent.show(9.546), "+9.5%");
    }
}
