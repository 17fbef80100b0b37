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

/// Hashes the files in or under `sources`, and gives their paths from `root`.
fn fingerprint(root: &Path, sources: &[&str], build: &mut DefaultHasher) -> io::Result<Vec<String>> {
    let mut files = Vec::new();
    for source in sources.iter().map(|source| root.join(source)) {
        println!("cargo::rerun-if-changed={}", source.display());
        files_under(&source, &mut files)?;
    }
    files.sort();
    let mut paths = Vec::new();
    for file in &files {
        let path = file.strip_prefix(root).unwrap_or(file).to_string_lossy().replace('\\', "/");
        (&path, fs::read(file)?).hash(build);
        paths.push(path);
    }
    Ok(paths)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut build = DefaultHasher::new();
    Command::new(env::var("RUSTC")?).arg("--version").output()?.stdout.hash(&mut build);
    for member in ["DEP_OTOLITH_CORE_ROOT", "DEP_OTOLITH_IO_ROOT"] {
        fingerprint(Path::new(&env::var(member)?), &["src", "Cargo.toml"], &mut build)?;
    }
    let own = fingerprint(Path::new("."), &["src", "templates", "Cargo.toml", "Cargo.lock"], &mut build)?;
    println!("cargo::rustc-env=OTOLITH_BUILD={:016x}", build.finish());

    let mut templates = String::from("&[\n");
    for path in &own {
        if let Some(name) = path.strip_prefix("templates/") {
            let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))");
            templates += &format!("({name:?}, {text}),\n");
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("templates.rs"), templates + "]")?;
    Ok(())
}
