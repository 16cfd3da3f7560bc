//! `solvers`

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::solver_trial::{Trial, TrialOutcome};
use super::{Exit, Failure, console, values};
use crate::encode::Preset;
use crate::external::{Config, ConfigError, Entry, Kind, Program};
use crate::problem::{BUILTIN, BUILTIN_PLAIN};
use crate::report::text::{Columns, for_terminal};
use crate::system::budget::Budget;

const BUILT_IN_SOLVERS: [&str; 2] = [BUILTIN, BUILTIN_PLAIN];

#[derive(Args)]
pub struct Arguments {
    /// Try only these, by name or by the path of a program, and exit with 1 unless all work
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// For one solver call
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    query_timeout: Duration,
}

/// One solver, as it was found.
struct Row {
    cells: [String; 5],
    is_working: bool,
    program: Option<Program>,
}

fn state(outcome: &TrialOutcome) -> String {
    match outcome {
        TrialOutcome::Working => "working".into(),
        TrialOutcome::NoAnswer => "broken: no answer in time".into(),
        TrialOutcome::Broken(fault) => format!("broken: {}", fault.cause),
    }
}

fn built_in_row(name: &str, trial: &Trial) -> Result<Row, Failure> {
    let outcome = trial.run(name, Kind::Qbf)?;
    Ok(Row {
        cells: [name, &Kind::Qbf.to_string(), "", "", &state(&outcome)].map(String::from),
        is_working: matches!(outcome, TrialOutcome::Working),
        program: None,
    })
}

/// The version and path of the solver, and of its preprocessor.
fn builds(program: &Program) -> String {
    let builds = program.executables().map(|executable| {
        match executable.identity(Budget::UNLIMITED).version {
            Some(version) => format!("{version}, {}", executable.path.display()),
            None => executable.path.display().to_string(),
        }
    });
    Vec::from_iter(builds).join("; ")
}

fn external_row(entry: &Entry, trial: &Trial) -> Result<Row, Failure> {
    let (kind, found) = (entry.format.kind(), Program::find(entry));
    let (state, is_working) = match &found {
        Ok(program) => {
            let outcome = trial.run(&entry.choice(), kind)?;
            let state = format!("{} ({})", state(&outcome), builds(program));
            (state, matches!(outcome, TrialOutcome::Working))
        }
        Err(ConfigError::NotInstalled {
            hint: Some(hint), ..
        }) => (format!("not installed: {hint}"), false),
        Err(_) => ("not installed".into(), false),
    };
    let encoding = if kind == Kind::Qbf {
        &entry.encoding.name
    } else {
        ""
    };
    let (name, format) = (entry.name(), entry.format.extension());
    Ok(Row {
        cells: [name, &kind.to_string(), format, encoding, &state].map(String::from),
        is_working,
        program: found.ok(),
    })
}

fn write_choices(config: &Config, out: &mut dyn Write) -> io::Result<()> {
    let picks = [Kind::Qbf, Kind::Mus, Kind::Sat].map(|kind| {
        let installed = config
            .of_kind(kind)
            .find(|entry| Program::find(entry).is_ok());
        format!("{} for {kind}", installed.map_or(BUILTIN, Entry::name))
    });
    writeln!(out, "\nauto takes {}", for_terminal(&picks.join(", ")))?;
    writeln!(
        out,
        "encoding presets: {}",
        Preset::names().collect::<Vec<_>>().join(", ")
    )?;
    Config::user_file().map_or(Ok(()), |file| {
        writeln!(out, "your own entries go in {}", file.display())
    })
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let trial = Trial {
        config: arguments.config.as_deref(),
        query_timeout: arguments.query_timeout,
    };
    let config = Config::load(trial.config)?;
    console::catch_signals()?;
    let is_whole_list = arguments.names.is_empty();
    let names: Vec<&str> = match is_whole_list {
        true => (BUILT_IN_SOLVERS
            .into_iter()
            .chain(config.entries().map(Entry::name)))
        .collect(),
        false => arguments.names.iter().map(String::as_str).collect(),
    };
    let row = |name| match BUILT_IN_SOLVERS.contains(&name) {
        true => built_in_row(name, &trial),
        false => external_row(&config.named(name, None)?, &trial),
    };
    let rows = names
        .into_iter()
        .map(row)
        .collect::<Result<Vec<Row>, _>>()?;

    let mut table = Columns::new(["name", "kind", "format", "encoding", "state"]);
    rows.iter().for_each(|row| table.row(row.cells.clone()));
    console::print(|out| table.write(out))?;
    if is_whole_list {
        console::print(|out| write_choices(&config, out))?;
        return Ok(Exit::Finished);
    }
    let mut exit = Exit::Finished;
    for row in rows.iter().filter(|row| !row.is_working) {
        row.program
            .iter()
            .try_for_each(|program| trial.advise(program))?;
        exit = Exit::Failed;
    }
    Ok(exit)
}
