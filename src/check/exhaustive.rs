//! The check on every input vector.

use super::condition::{Change, Logic, Sides, failure};
use super::evaluate::{Evaluator, IN_A_WORD, all_or_none, input_rows};
use crate::problem::{Operator, Partition, Set, Specification};
use crate::system::budget::{Budget, Exhausted, Work};

/// Words evaluated at a time.
const WORDS: usize = 16;

/// The on-set and the off-set of a cone, 64 rows to a word. Bit i of a row's number is `support[i]`.
pub struct Rows([Vec<u64>; 2]);

impl Rows {
    /// What it takes to evaluate them.
    pub fn work(cone: &Specification, support: &[usize]) -> Work {
        let steps = (cone.gate_count() + 16 * support.len()) as Work;
        (steps << support.len()) / 256
    }

    pub fn of(cone: &Specification, support: &[usize], budget: Budget) -> Result<Rows, Exhausted> {
        let length = 1 << support.len().saturating_sub(6);
        let mut evaluator = Evaluator::<WORDS>::new(cone, support);
        let mut rows_of = |set| {
            let mut words = Vec::with_capacity(length);
            for first in (0..length).step_by(WORDS) {
                budget.check()?;
                let members = evaluator.members(set, |position| input_rows(position, first));
                words.extend(&members[..WORDS.min(length)]);
            }
            Ok(words)
        };
        let on = rows_of(Set::On)?;
        let off = match cone.pick(Set::Off) {
            (_, true) => on.iter().map(|word: &u64| !word).collect(),
            (_, false) => rows_of(Set::Off)?,
        };
        Ok(Rows([on, off]))
    }

    /// `None` for a don't-care.
    pub fn value(&self, row: usize) -> Option<bool> {
        let [on, off] = self
            .0
            .each_ref()
            .map(|words| words[row / 64] >> (row % 64) & 1 == 1);
        (on || off).then_some(on)
    }

    /// A row at which `partition` fails, if there is one.
    pub fn failure(&self, operator: Operator, partition: &Partition) -> Option<usize> {
        let mut split = Split {
            rows: self,
            partition,
        };
        let words = failure(&mut split, operator);
        let word = words.iter().position(|&word| word != 0)?;
        Some(64 * word + words[word].trailing_zeros() as usize)
    }
}

struct Split<'a> {
    rows: &'a Rows,
    partition: &'a Partition,
}

/// Gives each row the value that it has once the input at `position` is changed: to 0, if fixed.
fn change_input(words: &mut [u64], position: usize, change: Change) {
    let join = |at_0: u64, at_1: u64| at_0 | at_1 & all_or_none(change == Change::Free);
    if let Some(bit) = position.checked_sub(6) {
        for low in (0..words.len()).filter(|word| word >> bit & 1 == 0) {
            let high = low | 1 << bit;
            words[low] = join(words[low], words[high]);
            words[high] = words[low];
        }
    } else {
        let (zeros, distance) = (!IN_A_WORD[position], 1 << position);
        for word in words {
            let joined = join(*word, *word >> distance) & zeros;
            *word = joined | joined << distance;
        }
    }
}

impl Logic for Split<'_> {
    type Value = Vec<u64>;

    fn is_in(&mut self, set: Set, sides: Sides, change: Change) -> Vec<u64> {
        let mut words = self.rows.0[set as usize].clone();
        for position in self.partition.on_sides(sides) {
            change_input(&mut words, position, change);
        }
        words
    }

    fn both(&mut self, x: Vec<u64>, y: Vec<u64>) -> Vec<u64> {
        x.into_iter().zip(y).map(|(x, y)| x & y).collect()
    }

    fn differ(&mut self, x: Vec<u64>, y: Vec<u64>) -> Vec<u64> {
        x.into_iter().zip(y).map(|(x, y)| x ^ y).collect()
    }
}
