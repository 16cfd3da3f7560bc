//! One sweep over a network: a window around each of its gates that no window has had yet.

use fastrand::Rng;

use crate::circuit::graph::Graph;
use crate::opt::network::Network;

pub struct Sweep {
    /// The last comes next.
    pivots: Vec<usize>,
    is_covered: Vec<bool>,
}

impl Sweep {
    /// In the order of the gates, in which one window has much of the last one's logic under it.
    pub fn upwards(graph: &Graph) -> Sweep {
        Sweep {
            pivots: (graph.first_gate()..graph.node_count()).rev().collect(),
            is_covered: vec![false; graph.node_count()],
        }
    }

    pub fn shuffled(graph: &Graph, rng: &mut Rng) -> Sweep {
        let mut sweep = Sweep::upwards(graph);
        rng.shuffle(&mut sweep.pivots);
        sweep
    }

    pub fn next_pivot(&mut self, network: &Network) -> Option<usize> {
        let mut pivots = std::iter::from_fn(|| self.pivots.pop());
        pivots.find(|&gate| !self.is_covered[gate] && network.references(gate) > 0)
    }

    pub fn cover(&mut self, gates: &[usize]) {
        for &gate in gates {
            if let Some(is_covered) = self.is_covered.get_mut(gate) {
                *is_covered = true;
            }
        }
    }
}
