//! The best partition of an interval under one operator, by branch and bound on its tables.

use std::cmp::Reverse;

use super::interval::{Inputs, Interval, both, charge, exists, meet};
use super::parity::ParityConstraints;
use crate::problem::Operator;
use crate::simulate::truth_table::TruthTable;
use crate::system::budget::Budget;

/// What makes one partition better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// The fewest shared inputs, and then the largest smaller side.
    Disjointness,
    /// The same two the other way round.
    Sum,
}

impl Aim {
    /// More is better. `together` is the most that both sides have.
    fn merit(self, [a, b]: [u32; 2], together: u32) -> [u32; 2] {
        let smaller = a.min(b).min(together / 2);
        match self {
            _ if smaller == 0 => [0, 0],
            Aim::Disjointness => [together, smaller],
            Aim::Sum => [smaller, together],
        }
    }

    pub fn merit_of(self, [a, b]: [Inputs; 2]) -> [u32; 2] {
        self.merit([a, b].map(Inputs::count_ones), (a | b).count_ones())
    }
}

pub struct Splitter<'a> {
    interval: &'a Interval,
    operator: Operator,
    /// For each input, those with which it alone makes a valid partition.
    partners: Vec<Inputs>,
    is_complete: bool,
}

/// A and B so far. For OR, `spread` has ∃A.off and ∃B.off; for AND, the same of the on-set.
#[derive(Clone)]
struct PartialPartition {
    inputs: [Inputs; 2],
    spread: Option<[TruthTable; 2]>,
}

impl<'a> Splitter<'a> {
    pub fn new(interval: &'a Interval, operator: Operator) -> Splitter<'a> {
        let Interval { inputs, on, off } = interval;
        let cared = on.zip(off, |on, off| on | off);
        // Two inputs conflict where these tables of one and of the other meet in the right way.
        let probes = Vec::from_iter((0..*inputs).map(|input| match operator {
            Operator::Or => [both(on, &exists(off, 1 << input)), on.clone()],
            Operator::And => [both(off, &exists(on, 1 << input)), on.clone()],
            Operator::Xor => [on.derivative(input), cared.for_all(&[input])],
        }));
        let mut partners = vec![0; *inputs];
        for (a, b) in (0..*inputs).flat_map(|a| (0..a).map(move |b| (a, b))) {
            charge(on);
            let conflict = match operator {
                Operator::Xor => meet(&probes[a][0].derivative(b), &probes[a][1].for_all(&[b])),
                _ => meet(&probes[a][0], &probes[b][0]),
            };
            partners[a] |= Inputs::from(!conflict) << b;
            partners[b] |= Inputs::from(!conflict) << a;
        }
        Splitter {
            interval,
            operator,
            partners,
            is_complete: (!cared).is_zero(),
        }
    }

    /// The valid pairs, by the `order` of the inputs.
    fn seeds(&self, order: &[usize]) -> impl Iterator<Item = [usize; 2]> {
        let pairs = (0..order.len()).flat_map(|at| order[at + 1..].iter().map(move |&b| (at, b)));
        let pairs = pairs.map(|(at, b)| [order[at], b]);
        pairs.filter(|&[a, b]| self.partners[a] >> b & 1 == 1)
    }

    fn empty(&self) -> PartialPartition {
        let avoided = match self.operator {
            Operator::Or => Some(&self.interval.off),
            Operator::And => Some(&self.interval.on),
            Operator::Xor => None,
        };
        PartialPartition {
            inputs: [0; 2],
            spread: avoided.map(|set| [set.clone(), set.clone()]),
        }
    }

    /// `sides` with `input` on `side`, if that is valid.
    fn extended(
        &self,
        sides: &PartialPartition,
        side: usize,
        input: usize,
    ) -> Option<PartialPartition> {
        let mut inputs = sides.inputs;
        inputs[side] |= 1 << input;
        if inputs[1 - side] & !self.partners[input] != 0 {
            return None;
        }
        let Some(spread) = &sides.spread else {
            let is_valid = self.is_complete
                || inputs.contains(&0)
                || ParityConstraints::of(self.interval, inputs).is_some();
            return is_valid.then_some(PartialPartition {
                inputs,
                spread: None,
            });
        };
        let grown = exists(&spread[side], 1 << input);
        let wanted = match self.operator.negates() {
            true => &self.interval.off,
            false => &self.interval.on,
        };
        (!meet(&both(&grown, wanted), &spread[1 - side])).then(|| {
            let mut spread = [grown, spread[1 - side].clone()];
            spread.rotate_left(side);
            let spread = Some(spread);
            PartialPartition { inputs, spread }
        })
    }

    /// The best that the first so many `seeds` grow into. It tries one even if the `budget` has ended.
    pub fn best_grown_seed(
        &self,
        seeds: usize,
        aim: Aim,
        order: &[usize],
        budget: Budget,
    ) -> Option<[Inputs; 2]> {
        let seeds = self.seeds(order).take(seeds).enumerate();
        let seeds = seeds.take_while(|&(tried, _)| tried == 0 || !budget.is_exhausted());
        let grown = seeds.filter_map(|(_, seed)| self.grown(seed, order));
        grown.min_by_key(|&sides| Reverse(aim.merit_of(sides)))
    }

    /// `seed` with each other input added that can be: the partition of a group MUS.
    fn grown(&self, seed: [usize; 2], order: &[usize]) -> Option<[Inputs; 2]> {
        let mut sides = self.extended(&self.extended(&self.empty(), 0, seed[0])?, 1, seed[1])?;
        for &input in order.iter().filter(|input| !seed.contains(input)) {
            let grown = (0..2).find_map(|side| self.extended(&sides, side, input));
            sides = grown.unwrap_or(sides);
        }
        Some(sides.inputs)
    }

    /// An optimum partition or, if the `budget` ends first, the best so far. Ties go by `order`.
    pub fn optimum(&self, aim: Aim, order: &[usize], budget: Budget) -> Option<[Inputs; 2]> {
        let mut best = self.best_grown_seed(1, aim, order, budget)?;
        let open = order.iter().filter(|&&input| self.partners[input] != 0);
        let open = open.fold(0, |open, input| open | 1 << input);
        self.branch(&self.empty(), [open; 2], aim, order, &mut best, budget);
        Some(best)
    }

    /// `open` are the inputs that may still join each side.
    fn branch(
        &self,
        sides: &PartialPartition,
        open: [Inputs; 2],
        aim: Aim,
        order: &[usize],
        best: &mut [Inputs; 2],
        budget: Budget,
    ) {
        if aim.merit_of(sides.inputs) > aim.merit_of(*best) {
            *best = sides.inputs;
        }
        let at_most = [0, 1].map(|side| sides.inputs[side] | open[side]);
        if aim.merit_of(at_most) <= aim.merit_of(*best) || budget.is_exhausted() {
            return;
        }
        let Some(&input) = order
            .iter()
            .find(|&input| (open[0] | open[1]) >> input & 1 == 1)
        else {
            return;
        };
        let others = open.map(|open| open & !(1 << input));
        let smaller = usize::from(sides.inputs[1].count_ones() < sides.inputs[0].count_ones());
        for side in [smaller, 1 - smaller] {
            let is_mirror_image = side == 1 && sides.inputs[0] == 0;
            if open[side] >> input & 1 == 1
                && !is_mirror_image
                && let Some(grown) = self.extended(sides, side, input)
            {
                let mut open = others;
                open[1 - side] &= self.partners[input];
                self.branch(&grown, open, aim, order, best, budget);
            }
        }
        self.branch(sides, others, aim, order, best, budget);
    }
}
