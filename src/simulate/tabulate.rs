//! A function's value on every input vector.

use std::array;

use super::compiled::CompiledFunction;
use super::vectors::{Block, WORDS};
use crate::circuit::function::Function;
use crate::system::budget::{Budget, Exhausted};

/// The rows within a word in which each of the first six inputs is 1.
pub const ONES: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The value of `input` in the 64 rows of a table's `word`.
pub fn input_word(input: usize, word: usize) -> u64 {
    match input.checked_sub(6) {
        None => ONES[input],
        Some(bit) => ((word >> bit) as u64 & 1).wrapping_neg(),
    }
}

/// The words of the table of `function`.
pub fn tabulate(function: &Function, budget: Budget) -> Result<Vec<u64>, Exhausted> {
    let length = 1 << function.input_count().saturating_sub(6);
    let mut program = CompiledFunction::new(function);
    let mut table = Vec::with_capacity(length);
    for first in (0..length).step_by(WORDS) {
        if first % (16 * WORDS) == 0 {
            budget.check()?;
        }
        for (input, block) in program.inputs().iter_mut().enumerate() {
            *block = Block(array::from_fn(|word| input_word(input, first + word)));
        }
        table.extend(&program.run().0[..length.min(WORDS)]);
    }
    Ok(table)
}
