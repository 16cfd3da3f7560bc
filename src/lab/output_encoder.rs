//! The instances of one output, with their comments and their rows of a manifest.

use super::manifest::Row;
use super::provenance::{Provenance, Question};
use super::task::Task;
use super::task_selection::{Source, fingerprint};
use crate::circuit::cone::Cone;
use crate::encode::{GroupCnf, Instance, Preset, QbfFormat, Text, gcnf_text};
use crate::engine::{ConflictFinder, CycleClauses, Hints, next_seed};
use crate::external::InputFormat;
use crate::problem::{Query, Stop};
use crate::proof::producer::Producer;
use crate::report::text::{for_csv, for_file_name};
use crate::support::Reduced;
use crate::system::budget::Budget;

/// An output whose support was found in time. No time limit applies to it, so its files repeat
/// exactly.
pub struct OutputEncoder<'a> {
    source: &'a Source,
    cone: Cone,
    reduced: Reduced,
    has_all_pairs: bool,
}

impl<'a> OutputEncoder<'a> {
    pub fn new(source: &'a Source, cone: Cone) -> Result<OutputEncoder<'a>, Stop> {
        Ok(OutputEncoder {
            source,
            reduced: Reduced::of(&cone.function, Budget::UNLIMITED)?,
            cone,
            has_all_pairs: false,
        })
    }

    /// A preset with conflict pairs gets all that there are, so that no heuristic shapes a file.
    pub fn with_all_pairs(self) -> OutputEncoder<'a> {
        OutputEncoder {
            has_all_pairs: true,
            ..self
        }
    }

    pub fn support_size(&self) -> usize {
        self.reduced.support.len()
    }

    pub fn producer(&self) -> Producer<'_> {
        Producer::new(ConflictFinder::new(&self.reduced))
    }

    fn comments(&self, task: &Task, preset: Option<&Preset>, question: Question) -> Vec<String> {
        let names = self.source.circuit.input_names();
        let inputs = self
            .reduced
            .support
            .iter()
            .map(|&input| self.cone.inputs[input]);
        let support: Vec<(usize, &str)> =
            inputs.map(|input| (input, names[input].as_str())).collect();
        Provenance {
            output: task.output,
            op: task.op,
            function: fingerprint(&self.cone.function, &self.reduced.support),
            question,
            dont_cares: self.cone.function.care().is_some(),
        }
        .comments(task, preset, &support)
    }

    /// The QBF of a task that has a bound.
    pub fn qbf(
        &self,
        task: &Task,
        has_partition: Option<bool>,
        preset: &Preset,
        format: QbfFormat,
    ) -> Result<Text, Stop> {
        let bound = task.bound.expect("the task has a bound");
        let query = Query {
            specification: &self.reduced.specification,
            operator: task.op,
            prices: task.objective.prices(),
            bound,
        };
        let question = Question::Bound {
            objective: task.objective,
            k: task.objective.in_variables(bound),
            partition_if: preset.form.truth_with_partition(),
        };
        let hints = match self.has_all_pairs {
            true => Hints::all(&self.reduced, task.op, preset)?,
            false => Hints::find(&self.reduced, task.op, preset, Budget::UNLIMITED)?,
        };
        let instance = instance(&self.reduced, query, has_partition, preset, &hints)?;
        Ok(instance.text(format, &self.comments(task, Some(preset), question)))
    }

    /// With its row of a manifest, all but the file's size and checksum.
    pub fn listed_qbf(
        &self,
        task: &Task,
        has_partition: Option<bool>,
        preset: &Preset,
        format: InputFormat,
    ) -> Result<(Row, Text), Stop> {
        let text = self.qbf(task, has_partition, preset, format.qbf())?;
        let row = Row {
            objective: task.objective.to_string(),
            k: task.k().map_or(String::new(), |k| k.to_string()),
            expected: has_partition.map(|exists| exists == preset.form.truth_with_partition()),
            encoding: for_csv(&preset.name),
            ..row(
                qbf_file_name(task, preset, format),
                task,
                self,
                format,
                &text,
            )
        };
        Ok((row, text))
    }

    /// With its row and its seed pair; `None` if there is no such pair.
    pub fn listed_gcnf(
        &self,
        task: &Task,
        budget: Budget,
    ) -> Result<Option<(Row, Text, [usize; 2])>, Stop> {
        let seed = next_seed(
            &mut ConflictFinder::new(&self.reduced),
            task.op,
            None,
            budget,
        )?;
        Ok(seed.map(|seed| {
            let text = gcnf_text(
                &GroupCnf::new(&self.reduced.specification, task.op, seed),
                &self.comments(task, None, Question::Seed(seed)),
            );
            let file = format!("{}.gcnf", task.output_id());
            let row = Row {
                expected: Some(false),
                ..row(file, task, self, InputFormat::Gcnf, &text)
            };
            (row, text, seed)
        }))
    }
}

/// The QBF of `query`, which is about the specification of `reduced`.
pub fn instance(
    reduced: &Reduced,
    query: Query,
    has_partition: Option<bool>,
    preset: &Preset,
    hints: &Hints,
) -> Result<Instance, Stop> {
    let pairs = hints.pairs(query, Budget::UNLIMITED)?;
    let mut cycle_clauses = CycleClauses::new(reduced, query.operator);
    cycle_clauses.anticipate(query, has_partition)?;
    let clauses = cycle_clauses.clauses();
    Ok(Instance::new(
        query,
        preset,
        &pairs,
        &clauses,
        Budget::UNLIMITED,
    )?)
}

pub fn qbf_file_name(task: &Task, preset: &Preset, format: InputFormat) -> String {
    format!(
        "{}_{}.{}",
        task.id(),
        for_file_name(&preset.name),
        format.extension()
    )
}

/// The cells that all formats fill alike.
fn row(
    file: String,
    task: &Task,
    encoder: &OutputEncoder,
    format: InputFormat,
    text: &Text,
) -> Row {
    let (circuit, is_open) = (
        &encoder.source.circuit,
        encoder.cone.function.care().is_some(),
    );
    let care = circuit.care_file.as_deref().filter(|_| is_open);
    Row {
        file,
        dont_cares: if is_open { "use" } else { "" }.into(),
        undefined: Some(circuit.undefined).filter(|it| !it.is_zero()),
        care: for_csv(care.unwrap_or_default()),
        circuit: for_csv(&task.circuit),
        output: task.output,
        op: task.op.to_string(),
        name: for_csv(&task.name),
        format: format.extension().into(),
        support: encoder.support_size(),
        variables: text.variables,
        clauses: text.clauses,
        source: for_csv(&encoder.source.path.to_string_lossy()),
        ..Row::default()
    }
}
