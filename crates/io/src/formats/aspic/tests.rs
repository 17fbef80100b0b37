use super::columns::scientific;
use super::*;
use crate::formats::mutate::mutations;
use crate::formats::text::decode;
use crate::models::production::projection::Management;
use crate::models::production::*;
use crate::stock::Span;

const DATA: &str = "\"Trawl, 'north'\"  ## the fishery\nCC\n2001 2.0 10\n2002 1.5 30\n2003 -1 25\n2004 1.1 20\n\
    Survey\nB0\n2001 200\n2002 -9d3\n2003 140\n2004 1.2d2\n";

fn version5() -> String {
    "BOT  ## mode\n'Ling''s'\nGENFIT YLD LAV 30 60 45 8d0\n2\n500 90\n0 100\n1d-8\n3d-8 6\n1d-4 12\n6d0\n1.0\n2\n2*1d0\n\
     0.9\n20\n200\n1d-2, 0\n0 1 1 1 0\n2 90\n50 900\n77\n4\n"
        .to_owned()
        + DATA
        + "Notes may follow.\n"
}

fn version7(form: &str, parameters: &str, data: &str) -> String {
    format!(
        "ASPIC-V7\n# A comment\n\"Ling\"\nFIT 2\n{form}\n4 2\n0 100\n1d-8 3d-8 1d-4\n8d0 8\n77\n{parameters}DATA\n{data}"
    )
}

const PARAMETERS: &str =
    "B1K 0.9 1 0.1 5.0 penalty 1.0\nMSY 2d1 1 2 90\nFMSY 0.2 0\nq 0.01 1 3.0 1d-4 1\nq 1.0 0 1.0\n";
const CONTROL: &str = "ASPICP-V4\n'Five ways'\n\"my run.bio\"\n0.1  -CV\nPC 1\n2\n0 1 1\n45\n# years\n30 YABS\n\
    x2 0.9 yrel\n0.8 MSY\nx3 1d0 FREL\n.75 FMSY\n%%END\n";

fn refusal(text: &str) -> String {
    read_input(text).unwrap_err().to_string()
}

#[test]
fn reads_version_5() {
    let Input { title, model, data, trials, width, seed, .. } = read_input(&version5()).unwrap();
    assert_eq!((&*title, trials, width, seed), ("Ling's", Some(500), Some(90), 77));
    assert_eq!((model.shape, model.objective, model.max_f), (Shape::Generalised, Objective::Lav, 6.0));
    assert_eq!((model.b1_k, model.phi), (Parameter::Fixed(0.9), Parameter::between(0.45, [0.3, 0.6])));
    assert_eq!(model.k, Some(Parameter::between(200.0, [50.0, 900.0])));
    assert_eq!(model.series["Survey"].q, Parameter::Fixed(1.0));
    assert_eq!((data.years, &*data.series[0].name), (Span::new(2001, 2004), "Trawl, 'north'"));
    assert_eq!(read_input(&version5().replace("0 1 1 1 0", "0,1,1,1,0")).unwrap().model, model);
    assert_eq!([2002, 2004].map(|year| data.series[1].values.get(year)), [None, Some(120.0)]);
}

#[test]
fn reads_all_five_priors_and_the_cvs() {
    let parameters = "B1K 0.5 1 0.1 2 prior beta 2 3 0.1 2\nMSY 20 1 2 90 prior lognormal 20 0.2\n\
        FMSY 0.2 1 0.01 1 prior triangular 0.1 0.2 0.5\nq 0.01 1 1 1d-4 1 prior uniform 0 1\nq 1 0 1\n\
        pos 40 1 30 75 8.0 prior normal 0.4 0.3\n";
    let with_cv = |line: &str| if line.starts_with("200") { format!("{line} 0.25\n") } else { format!("{line}\n") };
    let input =
        read_input(&version7("GENFIT YLD MAP", parameters, &DATA.lines().map(with_cv).collect::<String>())).unwrap();
    let model = &input.model;
    let priors = [model.b1_k, model.msy, model.fmsy, model.series[0].q, model.phi];
    assert_eq!(
        priors.map(|parameter| parameter.search().unwrap().prior.unwrap().to_string()),
        ["beta 2.0 3.0 0.1 2.0", "lognormal 20.0 0.2", "triangular 0.1 0.2 0.5", "uniform 0.0 1.0", "normal 0.4 0.3"]
    );
    assert_eq!(input.data.series[1].cv[2003], 0.25);
    let again = read_input(&write_version7(&input, true).unwrap()).unwrap();
    assert_eq!((&again.model, &again.data), (&input.model, &input.data));
}

#[test]
fn a_grid_may_have_a_first_guess() {
    for line in ["POS 25 85 5 8.0\n", "pos 40 25 85 5 8.0 a comment\n", "POS 25 85 5 8.0 13 shapes\n"] {
        let model = read_input(&version7("GENGRID YLD SSE", &(PARAMETERS.to_owned() + line), DATA)).unwrap().model;
        assert_eq!((model.grid.values().len(), model.grid.values()[1], model.logistic_multiple), (13, 0.3, 8.0));
    }
    let ignored = read_input(&version7("FOX YLD SSE", &(PARAMETERS.to_owned() + "pos 40 0\n"), DATA)).unwrap();
    assert_eq!((ignored.model.phi, ignored.model.b1_penalty), (Parameter::default(), 1.0));
}

#[test]
fn converting_gives_fmsy_all_that_the_bounds_allowed() {
    let input = read_input(&version5()).unwrap();
    let converted = read_input(&write_version7(&input, false).unwrap()).unwrap();
    // 2/(0.6 × 900) and 90/(0.3 × 50).
    assert_eq!(converted.model.fmsy, Parameter::between(0.222222, [0.0037037, 6.0]));
    assert_eq!((converted.data, converted.trials, converted.title), (input.data, Some(500), input.title));
    let fixed_k = read_input(&version5().replace("0 1 1 1 0", "0 1 0 1 0")).unwrap();
    assert!(write_version7(&fixed_k, false).unwrap_err().to_string().contains("fixes K"));
}

#[test]
fn a_fault_gets_its_line_and_what_that_should_hold() {
    for (old, new, expected) in [
        ("GENFIT YLD", "GENFIT YIELD", "line 3: the conditioning must be YLD or EFT, but is `YIELD`"),
        ("0 1 1 1 0", "0 1 1 1", "line 18: the flag of series 2 is missing; this line should hold 5 flags"),
        ("2 90\n", "25 90\n", "line 19: the first guess of MSY, 20, is outside its bounds"),
        ("2002 1.5 30", "2002 1,5 30", "line 26: the index must be a number, but is `1,5`"),
        ("2003 -1 25\n", "", "line 27: the year is 2004; this line should hold a row of series `Trawl, 'north'`: 2003"),
        ("2004 1.2d2\nNotes may follow.\n", "", "line 33: the file ends here, but the next line should hold a row"),
        ("BOT", "IRF", "line 1: iterative reweighting"),
    ] {
        let message = refusal(&version5().replacen(old, new, 1));
        assert!(message.contains(expected), "{message}");
    }
    let longer = read_input(&version5().replace("Notes may follow.", "2005 99")).unwrap();
    assert!(longer.warnings[0].contains("the rows after 2004 are left out"));
}

/// Each row of the guide's Table 3: whether a normal, a missing and a zero value may stand beside a normal, a
/// missing and a zero catch.
#[test]
fn missing_and_zero_values_follow_table_3() {
    for (conditioning, kind, allowed) in [
        (Conditioning::Yield, SeriesType::CC, "y.y y.y ..."),
        (Conditioning::Yield, SeriesType::CE, "y.. y.y ..y"),
        (Conditioning::Effort, SeriesType::CC, "y.y ... ..."),
        (Conditioning::Effort, SeriesType::CE, "yy. ... .yy"),
        (Conditioning::Yield, SeriesType::I1, "yyy yyy ..."),
        (Conditioning::Effort, SeriesType::B2, "yyy yyy ..."),
    ] {
        let mut model = Production::default();
        model.conditioning = conditioning;
        let verdict = |value, catch| {
            let series = Series::from_rows(String::new(), kind, Span::from(1), &[[value, catch, -1.0]]);
            if series.check(1, &model).is_ok() { 'y' } else { '.' }
        };
        let found =
            [1.0, -1.0, 0.0].map(|value| String::from_iter([1.0, -1.0, 0.0].map(|catch| verdict(value, catch))));
        assert_eq!(found.join(" "), allowed, "{conditioning:?} {kind:?}");
    }
}

#[test]
fn reads_every_management_code() {
    let control = read_control(CONTROL).unwrap();
    assert_eq!((&*control.bio, control.msy_cv, control.intervals), ("my run.bio", 0.1, IntervalKind::Percentile));
    let plan: Vec<_> = control.plan.iter().map(|period| (period.length(), period.management().unwrap())).collect();
    use Management::*;
    assert_eq!(
        plan,
        [(1, Catch(30.0)), (2, TimesLastCatch(0.9)), (1, TimesMsy(0.8)), (3, TimesLastF(1.0)), (1, TimesFmsy(0.75))]
    );
    assert!(read_control(&CONTROL.replace("%%END\n", "")).unwrap_err().to_string().contains("`%%` to end the file"));
}

fn bio() -> Trajectories {
    let trial = Trajectory { bmsy: 50.0, fmsy: 0.25, biomass: vec![100.0, 87.5, 1e-120], f: vec![0.0, 4.0] };
    Trajectories {
        title: "# 3".into(),
        shape: CurveFamily::Fox,
        years: Span::new(2001, 2002),
        last_catch: 21.0,
        trials: vec![trial; 2],
    }
}

#[test]
fn outputs_have_fortrans_layout() {
    let text = write_bio(&bio());
    assert_eq!(read_bio(&text).unwrap(), bio());
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines[1..4], ["   2  F", "2001", "2003   2.100E+01"]);
    assert_eq!(lines[5], "   2.50000000E-01  0.00000000E+00  4.00000000E+00");
    assert_eq!(write_prb(&bio(), 2002).lines().nth(5), Some("   2.50000000E-01  4.00000000E+00  0.00000000E+00"));
    let mut number = String::new();
    scientific(&mut number, -9.99996e-11, 12, 4);
    assert_eq!(number, " -1.0000E-10");
    assert_eq!(
        printout(Span::new(1, 2), &[("f".into(), vec![0.5])]),
        " year           f\n    1  5.0000E-01\n    2          NA\n"
    );
}

#[test]
fn a_title_stays_text_in_r() {
    assert_eq!(
        RValue::texts([("01", "\");q(\\é\n")]).to_text(),
        "structure(c(\"\\\");q(\\\\\\U000000e9 \"),\n.Names=c(\"01\"))"
    );
}

#[test]
fn fuzzed_files_never_panic() {
    for sample in [version5(), version7("GENFIT YLD SSE", &(PARAMETERS.to_owned() + "POS 40 1 30 75 8\n"), DATA)] {
        let read = mutations(sample.as_bytes()).filter_map(|bytes| read_input(&decode(&bytes)).ok());
        assert!(read.filter(|input| write_version7(input, true).is_ok()).count() > 0);
    }
    assert!(mutations(CONTROL.as_bytes()).filter(|bytes| read_control(&decode(bytes)).is_err()).count() > 0);
    assert!(mutations(write_bio(&bio()).as_bytes()).filter(|bytes| read_bio(&decode(bytes)).is_err()).count() > 0);
}

#[test]
fn warns_of_numbers_that_a_row_does_not_call_for() {
    for (row, expected) in [
        ("2002 1.5 1 212", "ignored on line 26"),
        ("2002 1.5 1 212 tonnes", "ignored on line 26"),
        ("2002 1.5 30 0.2 7", "ignored on line 26"),
    ] {
        let warnings = read_input(&version5().replace("2002 1.5 30", row)).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(expected), "{warnings:?}");
    }
    let marked = version7(
        "LOGISTIC YLD SSE",
        PARAMETERS,
        "A\nCC\n2001 20 1.212\n2002 15 900\n2003 14 800\n2004 11 700\nB\nB0\n2001 200\n2002 180\n2003 140\n2004 120\n",
    );
    assert!(read_input(&marked).unwrap().warnings[0].contains("may part thousands (1212)"));
}

#[test]
fn a_comment_may_start_with_a_number() {
    let commented =
        version5().replace("500 90", "500  1000 would be better").replace("2002 1.5 30", "2002 1.5 30  2 vessels only");
    let input = read_input(&commented.replace("Notes may", "2005 data are to")).unwrap();
    assert_eq!((input.trials, input.width, input.warnings), (Some(500), None, vec![]));
    assert_eq!(input.data, read_input(&version5()).unwrap().data);
}
