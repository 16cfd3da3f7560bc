//! Annealing a network window by window. A window has so few leaves that all their values are
//! simulated, so each move is right.

use fastrand::Rng;

use super::sweep::Sweep;
use crate::check::{Proved, Refusal};
use crate::opt::basis::Basis;
use crate::opt::editor::Editor;
use crate::opt::moves::{Allowance, Mover};
use crate::opt::shape::Shape;
use crate::opt::timing::Timing;
use crate::opt::tuning::{LOCAL_SHAPES, NARROW_SHAPES, VISITS_PER_GATE, WORK_FOR_WIDE_SHAPES};
use crate::opt::window::{Neighbourhood, Window, WriteBack};
use crate::simulate::truth_table::input_block;
use crate::simulate::vectors::{Block, LANES, WORDS};
use crate::system::budget::{Budget, Work, spent};

/// It keeps its memory from one run to the next.
pub struct LocalAnnealer {
    mover: Mover,
    window: Window,
    around: Neighbourhood,
    write_back: WriteBack,
    /// For each leaf, its truth table.
    tables: Vec<Vec<Block>>,
}

impl LocalAnnealer {
    pub fn new(rng: Rng) -> LocalAnnealer {
        let leaves = LOCAL_SHAPES
            .iter()
            .map(|shape| shape.leaves)
            .max()
            .unwrap_or(0);
        let firsts = (0..1 << (leaves - 6)).step_by(WORDS);
        let table = |leaf| {
            firsts
                .clone()
                .map(|first| input_block(leaf, first))
                .collect()
        };
        LocalAnnealer {
            mover: Mover::new(rng),
            window: Window::new(Basis::Aig),
            around: Neighbourhood::default(),
            write_back: WriteBack::default(),
            tables: (0..leaves).map(table).collect(),
        }
    }

    /// `logic` after `work`, in which the `temperature` falls to nothing. No root gets late, or later.
    pub fn run<'c>(
        &mut self,
        mut logic: Proved<'c>,
        timing: &Timing,
        basis: Basis,
        temperature: f32,
        work: Work,
        budget: Budget,
    ) -> Result<Proved<'c>, Refusal> {
        let (end, budget) = (spent() + work, budget.at_most_work(work));
        self.window.basis = basis;
        let is_long = work > WORK_FOR_WIDE_SHAPES * logic.graph().gates().len() as Work;
        let shapes = &LOCAL_SHAPES[..if is_long {
            LOCAL_SHAPES.len()
        } else {
            NARROW_SHAPES
        }];
        while !budget.is_exhausted() && !logic.graph().gates().is_empty() {
            let rng = self.mover.rng();
            let mut editor = Editor::new(&logic, timing, rng);
            let mut sweep = Sweep::shuffled(logic.graph(), rng);
            while let Some(pivot) = sweep.next_pivot(&editor.network) {
                let left = end.saturating_sub(spent()) as f32 / work as f32;
                let shape = shapes[self.mover.rng().usize(..shapes.len())];
                self.anneal_window(&mut editor, pivot, shape, temperature * left);
                sweep.cover(&self.around.gates);
                if budget.is_exhausted() {
                    break;
                }
            }
            logic = editor.into_logic()?;
        }
        Ok(logic)
    }

    fn anneal_window(&mut self, editor: &mut Editor, pivot: usize, shape: Shape, temperature: f32) {
        let (around, window) = (&mut self.around, &mut self.window);
        let rng = self.mover.rng();
        around.grow(&editor.network, pivot, shape, rng);
        let width = (1usize << around.leaves.len()).div_ceil(LANES);
        around.load(&editor.network, window, width, |leaf, _, block| {
            self.tables[leaf][block]
        });
        let mut has_moved = false;
        for _ in 0..VISITS_PER_GATE * window.order.len() {
            has_moved |= self
                .mover
                .visit_any(window, Allowance::Temperature(temperature));
        }
        if has_moved {
            let pairs = self.write_back.build(window, around, &mut editor.network);
            editor.replace_on_cut(pairs, &around.leaves);
        }
    }
}
