//! How time is shared out: in passes, each with longer turns than the last, so that easy outputs
//! are proved first.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::bounds::search::SolverTurn;
use super::plan::{Plan, QbfSolver};
use crate::circuit::function::Function;
use crate::problem::Method;
use crate::system::budget::{Budget, Work};

/// Each pass has turns this many times as long, so that little is lost when one is cut short. The
/// first takes as many times less than the whole run at most.
const PASS_GROWTH: u32 = 8;
/// Most searches need no second turn after this, and little is lost on those that do.
const FIRST_TURN: Duration = Duration::from_millis(500);
/// The engine loses a fifth of a turn that it does not finish, to making sure of a partition.
const FIRST_OWN_TURN: Duration = Duration::from_secs(2);
/// Under a time limit, it starts with less. A shorter turn would go on setting it up.
const SHORTEST_OWN_TURN: Duration = Duration::from_millis(5);
const LEAST_WORK_PER_FLIP: Work = 16;

/// One pass over the open cones. It gives each output and operator the budget of a *turn*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchPass {
    /// `None` in the last pass, whose turns may take all the time that is left.
    pub turn_length: Option<Duration>,
    /// Whether each nanosecond of that is a unit of work. Unlike time, work ends a turn of
    /// built-in code at the same step in every run.
    pub is_counted: bool,
}

impl SearchPass {
    pub const LAST: SearchPass = SearchPass {
        turn_length: None,
        is_counted: false,
    };

    /// The pass after `previous`, with so many `searches` unfinished.
    pub fn next(previous: Option<SearchPass>, searches: usize, plan: &Plan) -> SearchPass {
        let options = &plan.options;
        // A heuristic that is cut short has a worse answer, and no reason to come back. The
        // textbook loop forgets all between turns, which only a time limit is worth.
        let is_plain = matches!(plan.qbf, QbfSolver::Plain);
        if searches < 2
            || options.method != Method::Optimum
            || is_plain && options.timeout.is_none()
        {
            return SearchPass::LAST;
        }
        let is_engine = matches!(plan.qbf, QbfSolver::Engine);
        let shortest = match previous.map(|pass| pass.turn_length) {
            None if is_engine && options.timeout.is_some() => SHORTEST_OWN_TURN,
            None if is_engine => FIRST_OWN_TURN,
            None => FIRST_TURN,
            Some(Some(length)) => length.saturating_mul(PASS_GROWTH),
            Some(None) => return SearchPass::LAST,
        };
        let turns = u32::try_from(searches * options.operators.len()).unwrap_or(u32::MAX);
        let fair_share = options.timeout.unwrap_or_default() / turns.max(1);
        let length = shortest.max(fair_share / PASS_GROWTH);
        let longest = options
            .output_timeout
            .min(options.timeout.unwrap_or(Duration::MAX));
        if length >= longest / 2 {
            return SearchPass::LAST;
        }
        SearchPass {
            turn_length: Some(length),
            is_counted: is_engine || options.timeout.is_none(),
        }
    }

    /// An external solver's turn that starts now. Its work cannot be counted.
    pub fn solver_turn(self) -> SolverTurn {
        self.turn_length.map_or(SolverTurn::ENDLESS, SolverTurn::of)
    }

    /// This pass, with turns that can at least simulate each flip of `cone` a few times.
    pub fn fitted_to(self, cone: &Function) -> SearchPass {
        if !self.is_counted {
            return self;
        }
        let flips = cone.input_count() as Work * cone.gates().len() as Work;
        let least = Duration::from_nanos(LEAST_WORK_PER_FLIP * flips);
        SearchPass {
            turn_length: self.turn_length.map(|length| length.max(least)),
            ..self
        }
    }

    /// The part of `whole` for a turn that starts now.
    pub fn turn(self, whole: Budget) -> Budget {
        self.turns(1, whole)
    }

    /// The part of `whole` for checking what a turn has found, which would be lost if that had to
    /// end with the turn.
    pub fn overtime(self, whole: Budget) -> Budget {
        self.turns(PASS_GROWTH, whole)
    }

    fn turns(self, count: u32, whole: Budget) -> Budget {
        match self.turn_length.map(|length| length.saturating_mul(count)) {
            None => whole,
            Some(length) if self.is_counted => {
                whole.at_most_work(length.as_nanos().try_into().unwrap_or(Work::MAX))
            }
            Some(length) => whole.at_most_time(length),
        }
    }
}

/// What one output and operator may still spend.
#[derive(Clone, Copy)]
pub struct TurnBudgets {
    /// In this pass.
    pub turn: Budget,
    /// In all passes.
    pub total: Budget,
}

impl TurnBudgets {
    /// Those of a turn of `pass` that starts now.
    pub fn new(pass: SearchPass, total: Budget) -> TurnBudgets {
        TurnBudgets {
            turn: pass.turn(total),
            total,
        }
    }
}

/// Hands `jobs` to the threads in order. What `work` returns of one goes to the back of the queue.
pub fn round_robin<T: Send>(jobs: impl Iterator<Item = T>, work: impl Fn(T) -> Option<T> + Sync) {
    let queue = Mutex::new(VecDeque::from_iter(jobs));
    let exchange = |rest: Option<T>| {
        let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
        queue.extend(rest);
        queue.pop_front()
    };
    rayon::broadcast(|_| {
        let mut rest = None;
        while let Some(job) = exchange(rest) {
            rest = work(job);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decompose::circuit_search::with_threads;
    use crate::decompose::options::Options;

    #[test]
    fn the_rest_of_a_job_waits_for_the_others_and_none_is_lost() {
        let turns = |threads| {
            let taken = Mutex::new(Vec::new());
            let letter_by_letter = |job: &'static str| {
                taken.lock().unwrap().push(&job[..1]);
                Some(&job[1..]).filter(|rest| !rest.is_empty())
            };
            let jobs = ["ace", "b", "df"].into_iter();
            with_threads(threads, || round_robin(jobs, letter_by_letter)).unwrap();
            taken.into_inner().unwrap()
        };
        assert_eq!(turns(1).concat(), "abdcfe");
        let mut shared = turns(4);
        shared.sort_unstable();
        assert_eq!(shared.concat(), "abcdef");
    }

    fn passes(options: Options, searches: usize) -> Vec<SearchPass> {
        let plan = Plan::new(&options).unwrap();
        let next = |&pass: &SearchPass| {
            (pass != SearchPass::LAST).then(|| SearchPass::next(Some(pass), searches, &plan))
        };
        std::iter::successors(Some(SearchPass::next(None, searches, &plan)), next).collect()
    }

    #[test]
    fn several_searches_take_turns_that_grow() {
        let limited = Options {
            timeout: Some(Duration::from_secs(24)),
            ..Options::default()
        };
        let pass = |milliseconds, is_counted| SearchPass {
            turn_length: Some(Duration::from_millis(milliseconds)),
            is_counted,
        };
        let work = [10, 80, 640, 5120].map(|milliseconds| pass(milliseconds, true));
        assert_eq!(
            passes(limited.clone(), 100),
            [&work[..], &[SearchPass::LAST]].concat()
        );
        let plain = Options {
            solver: "builtin-plain".into(),
            ..limited.clone()
        };
        let times = [500, 4000].map(|milliseconds| pass(milliseconds, false));
        assert_eq!(passes(plain, 100), [times[0], times[1], SearchPass::LAST]);
        assert_eq!(passes(limited, 1), [SearchPass::LAST]);
        let unlimited = [2000, 16000].map(|milliseconds| pass(milliseconds, true));
        assert_eq!(
            passes(Options::default(), 100),
            [unlimited[0], unlimited[1], SearchPass::LAST]
        );
    }
}
