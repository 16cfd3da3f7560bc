//! Halves from a truth table, as the ISOP of an interval.

use super::builder::{Candidate, HalvesBuilder};
use crate::circuit::aig::{Aig, Lit};
use crate::problem::{Construction, Halves};
use crate::simulate::isop::{Cover, isop};
use crate::simulate::truth_table::TruthTable;
use crate::system::budget::Exhausted;

/// Beyond this support, covers are slow to make and seldom small.
const COVER_INPUTS: usize = 10;
/// With don't-cares they pay for longer, as no other construction makes as much use of those.
const DONT_CARE_COVER_INPUTS: usize = 16;

struct GateCover<'a> {
    aig: &'a mut Aig,
    /// Splits left before the cover is too large to be of use.
    splits_left: usize,
}

impl Cover for GateCover<'_> {
    type Sum = Lit;

    fn constant(&mut self, value: bool) -> Lit {
        Lit::constant(value)
    }

    fn join(&mut self, input: usize, low: Lit, high: Lit, rest: Lit) -> Lit {
        let split = self.aig.mux(self.aig.input(input), high, low);
        self.aig.or(split, rest)
    }

    fn may_split(&mut self) -> bool {
        let any_left = self.splits_left > 0;
        self.splits_left -= usize::from(any_left);
        any_left
    }
}

/// Logic for some function between `lower` and `upper`: the smaller of the ISOP of it
/// and that of its complement.
fn between(
    builder: &mut HalvesBuilder,
    lower: &TruthTable,
    upper: &TruthTable,
) -> Option<(Lit, TruthTable)> {
    let inputs = builder.partition.input_count();
    let splits_left = 2 * builder.cone_size();
    let attempts = [(false, lower, upper), (true, upper, lower)].map(|(negate, lower, upper)| {
        let mut cover = GateCover {
            aig: &mut builder.aig,
            splits_left,
        };
        let [lower, upper] = [lower, upper].map(|bound| bound.negated_if(negate));
        let (lit, table) = isop(&lower, &upper, inputs, &mut cover)?;
        Some((
            cover.splits_left,
            lit.negate_if(negate),
            table.negated_if(negate),
        ))
    });
    attempts
        .into_iter()
        .flatten()
        .max_by_key(|&(left, _, _)| left)
        .map(|(_, lit, table)| (lit, table))
}

fn small_interval(builder: &HalvesBuilder) -> Option<[TruthTable; 2]> {
    let most = match builder.reduced.specification.is_complete() {
        true => COVER_INPUTS,
        false => DONT_CARE_COVER_INPUTS,
    };
    (builder.partition.input_count() <= most).then(|| builder.interval())?
}

pub fn or_halves(builder: &mut HalvesBuilder) -> Option<Candidate> {
    let [f, upper] = small_interval(builder)?;
    let (a, b) = (builder.side(0), builder.side(1));
    // What a half must cover: the points of f that the other leaves, for any value of the other side.
    let needed = |covered: &TruthTable, others| {
        f.zip(covered, |f, covered| !f | covered)
            .for_all(others)
            .negated_if(true)
    };
    let (most_a, most_b) = (upper.for_all(b), upper.for_all(a));
    let (half_b, covered) = between(builder, &needed(&most_a, a), &most_b)?;
    let (half_a, _) = between(builder, &needed(&covered, b), &most_a)?;
    Some((Construction::Table, [half_a, half_b]))
}

pub fn xor_halves(builder: &mut HalvesBuilder) -> Vec<Candidate> {
    let Some([f, _]) = small_interval(builder) else {
        return Vec::new();
    };
    let by_side = |side: usize| {
        let whole = f.with_inputs_at_0(builder.side(1 - side));
        let rest = f.zip(&whole, |x, y| x ^ y);
        let mut halves = [
            between(builder, &whole, &whole)?.0,
            between(builder, &rest, &rest)?.0,
        ];
        halves.rotate_left(side);
        Some((Construction::Table, halves))
    };
    (0..2).filter_map(by_side).collect()
}

/// Covers each of the XOR `halves` in turn, with all the freedom that the other leaves it.
pub fn xor_halves_with_dont_cares(
    builder: &mut HalvesBuilder,
    halves: &Halves,
) -> Result<Option<Candidate>, Exhausted> {
    let Some([on, upper]) = small_interval(builder) else {
        return Ok(None);
    };
    let (off, mut other) = (!upper, TruthTable::of(&halves.parts[0], builder.budget)?);
    let mut roots = [Lit::FALSE; 2];
    for side in [1, 0] {
        let [ones, zeros] = [(&on, &off), (&off, &on)].map(|(if_0, if_1)| {
            let (low, high) = (
                if_0.zip(&other, |x, y| x & !y),
                if_1.zip(&other, |x, y| x & y),
            );
            low.zip(&high, |x, y| x | y).exists(builder.side(1 - side))
        });
        let Some(found) = between(builder, &ones, &!zeros) else {
            return Ok(None);
        };
        (roots[side], other) = found;
    }
    Ok(Some((Construction::Table, roots)))
}
