//! Which instances of a comparison go into a suite.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::lab::submission::{Candidate, Hardness};
use crate::problem::Operator;
use crate::system::checksum::sha256;

/// How often each value has been taken.
struct Tally<T>(FxHashMap<T, usize>);

impl<T: Eq + Hash> Tally<T> {
    fn new() -> Tally<T> {
        Tally(FxHashMap::default())
    }

    fn of(&self, value: &T) -> usize {
        self.0.get(value).copied().unwrap_or(0)
    }

    fn add(&mut self, value: T) {
        *self.0.entry(value).or_default() += 1;
    }
}

/// Hands out candidates so that the ones taken so far are always as evenly spread as they can be.
pub struct Chooser {
    left: Vec<(Candidate, Hardness)>,
    answers: Tally<bool>,
    hardness: Tally<(bool, Hardness)>,
    circuits: Tally<String>,
    operators: Tally<Operator>,
}

impl Chooser {
    /// `limit` is the comparison's, in seconds.
    pub fn new(mut candidates: Vec<Candidate>, limit: f64) -> Chooser {
        // Ties fall in an order that neither the shards nor the order of the circuits change.
        candidates.sort_by_cached_key(|candidate| sha256(candidate.task.id().as_bytes()));
        let hardness = Hardness::of_each(&candidates, limit);
        Chooser {
            left: candidates.into_iter().zip(hardness).collect(),
            answers: Tally::new(),
            hardness: Tally::new(),
            circuits: Tally::new(),
            operators: Tally::new(),
        }
    }

    /// One of the rarest answer so far, then of the rarest hardness, circuit and operator.
    pub fn propose(&mut self) -> Option<(Candidate, Hardness)> {
        let commonness = |&at: &usize| {
            let (
                Candidate {
                    task,
                    has_partition,
                    ..
                },
                hardness,
            ) = &self.left[at];
            [
                self.answers.of(has_partition),
                self.hardness.of(&(*has_partition, *hardness)),
                self.circuits.of(&task.circuit),
                self.operators.of(&task.op),
            ]
        };
        let rarest = (0..self.left.len()).min_by_key(commonness)?;
        Some(self.left.remove(rarest))
    }

    /// Counts a proposal as taken.
    pub fn accept(&mut self, candidate: &Candidate, hardness: Hardness) {
        self.answers.add(candidate.has_partition);
        self.hardness.add((candidate.has_partition, hardness));
        self.circuits.add(candidate.task.circuit.clone());
        self.operators.add(candidate.task.op);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::compare::Score;
    use crate::lab::task::Task;
    use crate::problem::Objective;

    /// Circuit `c0` has most of them, and nine in ten have a partition.
    fn lopsided_candidates() -> Vec<Candidate> {
        let mut random = fastrand::Rng::with_seed(1);
        let candidate = |output: usize| Candidate {
            task: Task {
                circuit: format!("c{}", random.usize(..12).saturating_sub(8)),
                output,
                name: String::new(),
                op: Operator::ALL[random.usize(..6).saturating_sub(3)],
                objective: Objective::Disjointness,
                bound: Some(1),
                optimum: None,
                undecomposable: false,
                support: None,
            },
            has_partition: random.usize(..10) > 0,
            scores: vec![Some(if random.usize(..8) == 0 {
                Score::Timeout
            } else {
                Score::Solved(random.f64())
            })],
        };
        (0..3000).map(candidate).collect()
    }

    #[test]
    fn a_lopsided_comparison_gives_an_even_suite() {
        let mut chooser = Chooser::new(lopsided_candidates(), 1.0);
        let mut taken = Vec::new();
        for _ in 0..48 {
            let (candidate, hardness) = chooser.propose().unwrap();
            chooser.accept(&candidate, hardness);
            taken.push((candidate, hardness));
        }
        assert_eq!(chooser.hardness.0.values().collect::<Vec<_>>(), [&6; 8]);
        assert!(
            chooser
                .circuits
                .0
                .values()
                .all(|count| (11..=13).contains(count))
        );
        assert!(
            chooser
                .operators
                .0
                .values()
                .all(|count| (14..=18).contains(count))
        );
        for (candidate, hardness) in taken {
            let third = candidate
                .times()
                .next()
                .map_or(3.5, |seconds| 3.0 * seconds);
            assert!(
                (third - (hardness as usize as f64 + 0.5)).abs() < 0.6,
                "{hardness} at {third}"
            );
        }
    }
}
