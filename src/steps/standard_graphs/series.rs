//! The yearly rows of a submission.

use std::collections::BTreeSet;

use crate::error::list_some;
use crate::formats::standard_graphs::Fields;
use crate::steps::summary::{Timeline, Track};
use crate::stock::Year;

/// Each with its field, in the format's order.
fn tracks(timeline: &Timeline) -> [(&'static str, &Track); 7] {
    [
        ("Recruitment", &timeline.recruitment),
        ("TBiomass", &timeline.total_biomass),
        ("StockSize", &timeline.stock_size),
        ("Catches", &timeline.catch),
        ("Landings", &timeline.landings),
        ("Discards", &timeline.discards),
        ("FishingPressure", &timeline.fishing_pressure),
    ]
}

pub fn years(timeline: &Timeline) -> Vec<Fields> {
    let row = |year: Year| {
        let mut fields = Fields::default();
        fields.text("Year", year);
        for (name, track) in tracks(timeline) {
            let limits = track.limits.get(&year);
            fields.number(&format!("Low_{name}"), limits.map(|ends| ends[0]));
            fields.number(name, track.get(year));
            fields.number(&format!("High_{name}"), limits.map(|ends| ends[1]));
        }
        fields
    };
    timeline.years().into_iter().flatten().map(row).collect()
}

/// Names the years in which the file has a value outside its own interval.
pub fn outside_intervals(timeline: &Timeline) -> Option<String> {
    let mut years = BTreeSet::new();
    for (_, track) in tracks(timeline) {
        let is_outside = |&(year, value): &(Year, f64)| {
            track.limits.get(&year).is_some_and(|ends| value < ends[0] || value > ends[1])
        };
        years.extend(track.iter().filter(is_outside).map(|(year, _)| year));
    }
    (!years.is_empty())
        .then(|| format!("the file has an estimate outside its own interval in {}", list_some(years.into_iter().rev())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_estimate_outside_its_interval_is_named_by_its_year() {
        let mut timeline = Timeline::default();
        timeline.stock_size.values = [(2002, 100.0), (2003, 100.0)].into();
        timeline.stock_size.limits = [(2002, [100.0, 110.0]), (2003, [101.0, 110.0])].into();
        assert!(outside_intervals(&timeline).unwrap().ends_with("interval in 2003"));
    }
}
