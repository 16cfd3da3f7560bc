//! One output, split by SAT until its parts are narrow enough for tables.

use super::interval::Interval;
use super::sat_steps::SatSteps;
use super::table_steps::TableSteps;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::cone::{Cone, ConeCutter};
use crate::circuit::function::Function;
use crate::problem::{Operator, Set, Specification};
use crate::simulate::truth_table::TABLE_INPUTS;
use crate::support::Reduced;
use crate::synth::tuning::{LEAST_WIDE_WORK_PER_GATE, MULTIPLEXER_GROWTH};
use crate::system::budget::{Budget, Exhausted, Work, spend, spent};

pub enum Target {
    /// With the input of the graph behind each of its inputs.
    Narrow(Interval, Vec<usize>),
    Split(Operator, Box<[Target; 2]>),
    /// By an input of the graph, between the target for 0 and that for 1.
    Multiplexer(usize, Box<[Target; 2]>),
    /// Logic that stays as it is.
    Whole(Cone),
}

/// A function and where it matters, on the same inputs, each of which one of the two reads.
struct Part {
    value: Function,
    care: Function,
    inputs: Vec<usize>,
}

impl Part {
    /// `place` gives the input of the graph behind each input of the cones' source.
    fn of(value: Cone, care: Cone, place: impl Fn(usize) -> usize) -> Part {
        let mut inputs = [&value.inputs[..], &care.inputs].concat();
        inputs.sort_unstable();
        inputs.dedup();
        let [value, care] = [value, care].map(|cone| {
            spend(100 * cone.function.node_count());
            cone.widened(inputs.len(), |own| {
                inputs.partition_point(|input| input < own)
            })
        });
        let inputs = inputs.into_iter().map(place).collect();
        Part {
            value,
            care,
            inputs,
        }
    }

    fn function(&self) -> Function {
        match self.care.root() {
            Lit::TRUE => self.value.clone(),
            _ => self.value.clone().with_care(self.care.clone()),
        }
    }

    /// The parts for the values and care sets that `build` makes in a graph on its inputs.
    fn divided(&self, build: impl FnOnce(&mut Aig) -> [[Lit; 2]; 2]) -> [Part; 2] {
        let mut aig = Aig::new(self.inputs.len());
        let roots = build(&mut aig);
        let cutter = ConeCutter::new(&aig);
        roots.map(|[value, care]| {
            Part::of(cutter.cut(value), cutter.cut(care), |at| self.inputs[at])
        })
    }

    /// The second half need not matter where the first decides.
    fn halves(&self, operator: Operator, halves: &[Function; 2]) -> [Part; 2] {
        self.divided(|aig| {
            let [first, second, care] = [&halves[0], &halves[1], &self.care]
                .map(|function| function.instantiate(aig, |at| Lit::positive(1 + at)));
            let undecided = match operator {
                Operator::Or => !first,
                Operator::And => first,
                Operator::Xor => Lit::TRUE,
            };
            [[first, care], [second, aig.and(care, undecided)]]
        })
    }

    fn cofactors(&self, input: usize) -> [Part; 2] {
        self.divided(|aig| {
            [Lit::FALSE, Lit::TRUE].map(|value| {
                let fixed = |at| {
                    if at == input {
                        value
                    } else {
                        Lit::positive(1 + at)
                    }
                };
                [&self.value, &self.care].map(|function| function.instantiate(aig, fixed))
            })
        })
    }

    fn narrow(
        &self,
        specification: &Specification,
        inputs: Vec<usize>,
        budget: Budget,
    ) -> Option<Target> {
        let tables = specification.tables(budget).ok()?;
        let [on, off] = [Set::On, Set::Off].map(|set| tables.within(set));
        Some(Target::Narrow(
            Interval {
                inputs: inputs.len(),
                on,
                off,
            },
            inputs,
        ))
    }

    /// `None` if no step is found, or none that leaves fewer inputs than the step `above` had.
    fn target(
        &self,
        sat_steps: &SatSteps,
        above: usize,
        budget: Budget,
        work: Work,
    ) -> Option<Target> {
        let (function, end) = (self.function(), spent() + work);
        if self.inputs.len() <= TABLE_INPUTS {
            return self.narrow(&Specification::of(&function), self.inputs.clone(), budget);
        }
        let gates = self.value.gates().len();
        (work >= LEAST_WIDE_WORK_PER_GATE * gates as Work).then_some(())?;
        let reduced = Reduced::of(&function, budget.at_most_work(work / 2)).ok()?;
        let support = Vec::from_iter(reduced.support.iter().map(|&at| self.inputs[at]));
        if support.len() <= TABLE_INPUTS {
            return self.narrow(&reduced.specification, support, budget);
        }
        (support.len() < above).then_some(())?;
        let targets = |[first, second]: [Part; 2]| {
            let first = first.or_whole(
                sat_steps,
                support.len(),
                budget,
                end.saturating_sub(spent()) / 2,
            );
            let second = second.or_whole(
                sat_steps,
                support.len(),
                budget,
                end.saturating_sub(spent()),
            );
            Box::new([first, second])
        };
        if let Some((operator, halves)) = sat_steps.halves(&function, budget.at_most_work(work / 2))
        {
            return Some(Target::Split(
                operator,
                targets(self.halves(operator, &halves)),
            ));
        }
        let limit = budget.at_most_work(work / 4);
        let choices = reduced
            .support
            .iter()
            .take_while(|_| !limit.is_exhausted())
            .map(|&input| {
                let parts = self.cofactors(input);
                (
                    parts
                        .iter()
                        .map(|part| part.value.gates().len())
                        .sum::<usize>(),
                    input,
                    parts,
                )
            });
        let (size, input, parts) = choices.min_by_key(|choice| choice.0)?;
        (size as f64 <= MULTIPLEXER_GROWTH * gates as f64)
            .then(|| Target::Multiplexer(self.inputs[input], targets(parts)))
    }

    fn or_whole(self, sat_steps: &SatSteps, above: usize, budget: Budget, work: Work) -> Target {
        self.target(sat_steps, above, budget, work)
            .unwrap_or(Target::Whole(Cone {
                function: self.value,
                inputs: self.inputs,
            }))
    }
}

impl Target {
    /// For the cones of an output and of its care set. Wide steps take about so much `work`.
    pub fn of(
        value: Cone,
        care: Cone,
        sat_steps: &SatSteps,
        budget: Budget,
        work: Work,
    ) -> Option<Target> {
        Part::of(value, care, |input| input).target(sat_steps, usize::MAX, budget, work)
    }

    /// `usize::MAX` for a wide one.
    pub fn input_count(&self) -> usize {
        match self {
            Target::Narrow(interval, _) => interval.inputs,
            _ => usize::MAX,
        }
    }

    pub fn build(&self, table_steps: &mut TableSteps) -> Result<Lit, Exhausted> {
        match self {
            Target::Narrow(interval, inputs) => table_steps.build(interval, inputs.clone()),
            Target::Split(operator, halves) => {
                let (first, second) =
                    (halves[0].build(table_steps)?, halves[1].build(table_steps)?);
                Ok(operator.build(&mut table_steps.aig, first, second))
            }
            Target::Multiplexer(input, cases) => {
                let (low, high) = (cases[0].build(table_steps)?, cases[1].build(table_steps)?);
                Ok(table_steps.aig.mux(Lit::positive(1 + input), high, low))
            }
            Target::Whole(Cone { function, inputs }) => {
                Ok(function.instantiate(&mut table_steps.aig, |at| Lit::positive(1 + inputs[at])))
            }
        }
    }
}
