use crate::models::Vpa;
use crate::pipeline::{Context, Output, Step, Takes};
use crate::{Error, Result};

impl Step for Vpa {
    const KIND: &str = "vpa";
    const TAKES: Takes = Takes::One(&[]);

    fn run(&self, _context: &Context) -> Result<Output> {
        Err(Error::new("this kind of step is not built yet"))
    }
}
