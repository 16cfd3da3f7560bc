//! Gates on 0, 1 and x, each net as two Boolean functions of the inputs (dual rail).

use super::error::Cause;
use super::gates;
use super::network::Function;
use crate::circuit::aig::{Aig, Lit};

#[derive(Clone, Copy)]
pub(super) struct Ternary {
    /// It means nothing where the net is x.
    pub value: Lit,
    pub is_x: Lit,
}

/// The output of a gate, which is x unless its known fanins decide it.
pub(super) fn build(
    aig: &mut Aig,
    function: Function,
    fanins: &[Ternary],
    tables: &[u8],
) -> Result<Ternary, Cause> {
    let mut values = Vec::from_iter(fanins.iter().map(|fanin| fanin.value));
    if function == Function::Identical {
        // Each pair becomes two: the same are x, and the values agree where they are not.
        let pairs = fanins.chunks(2).flat_map(|pair| {
            let [x, y] = [pair[0], pair[1]].map(|it| aig.and(it.value, !it.is_x));
            [x, y, pair[0].is_x, pair[1].is_x]
        });
        values = pairs.collect();
    }
    let value = gates::build(aig, function, &values, tables)?;
    let is_x = match function {
        Function::Undefined => Lit::TRUE,
        _ if fanins.iter().all(|fanin| fanin.is_x == Lit::FALSE) => Lit::FALSE,
        Function::And => product_is_x(aig, fanins, |_| true),
        Function::Or => product_is_x(aig, fanins, |_| false),
        Function::AndNot => product_is_x(aig, fanins, |at| at == 0),
        Function::Xor => aig.or_all(fanins.iter().map(|fanin| fanin.is_x)),
        Function::Select(1) => choice_is_x(aig, fanins[2], [fanins[0], fanins[1]]),
        // The first is never x, and Verilog and libraries are lowered to none of the others.
        Function::Identical
        | Function::AndOr
        | Function::OrAnd
        | Function::Select(_)
        | Function::Mux
        | Function::Cover { .. }
        | Function::Lut { .. } => Lit::FALSE,
    };
    Ok(Ternary { value, is_x })
}

/// Some factor is x, and none is known to be 0. `is_positive` gives the sign of each.
fn product_is_x(aig: &mut Aig, factors: &[Ternary], is_positive: fn(usize) -> bool) -> Lit {
    let mut is_x = aig.or_all(factors.iter().map(|factor| factor.is_x));
    for (at, factor) in factors.iter().enumerate() {
        let may_be_one = aig.or(factor.is_x, factor.value.negate_if(!is_positive(at)));
        is_x = aig.and(is_x, may_be_one);
    }
    is_x
}

/// Under an unknown select, the data must be known and agree.
fn choice_is_x(aig: &mut Aig, select: Ternary, [low, high]: [Ternary; 2]) -> Lit {
    let selected = aig.select(vec![low.is_x, high.is_x], &[select.value]);
    if select.is_x == Lit::FALSE {
        return selected;
    }
    let differ = aig.xor(low.value, high.value);
    let merged = aig.or_all([low.is_x, high.is_x, differ]);
    aig.select(vec![selected, merged], &[select.is_x])
}
