//! ∀B.g, or as much of it as is needed, as a conjunction of few cofactors that counterexamples
//! pick.

use super::samples::{FittingSamples, SampleBatch};
use super::ternary_cofactor::{InputValue, TernaryCofactor};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::miter::satisfying_point;
use crate::simulate::vectors::{Block, LANES, Point, point_from, point_in_lane};
use crate::system::budget::{Budget, Exhausted};

/// How many counterexamples compete for each new cofactor.
const ORIGINS_TRIED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CofactorKind {
    /// Each input of B is a constant, so the conjunction never falls below ∀B.g.
    Constants,
    /// Each input of B that can be is unknown, so that one cofactor does the work of many.
    Unknowns,
}

struct Conjunct {
    cofactor: TernaryCofactor,
    /// The values of the inputs that the cofactor sets to constants.
    origin: Point,
    /// Its value on each batch of samples.
    values: Vec<Block>,
}

pub struct Conjunction<'a> {
    function: &'a Function,
    /// The inputs of the other side.
    others: &'a [usize],
    kind: CofactorKind,
    conjuncts: Vec<Conjunct>,
    /// Vectors at which each cofactor has to be 1, in the first `needs` lanes.
    needed: Vec<Block>,
    needs: usize,
    /// The sizes of the samples at which it had to change.
    revisions: Vec<usize>,
    rails: Vec<[Block; 2]>,
}

impl<'a> Conjunction<'a> {
    pub fn new(function: &'a Function, others: &'a [usize], kind: CofactorKind) -> Conjunction<'a> {
        Conjunction {
            function,
            others,
            kind,
            conjuncts: Vec::new(),
            needed: Vec::new(),
            needs: 0,
            revisions: Vec::new(),
            rails: Vec::new(),
        }
    }

    pub fn cofactors(&self) -> usize {
        self.conjuncts.len()
    }

    /// How often new samples have shown it to be wrong.
    pub fn refits(&self) -> usize {
        self.revisions.len().saturating_sub(1)
    }

    fn note_revision(&mut self, samples: &FittingSamples) {
        self.revisions.push(samples.batches.len());
        self.revisions.dedup();
    }

    pub fn has_unknowns(&self) -> bool {
        let mut cofactors = self.conjuncts.iter().map(|conjunct| &conjunct.cofactor);
        cofactors.any(|cofactor| cofactor.inputs.contains(&InputValue::Unknown))
    }

    pub fn build(&self, aig: &mut Aig) -> Lit {
        let cofactors = self.conjuncts.iter();
        let cofactors =
            Vec::from_iter(cofactors.map(|conjunct| conjunct.cofactor.build(aig, self.function)));
        aig.and_all(cofactors)
    }

    /// Its value on a batch that [`Conjunction::stay_under`] has seen.
    pub fn value(&self, batch: usize) -> Block {
        let values = self.conjuncts.iter().map(|conjunct| conjunct.values[batch]);
        values.fold(Block::splat(true), |all, value| all & value)
    }

    /// Adds cofactors until it is 0 wherever f is 0 in the samples, and says whether `most` were
    /// enough.
    pub fn stay_under(
        &mut self,
        samples: &FittingSamples,
        most: usize,
        budget: Budget,
    ) -> Result<bool, Exhausted> {
        for Conjunct {
            cofactor, values, ..
        } in &mut self.conjuncts
        {
            let unseen = samples.batches[values.len()..].iter();
            values.extend(
                unseen.map(|batch| cofactor.run(self.function, &batch.vectors, &mut self.rails)),
            );
        }
        loop {
            budget.check()?;
            let batches = samples.batches.iter().enumerate();
            let excess = Vec::from_iter(batches.map(|(at, batch)| self.value(at) & batch.off));
            let Some(batch) = excess.iter().rposition(|lanes| lanes.any()) else {
                return Ok(true);
            };
            if self.conjuncts.len() >= most {
                return Ok(false);
            }
            let origins = self.origins(&samples.batches[batch], excess[batch]);
            let left = |conjunct: &Conjunct| -> usize {
                let values = conjunct.values.iter().zip(&excess);
                values
                    .map(|(&value, &excess)| (value & excess).count())
                    .sum()
            };
            let conjuncts = origins
                .into_iter()
                .map(|origin| self.conjunct(origin, samples));
            let best = conjuncts.min_by_key(left);
            self.conjuncts.extend(best);
            self.note_revision(samples);
            self.prune(samples);
        }
    }

    /// Choices for the origin of a new cofactor, of which at least one excludes a lane of `excess`.
    fn origins(&self, batch: &SampleBatch, excess: Block) -> Vec<Point> {
        let is_all_unknown = self.kind == CofactorKind::Unknowns && self.needs == 0;
        let tried = if is_all_unknown { 1 } else { ORIGINS_TRIED };
        let lanes = excess.lanes().step_by(excess.count().div_ceil(tried));
        // These win ties, as the halves of other outputs are likely to have the same cofactors.
        let uniform = [false, true].map(|value| point_from(batch.vectors.len(), |_| value));
        let uniform = uniform.into_iter().filter(|_| !is_all_unknown);
        Vec::from_iter(uniform.chain(lanes.map(|lane| point_in_lane(&batch.vectors, lane))))
    }

    /// Whether ∀B.g is 1 at `point`.
    pub fn can_cover(&self, point: &Point, budget: Budget) -> Result<bool, Exhausted> {
        let mut values = Vec::from_iter((0..point.len()).map(|input| InputValue::To(point[input])));
        self.others
            .iter()
            .for_each(|&input| values[input] = InputValue::Free);
        let mut aig = Aig::new(point.len());
        let root = TernaryCofactor { inputs: values }.build(&mut aig, self.function);
        Ok(satisfying_point(aig, !root, budget)?.is_none())
    }

    /// Makes it 1 at `point`, where ∀B.g must be 1, and says whether there was room for that.
    pub fn cover(&mut self, point: &Point, samples: &FittingSamples) -> bool {
        if self.needs == LANES {
            return false;
        }
        self.needed.resize(point.len(), Block::ZERO);
        point
            .ones()
            .for_each(|input| self.needed[input].set(self.needs));
        self.needs += 1;
        self.note_revision(samples);
        for at in 0..self.conjuncts.len() {
            let cofactor = self.conjuncts[at].cofactor.clone();
            if !self.meets_the_needs(&cofactor) {
                self.conjuncts[at] = self.conjunct(self.conjuncts[at].origin.clone(), samples);
            }
        }
        true
    }

    fn meets_the_needs(&mut self, cofactor: &TernaryCofactor) -> bool {
        self.needs == 0 || {
            let value = cofactor.run(self.function, &self.needed, &mut self.rails);
            (!value)
                .lanes()
                .next()
                .is_none_or(|lane| lane >= self.needs)
        }
    }

    fn conjunct(&mut self, origin: Point, samples: &FittingSamples) -> Conjunct {
        let mut cofactor = TernaryCofactor::new(origin.len(), self.others, |input| {
            InputValue::To(origin[input])
        });
        // Most inputs can be unknown, so they are tried in groups.
        let mut groups =
            Vec::from_iter((self.kind == CofactorKind::Unknowns).then_some(self.others));
        while let Some(group) = groups.pop() {
            group
                .iter()
                .for_each(|&input| cofactor.inputs[input] = InputValue::Unknown);
            if !self.meets_the_needs(&cofactor) {
                group
                    .iter()
                    .for_each(|&input| cofactor.inputs[input] = InputValue::To(origin[input]));
                if group.len() > 1 {
                    let (first, second) = group.split_at(group.len() / 2);
                    groups.extend([first, second]);
                }
            }
        }
        let batches = samples.batches.iter();
        let values =
            batches.map(|batch| cofactor.run(self.function, &batch.vectors, &mut self.rails));
        Conjunct {
            values: values.collect(),
            cofactor,
            origin,
        }
    }

    /// Drops each older cofactor that excludes no sample that the others let pass.
    fn prune(&mut self, samples: &FittingSamples) {
        for at in (0..self.conjuncts.len().saturating_sub(1)).rev() {
            let conjunct = self.conjuncts.remove(at);
            let mut batches = samples.batches.iter().zip(&conjunct.values).enumerate();
            if batches.any(|(at, (batch, &value))| (self.value(at) & batch.off & !value).any()) {
                self.conjuncts.insert(at, conjunct);
            }
        }
    }
}
