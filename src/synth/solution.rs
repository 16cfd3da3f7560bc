//! Proved logic with its size, and the circuit that it makes.

use serde::Serialize;

use crate::check::{Patch, Proved};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::circuit::lut::Lut;
use crate::circuit::netlist::Circuit;
use crate::circuit::nets::Nets;
use crate::opt::basis::Basis;
use crate::opt::lut_map::{Mapped, Mapping};
use crate::opt::sop::SopCache;
use crate::system::budget::Budget;

/// The size of a circuit under a [`CostModel`](crate::CostModel).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SynthSize {
    /// The gates of its and-inverter graph.
    pub ands: usize,
    /// The levels of look-up tables, if those are counted, and else of ANDs.
    pub depth: usize,
    /// The gates or look-up tables that are counted.
    pub cost: usize,
}

pub struct Solution {
    pub graph: Graph,
    mapping: Option<Mapping>,
    pub size: SynthSize,
}

impl Solution {
    pub(super) fn of_gates(logic: &Proved, basis: Basis) -> Solution {
        let graph = logic.graph().clone();
        let (size, cost) = (graph.size(), basis.gates_of(&graph));
        Solution {
            size: SynthSize {
                ands: size.ands,
                depth: size.depth,
                cost,
            },
            graph,
            mapping: None,
        }
    }

    pub(super) fn of_luts(logic: &Proved, mapping: &Mapping) -> Solution {
        let (graph, mapped) = (logic.graph(), Mapped(logic.graph(), mapping));
        let inverters = inverted_roots(graph);
        Solution {
            size: SynthSize {
                ands: graph.gates().len(),
                depth: mapped.depth().max(usize::from(inverters > 0)),
                cost: mapping.luts().count() + inverters,
            },
            graph: graph.clone(),
            mapping: Some(mapping.clone()),
        }
    }

    pub fn circuit(&self, nets: &Nets) -> Circuit {
        let mut circuit = nets.circuit_with(&self.graph);
        let (logic, mut sops) = (Proved::original(&self.graph, None), SopCache::default());
        let luts = self
            .mapping
            .iter()
            .flat_map(Mapping::luts)
            .map(|(node, cut)| {
                let table = cut.table(&self.graph, node).expect("a LUT has a cut");
                let covers = sops.of(table).each_ref().map(|sop| sop.cubes.clone());
                let lut = Lut {
                    node,
                    leaves: cut.iter().collect(),
                    covers,
                };
                for is_negated in [false, true] {
                    let proof = logic.prove(patch_of(&lut, is_negated), Budget::UNLIMITED);
                    assert!(
                        proof.is_ok(),
                        "the cover of a LUT has the function of its gates"
                    );
                }
                lut
            });
        circuit.luts = self.mapping.is_some().then(|| luts.collect());
        circuit
    }
}

/// The roots that take a LUT besides those of the mapping: negated inputs, and gates that are roots
/// under both signs.
fn inverted_roots(graph: &Graph) -> usize {
    let mut roots = graph.roots().to_vec();
    roots.sort_unstable();
    roots.dedup();
    let has_other =
        |root: Lit| root.node() < graph.first_gate() || roots.binary_search(&!root).is_ok();
    let negated = roots
        .iter()
        .filter(|root| root.is_negated() && root.node() > 0);
    negated.filter(|&&root| has_other(root)).count()
}

/// One cover of `lut` as gates, for the checker.
fn patch_of(lut: &Lut, is_negated: bool) -> Patch {
    let mut aig = Aig::new(lut.leaves.len());
    let products = Vec::from_iter(lut.rows(is_negated).map(|row| {
        let literals = (1..).zip(row);
        aig.and_all(
            literals.filter_map(|(leaf, value)| Some(Lit::positive(leaf).negate_if(!value?))),
        )
    }));
    let root = aig.or_all(products).negate_if(is_negated);
    Patch {
        leaves: lut.leaves.clone(),
        tops: vec![lut.node],
        logic: Graph::under(&aig, &[root]),
    }
}
