//! Halves for OR, and so for AND.
//!
//! Each half must stay under f for all values of the other side, and together they must cover f.

use rustc_hash::FxHashSet;

use super::workbench::{Candidate, Workbench};
use super::{cofactors, cover, interpolant};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::Construction;
use crate::system::deadline::Expired;

pub fn construct(bench: &mut Workbench) -> Result<(), Expired> {
    let mut candidates = vec![structural(bench)];
    candidates.extend(cover::or_halves(bench));
    bench.offer(candidates)?;
    let too_large = |bench: &Workbench, factor: usize| {
        bench
            .best_size()
            .is_none_or(|size| size > factor * bench.cone_size())
    };
    if too_large(bench, 2) {
        let candidate = cofactors::or_halves(bench)?;
        bench.offer(candidate)?;
    }
    if too_large(bench, 3) {
        let candidate = interpolant::or_halves(bench)?;
        bench.offer(candidate)?;
    }
    Ok(())
}

/// Hands each operand of the OR gates at the top of f to a half. One that reads both sides gives
/// each half the part of it that is certain whatever the other side is.
fn structural(bench: &mut Workbench) -> Candidate {
    let mut operands: [Vec<Lit>; 2] = Default::default();
    let mut mixed = Vec::new();
    let mut seen = FxHashSet::default();
    let mut stack = vec![bench.root];
    while let Some(lit) = stack.pop() {
        match (bench.reads(lit), bench.aig.fanins(lit.node())) {
            _ if !seen.insert(lit) => {}
            ([false, true], _) => operands[1].push(lit),
            ([_, false], _) => operands[0].push(lit),
            (_, Some([x, y])) if lit.is_negated() => stack.extend([!x, !y]),
            _ => mixed.push(lit),
        }
    }
    if mixed.is_empty() {
        return (
            Construction::TopGates,
            operands.map(|operands| bench.aig.or_all(operands)),
        );
    }
    let rest = bench.aig.or_all(mixed);
    let rest = Function::of(&bench.aig, rest);
    for (side, operands) in operands.iter_mut().enumerate() {
        let unknown = bench.side(1 - side);
        operands.push(certainly(&mut bench.aig, &rest, unknown));
    }
    (
        Construction::Ternary,
        operands.map(|operands| bench.aig.or_all(operands)),
    )
}

/// True where three-valued simulation, with the inputs `unknown`, gives 1.
fn certainly(aig: &mut Aig, function: &Function, unknown: &[usize]) -> Lit {
    // For each node: certainly 1, and certainly 0.
    let mut rails = vec![[Lit::FALSE, Lit::TRUE]];
    rails.extend((0..function.input_count()).map(|input| [aig.input(input), !aig.input(input)]));
    unknown
        .iter()
        .for_each(|input| rails[1 + input] = [Lit::FALSE; 2]);
    let holds = |rails: &[[Lit; 2]], lit: Lit| rails[lit.node()][usize::from(lit.is_negated())];
    for &[x, y] in function.gates() {
        rails.push([
            aig.and(holds(&rails, x), holds(&rails, y)),
            aig.or(holds(&rails, !x), holds(&rails, !y)),
        ]);
    }
    holds(&rails, function.root())
}
