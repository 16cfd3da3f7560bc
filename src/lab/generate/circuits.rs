//! The logic of each family. Released instances depend on every gate and every random choice here.

use super::random::Random;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::netlist::Circuit;

/// A circuit with one output, in the making.
pub struct Builder {
    aig: Aig,
    input_names: Vec<String>,
    random: Random,
}

impl Builder {
    /// With the bits of each of the `buses`, which have a name and a width.
    ///
    /// Some bits are negated inputs. That changes no partition.
    fn new<const BUSES: usize>(
        buses: [(&str, usize); BUSES],
        seed: u64,
    ) -> (Builder, [Vec<Lit>; BUSES]) {
        let mut builder = Builder {
            aig: Aig::new(buses.iter().map(|(_, width)| width).sum()),
            input_names: Vec::new(),
            random: Random::with_seed(seed),
        };
        let bits = buses.map(|(name, width)| {
            let bit = |bit| {
                let input = builder.aig.input(builder.input_names.len());
                builder.input_names.push(format!("{name}{bit}"));
                input.negate_if(builder.random.below(2) == 1)
            };
            (0..width).map(bit).collect()
        });
        (builder, bits)
    }

    fn finish(self, output: Lit) -> Circuit {
        let outputs = vec![("f".into(), output)];
        Circuit::combinational(
            "generated".into(),
            self.input_names.into(),
            self.aig,
            outputs,
        )
    }

    /// Joins the `operands` in a random order, and by a random tree.
    fn any_tree(&mut self, operands: Vec<Lit>, join: fn(&mut Aig, Lit, Lit) -> Lit) -> Lit {
        let operands = self.random.shuffled(operands);
        (self.random).tree(&operands, &mut |x, y| join(&mut self.aig, x, y))
    }

    /// The carry out of x + y, by a random prefix tree of generate and propagate signals.
    fn carry(&mut self, x: &[Lit], y: &[Lit]) -> Lit {
        let aig = &mut self.aig;
        let bits = x
            .iter()
            .zip(y)
            .map(|(&x, &y)| (aig.and(x, y), aig.or(x, y)));
        let bits = Vec::from_iter(bits);
        let mut join = |(low_generates, low_propagates), (generates, propagates)| {
            let passed_on = aig.and(propagates, low_generates);
            (
                aig.or(generates, passed_on),
                aig.and(propagates, low_propagates),
            )
        };
        self.random.tree(&bits, &mut join).0
    }

    /// x ≤ y, which is when x + ¬y has no carry.
    fn at_most(&mut self, x: &[Lit], y: &[Lit]) -> Lit {
        !self.carry(x, &Vec::from_iter(y.iter().map(|&bit| !bit)))
    }

    /// The carries that come of adding up a `column` of bits, in a random order.
    fn carries(&mut self, mut column: Vec<Lit>) -> Vec<Lit> {
        let mut carries = Vec::new();
        while column.len() > 1 {
            let [x, y, z] = [(); 3].map(|()| match column.is_empty() {
                true => Lit::FALSE,
                false => self.random.take(&mut column),
            });
            let differ = self.aig.xor(x, y);
            carries.push(self.aig.mux(differ, z, x));
            column.push(self.aig.xor(differ, z));
        }
        carries
    }
}

pub fn adder(bits: usize, seed: u64) -> Circuit {
    let (mut builder, [x, y]) = Builder::new([("x", bits), ("y", bits)], seed);
    let top = bits - 1;
    let carry = builder.carry(&x[..top], &y[..top]);
    let sum = builder.any_tree(vec![x[top], y[top], carry], Aig::xor);
    builder.finish(sum)
}

pub fn comparator(bits: usize, seed: u64) -> Circuit {
    let (mut builder, [x, y, z]) = Builder::new([("x", bits), ("y", bits), ("z", bits)], seed);
    let (lower, upper) = (builder.at_most(&x, &y), builder.at_most(&y, &z));
    let between = builder.aig.and(lower, upper);
    builder.finish(between)
}

pub fn multiplier(bits: usize, seed: u64) -> Circuit {
    let (mut builder, [x, y]) = Builder::new([("x", bits), ("y", bits)], seed);
    let mut column = Vec::new();
    for weight in 0..bits {
        column = builder.carries(column);
        column.extend((0..=weight).map(|at| builder.aig.and(x[at], y[weight - at])));
    }
    let product = builder.any_tree(column, Aig::xor);
    builder.finish(product)
}

pub fn parity(half: usize, seed: u64) -> Circuit {
    let (mut builder, [x]) = Builder::new([("x", 2 * half + 1)], seed);
    let parity = builder.any_tree(x, Aig::xor);
    builder.finish(parity)
}

/// Each cube has two neighbours in a row of the inputs, so the cover does not fall apart.
///
/// From 7 inputs on, some pair is in no cube, so there is a partition.
pub fn cover(size: usize, seed: u64) -> Circuit {
    let inputs = 2 * size + 3;
    let (mut builder, [x]) = Builder::new([("x", inputs)], seed);
    let cube = |first: usize| {
        let third = (first + 2 + builder.random.below(inputs - 2)) % inputs;
        builder.any_tree(vec![x[first], x[first + 1], x[third]], Aig::and)
    };
    let cubes = Vec::from_iter((0..inputs - 1).map(cube));
    let cover = builder.any_tree(cubes, Aig::or);
    builder.finish(cover)
}

/// The inputs that both sums of [`planted`] read.
pub fn shared_inputs(side: usize) -> usize {
    side / 2
}

/// A BDD with a node for each pair of residues, in a random order of the inputs.
pub fn planted(side: usize, seed: u64) -> Circuit {
    const MODULUS: usize = 3;
    let (mut builder, [x]) = Builder::new([("x", 2 * side + shared_inputs(side))], seed);
    let read_by = |at: usize| [!(side..2 * side).contains(&at), at >= side];
    let roles = builder.random.shuffled((0..x.len()).map(read_by).collect());
    let residues = || (0..MODULUS * MODULUS).map(|node| [node / MODULUS, node % MODULUS]);
    let mut level = Vec::from_iter(residues().map(|sums| Lit::constant(sums.contains(&0))));
    for (input, role) in x.into_iter().zip(roles) {
        let weights =
            role.map(|is_read| usize::from(is_read) * (1 + builder.random.below(MODULUS - 1)));
        let node = |[g, h]: [usize; 2]| level[g % MODULUS * MODULUS + h % MODULUS];
        let branch = |[g, h]: [usize; 2]| {
            let raised = node([g + weights[0], h + weights[1]]);
            builder.aig.mux(input, raised, node([g, h]))
        };
        level = residues().map(branch).collect();
    }
    builder.finish(level[0])
}
