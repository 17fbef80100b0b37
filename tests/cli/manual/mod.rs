//! The manual's contents, links and examples are those of the product.

mod examples;
mod reader;

use std::fs;
use std::path::PathBuf;

use crate::project::{files_under, repository};

/// Each page's path in the repository, and its text.
fn pages() -> Vec<(PathBuf, String)> {
    let docs = files_under(&repository().join("docs")).into_keys().map(|path| PathBuf::from("docs").join(path));
    let paths = docs.filter(|path| path.extension().is_some_and(|end| end == "md"));
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(repository().join(path)).unwrap().replace('\r', ""));
    paths.chain(["README.md", "CONTRIBUTING.md"].map(PathBuf::from)).map(read).collect()
}

fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
}

#[test]
fn the_contents_list_every_page() {
    let contents = fs::read_to_string(repository().join("docs/SUMMARY.md")).unwrap();
    let names =
        pages().into_iter().filter_map(|(path, _)| Some(path.strip_prefix("docs").ok()?.to_str()?.replace('\\', "/")));
    let unlisted: Vec<_> = names.filter(|name| !contents.contains(&format!("({name})"))).collect();
    assert_eq!(unlisted, ["SUMMARY.md"]);
}

#[test]
fn every_link_leads_somewhere() {
    let mut broken = Vec::new();
    for (path, text) in pages() {
        for event in pulldown_cmark::Parser::new(&text) {
            let pulldown_cmark::Event::Start(pulldown_cmark::Tag::Link { dest_url, .. }) = event else { continue };
            let (file, place) = dest_url.split_once('#').unwrap_or((&dest_url, ""));
            let target = repository().join(if file.is_empty() { path.clone() } else { path.with_file_name(file) });
            let has_place = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == place);
            let is_there =
                if place.is_empty() { target.exists() } else { fs::read_to_string(target).is_ok_and(has_place) };
            if !is_there && !file.contains("://") {
                broken.push(format!("{}: {dest_url}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
