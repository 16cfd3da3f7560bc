//! A function's value on every input vector.
//!
//! Gates are compiled to steps on a few reused registers, which stay in the processor's cache.

use std::array;

use crate::circuit::aig::Lit;
use crate::system::deadline::{Deadline, Expired};

const REGISTER_WORDS: usize = 32;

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

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Register([u64; REGISTER_WORDS]);

/// One gate. Its literals name registers, not nodes.
struct Step {
    fanins: [Lit; 2],
    target: u32,
}

/// The steps, the number of registers, and the roots. Node v below the gates keeps register v.
fn compile(inputs: usize, gates: &[[Lit; 2]], roots: &[Lit]) -> (Vec<Step>, usize, Vec<Lit>) {
    let first_gate = 1 + inputs;
    let mut register_of: Vec<Option<usize>> = (0..first_gate + gates.len())
        .map(|node| (node < first_gate).then_some(node))
        .collect();
    let (mut registers, mut free) = (first_gate, Vec::new());
    // Backwards, a node takes a register at its last use and gives it up where it is computed.
    let mut place = |lit: Lit, is_computed: bool| {
        let register =
            *register_of[lit.node()].get_or_insert_with(|| free.pop().unwrap_or(registers));
        registers = registers.max(register + 1);
        free.extend(is_computed.then_some(register));
        Lit::positive(register).negate_if(lit.is_negated())
    };
    let roots = roots.iter().map(|&root| place(root, false)).collect();
    let step = |(gate, fanins): (usize, &[Lit; 2])| Step {
        target: place(Lit::positive(first_gate + gate), true).node() as u32,
        fanins: fanins.map(|fanin| place(fanin, false)),
    };
    let mut steps: Vec<Step> = gates.iter().enumerate().rev().map(step).collect();
    steps.reverse();
    (steps, registers, roots)
}

#[inline(always)]
fn read(registers: &[Register], lit: Lit) -> [u64; REGISTER_WORDS] {
    let negation = u64::from(lit.is_negated()).wrapping_neg();
    let mut words = registers[lit.node()].0;
    words.iter_mut().for_each(|word| *word ^= negation);
    words
}

#[inline(always)]
fn execute_portably(steps: &[Step], registers: &mut [Register]) {
    for step in steps {
        let mut words = read(registers, step.fanins[0]);
        for (word, other) in words.iter_mut().zip(&read(registers, step.fanins[1])) {
            *word &= other;
        }
        registers[step.target as usize].0 = words;
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn execute_with_avx2(steps: &[Step], registers: &mut [Register]) {
    execute_portably(steps, registers);
}

fn execute(steps: &[Step], registers: &mut [Register]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the one feature that the function asks for.
        return unsafe { execute_with_avx2(steps, registers) };
    }
    execute_portably(steps, registers);
}

/// The words of the table of each of `roots`, in a graph whose nodes are numbered as in an AIG.
pub fn tabulate(
    inputs: usize,
    gates: &[[Lit; 2]],
    roots: &[Lit],
    deadline: Deadline,
) -> Result<Vec<Vec<u64>>, Expired> {
    let length = 1 << inputs.saturating_sub(6);
    let (steps, registers, roots) = compile(inputs, gates, roots);
    let mut registers = vec![Register([0; REGISTER_WORDS]); registers];
    let mut tables = vec![Vec::new(); roots.len()];
    for first in (0..length).step_by(REGISTER_WORDS) {
        deadline.check()?;
        for (input, register) in registers[1..=inputs].iter_mut().enumerate() {
            register.0 = array::from_fn(|word| input_word(input, first + word));
        }
        execute(&steps, &mut registers);
        for (table, &root) in tables.iter_mut().zip(&roots) {
            table.extend(&read(&registers, root)[..length.min(REGISTER_WORDS)]);
        }
    }
    Ok(tables)
}
