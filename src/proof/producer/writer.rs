//! Writing a proof, in the form that `checker/file.rs` reads.

use std::ptr;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use sha2::{Digest, Sha256};

use super::Assertion;
use crate::circuit::aig::Lit;
use crate::problem::evidence::{Conflict, Flips, inputs_in_word};
use crate::problem::{Halves, Operator, Set};
use crate::proof::checker::header;
use crate::sat::Derivation;
use crate::simulate::vectors::Point;
use crate::support::Reduced;

/// A proof without its refutations. Its inputs are positions in the support of `reduced`.
pub struct ProofContent<'a> {
    pub reduced: &'a Reduced,
    pub assertion: Assertion<'a>,
    /// The order in which the proof lists the support, and so counts it.
    pub order: Vec<usize>,
    pub conflicts: Vec<&'a Conflict>,
    /// Groups that get a copy of the cone.
    pub expanded: &'a [Conflict],
    /// Those of the partition, under XOR with don't-cares.
    pub halves: Option<&'a Halves>,
}

impl ProofContent<'_> {
    /// All that comes before the refutations.
    pub fn opening(&self) -> Vec<u8> {
        let (reduced, assertion) = (self.reduced, self.assertion);
        let mut places = vec![0; self.order.len()];
        (0..)
            .zip(&self.order)
            .for_each(|(place, &input)| places[input] = place);
        let placed = |inputs: &[usize]| Vec::from_iter(inputs.iter().map(|&input| places[input]));

        let mut vectors: IndexSet<&Point, FxBuildHasher> = IndexSet::default();
        let mut evidence = Writer::default();
        for &input in &self.order {
            let witness = &reduced.witnesses.points[reduced.witnesses.places[input]];
            evidence.index(vectors.insert_full(witness).0);
        }
        let pairs = self.pairs();
        evidence.index(pairs.len());
        for (point, members) in pairs {
            evidence.index(vectors.insert_full(point).0);
            evidence.list(&placed(&members));
        }
        let groups = self.groups();
        evidence.index(groups.len());
        for (point, flips, is_expanded) in groups {
            evidence.index(vectors.insert_full(point).0);
            flips.iter().for_each(|set| evidence.list(&placed(set)));
            evidence.index(is_expanded.into());
        }

        if let Some(projection) = &reduced.projection {
            for set in [Set::Off, Set::On] {
                let fillings = &projection.fillings[set as usize];
                evidence.index(fillings.len());
                (fillings.iter())
                    .for_each(|filling| evidence.list(&Vec::from_iter(filling.ones())));
            }
        }
        if reduced.projection.is_some() && assertion.operator == Operator::Xor {
            let cycles = self
                .conflicts
                .iter()
                .filter_map(|conflict| match &conflict.flips {
                    Flips::Cycle(steps) => Some((&*conflict.point, steps)),
                    _ => None,
                });
            evidence.index(cycles.clone().count());
            for (point, steps) in cycles {
                evidence.index(vectors.insert_full(point).0);
                evidence.index(steps.len());
                steps.iter().for_each(|step| evidence.list(&placed(step)));
            }
        }
        for half in self.halves.iter().flat_map(|halves| &halves.parts) {
            evidence.index(half.gates().len());
            for literal in half.gates().as_flattened().iter().chain([&half.root()]) {
                evidence.literal(*literal, &places);
            }
        }

        let mut out = Writer([header(reduced.output()), &reduced.output().digest()].concat());
        out.index(assertion.operator as usize);
        out.list(&Vec::from_iter(
            self.order.iter().map(|&at| reduced.support[at]),
        ));
        let sides = assertion.partition.map(|sides| [sides.a(), sides.b()]);
        for side in sides.unwrap_or_default() {
            out.list(&placed(side));
        }
        for number in [
            assertion.prices.shared,
            assertion.prices.imbalance,
            assertion.floor,
        ] {
            out.number(number);
        }
        out.index(vectors.len());
        for point in vectors {
            let bit = |byte: u8, &input: &usize| byte << 1 | u8::from(point[input]);
            out.0.extend(
                self.order
                    .chunks(8)
                    .map(|inputs| inputs.iter().rev().fold(0, bit)),
            );
        }
        [out.0, evidence.0].concat()
    }

    /// Neighbours that have the same vector and the same first member are joined.
    fn pairs(&self) -> Vec<(&Point, Vec<usize>)> {
        let mut pairs: Vec<(&Point, Vec<usize>)> = Vec::new();
        for Conflict { point, flips } in &self.conflicts {
            let members = match flips {
                Flips::Sets(sets) if is_group(sets) => continue,
                Flips::Cycle(_) => continue,
                Flips::Sets(sets) => sets.concat(),
                Flips::Clique(members) => members.clone(),
                &Flips::Star {
                    centre,
                    first,
                    leaves,
                } => [centre]
                    .into_iter()
                    .chain(inputs_in_word(first, leaves))
                    .collect(),
            };
            match pairs.last_mut() {
                Some((last, earlier))
                    if ptr::eq(*last, &**point) && earlier.first() == members.first() =>
                {
                    earlier.extend(members.iter().skip(1))
                }
                _ => pairs.push((point, members)),
            }
        }
        pairs
    }

    fn groups(&self) -> Vec<(&Point, &[Vec<usize>; 2], bool)> {
        let plain = self.conflicts.iter().map(|&conflict| (conflict, false));
        let may_expand = self.assertion.operator != Operator::Xor;
        let all = plain.chain(self.expanded.iter().map(|conflict| (conflict, may_expand)));
        all.filter_map(|(conflict, is_expanded)| match &conflict.flips {
            Flips::Sets(sets) if is_group(sets) => Some((&*conflict.point, &**sets, is_expanded)),
            _ => None,
        })
        .collect()
    }
}

fn is_group(sets: &[Vec<usize>; 2]) -> bool {
    sets.iter().any(|set| set.len() > 1)
}

/// The whole file, with the refutations for the support, the partition and the bound.
pub fn sealed(opening: &[u8], refutations: [&[u8]; 3]) -> Vec<u8> {
    let mut out = Writer(opening.to_vec());
    for refutation in refutations {
        out.index(refutation.len());
        out.0.extend(refutation);
    }
    let first_line = out.0.split_inclusive(|&byte| byte == b'\n').next();
    let checksum = Sha256::digest(&out.0[first_line.map_or(0, <[u8]>::len)..]);
    out.0.extend(checksum);
    out.0
}

pub fn refutation(derivation: &Derivation) -> Vec<u8> {
    let mut out = Writer::default();
    derivation.trimmed(|number, lemma, hints| {
        out.index(lemma.len());
        for &literal in lemma {
            out.index(2 * (literal.unsigned_abs() as usize - 1) + usize::from(literal < 0));
        }
        out.index(hints.len());
        hints.iter().for_each(|hint| out.index(number - 1 - hint));
    });
    out.0
}

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, mut number: u64) {
        while number >= 128 {
            self.0.push(number as u8 | 128);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn index(&mut self, index: usize) {
        self.number(index as u64);
    }

    /// Input i is at `places[i]`.
    fn literal(&mut self, literal: Lit, places: &[usize]) {
        let place = literal.node().checked_sub(1).and_then(|at| places.get(at));
        let node = place.map_or(literal.node(), |place| 1 + place);
        self.index(2 * node + usize::from(literal.is_negated()));
    }

    fn list(&mut self, indices: &[usize]) {
        self.index(indices.len());
        indices.iter().for_each(|&index| self.index(index));
    }
}
