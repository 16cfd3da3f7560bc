//! Evaluating the vectors behind conflicts and supports, on the cone as the circuit has it.

use std::mem::take;
use std::{array, ptr};

use super::condition::{Change, Logic, Sides, failure, failure_with_dont_cares};
use super::evaluate::{Evaluator, all_or_none};
use crate::problem::evidence::{Conflict, Flips, Witnesses, inputs_in_word};
use crate::problem::{Operator, Set, Specification};
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted};

const WORDS: usize = 8;
type Lanes = [u64; WORDS];
/// So many stars are taken at a time, which bounds the memory for their corners.
const STARS: usize = 1 << 12;

/// Whether each input of `support` takes its witness from one set to the other.
pub fn shows_support(
    cone: &Specification,
    support: &[usize],
    witnesses: &Witnesses,
    budget: Budget,
) -> Result<bool, Exhausted> {
    let mut batch = Batch::new(cone, support, Evidence::Dependence, budget);
    for input in 0..support.len() {
        let place = witnesses.places.get(input);
        let Some(point) = place.and_then(|&place| witnesses.points.get(place)) else {
            return Ok(false);
        };
        batch.add(point, [&[input], &[]])?;
    }
    Ok(batch.all_shown())
}

/// Whether the vector of each of `conflicts` refutes all partitions that part its P from its Q.
pub fn shows_conflicts(
    cone: &Specification,
    support: &[usize],
    operator: Operator,
    conflicts: &[Conflict],
    budget: Budget,
) -> Result<bool, Exhausted> {
    let has_dont_cares = cone.has_long_cycles(operator);
    let evidence = match has_dont_cares {
        true => Evidence::SquareWithDontCares,
        false => Evidence::Conflict(operator),
    };
    let mut batch = Batch::new(cone, support, evidence, budget);
    let mut stars = Vec::new();
    for Conflict { point, flips } in conflicts {
        match flips {
            Flips::Sets(sets) => _ = batch.add(point, [&sets[0], &sets[1]])?,
            &Flips::Star {
                centre,
                first,
                leaves,
            } => {
                if operator == Operator::Xor && !has_dont_cares {
                    stars.push((&**point, centre, inputs_in_word(first, leaves)));
                    continue;
                }
                for leaf in inputs_in_word(first, leaves) {
                    batch.add(point, [&[centre], &[leaf]])?;
                }
            }
            Flips::Cycle(steps) => {
                budget.check()?;
                if operator != Operator::Xor || !is_odd_cycle(&mut batch.evaluator, point, steps) {
                    return Ok(false);
                }
            }
            Flips::Clique(_) if operator == Operator::Xor => return Ok(false),
            // OR and AND ask the same of P as of Q, each by itself. So if each member conflicts
            // with some other, any two members do.
            Flips::Clique(members) => {
                for pair in members
                    .windows(2)
                    .step_by(2)
                    .chain(members.rchunks_exact(2).take(1))
                {
                    batch.add(point, [&pair[..1], &pair[1..]])?;
                }
            }
        }
    }
    let mut is_shown = batch.all_shown();
    batch.evidence = Evidence::IsOn;
    for stars in stars.chunks_mut(STARS) {
        is_shown &= are_odd_squares(&mut batch, stars)?;
    }
    Ok(is_shown)
}

/// Whether each centre conflicts with each of its leaves under XOR. A wide function has millions of
/// such pairs, and those at one vector share three of their corners, so each is evaluated once.
fn are_odd_squares<'a>(
    batch: &mut Batch<'a>,
    stars: &mut [(&'a Point, usize, impl Iterator<Item = usize>)],
) -> Result<bool, Exhausted> {
    let mut squares = Vec::new();
    for stars in stars.chunk_by_mut(|x, y| ptr::eq(x.0, y.0)) {
        let point = stars[0].0;
        let (x, mut sides) = (batch.add(point, [&[], &[]])?, vec![None; point.len()]);
        for (_, centre, leaves) in stars {
            for leaf in leaves {
                let mut beside = |input: usize| match sides[input] {
                    Some(lane) => Ok(lane),
                    None => Ok(*sides[input].insert(batch.add(point, [&[input], &[]])?)),
                };
                let (a, b) = (beside(*centre)?, beside(leaf)?);
                squares.push([x, a, b, batch.add(point, [&[*centre], &[leaf]])?]);
            }
        }
    }
    let is_on = batch.finish();
    let is_odd = |corners: &[usize; 4]| corners.iter().filter(|&&at| is_on(at)).count() % 2 == 1;
    Ok(squares.iter().all(is_odd))
}

/// Whether an even number of `steps` lead from `start` back to it, through points that all matter
/// and of which an odd number are on.
fn is_odd_cycle(evaluator: &mut Evaluator<WORDS>, start: &Point, steps: &[Vec<usize>]) -> bool {
    let (mut point, mut on_count) = (start.clone(), 0);
    for steps in steps.chunks(64 * WORDS) {
        let mut inputs = vec![[0; WORDS]; start.len()];
        for (lane, step) in steps.iter().enumerate() {
            (point.ones()).for_each(|input| inputs[input][lane / 64] |= 1 << (lane % 64));
            step.iter().for_each(|&input| point.toggle(input));
        }
        let [on, off] = [Set::On, Set::Off].map(|set| {
            let lanes = evaluator.members(set, |input| inputs[input]);
            let is_member = |lane: &usize| lanes[lane / 64] >> (lane % 64) & 1 == 1;
            (0..steps.len()).filter(is_member).count()
        });
        if on + off != steps.len() {
            return false;
        }
        on_count += on;
    }
    point == *start && steps.len().is_multiple_of(2) && on_count % 2 == 1
}

#[derive(Clone, Copy)]
enum Evidence {
    Dependence,
    Conflict(Operator),
    SquareWithDontCares,
    /// x ⊕ P ⊕ Q is on.
    IsOn,
}

/// Claims that wait to be evaluated side by side, each in a lane with its x, P and Q.
struct Batch<'a> {
    evaluator: Evaluator<'a, WORDS>,
    evidence: Evidence,
    budget: Budget,
    /// Each x, with the lanes that have it.
    points: Vec<(&'a Point, Lanes)>,
    /// For each input, the lanes in which it is 1 in x, is in P, and is in Q.
    inputs: Vec<[Lanes; 3]>,
    /// The claims so far.
    count: usize,
    /// Which of those hold, but for the ones that still wait.
    shown: Vec<u64>,
}

impl<'a> Batch<'a> {
    fn new(
        cone: &'a Specification,
        support: &'a [usize],
        evidence: Evidence,
        budget: Budget,
    ) -> Self {
        Batch {
            evaluator: Evaluator::new(cone, support),
            evidence,
            budget,
            points: Vec::new(),
            inputs: vec![Default::default(); support.len()],
            count: 0,
            shown: Vec::new(),
        }
    }

    /// Returns the number of the claim.
    fn add(&mut self, point: &'a Point, flips: [&[usize]; 2]) -> Result<usize, Exhausted> {
        if self.count == 64 * (self.shown.len() + WORDS) {
            self.budget.check()?;
            self.evaluate();
        }
        let (word, bit) = (self.count / 64 % WORDS, 1 << (self.count % 64));
        self.count += 1;
        match self.points.last_mut() {
            Some((last, lanes)) if ptr::eq(*last, point) => lanes[word] |= bit,
            _ => self
                .points
                .push((point, array::from_fn(|at| bit & all_or_none(at == word)))),
        }
        for (side, flips) in flips.into_iter().enumerate() {
            flips
                .iter()
                .for_each(|&input| self.inputs[input][1 + side][word] |= bit);
        }
        Ok(self.count - 1)
    }

    fn evaluate(&mut self) {
        for (point, lanes) in self.points.drain(..) {
            for input in point.ones() {
                let x = &mut self.inputs[input][0];
                *x = array::from_fn(|at| x[at] | lanes[at]);
            }
        }
        let shown = match self.evidence {
            Evidence::Conflict(operator) => failure(self, operator),
            Evidence::SquareWithDontCares => failure_with_dont_cares(self),
            Evidence::IsOn => self.is_in(Set::On, [true, true], Change::Fixed),
            Evidence::Dependence => {
                let [falls, rises] =
                    [(Set::On, Set::Off), (Set::Off, Set::On)].map(|(from, to)| {
                        let before = self.is_in(from, [false, false], Change::Fixed);
                        let after = self.is_in(to, [true, false], Change::Fixed);
                        self.both(before, after)
                    });
                self.differ(falls, rises)
            }
        };
        self.shown.extend(shown);
        self.inputs.fill(Default::default());
    }

    /// Whether the claim with each number holds. The next one gets the number 0.
    fn finish(&mut self) -> impl Fn(usize) -> bool + use<> {
        if take(&mut self.count) > 0 {
            self.evaluate();
        }
        let shown = take(&mut self.shown);
        move |claim| shown[claim / 64] >> (claim % 64) & 1 == 1
    }

    fn all_shown(&mut self) -> bool {
        (0..self.count).all(self.finish())
    }
}

/// The change of a side is the one that each lane names: its P or its Q.
impl Logic for Batch<'_> {
    type Value = Lanes;

    fn is_in(&mut self, set: Set, sides: Sides, _: Change) -> Lanes {
        let [a, b] = sides.map(all_or_none);
        self.evaluator.members(set, |input| {
            let [x, p, q] = &self.inputs[input];
            array::from_fn(|at| x[at] ^ p[at] & a ^ q[at] & b)
        })
    }

    fn both(&mut self, x: Lanes, y: Lanes) -> Lanes {
        array::from_fn(|at| x[at] & y[at])
    }

    fn differ(&mut self, x: Lanes, y: Lanes) -> Lanes {
        array::from_fn(|at| x[at] ^ y[at])
    }
}
