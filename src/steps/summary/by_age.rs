//! The summary of an age-structured fit, which draws on its bootstrap and the reference points.

use super::Summary;
use super::status::{self, Standing, Status, levels};
use crate::analysis::reference_points::ReferencePoints;
use crate::analysis::{Interval, Uncertainty};
use crate::models::{Fit, Quantity};
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::report::{Format, Table};

use crate::steps::standard_graphs::landed_share;
use crate::stock::{Stock, Year, YearSeries};

pub struct ByAge<'a> {
    pub stock: &'a Stock,
    pub fit: &'a Fit,
    pub uncertainty: Option<Uncertainty>,
    pub points: &'a ReferencePoints,
}

impl ByAge<'_> {
    pub fn add_to(&self, summary: &mut Summary) {
        let (stock, output) = (self.stock, &mut summary.output);
        output.result("fbar_ages", [stock.fbar_ages.first, stock.fbar_ages.last]);
        output.result("level", self.uncertainty.as_ref().map(|uncertainty| uncertainty.level));
        output.result("fishing", self.status(Quantity::Fbar));
        output.result("biomass", self.status(Quantity::Ssb));
        summary.exhibits.figures.insert("standard_plots".to_owned(), self.standard_plots());
        summary.table("stock", self.stock_table());
        if let Some(table) = status::table(self.fit, self.points) {
            summary.table("status", table);
        }
    }

    /// A trend that has any values.
    fn trend(&self, quantity: Quantity) -> Option<&YearSeries> {
        self.fit.trend(quantity).filter(|values| values.iter().any(|(_, value)| value.is_finite()))
    }

    fn intervals(&self, quantity: Quantity) -> impl Iterator<Item = &Interval> {
        let all = self.uncertainty.iter().flat_map(|uncertainty| &uncertainty.intervals);
        all.filter(move |interval| interval.quantity == quantity && quantity != Quantity::Catch)
    }

    fn interval(&self, quantity: Quantity, year: Year) -> Option<[f64; 2]> {
        self.intervals(quantity).find(|interval| interval.year == year).map(|found| [found.lower, found.upper])
    }

    fn status(&self, quantity: Quantity) -> Option<Status> {
        let year = self.stock.years().last;
        let status = Status::new(quantity, year, self.trend(quantity)?.get(year)?, self.points);
        let verdict = if self.fit.failure.is_some() { Standing::Unknown } else { status.verdict };
        Some(Status { interval: self.interval(quantity, year), verdict, ..status })
    }

    fn level_in_words(&self) -> Option<String> {
        self.uncertainty.as_ref().map(|uncertainty| super::percent(uncertainty.level))
    }

    fn standard_plots(&self) -> Figure {
        let stock = self.stock;
        let titles = [
            (Quantity::Catch, "Catch".to_owned()),
            (Quantity::Recruitment, format!("Recruitment at age {}", stock.ages().first)),
            (Quantity::Fbar, format!("Fishing pressure, ages {}", stock.fbar_ages)),
            (Quantity::Ssb, "Spawning-stock biomass".to_owned()),
        ];
        let intervals =
            self.level_in_words().map(|level| format!(" Bands and whiskers are {level} bootstrap intervals."));
        let panels = titles.into_iter().filter_map(|(quantity, title)| self.panel(quantity, title));
        Figure::new(format!("Summary of the stock assessment.{}", intervals.unwrap_or_default()), panels)
    }

    fn panel(&self, quantity: Quantity, title: String) -> Option<Panel> {
        let values = self.trend(quantity)?.iter();
        let ranges = self.intervals(quantity).map(|interval| (interval.year, interval.lower, interval.upper));
        let marks = match quantity {
            Quantity::Catch if self.stock.catch_parts.is_some() => self.landings_and_discards(values),
            Quantity::Catch | Quantity::Recruitment => [Mark::bars(values), Mark::whiskers(ranges)],
            _ => [Mark::band(ranges), Mark::line(values)],
        };
        let lines = levels(quantity, self.points).into_iter().map(|level| {
            let colour = match level.beyond {
                Standing::Bad => Colour::Bad,
                _ if level.name.contains("MSY") => Colour::Good,
                _ => Colour::Caution,
            };
            Mark::level(level.value).colour(colour).label(level.name)
        });
        Some(Panel::new(title, Axis::years(), Axis::from_zero(quantity.heading())).with_all(marks).with_all(lines))
    }

    fn landings_and_discards(&self, catches: impl Iterator<Item = (Year, f64)>) -> [Mark; 2] {
        let share = |year| landed_share(self.stock, year).filter(|share| share.is_finite()).unwrap_or(1.0);
        let parts: Vec<_> = catches.map(|(year, catch)| (f64::from(year), catch * share(year), catch)).collect();
        let discards = parts.iter().map(|&(year, landings, catch)| [year - 0.4, year + 0.4, landings, catch]);
        [
            Mark::bars(parts.iter().map(|&(year, landings, _)| (year, landings))).label("Landings"),
            Mark::new(Geometry::Boxes(discards.collect())).colour(Colour::Series(3)).label("Discards"),
        ]
    }

    fn stock_table(&self) -> Table {
        let stock = self.stock;
        let ends =
            self.level_in_words().map(|level| format!(" Low and high are the ends of {level} bootstrap intervals."));
        let caption = format!(
            "Summary of the assessment. Recruitment is at age {}, and Fbar is over ages {}.{}",
            stock.ages().first,
            stock.fbar_ages,
            ends.unwrap_or_default()
        );
        let mut table = Table::of(caption, stock.years()).column("year", "Year", |&year| year);
        for quantity in [Quantity::Recruitment, Quantity::Ssb, Quantity::Catch, Quantity::Fbar] {
            let Some(values) = self.trend(quantity) else { continue };
            let format = match quantity {
                Quantity::Fbar => Format::Ices,
                _ => Format::suiting(values.iter().map(|(_, value)| value)),
            };
            table = table.column(quantity.name(), &quantity.heading(), |&year| values.get(year)).shown_as(format);
            for (end, heading) in
                ["Low", "High"].into_iter().enumerate().filter(|_| self.intervals(quantity).count() > 0)
            {
                let name = format!("{}_{}", quantity.name(), heading.to_lowercase());
                let value = |&year: &Year| self.interval(quantity, year).map(|ends| ends[end]);
                table = table.column(&name, heading, value).shown_as(format);
            }
        }
        table.into()
    }
}
