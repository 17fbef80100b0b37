//! Yearly catches and indices of abundance, for models without ages.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Span, Year, YearSeries};

/// Catches and indices of abundance, without ages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProductionData {
    /// From the first observation to the last catch. An index may run on past them.
    pub years: Span,
    /// Their catches add up to the stock's.
    pub series: Vec<Series>,
    /// The part of the stock's catch that was discarded, where that is known.
    pub discards: Option<YearSeries>,
    /// How uncertain each year's catch is, as a multiple of the usual standard deviation.
    pub catch_sd_factors: Option<YearSeries>,
}

/// One fishery, index or set of biomass estimates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// Its name, which no other series has.
    pub name: String,
    /// What it holds.
    pub kind: SeriesType,
    /// The index, the effort or the biomass.
    pub values: YearSeries,
    /// The catch in weight. It is missing throughout unless the series is a fishery.
    pub catch: YearSeries,
    /// The coefficient of variation of each observation.
    pub cv: YearSeries,
    /// How uncertain each observation is, as a multiple of the usual standard deviation.
    pub sd_factors: Option<YearSeries>,
    /// The fraction of the year at which it is observed, where that is known more closely than `kind` says.
    pub timing: Option<f64>,
}

/// What a series holds, by ASPIC's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum SeriesType {
    /// Effort and catch.
    CE,
    /// Catch per unit of effort, and catch.
    CC,
    /// Biomass at the start of the year.
    B0,
    /// The year's average biomass.
    B1,
    /// Biomass at the end of the year.
    B2,
    /// An index of biomass at the start of the year.
    I0,
    /// An index of the year's average biomass.
    I1,
    /// An index of biomass at the end of the year.
    I2,
}

/// The biomass that a series measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Start,
    Average,
    End,
}

impl SeriesType {
    /// Every type.
    #[doc(hidden)]
    pub const ALL: [Self; 8] = [Self::CE, Self::CC, Self::B0, Self::B1, Self::B2, Self::I0, Self::I1, Self::I2];

    #[doc(hidden)]
    pub fn code(self) -> &'static str {
        match self {
            Self::CE => "CE",
            Self::CC => "CC",
            Self::B0 => "B0",
            Self::B1 => "B1",
            Self::B2 => "B2",
            Self::I0 => "I0",
            Self::I1 => "I1",
            Self::I2 => "I2",
        }
    }

    #[doc(hidden)]
    pub fn is_fishery(self) -> bool {
        matches!(self, Self::CE | Self::CC)
    }

    /// Whether it is in the units of the catch, so that q is 1.
    #[doc(hidden)]
    pub fn is_absolute(self) -> bool {
        matches!(self, Self::B0 | Self::B1 | Self::B2)
    }

    pub(crate) fn moment(self) -> Moment {
        match self {
            Self::B0 | Self::I0 => Moment::Start,
            Self::B2 | Self::I2 => Moment::End,
            _ => Moment::Average,
        }
    }

    /// What its `values` are, as a name that tells every type apart.
    #[doc(hidden)]
    pub fn column_name(self) -> &'static str {
        match self {
            Self::CE => "effort",
            Self::CC => "cpue",
            Self::B0 => "start_of_year_biomass",
            Self::B1 => "mean_biomass",
            Self::B2 => "end_of_year_biomass",
            Self::I0 => "start_of_year_index",
            Self::I1 => "mean_index",
            Self::I2 => "end_of_year_index",
        }
    }

    /// What its `values` are.
    #[doc(hidden)]
    pub fn measure(self) -> &'static str {
        match self {
            Self::CE => "effort",
            _ if self.is_absolute() => "biomass",
            _ => "index",
        }
    }
}

impl Series {
    /// From each year's value, catch and CV. As in ASPIC, a negative number is missing.
    #[doc(hidden)]
    pub fn from_rows(name: String, kind: SeriesType, years: Span, rows: &[[f64; 3]]) -> Self {
        let [values, catch, cv] = [0, 1, 2].map(|column| {
            let value = |year| Some(rows[years.offset(year)][column]).filter(|value| *value >= 0.0);
            YearSeries::from_fn(years, |year| value(year).unwrap_or(f64::NAN))
        });
        Self { name, kind, values, catch, cv, sd_factors: None, timing: None }
    }

    /// An index that is observed at the fraction `timing` of each year.
    pub fn index(name: impl Into<String>, values: YearSeries, timing: f64) -> Self {
        let missing = YearSeries::from_fn(values.years(), |_| f64::NAN);
        let (catch, cv) = (missing.clone(), missing);
        Self { name: name.into(), kind: SeriesType::I1, values, catch, cv, sd_factors: None, timing: None }.at(timing)
    }

    /// A catch with no index of its own.
    pub fn catches(name: impl Into<String>, catch: YearSeries) -> Self {
        let missing = YearSeries::from_fn(catch.years(), |_| f64::NAN);
        Self { kind: SeriesType::CC, catch, timing: None, ..Self::index(name, missing, 0.5) }
    }

    /// The same with another timing. An index takes the nearest of ASPIC's three types.
    #[doc(hidden)]
    pub fn at(self, timing: f64) -> Self {
        let kind = match timing {
            _ if self.kind.is_fishery() || self.kind.is_absolute() => self.kind,
            ..0.25 => SeriesType::I0,
            ..=0.75 => SeriesType::I1,
            _ => SeriesType::I2,
        };
        Self { kind, timing: Some(timing), ..self }
    }

    /// The fraction of the year at which it is observed.
    #[doc(hidden)]
    pub fn fraction(&self) -> f64 {
        self.timing.unwrap_or(match self.kind.moment() {
            Moment::Start => 0.0,
            Moment::Average => 0.5,
            Moment::End => 1.0,
        })
    }

    /// Each year that shows an abundance, with it.
    #[doc(hidden)]
    pub fn abundances(&self) -> impl Iterator<Item = (Year, f64)> + Clone + '_ {
        self.values.years().iter().filter_map(|year| Some((year, self.abundance(year)?)))
    }

    fn window(&self, years: Span) -> Self {
        let [values, catch, cv] = [&self.values, &self.catch, &self.cv].map(|column| column.window(years));
        let sd_factors = self.sd_factors.as_ref().map(|factors| factors.window(years));
        Self { values, catch, cv, sd_factors, ..self.clone() }
    }

    /// The abundance that a year's record shows. A record without fishing shows none (§7.2.1).
    #[doc(hidden)]
    pub fn abundance(&self, year: Year) -> Option<f64> {
        let value = self.values.get(year).filter(|&value| value > 0.0)?;
        if !self.kind.is_fishery() {
            return Some(value);
        }
        let catch = self.catch.get(year).filter(|&catch| catch > 0.0)?;
        Some(if self.kind == SeriesType::CE { catch / value } else { value })
    }

    /// A fishery's effort, or 0.
    pub(crate) fn effort(&self, year: Year) -> f64 {
        let effort = match self.kind {
            SeriesType::CE => self.values.get(year),
            _ => self.catch.get(year).zip(self.values.get(year)).map(|(catch, cpue)| catch / cpue),
        };
        effort.unwrap_or(0.0)
    }
}

impl ProductionData {
    /// Data whose catches cover `years`.
    pub fn new(years: Span, series: Vec<Series>) -> Self {
        Self { years, series, discards: None, catch_sd_factors: None }
    }

    #[doc(hidden)]
    pub fn window(&self, years: Span) -> Self {
        let [discards, catch_sd_factors] =
            [&self.discards, &self.catch_sd_factors].map(|column| column.as_ref().map(|column| column.window(years)));
        Self {
            years,
            series: self.series.iter().map(|series| series.window(years)).collect(),
            discards,
            catch_sd_factors,
        }
    }

    /// The years with any observation, of which a zero is one.
    #[doc(hidden)]
    pub fn all_years(&self) -> Span {
        let values = self.series.iter().flat_map(|series| series.values.iter());
        let observed = values.filter(|(_, value)| *value >= 0.0).map(|(year, _)| year);
        Span::new(self.years.first, observed.fold(self.years.last, Year::max))
    }

    /// The same, with `years` ending at the last record of fishing, if there is any.
    #[doc(hidden)]
    pub fn ending_with_catches(self) -> Self {
        let fished = |series: &Series, year| {
            series.catch.get(year).is_some() || (series.kind == SeriesType::CE && series.values.get(year).is_some())
        };
        let last = self.years.iter().rfind(|&year| self.series.iter().any(|series| fished(series, year)));
        Self { years: Span::new(self.years.first, last.unwrap_or(self.years.last)), ..self }
    }

    /// The data as they were `count` years before the last observation. As in SPiCT, a catch counts from the last
    /// sixteenth of its year.
    #[doc(hidden)]
    pub fn without_last(&self, count: i32) -> Self {
        let years = Span::new(self.years.first, self.years.last - count);
        let time = |series: &Series, year: Year| f64::from(year) + series.fraction();
        let last_lead = |series: &Series| {
            series.abundances().last().filter(|last| last.0 > self.years.last).map(|last| time(series, last.0 - count))
        };
        let cut = self.series.iter().filter_map(last_lead).fold(f64::NEG_INFINITY, f64::max);
        let last_catch = (years.last..=self.years.last).rfind(|&year| f64::from(year) + 15.0 / 16.0 <= cut);
        let mut peeled = self.window(Span::new(years.first, last_catch.unwrap_or(years.last)));
        for (short, series) in peeled.series.iter_mut().zip(&self.series) {
            let leading = (years.last + 1..).take_while(|&year| time(series, year) <= cut).last().unwrap_or(years.last);
            let known = series.window(Span::new(years.first, leading));
            let (catch, all) = (short.catch.clone(), Span::new(years.first, leading.max(peeled.years.last)));
            *short = Series { catch, ..known.window(all) };
        }
        peeled
    }

    /// The catches of all fisheries together; `None` if one is missing.
    #[doc(hidden)]
    pub fn total_catch(&self, year: Year) -> Option<f64> {
        let mut fisheries = self.series.iter().filter(|series| series.kind.is_fishery()).peekable();
        fisheries.peek()?;
        fisheries.map(|series| series.catch.get(year).or((series.values.get(year) == Some(0.0)).then_some(0.0))).sum()
    }
}
