//! Mapping an AIG to few look-up tables (LUTs), by priority cuts, after Mishchenko, Cho, Chatterjee
//! and Brayton (ICCAD 2007).
//!
//! A gate keeps the cuts of least area flow, and a few on the leaves of most fanouts. Then each LUT
//! takes the one that adds the fewest LUTs to all the others: its exact area.

use super::cells::Cells;
use super::cut::Leaves;
use super::timing::Timing;
use super::tuning::{CUTS_BY_FANOUT, CUTS_BY_FLOW, EXACT_AREA_PASSES, LEAF_FLOW};
use crate::circuit::graph::Graph;
use crate::system::budget::spend;
use crate::system::simd::widest;

/// For each node that is the output of a LUT, its inputs.
#[derive(Clone)]
pub struct Mapping(Vec<Leaves>);

/// A graph as its LUTs.
#[derive(Clone, Copy)]
pub struct Mapped<'m>(pub &'m Graph, pub &'m Mapping);

impl Cells for Mapped<'_> {
    fn graph(&self) -> &Graph {
        self.0
    }

    fn operands(&self, node: usize) -> impl Iterator<Item = usize> {
        self.1.0[node].iter()
    }
}

impl Mapped<'_> {
    pub fn depth(&self) -> usize {
        let levels = self.cell_levels(&vec![0; self.0.input_count()]);
        levels.into_iter().max().unwrap_or(0) as usize
    }
}

impl Mapping {
    /// The output and the inputs of each LUT.
    pub fn luts(&self) -> impl Iterator<Item = (usize, &Leaves)> {
        self.0.iter().enumerate().filter(|(_, cut)| cut.len() > 0)
    }
}

/// What a pass takes the best cut of each gate by, among those that are in time.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    Level,
    AreaFlow,
    /// Area flow, in which the outputs of an earlier mapping are free.
    Outputs,
}

#[derive(Clone, Copy, Default)]
struct Node {
    best: Leaves,
    level: u32,
    required: u32,
    /// Its share of the LUTs under it, for each of its fanouts.
    flow: f32,
    expected_fanouts: f32,
    /// One over its fanouts in the AIG.
    fanout_share: f32,
    /// The LUTs and roots that read it.
    references: u32,
    was_output: bool,
    cut_count: usize,
}

/// The `MOST` cuts of lowest rank, in order. None includes a better one.
#[derive(Default)]
struct PriorityCuts<const MOST: usize>(Vec<(u64, Leaves)>);

impl<const MOST: usize> PriorityCuts<MOST> {
    #[inline(always)]
    fn offer(&mut self, rank: u64, cut: Leaves) {
        let place = self.0.iter().take_while(|other| other.0 <= rank).count();
        if place < MOST && !self.0[..place].iter().any(|other| cut.includes(&other.1)) {
            self.0.truncate(MOST - 1);
            self.0.insert(place, (rank, cut));
        }
    }

    fn cuts(&self) -> impl Iterator<Item = Leaves> {
        self.0.iter().map(|&(_, cut)| cut)
    }
}

/// It keeps its memory from one graph to the next.
pub struct Mapper {
    pub lut_inputs: usize,
    first_gate: usize,
    nodes: Vec<Node>,
    /// For each node its own cut, and then those that it keeps.
    cuts: Vec<[Leaves; 1 + CUTS_BY_FLOW + CUTS_BY_FANOUT]>,
    stack: Vec<usize>,
}

impl Mapper {
    pub fn new(lut_inputs: usize) -> Mapper {
        Mapper {
            lut_inputs,
            first_gate: 0,
            nodes: Vec::new(),
            cuts: Vec::new(),
            stack: Vec::new(),
        }
    }

    /// A mapping that keeps the `timing`, in levels of LUTs, or comes as near as it can.
    ///
    /// It starts from the LUT `outputs` of an earlier mapping, if any are given.
    pub fn map(
        &mut self,
        graph: &Graph,
        timing: &Timing,
        outputs: &[usize],
        flow_passes: usize,
    ) -> Mapping {
        self.open(graph, timing);
        outputs
            .iter()
            .for_each(|&node| self.nodes[node].was_output = true);
        let first = if outputs.is_empty() {
            Aim::AreaFlow
        } else {
            Aim::Outputs
        };
        self.enumerate(graph, first);
        if self.require(graph, timing) {
            self.enumerate(graph, Aim::Level);
            self.require(graph, timing);
            self.enumerate(graph, first);
            self.require(graph, timing);
        }
        for _ in 1..flow_passes {
            self.enumerate(graph, Aim::AreaFlow);
            self.require(graph, timing);
        }
        for _ in 0..EXACT_AREA_PASSES {
            self.recover_area(graph);
            self.require(graph, timing);
        }
        let cut = |node: &Node| {
            if node.references > 0 {
                node.best
            } else {
                Leaves::default()
            }
        };
        Mapping(self.nodes.iter().map(cut).collect())
    }

    fn open(&mut self, graph: &Graph, timing: &Timing) {
        self.first_gate = graph.first_gate();
        self.nodes.clear();
        self.nodes
            .extend(graph.fanout_counts().into_iter().map(|fanouts| Node {
                expected_fanouts: fanouts as f32,
                fanout_share: (fanouts as f32).recip(),
                required: u32::MAX,
                ..Node::default()
            }));
        for (node, &arrival) in self.nodes[1..].iter_mut().zip(&timing.arrivals) {
            node.level = arrival;
        }
        self.cuts.resize(graph.node_count(), Default::default());
        for (node, cuts) in self.cuts.iter_mut().enumerate() {
            cuts[0] = Leaves::of_node(node);
        }
    }

    /// The level and the area flow of a LUT on `cut`.
    #[inline(always)]
    fn price(&self, cut: &Leaves) -> (u32, f32) {
        let (mut level, mut flow) = (0, 1.0);
        for leaf in cut.iter() {
            level = level.max(self.nodes[leaf].level);
            flow += self.nodes[leaf].flow + LEAF_FLOW;
        }
        (level + 1, flow)
    }

    fn enumerate(&mut self, graph: &Graph, aim: Aim) {
        let mut by_flow = PriorityCuts::<CUTS_BY_FLOW>::default();
        let mut by_fanout = PriorityCuts::<CUTS_BY_FANOUT>::default();
        for (gate, [x, y]) in graph.numbered() {
            let Node { best, required, .. } = self.nodes[gate];
            let required = if aim == Aim::Level { 0 } else { required };
            let cuts = |node: usize| &self.cuts[node][..=self.nodes[node].cut_count];
            let (xs, ys) = (cuts(x.node()), cuts(y.node()));
            spend(60 + 12 * xs.len() * ys.len());
            by_flow.0.clear();
            by_fanout.0.clear();
            widest(
                #[inline(always)]
                || {
                    // The cut that it has is in time, and so one of those that it keeps is.
                    if best.len() > 0 {
                        by_flow.offer(self.flow_rank(&best, required), best);
                    }
                    for x in xs {
                        for y in ys {
                            if let Some(cut) = x.union(y, self.lut_inputs) {
                                by_flow.offer(self.flow_rank(&cut, required), cut);
                                by_fanout.offer(self.fanout_rank(&cut), cut);
                            }
                        }
                    }
                },
            );
            let others = (by_fanout.cuts()).filter(|cut| by_flow.cuts().all(|it| it != *cut));
            let slots = self.cuts[gate][1..].iter_mut();
            let kept = slots.zip(by_flow.cuts().chain(others));
            let cut_count = kept.map(|(slot, cut)| *slot = cut).count();
            let best = self.cuts[gate][1];
            let (level, flow) = self.price(&best);
            let node = &mut self.nodes[gate];
            (node.best, node.level, node.cut_count) = (best, level, cut_count);
            node.flow = match aim {
                Aim::Outputs if node.was_output => 0.0,
                Aim::Outputs => flow,
                _ => flow / node.expected_fanouts,
            };
        }
    }

    /// By how late it is, and then by area flow. Positive floats have the order of their bits.
    #[inline(always)]
    fn flow_rank(&self, cut: &Leaves, required: u32) -> u64 {
        let (level, flow) = self.price(cut);
        u64::from(level.saturating_sub(required)) << 32 | u64::from(flow.to_bits())
    }

    /// Area flow thins out over each shared gate, so it loses the cut under a whole block of such
    /// gates, as in an S-box. The leaves of that cut stand out by their fanouts.
    #[inline(always)]
    fn fanout_rank(&self, cut: &Leaves) -> u64 {
        let shares = cut.iter().map(|leaf| self.nodes[leaf].fanout_share);
        shares.sum::<f32>().to_bits().into()
    }

    /// Counts the references and the required levels anew. Says whether a root is late.
    fn require(&mut self, graph: &Graph, timing: &Timing) -> bool {
        spend(10 * self.nodes.len());
        for node in &mut self.nodes {
            (node.references, node.required) = (0, u32::MAX);
        }
        let mut is_late = false;
        for (root, &required) in graph.roots().iter().zip(&timing.required_levels) {
            let node = &mut self.nodes[root.node()];
            is_late |= node.level > required;
            node.references += 1;
            node.required = node.required.min(required.max(node.level));
        }
        for gate in (self.first_gate..self.nodes.len()).rev() {
            let node = &mut self.nodes[gate];
            let expected = (node.expected_fanouts + 2.0 * node.references as f32) / 3.0;
            node.expected_fanouts = expected.max(1.0);
            let Node {
                best,
                required,
                references,
                ..
            } = *node;
            for leaf in best.iter().filter(|_| references > 0) {
                let leaf = &mut self.nodes[leaf];
                leaf.references += 1;
                leaf.required = leaf.required.min(required - 1);
            }
        }
        is_late
    }

    /// Gives each leaf of `cut` a reference more or less. Returns the LUTs that come or go, and
    /// their inputs.
    fn count(&mut self, cut: &Leaves, change: i32) -> (u32, usize) {
        let (mut luts, mut inputs) = (0, cut.len());
        self.stack.extend(cut.iter());
        while let Some(leaf) = self.stack.pop() {
            let node = &mut self.nodes[leaf];
            node.references = node.references.wrapping_add_signed(change);
            if node.references == change.max(0) as u32 && leaf >= self.first_gate {
                (luts, inputs) = (luts + 1, inputs + node.best.len());
                self.stack.extend(node.best.iter());
            }
        }
        spend(10 + 3 * inputs);
        (luts, inputs)
    }

    fn recover_area(&mut self, graph: &Graph) {
        for (gate, _) in graph.numbered() {
            let Node {
                best,
                references,
                required,
                cut_count,
                ..
            } = self.nodes[gate];
            if references > 0 {
                self.count(&best, -1);
            }
            let cuts = self.cuts[gate];
            let ranked = cuts[1..=cut_count].iter().map(|cut| {
                let (level, area) = (self.price(cut).0, self.count(cut, 1));
                self.count(cut, -1);
                ((level.saturating_sub(required), area, level), cut)
            });
            let ((.., level), cut) = ranked
                .min_by_key(|&(rank, _)| rank)
                .expect("a gate has a cut");
            (self.nodes[gate].best, self.nodes[gate].level) = (*cut, level);
            if references > 0 {
                self.count(cut, 1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use proptest::prelude::*;

    use super::*;
    use crate::circuit::aig::{Aig, Lit};
    use crate::testing::enumeration::seeded;
    use crate::testing::graphs::random_graph;

    fn mapped(graph: &Graph, lut_inputs: usize, depth: usize) -> Mapping {
        Mapper::new(lut_inputs).map(graph, &Timing::within(graph, depth), &[], 3)
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_luts_are_cuts_that_cover_the_roots(lut_inputs in 2..=6usize, depth in 0..12usize, seed: u64) {
            let graph = random_graph(12, 120, 6, &mut Rng::with_seed(seed));
            let mapping = mapped(&graph, lut_inputs, depth);
            let is_driven = |node: usize| node < graph.first_gate() || mapping.0[node].len() > 0;
            prop_assert!(graph.roots().iter().all(|root| is_driven(root.node())));
            for (node, cut) in mapping.luts() {
                prop_assert!(cut.len() <= lut_inputs && cut.iter().all(is_driven));
                prop_assert!(cut.table(&graph, node).is_some());
            }
        }
    }

    #[test]
    fn sums_of_shared_products_of_six_signals_are_one_lut_each() {
        let (mut aig, mut rng) = (Aig::new(12), Rng::with_seed(0));
        let signals = Vec::from_iter((0..6).map(|at| aig.xor(aig.input(at), aig.input(6 + at))));
        let products = Vec::from_iter((0..40).map(|_| {
            let mut literals = signals.clone();
            rng.shuffle(&mut literals);
            aig.and_all(literals[..5].iter().map(|it| it.negate_if(rng.bool())))
        }));
        let roots = Vec::from_iter(
            (0..4).map(|_| aig.or_all(products.iter().copied().filter(|_| rng.bool()))),
        );
        let mapping = mapped(&Graph::under(&aig, &roots), 6, usize::MAX);
        assert_eq!(mapping.luts().count(), 6 + 4);
    }

    #[test]
    fn a_parity_tree_gets_the_fewest_luts_and_levels() {
        let mut aig = Aig::new(16);
        let mut level = Vec::from_iter((1..=16).map(Lit::positive));
        while level.len() > 1 {
            level = level
                .chunks(2)
                .map(|pair| aig.xor(pair[0], pair[1]))
                .collect();
        }
        let graph = Graph::under(&aig, &level);
        let mapping = mapped(&graph, 4, 2);
        assert_eq!(
            (mapping.luts().count(), Mapped(&graph, &mapping).depth()),
            (5, 2)
        );
    }
}
