//! The tuning file: effort and catch at age, fleet by fleet.

use super::lines::{Lines, rows_by_year};
use crate::error::excerpt;
use crate::formats::{limits, text::number};
use crate::stock::{AgeTable, BiomassIndex, BiomassKind, Fleet, Timing, YearSeries};
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub struct Tuning {
    pub fleets: Vec<Fleet>,
    pub biomass_indices: Vec<BiomassIndex>,
    pub warnings: Vec<String>,
}

impl Tuning {
    /// Whether the line after the title starts with one number above 100, as only a tuning file's does.
    pub fn recognises(text: &str) -> bool {
        Lines::after_title(text).next().is_some_and(|line| {
            let mut numbers = line.words().map(number);
            numbers.next().flatten().is_some_and(|count| count > 100.0) && numbers.next().flatten().is_none()
        })
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::after_title(text);
        let what = "the number of fleets plus 100";
        let line = lines.require(what)?;
        let [code] = line.whole_numbers(what)?;
        let count = code - 100;
        if !(1..=limits::FLEETS as i32).contains(&count) {
            return Err(line.error(format!("expected {what}, for 1 to {} fleets, found {code}", limits::FLEETS)));
        }
        let mut tuning = Self::default();
        for position in 1..=count {
            let line = lines.require(&format!("fleet {position} of the {count} that it declares"))?;
            if line.words().count() > 1 && line.words().all(|word| number(word).is_some()) {
                return Err(line
                    .error(format!("expected the name of fleet {position}, found numbers"))
                    .help("the fleet before it may have more rows than its years call for"));
            }
            let name = tuning.unique_name(line.name());
            let name_fleet = |error: Error| error.each(|fault| fault.message.insert_str(0, &format!("fleet {name}: ")));
            tuning.read_fleet(&name, &mut lines).map_err(name_fleet)?;
        }
        if let Some(line) = lines.next() {
            tuning.warnings.push(format!(
                "line {} (`{}`) and what follows are ignored, because the file declares {count} fleet(s)",
                line.number,
                excerpt(line.text, 30)
            ));
        }
        Ok(tuning)
    }

    fn unique_name(&mut self, given: &str) -> String {
        let taken = |name: &str| {
            self.fleets.iter().any(|fleet| fleet.name == name) || self.biomass_indices.iter().any(|i| i.name == name)
        };
        let mut name = given.to_owned();
        let mut copy = 1;
        while taken(&name) {
            copy += 1;
            name = format!("{given} ({copy})");
        }
        if copy > 1 {
            self.warnings.push(format!("more than one fleet is named {given}; a later one is called {name} here"));
        }
        name
    }

    fn read_fleet(&mut self, name: &str, lines: &mut Lines) -> Result<()> {
        let years = lines.years()?;
        let timing = self.read_timing(name, lines)?;
        let what = "the first and last age";
        let line = lines.require(what)?;
        let positive = |value: f64| if value > 0.0 { value } else { f64::NAN };
        match line.whole_numbers(what)? {
            [-1, -1] => {
                let rows = rows_by_year(lines, years, 2)?;
                let values = YearSeries::from_fn(years, |year| {
                    let row = &rows[years.offset(year)];
                    positive(row[1]) / positive(row[0])
                });
                self.biomass_indices.push(BiomassIndex::new(name, BiomassKind::Ssb, timing, values));
            }
            ages => {
                let ages = line.span(ages, "ages", limits::AGES)?;
                let rows = rows_by_year(lines, years, 1 + ages.len())?;
                let cell = |year, column: usize| positive(rows[years.offset(year)][column]);
                let catch = AgeTable::from_fn(years, ages, |year, age| cell(year, 1 + ages.offset(age)));
                let effort = YearSeries::from_fn(years, |year| cell(year, 0));
                self.fleets.push(Fleet { name: name.to_owned(), timing, effort, catch });
            }
        }
        Ok(())
    }

    fn read_timing(&mut self, name: &str, lines: &mut Lines) -> Result<Timing> {
        let what = "the sex code, effort code, alpha and beta";
        let line = lines.require(what)?;
        if line.words().count() == 2 {
            line.values(2, what)?;
            self.warnings.push(format!("fleet {name} has no alpha and beta, so it is taken to fish all year"));
            return Ok(Timing { start: 0.0, end: 1.0 });
        }
        let values = line.values(4, what)?;
        let (start, end) = (values[2], values[3]);
        if 0.0 <= start && start <= end && end <= 1.0 {
            return Ok(Timing { start, end });
        }
        Err(line.error("expected alpha and beta as fractions of the year, with 0 ≤ alpha ≤ beta ≤ 1"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "title\n102\n Trawl \n2001 2002\n1 1 0 1\n1 2 # ages\n2 10 0 99\n-1 5 5\n\
                        Eggs\n2001 2001\n1 1 0 0\n-1 -1\n2 7\nUndeclared\n";

    #[test]
    fn reads_fleets_and_biomass_indices() {
        assert!(Tuning::recognises(FILE) && !Tuning::recognises("title\n1 2\n"));
        let tuning = Tuning::parse(FILE).unwrap();
        let trawl = &tuning.fleets[0];
        assert_eq!(trawl.name, "Trawl");
        assert_eq!([trawl.cpue(2001, 1), trawl.cpue(2001, 2), trawl.cpue(2002, 1)], [Some(5.0), None, None]);
        assert_eq!(tuning.biomass_indices[0].values[2001], 3.5);
        assert!(tuning.warnings[0].contains("line 14 (`Undeclared`)"));
    }

    #[test]
    fn a_missing_row_names_the_fleet() {
        let message = Tuning::parse(&FILE.replace("-1 5 5\n", "")).unwrap_err().to_string();
        assert!(message.contains("line 8: fleet Trawl: expected a number"), "{message}");
    }
}
