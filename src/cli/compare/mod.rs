//! `compare` and `merge`

mod arguments;
pub mod merge;
mod request;
mod scoring;

pub use self::arguments::Arguments;
use self::request::Request;
use super::lab_args::tell_left_out;
use super::solver_trial::Trial;
use super::values::distinct;
use super::{Exit, Failure, console};
use crate::decompose::with_threads;
use crate::lab::LabError;
use crate::lab::compare::{
    Benchmark, Comparison, Folder, Lineup, Location, Origins, Run, Runner, Score, SettingsFile,
    Setup, Summary, Wanted, duration, keep_disputed,
};
use crate::lab::task_selection::Catalog;
use crate::report::text::counted;
use crate::system::budget::Budget;

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let mut existing = Folder::existing(&arguments.out)?;
    let stored = existing.as_mut().and_then(|folder| folder.stored.take());
    let Request {
        settings,
        mut lineup,
        sources,
        files,
        search,
    } = Request::new(&arguments, stored.as_ref())?;
    let view = arguments.scoring.view(&settings)?;
    console::catch_signals()?;
    let setup = setup_of(&mut lineup, stored.as_ref(), &arguments)?;
    let (selection, jobs) = (settings.selection.clone(), arguments.jobs);
    let wanted = Wanted {
        settings,
        shard: arguments.shard,
        files,
        extends: arguments.extend,
    };
    let (mut settings_file, has_new_tasks) = wanted.applied_to(stored, &arguments.out)?;
    let folder = existing.map_or_else(|| Folder::create(&arguments.out), Ok)?;
    let mut catalog = Catalog::new(&sources, &selection);
    with_threads(jobs, || {
        catalog.add_supports(&mut settings_file.tasks)?;
        match has_new_tasks {
            true => settings_file.add_tasks(&mut catalog),
            false => Ok(()),
        }
    })??;
    tell_left_out(&catalog);
    sources
        .iter()
        .for_each(|it| settings_file.add_location(Location::of(it)));

    let mut comparison = Comparison::open(folder, settings_file)?;
    let needed = comparison.files_in_need(&lineup);
    let origins = Origins::find(needed.into_iter(), &search, selection.output_timeout)?;
    origins
        .warnings
        .iter()
        .for_each(|warning| console::warn(warning));
    comparison.begin(&lineup, &origins, &setup)?;
    let runner = Runner {
        comparison: &comparison,
        lineup: &lineup,
        setup: &setup,
        config: arguments.config.as_deref(),
        catalog: &catalog,
        origins: &origins,
    };
    let outcome = with_threads(jobs, || run_and_settle(&runner, jobs))?;

    let summary = comparison.publish(view)?;
    let exit = (arguments.scoring).show(&summary, &lineup.contestants, &arguments.out)?;
    let outcome = outcome.and(keep_disputed(
        &comparison.folder,
        &summary,
        &lineup,
        &catalog,
    ));
    advise(&summary, &lineup, &arguments)?;
    if outcome.is_err() {
        console::note(&"the same command carries on from here");
    }
    Ok(outcome.map(|()| exit)?)
}

/// Drops from `lineup` each program that the command does not name and that has been rebuilt.
fn setup_of(
    lineup: &mut Lineup,
    stored: Option<&SettingsFile>,
    arguments: &Arguments,
) -> Result<Setup, Failure> {
    let setup = Setup::here(&lineup.programs, arguments.jobs);
    // After an interrupt, it may lack a version.
    Budget::UNLIMITED.check().map_err(LabError::from)?;
    let changed = Vec::from_iter(setup.changed_solvers(stored.map_or(&[], |it| &it.setups)));
    let mut named = lineup.contestants.iter().filter_map(|it| it.program());
    if let Some(solver) = named.find(|name| changed.contains(name)) {
        return Err(Failure::message(format!(
            "{}: the folder was made with other settings (another build of {solver}); give this one its own --out, or a new name with --extend --solvers NAME=PATH",
            arguments.out.display()
        )));
    }
    if changed.is_empty() {
        return Ok(setup);
    }
    lineup
        .programs
        .retain(|program| !changed.contains(&program.name()));
    Ok(Setup::here(&lineup.programs, arguments.jobs))
}

fn run_and_settle(runner: &Runner, jobs: usize) -> Result<(), LabError> {
    let (comparison, settings) = (runner.comparison, &runner.comparison.settings_file.settings);
    let at_most = |count: usize, limit: f64| rounded_up(count.div_ceil(jobs) as f64 * limit);
    let can_run = |run: &Run| runner.lineup.can_run(run.contestant);
    let (pending, undone): (Vec<_>, Vec<_>) = comparison.pending().into_iter().partition(can_run);
    for solver in distinct(undone.iter().map(|run| &run.contestant.solver)) {
        let count = undone
            .iter()
            .filter(|it| it.contestant.solver == *solver)
            .count();
        console::warn(&format_args!(
            "{} of {solver} cannot be made until --solvers names the build that the folder has",
            counted(count, "run")
        ));
    }
    let (finished, count) = (comparison.runs().of_contestants.len(), pending.len());
    let mut plan = match finished {
        0 => format!("{} to do", counted(count, "run")),
        _ => format!(
            "carrying on: {} done, {count} to do",
            counted(finished, "run")
        ),
    };
    if count > 0 {
        plan += &format!(
            ", for which the solvers need at most {}",
            at_most(count, settings.time_limit())
        );
        let guarded = at_most(count, settings.wall_limit());
        plan.extend(
            settings
                .cpu_limit
                .map(|_| format!(" on an idle machine, and {guarded} under any load")),
        );
    }
    console::note(&plan);
    let bar = console::progress_bar(finished + count, "runs").with_position(finished as u64);
    runner.run(&pending, &|| bar.inc(1))?;
    drop(bar);

    let mut unsettled: Vec<Benchmark> = comparison.unsettled();
    unsettled.retain(|&benchmark| runner.origins.has_circuit_of(benchmark));
    if !unsettled.is_empty() {
        let longest = at_most(unsettled.len(), settings.selection.output_timeout);
        console::note(&format_args!(
            "the built-in engine settles {} with no known answer, in at most {longest}",
            counted(unsettled.len(), "instance")
        ));
    }
    let bar = console::progress_bar(unsettled.len(), "settled");
    runner.settle(&unsettled, &|| bar.inc(1))
}

/// A time in a unit that suits it.
fn rounded_up(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{} s", seconds.ceil()),
        120.0..7200.0 => format!("{} min", (seconds / 60.0).ceil()),
        _ => format!("{} h", (seconds / 360.0).ceil() / 10.0),
    }
}

/// Tells how to set up each program that has failed, if it has conventions of its own.
fn advise(summary: &Summary, lineup: &Lineup, arguments: &Arguments) -> Result<(), Failure> {
    let trial = Trial {
        config: arguments.config.as_deref(),
        query_timeout: duration(summary.settings.query_timeout),
    };
    let failed = summary
        .standings
        .iter()
        .filter(|it| it.count(Score::Failed) > 0);
    let names = failed.filter_map(|it| summary.settings.solvers[it.position?].program());
    let mut programs = distinct(names)
        .into_iter()
        .filter_map(|name| lineup.program_called(name));
    programs.try_for_each(|program| trial.advise(program))
}
