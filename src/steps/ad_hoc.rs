use crate::models::AdHoc;
use crate::pipeline::{Context, Output, Step, Takes};
use crate::{Error, Result};

impl Step for AdHoc {
    const KIND: &str = "ad_hoc";
    const TAKES: Takes = Takes::One(&[]);

    fn run(&self, _context: &Context) -> Result<Output> {
        Err(Error::new("this kind of step is not built yet"))
    }
}
