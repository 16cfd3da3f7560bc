//! A cofactor in which inputs may also be unknown, as in three-valued simulation.

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::simulate::vectors::Block;
use crate::system::budget::spend;
use crate::system::simd::widest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputValue {
    Free,
    To(bool),
    Unknown,
}

/// True where three-valued simulation gives 1. With nothing unknown, that is a cofactor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TernaryCofactor {
    /// One for each input.
    pub inputs: Vec<InputValue>,
}

/// For a node: where it is certainly 1, and where certainly 0.
type Rails<T> = [T; 2];

#[inline(always)]
fn holds<T: Copy>(rails: &[Rails<T>], lit: Lit) -> T {
    rails[lit.node()][usize::from(lit.is_negated())]
}

impl TernaryCofactor {
    /// Of `inputs` inputs, those in `fixed` have the `value` given.
    pub fn new(
        inputs: usize,
        fixed: &[usize],
        value: impl Fn(usize) -> InputValue,
    ) -> TernaryCofactor {
        let mut values = vec![InputValue::Free; inputs];
        fixed.iter().for_each(|&input| values[input] = value(input));
        TernaryCofactor { inputs: values }
    }

    pub fn build(&self, aig: &mut Aig, function: &Function) -> Lit {
        spend(30 * function.node_count());
        let mut rails = Vec::with_capacity(function.node_count());
        rails.push([Lit::FALSE, Lit::TRUE]);
        rails.extend(
            self.inputs
                .iter()
                .enumerate()
                .map(|(input, value)| match *value {
                    InputValue::Free => [aig.input(input), !aig.input(input)],
                    InputValue::To(value) => [value, !value].map(Lit::constant),
                    InputValue::Unknown => [Lit::FALSE; 2],
                }),
        );
        for &[x, y] in function.gates() {
            let ([x, not_x], [y, not_y]) = (
                [x, !x].map(|lit| holds(&rails, lit)),
                [y, !y].map(|lit| holds(&rails, lit)),
            );
            let one = aig.and(x, y);
            let is_known = x == !not_x && y == !not_y;
            rails.push([one, if is_known { !one } else { aig.or(not_x, not_y) }]);
        }
        holds(&rails, function.root())
    }

    /// Its value on `vectors`. The `rails` are room to work in.
    pub fn run(
        &self,
        function: &Function,
        vectors: &[Block],
        rails: &mut Vec<Rails<Block>>,
    ) -> Block {
        spend(5 * function.node_count());
        rails.clear();
        rails.push([false, true].map(Block::splat));
        rails.extend(
            self.inputs
                .iter()
                .zip(vectors)
                .map(|(value, &free)| match *value {
                    InputValue::Free => [free, !free],
                    InputValue::To(value) => [value, !value].map(Block::splat),
                    InputValue::Unknown => [Block::ZERO; 2],
                }),
        );
        widest(
            #[inline(always)]
            || {
                for &[x, y] in function.gates() {
                    rails.push([
                        holds(rails, x) & holds(rails, y),
                        holds(rails, !x) | holds(rails, !y),
                    ]);
                }
            },
        );
        holds(rails, function.root())
    }
}
