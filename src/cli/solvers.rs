//! `solvers`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::{Exit, Failure, console, values};
use crate::circuit::aig::Aig;
use crate::circuit::netlist::Circuit;
use crate::decompose::{Options, decompose};
use crate::encode::Preset;
use crate::external::{Config, ConfigError, Entry, Kind, Program};
use crate::problem::{BUILTIN, BUILTIN_PLAIN, Method, Operator, Status};
use crate::report::text::{Columns, for_terminal};
use crate::system::budget::Budget;

#[derive(Args)]
pub struct Arguments {
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// For one solver call
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    query_timeout: Duration,
}

/// A multiplexer: as an OR it must share its select input, so it takes both a yes and a no.
fn trial_circuit() -> Circuit {
    let mut aig = Aig::new(3);
    let output = aig.mux(aig.input(0), aig.input(1), aig.input(2));
    Circuit::combinational(
        "trial".into(),
        ["s", "a", "b"].map(String::from).into(),
        aig,
        vec![("f".into(), output)],
    )
}

/// Runs the solver in its place in the pipeline, and says how it did.
fn trial(name: &str, kind: Kind, arguments: &Arguments) -> Result<String, Failure> {
    let chosen = |own: Kind| if own == kind { name } else { BUILTIN }.to_string();
    let options = Options {
        operators: vec![Operator::Or],
        method: if kind == Kind::Mus {
            Method::Mus
        } else {
            Method::Optimum
        },
        solver: chosen(Kind::Qbf),
        mus_solver: chosen(Kind::Mus),
        sat_solver: chosen(Kind::Sat),
        fallback: false,
        query_timeout: arguments.query_timeout,
        jobs: 1,
        config: arguments.config.clone(),
        ..Options::default()
    };
    let result = decompose(&trial_circuit(), &options)?.results.remove(0);
    let answered = match kind {
        Kind::Qbf => result.status == Status::Optimal,
        Kind::Mus => result.found_by.as_deref() == Some(name),
        Kind::Sat => result.extras().confirmed_by.is_some(),
    };
    Ok(match result.extras().faults.first() {
        Some(fault) => format!("broken: {}", fault.cause),
        None if answered => "working".into(),
        None => "broken: no answer in time".into(),
    })
}

fn row(entry: &Entry, arguments: &Arguments) -> Result<[String; 5], Failure> {
    let kind = entry.format.kind();
    let state = match Program::find(entry) {
        Ok(program) => {
            let builds: Vec<String> = program
                .executables()
                .map(
                    |executable| match executable.identity(Budget::UNLIMITED).version {
                        Some(version) => format!("{version}, {}", executable.path.display()),
                        None => executable.path.display().to_string(),
                    },
                )
                .collect();
            format!(
                "{} ({})",
                trial(entry.name(), kind, arguments)?,
                builds.join("; ")
            )
        }
        Err(ConfigError::NotInstalled {
            hint: Some(hint), ..
        }) => format!("not installed: {hint}"),
        Err(_) => "not installed".into(),
    };
    let encoding = if kind == Kind::Qbf {
        entry.encoding.name.clone()
    } else {
        String::new()
    };
    Ok([
        entry.name().into(),
        kind.to_string(),
        entry.format.extension().into(),
        encoding,
        state,
    ])
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let config = Config::load(arguments.config.as_deref())?;
    console::catch_signals()?;
    let mut table = Columns::new(["name", "kind", "format", "encoding", "state"]);
    for name in [BUILTIN, BUILTIN_PLAIN] {
        table.row([
            name.into(),
            Kind::Qbf.to_string(),
            String::new(),
            String::new(),
            trial(name, Kind::Qbf, &arguments)?,
        ]);
    }
    for entry in config.entries() {
        table.row(row(entry, &arguments)?);
    }
    let picks = [Kind::Qbf, Kind::Mus, Kind::Sat].map(|kind| {
        let installed = config
            .of_kind(kind)
            .find(|entry| Program::find(entry).is_ok());
        format!("{} for {kind}", installed.map_or(BUILTIN, Entry::name))
    });
    console::print(|out| {
        table.write(out)?;
        writeln!(out, "\nauto takes {}", for_terminal(&picks.join(", ")))?;
        writeln!(
            out,
            "encoding presets: {}",
            Preset::names().collect::<Vec<_>>().join(", ")
        )?;
        Config::user_file().map_or(Ok(()), |file| {
            writeln!(out, "your own entries go in {}", file.display())
        })
    })?;
    Ok(Exit::Finished)
}
