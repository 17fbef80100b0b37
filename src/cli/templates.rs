use camino::{Utf8Path, Utf8PathBuf};

use super::terminal;
use super::write::{create_missing, is_taken};
use crate::error::{Faults, list_some};
use crate::report::templates::BUILT_IN;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Templates {
    /// The folder to write them to. Without it, they are only listed
    folder: Option<Utf8PathBuf>,
    /// Only these, such as `report.md` or `steps/xsa.md`. A report takes the others from the program
    names: Vec<String>,
}

impl Templates {
    pub fn execute(self) -> Result<()> {
        let Some(folder) = &self.folder else {
            terminal::print(&BUILT_IN.iter().map(|(name, _)| format!("{name}\n")).collect::<String>())?;
            terminal::say("`otolith templates FOLDER` writes them out");
            return Ok(());
        };
        let files = self.chosen(folder)?;
        let differs = |(path, text): &&(Utf8PathBuf, String)| is_taken(path, text.as_bytes());
        let edited: Vec<&Utf8PathBuf> = files.iter().filter(differs).map(|file| &file.0).collect();
        if !edited.is_empty() {
            let error =
                Error::new(format!("nothing was written, because these would be replaced: {}", list_some(edited)));
            return Err(error.help("move them away, name only the templates that you want, or choose another folder"));
        }
        create_missing(&files)?;
        terminal::say(&format!(
            "wrote {} to `{folder}`; a report uses them when its `template` is a file in that folder",
            if let [(path, _)] = &files[..] {
                format!("`{}`", path.file_name().unwrap_or_default())
            } else {
                format!("{} templates", files.len())
            }
        ));
        Ok(())
    }

    fn chosen(&self, folder: &Utf8Path) -> Result<Vec<(Utf8PathBuf, String)>> {
        let (known, mut faults) = (|| BUILT_IN.iter().map(|(name, _)| *name), Faults::default());
        for name in self.names.iter().filter(|name| !known().any(|other| other == *name)) {
            faults.add(Error::new(format!("there is no built-in template `{name}`")).suggest(name, known()));
        }
        faults.finish()?;
        let wanted =
            BUILT_IN.iter().filter(|(name, _)| self.names.is_empty() || self.names.iter().any(|other| other == name));
        Ok(wanted.map(|(name, text)| (folder.join(name), text.replace('\r', ""))).collect())
    }
}
