//! Fast extraction, after Rajski and Vasudevamurthy (TCAD 1992): the divisor of two cubes that
//! saves most gates becomes a node, again and again.
//!
//! Two literals of one cube count as the divisor that is their negation.

use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::mem;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Cube;
use crate::circuit::aig::Lit;
use crate::system::budget::{Budget, Exhausted, spend};

const MOST_LITERALS: usize = 4;

/// The literals of its first cube, and then those of its second.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Divisor {
    literals: [Lit; MOST_LITERALS],
    lengths: [u8; 2],
}

impl Divisor {
    fn of(x: &[Lit], y: &[Lit]) -> Divisor {
        let (x, y, mut literals) = (x.min(y), x.max(y), [Lit::FALSE; MOST_LITERALS]);
        literals[..x.len()].copy_from_slice(x);
        literals[x.len()..x.len() + y.len()].copy_from_slice(y);
        let lengths = [x.len() as u8, y.len() as u8];
        Divisor { literals, lengths }
    }

    /// What each of two cubes has that the other lacks, if that is little enough.
    fn between(x: &[Lit], y: &[Lit]) -> Option<Divisor> {
        let (mut own, mut lengths) = ([[Lit::FALSE; MOST_LITERALS]; 2], [0; 2]);
        let mut rest = [x, y];
        while let Some(side) = match rest.map(<[Lit]>::first) {
            [None, None] => None,
            [x, y] => Some(usize::from(x.is_none() || (y.is_some() && y < x))),
        } {
            if rest[0].first() == rest[1].first() {
                rest = rest.map(|lits| &lits[1..]);
                continue;
            }
            (lengths[0] + lengths[1] < MOST_LITERALS).then_some(())?;
            own[side][lengths[side]] = rest[side][0];
            (lengths[side], rest[side]) = (lengths[side] + 1, &rest[side][1..]);
        }
        Some(Divisor::of(&own[0][..lengths[0]], &own[1][..lengths[1]]))
    }

    fn cubes(&self) -> [&[Lit]; 2] {
        let [first, second] = self.lengths.map(usize::from);
        [
            &self.literals[..first],
            &self.literals[first..first + second],
        ]
    }

    fn gates(self) -> i32 {
        i32::from(self.lengths[0] + self.lengths[1]) - 1
    }

    /// That of a multiplexer or an XOR, which is one too.
    fn negation(self) -> Option<Divisor> {
        let [&[a, b], &[c, d]] = self.cubes() else {
            return None;
        };
        let select = [a, b].into_iter().find(|&lit| !lit == c || !lit == d)?;
        let negated = |lit: Lit| lit.negate_if(lit.node() != select.node());
        Some(Divisor::of(&[a, b].map(negated), &[c, d].map(negated)))
    }
}

fn without(cube: &[Lit], part: &[Lit]) -> Cube {
    Vec::from_iter(cube.iter().copied().filter(|lit| !part.contains(lit)))
}

fn includes(cube: &[Lit], part: &[Lit]) -> bool {
    part.len() <= cube.len() && part.iter().all(|lit| cube.binary_search(lit).is_ok())
}

#[derive(Default)]
struct Extractor {
    /// Each with its sum; `None` once it is removed.
    cubes: Vec<Option<(Cube, usize)>>,
    sums: Vec<Vec<usize>>,
    /// For each literal, the cubes that have had it.
    holders: FxHashMap<Lit, Vec<usize>>,
    /// The gates that each divisor would save, apart from its own, and whether that has risen.
    savings: FxHashMap<Divisor, (i32, bool)>,
    risen: Vec<Divisor>,
}

impl Extractor {
    fn literals(&self, cube: usize) -> &[Lit] {
        self.cubes[cube]
            .as_ref()
            .map_or(&[], |(literals, _)| literals)
    }

    fn credit(&mut self, divisor: Divisor, gates: i32) {
        let divisor = divisor
            .negation()
            .map_or(divisor, |other| other.min(divisor));
        let (saving, has_risen) = self.savings.entry(divisor).or_default();
        *saving += gates;
        if gates > 0 && *saving > divisor.gates() && !mem::replace(has_risen, true) {
            self.risen.push(divisor);
        }
    }

    /// Counts or discounts the divisors of a cube that is not among those of its `sum`.
    fn count(&mut self, cube: &[Lit], sum: usize, sign: i32) {
        spend(100 + 12 * cube.len() * cube.len() + 30 * self.sums[sum].len());
        for (position, &x) in cube.iter().enumerate() {
            for &y in &cube[..position] {
                self.credit(Divisor::of(&[!x], &[!y]), sign);
            }
        }
        for position in 0..self.sums[sum].len() {
            let other = self.literals(self.sums[sum][position]);
            if let Some(divisor) = Divisor::between(cube, other) {
                let common = (cube.len() + other.len()) as i32 - divisor.gates() - 1;
                self.credit(divisor, sign * (common / 2 + divisor.gates()));
            }
        }
    }

    fn remove(&mut self, number: usize) {
        if let Some((cube, sum)) = self.cubes[number].take() {
            self.sums[sum].retain(|&other| other != number);
            self.count(&cube, sum, -1);
        }
    }

    /// No cube of a sum includes another, and none has a literal that another makes needless.
    fn insert(&mut self, cube: Cube, sum: usize) {
        // What is left of `long` in a sum with `short`, if that is less.
        let absorbed = |long: &[Lit], short: &[Lit]| {
            let mut missing = short.iter().filter(|lit| long.binary_search(lit).is_err());
            match (missing.next(), missing.next()) {
                (None, _) => Some(None),
                (Some(&lit), None) if long.contains(&!lit) => Some(Some(without(long, &[!lit]))),
                _ => None,
            }
        };
        let mut pending = vec![cube];
        while let Some(cube) = pending.pop() {
            spend(40 * self.sums[sum].len());
            let mut others = self.sums[sum].iter();
            if let Some(rest) = others.find_map(|&other| absorbed(&cube, self.literals(other))) {
                pending.extend(rest);
                continue;
            }
            for other in self.sums[sum].clone() {
                if let Some(rest) = absorbed(self.literals(other), &cube) {
                    self.remove(other);
                    pending.extend(rest);
                }
            }
            self.count(&cube, sum, 1);
            for &lit in &cube {
                self.holders.entry(lit).or_default().push(self.cubes.len());
            }
            self.sums[sum].push(self.cubes.len());
            self.cubes.push(Some((cube, sum)));
        }
    }

    fn add_sum(&mut self, cubes: impl Iterator<Item = Cube>) {
        self.sums.push(Vec::new());
        cubes.for_each(|cube| self.insert(cube, self.sums.len() - 1));
    }

    /// Has `new` stand for the cube `first`, or for its sum with `second`, wherever that occurs.
    fn substitute(&mut self, first: &[Lit], second: Option<&[Lit]>, new: Lit) {
        let lists = first.iter().filter_map(|lit| self.holders.get(lit));
        for number in lists
            .min_by_key(|list| list.len())
            .cloned()
            .unwrap_or_default()
        {
            spend(15);
            let Some((cube, sum)) = self.cubes[number]
                .as_ref()
                .filter(|it| includes(&it.0, first))
            else {
                continue;
            };
            let (mut base, sum) = (without(cube, first), *sum);
            if let Some(second) = second {
                let is_partner = |cube: &[Lit]| {
                    cube.len() == base.len() + second.len()
                        && includes(cube, second)
                        && without(cube, second) == base
                };
                spend(10 * self.sums[sum].len());
                match self.sums[sum]
                    .iter()
                    .find(|&&it| is_partner(self.literals(it)))
                {
                    Some(&partner) => self.remove(partner),
                    None => continue,
                }
            }
            self.remove(number);
            // No node is later than the new one, so the cube stays in order.
            if !base.contains(&!new) {
                base.extend((!base.contains(&new)).then_some(new));
                self.insert(base, sum);
            }
        }
    }

    fn extract(&mut self, divisor: Divisor, new: Lit) {
        let [x, y] = divisor.cubes();
        self.substitute(x, Some(y), new);
        if let (&[x], &[y]) = (x, y) {
            self.substitute(&[!x, !y], None, !new);
        }
        if let Some(negation) = divisor.negation() {
            self.substitute(negation.cubes()[0], Some(negation.cubes()[1]), !new);
        }
        self.add_sum([x, y].into_iter().map(Vec::from));
    }
}

/// The cubes of each of `sums`, and then those of each new node. These count from `first_new`.
pub fn fast_extract<'c>(
    sums: impl Iterator<Item = &'c [Cube]>,
    first_new: usize,
    rng: &mut Rng,
    budget: Budget,
) -> Result<Vec<Vec<Cube>>, Exhausted> {
    let (mut extractor, salt) = (Extractor::default(), rng.u64(..));
    for sum in sums {
        budget.check()?;
        extractor.add_sum(sum.iter().cloned());
    }
    let given = extractor.sums.len();
    // An entry may overstate a gain, and is then put back with the true one.
    let mut queue = BinaryHeap::new();
    loop {
        budget.check()?;
        for divisor in extractor.risen.drain(..) {
            let (saving, has_risen) = extractor.savings.entry(divisor).or_default();
            let chance = FxBuildHasher.hash_one((salt, divisor));
            queue.push((*saving - divisor.gates(), chance, divisor));
            *has_risen = false;
        }
        let Some((stated @ 1.., chance, divisor)) = queue.pop() else {
            break;
        };
        spend(100);
        let gain = extractor.savings[&divisor].0 - divisor.gates();
        if gain < stated {
            queue.push((gain, chance, divisor));
        } else {
            let node = first_new + extractor.sums.len() - given;
            extractor.extract(divisor, Lit::positive(node));
        }
    }
    let cubes = |sum: &Vec<usize>| {
        sum.iter()
            .map(|&it| extractor.literals(it).into())
            .collect()
    };
    Ok(extractor.sums.iter().map(cubes).collect())
}
