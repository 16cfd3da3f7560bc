//! The innermost loop of simulation: AND gates on a file of registers.

use std::ops::Range;

use super::vectors::{Block, WORDS};
use crate::circuit::aig::Lit;
use crate::system::budget::spend;

/// A [`Block`] in the form in which a sign can be applied straight from memory.
type Register = [u32; 2 * WORDS];

/// One gate. A register is named by the index of its first word.
#[derive(Clone, Copy)]
struct Step {
    fanins: [u32; 2],
    /// All ones for a negated fanin.
    signs: [u32; 2],
    target: u32,
}

/// Gates that are decoded and checked when they are added. Doing that in the loop would take as
/// long as the gates themselves.
#[derive(Default)]
pub struct Steps {
    steps: Vec<Step>,
    /// Every step stays below this register.
    registers: usize,
}

impl Steps {
    pub fn count(&self) -> usize {
        self.steps.len()
    }

    /// The nodes of `fanins` are registers.
    pub fn push(&mut self, fanins: [Lit; 2], target: usize) {
        let mut first_word = |register: usize| {
            self.registers = self.registers.max(register + 1);
            u32::try_from(WORDS * register).expect("the registers fit in memory")
        };
        self.steps.push(Step {
            fanins: fanins.map(|fanin| first_word(fanin.node())),
            signs: fanins.map(|fanin| u32::from(fanin.is_negated()).wrapping_neg()),
            target: first_word(target),
        });
    }

    pub fn truncate(&mut self, count: usize) {
        self.steps.truncate(count);
    }

    /// How many registers [`Steps::execute`] needs.
    pub fn registers(&self) -> usize {
        self.registers
    }

    #[inline(always)]
    pub fn execute(&self, range: Range<usize>, registers: &mut [Block]) {
        assert!(registers.len() >= self.registers);
        spend(2 * range.len());
        let words = registers.as_mut_ptr().cast::<u64>();
        for step in &self.steps[range] {
            // SAFETY: each index is the first word of a register that the assertion has found in the
            // slice, and a block is as large as a `Register`, and more strictly aligned.
            unsafe {
                let register = |first: u32| words.add(first as usize).cast::<Register>();
                let (mut x, y) = (*register(step.fanins[0]), *register(step.fanins[1]));
                // `array::from_fn` is not inlined under every profile, and then uses no wide vectors.
                for at in 0..x.len() {
                    x[at] = (x[at] ^ step.signs[0]) & (y[at] ^ step.signs[1]);
                }
                *register(step.target) = x;
            }
        }
    }
}
