//! Writing instances to a folder.

use std::path::Path;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::attach_proofs::{Attacher, Expected};
use super::manifest::{self, Row};
use super::provenance::{Provenance, Question};
use super::task::Task;
use super::task_selection::{Catalog, Source, fingerprint};
use super::{LabError, ProofCounts, gzip};
use crate::circuit::cone::Cone;
use crate::encode::{GroupCnf, Instance, Preset, Text, gcnf_text};
use crate::engine::{ConflictFinder, CycleClauses, Hints, next_seed};
use crate::external::InputFormat;
use crate::problem::{Query, Stop};
use crate::proof::producer::Producer;
use crate::report::text::{for_csv, for_file_name};
use crate::support::Reduced;
use crate::system::budget::Budget;
use crate::system::checksum::sha256;
use crate::system::destination::{self, WriteError};

/// An output whose support was found in time. No time limit applies to it, so its files repeat
/// exactly.
pub struct OutputEncoder<'a> {
    source: &'a Source,
    cone: Cone,
    reduced: Reduced,
}

impl<'a> OutputEncoder<'a> {
    pub fn new(source: &'a Source, cone: Cone) -> Result<OutputEncoder<'a>, Stop> {
        Ok(OutputEncoder {
            source,
            reduced: Reduced::of(&cone.function, Budget::UNLIMITED)?,
            cone,
        })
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
        format: InputFormat,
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
        let pairs = Hints::find(&self.reduced, task.op, preset, Budget::UNLIMITED)?
            .pairs(query, Budget::UNLIMITED)?;
        let mut cycle_clauses = CycleClauses::new(&self.reduced, task.op);
        cycle_clauses.anticipate(query, has_partition)?;
        let instance = Instance::new(
            query,
            preset,
            &pairs,
            &cycle_clauses.clauses(),
            Budget::UNLIMITED,
        )?;
        Ok(instance.text(format.qbf(), &self.comments(task, Some(preset), question)))
    }

    /// With its row of a manifest, all but the file's size and checksum.
    pub fn listed_qbf(
        &self,
        task: &Task,
        has_partition: Option<bool>,
        preset: &Preset,
        format: InputFormat,
    ) -> Result<(Row, Text), Stop> {
        let text = self.qbf(task, has_partition, preset, format)?;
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

    /// With its seed pair; `None` if there is none.
    fn gcnf(&self, task: &Task, budget: Budget) -> Result<Option<(Text, [usize; 2])>, Stop> {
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
            (text, seed)
        }))
    }
}

pub fn qbf_file_name(task: &Task, preset: &Preset, format: InputFormat) -> String {
    format!(
        "{}_{}.{}",
        task.id(),
        for_file_name(&preset.name),
        format.extension()
    )
}

pub struct Dump<'a> {
    pub folder: &'a Path,
    pub formats: &'a [InputFormat],
    pub presets: &'a [Preset],
    pub gzip: bool,
    /// The limit for each proof, if proofs are wanted.
    pub proof_timeout: Option<Duration>,
}

#[derive(Default)]
pub struct Dumped {
    rows: Vec<Row>,
    /// The hash of each formula written, comments aside.
    formulas: FxHashSet<String>,
    pub written: usize,
    pub bytes: usize,
    pub repeated_formulas: usize,
    /// The outputs and operators that have no partition, and so no group CNF.
    pub without_seed: usize,
    pub proofs: ProofCounts,
    /// Instances of earlier dumps that stay in the folder and its manifest.
    pub earlier: usize,
}

impl Dump<'_> {
    pub fn run(&self, catalog: &mut Catalog) -> Result<Dumped, LabError> {
        destination::prepare_folder(self.folder)?;
        destination::check_writable(&self.folder.join(manifest::FILE))?;
        if manifest::is_of_suite(self.folder)? {
            return Err(LabError::unusable(
                self.folder,
                "the folder holds a suite, whose manifest would lose its times",
            ));
        }
        let mut earlier = manifest::read(self.folder)?;
        let attacher = self
            .proof_timeout
            .map(|timeout| Attacher::new(self.folder, timeout));
        let attacher = attacher.transpose()?;
        catalog.choose_outputs()?;
        let mut dumped = Dumped::default();
        // The manifest lists what was written, even if the dump stops short.
        let outcome = self
            .write_qbfs(catalog, attacher.as_ref(), &mut dumped)
            .and_then(|()| self.write_gcnfs(catalog, attacher.as_ref(), &mut dumped));
        let files: FxHashSet<&str> = dumped.rows.iter().map(|row| row.file.as_str()).collect();
        earlier.retain(|row| {
            !files.contains(row.file.as_str()) && self.folder.join(&row.file).exists()
        });
        (dumped.earlier, dumped.written) = (earlier.len(), dumped.rows.len());
        dumped.proofs = manifest::proof_counts(dumped.rows.iter());
        earlier.append(&mut dumped.rows);
        outcome
            .and(manifest::write(
                self.folder,
                &[],
                earlier.iter().map(|row| (row, &[][..])),
            ))
            .map(|()| dumped)
    }

    fn write_qbfs(
        &self,
        catalog: &mut Catalog,
        attacher: Option<&Attacher>,
        dumped: &mut Dumped,
    ) -> Result<(), LabError> {
        let formats: Vec<InputFormat> = self
            .formats
            .iter()
            .copied()
            .filter(|&format| format != InputFormat::Gcnf)
            .collect();
        if formats.is_empty() {
            return Ok(());
        }
        for tasks in catalog.instances(&[])?.chunk_by(Task::has_same_output) {
            let (source, cone) = catalog
                .locate(&tasks[0])
                .expect("the task is this catalog's");
            let encoder = OutputEncoder::new(source, cone)?;
            let mut producer = None;
            for task in tasks {
                let first = dumped.rows.len();
                for preset in self.presets {
                    for &format in &formats {
                        Budget::UNLIMITED.check()?;
                        let (row, text) =
                            encoder.listed_qbf(task, task.has_partition(), preset, format)?;
                        self.store(row, text, catalog.keeps_duplicates(), dumped)?;
                    }
                }
                if let Some((attacher, answer)) = attacher.zip(task.has_partition()) {
                    let producer = producer.get_or_insert_with(|| encoder.producer());
                    attacher.attach(
                        producer,
                        task,
                        Expected::Bound(answer),
                        &mut dumped.rows[first..],
                    )?;
                }
            }
        }
        Ok(())
    }

    fn write_gcnfs(
        &self,
        catalog: &mut Catalog,
        attacher: Option<&Attacher>,
        dumped: &mut Dumped,
    ) -> Result<(), LabError> {
        let mut tasks = if self.formats.contains(&InputFormat::Gcnf) {
            catalog.optimisations()
        } else {
            Vec::new()
        };
        tasks.dedup_by_key(|task| task.output_id());
        for tasks in tasks.chunk_by(Task::has_same_output) {
            let (source, cone) = catalog
                .locate(&tasks[0])
                .expect("the task is this catalog's");
            let encoder = OutputEncoder::new(source, cone)?;
            for task in tasks {
                Budget::UNLIMITED.check()?;
                match encoder.gcnf(task, Budget::of_time(catalog.timeout())) {
                    Ok(Some((text, seed))) => {
                        let first = dumped.rows.len();
                        let row = row(
                            format!("{}.gcnf", task.output_id()),
                            task,
                            &encoder,
                            InputFormat::Gcnf,
                            &text,
                        );
                        self.store(
                            Row {
                                expected: Some(false),
                                ..row
                            },
                            text,
                            catalog.keeps_duplicates(),
                            dumped,
                        )?;
                        if let Some(attacher) = attacher {
                            attacher.attach(
                                &mut encoder.producer(),
                                task,
                                Expected::Seed(seed),
                                &mut dumped.rows[first..],
                            )?;
                        }
                    }
                    Ok(None) => dumped.without_seed += 1,
                    Err(stop @ Stop::Fault(_)) => return Err(stop.into()),
                    Err(Stop::Undecided) => catalog.warnings.push(format!(
                        "{} is left out: no seed pair was found in time",
                        task.output_id()
                    )),
                }
            }
        }
        Ok(Budget::UNLIMITED.check()?)
    }

    fn store(
        &self,
        mut row: Row,
        text: Text,
        keep_duplicates: bool,
        dumped: &mut Dumped,
    ) -> Result<(), LabError> {
        if !dumped.formulas.insert(formula_checksum(&text)) && !keep_duplicates {
            dumped.repeated_formulas += 1;
            return Ok(());
        }
        let mut bytes = text.bytes;
        if self.gzip {
            row.file += ".gz";
            bytes = gzip::packed(&bytes);
        }
        dumped.rows.push(write_instance(self.folder, row, &bytes)?);
        dumped.bytes += bytes.len();
        Ok(())
    }
}

/// The checksum of a formula, comments aside.
pub fn formula_checksum(text: &Text) -> String {
    let comments = text
        .bytes
        .split_inclusive(|&byte| byte == b'\n')
        .take_while(|line| line.starts_with(b"c ") || line.starts_with(b"#"));
    sha256(&text.bytes[comments.map(<[u8]>::len).sum()..])
}

/// Writes the file of `row`, and completes the row.
pub fn write_instance(folder: &Path, row: Row, bytes: &[u8]) -> Result<Row, WriteError> {
    destination::write(&folder.join(&row.file), |out| out.write_all(bytes))?;
    Ok(Row {
        bytes: bytes.len(),
        sha256: sha256(bytes),
        ..row
    })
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
