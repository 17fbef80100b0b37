//! A projection, as tables, figures and files.

use crate::formats::aspic::RValue;
use crate::formats::aspic::write_prb;
use crate::models::production::Trajectories;
use crate::models::production::projection::Management;
use crate::models::production::projection::{Future, Stocks};
use crate::report::{Format, Rows, Table};
use crate::steps::aspic::bands::{self, Band, Method, Spread, percent};
use crate::steps::aspic::figures;
use crate::steps::draft::Draft;
use crate::stock::{Span, Year};

type Part = fn(Spread) -> f64;

/// The history and the projection, with their intervals.
pub struct Outlook {
    whole: Trajectories,
    projected: Span,
    status: [Band; 2],
    absolute: [Band; 2],
    catch: Band,
    chances: Vec<[f64; 3]>,
    capped: Vec<f64>,
}

impl Outlook {
    pub fn new(stocks: &Stocks, futures: &[Future], method: Method) -> Self {
        let whole = stocks.extended(futures);
        let projected = Span::new(stocks.history.years.last + 1, whole.years.last);
        let capped = |position: usize| {
            futures.iter().filter(|future| future.capped[position]).count() as f64 / futures.len() as f64
        };
        Self {
            status: method.status(&whole),
            absolute: method.absolute(&whole),
            catch: method.band(projected.first, projected.len(), futures.len(), |trial, position| {
                futures[trial].catch[position]
            }),
            chances: stocks.chances(futures),
            capped: (0..projected.len()).map(capped).collect(),
            whole,
            projected,
        }
    }

    fn bands(&self) -> [(&str, &Band); 5] {
        let ([b_bmsy, f_fmsy], [biomass, f]) = (&self.status, &self.absolute);
        [("b_bmsy", b_bmsy), ("f_fmsy", f_fmsy), ("biomass", biomass), ("f", f), ("catch", &self.catch)]
    }

    /// The years with a biomass.
    fn years(&self) -> Span {
        Span::new(self.whole.years.first, self.whole.years.last + 1)
    }

    pub fn describe(&self, draft: &mut Draft, skip_years: u32) {
        let trajectory = self.trajectory(self.years());
        draft.lock_table("trajectory", &trajectory, None, &["b_bmsy", "f_fmsy"]);
        draft.csv("trajectory", &trajectory);
        draft.exhibit("trajectory", self.trajectory(Span::new(self.projected.first, self.years().last)));
        draft.limits("intervals", &bands::table(&self.bands()));
        let shown_from = (self.whole.years.first + skip_years as Year).min(self.projected.first - 1);
        let shown =
            self.status.each_ref().map(|band| band.iter().copied().filter(|point| point.0 >= shown_from).collect());
        draft.figure("status", figures::status(&shown, 0.8, Some(self.projected.first)));
        let [biomass, f] = self.status.each_ref().map(|band| band[band.len() - 1].1.estimate);
        draft.result("first_year", self.projected.first);
        draft.result("last_year", self.projected.last);
        draft.result("replicates", self.whole.trials.len());
        draft.result("b_bmsy", biomass);
        draft.result("f_fmsy", f);
        let mut headline =
            format!("Projected B/Bmsy at the start of {}: {}", self.years().last, Format::Significant.show(biomass));
        if let Some([.., green]) = self.chances.last().filter(|_| self.whole.trials.len() > 1) {
            draft.result("green", green);
            headline += &format!(
                "; B > Bmsy and F < Fmsy in {} in {} of trials",
                self.projected.last,
                Format::Percent(0).show(*green)
            );
        }
        draft.headlines.push(headline);
    }

    fn trajectory(&self, years: Span) -> Table {
        let uncertain = self.whole.trials.len() > 1;
        let caption = format!(
            "The projection{}. Biomass is at the start of the year, and catch is in the unit of the data.",
            if uncertain { format!(", with {} limits", percent(0.8)) } else { String::new() }
        );
        let hide = |rows: Rows<Year>, shown: bool| if shown { rows } else { rows.csv_only() };
        let mut rows = Table::of(caption, years).column("year", "Year", |&year| year);
        for ((name, band), heading) in self.bands().into_iter().zip(["B/Bmsy", "F/Fmsy", "Biomass", "F", "Catch"]) {
            let is_status = name.ends_with("msy");
            let rounded = |rows: Rows<Year>| if is_status { rows.shown_as(Format::Decimals(2)) } else { rows };
            rows = hide(
                rounded(rows.column(name, heading, |&year| at(band, year).map(|spread| spread.estimate))),
                is_status || name == "catch",
            );
            for (end, (suffix, heading)) in [("lower", "Lower"), ("upper", "Upper")].into_iter().enumerate() {
                let limit = |&year: &Year| at(band, year).map(|spread| spread.limits[end]);
                rows = hide(rounded(rows.column(&format!("{name}_{suffix}"), heading, limit)), is_status && uncertain);
            }
        }
        let position = |year: Year| (uncertain && self.projected.contains(year)).then(|| self.projected.offset(year));
        let green = rows
            .column("green", "B > Bmsy and F < Fmsy", |&year| position(year).map(|position| self.chances[position][2]));
        let capped = hide(green.shown_as(Format::Percent(0)), uncertain)
            .column("capped", "", |&year| position(year).map(|position| self.capped[position]));
        capped.csv_only().column("projected", "", |&year| year >= self.projected.first).csv_only().into()
    }

    pub fn write(&self, draft: &mut Draft, stem: &str) {
        draft.file(format!("{stem}.prb"), write_prb(&self.whole, self.projected.first));
        let mut columns = Vec::new();
        for ((_, band), name) in self.bands().into_iter().zip(["B.Bmsy", "F.Fmsy", "B", "F", "Y"]) {
            let parts: [(&str, Part); 4] = [
                ("", |s| s.estimate),
                (".lo80", |s| s.limits[0]),
                (".median", |s| s.median),
                (".hi80", |s| s.limits[1]),
            ];
            let values = |part| self.years().iter().map(|year| at(band, year).map_or(f64::NAN, part)).collect();
            columns.extend(parts.map(|(suffix, part)| (format!("{name}{suffix}"), values(part))));
        }
        let counts = [("nboot", self.whole.trials.len() as f64), ("first.projected.year", self.projected.first.into())];
        let dump = [
            ("title", RValue::Text(self.whole.title.clone())),
            ("inputs", RValue::numbers(counts)),
            ("t.series", RValue::Frame(self.years(), columns)),
        ];
        draft.file(format!("{stem}.rdat"), RValue::list(dump).to_text() + "\n");
    }
}

fn at(band: &Band, year: Year) -> Option<Spread> {
    Some(band.get(usize::try_from(year - band.first()?.0).ok()?)?.1)
}

/// The plan in words, with a row for each run of years that are fished alike.
pub fn plan_table(plan: &[Management], first: Year) -> Table {
    let rows = plan.chunk_by(|one, next| one == next).scan(first, |year, run| {
        let years = Span::new(*year, *year + run.len() as Year - 1);
        *year = years.last + 1;
        Some((years, run[0]))
    });
    let words = |management| match management {
        Management::Catch(catch) => format!("A catch of {}", Format::natural(catch).show(catch)),
        Management::TimesLastCatch(1.0) => format!("The catch of {}", first - 1),
        Management::TimesMsy(1.0) => "A catch of MSY".to_owned(),
        Management::TimesLastF(1.0) => format!("The F of {}", first - 1),
        Management::TimesFmsy(1.0) => "Fmsy".to_owned(),
        Management::TimesLastCatch(times) => format!("A catch of {times} times that of {}", first - 1),
        Management::TimesMsy(times) => format!("A catch of {times} times MSY"),
        Management::TimesLastF(times) => format!("An F of {times} times that of {}", first - 1),
        Management::TimesFmsy(times) => format!("An F of {times} times Fmsy"),
    };
    Table::of("The plan.", rows)
        .column("years", "Years", |row| row.0.to_string())
        .column("fishing", "Fishing", |row| words(row.1))
        .into()
}
