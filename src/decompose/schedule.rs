//! How a time limit is shared out: in passes, each with longer turns than the last.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::plan::{Plan, QbfSolver};
use crate::circuit::function::Function;
use crate::problem::Method;
use crate::system::budget::{Budget, Work};

/// Each pass has turns this many times as long, so that little is lost when one is cut short. The
/// first takes as many times less than the whole run at most.
const GROWTH: u32 = 8;
/// A shorter turn would be spent on setting the search up, or on starting a program.
const SHORTEST_OWN_TURN: Duration = Duration::from_millis(5);
const SHORTEST_TIMED_TURN: Duration = Duration::from_millis(500);
const LEAST_WORK_PER_FLIP: Work = 16;

/// What one output and operator may spend in one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slice {
    /// For the engine. Unlike time, it ends each turn at the same step in every run.
    Work(Work),
    Time(Duration),
    /// All the time that it has left.
    Whole,
}

impl Slice {
    /// The slice of the pass after `previous`, with so many `searches` unfinished.
    pub fn next(previous: Option<Slice>, searches: usize, plan: &Plan) -> Slice {
        let options = &plan.options;
        // A heuristic that is cut short has a worse answer, and no reason to come back.
        let in_turns = searches > 1 && options.method == Method::Optimum;
        let Some(timeout) = options.timeout.filter(|_| in_turns) else {
            return Slice::Whole;
        };
        let is_counted = matches!(plan.qbf, QbfSolver::Engine);
        let shortest = match previous {
            None if is_counted => SHORTEST_OWN_TURN,
            None => SHORTEST_TIMED_TURN,
            Some(Slice::Work(work)) => Duration::from_nanos(work).saturating_mul(GROWTH),
            Some(Slice::Time(time)) => time.saturating_mul(GROWTH),
            Some(Slice::Whole) => return Slice::Whole,
        };
        let turns = u32::try_from(searches * options.operators.len()).unwrap_or(u32::MAX);
        let length = shortest.max(timeout / turns.max(1) / GROWTH);
        match Work::try_from(length.as_nanos()) {
            _ if length >= timeout.min(options.output_timeout) / 2 => Slice::Whole,
            Ok(work) if is_counted => Slice::Work(work),
            _ => Slice::Time(length),
        }
    }

    /// This slice, or what it takes to simulate each flip of `cone` a few times if that is more.
    pub fn fitted_to(self, cone: &Function) -> Slice {
        match self {
            Slice::Work(work) => {
                let flips = cone.input_count() as Work * cone.gates().len() as Work;
                Slice::Work(work.max(LEAST_WORK_PER_FLIP * flips))
            }
            _ => self,
        }
    }

    /// The limit for checking what a turn has found, which would be lost if it ended with the turn.
    pub fn overtime(self) -> Slice {
        match self {
            Slice::Work(work) => Slice::Work(work.saturating_mul(GROWTH.into())),
            Slice::Time(time) => Slice::Time(time.saturating_mul(GROWTH)),
            Slice::Whole => Slice::Whole,
        }
    }

    /// The end of a turn that starts now.
    pub fn within(self, budget: Budget) -> Budget {
        match self {
            Slice::Work(work) => budget.at_most_work(work),
            Slice::Time(time) => budget.at_most_time(time),
            Slice::Whole => budget,
        }
    }
}

/// Hands `jobs` to the threads in order. What `work` returns of one goes to the back of the queue.
pub fn in_rotation<T: Send>(jobs: impl Iterator<Item = T>, work: impl Fn(T) -> Option<T> + Sync) {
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
            with_threads(threads, || in_rotation(jobs, letter_by_letter)).unwrap();
            taken.into_inner().unwrap()
        };
        assert_eq!(turns(1).concat(), "abdcfe");
        let mut shared = turns(4);
        shared.sort_unstable();
        assert_eq!(shared.concat(), "abcdef");
    }

    fn slices(options: Options, searches: usize) -> Vec<Slice> {
        let plan = Plan::new(&options).unwrap();
        let next = |&slice: &Slice| {
            (slice != Slice::Whole).then(|| Slice::next(Some(slice), searches, &plan))
        };
        std::iter::successors(Some(Slice::next(None, searches, &plan)), next).collect()
    }

    #[test]
    fn only_a_time_limit_on_several_searches_is_shared_out() {
        let limited = Options {
            timeout: Some(Duration::from_secs(24)),
            ..Options::default()
        };
        let work = [10, 80, 640, 5120].map(|milliseconds| Slice::Work(milliseconds * 1_000_000));
        assert_eq!(
            slices(limited.clone(), 100),
            [&work[..], &[Slice::Whole]].concat()
        );
        let plain = Options {
            solver: "builtin-plain".into(),
            ..limited.clone()
        };
        let times =
            [500, 4000].map(|milliseconds| Slice::Time(Duration::from_millis(milliseconds)));
        assert_eq!(slices(plain, 100), [times[0], times[1], Slice::Whole]);
        assert_eq!(slices(limited, 1), [Slice::Whole]);
        assert_eq!(slices(Options::default(), 100), [Slice::Whole]);
    }
}
