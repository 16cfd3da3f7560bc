//! ∀B.f and ∀A.f as conjunctions of cofactors, where few are needed.

use super::workbench::{Candidate, Workbench};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::Construction;
use crate::sat::PointSearch;
use crate::system::deadline::Expired;

const MOST_COFACTORS: usize = 4;

/// `function` with each input of `fixed` at the value that `value` gives it.
pub fn cofactor(
    aig: &mut Aig,
    function: &Function,
    fixed: &[usize],
    value: impl Fn(usize) -> bool,
) -> Lit {
    function.instantiate(aig, |input| {
        if fixed.binary_search(&input).is_ok() {
            Lit::constant(value(input))
        } else {
            Lit::positive(1 + input)
        }
    })
}

pub fn or_halves(bench: &mut Workbench) -> Result<Option<Candidate>, Expired> {
    let function = Function::of(&bench.aig, bench.root);
    let conflicts = bench.conflicts_worth_spending();
    let mut halves = [Lit::TRUE; 2];
    for (side, half) in halves.iter_mut().enumerate() {
        let others = bench.side(1 - side);
        for count in 0.. {
            // Where the half exceeds f, the other side's values there give the next cofactor.
            let excess = bench.aig.and(*half, !bench.root);
            let Some(mut search) = PointSearch::new(&bench.aig, excess) else {
                break;
            };
            let point = match search.solver.try_within(conflicts, bench.deadline)? {
                Some(false) => break,
                Some(true) if count < MOST_COFACTORS => search.point(),
                _ => return Ok(None),
            };
            let next = cofactor(&mut bench.aig, &function, others, |input| point[input]);
            *half = bench.aig.and(*half, next);
        }
    }
    Ok(Some((Construction::Cofactors, halves)))
}
