//! `kept/`: each disputed instance as its solvers read it, with their commands and what they printed.

use std::fs;
use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::benchmark::{Benchmark, FileTask};
use super::contestant::Contestant;
use super::folder::{Folder, OUTPUTS, Printed};
use super::job::instance_for;
use super::journal;
use super::lineup::Lineup;
use super::score::Score;
use super::scoring::Scored;
use super::summary::Summary;
use crate::external::{InputFormat, Program, Transcript};
use crate::lab::output_encoder::{OutputEncoder, qbf_file_name};
use crate::lab::task::Task;
use crate::lab::task_selection::Catalog;
use crate::lab::{LabError, circuit_name};
use crate::report::text::for_file_name;
use crate::system::budget::Budget;
use crate::system::checksum::sha256;
use crate::system::destination;

struct Keeper<'a> {
    kept: &'a Path,
    contestants: &'a [Contestant],
    lineup: &'a Lineup,
    catalog: &'a Catalog<'a>,
    /// By the benchmark's id and the contestant's label.
    transcripts: FxHashMap<(String, String), Transcript>,
}

/// An instance whose circuit or file is no longer at hand has only its notes kept.
pub fn keep_disputed(
    folder: &Folder,
    summary: &Summary,
    lineup: &Lineup,
    catalog: &Catalog,
) -> Result<(), LabError> {
    if !summary.has_disputes() {
        return Ok(());
    }
    destination::prepare_folder(&folder.kept())?;
    let printed = journal::read::<Printed>(&folder.path.join(OUTPUTS))?.into_iter();
    let keeper = Keeper {
        kept: &folder.kept(),
        contestants: &summary.settings.solvers,
        lineup,
        catalog,
        transcripts: printed
            .map(|it| ((it.instance, it.contestant), it.transcript))
            .collect(),
    };
    let mut disputed = summary.scored.iter().filter(|it| !it.disputes.is_empty());
    disputed.try_for_each(|scored| keeper.keep(scored))
}

impl Keeper<'_> {
    fn keep(&self, scored: &Scored) -> Result<(), LabError> {
        Budget::UNLIMITED.check()?;
        let mut parties = Vec::from_iter(self.contestants.iter().enumerate());
        if parties.iter().any(|(_, it)| it.external.is_some()) {
            parties.retain(|(_, it)| it.external.is_some());
        }
        let mut notes: IndexMap<String, String> = IndexMap::new();
        for (position, contestant) in parties {
            let name = match scored.benchmark {
                Benchmark::Task(task) => self.keep_task(task, scored.cheapest, contestant)?,
                Benchmark::File(file) => self.keep_file(file, contestant)?,
            };
            let Some(name) = name else { continue };
            let is_doubted = matches!(
                scored.score(position),
                Some(Score::Wrong | Score::Unconfirmed)
            );
            let recorded = self
                .transcripts
                .get(&(scored.id.clone(), contestant.label()));
            let unrecorded = || {
                self.lineup
                    .program_of(contestant)
                    .map(Program::unrecorded_call)
            };
            let transcript = recorded.cloned().or_else(unrecorded).filter(|_| is_doubted);
            let own =
                transcript.map(|it| format!("\n== {}\n{}", contestant.label(), it.text(&name)));
            (notes
                .entry(name)
                .or_insert(scored.disputes.join("\n") + "\n"))
            .extend(own);
        }
        for (name, text) in notes {
            let file = self.kept.join(format!("{name}.txt"));
            if fs::read(&file)
                .ok()
                .is_none_or(|old| old != text.as_bytes())
            {
                destination::write(&file, |out| out.write_all(text.as_bytes()))?;
            }
        }
        Ok(())
    }

    /// Returns the name of the file. A whole optimisation is kept as the bound that is disputed.
    fn keep_task(
        &self,
        task: &Task,
        cheapest: Option<f64>,
        contestant: &Contestant,
    ) -> Result<Option<String>, LabError> {
        let bound = task
            .bound
            .or(cheapest.map(|cost| task.objective.cost_of(cost)));
        let format = contestant.format().unwrap_or(InputFormat::Qdimacs);
        if bound.is_none() || format == InputFormat::Gcnf {
            return Ok(None);
        }
        let (task, preset) = (
            Task {
                bound,
                ..task.clone()
            },
            contestant.preset()?,
        );
        let name = qbf_file_name(&task, &preset, format);
        if !self.kept.join(&name).exists()
            && let Some((source, cone)) = self.catalog.locate(&task)
        {
            let text = OutputEncoder::new(source, cone)?.qbf(
                &task,
                task.has_partition(),
                &preset,
                format.qbf(),
            )?;
            destination::write(&self.kept.join(&name), |out| out.write_all(&text.bytes))?;
        }
        Ok(Some(name))
    }

    fn keep_file(
        &self,
        file: &FileTask,
        contestant: &Contestant,
    ) -> Result<Option<String>, LabError> {
        let copy = file.copy_for(contestant.format());
        let format = contestant.format().unwrap_or(copy.format);
        let qbf_format = self
            .lineup
            .program_of(contestant)
            .map(|it| it.entry.qbf_format());
        let qbf_format = qbf_format.unwrap_or(format.qbf());
        let is_as_given = qbf_format == copy.format.qbf() && file.id.ends_with(format.extension());
        let name = match is_as_given && for_file_name(&file.id) == file.id {
            true => file.id.clone(),
            // The checksum keeps apart two that would come to the same name.
            false => {
                let checksum = sha256(format!("{} {qbf_format:?}", file.id).as_bytes());
                let stem = for_file_name(&circuit_name(file.id.as_ref()));
                format!("{stem}-{}.{}", &checksum[..8], format.extension())
            }
        };
        if !self.kept.join(&name).exists()
            && let Ok(instance) = instance_for(copy, Some(qbf_format))
        {
            destination::write(&self.kept.join(&name), |out| out.write_all(&instance.bytes))?;
        }
        Ok(Some(name))
    }
}
