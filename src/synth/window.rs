//! A large graph cut into windows, which can change at the same time.

use fastrand::Rng;

use super::tuning::{MOST_FANOUTS, SLACK_SHARES, Shape};
use crate::circuit::graph::Graph;
use crate::opt::timing::Timing;
use crate::system::budget::spend;

pub struct Window {
    pub leaves: Vec<usize>,
    /// Its gates that a root or another window reads.
    pub tops: Vec<usize>,
    pub timing: Timing,
}

/// How deep logic may get. Logic that is deeper already gets no deeper still.
#[derive(Clone, Copy)]
pub struct DepthLimit {
    pub depth: usize,
    /// The gates that it is worth to bring a root that is too deep one level down.
    pub price: u64,
}

/// Windows in the making. Each reads only earlier ones, so no change to them can close a loop.
struct Tiling<'g> {
    graph: &'g Graph,
    fanouts: Vec<Vec<usize>>,
    /// For each gate, its window, counted from 1.
    owners: Vec<usize>,
    /// For each node, the last window that had it as a gate or a leaf.
    visitors: Vec<usize>,
    /// The leaves and the gates of each window.
    windows: Vec<[Vec<usize>; 2]>,
    shape: Shape,
}

impl Tiling<'_> {
    fn is_placed(&self, node: usize) -> bool {
        node < self.graph.first_gate() || self.owners[node] != 0
    }

    /// Adds `gate`, whose fanins are placed, and each gate that then needs no further leaf.
    fn place(&mut self, gate: usize) {
        let fanins = |gate| {
            self.graph
                .fanins(gate)
                .into_iter()
                .flatten()
                .map(|fanin| fanin.node())
        };
        let strangers = fanins(gate).filter(|&node| self.visitors[node] != self.windows.len());
        let has_room = |[leaves, gates]: &[Vec<usize>; 2]| {
            gates.len() < self.shape.gates && leaves.len() + strangers.count() <= self.shape.leaves
        };
        if !self.windows.last().is_some_and(has_room) {
            self.windows.push(Default::default());
        }
        let number = self.windows.len();
        let [leaves, gates] = &mut self.windows[number - 1];
        let mut pending = vec![gate];
        while let Some(gate) = pending.pop().filter(|_| gates.len() < self.shape.gates) {
            if self.owners[gate] != 0 {
                continue;
            }
            self.owners[gate] = number;
            gates.push(gate);
            for node in fanins(gate).chain([gate]) {
                if std::mem::replace(&mut self.visitors[node], number) == number {
                    continue;
                }
                leaves.extend((node != gate).then_some(node));
                let fanouts = self.fanouts[node].iter().take(MOST_FANOUTS);
                pending.extend(fanouts.filter(|&&fanout| {
                    self.owners[fanout] == 0
                        && fanins(fanout).all(|node| self.visitors[node] == number)
                }));
            }
        }
    }
}

/// Windows that cover `graph`, and whose timings together keep it within the limit.
pub fn tile(
    graph: &Graph,
    shape: Shape,
    DepthLimit { depth, price }: DepthLimit,
    rng: &mut Rng,
) -> Vec<Window> {
    spend(300 * graph.node_count());
    let mut tiling = Tiling {
        graph,
        fanouts: vec![Vec::new(); graph.node_count()],
        owners: vec![0; graph.node_count()],
        visitors: vec![usize::MAX; graph.node_count()],
        windows: Vec::new(),
        shape,
    };
    for (gate, fanins) in graph.numbered() {
        fanins
            .iter()
            .for_each(|fanin| tiling.fanouts[fanin.node()].push(gate));
    }
    tiling
        .fanouts
        .iter_mut()
        .for_each(|fanouts| rng.shuffle(fanouts));
    // Neighbouring outputs tend to share logic, so their order is turned but not shuffled.
    let mut stack = Vec::from_iter(graph.roots().iter().map(|root| root.node()));
    stack.rotate_left(rng.usize(..=graph.roots().len()));
    if rng.bool() {
        stack.reverse();
    }
    while let Some(&node) = stack.last() {
        let fanins = graph.fanins(node).filter(|_| !tiling.is_placed(node));
        match fanins.map(|fanins| {
            fanins.map(|fanin| Some(fanin.node()).filter(|&node| !tiling.is_placed(node)))
        }) {
            None => drop(stack.pop()),
            Some([None, None]) => tiling.place(node),
            Some(mut open) => {
                rng.shuffle(&mut open);
                stack.extend(open.into_iter().flatten());
            }
        }
    }

    let mut is_top = vec![false; graph.node_count()];
    let roots = graph.roots().iter().map(|root| root.node());
    let leaves = tiling
        .windows
        .iter()
        .flat_map(|[leaves, _]| leaves.iter().copied());
    roots.chain(leaves).for_each(|node| is_top[node] = true);
    let times = schedule(graph, depth, rng.u32(..=SLACK_SHARES));
    let windows = tiling.windows.into_iter().map(|[leaves, mut tops]| {
        tops.retain(|&gate| is_top[gate]);
        let timing = Timing {
            arrivals: leaves.iter().map(|&leaf| times[leaf].0).collect(),
            required_levels: tops.iter().map(|&top| times[top].1).collect(),
            price,
        };
        Window {
            leaves,
            tops,
            timing,
        }
    });
    windows.collect()
}

/// For each node, a level that it is sure to keep to, and one that it should. A gate gets `share`
/// in [`SLACK_SHARES`] of its slack, and leaves the rest to those that read it.
fn schedule(graph: &Graph, depth: usize, share: u32) -> Vec<(u32, u32)> {
    let mut heights = vec![0; graph.node_count()];
    for (gate, fanins) in graph.numbered().rev() {
        for fanin in fanins {
            heights[fanin.node()] = heights[fanin.node()].max(heights[gate] + 1);
        }
    }
    let levels = graph.levels().into_iter().zip(heights).enumerate();
    let time = |(node, (level, height)): (usize, (u32, u32))| {
        let required = (depth as u32).saturating_sub(height);
        let share = match () {
            () if node < graph.first_gate() => 0,
            () if height == 0 => SLACK_SHARES,
            () => share,
        };
        let granted = level + required.saturating_sub(level) * share / SLACK_SHARES;
        (granted, granted.min(required))
    };
    levels.map(time).collect()
}
