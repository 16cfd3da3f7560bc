//! A function of six inputs as an OR of ANDs.

use std::array;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::simulate::tabulate::ONES;
use crate::system::budget::spend;

pub const INPUTS: usize = ONES.len();

/// Bit 2i stands for input i, and bit 2i + 1 for its negation.
pub type Cube = u16;

/// An irredundant cover of a function or of its negation.
pub struct Cover {
    pub cubes: Vec<Cube>,
    /// For each literal, a bit for each cube that has it.
    pub holders: [u64; 2 * INPUTS],
    pub is_negated: bool,
}

#[derive(Default)]
pub struct Covers(FxHashMap<u64, [Rc<Cover>; 2]>);

pub fn cofactors(table: u64, input: usize) -> [u64; 2] {
    let (low, high) = (table & !ONES[input], table & ONES[input]);
    [low | low << (1 << input), high | high >> (1 << input)]
}

/// Minato and Morreale: adds cubes, each with the literals of `prefix`, for a function between
/// `least` and `most` of the first so many `inputs`, and returns that function.
fn cover(least: u64, most: u64, inputs: usize, prefix: Cube, cubes: &mut Vec<Cube>) -> u64 {
    spend(15);
    if least == 0 {
        return 0;
    }
    if most == u64::MAX {
        cubes.push(prefix);
        return most;
    }
    let input = inputs - 1;
    let (least, most) = (cofactors(least, input), cofactors(most, input));
    let low = cover(
        least[0] & !most[1],
        most[0],
        input,
        prefix | 2 << (2 * input),
        cubes,
    );
    let high = cover(
        least[1] & !most[0],
        most[1],
        input,
        prefix | 1 << (2 * input),
        cubes,
    );
    let rest = cover(
        least[0] & !low | least[1] & !high,
        most[0] & most[1],
        input,
        prefix,
        cubes,
    );
    low & !ONES[input] | high & ONES[input] | rest
}

impl Covers {
    pub fn of(&mut self, table: u64) -> &[Rc<Cover>; 2] {
        self.0.entry(table).or_insert_with(|| {
            [false, true].map(|is_negated| {
                let (table, mut cubes) = (if is_negated { !table } else { table }, Vec::new());
                cover(table, table, INPUTS, 0, &mut cubes);
                let holders = array::from_fn(|literal| {
                    cubes
                        .iter()
                        .rfold(0, |bits, cube| bits << 1 | u64::from(cube >> literal & 1))
                });
                Rc::new(Cover {
                    cubes,
                    holders,
                    is_negated,
                })
            })
        })
    }
}
