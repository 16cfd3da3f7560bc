//! Algebraic extraction, a step that moves far: the logic is collapsed into sums of products, and
//! factored anew so that those share as much as they can.

mod collapse;
mod fast_extract;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use fastrand::Rng;
use rustc_hash::FxHashMap;

use self::collapse::collapse;
use self::fast_extract::fast_extract;
use crate::check::Patch;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Exhausted, spend};

/// Its literals, in order.
type Cube = Vec<Lit>;

/// A node as a sum of products, or as the negation of one.
struct Cover {
    node: usize,
    cubes: Vec<Cube>,
    is_negated: bool,
    /// The nodes that its gates read.
    leaves: Vec<usize>,
}

/// New logic for the gates of `graph` that remain when it is collapsed, as far as `rng` decides.
pub fn extract(graph: &Graph, rng: &mut Rng, budget: Budget) -> Result<Vec<Patch>, Exhausted> {
    let covers = collapse(graph, rng);
    let sums = fast_extract(
        covers.iter().map(|it| &it.cubes[..]),
        graph.node_count(),
        rng,
        budget,
    )?;
    let mut builder = Builder {
        aig: Aig::new(graph.node_count() - 1),
        levels: graph.levels(),
        divisors: &sums[covers.len()..],
        built: FxHashMap::default(),
    };
    let patches = covers.iter().zip(&sums).filter_map(|(cover, sum)| {
        let root = builder.sum(sum.clone()).negate_if(cover.is_negated);
        builder.levels[cover.node] = builder.levels[root.node()];
        let leaves = cover.leaves.clone();
        let logic = Graph::cut_out(|node| builder.aig.fanins(node), &leaves, &[root])?;
        spend(500 + 100 * logic.node_count());
        let tops = vec![cover.node];
        Some(Patch {
            leaves,
            tops,
            logic,
        })
    });
    Ok(patches.collect())
}

/// Builds sums in an AIG that has each node of the graph as an input.
struct Builder<'s> {
    aig: Aig,
    levels: Vec<u32>,
    /// They are numbered from the end of the graph.
    divisors: &'s [Vec<Cube>],
    built: FxHashMap<usize, Lit>,
}

impl Builder<'_> {
    fn literal(&mut self, lit: Lit) -> Lit {
        let Some(divisor) = lit.node().checked_sub(self.aig.first_gate()) else {
            return lit;
        };
        let known = self.built.get(&divisor).copied();
        let built = known.unwrap_or_else(|| self.sum(self.divisors[divisor].clone()));
        self.built.insert(divisor, built);
        built.negate_if(lit.is_negated())
    }

    /// A tree in which the latest operands pass the fewest gates.
    fn conjunction(&mut self, operands: Vec<Lit>) -> Lit {
        spend(50 * operands.len());
        let timed = operands
            .into_iter()
            .map(|lit| Reverse((self.levels[lit.node()], lit)));
        let mut pending = BinaryHeap::from_iter(timed);
        loop {
            match (pending.pop(), pending.pop()) {
                (Some(Reverse((_, x))), Some(Reverse((level, y)))) => {
                    let gate = self.aig.and(x, y);
                    self.levels.resize(self.aig.node_count(), level + 1);
                    pending.push(Reverse((level + 1, gate)));
                }
                (only, _) => return only.map_or(Lit::TRUE, |Reverse((_, only))| only),
            }
        }
    }

    /// With the literals factored out that most cubes have.
    fn sum(&mut self, mut cubes: Vec<Cube>) -> Lit {
        let mut terms = Vec::new();
        loop {
            let mut counts = BTreeMap::new();
            for &lit in cubes.iter().flatten().filter(|_| cubes.len() > 1) {
                spend(20);
                *counts.entry(lit).or_insert(0) += 1;
            }
            let Some((common, 2..)) = counts.into_iter().max_by_key(|&(_, count)| count) else {
                break;
            };
            let mut quotient = Vec::from_iter(cubes.extract_if(.., |cube| cube.contains(&common)));
            quotient
                .iter_mut()
                .for_each(|cube| cube.retain(|&lit| lit != common));
            let factors = vec![self.literal(common), self.sum(quotient)];
            terms.push(!self.conjunction(factors));
        }
        for cube in cubes {
            let factors = cube.into_iter().map(|lit| self.literal(lit)).collect();
            terms.push(!self.conjunction(factors));
        }
        !self.conjunction(terms)
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prop_assert, proptest};

    use super::*;
    use crate::check::Proved;
    use crate::testing::enumeration::seeded;
    use crate::testing::graphs::{agree_everywhere, random_graph};

    fn extracted(graph: &Graph, seed: u64) -> Graph {
        let logic = Proved::original(graph, None);
        let patches = extract(graph, &mut Rng::with_seed(seed), Budget::UNLIMITED).unwrap();
        let proved = patches
            .into_iter()
            .map(|it| logic.prove(it, Budget::UNLIMITED).unwrap());
        logic
            .patched(&Vec::from_iter(proved))
            .unwrap()
            .graph()
            .clone()
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn each_patch_is_right(inputs in 1..11usize, seed: u64) {
            let graph = random_graph(inputs, 100, 6, &mut Rng::with_seed(seed));
            prop_assert!(agree_everywhere([&graph, &extracted(&graph, seed)], None));
        }
    }

    #[test]
    fn a_sum_that_several_outputs_hide_is_built_once() {
        let mut aig = Aig::new(7);
        let roots = Vec::from_iter((2..7).map(|own| {
            let products = [0, 1].map(|shared| aig.and(aig.input(shared), aig.input(own)));
            aig.or_all(products)
        }));
        assert_eq!(
            extracted(&Graph::under(&aig, &roots), 0).gates().len(),
            1 + 5
        );
    }
}
