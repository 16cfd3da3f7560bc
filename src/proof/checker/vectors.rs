//! Evaluating the vectors of a proof on the cone, 64 at a time.

use std::{ptr, slice};

use super::file::{Proof, Vector};
use super::flaw::Flaw;
use super::sets::evaluate;
use crate::circuit::function::Function;
use crate::problem::Operator;
use crate::system::budget::Budget;

/// A vector x, and sets P and Q of inputs to flip in it.
type Trial<'a> = (Vector<'a>, [&'a [usize]; 2]);

/// Whether x, x ⊕ P, x ⊕ Q and x ⊕ P ⊕ Q are off, and whether they are on, with a bit for each trial.
type Corners = [[u64; 2]; 4];
const OFF: usize = 0;
const ON: usize = 1;

pub fn check(cone: &Function, proof: &Proof, budget: Budget) -> Result<(), Flaw> {
    let (operator, support) = (proof.theorem.operator, &proof.theorem.support);
    let positions = Vec::from_iter(0..support.len());
    let witnesses = proof.witnesses.iter().zip(positions.chunks(1));
    let witnesses = witnesses.map(|(&vector, input)| (vector, [input, &[]]));
    let differ = |[x, p, ..]: Corners| x[ON] & p[OFF] | x[OFF] & p[ON];
    if !all_hold(cone, proof, witnesses, differ, budget)? {
        return Err(Flaw::Vector("that an input is in the support"));
    }

    let pairs = proof.pairs.iter().flat_map(|pairs| {
        // OR and AND ask the same of P as of Q, so each member is tried on its own.
        let is_xor = operator == Operator::Xor;
        let members = pairs.members.iter().skip(usize::from(is_xor));
        members.map(slice::from_ref).map(move |member| {
            let other = if is_xor { &pairs.members[..1] } else { member };
            (pairs.vector, [member, other])
        })
    });
    let groups = proof.groups.iter();
    let groups = groups.map(|group| (group.vector, [&group.flips[0][..], &group.flips[1]]));
    let is_conflict = |corners @ [x, p, q, both]: Corners| match operator {
        Operator::Or => x[ON] & p[OFF] & q[OFF],
        Operator::And => x[OFF] & p[ON] & q[ON],
        Operator::Xor => {
            let odd = x[ON] ^ p[ON] ^ q[ON] ^ both[ON];
            corners.iter().fold(odd, |odd, [off, on]| odd & (off | on))
        }
    };
    if !all_hold(cone, proof, pairs.chain(groups), is_conflict, budget)? {
        return Err(Flaw::Vector("its conflict"));
    }
    if !cycles_are_odd(cone, proof, budget)? {
        return Err(Flaw::Vector("its cycle"));
    }
    Ok(())
}

/// Whether each cycle closes after an even number of points, which all matter, and of which an odd
/// number are on.
fn cycles_are_odd(cone: &Function, proof: &Proof, budget: Budget) -> Result<bool, Flaw> {
    let inputs = proof.theorem.support.len();
    for cycle in &proof.cycles {
        let start = Vec::from_iter((0..inputs).map(|at| cycle.vector.at(at)));
        let (mut point, mut on_count) = (start.clone(), 0);
        for steps in cycle.steps.chunks(64) {
            let mut vectors = vec![0; inputs];
            for (bit, step) in steps.iter().enumerate() {
                (0..inputs).for_each(|at| vectors[at] |= u64::from(point[at]) << bit);
                step.iter().for_each(|&at| point[at] = !point[at]);
            }
            let [off, on] = evaluate(cone, proof, &vectors, budget)?;
            if ((off | on).trailing_ones() as usize) < steps.len() {
                return Ok(false);
            }
            on_count += (on << (64 - steps.len())).count_ones();
        }
        if point != start || cycle.steps.len() % 2 == 1 || on_count % 2 == 0 {
            return Ok(false);
        }
    }
    Ok(true)
}

fn all_hold<'a>(
    cone: &Function,
    proof: &Proof,
    mut trials: impl Iterator<Item = Trial<'a>>,
    holds: impl Fn(Corners) -> u64,
    budget: Budget,
) -> Result<bool, Flaw> {
    let support = &proof.theorem.support;
    loop {
        budget.check()?;
        let batch = Vec::from_iter(trials.by_ref().take(64).zip((0..64).map(|bit| 1 << bit)));
        if batch.is_empty() {
            return Ok(true);
        }
        let [mut x, mut p, mut q] = [(); 3].map(|()| vec![0u64; support.len()]);
        for run in batch.chunk_by(|((x, _), _), ((y, _), _)| ptr::eq(x.0, y.0)) {
            let (vector, bits) = (run[0].0.0, run.iter().map(|(_, bit)| bit).sum::<u64>());
            (0..support.len()).for_each(|at| x[at] |= bits * u64::from(vector.at(at)));
        }
        for ((_, flips), bit) in &batch {
            flips[0].iter().for_each(|&at| p[at] |= bit);
            flips[1].iter().for_each(|&at| q[at] |= bit);
        }
        let [x, p, q, both] = [(0, 0), (!0, 0), (0, !0), (!0, !0)].map(|(with_p, with_q)| {
            let word = |at: usize| x[at] ^ (p[at] & with_p) ^ (q[at] & with_q);
            let vectors = Vec::from_iter((0..support.len()).map(word));
            evaluate(cone, proof, &vectors, budget)
        });
        if (holds([x?, p?, q?, both?]).trailing_ones() as usize) < batch.len() {
            return Ok(false);
        }
    }
}
