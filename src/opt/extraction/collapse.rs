//! A graph as fewer nodes, each a sum of products of those before it.

use fastrand::Rng;

use super::{Cover, Cube};
use crate::circuit::aig::Lit;
use crate::circuit::graph::Graph;
use crate::opt::tuning::{CUBE_LIMITS, LONGEST_CUBE, MOST_COPIED_LITERALS, MOST_CUBES_OF_A_FACTOR};
use crate::system::budget::spend;

/// The cubes of a function, and those of its negation, where they are few enough.
type Sums = [Option<Vec<Cube>>; 2];

fn literals(cubes: &[Cube]) -> usize {
    cubes.iter().map(Vec::len).sum()
}

fn of_node(node: usize) -> Sums {
    [false, true].map(|negate| Some(vec![vec![Lit::positive(node).negate_if(negate)]]))
}

fn product(x: &[Cube], y: &[Cube], most_cubes: usize) -> Option<Vec<Cube>> {
    (x.len() * y.len() <= most_cubes && x.len().min(y.len()) <= MOST_CUBES_OF_A_FACTOR)
        .then_some(())?;
    let mut cubes = Vec::new();
    for (x, y) in x.iter().flat_map(|x| y.iter().map(move |y| (x, y))) {
        let mut cube = [&x[..], y].concat();
        spend(40 + 5 * cube.len());
        cube.sort_unstable();
        cube.dedup();
        (cube.len() <= LONGEST_CUBE).then_some(())?;
        if cube.windows(2).all(|pair| pair[0] != !pair[1]) {
            cubes.push(cube);
        }
    }
    Some(cubes)
}

fn conjunction(sums: &[Sums], fanins: [Lit; 2], most_cubes: usize) -> Sums {
    let both = |negate: bool| {
        let cubes = |lit: Lit| sums[lit.node()][usize::from(lit.is_negated() != negate)].as_deref();
        cubes(fanins[0]).zip(cubes(fanins[1]))
    };
    let union = both(true).filter(|(x, y)| x.len() + y.len() <= most_cubes);
    spend(union.map_or(0, |(x, y)| 30 * (x.len() + y.len())));
    [
        both(false).and_then(|(x, y)| product(x, y, most_cubes)),
        union.map(|(x, y)| [x, y].concat()),
    ]
}

/// The covers of the nodes that remain, each after those that it reads.
pub fn collapse(graph: &Graph, rng: &mut Rng) -> Vec<Cover> {
    let most_cubes = CUBE_LIMITS[rng.usize(..CUBE_LIMITS.len())];
    let copying = rng.f32() * rng.f32();
    let (fanouts, mut is_root) = (graph.fanout_counts(), vec![false; graph.node_count()]);
    graph
        .roots()
        .iter()
        .for_each(|root| is_root[root.node()] = true);
    let mut sums = Vec::from_iter((0..graph.first_gate()).map(of_node));
    let mut covers = Vec::new();
    let mut keep = |sums: &mut Vec<Sums>, node: usize| {
        let own = std::mem::replace(&mut sums[node], of_node(node));
        let phases = own.into_iter().zip([false, true]);
        let phases = phases.filter_map(|(cubes, is_negated)| Some((cubes?, is_negated)));
        let smaller = phases.min_by_key(|(cubes, _)| literals(cubes));
        covers.extend(smaller.map(|(cubes, is_negated)| Cover {
            node,
            cubes,
            is_negated,
            leaves: Vec::new(),
        }));
    };
    for (gate, fanins) in graph.numbered() {
        let mut own = conjunction(&sums, fanins, most_cubes);
        // A shared gate that was copied has both sums, so only the others can be in the way.
        let mut private = Vec::from_iter(fanins.map(Lit::node));
        private.retain(|&node| fanouts[node] == 1 && node >= graph.first_gate());
        private.sort_by_key(|&node| sums[node].iter().flatten().map(|it| literals(it)).min());
        while own == [None, None] {
            match private.pop() {
                Some(node) => keep(&mut sums, node),
                None => own = conjunction(&sums, fanins, usize::MAX),
            }
            own = match own {
                [None, None] => conjunction(&sums, fanins, most_cubes),
                own => own,
            };
        }
        private
            .into_iter()
            .for_each(|node| sums[node] = [None, None]);
        let is_small = |cubes: &Option<Vec<Cube>>| {
            cubes
                .as_ref()
                .is_some_and(|it| literals(it) <= MOST_COPIED_LITERALS)
        };
        let is_copied = own.iter().all(is_small) && rng.f32() < copying;
        sums.push(own);
        if is_root[gate] || (fanouts[gate] > 1 && !is_copied) {
            keep(&mut sums, gate);
        }
    }
    covers.sort_by_key(|cover| cover.node);
    let mut is_kept = vec![false; graph.node_count()];
    is_kept[..graph.first_gate()].fill(true);
    let mut readers = vec![0; graph.node_count()];
    for cover in &mut covers {
        // Cubes may have cancelled, so the leaves are found from the gates.
        let mut stack = vec![cover.node];
        while let Some(node) = stack.pop() {
            spend(10);
            if std::mem::replace(&mut readers[node], cover.node) == cover.node {
                continue;
            }
            match graph.fanins(node).filter(|_| !is_kept[node]) {
                Some(fanins) => stack.extend(fanins.map(Lit::node)),
                None => cover.leaves.push(node),
            }
        }
        is_kept[cover.node] = true;
    }
    covers
}
