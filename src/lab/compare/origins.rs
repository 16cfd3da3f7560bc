//! The functions behind dumped files, as far as their circuits can be found.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::benchmark::{Benchmark, FileTask, Origin};
use super::circuits::CircuitSearch;
use super::limits::duration;
use crate::circuit::cone::OutputCutter;
use crate::circuit::function::Function;
use crate::circuit::netlist::Circuit;
use crate::lab::task_selection::fingerprint;
use crate::lab::{LabError, circuit_name, find_file};
use crate::report::text::counted;
use crate::support::Reduced;
use crate::system::budget::Budget;

#[derive(Default)]
pub struct Origins {
    /// By their fingerprints.
    functions: FxHashMap<String, Function>,
    pub warnings: Vec<String>,
}

/// The origin of a dumped QBF. An answer to a group CNF is checked without the circuit.
fn origin_of(file: &FileTask) -> Option<&Origin> {
    file.origin.as_ref().filter(|it| it.task.bound.is_some())
}

impl Origins {
    /// `timeout` is for the support of one output, in seconds.
    pub fn find<'f>(
        files: impl Iterator<Item = &'f FileTask>,
        search: &CircuitSearch,
        timeout: f64,
    ) -> Result<Origins, LabError> {
        let mut by_circuit: Vec<Vec<(&Origin, &Path)>> = Vec::new();
        for (origin, file) in files.filter_map(|file| Some((origin_of(file)?, file))) {
            let own = (origin, file.copies[0].path.as_path());
            match (by_circuit.iter_mut()).rfind(|list| list[0].0.circuit == origin.circuit) {
                Some(list) => list.push(own),
                None => by_circuit.push(vec![own]),
            }
        }
        let mut origins = Origins::default();
        for files in by_circuit {
            let (first, instance) = files[0];
            let mut cause = "it is not there".to_string();
            for path in candidates(first, instance, search) {
                let read = || -> Result<_, LabError> {
                    let options = first
                        .circuit
                        .options(&search.read_options, &path, instance)?;
                    Ok(Circuit::read_with(&path, &options)?)
                };
                cause = match read() {
                    Ok(circuit) => {
                        origins.add_functions(&circuit, &files, timeout)?;
                        "it has changed, or was read with other options".into()
                    }
                    Err(error) => error.to_string(),
                };
                if origins.missing_among(&files) == 0 {
                    break;
                }
            }
            if let missing @ 1.. = origins.missing_among(&files) {
                origins.warnings.push(format!(
                    "{} cannot be checked against the circuit {}: {cause}; name it, or its folder, with --circuits",
                    counted(missing, "instance"),
                    first.circuit.source.display()
                ));
            }
        }
        Ok(origins)
    }

    fn missing_among(&self, files: &[(&Origin, &Path)]) -> usize {
        let is_missing = |it: &&(&Origin, _)| !self.functions.contains_key(&it.0.function);
        files.iter().filter(is_missing).count()
    }

    fn add_functions(
        &mut self,
        circuit: &Circuit,
        files: &[(&Origin, &Path)],
        timeout: f64,
    ) -> Result<(), LabError> {
        let cutter = OutputCutter::new(circuit);
        let mut outputs = Vec::from_iter(files.iter().map(|(origin, _)| origin.task.output));
        outputs.sort_unstable();
        outputs.dedup();
        for cone in outputs.into_iter().filter_map(|output| cutter.cut(output)) {
            let reduced = Reduced::of(&cone.function, Budget::of_time(duration(timeout)));
            Budget::UNLIMITED.check()?;
            if let Ok(Reduced { support, .. }) = reduced {
                (self.functions).insert(fingerprint(&cone.function, &support), cone.function);
            }
        }
        Ok(())
    }

    pub fn has_circuit_of(&self, benchmark: Benchmark) -> bool {
        match benchmark {
            Benchmark::Task(_) => true,
            Benchmark::File(file) => self.function_of(file).is_some(),
        }
    }

    pub fn function_of<'f>(&self, file: &'f FileTask) -> Option<(&Function, &'f Origin)> {
        let origin = origin_of(file)?;
        Some((self.functions.get(&origin.function)?, origin))
    }
}

/// The files that may be the circuit of `instance`, the likeliest first.
fn candidates(origin: &Origin, instance: &Path, search: &CircuitSearch) -> Vec<PathBuf> {
    let source = &origin.circuit.source;
    let may_be =
        |file: &&PathBuf| search.files.len() == 1 || circuit_name(file) == circuit_name(source);
    let folder = instance.parent().unwrap_or(instance);
    let named = search.files.iter().filter(may_be).cloned();
    named
        .chain(find_file(source, &[instance, folder]))
        .collect()
}
