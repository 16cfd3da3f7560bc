//! `--front`: a folder with each result that no other beats in both cost and depth.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::circuit::nets::Nets;
use crate::cli::circuit_destination::CircuitDestination;
use crate::cli::console;
use crate::synth::Solution;
use crate::system::destination::{self, WriteError};

pub fn table_in(folder: &Path) -> PathBuf {
    folder.join("front.csv")
}

/// The circuits get the format of `like`. The table comes last, so that it lists only what is there.
pub fn save(
    folder: &Path,
    front: &[Arc<Solution>],
    nets: &Nets,
    like: CircuitDestination,
    inputs: &[&Path],
) -> Result<(), WriteError> {
    let mut table = String::from("file,cost,depth\n");
    for solution in front {
        let (cost, depth) = (solution.size.cost, solution.size.depth);
        let name = format!("cost{cost}-depth{depth}.{}", like.extension());
        let path = folder.join(&name);
        // A circuit of an earlier front may be the input, and is then this one already.
        if !inputs
            .iter()
            .any(|input| destination::same_file(input, &path))
        {
            like.at(&path).save(&solution.circuit(nets))?;
        }
        table += &format!("{name},{cost},{depth}\n");
    }
    console::save(&table_in(folder), |out| out.write_all(table.as_bytes()))
}
