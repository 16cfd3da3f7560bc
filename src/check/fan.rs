//! XOR conflicts of one input with many others at one vector.
//!
//! A wide function has millions of such pairs. Three of a pair's four corners are the same as for
//! others, and the fourth differs from one of those in a single input.

use std::array;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::condition::{Change, Logic, Sides, failure};
use super::evaluate::{Evaluator, all_or_none, value_of};
use crate::problem::{Operator, Set, Specification};
use crate::simulate::vectors::Point;
use crate::system::deadline::{Deadline, Expired};

const WORDS: usize = 4;
/// The inputs from one multiple of this to the next are flipped side by side, each in its lane.
const SPAN: usize = 64 * WORDS;
/// Those lanes, and then a word in which nothing is flipped.
type Lanes = [u64; WORDS + 1];

/// `centre` against the input `first + i` for each bit i of `leaves`; `first` is a multiple of 64.
pub struct Fan<'a> {
    pub point: &'a Point,
    pub centre: usize,
    pub first: usize,
    pub leaves: u64,
}

pub fn shows_fans(
    cone: &Specification,
    support: &[usize],
    mut fans: Vec<Fan>,
    deadline: Deadline,
) -> Result<bool, Expired> {
    let span = |fan: &Fan| (std::ptr::from_ref(fan.point), fan.first / SPAN);
    fans.sort_unstable_by_key(|fan| (span(fan), fan.centre));
    let mut flipper = Flipper::new(cone, support);
    for fans in fans.chunk_by(|x, y| span(x) == span(y)) {
        let Fan { point, first, .. } = fans[0];
        let before = flipper.evaluator.members(Set::On, |input| {
            let mut lanes = [all_or_none(point[input]); WORDS + 1];
            if input / SPAN == first / SPAN {
                lanes[input % SPAN / 64] ^= 1 << (input % 64);
            }
            lanes
        });
        for fans in fans.chunk_by(|x, y| x.centre == y.centre) {
            deadline.check()?;
            let after = flipper.with_flipped(support[fans[0].centre]);
            for fan in fans {
                let word = fan.first % SPAN / 64;
                let mut corners = Corners([before, after].map(|f| [f[WORDS], f[word]]));
                if fan.leaves & !failure(&mut corners, Operator::Xor) != 0 {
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
    /// The gates that read each node.
    readers: Vec<Vec<usize>>,
}

impl<'a> Flipper<'a> {
    fn new(cone: &'a Specification, support: &'a [usize]) -> Flipper<'a> {
        let function = cone.on();
        let mut readers = vec![Vec::new(); function.node_count()];
        for (gate, fanins) in (function.first_gate()..).zip(function.gates()) {
            for fanin in fanins {
                readers[fanin.node()].push(gate);
            }
        }
        Flipper {
            cone,
            evaluator: Evaluator::new(cone, support),
            readers,
        }
    }

    /// The on-set's lanes if `input` of the cone is flipped in the vectors last evaluated.
    fn with_flipped(&mut self, input: usize) -> Lanes {
        let (function, nodes) = (self.cone.on(), &mut self.evaluator.nodes);
        // In the order of the nodes, so that a gate's fanins are final when its turn comes.
        let mut pending = BinaryHeap::from([Reverse(1 + input)]);
        let mut replaced = Vec::new();
        while let Some(Reverse(node)) = pending.pop() {
            let value = match node.checked_sub(function.first_gate()) {
                None => nodes[node].map(|word| !word),
                Some(gate) => {
                    let [x, y] = function.gates()[gate].map(|fanin| value_of(nodes, fanin));
                    array::from_fn(|at| x[at] & y[at])
                }
            };
            if value != nodes[node] {
                replaced.push((node, std::mem::replace(&mut nodes[node], value)));
                pending.extend(self.readers[node].iter().copied().map(Reverse));
            }
        }
        let root = value_of(nodes, function.root());
        for (node, value) in replaced {
            nodes[node] = value;
        }
        root
    }
}
