//! Random questions about small functions.

use fastrand::Rng;

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::encode::Preset;
use crate::lab::shrink::Question;
use crate::problem::{Objective, Operator, Weights};

/// Most functions have no more, so that many can be tried.
const FEW_INPUTS: usize = 4;
/// Wider functions give long clauses and deep searches, but a sound solver may be slow on them.
const MOST_INPUTS: usize = 12;

pub fn random_question(presets: &[Preset], random: &mut Rng) -> Question {
    let operator = Operator::ALL[random.usize(..Operator::ALL.len())];
    let inputs = match random.u8(..8) {
        0 => random.usize(FEW_INPUTS + 1..=MOST_INPUTS),
        _ => random.usize(2..=FEW_INPUTS),
    };
    let weights = [(); 2].map(|()| f64::from(random.u8(1..=4)) / 4.0);
    let weights = Weights::new(weights[0], weights[1]).expect("quarters are weights");
    let objectives = [
        Objective::Disjointness,
        Objective::Balancedness,
        Objective::Sum,
        Objective::Weighted(weights),
    ];
    Question {
        function: random_function(inputs, operator, random),
        operator,
        objective: objectives[random.usize(..objectives.len())],
        preset: presets[random.usize(..presets.len())].clone(),
        has_partition: random.bool(),
        slack: usize::from(random.u8(..4) == 0),
    }
}

/// Two halves under `operator`. Each input is in one or in both, so there may be no partition.
fn random_function(inputs: usize, operator: Operator, random: &mut Rng) -> Function {
    let mut aig = Aig::new(inputs);
    let roles = Vec::from_iter((0..inputs).map(|_| random.usize(..3)));
    let halves = [0, 1].map(|left_out| {
        let read = (0..inputs).filter(|&input| roles[input] != left_out);
        let signals = read.map(|input| aig.input(input)).collect();
        random_logic(&mut aig, signals, random)
    });
    let root = join(&mut aig, operator, halves);
    Function::of(&aig, root)
}

/// Joins the `signals` into one. Now and then a signal is read twice.
fn random_logic(aig: &mut Aig, mut signals: Vec<Lit>, random: &mut Rng) -> Lit {
    while signals.len() > 1 {
        let operands = [(); 2].map(|()| signals.swap_remove(random.usize(..signals.len())));
        if random.u8(..4) == 0 {
            signals.push(operands[0]);
        }
        let operator = Operator::ALL[random.usize(..Operator::ALL.len())];
        signals.push(join(
            aig,
            operator,
            operands.map(|it| it.negate_if(random.bool())),
        ));
    }
    signals.pop().unwrap_or(Lit::FALSE)
}

fn join(aig: &mut Aig, operator: Operator, [x, y]: [Lit; 2]) -> Lit {
    match operator {
        Operator::Or => aig.or(x, y),
        Operator::And => aig.and(x, y),
        Operator::Xor => aig.xor(x, y),
    }
}
