//! Pipelines and data in git revisions.

use super::{commit, fails, git, succeeds};
use crate::project::{Project, STOCK, XSA};

#[test]
fn each_fault_in_a_revision_gets_its_own_message() {
    let project = Project::new(&[STOCK]);
    let refuses = |old, words| fails(&project, &["diff", "--", old, "pipeline.toml"], &[words]);
    refuses("HEAD:pipeline.toml", "this folder is not in a git repository");
    project.write("outside.toml", STOCK.replace("data/", "../data/"));
    project.write(".gitignore", "maturity.dat\n");
    commit(&project, "v1");
    refuses("v2:pipeline.toml", "git knows no revision `v2`");
    refuses("v1:pipelin.toml", "the revision `v1` has no file `pipelin.toml`");
    refuses("v1:pipeline.toml", "there is no file `data/maturity.dat` in the git commit");
    refuses("v1:outside.toml", "outside the git repository");
    refuses(":pipeline.toml", "revision before `:` is missing");
}

#[test]
fn a_revisions_name_is_only_ever_a_name() {
    let project = Project::new(&[STOCK]);
    commit(&project, "v1");
    fails(
        &project,
        &["diff", "--", "--output=made:pipeline.toml", "pipeline.toml"],
        &["is not the name of a git revision"],
    );
    for name in ["v1; echo > made:pipeline.toml", "$(echo v1):pipeline.toml", "v1..v1:pipeline.toml"] {
        fails(&project, &["diff", name, "pipeline.toml"], &["git knows no revision"]);
    }
    assert_eq!(git(&project, &["status", "--porcelain"]), "");
}

#[test]
fn a_path_starts_at_the_top_or_here_and_letter_case_is_forgiven() {
    let project = Project::new(&[]);
    project.write("stocks/sø cod/p.toml", STOCK.replace("data/index", "../../Data/INDEX"));
    commit(&project, "v1");
    for old in ["v1:stocks/sø cod/p.toml", "v1:./p.toml", "v1:p.toml", "v1:../sø cod/p.toml"] {
        let mut command = project.command(&["diff", old, "p.toml", "--exit-code"]);
        let output = command.current_dir(project.path("stocks/sø cod")).output().unwrap();
        assert!(output.status.success(), "{old}: {}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn a_changes_step_runs_again_when_its_tag_moves() {
    let project = Project::new(&[STOCK, XSA, "[steps.changes]\nkind = 'changes'\nprevious = 'agreed:pipeline.toml'\n"]);
    commit(&project, "agreed");
    project.edit("data/tuning.dat", "828.0", "400.0");
    project.run(&[]).says(&["revised data"]);
    assert_eq!(project.run(&[]).ran(), [""; 0]);
    commit(&project, "agreed");
    succeeds(&project, &["plan", "pipeline.toml"]).says(&["the revision agreed changed"]);
    assert_eq!(project.run(&[]).ran(), ["changes"]);
    assert!(project.output("changes/result.json").contains("\"differs\": false"));
}
