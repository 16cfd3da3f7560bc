//! An irredundant support of a function with don't-cares, and its two sets on that support.
//!
//! Inputs are dropped one after the other, as long as the rest still tell the on-set from the
//! off-set. What remains depends on that order alone, and not on what any solver happens to find.

use super::quantify::exists;
use super::tuning::CERTAIN_INPUT_BATCHES;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::miter::satisfying_point;
use crate::problem::evidence::{Projection, Witnesses};
use crate::problem::{Set, Specification};
use crate::simulate::patterns::Patterns;
use crate::simulate::simulator::Simulator;
use crate::simulate::vectors::{Point, point_from, point_in_lane, restrict};
use crate::system::budget::{Budget, Exhausted};

/// A function with don't-cares, seen through its support.
#[derive(Clone)]
pub struct Projected {
    /// It has all the inputs of the cone, and reads only the support.
    pub sets: Specification,
    pub support: Vec<usize>,
    pub witnesses: Witnesses,
    pub projection: Projection,
}

#[derive(Clone, Default)]
enum Membership {
    #[default]
    Open,
    Dropped,
    /// At this point, it alone of the support takes f from one set to the other.
    Kept(Point),
}

/// The search for the support. If it is cut short, it can be taken up again.
#[derive(Default)]
pub struct IrredundantSupport {
    /// These inputs are dropped last. If they are an irredundant support, they are the one found.
    pub preferred: Vec<usize>,
    memberships: Vec<Membership>,
    /// `Some(None)` if the sets are too large.
    outcome: Option<Option<Projected>>,
}

impl IrredundantSupport {
    pub fn is_too_large(&self) -> bool {
        matches!(self.outcome, Some(None))
    }

    /// `None` if the sets take too much logic once the other inputs are quantified.
    pub fn finish(
        &mut self,
        cone: &Function,
        budget: Budget,
    ) -> Result<Option<Projected>, Exhausted> {
        if self.outcome.is_none() {
            let whole = Specification::of(cone);
            self.decide_memberships(&whole, budget)?;
            self.outcome = Some(self.project(cone, whole, budget)?);
        }
        Ok(self.outcome.clone().flatten())
    }

    /// The last inputs go first: in a cone, those are the ones that only the care set reads.
    fn decide_memberships(
        &mut self,
        whole: &Specification,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        let inputs = whole.input_count();
        self.memberships.resize(inputs, Membership::Open);
        self.keep_the_certain(whole, budget)?;
        let mut open = Vec::from_iter((0..inputs).rev());
        open.retain(|&input| matches!(self.memberships[input], Membership::Open));
        open.sort_by_cached_key(|input| self.preferred.contains(input));
        // Inputs tend to go in runs, so more are tried at once while that works.
        let (mut rest, mut count) = (open.as_slice(), 1);
        while !rest.is_empty() {
            let (tried, later) = rest.split_at(count.min(rest.len()));
            match (self.clash(whole, tried, budget)?, tried) {
                (None, _) => {
                    (tried.iter()).for_each(|&input| self.memberships[input] = Membership::Dropped);
                    (rest, count) = (later, 2 * count);
                }
                (Some(point), &[input]) => {
                    (self.memberships[input], rest) = (Membership::Kept(point), later)
                }
                (Some(_), _) => count = tried.len() / 2,
            }
        }
        Ok(())
    }

    /// An input whose flip leads from one set to the other is in every support.
    fn keep_the_certain(&mut self, whole: &Specification, budget: Budget) -> Result<(), Exhausted> {
        let mut simulator = whole.map(Simulator::new);
        let mut patterns = Patterns::new(whole.input_count());
        for _ in 0..CERTAIN_INPUT_BATCHES {
            let vectors = patterns.random();
            simulator.run(&vectors);
            let is_open = |input: usize| matches!(self.memberships[input], Membership::Open);
            let on = simulator.sensitivities(Set::On, is_open, budget)?;
            let off = simulator.sensitivities(Set::Off, is_open, budget)?;
            for (fate, (on, off)) in self.memberships.iter_mut().zip(on.into_iter().zip(off)) {
                if let Some(lane) = (on & off).lanes().next() {
                    *fate = Membership::Kept(point_in_lane(&vectors, lane));
                }
            }
        }
        Ok(())
    }

    /// A point that is on, and that differs from one that is off only in `tried` and dropped inputs.
    fn clash(
        &self,
        whole: &Specification,
        tried: &[usize],
        budget: Budget,
    ) -> Result<Option<Point>, Exhausted> {
        let inputs = whole.input_count();
        let mut differs = point_from(inputs, |input| {
            matches!(self.memberships[input], Membership::Dropped)
        });
        differs.extend(tried.iter().copied());
        let mut aig = Aig::with_capacity(2 * inputs, whole.gate_count());
        let on = whole.instantiate(Set::On, &mut aig, |input| Lit::positive(1 + input));
        let off = whole.instantiate(Set::Off, &mut aig, |input| {
            Lit::positive(1 + input + if differs[input] { inputs } else { 0 })
        });
        let both = aig.and(on, off);
        satisfying_point(aig, both, budget)
    }

    fn project(
        &self,
        cone: &Function,
        whole: Specification,
        budget: Budget,
    ) -> Result<Option<Projected>, Exhausted> {
        let kept = self
            .memberships
            .iter()
            .enumerate()
            .filter_map(|(input, fate)| match fate {
                Membership::Kept(point) => Some((input, point)),
                _ => None,
            });
        let (support, points): (Vec<usize>, Vec<&Point>) = kept.unzip();
        let is_kept = |input: usize| matches!(self.memberships[input], Membership::Kept(_));
        let quantified = |set| exists(whole.pick(set).0, |input| !is_kept(input), budget);
        let Some(((on, on_fillings), (off, off_fillings))) =
            quantified(Set::On)?.zip(quantified(Set::Off)?)
        else {
            return Ok(None);
        };
        let mut aig = Aig::new(cone.input_count());
        let free = |input| Lit::positive(1 + input);
        let [is_on, is_off] = [&on, &off].map(|set| set.instantiate(&mut aig, free));
        let neither = aig.and(!is_on, !is_off);
        let on_support = |point: &&Point| restrict(point, &support);
        Ok(Some(Projected {
            sets: match satisfying_point(aig, neither, budget)? {
                Some(_) => Specification::with_dont_cares(on, off),
                None => Specification::complete(on),
            },
            witnesses: Witnesses {
                points: points.iter().map(on_support).collect(),
                places: (0..support.len()).collect(),
            },
            projection: Projection {
                whole,
                fillings: [on_fillings, off_fillings],
                output: Specification::complete(cone.clone()),
            },
            support,
        }))
    }
}
