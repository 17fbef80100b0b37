//! The `import` step.

use crate::pipeline::{Context, Declared, Output, Step, Takes};

/// Another program's fit. It is not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct Import {}

impl Step for Import {
    const KIND: &str = "import";
    const ROLE: Declared = &super::role::Role::Data;
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> crate::Result<Output> {
        Err(crate::Error::new("this kind of step is not built yet"))
    }
}
