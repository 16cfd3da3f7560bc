//! The families: which question each asks of its circuits, and why the answer is what it is.

use std::ops::RangeInclusive;

use super::circuits;
use crate::circuit::netlist::Circuit;
use crate::problem::{Cost, Objective, Operator};

/// At each size the optimum is at least 1, so there is a true instance and a false one.
pub struct Family {
    pub name: &'static str,
    /// The function at size N.
    pub function: &'static str,
    pub operator: Operator,
    pub objective: Objective,
    pub sizes: RangeInclusive<usize>,
    /// Takes the size and the seed.
    pub circuit: fn(usize, u64) -> Circuit,
    /// Without one, only the engine gives the optimum.
    pub argument: Option<Argument>,
}

/// A proof of the optimum at every size and seed.
pub struct Argument {
    pub optimum: fn(usize) -> Cost,
    pub text: &'static str,
}

/// What the arguments build on.
pub const CONFLICTS: &str = "\
Two inputs *conflict* if no partition has one in A and the other in B. Under OR, they conflict if f is 1
at some point and either flip makes it 0. Under AND, 0 and 1 change places. Under XOR, they conflict
if the effect of one on f depends on the other. An input that conflicts with all others is in C.";

pub static FAMILIES: [Family; 6] = [
    Family {
        name: "adder",
        function: "the top bit of an N-bit sum, with a random prefix tree for its carry",
        operator: Operator::Xor,
        objective: Objective::Sum,
        sizes: 3..=128,
        circuit: circuits::adder,
        argument: Some(Argument {
            optimum: |bits| 2 * bits as Cost - 4,
            text: "\
The optimum is 2N - 4. Any two inputs of the carry conflict, since all other positions can be set to
pass a carry on. So one side has at most the two top bits, and those can stand against all the rest.",
        }),
    },
    Family {
        name: "comparator",
        function: "x <= y <= z for numbers of N bits",
        operator: Operator::And,
        objective: Objective::Disjointness,
        sizes: 2..=80,
        circuit: circuits::comparator,
        argument: Some(Argument {
            optimum: |bits| bits as Cost,
            text: "\
The optimum is N. Sharing y is enough. With z at its greatest, f is x <= y, in which any two inputs
conflict, and with x = 0 it is y <= z. So each bit of y conflicts with all other inputs.",
        }),
    },
    Family {
        name: "cover",
        function: "a random unate cover of 2N + 3 inputs, with 2N + 2 cubes of three literals",
        operator: Operator::Or,
        objective: Objective::Sum,
        sizes: 2..=32,
        circuit: circuits::cover,
        argument: None,
    },
    Family {
        name: "multiplier",
        function: "bit N - 1 of the product of two N-bit numbers, added up in a random order",
        operator: Operator::Xor,
        objective: Objective::Disjointness,
        sizes: 3..=32,
        circuit: circuits::multiplier,
        argument: None,
    },
    Family {
        name: "parity",
        function: "the parity of 2N + 1 inputs, as a random tree",
        operator: Operator::Xor,
        objective: Objective::Sum,
        sizes: 2..=128,
        circuit: circuits::parity,
        argument: Some(Argument {
            optimum: |_| 1,
            text: "\
The optimum is 1. Every partition is valid, but an odd number of inputs has no two equal halves.",
        }),
    },
    Family {
        name: "planted",
        function: "g(A,C) or h(B,C) rewritten as one BDD, each a random sum modulo 3, with N inputs in A and in B",
        operator: Operator::Or,
        objective: Objective::Disjointness,
        sizes: 2..=80,
        circuit: circuits::planted,
        argument: Some(Argument {
            optimum: |side| circuits::shared_inputs(side) as Cost,
            text: "\
The optimum is N / 2, rounded down, which is the size of the planted C. Each of g and h says that a sum
with weights 1 and 2 is 0 modulo 3. Where g holds, any flip of its inputs falsifies it, and B can keep h
false under two such flips. The same goes for h. So each input of C conflicts with all others.",
        }),
    },
];

impl Family {
    pub fn named(name: &str) -> Option<&'static Family> {
        FAMILIES.iter().find(|family| family.name == name)
    }

    /// What the circuit of this size and seed is called.
    pub fn label(&self, size: usize, seed: u64) -> String {
        format!("{}-{size}-s{seed}", self.name)
    }

    /// The family and the size behind a [`Family::label`].
    pub fn of_label(label: &str) -> Option<(&'static Family, usize)> {
        let mut parts = label.split('-');
        Some((Family::named(parts.next()?)?, parts.next()?.parse().ok()?))
    }

    /// Its operator and objective, in words.
    pub fn question(&self) -> String {
        format!(
            "{}, {}",
            self.operator.to_string().to_uppercase(),
            self.objective
        )
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::circuit::cone::OutputCutter;
    use crate::lab::engine_optimum::Optimum;

    #[test]
    fn the_engine_confirms_each_argument_and_finds_both_answers_at_small_sizes() {
        for family in &FAMILIES {
            for (size, seed) in (family.sizes.clone().take(8))
                .flat_map(|it| [(it, 0), (it, 1), (it, it as u64 + 7)])
            {
                let circuit = (family.circuit)(size, seed);
                let function = OutputCutter::new(&circuit).cut(0).unwrap().function;
                let found =
                    Optimum::of(&function, family.operator, family.objective, Duration::MAX);
                let (found, label) = (found.unwrap(), family.label(size, seed));
                assert!(matches!(found, Optimum::Proved(1..)), "{label}: {found:?}");
                if let Some(argument) = &family.argument {
                    assert_eq!(found, Optimum::Proved((argument.optimum)(size)), "{label}");
                }
            }
        }
    }
}
