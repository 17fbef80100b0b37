//! The committed schema and key reference are those of the code.

use std::fs;

use serde_json::Value;

use crate::project::{Project, repository};

#[test]
fn the_committed_files_are_current() {
    for (path, arguments) in
        [("schemas/pipeline.schema.json", &["schema"][..]), ("docs/keys.md", &["schema", "--markdown"])]
    {
        let committed = fs::read_to_string(repository().join(path)).unwrap().replace('\r', "");
        assert!(
            Project::new(&[]).otolith(arguments).stdout == committed,
            "run `otolith {} > {path}`",
            arguments.join(" ")
        );
    }
}

#[test]
fn every_key_has_a_description() {
    fn undescribed(schema: &Value, found: &mut Vec<String>) {
        let keys = schema["properties"].as_object().into_iter().flatten();
        let is_variant = schema["description"].is_string() && keys.clone().count() == 1;
        found.extend(
            keys.filter(|(_, key)| !key["description"].is_string() && !is_variant).map(|(name, _)| name.clone()),
        );
        let inner = schema.as_object().into_iter().flatten().filter(|(key, _)| *key != "if").map(|(_, value)| value);
        inner.chain(schema.as_array().into_iter().flatten()).for_each(|inner| undescribed(inner, found));
    }
    let mut found = Vec::new();
    undescribed(&serde_json::from_str(&Project::new(&[]).otolith(&["schema"]).stdout).unwrap(), &mut found);
    assert_eq!(found, [""; 0]);
}
