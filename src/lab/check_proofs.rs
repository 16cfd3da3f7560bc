//! Checking the proofs that come with instances, against the origin that each instance states.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::LabError;
use super::check_manifest::InstanceFile;
use super::manifest::{self, PROOF_FOLDER, Row};
use super::provenance::{Provenance, Question};
use super::task_selection::fingerprint;
use crate::circuit::cone::OutputCutter;
use crate::circuit::function::Function;
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadOptions;
use crate::proof::checker::Theorem;
use crate::proof::producer::Folder;
use crate::report::text::from_csv;
use crate::system::budget::Budget;
use crate::verify::{Auditor, Objection, check_name, no_such_output, require};

/// The instances to check.
pub struct Attached {
    folder: PathBuf,
    /// With the file of each, which may have been unpacked since.
    rows: Vec<(PathBuf, Row)>,
    pub proofs: Folder,
}

#[derive(Default)]
pub struct Findings {
    /// Each with the name of its file.
    pub objections: Vec<(String, Objection)>,
    /// How many of the other instances have no expected answer.
    pub unanswered: usize,
}

/// A row comes twice if its file is there both packed and unpacked.
fn files_with_rows(folder: &Path) -> Result<Vec<(PathBuf, Row)>, LabError> {
    let rows = manifest::read(folder)?;
    let listed = FxHashSet::from_iter(rows.iter().map(|row| folder.join(&row.file)));
    let mut files = Vec::new();
    for row in rows {
        let [own, twin] = row.files_in(folder);
        let has_twin = twin.exists() && !listed.contains(&twin);
        files.extend((own.exists() || !has_twin).then(|| (own, row.clone())));
        files.extend(has_twin.then_some((twin, row)));
    }
    Ok(files)
}

impl Attached {
    /// `path` is one instance, or a folder of them.
    pub fn at(path: &Path) -> Result<Attached, LabError> {
        let is_folder = fs::metadata(path)
            .map_err(LabError::unreadable(path))?
            .is_dir();
        let folder = if is_folder {
            path
        } else {
            path.parent().unwrap_or(path)
        };
        let rows = if is_folder {
            files_with_rows(folder)?
        } else {
            let rows = manifest::rows_of(path)?.into_iter();
            Vec::from_iter(rows.map(|row| (path.into(), row)))
        };
        if rows.iter().all(|(_, row)| !row.wanted_proof()) {
            let cause = "no manifest gives it a proof; dump and suite attach them with --proofs";
            return Err(LabError::unusable(path, cause));
        }
        Ok(Attached {
            proofs: Folder::open(&folder.join(PROOF_FOLDER))?,
            folder: folder.into(),
            rows,
        })
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// `circuits` is the circuit of all the instances, or the folder of their circuits; by default
    /// each is where the manifest says.
    pub fn check(
        &self,
        auditor: &Auditor,
        circuits: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<Findings, LabError> {
        let mut findings = Findings::default();
        let origin = |(_, row): &(PathBuf, Row)| {
            (
                [&row.source, &row.dont_cares, &row.care].map(String::clone),
                row.undefined,
            )
        };
        for rows in self.rows.chunk_by(|x, y| origin(x) == origin(y)) {
            let (instance, first) = &rows[0];
            let path = self.circuit_of(first, circuits)?;
            let circuit = Circuit::read_with(
                &path,
                &first.circuit_as_read().options(options, &path, instance)?,
            )?;
            let cutter = OutputCutter::new(&circuit);
            let cone = |output: usize| Some(cutter.cut(output)?.function);
            let mut last = None;
            for (file, row) in rows {
                let instance = InstanceFile::read(file)?;
                let origin = &instance.origin;
                let mut check = || {
                    instance.check(row)?;
                    if row.expected.is_some() {
                        let key = (&row.proof, origin.output);
                        last.take_if(|(earlier, _)| *earlier != key);
                        let shown = || (key, shown_by(auditor, row, cone(origin.output)));
                        let shown = last.get_or_insert_with(shown).1.as_ref();
                        let (theorem, function) = shown.map_err(Clone::clone)?;
                        require(
                            *function == origin.function && theorem.operator == origin.op,
                            || "its proof is of another function or operator".into(),
                        )?;
                        follows(row, origin, theorem)?;
                    }
                    check_name(&circuit, row.output, from_csv(&row.name))
                };
                match check() {
                    Ok(()) => findings.unanswered += usize::from(row.expected.is_none()),
                    Err(objection) => {
                        let name = file.file_name().unwrap_or_default().to_string_lossy();
                        findings.objections.push((name.into(), objection));
                    }
                }
                Budget::UNLIMITED.check()?;
            }
        }
        Ok(findings)
    }

    fn circuit_of(&self, row: &Row, circuits: Option<&Path>) -> Result<PathBuf, LabError> {
        let listed = Path::new(from_csv(&row.source));
        let manifest = self.folder.join(manifest::FILE);
        match circuits {
            Some(folder) if folder.is_dir() => {
                Ok(folder.join(listed.file_name().unwrap_or_default()))
            }
            Some(file) => Ok(file.into()),
            None => row.circuit_from(&manifest).ok_or_else(|| {
                let cause = format!(
                    "its circuit {listed:?} is not there; name the file, or its folder, with --circuit"
                );
                LabError::unusable(&manifest, cause)
            }),
        }
    }
}

/// The theorem of the row's proof, and the fingerprint of the cone on its support.
fn shown_by(
    auditor: &Auditor,
    row: &Row,
    cone: Option<Function>,
) -> Result<(Theorem, String), Objection> {
    if row.proof.is_empty() {
        let cause = Some(from_csv(&row.proof_missing)).filter(|cause| !cause.is_empty());
        return Err(Objection::Unproved(
            cause.unwrap_or("it was written without --proofs").into(),
        ));
    }
    let cone = cone.ok_or_else(no_such_output)?;
    let theorem = auditor.theorem(row.proof_name().unwrap_or(&row.proof), &cone)?;
    let mut support = theorem.support.clone();
    support.sort_unstable();
    Ok((theorem, fingerprint(&cone, &support)))
}

/// Whether `theorem` gives the question of `origin` the answer that `row` expects.
fn follows(row: &Row, origin: &Provenance, theorem: &Theorem) -> Result<(), Objection> {
    let (inputs, sides) = (theorem.support.len(), theorem.sides.as_ref());
    let is_shown = match origin.question {
        Question::Bound {
            objective,
            k,
            partition_if,
        } => {
            let (prices, bound) = (objective.prices(), objective.cost_of(k));
            if row.expected == Some(partition_if) {
                sides.is_some_and(|[a, b]| prices.of_sizes(inputs, a.len(), b.len()) <= bound)
            } else {
                theorem.prices == prices && bound < theorem.floor
            }
        }
        Question::Seed(seed) => {
            let rank = |&at: &usize| {
                theorem
                    .support
                    .iter()
                    .filter(|&&input| input < theorem.support[at])
                    .count()
            };
            let has =
                |side: &[usize], input| side.iter().map(rank).any(|position| position == input);
            let parts = |[a, b]: &[Vec<usize>; 2]| {
                has(a, seed[0]) && has(b, seed[1]) || has(a, seed[1]) && has(b, seed[0])
            };
            row.expected == Some(false) && sides.is_some_and(parts)
        }
    };
    require(row.support == inputs, || {
        format!("its support is wrong: the output depends on {inputs} inputs")
    })?;
    require(is_shown, || {
        "its proof does not show the expected answer".into()
    })
}
