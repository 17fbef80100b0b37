//! How ICES rounds F and percentages in its advice: ICES Advice Technical Guidelines 16.5.4 (2017), as its
//! icesAdvice package applies them. Biomass, catch and numbers are exempt.

/// Three significant figures if the first is 1, and otherwise two. Empty for a missing value.
pub fn ices(value: f64) -> String {
    if !value.is_finite() {
        return String::new();
    }
    if value == 0.0 {
        return "0.00".to_owned();
    }
    let scientific = format!("{:e}", value.abs());
    let exponent: i32 = scientific.rsplit('e').next().and_then(|digits| digits.parse().ok()).unwrap_or(0);
    let after_first = if scientific.starts_with('1') { 2 } else { 1 };
    // As R's `signif` does, it scales the value and takes a tie to the even digit, so 0.215 and 0.225 give 0.22.
    let shift = after_first - exponent;
    let power: f64 = format!("1e{}", shift.abs().min(308)).parse().unwrap_or(1.0);
    let rounded =
        if shift < 0 { (value / power).round_ties_even() * power } else { (value * power).round_ties_even() / power };
    // The decimals are settled before rounding, so 0.996 gives 1.00.
    let decimals = shift.max(0) as usize;
    format!("{rounded:.decimals$}")
}

/// A change that is already in percent, with its sign.
pub fn ices_percent(percent: f64) -> String {
    match percent.is_finite() {
        true => format!("{}{}%", if percent > 0.0 { "+" } else { "" }, ices(percent)),
        false => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The inputs are the examples of icesAdvice's `icesRound`.
    #[test]
    fn values_follow_the_ices_rule() {
        let values = [0.35776, 0.34665, 0.202, 0.12665, 0.001567, 0.002567, 0.013415, 0.02315, 1.168, 2.15678, 1.0];
        let shown = ["0.36", "0.35", "0.20", "0.127", "0.00157", "0.0026", "0.0134", "0.023", "1.17", "2.2", "1.00"];
        assert_eq!(values.map(ices), shown);
        assert_eq!([0.1996, 0.996, 0.0, f64::NAN].map(ices), ["0.200", "1.00", "0.00", ""]);
    }

    /// From a run of icesAdvice.
    #[test]
    fn ties_go_to_the_even_digit() {
        assert_eq!([0.215, 0.225, 0.355, 0.295].map(ices), ["0.22", "0.22", "0.36", "0.30"]);
    }

    #[test]
    fn percentages_follow_the_ices_rule() {
        let values = [9.546, 10.546, 23.445, -1.482, -9.09, 0.51, 130.11, 584.0, 33.33, -100.0, 0.0];
        let shown =
            ["+9.5%", "+10.5%", "+23%", "-1.48%", "-9.1%", "+0.51%", "+130%", "+580%", "+33%", "-100%", "0.00%"];
        assert_eq!(values.map(ices_percent), shown);
    }
}
