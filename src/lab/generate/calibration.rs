//! Growing a family until its instances are beyond the given solvers.
//!
//! The true and the false instances each grow on their own, since one kind is often far harder.

use std::iter::successors;
use std::time::Duration;

use rayon::prelude::*;

use super::calibrated::{Calibrated, Series};
use super::{Family, Generator, Unproved, description, scaling_plot};
use crate::encode::Preset;
use crate::external::Program;
use crate::lab::LabError;
use crate::lab::compare::{Score, Setup};
use crate::lab::dump::{Dumped, InstanceWriter};
use crate::lab::judge::{Defect, Judge};
use crate::lab::manifest;
use crate::lab::output_encoder::OutputEncoder;
use crate::lab::submission::Candidate;
use crate::lab::task::Task;

pub struct Calibration<'a> {
    pub programs: &'a [Program],
    /// For one run.
    pub limit: Duration,
    /// The runs that are made at once.
    pub jobs: usize,
    /// Hears of each instance before the solvers get it.
    pub on_instance: &'a (dyn Fn(&Task) + Sync),
}

/// Each size is a fifth above the last, or else one more.
fn sizes_to_try(family: &Family) -> impl Iterator<Item = usize> {
    let largest = *family.sizes.end();
    successors(Some(*family.sizes.start()), move |&size| {
        (size < largest).then(|| largest.min(size + (size / 5).max(1)))
    })
}

impl Calibration<'_> {
    /// The `generator` has one preset. What was measured is written, even after an interrupt.
    pub fn run(&self, generator: &Generator) -> Result<(Dumped, Calibrated), LabError> {
        let folder = generator.dump.folder;
        if folder.join(manifest::FILE).exists() {
            let cause = "it has instances already, and a calibration needs a folder of its own";
            return Err(LabError::unusable(folder, cause));
        }
        description::check_folder(generator)?;
        let mut writer = generator.dump.open(true)?;
        let mut calibrated = Calibrated {
            series: [true, false].map(|truth| Series {
                truth,
                sizes: Vec::new(),
                candidates: Vec::new(),
            }),
            solvers: self.programs.iter().map(|it| it.name().into()).collect(),
            limit: self.limit,
            setup: Setup::here(self.programs, self.jobs),
            unproved: Unproved::default(),
            faults: Vec::new(),
        };
        match self.grow(generator, &mut writer, &mut calibrated) {
            Ok(()) | Err(LabError::Interrupted) => {}
            Err(error) => return Err(error),
        }
        let dumped = calibrated.write_manifest(writer)?;
        scaling_plot::write(generator.family, &calibrated, folder)?;
        description::write(generator, Some(&calibrated))?;
        Ok((dumped, calibrated))
    }

    fn grow(
        &self,
        generator: &Generator,
        writer: &mut InstanceWriter,
        calibrated: &mut Calibrated,
    ) -> Result<(), LabError> {
        let preset = &generator.dump.presets[0];
        for size in sizes_to_try(generator.family) {
            if calibrated.series.iter().all(Series::is_beyond_solvers) {
                break;
            }
            let Some(member) = generator.member(size, &mut calibrated.unproved)? else {
                break;
            };
            let encoder = member.encoder()?;
            for series in calibrated
                .series
                .iter_mut()
                .filter(|it| !it.is_beyond_solvers())
            {
                let has_partition = series.truth == preset.form.truth_with_partition();
                let task = &member.tasks[usize::from(has_partition)];
                (self.on_instance)(task);
                let scores =
                    self.measure(&encoder, task, preset, series, &mut calibrated.faults)?;
                series.sizes.push(size);
                series.candidates.push(Candidate {
                    task: task.clone(),
                    has_partition,
                    scores,
                });
                member.write_circuit(generator.dump.folder)?;
                writer.write_qbfs(&encoder, std::slice::from_ref(task))?;
            }
        }
        Ok(())
    }

    /// Runs those solvers that solved the last instance of `series`. If they all fail, the others
    /// run too, so that an instance is open only if every solver has tried it.
    fn measure(
        &self,
        encoder: &OutputEncoder,
        task: &Task,
        preset: &Preset,
        series: &Series,
        faults: &mut Vec<String>,
    ) -> Result<Vec<Option<Score>>, LabError> {
        let is_solved = |score: &Option<Score>| score.is_some_and(|it| it.seconds().is_some());
        let run = |solver: usize| {
            let program = &self.programs[solver];
            let text = encoder.qbf(
                task,
                task.has_partition(),
                preset,
                program.entry.qbf_format(),
            )?;
            let text = String::from_utf8_lossy(&text.bytes);
            let run = Judge::new(program, self.limit).run(&text, Some(series.truth))?;
            let fault = (run.defect.as_ref().filter(|it| **it != Defect::Hang))
                .map(|defect| format!("{} on {}: {defect}", program.name(), task.id()));
            Ok::<_, LabError>((solver, run.score, fault))
        };
        let last = series.candidates.last();
        let (leading, behind): (Vec<usize>, Vec<usize>) = (0..self.programs.len())
            .partition(|&solver| last.is_none_or(|last| is_solved(&last.scores[solver])));
        let mut scores = vec![None; self.programs.len()];
        for solvers in [leading, behind] {
            if scores.iter().any(is_solved) {
                break;
            }
            let runs = solvers.into_par_iter().with_max_len(1).map(run);
            for (solver, score, fault) in runs.collect::<Result<Vec<_>, _>>()? {
                scores[solver] = Some(score);
                faults.extend(fault);
            }
        }
        Ok(scores)
    }
}
