//! The readers' tests, a file for each format, and what they share.

mod aiger;
mod bench;
mod blif;
mod cases;
mod dont_cares;
mod formula;
mod hierarchy;
mod library;
mod mutation;
mod pla;
mod simulator;
mod sources;
mod truth;

use super::error::Cause;
use super::warning::{Oddity, Warnings};
use super::{ReadError, ReadOptions};
use crate::circuit::aig::Lit;
use crate::circuit::netlist::Circuit;

pub const EXAMPLES: [(&str, &[u8]); 5] = [
    ("alu.blif", include_bytes!("../../../../examples/alu.blif")),
    (
        "counter.bench",
        include_bytes!("../../../../examples/counter.bench"),
    ),
    (
        "decoder.pla",
        include_bytes!("../../../../examples/decoder.pla"),
    ),
    (
        "adder.aag",
        include_bytes!("../../../../examples/adder.aag"),
    ),
    (
        "adder.aig",
        include_bytes!("../../../../examples/adder.aig"),
    ),
];

/// Without an extension, so that every test also covers detection.
fn attempt(bytes: impl AsRef<[u8]>) -> Result<Circuit, ReadError> {
    Circuit::parse(bytes.as_ref(), "t", &ReadOptions::default())
}

/// As `attempt`, with the options that `set` changes.
fn attempt_with(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Circuit, ReadError> {
    let mut options = ReadOptions::default();
    set(&mut options);
    Circuit::parse(text.as_bytes(), "t", &options)
}

pub fn parsed(bytes: impl AsRef<[u8]>) -> Circuit {
    attempt(bytes).unwrap_or_else(|error| panic!("{error}"))
}

/// The line, 0 if there is none, and the cause.
fn refusal(bytes: impl AsRef<[u8]>) -> (u32, Cause) {
    let error = attempt(bytes).expect_err("the file must be refused");
    (error.place.line.unwrap_or(0), error.cause)
}

macro_rules! assert_refused {
    ($text:expr, $line:pat, $cause:pat) => {
        let found = super::refusal($text);
        assert!(matches!(found, ($line, $cause)), "{found:?}");
    };
}
use assert_refused;

/// What the circuit's warnings are about, in the order of their lines.
fn oddities(text: impl AsRef<[u8]>) -> Vec<Oddity> {
    let mut warnings = Warnings::default();
    super::parse(text.as_ref(), "t", &ReadOptions::default(), &mut warnings).unwrap();
    assert_eq!(parsed(text).warnings().len(), warnings.0.len());
    warnings.0.sort_by(|x, y| x.0.cmp(&y.0));
    warnings.0.into_iter().map(|(_, oddity)| oddity).collect()
}

/// Evaluates 64 input vectors at once.
fn simulate(circuit: &Circuit, inputs: &[u64]) -> Vec<u64> {
    let value = |nodes: &[u64], x: Lit| {
        if x.is_negated() {
            !nodes[x.node()]
        } else {
            nodes[x.node()]
        }
    };
    let mut nodes = vec![0];
    nodes.extend(inputs);
    for &[x, y] in circuit.aig().gates() {
        nodes.push(value(&nodes, x) & value(&nodes, y));
    }
    let outputs = circuit.output_literals().iter();
    outputs.map(|&x| value(&nodes, x)).collect()
}

/// The outputs when input `i` is bit `i` of `vector`.
fn evaluate(circuit: &Circuit, vector: u64) -> Vec<bool> {
    let bits = (0..circuit.input_names().len()).map(|i| vector >> i & 1);
    let outputs = simulate(circuit, &bits.collect::<Vec<_>>());
    outputs.iter().map(|word| word & 1 == 1).collect()
}

/// The outputs on fixed random vectors, to tell whether two circuits are alike.
pub fn signature(circuit: &Circuit) -> Vec<Vec<u64>> {
    let mut random = fastrand::Rng::with_seed(1);
    let round = |_| {
        let inputs = circuit.input_names().iter().map(|_| random.u64(..));
        simulate(circuit, &inputs.collect::<Vec<_>>())
    };
    (0..16).map(round).collect()
}

/// Compares the outputs, on every vector, with formulas separated by `;`.
#[track_caller]
pub fn assert_functions(circuit: &Circuit, formulas: &str) {
    let names = circuit.input_names();
    for vector in 0..1 << names.len() {
        let value = |formula| formula::value(formula, names, vector);
        let expected: Vec<bool> = formulas.split(';').map(value).collect();
        assert_eq!(
            evaluate(circuit, vector),
            expected,
            "{formulas} at {vector:b}"
        );
    }
}

#[test]
fn the_example_adders_add() {
    for (_, bytes) in &EXAMPLES[3..] {
        let adder = parsed(bytes);
        for vector in (0..1 << 17).step_by(37) {
            let sum = (vector & 255) + (vector >> 8 & 255) + (vector >> 16);
            let bits: Vec<bool> = (0..9).map(|i| sum >> i & 1 == 1).collect();
            assert_eq!(evaluate(&adder, vector), bits);
        }
    }
}

#[test]
fn the_example_alu_does_what_its_comments_say() {
    let alu = parsed(EXAMPLES[0].1);
    assert!(alu.warnings().is_empty());
    for vector in 0..1u64 << 13 {
        let (a, b, op) = (vector & 15, vector >> 4 & 15, vector >> 9 & 3);
        let sum = a + b + (vector >> 8 & 1);
        let y = [sum & 15, a & b, a | b, a ^ b][op as usize];
        let overflow = (a ^ sum) & (b ^ sum) & 8 != 0;
        let trap = vector >> 12 == 1 || (vector >> 11 & 1 == 1 && op == 0 && overflow);
        let mut expected: Vec<bool> = (0..4).map(|i| y >> i & 1 == 1).collect();
        expected.extend([sum > 15, sum & 8 != 0, y == 0, a == b, a < b]);
        expected.extend([(a ^ b).count_ones() % 2 == 1, trap]);
        assert_eq!(evaluate(&alu, vector), expected);
    }
}
