//! Times otolith beside its peers, and shows how time and memory grow.
//!
//!     cargo bench --bench speed               # everything
//!     cargo bench --bench speed -- growth     # one of: peers, steps, sam, spict, equilibrium, growth
//!
//! The peers' real stocks are not part of the project. `OTOLITH_REFERENCE` names the folder that holds them.

mod equilibrium;
mod growth;
mod measure;
mod peers;
mod sam;
mod spict;
mod steps;

use std::env;
use std::path::PathBuf;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result {
    let asked: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let wanted = |part: &str| asked.is_empty() || asked.iter().any(|asked| asked == part);
    let reference = PathBuf::from(env::var_os("OTOLITH_REFERENCE").unwrap_or_else(|| "../shared/reference".into()));
    let reference = reference.is_dir().then_some(reference.as_path());
    if reference.is_none() {
        println!("The real stocks are left out, since OTOLITH_REFERENCE names no folder.");
    }
    if let Some(reference) = reference.filter(|_| wanted("peers")) {
        peers::print(reference)?;
    }
    if wanted("steps") {
        steps::print(reference)?;
    }
    if wanted("sam") {
        sam::print(reference)?;
    }
    if wanted("spict") {
        spict::print(reference)?;
    }
    if wanted("equilibrium") {
        equilibrium::print(reference)?;
    }
    if wanted("growth") {
        growth::print()?;
    }
    Ok(())
}
