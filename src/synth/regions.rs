//! Large logic cut into regions, which can change at the same time.

use fastrand::Rng;

use super::tuning::MOST_FANOUTS;
use crate::circuit::graph::Graph;
use crate::opt::cells::Cells;
use crate::opt::shape::Shape;
use crate::opt::timing::Timing;
use crate::system::budget::spend;

pub struct Region {
    pub leaves: Vec<usize>,
    pub cells: Vec<usize>,
    /// Its cells that a root or another region reads.
    pub tops: Vec<usize>,
    pub timing: Timing,
}

impl Region {
    pub fn logic(&self, graph: &Graph) -> Graph {
        spend(150 * self.cells.len());
        let logic = graph.between(&self.leaves, &self.tops);
        logic.expect("a region reads only its leaves")
    }
}

/// Regions in the making. Each reads only earlier ones, so no change to them can close a loop.
struct Tiling<'c, C> {
    cells: &'c C,
    fanouts: Vec<Vec<usize>>,
    is_placed: Vec<bool>,
    /// For each node, the last region that had it as a cell or a leaf, counted from 1.
    visitors: Vec<usize>,
    /// The leaves and the cells of each region.
    regions: Vec<[Vec<usize>; 2]>,
    shape: Shape,
}

impl<C: Cells> Tiling<'_, C> {
    /// Adds `cell`, whose operands are placed, and each cell that then needs no further leaf.
    fn place(&mut self, cell: usize) {
        let operands = |cell| self.cells.operands(cell);
        let strangers = operands(cell).filter(|&node| self.visitors[node] != self.regions.len());
        let has_room = |[leaves, cells]: &[Vec<usize>; 2]| {
            cells.len() < self.shape.gates && leaves.len() + strangers.count() <= self.shape.leaves
        };
        if !self.regions.last().is_some_and(has_room) {
            self.regions.push(Default::default());
        }
        let number = self.regions.len();
        let [leaves, cells] = &mut self.regions[number - 1];
        let mut pending = vec![cell];
        while let Some(cell) = pending.pop().filter(|_| cells.len() < self.shape.gates) {
            if std::mem::replace(&mut self.is_placed[cell], true) {
                continue;
            }
            cells.push(cell);
            for node in operands(cell).chain([cell]) {
                if std::mem::replace(&mut self.visitors[node], number) == number {
                    continue;
                }
                leaves.extend((node != cell).then_some(node));
                let fanouts = self.fanouts[node].iter().take(MOST_FANOUTS);
                pending.extend(fanouts.filter(|&&fanout| {
                    !self.is_placed[fanout]
                        && operands(fanout).all(|node| self.visitors[node] == number)
                }));
            }
        }
    }

    /// Places all cells, depth first from the roots.
    fn fill(&mut self, rng: &mut Rng) {
        // Neighbouring outputs tend to share logic, so their order is turned but not shuffled.
        let roots = self.cells.graph().roots();
        let mut stack = Vec::from_iter(roots.iter().map(|root| root.node()));
        stack.rotate_left(rng.usize(..=roots.len()));
        if rng.bool() {
            stack.reverse();
        }
        while let Some(&node) = stack.last() {
            let height = stack.len();
            stack.extend(self.cells.operands(node).filter(|&it| !self.is_placed[it]));
            rng.shuffle(&mut stack[height..]);
            if self.is_placed[node] {
                stack.pop();
            } else if stack.len() == height {
                self.place(node);
            }
        }
    }
}

/// Regions that hold all `cells`, and whose timings together keep the `timing`.
pub fn tile(cells: &impl Cells, shape: Shape, timing: &Timing, rng: &mut Rng) -> Vec<Region> {
    let (graph, count) = (cells.graph(), cells.graph().node_count());
    let mut fanouts = vec![Vec::new(); count];
    for node in 0..count {
        cells.operands(node).for_each(|it| fanouts[it].push(node));
    }
    fanouts.iter_mut().for_each(|list| rng.shuffle(list));
    let mut tiling = Tiling {
        cells,
        fanouts,
        is_placed: Vec::from_iter((0..count).map(|node| node < graph.first_gate())),
        visitors: vec![usize::MAX; count],
        regions: Vec::new(),
        shape,
    };
    tiling.fill(rng);

    let mut is_top = vec![false; count];
    let roots = graph.roots().iter().map(|root| root.node());
    let leaves = tiling.regions.iter().flat_map(|[leaves, _]| leaves);
    (roots.chain(leaves.copied())).for_each(|node| is_top[node] = true);
    let levels = timing.schedule(cells, rng);
    let limits = timing.limits(cells, |_, required| required);
    let regions = tiling.regions.into_iter().map(|[leaves, cells]| {
        let tops = Vec::from_iter(cells.iter().copied().filter(|&cell| is_top[cell]));
        let required = tops.iter().map(|&top| levels[top].min(limits[top].0));
        let timing = Timing {
            arrivals: leaves.iter().map(|&leaf| levels[leaf]).collect(),
            required_levels: required.collect(),
            price: timing.price,
        };
        Region {
            leaves,
            cells,
            tops,
            timing,
        }
    });
    regions.collect()
}
