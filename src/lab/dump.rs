//! Writing instances to a folder.

use std::path::Path;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::attach_proofs::{Attacher, Expected};
use super::manifest::{self, Row};
use super::output_encoder::OutputEncoder;
use super::task::Task;
use super::task_selection::Catalog;
use super::{LabError, ProofCounts, gzip};
use crate::encode::{Preset, Text};
use crate::external::InputFormat;
use crate::problem::Stop;
use crate::system::budget::Budget;
use crate::system::checksum::sha256;
use crate::system::destination::{self, WriteError};

pub struct Dump<'a> {
    pub folder: &'a Path,
    pub formats: Vec<InputFormat>,
    pub presets: Vec<Preset>,
    pub gzip: bool,
    /// The limit for each proof, if proofs are wanted.
    pub proof_timeout: Option<Duration>,
}

#[derive(Default)]
pub struct Dumped {
    pub written: usize,
    pub bytes: usize,
    pub repeated_formulas: usize,
    /// The outputs and operators that have no partition, and so no group CNF.
    pub without_seed: usize,
    pub proofs: ProofCounts,
    /// Instances of earlier dumps that stay in the folder and its manifest.
    pub earlier: usize,
    pub warnings: Vec<String>,
}

/// A dump under way.
pub struct InstanceWriter<'a> {
    dump: &'a Dump<'a>,
    attacher: Option<Attacher>,
    earlier: Vec<Row>,
    rows: Vec<Row>,
    /// The hash of each formula written, comments aside; `None` if repeats are written too.
    formulas: Option<FxHashSet<String>>,
    dumped: Dumped,
}

impl Dump<'_> {
    pub fn open(&self, keep_duplicates: bool) -> Result<InstanceWriter<'_>, LabError> {
        destination::prepare_folder(self.folder)?;
        destination::check_writable(&self.folder.join(manifest::FILE))?;
        if manifest::is_of_suite(self.folder)? {
            return Err(LabError::unusable(
                self.folder,
                "the folder holds a suite, whose manifest would lose its times",
            ));
        }
        let earlier = manifest::read(self.folder)?;
        let attacher = self
            .proof_timeout
            .map(|timeout| Attacher::new(self.folder, timeout));
        Ok(InstanceWriter {
            dump: self,
            attacher: attacher.transpose()?,
            earlier,
            rows: Vec::new(),
            formulas: (!keep_duplicates).then(FxHashSet::default),
            dumped: Dumped::default(),
        })
    }

    pub fn run(&self, catalog: &mut Catalog) -> Result<Dumped, LabError> {
        let mut writer = self.open(catalog.keeps_duplicates())?;
        catalog.choose_outputs()?;
        // The manifest lists what was written, even if the dump stops short.
        let outcome = self.write_all(catalog, &mut writer);
        catalog.warnings.append(&mut writer.dumped.warnings);
        outcome.and(writer.finish(&[], |_| Vec::new()))
    }

    fn write_all(
        &self,
        catalog: &mut Catalog,
        writer: &mut InstanceWriter,
    ) -> Result<(), LabError> {
        let bounded = match self.qbf_formats().next() {
            Some(_) => catalog.instances(&[])?,
            None => Vec::new(),
        };
        let encoder_of = |task: &Task| {
            let (source, cone) = catalog.locate(task).expect("the task is this catalog's");
            OutputEncoder::new(source, cone)
        };
        for tasks in bounded.chunk_by(Task::has_same_output) {
            writer.write_qbfs(&encoder_of(&tasks[0])?, tasks)?;
        }
        if self.formats.contains(&InputFormat::Gcnf) {
            let mut searches = catalog.optimisations();
            searches.dedup_by_key(|task| task.output_id());
            for tasks in searches.chunk_by(Task::has_same_output) {
                let encoder = encoder_of(&tasks[0])?;
                (tasks.iter())
                    .try_for_each(|task| writer.write_gcnf(&encoder, task, catalog.timeout()))?;
            }
        }
        Ok(Budget::UNLIMITED.check()?)
    }

    fn qbf_formats(&self) -> impl Iterator<Item = InputFormat> {
        let formats = self.formats.iter().copied();
        formats.filter(|&format| format != InputFormat::Gcnf)
    }
}

impl InstanceWriter<'_> {
    /// Writes each of the `tasks`, which have bounds, under each preset and in each QBF format.
    pub fn write_qbfs(&mut self, encoder: &OutputEncoder, tasks: &[Task]) -> Result<(), LabError> {
        let (dump, mut producer) = (self.dump, None);
        for task in tasks {
            let first = self.rows.len();
            for preset in &dump.presets {
                for format in dump.qbf_formats() {
                    Budget::UNLIMITED.check()?;
                    let (row, text) =
                        encoder.listed_qbf(task, task.has_partition(), preset, format)?;
                    self.store(row, text)?;
                }
            }
            if let Some((attacher, answer)) = self.attacher.as_ref().zip(task.has_partition()) {
                let producer = producer.get_or_insert_with(|| encoder.producer());
                let rows = &mut self.rows[first..];
                attacher.attach(producer, task, Expected::Bound(answer), rows)?;
            }
        }
        Ok(())
    }

    /// `timeout` is for finding the seed pair.
    pub fn write_gcnf(
        &mut self,
        encoder: &OutputEncoder,
        task: &Task,
        timeout: Duration,
    ) -> Result<(), LabError> {
        Budget::UNLIMITED.check()?;
        match encoder.listed_gcnf(task, Budget::of_time(timeout)) {
            Ok(Some((row, text, seed))) => {
                let first = self.rows.len();
                self.store(row, text)?;
                if let Some(attacher) = &self.attacher {
                    let rows = &mut self.rows[first..];
                    attacher.attach(&mut encoder.producer(), task, Expected::Seed(seed), rows)?;
                }
            }
            Ok(None) => self.dumped.without_seed += 1,
            Err(stop @ Stop::Fault(_)) => return Err(stop.into()),
            Err(Stop::Undecided) => self.dumped.warnings.push(format!(
                "{} is left out: no seed pair was found in time",
                task.output_id()
            )),
        }
        Ok(())
    }

    fn store(&mut self, mut row: Row, text: Text) -> Result<(), LabError> {
        if let Some(formulas) = &mut self.formulas
            && !formulas.insert(formula_checksum(&text))
        {
            self.dumped.repeated_formulas += 1;
            return Ok(());
        }
        let mut bytes = text.bytes;
        if self.dump.gzip {
            row.file += ".gz";
            bytes = gzip::packed(&bytes);
        }
        self.rows
            .push(write_instance(self.dump.folder, row, &bytes)?);
        self.dumped.bytes += bytes.len();
        Ok(())
    }

    /// Writes the manifest. `cells_of` gives the cells of a row in `more_columns`.
    pub fn finish(
        mut self,
        more_columns: &[String],
        cells_of: impl Fn(&Row) -> Vec<String>,
    ) -> Result<Dumped, LabError> {
        let folder = self.dump.folder;
        let files = FxHashSet::from_iter(self.rows.iter().map(|row| row.file.as_str()));
        self.earlier
            .retain(|row| !files.contains(row.file.as_str()) && folder.join(&row.file).exists());
        let rows = self.earlier.iter().chain(&self.rows);
        let cells = Vec::from_iter(rows.clone().map(cells_of));
        manifest::write(
            folder,
            more_columns,
            rows.zip(cells.iter().map(Vec::as_slice)),
        )?;
        Ok(Dumped {
            written: self.rows.len(),
            earlier: self.earlier.len(),
            proofs: manifest::proof_counts(self.rows.iter()),
            ..self.dumped
        })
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
