//! What a pattern search looks for: witnesses of the support, or conflict pairs.

use crate::problem::{Set, Sets};
use crate::simulate::patterns::Patterns;
use crate::simulate::simulator::Simulator;
use crate::simulate::vectors::Block;
use crate::system::budget::{Budget, Exhausted};

pub trait SearchTarget {
    /// Whether a vector in which `input` matters may show something new.
    fn is_open(&self, input: usize) -> bool;

    /// The set in which the vectors that show something lie, if there is one, and the set to which
    /// their flips lead.
    fn sets(&self) -> (Option<Set>, Set);

    /// Takes in what `batch` shows.
    fn take(
        &mut self,
        batch: &SimulatedBatch,
        simulation: &mut Simulation,
        budget: Budget,
    ) -> Result<Finds, Exhausted>;
}

/// Vectors that have been simulated.
pub struct SimulatedBatch {
    pub vectors: Vec<Block>,
    /// The lanes that lie in the target's set.
    pub in_set: Block,
    /// For each open input, the lanes in which it flips the function.
    pub sensitive: Vec<Block>,
}

/// What was new in one batch.
#[derive(Default)]
pub struct Finds {
    /// Enough lanes to show all of it.
    pub lanes: Block,
    pub count: usize,
}

pub struct Simulation<'f> {
    pub simulator: Sets<Simulator<'f>>,
    pub patterns: Patterns,
}
