use camino::Utf8PathBuf;

use super::terminal;
use crate::Result;
use crate::catalogue::CATALOGUE;
use crate::cycle::Side;
use crate::error::list_some;
use crate::pipeline::plan;

#[derive(clap::Args)]
pub struct Plan {
    /// The pipeline file
    pipeline: Utf8PathBuf,
    /// Where finished steps are kept [default: .otolith beside the pipeline]
    #[arg(long, value_name = "DIR")]
    cache_dir: Option<Utf8PathBuf>,
}

impl Plan {
    pub fn execute(self) -> Result<()> {
        let side = Side::on_disk(&self.pipeline, &CATALOGUE)?;
        let line = |(node, reasons): (&crate::pipeline::Node, Vec<String>)| {
            let inputs =
                if node.inputs.is_empty() { String::new() } else { format!(" <- {}", list_some(&node.inputs)) };
            match reasons.is_empty() {
                true => format!("cached     {} ({}){inputs}\n", node.name, node.kind.name),
                false => format!(
                    "would run  {} ({}){inputs}\n             {}\n",
                    node.name,
                    node.kind.name,
                    list_some(reasons)
                ),
            }
        };
        terminal::print(
            &plan(&side.pipeline, &side.files, &super::cache_of(&side, self.cache_dir))
                .into_iter()
                .map(line)
                .collect::<String>(),
        )
    }
}
