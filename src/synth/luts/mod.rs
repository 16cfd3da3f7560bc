//! Fewer look-up tables (LUTs). Each smaller AIG is mapped, and the best mapping is refined.

mod logic;
mod refine;

pub use self::logic::LutLogic;
use self::refine::refine;
use super::options::Goal;
use super::state::State;
use super::tuning::GAIN_OF_A_FAST_START;
use crate::check::Proved;
use crate::system::budget::{Work, spent};

pub struct LutFlow<'a> {
    current: LutLogic<'a>,
    /// The rank of the best mapping that has been a start.
    best_start: (usize, usize),
}

impl<'a> LutFlow<'a> {
    pub fn new(start: LutLogic<'a>) -> LutFlow<'a> {
        LutFlow {
            best_start: (usize::MAX, 0),
            current: start,
        }
    }

    /// Refines for about `work`. The mapping of `logic` gets half of it if it is the best start yet.
    pub fn advance(&mut self, state: &mut State, logic: &Proved<'a>, mut work: Work) {
        let depth = match state.options.goal {
            Goal::Area => state.depth,
            Goal::Depth => state.options.levels.unwrap_or(0),
        };
        if state.budget.is_exhausted() {
            return;
        }
        let rank = |it: &LutLogic| (it.cells().depth().max(depth), it.luts());
        let started = spent();
        let mut start = LutLogic::mapped(logic.clone(), self.current.lut_inputs, depth);
        state.offer(start.solution());
        state.charge(spent() - started);
        let is_fast = GAIN_OF_A_FAST_START * (start.luts() as f64) < self.current.luts() as f64;
        if is_fast && rank(&start) < rank(&self.current) {
            (self.best_start, self.current) = (rank(&start), start);
            return;
        }
        if rank(&start) < self.best_start {
            self.best_start = rank(&start);
            work /= 2;
            refine(&mut start, state, depth, work);
            if rank(&start) <= rank(&self.current) {
                self.current = start;
            }
        }
        refine(&mut self.current, state, depth, work);
    }
}
