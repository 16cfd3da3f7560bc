//! Halves for XOR: f = f(A,b,C) ⊕ [f(a,B,C) ⊕ f(a,b,C)] for any constants a and b.

use std::collections::BTreeMap;

use super::builder::{Candidate, HalvesBuilder};
use super::isop;
use super::ternary_cofactor::{InputValue, TernaryCofactor};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::Construction;
use crate::system::budget::Exhausted;

pub fn construct(builder: &mut HalvesBuilder) -> Result<(), Exhausted> {
    let (pure, rest) = peel(builder);
    if rest.node() == 0 {
        return builder.offer([(
            Construction::TopGates,
            [pure[0].negate_if(rest.is_negated()), pure[1]],
        )]);
    }
    let rest = Function::of(&builder.aig, rest);
    let mut candidates = isop::xor_halves(builder);
    for side in 0..2 {
        for values in [[false, false], [false, true], [true, false], [true, true]] {
            builder.budget.check()?;
            candidates.push(by_cofactors(builder, &rest, pure, side, values));
        }
    }
    builder.offer(candidates)
}

/// `[x, y]` if the gate `node` is x ⊕ y.
fn xor_operands(gate: impl Fn(usize) -> Option<[Lit; 2]>, node: usize) -> Option<[Lit; 2]> {
    let [left, right] =
        gate(node).filter(|fanins| fanins.iter().all(|fanin| fanin.is_negated()))?;
    let ([x, y], other) = (gate(left.node())?, gate(right.node())?);
    (other == [!x, !y] || other == [!y, !x]).then_some([x, y])
}

/// Splits the XOR gates at the top of f into a part for each half, and a rest that reads both sides.
fn peel(builder: &mut HalvesBuilder) -> ([Lit; 2], Lit) {
    // Whether each node stands in the sum an odd number of times. A gate comes before its operands.
    let mut odd = BTreeMap::from([(builder.root.node(), true)]);
    let mut operands = [
        Vec::new(),
        Vec::new(),
        vec![Lit::constant(builder.root.is_negated())],
    ];
    while let Some((node, is_odd)) = odd.pop_last() {
        let lit = Lit::positive(node);
        match (
            builder.reads(lit),
            xor_operands(|node| builder.aig.fanins(node), node),
        ) {
            _ if !is_odd => {}
            ([false, true], _) => operands[1].push(lit),
            ([_, false], _) => operands[0].push(lit),
            (_, None) => operands[2].push(lit),
            (_, Some(inner)) => {
                for operand in inner {
                    *odd.entry(operand.node()).or_default() ^= true;
                    operands[2][0] = operands[2][0].negate_if(operand.is_negated());
                }
            }
        }
    }
    let [a, b, rest] = operands.map(|operands| builder.aig.xor_all(operands));
    ([a, b], rest)
}

/// The half of `side` is a cofactor of `rest`, and the other half is a difference of two.
fn by_cofactors(
    builder: &mut HalvesBuilder,
    rest: &Function,
    pure: [Lit; 2],
    side: usize,
    values: [bool; 2],
) -> Candidate {
    let (own, other) = (builder.side(side), builder.side(1 - side));
    let aig = &mut builder.aig;
    let whole = TernaryCofactor::new(rest.input_count(), other, |_| InputValue::To(values[0]))
        .build(aig, rest);
    let without_own = TernaryCofactor::new(rest.input_count(), own, |_| InputValue::To(values[1]))
        .build(aig, rest);
    let without_own = Function::of(aig, without_own);
    let mut halves = [whole, difference(aig, &without_own, other, values[0])];
    halves.rotate_left(side);
    (
        Construction::Cofactors,
        [0, 1].map(|side| aig.xor(halves[side], pure[side])),
    )
}

/// `function` ⊕ its cofactor with `inputs` at `value`.
///
/// The difference is carried through each gate whose other operand is the same in both, which
/// drops the logic that the two have in common.
fn difference(aig: &mut Aig, function: &Function, inputs: &[usize], value: bool) -> Lit {
    let mut free: Vec<Lit> = (0..function.first_gate()).map(Lit::positive).collect();
    let mut fixed = free.clone();
    inputs
        .iter()
        .for_each(|input| fixed[1 + input] = Lit::constant(value));
    for &[x, y] in function.gates() {
        free.push(aig.and(x.mapped(&free), y.mapped(&free)));
        fixed.push(aig.and(x.mapped(&fixed), y.mapped(&fixed)));
    }
    let gate = |node: usize| {
        node.checked_sub(function.first_gate())
            .map(|gate| function.gates()[gate])
    };
    let changes = |lit: Lit| free[lit.node()] != fixed[lit.node()];
    let mut conditions = Vec::new();
    let mut node = function.root().node();
    while let Some(fanins) = gate(node) {
        let operands = xor_operands(gate, node);
        let [x, y] = operands.unwrap_or(fanins);
        if changes(x) == changes(y) {
            break;
        }
        let (changing, same) = if changes(x) { (x, y) } else { (y, x) };
        if operands.is_none() {
            conditions.push(same.mapped(&free));
        }
        node = changing.node();
    }
    let core = aig.xor(free[node], fixed[node]);
    aig.and_all(conditions.into_iter().chain([core]))
}
