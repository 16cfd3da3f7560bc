//! A split of a function's inputs into A, B and C.

use serde::{Deserialize, Serialize};

/// Sorted, disjoint sets that cover the inputs, with |A| ≥ |B| ≥ 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Partition {
    a: Vec<usize>,
    b: Vec<usize>,
    c: Vec<usize>,
}

impl Partition {
    /// The partition of `0..inputs` with these two sides, the larger being A.
    ///
    /// `None` if a side is empty or an input is on both.
    pub fn new(
        inputs: usize,
        in_first: impl Fn(usize) -> bool,
        in_second: impl Fn(usize) -> bool,
    ) -> Option<Partition> {
        let (mut a, mut b, mut c) = (Vec::new(), Vec::new(), Vec::new());
        for input in 0..inputs {
            match (in_first(input), in_second(input)) {
                (true, true) => return None,
                (true, false) => a.push(input),
                (false, true) => b.push(input),
                (false, false) => c.push(input),
            }
        }
        if a.len() < b.len() {
            std::mem::swap(&mut a, &mut b);
        }
        (!b.is_empty()).then_some(Partition { a, b, c })
    }

    /// Two different inputs alone in A and B.
    pub fn of_pair(inputs: usize, [a, b]: [usize; 2]) -> Partition {
        Partition::new(inputs, |input| input == a, |input| input == b).expect("the inputs differ")
    }

    pub fn a(&self) -> &[usize] {
        &self.a
    }

    pub fn b(&self) -> &[usize] {
        &self.b
    }

    pub fn c(&self) -> &[usize] {
        &self.c
    }

    /// The inputs of A, then those of B, as far as each is wanted.
    pub fn on_sides(&self, [a, b]: [bool; 2]) -> impl Iterator<Item = usize> {
        let wanted = [a.then_some(&self.a), b.then_some(&self.b)];
        wanted.into_iter().flatten().flatten().copied()
    }

    pub fn in_a(&self, input: usize) -> bool {
        self.a.binary_search(&input).is_ok()
    }

    pub fn in_b(&self, input: usize) -> bool {
        self.b.binary_search(&input).is_ok()
    }

    pub fn input_count(&self) -> usize {
        self.a.len() + self.b.len() + self.c.len()
    }

    /// Moves inputs from A to C until |A| = |B|, which keeps a valid partition valid.
    pub fn balanced(mut self) -> Partition {
        self.c.extend(self.a.drain(self.b.len()..));
        self.c.sort_unstable();
        self
    }
}
