//! The definition of a bi-decomposition, tried on every input vector.

use std::array;

use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::problem::{Operator, Partition};
use crate::system::deadline::{Deadline, Expired};

/// Words simulated at a time.
const WORDS: usize = 16;
/// Up to this many inputs, and gates times rows, visiting every row takes seconds at most.
const AFFORDABLE_INPUTS: usize = 24;
const AFFORDABLE_WORK: u64 = 1 << 38;

/// The value of a cone for each assignment to its support; bit i of an index is `support[i]`.
pub struct Rows(Vec<bool>);

impl Rows {
    pub fn are_affordable(cone: &Function, support: &[usize]) -> bool {
        support.len() <= AFFORDABLE_INPUTS
            && (cone.gates().len() as u64) << support.len() <= AFFORDABLE_WORK
    }

    pub fn of(cone: &Function, support: &[usize], deadline: Deadline) -> Result<Rows, Expired> {
        let count = 1usize << support.len();
        let mut rows = Vec::with_capacity(count);
        let mut words = vec![[0u64; WORDS]; cone.node_count()];
        let read = |words: &[[u64; WORDS]], lit: Lit, at: usize| {
            words[lit.node()][at] ^ if lit.is_negated() { u64::MAX } else { 0 }
        };
        for (bit, &input) in support.iter().enumerate().take(6) {
            words[1 + input] = [(0..64).map(|row| (row >> bit & 1) << row).sum(); WORDS];
        }
        for first in (0..count).step_by(64 * WORDS) {
            deadline.check()?;
            for (bit, &input) in support.iter().enumerate().skip(6) {
                words[1 + input] = array::from_fn(|at| {
                    if (first + 64 * at) >> bit & 1 == 1 {
                        u64::MAX
                    } else {
                        0
                    }
                });
            }
            for (node, &[x, y]) in (cone.first_gate()..).zip(cone.gates()) {
                words[node] = array::from_fn(|at| read(&words, x, at) & read(&words, y, at));
            }
            for at in 0..WORDS.min(count.div_ceil(64)) {
                let values = read(&words, cone.root(), at);
                rows.extend((0..count.min(64)).map(|row| values >> row & 1 == 1));
            }
        }
        Ok(Rows(rows))
    }

    pub fn split(&self, operator: Operator, partition: &Partition) -> bool {
        let f = &self.0;
        let [no_a, no_b] = [partition.a(), partition.b()]
            .map(|side| !side.iter().map(|input| 1 << input).sum::<usize>());
        let mut rows = 0..f.len();
        if operator == Operator::Xor {
            return rows.all(|row| f[row] == f[row & no_b] ^ f[row & no_a] ^ f[row & no_a & no_b]);
        }
        // A half may take the value that decides the gate only where f has it for all of the other side.
        let deciding = operator == Operator::Or;
        let (mut a_decides, mut b_decides) = (vec![true; f.len()], vec![true; f.len()]);
        for row in rows.clone() {
            a_decides[row & no_b] &= f[row] == deciding;
            b_decides[row & no_a] &= f[row] == deciding;
        }
        rows.all(|row| (f[row] == deciding) == a_decides[row & no_b] | b_decides[row & no_a])
    }
}
