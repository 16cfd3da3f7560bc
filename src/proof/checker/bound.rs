//! The formula for the bound. Each valid partition that costs less than the floor is a model.

use fixedbitset::FixedBitSet;

use super::file::{Group, Proof};
use super::flaw::Flaw;
use super::formula::{Formula, Literal, TRUE};
use super::sets::is_shown_to_have;
use super::theorem::Theorem;
use crate::circuit::function::Function;
use crate::problem::Operator;

const MOST_INPUTS: usize = 1 << 14;
/// In the copies of the cone for all expanded groups.
pub const MOST_COPIED_GATES: usize = 1 << 22;

/// For each of so many inputs, the variable that puts it in A, and that which puts it in B.
pub fn sides_of(inputs: usize) -> [Vec<Literal>; 2] {
    [2, 3].map(|first| (first..).step_by(2).take(inputs).collect())
}

/// The nodes of one such copy, with so many fillings for a set.
pub fn copy_size(cone: &Function, fillings: usize) -> usize {
    fillings.max(1) * (cone.node_count() + cone.care().map_or(0, |care| care.node_count()))
}

pub fn cheaper_partition(cone: &Function, proof: &Proof) -> Result<Option<Formula>, Flaw> {
    let inputs = proof.theorem.support.len();
    if proof.theorem.floor == 0 {
        return Ok(None);
    }
    let expanded = || proof.groups.iter().filter(|group| group.is_expanded);
    let copy = copy_size(cone, proof.fillings[0].len().max(proof.fillings[1].len()));
    if inputs > MOST_INPUTS || expanded().count().saturating_mul(copy) > MOST_COPIED_GATES {
        return Err(Flaw::TooLarge("the formula of a bound"));
    }
    let sizes = cheap_sizes(&proof.theorem);
    let Some(&(least_a, least_b)) = sizes.first() else {
        return Ok(None);
    };
    let mut formula = Formula::new(2 * inputs);
    let [in_a, in_b] = sides_of(inputs);
    let placed = Vec::from_iter((0..inputs).map(|at| -formula.and(-in_a[at], -in_b[at])));
    (0..inputs).for_each(|at| formula.require([-in_a[at], -in_b[at]]));
    formula.require(in_a.iter().copied());
    formula.require(in_b.iter().copied());

    if proof.theorem.prices.imbalance == 0 && least_a > 1 {
        // The cost depends on |A| + |B| alone.
        let total = least_a + least_b;
        let at_least = formula.count(&placed, total..=total);
        formula.require([at_least[total]]);
    } else if least_a > 1 {
        let (last_a, last_b) = sizes[sizes.len() - 1];
        let a_has = formula.count(&in_a, last_a..=least_a);
        let b_has = formula.count(&in_b, least_b..=last_b);
        let choices = Vec::from_iter(sizes.iter().map(|&(a, b)| formula.and(a_has[a], b_has[b])));
        formula.require(choices);
    }

    let rows = conflicting(proof);
    // An input that conflicts with all others would leave the opposite side empty.
    let is_shared = Vec::from_iter(rows.iter().map(FixedBitSet::is_full));
    for (x, row) in rows.iter().enumerate() {
        if is_shared[x] {
            formula.require([-placed[x]]);
        } else {
            let others = row.ones().filter(|&y| y != x && !is_shared[y]);
            others.for_each(|y| formula.require([-in_a[x], -in_b[y]]));
        }
    }
    let of_cycles = proof.cycles.iter().map(|cycle| {
        let steps = |side| cycle.steps.iter().skip(side).step_by(2);
        [0, 1].map(|side| Vec::from_iter(steps(side).flatten().copied()))
    });
    for [p, q] in (proof.groups.iter().map(|group| group.flips.clone())).chain(of_cycles) {
        for [first, second] in [[&in_a, &in_b], [&in_b, &in_a]] {
            let outside = p.iter().map(|&at| -first[at]);
            formula.require(outside.chain(q.iter().map(|&at| -second[at])));
        }
    }
    for group in expanded() {
        expand(&mut formula, cone, proof, group, &in_a, &placed);
    }
    Ok(Some(formula))
}

/// Each partition under the floor has at least one of these (|A|, |B|). |A| falls as |B| rises.
fn cheap_sizes(theorem: &Theorem) -> Vec<(usize, usize)> {
    let inputs = theorem.support.len();
    let mut sizes: Vec<(usize, usize)> = Vec::new();
    for b in 1..=inputs / 2 {
        let beyond = sizes.last().map_or(inputs - b + 1, |&(a, _)| a);
        let is_cheap = |&a: &usize| theorem.prices.of_sizes(inputs, a, b) < theorem.floor;
        sizes.extend((b..beyond).find(is_cheap).map(|a| (a, b)));
    }
    sizes
}

/// For each input, itself and those that it conflicts with.
fn conflicting(proof: &Proof) -> Vec<FixedBitSet> {
    let inputs = proof.theorem.support.len();
    let nothing = FixedBitSet::with_capacity(inputs);
    let mut rows = vec![nothing.clone(); inputs];
    (0..inputs).for_each(|input| rows[input].insert(input));
    for members in proof.pairs.iter().map(|pairs| &pairs.members) {
        if proof.theorem.operator == Operator::Xor {
            for &other in members.iter().skip(1) {
                rows[members[0]].insert(other);
                rows[other].insert(members[0]);
            }
        } else {
            let mut all = nothing.clone();
            all.extend(members.iter().copied());
            all.ones().for_each(|member| rows[member].union_with(&all));
        }
    }
    rows
}

/// Under OR, f is 0 at y = x ⊕ P and at z = x ⊕ Q, and so are both halves. If y and z agree on C,
/// both are 0 at the vector that has z on A and y elsewhere. AND is the same with 1.
fn expand(
    formula: &mut Formula,
    cone: &Function,
    proof: &Proof,
    group: &Group,
    in_a: &[Literal],
    placed: &[Literal],
) {
    let [y, z] = group.flips.each_ref().map(|flips| {
        let mut flipped = Vec::from_iter((0..in_a.len()).map(|at| group.vector.at(at)));
        flips
            .iter()
            .for_each(|&at| flipped[at] = !group.vector.at(at));
        flipped
    });
    let (mut blend, mut clause) = (Vec::new(), Vec::new());
    for at in 0..in_a.len() {
        let is_z = if y[at] == z[at] { TRUE } else { in_a[at] };
        blend.push(if z[at] { is_z } else { -is_z });
        clause.extend((y[at] != z[at]).then_some(-placed[at]));
    }
    let deciding = proof.theorem.operator != Operator::And;
    clause.push(-is_shown_to_have(formula, cone, proof, &blend, deciding));
    formula.require(clause);
}
