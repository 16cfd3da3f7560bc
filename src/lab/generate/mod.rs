//! Families of circuits that scale, and their instances with known answers.

mod calibrated;
mod calibration;
mod circuits;
mod description;
mod families;
mod random;
mod scaling_plot;

use std::path::Path;
use std::time::Duration;

pub use self::calibration::Calibration;
pub use self::families::{FAMILIES, Family};
use super::LabError;
use super::dump::{Dump, Dumped, InstanceWriter};
use super::engine_optimum::Optimum;
use super::output_encoder::OutputEncoder;
use super::submission::Credits;
use super::task::Task;
use super::task_selection::Source;
use crate::circuit::cone::{Cone, OutputCutter};
use crate::external::InputFormat;
use crate::format::write::OutputFormat;
use crate::problem::{BUILTIN, Fault};
use crate::system::destination;

pub struct Generator<'a> {
    pub family: &'static Family,
    pub seed: u64,
    pub dump: Dump<'a>,
    /// For the engine, on one circuit.
    pub timeout: Duration,
    pub credits: &'a Credits,
}

/// The sizes whose optimum the engine did not prove in time.
#[derive(Default)]
pub struct Unproved {
    /// The family's argument gives it.
    pub argued: Vec<usize>,
    pub left_out: Vec<usize>,
}

/// One circuit of a family.
struct Member {
    source: Source,
    cone: Cone,
    /// Just under the optimum, and at it.
    tasks: Vec<Task>,
}

impl Member {
    fn encoder(&self) -> Result<OutputEncoder<'_>, LabError> {
        Ok(OutputEncoder::new(&self.source, self.cone.clone())?.with_all_pairs())
    }

    fn write_circuit(&self, folder: &Path) -> Result<(), LabError> {
        let Source { path, circuit, .. } = &self.source;
        destination::write(&folder.join(path), |out| {
            circuit.write_to(out, OutputFormat::Aiger)
        })?;
        Ok(())
    }
}

impl Generator<'_> {
    /// The `sizes` are among the family's. There is a description if there are credits to give.
    pub fn write(&self, sizes: &[usize]) -> Result<(Dumped, Unproved), LabError> {
        let is_described = !self.credits.is_empty();
        if is_described {
            description::check_folder(self)?;
        }
        let (mut writer, mut unproved) = (self.dump.open(true)?, Unproved::default());
        let outcome =
            (sizes.iter()).try_for_each(|&size| self.write_size(size, &mut writer, &mut unproved));
        // The manifest lists what was written, even after an interrupt.
        let dumped = outcome.and(writer.finish(&[], |_| Vec::new()))?;
        if is_described {
            description::write(self, None)?;
        }
        Ok((dumped, unproved))
    }

    fn write_size(
        &self,
        size: usize,
        writer: &mut InstanceWriter,
        unproved: &mut Unproved,
    ) -> Result<(), LabError> {
        let Some(member) = self.member(size, unproved)? else {
            return Ok(());
        };
        member.write_circuit(self.dump.folder)?;
        let encoder = member.encoder()?;
        writer.write_qbfs(&encoder, &member.tasks)?;
        if self.dump.formats.contains(&InputFormat::Gcnf) {
            writer.write_gcnf(&encoder, &member.tasks[0].unbounded(), self.timeout)?;
        }
        Ok(())
    }

    /// `None` if its optimum is not known.
    fn member(&self, size: usize, unproved: &mut Unproved) -> Result<Option<Member>, LabError> {
        let (family, label) = (self.family, self.family.label(size, self.seed));
        let circuit = (family.circuit)(size, self.seed);
        let cone = OutputCutter::new(&circuit)
            .cut(0)
            .expect("it has an output");
        let found = Optimum::of(
            &cone.function,
            family.operator,
            family.objective,
            self.timeout,
        )?;
        let argued = family.argument.as_ref().map(|it| (it.optimum)(size));
        let optimum = match (found, argued) {
            (Optimum::Proved(optimum), _) if argued.is_none_or(|it| it == optimum) => optimum,
            (Optimum::Unproved(_), Some(optimum)) => {
                unproved.argued.push(size);
                optimum
            }
            (Optimum::Unproved(_), None) => {
                unproved.left_out.push(size);
                return Ok(None);
            }
            _ => {
                let cause = format!("its optimum of {label} is not one that the family can have");
                return Err(LabError::Refuted(Fault::wrong(BUILTIN, cause).into()));
            }
        };
        let search = Task {
            circuit: label.clone(),
            output: 0,
            name: circuit.output_names()[0].clone(),
            op: family.operator,
            objective: family.objective,
            bound: None,
            optimum: None,
            undecomposable: false,
            support: Some(cone.inputs.len()),
        };
        let source = Source {
            // From the manifest, so that the bytes do not depend on where the folder is.
            path: format!("{label}.aig").into(),
            label,
            circuit,
            outputs: vec![0],
        };
        Ok(Some(Member {
            source,
            cone,
            tasks: search.around(optimum).collect(),
        }))
    }
}
