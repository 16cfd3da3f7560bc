//! Recursive bi-decomposition on tables, after Mishchenko, Steinbach and Perkowski (DAC 2001).

use super::divisors::{Divisors, Fit};
use super::interval::{Inputs, Interval, both, count, except, exists, input_table, members};
use super::parity::ParityConstraints;
use super::partition::Splitter;
use super::style::Style;
use crate::circuit::aig::{Aig, Lit};
use crate::decompose::LJH_SEEDS;
use crate::problem::{Method, Operator};
use crate::synth::tuning::PARTITION_WORK;
use crate::system::budget::{Budget, Exhausted};

enum Step {
    /// f_A ignores the second set of inputs, and f_B the first. In a weak step the second is empty.
    Split(Operator, [Inputs; 2]),
    Multiplexer(usize),
}

/// Builds all outputs in one graph, so that each can reuse the nodes of the others.
pub struct TableSteps<'s> {
    pub aig: Aig,
    levels: Vec<u32>,
    style: &'s Style,
    pub budget: Budget,
    /// It gives up when the graph has more nodes than this.
    pub most_nodes: usize,
}

impl<'s> TableSteps<'s> {
    pub fn new(inputs: usize, style: &'s Style) -> TableSteps<'s> {
        TableSteps {
            aig: Aig::new(inputs),
            levels: vec![0; 1 + inputs],
            style,
            budget: Budget::UNLIMITED,
            most_nodes: usize::MAX,
        }
    }

    /// A function in `interval`, whose tables are over these `inputs` of the graph.
    pub fn build(&mut self, interval: &Interval, inputs: Vec<usize>) -> Result<Lit, Exhausted> {
        self.cover(interval, 0, &mut Divisors::new(&self.aig, inputs))
    }

    /// A node of `divisors` that fits, or else new logic that ignores the `barred` inputs.
    fn cover(
        &mut self,
        interval: &Interval,
        barred: Inputs,
        divisors: &mut Divisors,
    ) -> Result<Lit, Exhausted> {
        if self.budget.is_exhausted() || self.aig.node_count() > self.most_nodes {
            return Err(Exhausted);
        }
        if interval.on.is_zero() || interval.off.is_zero() {
            return Ok(Lit::constant(!interval.on.is_zero()));
        }
        divisors.catch_up(&self.aig);
        for gate in self.levels.len()..self.aig.node_count() {
            let fanins = self.aig.fanins(gate).into_iter().flatten();
            let level = fanins.map(|fanin| 1 + self.levels[fanin.node()]).max();
            self.levels.extend(level);
        }
        match divisors.fit(interval, &self.levels) {
            Some(Fit::Node(lit)) => return Ok(lit),
            Some(Fit::Or { terms, is_negated }) => {
                return Ok(self.aig.or(terms[0], terms[1]).negate_if(is_negated));
            }
            None => {}
        }
        let mut order = self.style.order(&divisors.inputs);
        order.sort_by_key(|input| barred >> input & 1 == 0);
        let (interval, dropped) = interval.reduced(order.into_iter());
        match dropped {
            0 => self.split(interval, divisors),
            _ => self.split(interval, &mut divisors.without(&self.aig, dropped)),
        }
    }

    fn split(&mut self, interval: Interval, divisors: &mut Divisors) -> Result<Lit, Exhausted> {
        let order = self.style.order(&divisors.inputs);
        let step = self.strong_step(&interval, &order);
        match step.unwrap_or_else(|| self.last_resort(&interval, &order)) {
            Step::Split(Operator::Xor, [a, b]) => {
                let constraints =
                    ParityConstraints::of(&interval, [a, b]).expect("the partition is valid");
                let first = constraints.first_half(&interval);
                // f_B can ignore A only if f_A ignores B, which not every divisor does.
                let (first, _) = first.reduced(members(b));
                let first = self.cover(&first, 0, &mut divisors.without(&self.aig, b))?;
                let table = divisors.table(&self.aig, first, self.budget)?;
                let swapped = interval.on.zip(&interval.off, |on, off| on | off);
                let swapped = both(&swapped, &table);
                let rest = interval.map(|set| set.zip(&swapped, |set, swapped| set ^ swapped));
                let second = self.cover(&rest, a, divisors)?;
                Ok(self.aig.xor(first, second))
            }
            Step::Split(operator, [a, b]) => {
                let mut interval = interval.negated_if(operator.negates());
                let on = both(&interval.on, &exists(&interval.off, a));
                let first = self.cover(
                    &Interval {
                        on,
                        ..interval.clone()
                    },
                    b,
                    divisors,
                )?;
                let table = divisors.table(&self.aig, first, self.budget)?;
                interval.on = except(&interval.on, &table);
                let second = self.cover(&interval, a, divisors)?;
                Ok(self.aig.or(first, second).negate_if(operator.negates()))
            }
            Step::Multiplexer(input) => {
                let select = input_table(interval.inputs, input);
                let high = self.cover(
                    &interval.map(|set| both(set, &select)),
                    1 << input,
                    divisors,
                )?;
                let low = self.cover(
                    &interval.map(|set| except(set, &select)),
                    1 << input,
                    divisors,
                )?;
                Ok(self
                    .aig
                    .mux(self.aig.input(divisors.inputs[input]), high, low))
            }
        }
    }

    /// The best partition under any operator. XOR takes three gates, so it loses a tie.
    fn strong_step(&self, interval: &Interval, order: &[usize]) -> Option<Step> {
        let (aim, budget) = (self.style.aim, self.budget);
        let found = Operator::ALL.map(|operator| {
            let (splitter, budget) = (
                Splitter::new(interval, operator),
                budget.at_most_work(PARTITION_WORK),
            );
            let sides = match self.style.method {
                Method::Optimum => splitter.optimum(aim, order, budget),
                Method::Mus => splitter.best_grown_seed(1, aim, order, budget),
                Method::Ljh => splitter.best_grown_seed(LJH_SEEDS, aim, order, budget),
            };
            Some((operator, sides?))
        });
        let found = found
            .into_iter()
            .flatten()
            .rev()
            .filter(|&(operator, [a, b])| {
                operator != Operator::Xor
                    || !self.style.avoids_xor
                    || a | b == interval.all_inputs()
            });
        let (operator, mut sides) = found.max_by_key(|&(_, sides)| aim.merit_of(sides))?;
        sides.sort_by_key(|side| side.count_ones());
        sides.rotate_left(usize::from(self.style.starts_large));
        Some(Step::Split(operator, sides))
    }

    /// The weak step that frees the largest share of a set, or a multiplexer if that is too little.
    fn last_resort(&self, interval: &Interval, order: &[usize]) -> Step {
        let Interval { on, off, .. } = interval;
        let mut best = (self.style.least_weak_gain, None);
        for (operator, wanted, avoided) in [(Operator::Or, on, off), (Operator::And, off, on)] {
            let total = count(wanted) as f32;
            for &input in order {
                let gain = count(&except(wanted, &exists(avoided, 1 << input))) as f32 / total;
                if gain > best.0 {
                    best = (gain, Some(Step::Split(operator, [1 << input, 0])));
                }
            }
        }
        best.1.unwrap_or_else(|| {
            let inputs_left = |&input: &usize| {
                let support = |value| {
                    let cofactor = interval.map(|set| set.cofactor(input, value));
                    cofactor.reduced(order.iter().copied()).0.inputs
                };
                support(false) + support(true)
            };
            let input = order.iter().rev().copied().min_by_key(inputs_left);
            Step::Multiplexer(input.expect("a function that is not constant has an input"))
        })
    }
}
