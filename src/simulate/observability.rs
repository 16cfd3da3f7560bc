//! The observability of an input: its flip is followed through its fanout cone, from dominator to
//! dominator.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::steps::Steps;
use super::vectors::Block;
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::system::budget::spend;
use crate::system::simd::widest;

/// Steps spent on finding where a node's paths meet, after which the root has to do.
pub const MEETING_STEPS: usize = 512;
/// The steps of all regions together, which keeps them to 50 MiB.
const REGION_STEPS: usize = 5 << 19;
/// A step of a region takes about this many times as long as one of the whole program. So an input
/// that reaches more than one in so many gates is flipped in a run of the latter.
const REGION_SLOWNESS: usize = 3;
/// Making a region takes as long as this many runs of as many steps of the program.
const MAKING_RUNS: usize = 16;
/// The gates whose share in a region estimates its size, and the fewest among which that pays.
const SAMPLES: usize = 64;
const SAMPLED_GATES: usize = 512;

/// The gates that a flip of one node reaches, up to the next node that all its paths pass.
#[derive(Clone)]
enum Region {
    Unexplored,
    Steps(Range<u32>),
    Wide,
}

/// What it takes to follow a flip only as far as the next dominator, from where inputs share the work.
pub struct Observability {
    /// The fanouts of node v are `fanouts[first_fanout[v]..first_fanout[v + 1]]`.
    first_fanout: Vec<u32>,
    fanouts: Vec<u32>,
    /// For each node, a later one that every path from it to the root passes.
    dominators: Vec<u32>,
    /// For each input, how many more times it is flipped before it gets a region.
    flips_to_wait: Vec<usize>,
    regions: Vec<Region>,
    /// Those of the whole function, each node in its own register, and then those of the regions.
    steps: Steps,
    /// The register of each node while a region is made, and else the node's own number.
    renamed: Vec<u32>,
    /// A bit for each gate that the region in the making has yet to take; clear in between.
    pending: Vec<u64>,
    /// Each node's value, and then the registers of a region.
    values: Vec<Block>,
    /// The vectors in which flipping each node flips the root, where `is_observed` says so.
    observed: Vec<Block>,
    is_observed: FixedBitSet,
    path: Vec<usize>,
}

fn dominators(function: &Function) -> Vec<u32> {
    const UNREAD: u32 = u32::MAX;
    let root = function.root().node() as u32;
    let mut dominators = vec![UNREAD; function.node_count()];
    for (gate, fanins) in function.gates().iter().enumerate().rev() {
        let fanout = (function.first_gate() + gate) as u32;
        for fanin in fanins {
            let (mut x, mut y) = (fanout, dominators[fanin.node()]);
            for _ in 0..MEETING_STEPS {
                if x == y || y == UNREAD {
                    break;
                }
                (x, y) = (dominators[x.min(y) as usize], x.max(y));
            }
            dominators[fanin.node()] = if x == y || y == UNREAD { x } else { root };
        }
    }
    for dominator in &mut dominators {
        *dominator = root.min(*dominator);
    }
    dominators
}

/// For each input, how often it must be flipped for the making of its region to pay.
fn break_even(function: &Function, dominators: &[u32]) -> Vec<usize> {
    let (first_gate, gates) = (function.first_gate(), function.gates());
    let mut reached = vec![0u64; function.node_count()];
    for sample in (0..SAMPLES).filter(|_| gates.len() >= SAMPLED_GATES) {
        reached[first_gate + sample * gates.len() / SAMPLES] = 1 << sample;
    }
    for (gate, fanins) in gates.iter().enumerate().rev() {
        fanins
            .iter()
            .for_each(|fanin| reached[fanin.node()] |= reached[first_gate + gate]);
    }
    let flips = |node: usize| {
        let inside = (reached[node] & !reached[dominators[node] as usize]).count_ones() as usize;
        let saved = SAMPLES.saturating_sub(REGION_SLOWNESS * inside);
        (MAKING_RUNS * inside)
            .checked_div(saved)
            .unwrap_or(usize::MAX)
    };
    (1..first_gate).map(flips).collect()
}

impl Observability {
    pub fn new(function: &Function) -> Observability {
        let nodes = function.node_count();
        let mut first_fanout = vec![0u32; nodes + 1];
        for fanin in function.gates().as_flattened() {
            first_fanout[fanin.node()] += 1;
        }
        let mut total = 0;
        for end in &mut first_fanout {
            total += *end;
            *end = total;
        }
        let mut fanouts = vec![0; total as usize];
        for (position, fanin) in function.gates().as_flattened().iter().enumerate() {
            first_fanout[fanin.node()] -= 1;
            fanouts[first_fanout[fanin.node()] as usize] =
                (function.first_gate() + position / 2) as u32;
        }
        spend(50 * nodes);
        let (dominators, mut steps) = (dominators(function), Steps::default());
        for (gate, fanins) in function.numbered() {
            steps.push(fanins, gate);
        }
        Observability {
            first_fanout,
            fanouts,
            flips_to_wait: break_even(function, &dominators),
            dominators,
            regions: vec![Region::Unexplored; nodes],
            steps,
            renamed: (0..nodes as u32).collect(),
            pending: vec![0; nodes.div_ceil(64)],
            values: Vec::new(),
            observed: Vec::new(),
            is_observed: FixedBitSet::with_capacity(nodes),
            path: Vec::new(),
        }
    }

    /// Whether there are regions all the way from `input` to the root.
    pub fn can_follow(&mut self, function: &Function, input: usize) -> bool {
        if self.flips_to_wait[input] > 0 {
            self.flips_to_wait[input] -= 1;
            return false;
        }
        let mut node = 1 + input;
        let mut limit = 64 + function.gates().len() / REGION_SLOWNESS;
        let reached = loop {
            match self.regions[node] {
                _ if node == function.root().node() => break true,
                Region::Steps(_) => break true,
                Region::Wide => break false,
                Region::Unexplored => {}
            }
            self.path.push(node);
            self.regions[node] = self.explore(function, node, limit);
            if let Region::Steps(_) = self.regions[node] {
                (node, limit) = (self.dominators[node] as usize, usize::MAX);
            }
        };
        for node in self.path.drain(..).filter(|_| !reached) {
            self.regions[node] = Region::Wide;
        }
        reached
    }

    /// The region of `start`, if it has at most `limit` gates. Its last step is the dominator.
    fn explore(&mut self, function: &Function, start: usize, limit: usize) -> Region {
        let (first, dominator) = (self.steps.count(), self.dominators[start] as usize);
        let end = first
            .saturating_add(limit)
            .min(function.gates().len() + REGION_STEPS);
        let mut members = Vec::new();
        let (mut node, mut word) = (start, start / 64);
        while node != dominator && self.steps.count() < end {
            let fanouts = self.first_fanout[node] as usize..self.first_fanout[node + 1] as usize;
            for &gate in &self.fanouts[fanouts] {
                self.pending[gate as usize / 64] |= 1 << (gate % 64);
            }
            let Some(next) = (word..=dominator / 64).find(|&at| self.pending[at] != 0) else {
                // Nothing reads this input.
                return Region::Steps(0..0);
            };
            word = next;
            node = 64 * word + self.pending[word].trailing_zeros() as usize;
            self.pending[word] &= self.pending[word] - 1;
            let fanins = function.gates()[node - function.first_gate()].map(|fanin| {
                let register = Lit::positive(self.renamed[fanin.node()] as usize);
                register.negate_if(fanin.is_negated() != (fanin.node() == start))
            });
            let target = function.node_count() + members.len();
            self.steps.push(fanins, target);
            self.renamed[node] = target as u32;
            members.push(node);
        }
        spend(25 * members.len());
        let registers = self.values.len().max(self.steps.registers());
        self.values.resize(registers, Block::ZERO);
        for &member in &members {
            self.renamed[member] = member as u32;
        }
        if node != dominator {
            self.pending[word..=dominator / 64].fill(0);
            self.steps.truncate(first);
            return Region::Wide;
        }
        Region::Steps(first as u32..self.steps.count() as u32)
    }

    pub fn evaluate(&mut self, function: &Function, vectors: &[Block]) {
        let nodes = function.node_count();
        self.values
            .resize(self.values.len().max(nodes), Block::ZERO);
        self.observed.resize(nodes, Block::splat(true));
        self.is_observed.clear();
        let (steps, values) = (&self.steps, &mut self.values[..]);
        values[1..function.first_gate()].copy_from_slice(vectors);
        spend(2 * nodes);
        widest(
            #[inline(always)]
            move || steps.execute(0..function.gates().len(), values),
        );
    }

    #[inline(always)]
    pub fn follow(&mut self, function: &Function, input: usize) -> Block {
        let mut node = 1 + input;
        while node != function.root().node() && !self.is_observed.put(node) {
            self.path.push(node);
            node = self.dominators[node] as usize;
        }
        let mut lanes = self.observed[node];
        while let Some(below) = self.path.pop() {
            if let Region::Steps(range) = &self.regions[below]
                && lanes.any()
            {
                let steps = range.start as usize..range.end as usize;
                let last = steps.len().checked_sub(1);
                let flipped = last.map_or(node, |last| function.node_count() + last);
                self.steps.execute(steps, &mut self.values);
                lanes = lanes & (self.values[flipped] ^ self.values[node]);
            }
            self.observed[below] = lanes;
            node = below;
        }
        lanes
    }
}
