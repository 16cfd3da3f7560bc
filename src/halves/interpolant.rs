//! Halves for OR by Craig interpolation, after Lee, Jiang and Hung.

use super::builder::{Candidate, HalvesBuilder};
use super::mcmillan::{Parts, interpolate};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::{Construction, Set, Specification};
use crate::sat::{BatSat, Cnf, Tseitin};
use crate::system::budget::{Budget, Exhausted};

pub fn or_halves(builder: &mut HalvesBuilder) -> Result<Option<Candidate>, Exhausted> {
    let sets = match builder.reduced.specification.is_complete() {
        true => &Specification::complete(Function::of(&builder.aig, builder.root)),
        false => &builder.reduced.specification,
    };
    let [covered, avoided] = match builder.operator.negates() && !sets.is_complete() {
        false => [Set::On, Set::Off],
        true => [Set::Off, Set::On],
    };
    let inputs = sets.input_count();
    let mut aig = Aig::new(2 * inputs);
    let mut copy = |set, varied: &[usize]| {
        sets.instantiate(set, &mut aig, |input| {
            Lit::positive(
                1 + input
                    + if varied.binary_search(&input).is_ok() {
                        inputs
                    } else {
                        0
                    },
            )
        })
    };
    let whole = copy(covered, &[]);
    let [other_a, other_b] = [0, 1].map(|side| !copy(avoided, builder.side(side)));
    let conflicts = builder.conflicts_worth_spending();
    // f_A covers what f_B never can, and stays under f. Then f_B covers what f_A has left.
    let Some(half_a) = interpolant(
        &mut aig,
        [whole, !other_a],
        !other_b,
        conflicts,
        builder.budget,
    )?
    else {
        return Ok(None);
    };
    let Some(half_b) = interpolant(
        &mut aig,
        [whole, !half_a],
        !other_a,
        conflicts,
        builder.budget,
    )?
    else {
        return Ok(None);
    };
    // Neither reads a second copy of an input.
    let own = |input: usize| {
        if input < inputs {
            Lit::positive(1 + input)
        } else {
            Lit::FALSE
        }
    };
    let halves =
        [half_a, half_b].map(|half| Function::of(&aig, half).instantiate(&mut builder.aig, own));
    Ok(Some((Construction::Interpolation, halves)))
}

/// A function of the nodes that both `premises` and `excluded` read, which the premises imply
/// and which contradicts `excluded`.
///
/// Sharing inner nodes, and not inputs alone, keeps both the refutation and the result small.
fn interpolant(
    aig: &mut Aig,
    premises: [Lit; 2],
    excluded: Lit,
    conflicts: u64,
    budget: Budget,
) -> Result<Option<Lit>, Exhausted> {
    let mut cnf = Cnf::default();
    let mut tseitin = Tseitin::new(aig, &[excluded, premises[0], premises[1]]);
    // `excluded` comes first, and so gets the variables and the clauses of all that is shared.
    let root = tseitin.add(aig, excluded, &mut cnf);
    cnf.add([root]);
    let mut parts = Parts {
        excluded_clauses: cnf.clause_count(),
        meanings: vec![Lit::FALSE; cnf.variable_count()],
    };
    for (node, &literal) in tseitin.literals().iter().enumerate() {
        if literal != 0 {
            parts.meanings[literal as usize - 1] = Lit::positive(node);
        }
    }
    for premise in premises {
        let root = tseitin.add(aig, premise, &mut cnf);
        cnf.add([root]);
    }
    let Some(lemmas) = BatSat::refutation(&cnf, conflicts, budget) else {
        return Ok(None);
    };
    interpolate(aig, &cnf, &parts, &lemmas, budget)
}
