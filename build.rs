//! Fingerprints the program for cache keys, and lists the built-in templates.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn files_under(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if path.is_dir() {
        for entry in fs::read_dir(path)? {
            files_under(&entry?.path(), found)?;
        }
    } else if path.is_file() {
        found.push(path.to_owned());
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut files = Vec::new();
    for source in ["src", "templates", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={source}");
        files_under(Path::new(source), &mut files)?;
    }
    files.sort();

    let mut build = DefaultHasher::new();
    Command::new(env::var("RUSTC")?).arg("--version").output()?.stdout.hash(&mut build);
    let mut templates = String::from("&[\n");
    for file in &files {
        let path = file.to_string_lossy().replace('\\', "/");
        (&path, fs::read(file)?).hash(&mut build);
        if let Some(name) = path.strip_prefix("templates/") {
            let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))");
            templates += &format!("({name:?}, {text}),\n");
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("templates.rs"), templates + "]")?;
    println!("cargo::rustc-env=OTOLITH_BUILD={:016x}", build.finish());
    Ok(())
}
