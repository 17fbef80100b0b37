//! FLR's units, against the thousands, kilograms and tonnes in which a stock is held.

/// What takes the values of the slot `name` from its `units` to otolith's, and what those are. Units that are not
/// stated are otolith's already. `None` for units that are not known.
pub fn conversion(name: &str, units: &str) -> Option<(f64, &'static str)> {
    let units = units.to_lowercase().replace(' ', "");
    let multiple = |word: &str| match word {
        "1" | "10^0" | "individuals" => Some(1.0),
        "10^3" | "thousand" | "thousands" | "000" | "000s" | "'000" | "000's" => Some(1e3),
        "10^6" | "million" | "millions" => Some(1e6),
        "10^9" | "billion" | "billions" => Some(1e9),
        _ => word.parse().ok().filter(|multiple| [10.0, 1e2, 1e3, 1e4, 1e5, 1e6, 1e9].contains(multiple)),
    };
    let kilograms = |word: &str| match word {
        "g" | "gr" | "gram" | "grams" => Some(1e-3),
        "kg" | "kgs" => Some(1.0),
        "t" | "mt" | "ton" | "tons" | "tonne" | "tonnes" => Some(1e3),
        "kt" | "1000t" | "10^3t" | "t*1000" | "1000*t" => Some(1e6),
        _ => None,
    };
    // FLR gives a sum of products the product of its factors' units.
    let product =
        || units.split_once('*').and_then(|(numbers, weights)| Some(multiple(numbers)? * kilograms(weights)?));
    match name {
        _ if units.split('*').any(|part| ["", "na"].contains(&part)) || units == "nana" => Some((1.0, "")),
        "catch" | "landings" | "discards" => Some((kilograms(&units).or_else(product)? / 1e3, "tonnes")),
        _ if name.ends_with(".wt") => Some((kilograms(&units)?, "kg")),
        _ if name.ends_with(".n") => Some((multiple(&units)? / 1e3, "thousands")),
        _ => Some((1.0, "")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_come_to_thousands_kilograms_and_tonnes() {
        for (name, units, factor) in [
            ("catch.n", "10^3", Some(1.0)),
            ("catch.n", "1e+06", Some(1e3)),
            ("stock.n", "1", Some(1e-3)),
            ("stock.wt", "g", Some(1e-3)),
            ("catch", "kg", Some(1e-3)),
            ("catch", "1000 * kg", Some(1.0)),
            ("catch", "NA * NA", Some(1.0)),
            ("m", "m", Some(1.0)),
            ("catch.wt", "lb", None),
        ] {
            assert_eq!(conversion(name, units).map(|(factor, _)| factor), factor, "{name} in {units}");
        }
    }
}
