//! Halves for OR by Craig interpolation, after Lee, Jiang and Hung.

use super::replay::{Origin, replay};
use super::workbench::{Candidate, Workbench};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::Construction;
use crate::sat::{Cnf, Literal, Quick};
use crate::system::deadline::{Deadline, Expired};

pub fn or_halves(bench: &mut Workbench) -> Result<Option<Candidate>, Expired> {
    let function = Function::of(&bench.aig, bench.root);
    let inputs = function.input_count();
    let mut aig = Aig::new(2 * inputs);
    let mut copy = |varied: &[usize]| {
        function.instantiate(&mut aig, |input| {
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
    let [whole, other_a, other_b] = [copy(&[]), copy(bench.side(0)), copy(bench.side(1))];
    let conflicts = bench.conflicts_worth_spending();
    // f_A covers what f_B never can, and stays under f. Then f_B covers what f_A has left.
    let Some(half_a) = interpolant(
        &mut aig,
        [whole, !other_a],
        !other_b,
        conflicts,
        bench.deadline,
    )?
    else {
        return Ok(None);
    };
    let Some(half_b) = interpolant(
        &mut aig,
        [whole, !half_a],
        !other_a,
        conflicts,
        bench.deadline,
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
        [half_a, half_b].map(|half| Function::of(&aig, half).instantiate(&mut bench.aig, own));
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
    deadline: Deadline,
) -> Result<Option<Lit>, Expired> {
    let used = aig.reachable(premises.into_iter().chain([excluded]));
    let mut shared = aig.reachable([excluded]);
    shared[0] = true;
    let nodes: Vec<usize> = (0..used.len())
        .filter(|&node| node == 0 || used[node])
        .collect();
    let literal = |lit: Lit| {
        let variable = nodes.partition_point(|&node| node <= lit.node()) as Literal;
        if lit.is_negated() {
            -variable
        } else {
            variable
        }
    };
    let mut cnf = Cnf::with_variables(nodes.len());
    let mut origins = Vec::new();
    let mut add = |clause: &[Lit], of_premises: bool| {
        cnf.add(clause.iter().map(|&lit| literal(lit)));
        origins.push(if of_premises {
            Origin::Premises
        } else {
            Origin::Excluded
        });
    };
    add(&[Lit::TRUE], false);
    add(&[excluded], false);
    premises.iter().for_each(|&premise| add(&[premise], true));
    for &node in &nodes {
        if let Some([x, y]) = aig.fanins(node) {
            let gate = Lit::positive(node);
            for clause in [&[!gate, x][..], &[!gate, y], &[gate, !x, !y]] {
                add(clause, !shared[node]);
            }
        }
    }
    let Some(lemmas) = Quick::refutation(&cnf, conflicts, deadline) else {
        return Ok(None);
    };
    let meanings: Vec<Option<Lit>> = nodes
        .iter()
        .map(|&node| shared[node].then(|| Lit::positive(node)))
        .collect();
    replay(aig, &cnf, &origins, &lemmas, &meanings, deadline)
}
