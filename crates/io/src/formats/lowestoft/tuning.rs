//! The tuning file: effort and catch at age, fleet by fleet.

use super::lines::Lines;
use super::rows::Expected;
use crate::error::excerpt;
use crate::formats::{
    about, limits,
    text::{number, tidy_with_tabs},
};
use crate::stock::{AgeTable, BiomassIndex, BiomassKind, Fleet, Span, Timing, YearSeries};
use crate::{Error, Result, Warning};

const LONGEST_NAME: usize = 200;

/// What the line after the title of a tuning file is taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FleetCount {
    /// The number of fleets plus 100, if it can be that.
    #[default]
    Declared,
    /// Nothing. SAM passes over that line, and reads every fleet in the file.
    Ignored,
}

/// Fleets and biomass indices, from a Lowestoft file or from a table.
#[derive(Clone, Debug, Default)]
pub struct Tuning {
    pub fleets: Vec<Fleet>,
    pub biomass_indices: Vec<BiomassIndex>,
    /// The names of both, in the order of the file.
    pub order: Vec<String>,
    /// The fleets and indices whose timing the file does not give. They are taken to fish all year.
    pub untimed: Vec<String>,
    pub warnings: Vec<Warning>,
}

impl Tuning {
    /// Whether the line after the title starts with one number above 100, as only a tuning file's does.
    pub fn recognises(text: &str) -> bool {
        Lines::after_title(text).next().is_some_and(|line| {
            let mut numbers = line.words().map(number);
            numbers.next().flatten().is_some_and(|count| count > 100.0) && numbers.next().flatten().is_none()
        })
    }

    /// Whether a fleet's header follows too, so that the text cannot be a table that starts with a large value.
    pub fn starts_with_fleet(text: &str) -> bool {
        let header = Lines::after_title(text).skip(2).take(2).map(|line| line.numbers().take(2).collect::<Vec<_>>());
        let header: Vec<f64> = header.flatten().collect();
        Self::recognises(text) && matches!(header[..], [first, last, 0.0..=2.0, _] if first <= last)
    }

    pub fn parse(text: &str, count: FleetCount) -> Result<Self> {
        let mut lines = Lines::after_title(text);
        let what = "the number of fleets plus 100";
        let line = lines.require(what)?;
        let declared = line.whole_numbers(what).and_then(|[code]| match usize::try_from(code - 100) {
            Ok(count @ 1..=limits::FLEETS) => Ok(count),
            _ => Err(line.error(format!("expected {what}, for 1 to {} fleets, found {code}", limits::FLEETS))),
        });
        let declared = match declared {
            Ok(_) if count == FleetCount::Ignored => None,
            Err(_) if fleet_follows(lines.clone()) => None,
            declared => Some(declared?),
        };
        let (mut tuning, has_semicolons) = (Self::default(), line.text.contains(';'));
        for position in 1..=declared.unwrap_or(usize::MAX) {
            let line = match declared {
                Some(count) => lines.require(&format!("fleet {position} of the {count} that it declares"))?,
                // Notes may end the file, but numbers belong to a fleet.
                None if position > 1 && lines.clone().all(|line| line.numbers().next().is_none()) => break,
                None => lines.require("the name of a fleet")?,
            };
            if position > limits::FLEETS {
                return Err(line.error(format!("the file is past the limit of {} fleets", limits::FLEETS)));
            }
            if !line.text.contains('"') && line.words().count() > 1 && line.words().all(|word| number(word).is_some()) {
                return Err(line
                    .error(format!("expected the name of fleet {position}, found numbers"))
                    .help("the fleet before it may have more rows than its years call for"));
            }
            let name: String = line.name_across(has_semicolons).chars().take(LONGEST_NAME).collect();
            let name = tuning.unique_name(&tidy_with_tabs(&name));
            let name_fleet = |error: Error| error.each(|fault| fault.message.insert_str(0, &format!("fleet {name}: ")));
            tuning.read_fleet(&name, &mut lines).map_err(name_fleet)?;
        }
        if let Some(line) = lines.next() {
            let cause = match declared {
                Some(count) => format!("the file declares {count} fleet{}", if count == 1 { "" } else { "s" }),
                None => "they hold no fleet".to_owned(),
            };
            let start = excerpt(line.name(), 30);
            let text = format!("line {} (`{start}`) and what follows are ignored, because {cause}", line.number);
            tuning.warnings.push(Warning::note("ignored_values", text));
        }
        Ok(tuning)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.fleets.iter().map(|fleet| &fleet.name).chain(self.biomass_indices.iter().map(|index| &index.name))
    }

    /// The name, with a number after it if it is taken.
    pub fn unique_name(&mut self, given: &str) -> String {
        let taken = |name: &str| self.names().any(|own| own == name);
        let mut name = given.to_owned();
        let mut copy = 1;
        while taken(&name) {
            copy += 1;
            name = format!("{given} ({copy})");
        }
        if copy > 1 {
            let text = format!("more than one fleet is named {given}; a later one is called {name} here");
            self.warnings.push(Warning::note("repeated_fleet_name", text));
        }
        name
    }

    fn read_fleet(&mut self, name: &str, lines: &mut Lines) -> Result<()> {
        let (years, years_line) = lines.years()?;
        let commas = years_line.has_commas();
        let timing = self.read_timing(name, lines, commas)?;
        let what = "the first and last age";
        let line = lines.require(what)?;
        let ages = match line.whole_numbers(what)? {
            [-1, -1] => None,
            ages => Some(line.span(ages, "ages", limits::AGES)?),
        };
        let rows = Expected { count: 1 + ages.map_or(1, Span::len), commas }.rows_by_year(lines, years)?;
        self.warnings.extend(about(&format!("fleet {name}"), &rows.warnings));
        let cell = |year, column: usize| rows.values[years.offset(year)][column];
        let effort = YearSeries::from_fn(years, |year| cell(year, 0));
        match ages {
            Some(ages) => {
                let catch = AgeTable::from_fn(years, ages, |year, age| cell(year, 1 + ages.offset(age)));
                self.add_fleet(name, timing, &effort, &catch);
            }
            None => {
                let catch = YearSeries::from_fn(years, |year| cell(year, 1));
                self.add_biomass_index(name, BiomassKind::Ssb, timing, &effort, &catch);
            }
        }
        Ok(())
    }

    /// An effort or a catch that is not positive is missing. The fleet remembers where it caught nothing.
    pub fn add_fleet(&mut self, name: &str, timing: Timing, effort: &YearSeries, catch: &AgeTable) {
        let effort = YearSeries::from_fn(effort.years(), |year| positive(effort[year]));
        let caught = AgeTable::from_fn(catch.years(), catch.ages(), |year, age| positive(catch[(year, age)]));
        let mut fleet = Fleet::new(name, timing, caught);
        let zeros = catch.cells().filter(|&(year, _, catch)| catch == 0.0 && effort.get(year).is_some());
        fleet.zeros = zeros.map(|(year, age, _)| (year, age)).collect();
        fleet.effort = effort;
        self.fleets.push(fleet);
        self.order.push(name.to_owned());
    }

    pub fn add_biomass_index(
        &mut self,
        name: &str,
        kind: BiomassKind,
        timing: Timing,
        effort: &YearSeries,
        catch: &YearSeries,
    ) {
        let values = YearSeries::from_fn(catch.years(), |year| positive(catch[year] / positive(effort[year])));
        let mut index = BiomassIndex::new(name, kind, timing, values);
        index.zeros = catch.years().iter().filter(|&year| catch[year] == 0.0 && effort[year] > 0.0).collect();
        self.biomass_indices.push(index);
        self.order.push(name.to_owned());
    }

    fn read_timing(&mut self, name: &str, lines: &mut Lines, commas: bool) -> Result<Timing> {
        let what = "the sex code, effort code, alpha and beta";
        let line = lines.require(what)?;
        if line.words().skip(2).all(|word| word == "NA") {
            line.whole_numbers::<2>("the sex code and effort code")?;
            self.untimed.push(name.to_owned());
            return Ok(Timing::ALL_YEAR);
        }
        let row = Expected { count: 4, commas }.line(line, what)?;
        self.warnings.extend(about(&format!("fleet {name}"), &row.warnings));
        Timing::checked(row.values[0][2], row.values[0][3]).map_err(|error| error.at_line(line.number, line.text))
    }
}

/// Whether a name comes next, and then a fleet's years and its sex code.
fn fleet_follows(lines: Lines) -> bool {
    let header: Vec<f64> = lines.skip(1).take(2).flat_map(|line| line.numbers().take(2)).collect();
    matches!(header[..], [first @ (1000.0..), last, 0.0..=2.0, _] if first <= last)
}

fn positive(value: f64) -> f64 {
    if value > 0.0 && value.is_finite() { value } else { f64::NAN }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "title\n102\n Trawl \n2001 2002\n1 1 0 1\n1 2 # ages\n2 10 0 99\n-1 5 5\n\
                        Eggs\n2001 2001\n1 1 0 0\n-1 -1\n2 7\nUndeclared\n";

    #[test]
    fn reads_fleets_and_biomass_indices() {
        assert!(Tuning::recognises(FILE) && !Tuning::recognises("title\n1 2\n"));
        let tuning = Tuning::parse(FILE, FleetCount::Declared).unwrap();
        let trawl = &tuning.fleets[0];
        assert_eq!(trawl.name, "Trawl");
        assert_eq!([trawl.cpue(2001, 1), trawl.cpue(2001, 2), trawl.cpue(2002, 1)], [Some(5.0), None, None]);
        assert_eq!(tuning.biomass_indices[0].values[2001], 3.5);
        assert!(tuning.warnings[0].text.contains("fleet Trawl: values past the 3 that the header calls for"));
        assert!(tuning.warnings[1].text.contains("line 14 (`Undeclared`)"));
    }

    #[test]
    fn a_name_that_a_spreadsheet_spread_over_cells_is_one() {
        for (count, name) in
            [("102", " Beam\t\ttrawl \t"), ("102;;", "Beam;trawl;"), ("102", "\"Beam\"\t\"\"\t\"trawl\"\t\"\"")]
        {
            let text = FILE.replace("102", count).replace(" Trawl ", name);
            let expected = if name.contains('\t') { "Beam\t\ttrawl" } else { "Beam trawl" };
            assert_eq!(Tuning::parse(&text, FleetCount::Declared).unwrap().fleets[0].name, expected);
        }
    }

    #[test]
    fn a_name_with_a_tab_is_written_as_it_was_read() {
        let tuning = Tuning::parse(&FILE.replace(" Trawl ", "Beam\ttrawl"), FleetCount::Declared).unwrap();
        let text = crate::formats::lowestoft::write::tuning("title", &[crate::stock::Survey::ByAge(&tuning.fleets[0])]);
        assert_eq!(Tuning::parse(&text, FleetCount::Declared).unwrap().fleets[0].name, "Beam\ttrawl");
    }

    #[test]
    fn a_timing_that_is_absent_or_na_is_noted() {
        for line in ["1 1\n", "1 1 NA NA\n"] {
            assert_eq!(
                Tuning::parse(&FILE.replace("1 1 0 1\n", line), FleetCount::Declared).unwrap().untimed,
                ["Trawl"]
            );
        }
    }

    #[test]
    fn every_fleet_is_read_where_the_count_says_nothing() {
        for (line, count) in [("666", FleetCount::Declared), ("2", FleetCount::Declared), ("101", FleetCount::Ignored)]
        {
            assert_eq!(Tuning::parse(&FILE.replace("102", line), count).unwrap().order, ["Trawl", "Eggs"]);
        }
    }

    #[test]
    fn refuses_more_fleets_than_the_limit() {
        let text = "title\n999\n".to_owned() + &"Eggs\n2001 2001\n1 1 0 0\n-1 -1\n2 7\n".repeat(101);
        assert!(Tuning::parse(&text, FleetCount::Declared).unwrap_err().to_string().contains("limit of 100 fleets"));
    }

    #[test]
    fn a_missing_row_names_the_fleet() {
        let message = Tuning::parse(&FILE.replace("-1 5 5\n", ""), FleetCount::Declared).unwrap_err().to_string();
        assert!(message.contains("line 8: fleet Trawl: expected a number"), "{message}");
    }
}
