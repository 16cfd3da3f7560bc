//! Vectors that sensitise even the least significant inputs, so that they flip the function.
//!
//! In a comparator or a multiplier, a low bit matters only if all higher ones leave the result
//! undecided, which chance never arranges and SAT seldom does. A binary search does. The inputs are
//! first ranked by the function's values alone, and each lane then makes one search in that order.

use super::compiled::CompiledFunction;
use super::patterns::{MUTANTS, PARENTS, Patterns, spread};
use super::simulator::Simulator;
use super::vectors::{Block, LANES, Point, everywhere, point_in_lane};
use crate::system::budget::{Budget, Exhausted, spend};
use crate::system::simd::widest;

/// The square of the standard deviations from which a correlation is taken for real.
const SIGNIFICANCE: f64 = 16.0;
/// Samples in a row that may show no such correlation before the ranking ends.
const BLIND_SAMPLES: usize = 6;
/// Tries for each lane to get its own values of the inputs outside the ranking.
const PREFIX_DRAWS: usize = 3;

/// Inputs from the most significant down, each with the value that favours 1.
type Ranking = Vec<(usize, bool)>;

pub struct Sensitiser<'p> {
    program: &'p mut CompiledFunction,
    patterns: &'p mut Patterns,
    budget: Budget,
}

impl<'p> Sensitiser<'p> {
    pub fn new(simulator: &'p mut Simulator, patterns: &'p mut Patterns, budget: Budget) -> Self {
        Sensitiser {
            program: &mut simulator.program,
            patterns,
            budget,
        }
    }

    /// Vectors with the value `wanted`, found by settling the `fine` inputs of one of `starts`.
    ///
    /// `None` if they make no difference at any.
    pub fn vectors(
        mut self,
        starts: &[Point],
        fine: &[usize],
        wanted: Block,
    ) -> Result<Option<Vec<Block>>, Exhausted> {
        let Some(start) = self.undecided(starts, fine) else {
            return Ok(None);
        };
        let (ranking, end) = self.rank_inputs(start, fine.to_vec())?;
        if ranking.len() < 2 {
            return Ok(None);
        }
        self.binary_search(&ranking, &end, wanted).map(Some)
    }

    /// The values with `free` drawn anew.
    fn sample(&mut self, free: &[usize]) -> Block {
        spend(10 * free.len());
        let vectors = self.program.inputs();
        for &input in free {
            vectors[input] = self.patterns.uniform();
        }
        self.program.run()
    }

    /// The first of `starts` at which the inputs of `free` give both values.
    fn undecided<'s>(&mut self, starts: &'s [Point], free: &[usize]) -> Option<&'s Point> {
        let vectors = self.program.inputs();
        vectors.copy_from_slice(&spread(vectors.len(), starts));
        let values = self.sample(free);
        let mut seen = [[false; 2]; PARENTS];
        for lane in (0..LANES).filter(|_| !starts.is_empty()) {
            seen[lane / MUTANTS % starts.len()][usize::from(values.lane(lane))] = true;
        }
        Some(&starts[seen.iter().position(|&seen| seen == [true; 2])?])
    }

    /// Fixes the input that correlates most with the function, so that both values stay likely,
    /// and then the next. Returns them, and the point at which that ended.
    fn rank_inputs(
        &mut self,
        start: &Point,
        mut free: Vec<usize>,
    ) -> Result<(Ranking, Point), Exhausted> {
        self.program.inputs().copy_from_slice(&everywhere(start));
        let (mut ranking, mut blind) = (Ranking::new(), 0);
        while blind < BLIND_SAMPLES {
            self.budget.check()?;
            let values = self.sample(&free);
            let vectors = self.program.inputs();
            // The lanes that agree with all that is fixed so far are still a sample.
            let mut lanes = Block::splat(true);
            blind += 1;
            while let Some((place, favoured)) = strongest(vectors, &free, values, lanes) {
                let input = free.swap_remove(place);
                let with = |value: bool| lanes & (vectors[input] ^ Block::splat(!value));
                let balance =
                    |lanes: Block| (lanes & values).count().min((lanes & !values).count());
                let [low, high] = [false, true].map(|value| balance(with(value)));
                let value = if low == high {
                    self.patterns.rng.bool()
                } else {
                    high > low
                };
                lanes = with(value);
                vectors[input] = Block::splat(value);
                ranking.push((input, favoured));
                blind = 0;
            }
        }
        Ok((ranking, point_in_lane(self.program.inputs(), 0)))
    }

    /// The values with each input of `rest` set to favour 1 in the lanes `up`, and 0 in the others.
    fn extreme(&mut self, rest: &[(usize, bool)], up: Block) -> Block {
        let vectors = self.program.inputs();
        widest(
            #[inline(always)]
            move || {
                for &(input, favoured) in rest {
                    vectors[input] = up ^ Block::splat(!favoured);
                }
            },
        );
        self.program.run()
    }

    /// Gives each input of `ranking` a value at random, unless the rest could then no longer give both
    /// values of the function.
    fn binary_search(
        &mut self,
        ranking: &Ranking,
        end: &Point,
        wanted: Block,
    ) -> Result<Vec<Block>, Exhausted> {
        let (mut stuck, mut top) = (Block::splat(true), Block::ZERO);
        for draw in 0..=PREFIX_DRAWS {
            for (input, block) in self.program.inputs().iter_mut().enumerate() {
                let change = match draw {
                    0 => self.patterns.uniform(),
                    PREFIX_DRAWS => Block::ZERO,
                    _ => self.patterns.noise(),
                };
                *block = stuck.select(Block::splat(end[input]) ^ change, *block);
            }
            top = self.extreme(ranking, Block::splat(true));
            stuck = !(top ^ self.extreme(ranking, Block::ZERO));
        }
        let (&(last, _), others) = ranking.split_last().expect("the trail is not empty");
        for (rank, &(input, favoured)) in others.iter().enumerate() {
            self.budget.check()?;
            let up = self.patterns.uniform();
            let drawn = !up ^ Block::splat(!favoured);
            self.program.inputs()[input] = drawn;
            let outweighs_rest = self.extreme(&ranking[rank + 1..], up) ^ top ^ !up;
            self.program.inputs()[input] = drawn ^ outweighs_rest;
        }
        let wrong = self.program.run() ^ wanted;
        let vectors = self.program.inputs();
        vectors[last] = vectors[last] ^ wrong;
        Ok(vectors.to_vec())
    }
}

/// The place in `free` of the input that correlates most with `values` in `lanes`, and whether it
/// does so positively; `None` if that may be chance.
fn strongest(
    vectors: &[Block],
    free: &[usize],
    values: Block,
    lanes: Block,
) -> Option<(usize, bool)> {
    let (ones, zeros) = (lanes & values, lanes & !values);
    let (on, off) = (ones.count() as i64, zeros.count() as i64);
    spend(5 * free.len());
    let (place, excess) = widest(
        #[inline(always)]
        || {
            let mut best = (0, 0i64);
            for (place, &input) in free.iter().enumerate() {
                let [in_on, in_off] = [vectors[input] & ones, vectors[input] & zeros];
                let excess = in_on.count() as i64 * off - in_off.count() as i64 * on;
                if excess.abs() > best.1.abs() {
                    best = (place, excess);
                }
            }
            best
        },
    );
    let variance = (on * off * (on + off)) as f64 / 4.0;
    ((excess * excess) as f64 > SIGNIFICANCE * variance).then_some((place, excess > 0))
}
