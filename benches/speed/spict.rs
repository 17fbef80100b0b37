//! To be written.

pub fn print(_reference: Option<&std::path::Path>) -> crate::Result {
    Ok(())
}
