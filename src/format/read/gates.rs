//! The and-inverter form of each kind of gate.

use super::error::Cause;
use super::limits::Limit;
use super::network::Function;
use crate::circuit::aig::{Aig, Lit};

/// `tables` holds the symbols that covers and LUTs point into.
pub(super) fn build(
    aig: &mut Aig,
    function: Function,
    fanins: &[Lit],
    tables: &[u8],
) -> Result<Lit, Cause> {
    let operands = fanins.iter().copied();
    let value = match function {
        Function::And => aig.and_all(operands),
        Function::Or => aig.or_all(operands),
        Function::Xor => {
            Limit::Nodes.check(aig.node_count() + 3 * fanins.len())?;
            aig.xor_all(operands)
        }
        Function::AndNot => aig.and(fanins[0], !fanins[1]),
        Function::AndOr => {
            let products = fanins.chunks(2).map(|pair| aig.and_all(pair.to_vec()));
            let products: Vec<Lit> = products.collect();
            aig.or_all(products)
        }
        Function::OrAnd => {
            let sums = fanins.chunks(2).map(|pair| aig.or_all(pair.to_vec()));
            let sums: Vec<Lit> = sums.collect();
            aig.and_all(sums)
        }
        Function::Select(selects) => {
            let (data, selects) = fanins.split_at(1 << selects);
            aig.select(data.to_vec(), selects)
        }
        Function::Mux => aig.mux(fanins[0], fanins[1], fanins[2]),
        Function::Undefined => Lit::FALSE,
        Function::Identical => {
            let equal = fanins.chunks(2).map(|pair| !aig.xor(pair[0], pair[1]));
            let equal: Vec<Lit> = equal.collect();
            aig.and_all(equal)
        }
        Function::Cover { start, rows } => {
            let row = |index| &tables[start as usize + index * fanins.len()..][..fanins.len()];
            let cubes = (0..rows as usize).map(|index| cube(aig, row(index), fanins));
            let cubes: Vec<Lit> = cubes.collect::<Result<_, _>>()?;
            Limit::Nodes.check(aig.node_count() + cubes.len())?;
            aig.or_all(cubes)
        }
        Function::Lut { start, digits } => {
            lut(aig, &tables[start as usize..][..digits as usize], fanins)
        }
    };
    Limit::Nodes.check(aig.node_count())?;
    Ok(value)
}

/// The product that a row of `0`, `1` and `-` stands for.
pub(super) fn cube(aig: &mut Aig, row: &[u8], fanins: &[Lit]) -> Result<Lit, Cause> {
    let used = row.iter().zip(fanins).filter(|(s, _)| **s != b'-');
    let product = aig.and_all(used.map(|(symbol, fanin)| fanin.negate_if(*symbol == b'0')));
    Limit::Nodes.check(aig.node_count())?;
    Ok(product)
}

/// The first fanin is the least significant.
fn lut(aig: &mut Aig, digits: &[u8], fanins: &[Lit]) -> Lit {
    let bit = |index: usize| {
        digits
            .get(index / 4)
            .is_some_and(|d| d >> (index % 4) & 1 == 1)
    };
    let leaves = (0..1 << fanins.len()).map(|index| Lit::constant(bit(index)));
    aig.select(leaves.collect(), fanins)
}
