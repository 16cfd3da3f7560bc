//! A formula that is still a question about a function, so that the engine gives its answer.

use std::path::Path;
use std::time::Duration;

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::encode::Preset;
use crate::engine::Hints;
use crate::external::Entry;
use crate::lab::engine_optimum::Optimum;
use crate::lab::formula::{IN_MEMORY, Syntax};
use crate::lab::{LabError, output_encoder};
use crate::problem::{Cost, Objective, Operator, Query, Stop};
use crate::support::Reduced;
use crate::system::budget::Budget;

/// A function that takes the engine longer is passed over.
const ENGINE_TIME: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Question {
    pub function: Function,
    pub operator: Operator,
    pub objective: Objective,
    pub preset: Preset,
    /// The bound is chosen so that this is the answer.
    pub has_partition: bool,
    /// How many inputs' worth of cost lie between the bound and the last with that answer.
    pub slack: usize,
}

#[derive(Clone)]
pub struct Encoded {
    pub formula: Syntax,
    pub truth: bool,
    /// The question, in words.
    pub description: String,
}

impl Question {
    fn bound(&self, support: usize) -> Result<Option<Cost>, LabError> {
        let slack = self.objective.cost_of(self.slack as f64);
        let optimum = Optimum::of(&self.function, self.operator, self.objective, ENGINE_TIME)?;
        Ok(match (optimum, self.has_partition) {
            (Optimum::Proved(optimum), true) => Some(optimum + slack),
            (Optimum::Proved(optimum), false) => optimum.checked_sub(1 + slack),
            (Optimum::NoPartition, false) => {
                let loosest = self.objective.prices().at_most(support, Cost::MAX);
                loosest.map(|it| it.saturating_sub(slack))
            }
            _ => None,
        })
    }

    /// In the format that `entry` reads; `None` if no bound is known to give the answer.
    pub fn encode(&self, entry: &Entry) -> Result<Option<Encoded>, LabError> {
        let reduced = match Reduced::of(&self.function, Budget::of_time(ENGINE_TIME)) {
            Ok(reduced) if reduced.support.len() >= 2 => reduced,
            Err(fault @ Stop::Fault(_)) => return Err(fault.into()),
            _ => return Ok(None),
        };
        let (support, operator, preset) = (reduced.support.len(), self.operator, &self.preset);
        let Some(bound) = self.bound(support)? else {
            return Ok(None);
        };
        let query = Query {
            specification: &reduced.specification,
            operator,
            prices: self.objective.prices(),
            bound,
        };
        let hints = Hints::find(&reduced, operator, preset, Budget::UNLIMITED)?;
        let instance =
            output_encoder::instance(&reduced, query, Some(self.has_partition), preset, &hints)?;
        let text = instance.text(entry.qbf_format(), &[]).bytes;
        Ok(Some(Encoded {
            formula: Syntax::of(
                &String::from_utf8_lossy(&text),
                entry.format,
                Path::new(IN_MEMORY),
            )?,
            truth: self.has_partition == preset.form.truth_with_partition(),
            description: format!(
                "{support} inputs, {}, {} at most {}, encoding {}",
                operator.to_string().to_uppercase(),
                self.objective,
                self.objective.in_variables(bound),
                preset.name
            ),
        }))
    }

    /// The same question about each function that one step makes smaller, the boldest steps first.
    pub fn smaller(&self) -> impl Iterator<Item = Question> {
        let function = &self.function;
        let is_read = function.reachable([function.root()]);
        let inputs = (1..function.first_gate()).filter(move |&input| is_read[input]);
        let constants = inputs.flat_map(|input| [(input, Lit::FALSE), (input, Lit::TRUE)]);
        let bypasses =
            (function.numbered().rev()).flat_map(|(gate, fanins)| fanins.map(|it| (gate, it)));
        constants.chain(bypasses).map(|(node, by)| Question {
            function: replaced(function, node, by),
            ..self.clone()
        })
    }
}

/// `function` with `node` replaced by an earlier literal.
fn replaced(function: &Function, node: usize, by: Lit) -> Function {
    let mut aig = Aig::new(function.input_count());
    let mut image = Vec::with_capacity(function.node_count());
    for at in 0..function.node_count() {
        image.push(match function.fanins(at) {
            _ if at == node => by.mapped(&image),
            Some([x, y]) => aig.and(x.mapped(&image), y.mapped(&image)),
            None => Lit::positive(at),
        });
    }
    Function::of(&aig, function.root().mapped(&image))
}
