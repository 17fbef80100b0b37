//! Every example in the manual is run. `tests/fixtures/manual/preludes.md` supplies what a page takes for granted.

use std::fs;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};
use rayon::prelude::*;

use super::pages;
use super::reader::Reader;
use crate::project::repository;

/// These languages call the packages, which `.ci/python` and `.ci/r` test.
const EXCUSED_LANGUAGES: [&str; 2] = ["python", "r"];
/// Commands that start like this build or install something, or need a cluster.
const EXCUSED_COMMANDS: [&str; 6] =
    ["cargo test ", "cargo bench ", "cargo install ", "pip ", "R CMD INSTALL ", "examples/slurm.sh "];

/// A block of code, with the words after its opening fence.
struct Block {
    label: String,
    text: String,
}

fn blocks(markdown: &str) -> Vec<Block> {
    let (mut blocks, mut open) = (Vec::new(), None);
    for event in Parser::new(markdown) {
        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                let label = if let CodeBlockKind::Fenced(label) = kind { label.to_string() } else { String::new() };
                open = Some(Block { label, text: String::new() });
            }
            Event::Text(text) => open.iter_mut().for_each(|block| block.text += &text),
            Event::End(TagEnd::CodeBlock) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

/// The blocks that come before those of a page: the ones for every page, and then its own.
fn prelude(page: &Path) -> Vec<Block> {
    let text = fs::read_to_string(repository().join("tests/fixtures/manual/preludes.md")).unwrap().replace('\r', "");
    let sections = text.split("\n## ").filter_map(|section| section.split_once('\n'));
    let sections = sections.filter(|&(heading, _)| heading == "Every page" || Path::new(heading) == page);
    sections.flat_map(|(_, section)| blocks(section)).collect()
}

/// Types a block in. Returns whether the pipeline has to be run to try it.
fn enter(reader: &mut Reader, block: &Block) -> Result<bool, String> {
    match block.label.split_whitespace().collect::<Vec<_>>()[..] {
        ["toml"] => reader.add_to_pipeline(&block.text).map(|()| true),
        ["csv" | "jinja", file] => reader.save_input(file, &block.text).map(|()| true),
        ["sh"] => {
            let commands = block.text.lines().flat_map(|line| line.split(" && "));
            let mut commands =
                commands.filter(|command| !EXCUSED_COMMANDS.iter().any(|start| command.starts_with(start)));
            commands.try_for_each(|command| reader.execute(command)).map(|()| false)
        }
        [language] if EXCUSED_LANGUAGES.contains(&language) => Ok(false),
        _ => Err("expected a block marked `toml`, `sh`, `csv FILE` or `jinja FILE`".to_owned()),
    }
}

/// Follows a page from top to bottom, up to the first example that does not work.
fn follow(page: &Path, examples: &[Block]) -> Result<(), String> {
    let mut reader = Reader::new();
    let blame = |block: &Block, fault| format!("{}:\n```{}\n{}```\n{fault}", page.display(), block.label, block.text);
    for block in &prelude(page) {
        enter(&mut reader, block).map_err(|fault| blame(block, fault))?;
    }
    for block in examples {
        if enter(&mut reader, block).map_err(|fault| blame(block, fault))? {
            reader.run_pipeline().map_err(|fault| blame(block, fault))?;
        }
    }
    Ok(())
}

#[test]
fn every_example_runs() {
    let mut pages: Vec<_> = pages().into_iter().map(|(path, text)| (path, blocks(&text))).collect();
    pages.retain(|(_, examples)| !examples.is_empty());
    assert!(pages.len() > 30);
    let faults: Vec<_> = pages.par_iter().filter_map(|(path, examples)| follow(path, examples).err()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn an_example_that_is_wrong_or_cannot_be_tried_is_a_fault() {
    for (example, words) in [
        ("```toml\n[steps.xsa]\nfleets = ['Winter survey']\n```", "Winter survey"),
        ("```sh\notolith plan pipeline.toml --quickly\n```", "--quickly"),
        ("```sh\nmake\n```", "neither known nor excused"),
        ("```csv unread.csv\nyear,catch\n```", "does not name `unread.csv`"),
        ("    otolith schema", "expected a block marked"),
    ] {
        let fault = follow(Path::new("new.md"), &blocks(example)).unwrap_err();
        assert!(fault.rsplit("```").next().unwrap().contains(words), "{fault}");
    }
}
