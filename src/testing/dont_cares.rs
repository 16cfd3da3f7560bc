//! Small functions with don't-cares, and what is true of them by enumeration.

use proptest::prelude::*;

use super::enumeration::{Enumeration, from_rows, functions, rows};
use crate::circuit::aig::Lit;
use crate::circuit::care::Care;
use crate::circuit::function::Function;
use crate::circuit::netlist::Circuit;
use crate::problem::Operator;

/// The care set is a structured function, or random rows of some density. Sparse ones have the long cycles.
pub fn open_functions(inputs: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Function> {
    let pair = |inputs| (functions(inputs..=inputs), functions(inputs..=inputs));
    (inputs.prop_flat_map(pair), 0..12u8, any::<u64>()).prop_map(
        |((function, care), kind, seed)| {
            let (inputs, mut random) = (function.input_count(), fastrand::Rng::with_seed(seed));
            let mut random_rows = |tenths: u8| {
                let rows = Vec::from_iter((0..1 << inputs).map(|_| random.u8(..10) < tenths));
                from_rows(inputs, |row| rows[row])
            };
            match kind {
                0..3 => function.with_care(care),
                3..8 => function.with_care(random_rows(kind + 1)),
                _ => random_rows(5).with_care(random_rows(kind - 6)),
            }
        },
    )
}

/// The value that each row requires.
pub fn values(function: &Function) -> Vec<Option<bool>> {
    let both = rows(function)
        .into_iter()
        .zip(rows(function.care().unwrap()));
    both.map(|(value, matters)| matters.then_some(value))
        .collect()
}

/// The rows over `support` that are on, and those that are off.
fn projected(function: &Function, support: &[usize]) -> [Vec<bool>; 2] {
    let mut sets = [(); 2].map(|()| vec![false; 1 << support.len()]);
    for (row, value) in values(function).into_iter().enumerate() {
        let bits = (0..)
            .zip(support)
            .map(|(at, input)| (row >> input & 1) << at);
        if let Some(value) = value {
            sets[usize::from(!value)][bits.sum::<usize>()] = true;
        }
    }
    sets
}

/// The valid partitions of `support`, once that is asserted to be irredundant.
#[track_caller]
pub fn truth(function: &Function, support: &[usize], operator: Operator) -> Enumeration {
    let suffices = |inputs: &[usize]| {
        let [on, off] = projected(function, inputs);
        !on.iter().zip(off).any(|(&on, off)| on && off)
    };
    assert!(suffices(support), "{support:?} is too small");
    for at in 0..support.len() {
        let fewer = [&support[..at], &support[at + 1..]].concat();
        assert!(!suffices(&fewer), "{support:?} is redundant");
    }
    let [on, off] = projected(function, support);
    Enumeration::of_sets(support.into(), [&on, &off], operator)
}

/// With the one output `f`.
pub fn circuit_of(function: &Function) -> Circuit {
    let (inputs, free) = (function.input_count(), |input| Lit::positive(1 + input));
    let mut care = Care::everywhere(inputs, 1);
    let mut aig = care.aig.clone();
    let outputs = vec![("f".into(), function.instantiate(&mut aig, free))];
    care.outputs[0] = function.care().unwrap().instantiate(&mut care.aig, free);
    let names = (0..inputs).map(|input| format!("x{input}")).collect();
    let mut circuit = Circuit::combinational(String::new(), names, aig, outputs);
    circuit.set_care(care);
    circuit
}
