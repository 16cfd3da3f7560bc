//! Single passes over a whole circuit, written down for the checker to replay.

use std::collections::BTreeMap;

use super::balance::Balance;
use super::fraig::Fraig;
use super::network::{Network, Role};
use super::pass::{Proposer, copy_with_changes};
use super::resub::Resubstitution;
use crate::check::{Rewriting, Step};
use crate::circuit::graph::Graph;
use crate::system::deadline::Deadline;

#[derive(Clone, Copy, Debug)]
pub enum Pass {
    Resubstitution,
    Fraig,
    Balancing,
}

/// What `pass` does to `graph`. It adds no gates, and no level to a root at `depth` or above.
pub fn record(pass: Pass, graph: &Graph, depth: usize, deadline: Deadline) -> Rewriting {
    let role = Role::Free { levels_above: 0 };
    let network = Network {
        inputs: graph.input_count(),
        gates: graph.gates().to_vec(),
        roots: graph.roots().iter().map(|&root| (root, role)).collect(),
    };
    let (depth, first) = (depth as u32, network.first_gate());
    match pass {
        Pass::Resubstitution => {
            let proposer = &mut Resubstitution::default();
            recorded(&network, |gate| gate, depth, proposer, deadline)
        }
        Pass::Balancing => recorded(&network, |gate| gate, depth, &mut Balance, deadline),
        Pass::Fraig => {
            let order = network.level_order();
            let (network, origin) = (network.reordered(&order), |gate: usize| order[gate - first]);
            let deadline = deadline.allowing(Fraig::work_on(&network));
            let proposer = &mut Fraig::new(&network);
            recorded(&network, origin, depth, proposer, deadline)
        }
    }
}

/// `origin` gives the graph's number for a gate of `network`.
fn recorded(
    network: &Network,
    origin: impl Fn(usize) -> usize,
    depth: u32,
    proposer: &mut impl Proposer,
    deadline: Deadline,
) -> Rewriting {
    let mut steps = BTreeMap::new();
    let (aig, _) = copy_with_changes(network, depth, proposer, deadline, |site, replacement| {
        let (old, new, leaves) = (
            site.copy,
            replacement.lit,
            replacement.justification.into_leaves(),
        );
        steps.insert(origin(site.gate), Step { old, new, leaves });
    });
    let aig = aig.into_plain();
    Rewriting { aig, steps }
}
