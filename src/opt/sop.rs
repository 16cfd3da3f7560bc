//! A function of six inputs as a sum of products (SOP).

use std::array;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::simulate::isop::{Cover, isop};
use crate::simulate::truth_table::TruthTable6;
use crate::system::budget::spend;

pub const INPUTS: usize = TruthTable6::INPUTS;

/// Bit 2i stands for input i, and bit 2i + 1 for its negation.
pub type Cube = u16;

/// The ISOP of a function or of its negation.
pub struct Sop {
    pub cubes: Vec<Cube>,
    /// For each literal, a bit for each cube that has it.
    pub holders: [u64; 2 * INPUTS],
    pub is_negated: bool,
}

#[derive(Default)]
pub struct SopCache(FxHashMap<TruthTable6, [Rc<Sop>; 2]>);

/// The cubes of an ISOP, of which each sum is a run.
#[derive(Default)]
struct Cubes(Vec<Cube>);

impl Cover for Cubes {
    type Sum = Range<usize>;

    fn constant(&mut self, value: bool) -> Range<usize> {
        spend(15);
        let first = self.0.len();
        self.0.extend(value.then_some(0));
        first..self.0.len()
    }

    fn join(
        &mut self,
        input: usize,
        low: Range<usize>,
        high: Range<usize>,
        rest: Range<usize>,
    ) -> Range<usize> {
        spend(15);
        let all = low.start..rest.end;
        for (run, literal) in [(low, 2 << (2 * input)), (high, 1 << (2 * input))] {
            self.0[run].iter_mut().for_each(|cube| *cube |= literal);
        }
        all
    }
}

impl SopCache {
    pub fn of(&mut self, table: TruthTable6) -> &[Rc<Sop>; 2] {
        self.0.entry(table).or_insert_with(|| {
            [false, true].map(|is_negated| {
                let (table, mut cubes) = (table.negated_if(is_negated), Cubes::default());
                isop(&table, &table, INPUTS, &mut cubes);
                let Cubes(cubes) = cubes;
                let holders = array::from_fn(|literal| {
                    cubes
                        .iter()
                        .rfold(0, |bits, cube| bits << 1 | u64::from(cube >> literal & 1))
                });
                Rc::new(Sop {
                    cubes,
                    holders,
                    is_negated,
                })
            })
        })
    }
}
