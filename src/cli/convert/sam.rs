//! SAM's `model.cfg` as the keys of a pipeline.

use camino::{Utf8Path, Utf8PathBuf};
use serde_json::json;

use super::text::{parse, section};
use crate::cli::terminal::say;
use crate::formats::sam::{read_configuration, read_fbar_ages};
use crate::pipeline::value::show_key;
use crate::{Error, Result};

/// The pipeline that is to be written to `output`, for the settings in `file` and the stock in the folder `data`.
pub fn pipeline(file: &Utf8Path, data: Option<&Utf8Path>, output: &Utf8Path) -> Result<String> {
    let data = data.unwrap_or_else(|| folder_of(file));
    let help = "the rows of the file are the fleets of a SAM folder, so name that folder with --data";
    let (mut stock, _) = crate::read_folder(data).map_err(|error| error.help(help))?;
    let (mut model, notes) = parse(file, |text| {
        stock.fbar_ages = read_fbar_ages(text).unwrap_or(stock.fbar_ages);
        read_configuration(text, &stock)
    })?;
    model.check(&stock).map_err(|error| error.in_file(file))?;
    notes.iter().for_each(|note| say(&format!("warning: {file}: {}", note.text)));
    let load = json!({ "folder": path_from(folder_of(output), data)?, "fbar_ages": stock.fbar_ages });
    let fleets = std::mem::take(&mut model.fleet);
    let mut keys = json!(model);
    keys.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| *value != json!({})));
    let mut text = "format = 1\n".to_owned() + &section("steps.stock", "kind = \"load\"\n", &load);
    text += &section("steps.sam", "kind = \"sam\"\ninput = \"stock\"\n", &keys);
    for (name, mut keys) in fleets {
        // These say what is so by default.
        for groups in [&mut keys.power, &mut keys.variance_link] {
            groups.take_if(|groups| groups.spans(stock.ages()).is_empty());
        }
        keys.extra_sd.take_if(|groups| groups.is_empty());
        keys.weights_are_variances.take_if(|is_so| !*is_so);
        text += &section(&format!("steps.sam.fleet.{}", show_key(&name)), "", &keys);
    }
    Ok(text + "\n[steps.report]\nkind = \"report\"\n")
}

fn folder_of(file: &Utf8Path) -> &Utf8Path {
    file.parent().filter(|folder| !folder.as_str().is_empty()).unwrap_or(".".into())
}

/// The way from one folder to another, with forward slashes.
fn path_from(from: &Utf8Path, to: &Utf8Path) -> Result<String> {
    let whole = |path: &Utf8Path| -> Result<Utf8PathBuf> {
        path.canonicalize_utf8().map_err(|error| Error::new(format!("cannot find the folder `{path}`: {error}")))
    };
    let (from, to) = (whole(from)?, whole(to)?);
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    let parts: Vec<&str> = from.iter().skip(shared).map(|_| "..").chain(to.iter().skip(shared)).collect();
    Ok(match shared {
        0 => to.to_string(),
        _ if parts.is_empty() => ".".to_owned(),
        _ => parts.join("/"),
    })
}
