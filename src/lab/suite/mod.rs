//! From the folder of a comparison to a set of instances that can be submitted to a competition.

mod choice;
mod description;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashSet;

use self::choice::Chooser;
use super::attach_proofs::{Attacher, Expected};
use super::compare::{
    Benchmark, CircuitSearch, Clock, Contestant, Mode, Runs, Score, SettingsFile, score_all,
};
use super::dump::{formula_checksum, write_instance};
use super::manifest::{self, Row};
use super::output_encoder::OutputEncoder;
use super::submission::{Candidate, Credits, DESCRIPTION, Hardness, measured_columns};
use super::task_selection::Source;
use super::{LabError, ProofCounts};
use crate::circuit::cone::OutputCutter;
use crate::encode::Preset;
use crate::external::InputFormat;
use crate::format::read::ReadOptions;
use crate::system::budget::Budget;
use crate::system::destination::{self, WriteError};

pub struct Request<'a> {
    pub results: &'a Path,
    pub out: &'a Path,
    pub count: usize,
    /// What every external solver finished within this is left out.
    pub min_seconds: f64,
    pub clock: Clock,
    /// The name of one of the comparison's presets; `None` for `paper`, or else its first.
    pub encoding: Option<&'a str>,
    /// Files and folders in which to look for the circuits first.
    pub circuits: &'a [PathBuf],
    pub read_options: ReadOptions,
    /// The limit for each proof, if proofs are wanted.
    pub proof_timeout: Option<Duration>,
    pub credits: &'a Credits,
}

/// The instances of the comparison that were no candidates, by cause.
#[derive(Default)]
pub struct LeftOut {
    pub easy: usize,
    pub unknown: usize,
    /// Some external solver has not run on them.
    pub unmeasured: usize,
}

pub struct Suite {
    preset: Preset,
    /// The labels of the external solvers.
    solvers: Vec<String>,
    members: Vec<Member>,
    pub left_out: LeftOut,
}

struct Member {
    candidate: Candidate,
    hardness: Hardness,
    /// For QDIMACS and for QCIR.
    rows: [Row; 2],
}

impl Suite {
    /// How many of its formulas are true, and how many false.
    pub fn truth_counts(&self) -> [usize; 2] {
        [true, false].map(|truth| {
            self.members
                .iter()
                .filter(|member| member.rows[0].expected == Some(truth))
                .count()
        })
    }

    /// As [`manifest::proof_counts`], by instance and not by file.
    pub fn proof_counts(&self) -> ProofCounts {
        manifest::proof_counts(self.members.iter().map(|member| &member.rows[0]))
    }

    pub fn open_count(&self) -> usize {
        self.members
            .iter()
            .filter(|member| member.hardness == Hardness::Open)
            .count()
    }
}

pub fn write(request: &Request) -> Result<Suite, LabError> {
    let settings_file = SettingsFile::read(request.results)?;
    let (preset, positions) = external_contestants(&settings_file, request)?;
    let (candidates, left_out) = candidates(&settings_file, &positions, request)?;
    let search = CircuitSearch::new(request.circuits, request.read_options.clone())?;
    let mut sources = BTreeMap::new();
    for Candidate { task, .. } in &candidates {
        if !sources.contains_key(&task.circuit) {
            let mut source = settings_file.source(&task.circuit, &search, request.results)?;
            // The manifest then depends on the comparison's folder alone.
            if let Some(location) = settings_file.location_of(&task.circuit) {
                source.path = location.given.clone().into();
            }
            sources.insert(task.circuit.clone(), source);
        }
    }
    let earlier = earlier_files(request.out)?;
    request
        .credits
        .check_folder(request.out, !earlier.is_empty())?;
    let chooser = Chooser::new(candidates, settings_file.settings.time_limit());
    let suite = Suite {
        members: write_members(chooser, &sources, &preset, request)?,
        solvers: positions
            .iter()
            .map(|&at| settings_file.settings.solvers[at].label())
            .collect(),
        preset,
        left_out,
    };
    let rows = || suite.members.iter().flat_map(|member| &member.rows);
    for file in earlier
        .iter()
        .filter(|&file| rows().all(|row| row.file != *file && row.proof != *file))
    {
        let path = request.out.join(file);
        fs::remove_file(&path).map_err(WriteError::at(&path))?;
    }
    let cells = Vec::from_iter((suite.members.iter()).map(|it| it.candidate.cells(it.hardness)));
    let cells = cells.iter().flat_map(|cells| [cells.as_slice(); 2]);
    let columns = measured_columns(&suite.solvers);
    manifest::write(request.out, &columns, rows().zip(cells))?;
    request.credits.write_licence(request.out)?;
    destination::write(&request.out.join(DESCRIPTION), |out| {
        description::write(&suite, &settings_file, request, out)
    })?;
    Ok(suite)
}

/// The preset of the suite, and the positions of the contestants that got it.
fn external_contestants(
    settings_file: &SettingsFile,
    request: &Request,
) -> Result<(Preset, Vec<usize>), LabError> {
    let unusable = |cause: &str| LabError::unusable(request.results, cause);
    if settings_file.settings.mode != Mode::Instances {
        return Err(unusable(
            "a suite needs a comparison made with --mode instances",
        ));
    }
    if settings_file.tasks.is_empty() && !settings_file.files.is_empty() {
        return Err(unusable(
            "a suite needs a comparison of circuits, and this one is of files",
        ));
    }
    let contestants = &settings_file.settings.solvers;
    let externals = || contestants.iter().filter(|it| it.external.is_some());
    let first = externals().next().ok_or_else(|| {
        unusable("a suite needs the times of an external solver, and the comparison has none")
    })?;
    let wanted = request.encoding.unwrap_or("paper");
    let external = externals()
        .find(|external| external.encoding() == Some(wanted))
        .or(request.encoding.is_none().then_some(first))
        .ok_or_else(|| {
            unusable(&format!(
                "no solver of the comparison got the encoding {wanted:?}"
            ))
        })?;
    let got_it = |it: &Contestant| it.external.is_some() && it.encoding() == external.encoding();
    let positions = (0..contestants.len()).filter(|&at| got_it(&contestants[at]));
    Ok((external.preset()?, positions.collect()))
}

fn candidates(
    settings_file: &SettingsFile,
    externals: &[usize],
    request: &Request,
) -> Result<(Vec<Candidate>, LeftOut), LabError> {
    let (mut candidates, mut left_out) = (Vec::new(), LeftOut::default());
    let is_quick = |score: &Score| {
        score
            .seconds()
            .is_some_and(|seconds| seconds <= request.min_seconds)
    };
    let runs = Runs::read(request.results, settings_file)?;
    for scored in score_all(settings_file, &runs, request.clock) {
        let Benchmark::Task(task) = scored.benchmark else {
            continue;
        };
        let scores: Option<Vec<Score>> = externals.iter().map(|&at| scored.score(at)).collect();
        match (scores, scored.truth) {
            (None, _) => left_out.unmeasured += 1,
            (Some(scores), _) if scores.iter().all(is_quick) => left_out.easy += 1,
            (_, None) => left_out.unknown += 1,
            (Some(scores), Some(truth)) => candidates.push(Candidate {
                task: task.clone(),
                has_partition: !truth,
                scores: scores.into_iter().map(Some).collect(),
            }),
        }
    }
    if candidates.is_empty() {
        let LeftOut {
            easy,
            unknown,
            unmeasured,
        } = left_out;
        return Err(LabError::unusable(
            request.results,
            format!(
                "no instance is left: every external solver finished {easy} within {} s (see --min-seconds), {unknown} have no known answer, and {unmeasured} lack a run",
                request.min_seconds
            ),
        ));
    }
    Ok((candidates, left_out))
}

/// Makes the folder, and lists the instances and proofs of the suite in it. Nothing else is replaced.
fn earlier_files(folder: &Path) -> Result<BTreeSet<String>, LabError> {
    destination::prepare_folder(folder)?;
    for file in [manifest::FILE, DESCRIPTION] {
        destination::check_writable(&folder.join(file))?;
    }
    let taken = [manifest::FILE, DESCRIPTION]
        .into_iter()
        .find(|file| folder.join(file).exists());
    if let Some(file) = taken
        && !manifest::is_of_suite(folder)?
    {
        return Err(LabError::unusable(
            &folder.join(file),
            "this is no part of a suite, and is not overwritten",
        ));
    }
    let mut files = BTreeSet::new();
    for row in manifest::read(folder)? {
        let is_plain = |name: &str| !name.contains('/');
        files.extend(row.proof_name().is_some_and(is_plain).then_some(row.proof));
        files.extend(is_plain(&row.file).then_some(row.file));
    }
    files.retain(|file| folder.join(file).is_file());
    Ok(files)
}

fn write_members(
    mut chooser: Chooser,
    sources: &BTreeMap<String, Source>,
    preset: &Preset,
    request: &Request,
) -> Result<Vec<Member>, LabError> {
    let (mut members, mut formulas) = (Vec::new(), FxHashSet::default());
    let attacher = request
        .proof_timeout
        .map(|timeout| Attacher::new(request.out, timeout));
    let attacher = attacher.transpose()?;
    while members.len() < request.count
        && let Some((candidate, hardness)) = chooser.propose()
    {
        Budget::UNLIMITED.check()?;
        let (task, source) = (&candidate.task, &sources[&candidate.task.circuit]);
        let cone = OutputCutter::new(&source.circuit).cut(task.output);
        let encoder = cone
            .map(|cone| OutputEncoder::new(source, cone))
            .transpose()?;
        let Some(encoder) = encoder.filter(|encoder| encoder.support_size() >= 2) else {
            let cause = format!("its task {} is of no output that can be split", task.id());
            return Err(LabError::unusable(request.results, cause));
        };
        let listed =
            |format| encoder.listed_qbf(task, Some(candidate.has_partition), preset, format);
        let qdimacs = listed(InputFormat::Qdimacs)?;
        if formulas.insert(formula_checksum(&qdimacs.1)) {
            let [qdimacs, qcir] = [qdimacs, listed(InputFormat::Qcir)?]
                .map(|(row, text)| write_instance(request.out, row, &text.bytes));
            let mut rows = [qdimacs?, qcir?];
            if let Some(attacher) = &attacher {
                let expected = Expected::Bound(candidate.has_partition);
                attacher.attach(&mut encoder.producer(), task, expected, &mut rows)?;
            }
            chooser.accept(&candidate, hardness);
            members.push(Member {
                candidate,
                hardness,
                rows,
            });
        }
    }
    members.sort_by_cached_key(|member| member.candidate.task.id());
    Ok(members)
}
