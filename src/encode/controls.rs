//! The control variables, which are numbered alike in every formula.

use crate::problem::{Partition, Specification};
use crate::sat::Literal;

/// Of n inputs, input i is in A when variable i + 1 (α) is true, and in B when n + i + 1 (β) is.
#[derive(Clone, Copy, Debug)]
pub struct Controls {
    pub inputs: usize,
}

impl Controls {
    pub fn of(specification: &Specification) -> Controls {
        Controls {
            inputs: specification.input_count(),
        }
    }

    pub fn count(self) -> usize {
        2 * self.inputs
    }

    pub fn alpha(self, input: usize) -> Literal {
        (input + 1) as Literal
    }

    pub fn beta(self, input: usize) -> Literal {
        (self.inputs + input + 1) as Literal
    }

    /// The side, 0 for α and 1 for β, and the input of a control variable.
    pub fn side_and_input(self, control: Literal) -> (usize, usize) {
        let place = control as usize - 1;
        (place / self.inputs, place % self.inputs)
    }

    pub fn variables(self) -> impl Iterator<Item = Literal> {
        1..=self.count() as Literal
    }

    /// The clauses that forbid putting all of `p` on one side and all of `q` on the other.
    pub fn keeping_together(self, [p, q]: &[Vec<usize>; 2]) -> [Vec<Literal>; 2] {
        [(p, q), (q, p)].map(|(in_a, in_b)| {
            let alphas = in_a.iter().map(|&input| -self.alpha(input));
            alphas
                .chain(in_b.iter().map(|&input| -self.beta(input)))
                .collect()
        })
    }

    /// The partition that an assignment denotes, if it is a non-trivial one.
    pub fn partition(self, is_true: impl Fn(Literal) -> bool) -> Option<Partition> {
        Partition::new(
            self.inputs,
            |input| is_true(self.alpha(input)),
            |input| is_true(self.beta(input)),
        )
    }
}
