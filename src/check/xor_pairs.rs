//! XOR conflicts of one input with many others at one vector.
//!
//! A wide function has millions of such pairs. Three of a pair's four corners are the same as for
//! others, and the fourth differs from one of those in a single input.

use std::array;
use std::collections::BTreeSet;

use super::condition::{Change, Logic, Sides, failure};
use super::evaluate::{Evaluator, all_or_none, value_of};
use crate::problem::{Operator, Set, Specification};
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted};

const WORDS: usize = 4;
/// The inputs from one multiple of this to the next are flipped side by side, each in its lane.
const SPAN: usize = 64 * WORDS;
/// Those lanes, and then a word in which nothing is flipped.
type Lanes = [u64; WORDS + 1];
/// A star takes one evaluation for up to four words of leaves, and a batch takes four for its
/// lanes. So a star gains where its words are at least a quarter full, on a function that has four.
const LEAST_LEAVES: u32 = 16;

/// `centre` against the input `first + i` for each bit i of `leaves`.
pub struct Star<'a> {
    pub point: &'a Point,
    pub centre: usize,
    pub first: usize,
    pub leaves: u64,
}

impl Star<'_> {
    /// Whether [`shows_stars`] can take it, and is the quicker way on a function of so many `inputs`.
    pub fn pays(&self, inputs: usize) -> bool {
        inputs >= SPAN && self.first.is_multiple_of(64) && self.leaves.count_ones() >= LEAST_LEAVES
    }
}

/// The `first` of each star must be a multiple of 64.
pub fn shows_stars(
    cone: &Specification,
    support: &[usize],
    mut stars: Vec<Star>,
    budget: Budget,
) -> Result<bool, Exhausted> {
    let span = |star: &Star| (std::ptr::from_ref(star.point), star.first / SPAN);
    stars.sort_unstable_by_key(|star| (span(star), star.centre));
    let mut flipper = Flipper::new(cone, support);
    for stars in stars.chunk_by(|x, y| span(x) == span(y)) {
        let Star { point, first, .. } = stars[0];
        let before = flipper.evaluate(|input| {
            let mut lanes = [all_or_none(point[input]); WORDS + 1];
            if input / SPAN == first / SPAN {
                lanes[input % SPAN / 64] ^= 1 << (input % 64);
            }
            lanes
        });
        for stars in stars.chunk_by(|x, y| x.centre == y.centre) {
            budget.check()?;
            let observed = flipper.observed(1 + support[stars[0].centre]);
            let after: Lanes = array::from_fn(|at| before[at] ^ observed[at]);
            for star in stars {
                let word = star.first % SPAN / 64;
                let mut corners = Corners([before, after].map(|f| [f[WORDS], f[word]]));
                if star.leaves & !failure(&mut corners, Operator::Xor) != 0 {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// The on-set's lanes, by whether the centre is flipped and whether the lane's leaf is.
struct Corners([[u64; 2]; 2]);

impl Logic for Corners {
    type Value = u64;

    fn is_in(&mut self, set: Set, [centre, leaf]: Sides, _: Change) -> u64 {
        assert_eq!(set, Set::On, "XOR reads the on-set alone");
        self.0[usize::from(centre)][usize::from(leaf)]
    }

    fn both(&mut self, x: u64, y: u64) -> u64 {
        x & y
    }

    fn differ(&mut self, x: u64, y: u64) -> u64 {
        x ^ y
    }
}

struct Flipper<'a> {
    cone: &'a Specification,
    evaluator: Evaluator<'a, { WORDS + 1 }>,
    /// The fanouts of each node.
    fanouts: Vec<Vec<usize>>,
    /// What [`Flipper::observed`] has found since the last evaluation.
    observed: Vec<Option<Lanes>>,
}

impl<'a> Flipper<'a> {
    fn new(cone: &'a Specification, support: &'a [usize]) -> Flipper<'a> {
        let function = cone.on();
        let mut fanouts = vec![Vec::new(); function.node_count()];
        for (gate, fanins) in (function.first_gate()..).zip(function.gates()) {
            for fanin in fanins {
                fanouts[fanin.node()].push(gate);
            }
        }
        Flipper {
            cone,
            evaluator: Evaluator::new(cone, support),
            fanouts,
            observed: vec![None; function.node_count()],
        }
    }

    /// The on-set's lanes for new vectors, as [`Evaluator::members`] takes them.
    fn evaluate(&mut self, values: impl Fn(usize) -> Lanes) -> Lanes {
        self.observed.fill(None);
        self.observed[self.cone.on().root().node()] = Some([u64::MAX; WORDS + 1]);
        self.evaluator.members(Set::On, values)
    }

    /// The lanes in which flipping `node` flips the root.
    fn observed(&mut self, mut node: usize) -> Lanes {
        let mut path = Vec::new();
        let mut observed = loop {
            if let Some(observed) = self.observed[node] {
                break observed;
            }
            let Some((next, passed)) = self.next_dominator(node) else {
                break *self.observed[node].insert([0; WORDS + 1]);
            };
            path.push((node, passed));
            node = next;
        };
        for (node, passed) in path.into_iter().rev() {
            observed = array::from_fn(|at| observed[at] & passed[at]);
            self.observed[node] = Some(observed);
        }
        observed
    }

    /// The first gate through which alone a flip of `start` goes on, and the lanes in which it does.
    ///
    /// From there all flips share the work, which keeps a long chain of gates from taking cubic time.
    fn next_dominator(&mut self, start: usize) -> Option<(usize, Lanes)> {
        let (function, nodes) = (self.cone.on(), &mut self.evaluator.nodes);
        let mut replaced = vec![(start, nodes[start])];
        nodes[start] = nodes[start].map(|word| !word);
        // In the order of the nodes, so that a gate's fanins are final when its turn comes.
        let mut pending = BTreeSet::from_iter(self.fanouts[start].iter().copied());
        let mut found = None;
        while let Some(node) = pending.pop_first() {
            let fanins = function.gates()[node - function.first_gate()];
            let [x, y] = fanins.map(|fanin| value_of(nodes, fanin));
            let value: Lanes = array::from_fn(|at| x[at] & y[at]);
            if pending.is_empty() {
                found = Some((node, array::from_fn(|at| value[at] ^ nodes[node][at])));
            } else if value != nodes[node] {
                replaced.push((node, std::mem::replace(&mut nodes[node], value)));
                pending.extend(&self.fanouts[node]);
            }
        }
        for (node, value) in replaced {
            nodes[node] = value;
        }
        found
    }
}
