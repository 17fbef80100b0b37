use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Templates {}

impl Templates {
    pub fn execute(self) -> Result<()> {
        Err(Error::new("this command is not built yet"))
    }
}
