//! Evaluating the vectors of a proof on the cone, 64 at a time.

use std::{ptr, slice};

use super::file::{Proof, Vector};
use super::flaw::Flaw;
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::problem::Operator;
use crate::system::deadline::Deadline;

/// A vector x, and sets P and Q of inputs to flip in it.
type Trial<'a> = (Vector<'a>, [&'a [usize]; 2]);

/// f at x, x ⊕ P, x ⊕ Q and x ⊕ P ⊕ Q, with a bit for each trial.
type Corners = [u64; 4];

pub fn check(cone: &Function, proof: &Proof, deadline: Deadline) -> Result<(), Flaw> {
    let (operator, support) = (proof.theorem.operator, &proof.theorem.support);
    let positions = Vec::from_iter(0..support.len());
    let witnesses = proof.witnesses.iter().zip(positions.chunks(1));
    let witnesses = witnesses.map(|(&vector, input)| (vector, [input, &[]]));
    if !all_hold(cone, support, witnesses, |[x, p, ..]| x ^ p, deadline)? {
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
    let is_conflict = |[x, p, q, both]: Corners| match operator {
        Operator::Or => x & !p & !q,
        Operator::And => !x & p & q,
        Operator::Xor => x ^ p ^ q ^ both,
    };
    if !all_hold(cone, support, pairs.chain(groups), is_conflict, deadline)? {
        return Err(Flaw::Vector("its conflict"));
    }
    Ok(())
}

fn all_hold<'a>(
    cone: &Function,
    support: &[usize],
    mut trials: impl Iterator<Item = Trial<'a>>,
    holds: impl Fn(Corners) -> u64,
    deadline: Deadline,
) -> Result<bool, Flaw> {
    let mut nodes = vec![0; cone.node_count()];
    loop {
        deadline.check()?;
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
        let corners = [(0, 0), (!0, 0), (0, !0), (!0, !0)].map(|(with_p, with_q)| {
            for (at, input) in support.iter().enumerate() {
                nodes[1 + input] = x[at] ^ (p[at] & with_p) ^ (q[at] & with_q);
            }
            evaluate(cone, &mut nodes)
        });
        if (holds(corners).trailing_ones() as usize) < batch.len() {
            return Ok(false);
        }
    }
}

/// `nodes` holds the constant and the inputs, and gets the gates.
fn evaluate(cone: &Function, nodes: &mut [u64]) -> u64 {
    let read = |nodes: &[u64], lit: Lit| nodes[lit.node()] ^ if lit.is_negated() { !0 } else { 0 };
    for (gate, &[x, y]) in (cone.first_gate()..).zip(cone.gates()) {
        nodes[gate] = read(nodes, x) & read(nodes, y);
    }
    read(nodes, cone.root())
}
