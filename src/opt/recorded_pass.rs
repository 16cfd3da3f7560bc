//! Single passes over a whole circuit, written down for the checker to replay.

use std::collections::BTreeMap;

use super::balance::Balance;
use super::fraig::Fraig;
use super::network::{Network, Role};
use super::pass::{Proposer, copy_with_changes};
use super::resub::Resubstitution;
use crate::check::{RecordedPass, Step};
use crate::circuit::gate_list::GateList;
use crate::circuit::graph::Graph;
use crate::system::budget::Budget;

#[derive(Clone, Copy, Debug)]
pub enum Pass {
    Resubstitution,
    Fraig,
    Balancing,
}

/// What `pass` does to `graph`. It adds no gates, and no level to a root at `depth` or above.
pub fn record(pass: Pass, graph: &Graph, depth: usize, budget: Budget) -> RecordedPass {
    let role = Role::Free { levels_above: 0 };
    let network = Network {
        list: GateList::clone(graph),
        roots: graph.roots().iter().map(|&root| (root, role)).collect(),
    };
    let (depth, first) = (depth as u32, network.first_gate());
    match pass {
        Pass::Resubstitution => {
            let proposer = &mut Resubstitution::default();
            recorded(&network, |gate| gate, depth, proposer, budget)
        }
        Pass::Balancing => recorded(&network, |gate| gate, depth, &mut Balance, budget),
        Pass::Fraig => {
            let order = network.level_order();
            let (network, origin) = (network.reordered(&order), |gate: usize| order[gate - first]);
            let budget = budget.at_most_work(Fraig::work_on(&network));
            let proposer = &mut Fraig::new(&network);
            recorded(&network, origin, depth, proposer, budget)
        }
    }
}

/// `origin` gives the graph's number for a gate of `network`.
fn recorded(
    network: &Network,
    origin: impl Fn(usize) -> usize,
    depth: u32,
    proposer: &mut impl Proposer,
    budget: Budget,
) -> RecordedPass {
    let mut steps = BTreeMap::new();
    let (aig, _) = copy_with_changes(network, depth, proposer, budget, |site, replacement| {
        let (old, new, leaves) = (
            site.copy,
            replacement.lit,
            replacement.justification.into_leaves(),
        );
        steps.insert(origin(site.gate), Step { old, new, leaves });
    });
    let aig = aig.into_plain();
    RecordedPass { aig, steps }
}
