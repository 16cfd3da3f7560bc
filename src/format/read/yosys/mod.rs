//! Verilog, SystemVerilog and cell libraries, which an installed Yosys reads for us.

mod conflict;
mod json;
mod library;
mod models;
mod names;
mod paths;
mod run;
mod script;

use std::fs::{self, File};
use std::io::BufReader;
use std::os::unix::fs::symlink;
use std::path::{self, Path};
use std::time::Duration;

use self::json::{Netlist, unescaped};
use self::models::Builder;
use self::names::Names;
use self::paths::Paths;
use self::run::{Said, Yosys};
use self::script::Script;
use super::error::{Cause, Fault, Spot};
use super::hierarchy::Design;
use super::limits::Limit;
use super::quote::Listed;
use super::warning::{Oddity, Warnings};
use super::{ReadOptions, blif, detect, elaborate};
use crate::circuit::netlist::Circuit;

pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

/// Yosys warns of these, which are right and change nothing for us.
const ROUTINE: [&str; 4] = [
    "Replacing memory",
    "Replacing floating point parameter",
    "Complex async reset",
    "legacy hot comments",
];

fn find(purpose: &'static str, options: &ReadOptions) -> Result<Yosys, Cause> {
    Yosys::find(purpose, options.yosys_timeout.unwrap_or(DEFAULT_TIMEOUT))
}

/// The cells of `--liberty` as BLIF, if it is given.
pub(super) fn library(options: &ReadOptions) -> Result<Option<String>, Fault> {
    let convert = |liberty| library::as_blif(&find("a Liberty file", options)?, liberty);
    options.liberty.as_deref().map(convert).transpose()
}

pub(super) fn parse(
    text: &str,
    file_name: &str,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    let yosys = find("Verilog", options)?;
    let library = options.liberty.as_deref();
    let library = library.map(|l| library::as_blif(&yosys, l)).transpose()?;

    // Through this link, includes, memory files and other modules are found beside the file.
    let folder = Path::new(file_name).parent().unwrap_or(Path::new(""));
    path::absolute(folder.join("."))
        .and_then(|folder| symlink(folder, yosys.path("source")))
        .map_err(Cause::YosysIo)?;
    let paths = Paths {
        design: yosys.path("source/bidec-pipe.v"),
        copy: yosys.path(script::COPY),
        folder: yosys.path("source/"),
        file_name,
        text,
        last_line: text.lines().count() as u32,
    };
    let script = Script::prepare(&yosys, &paths, options)?;
    let said = run_in_either_dialect(&yosys, &script, &paths)?;
    let roots = script::modules_in(&script.roots);
    if let Some(error) = said.error {
        return Err(failure(&error, &roots, &paths, options));
    }
    let is_routine = |warning: &&String| ROUTINE.iter().any(|text| warning.contains(text));
    // Finding a line reads the whole text, and only the first few are shown.
    for warning in said.warnings.iter().filter(|w| !is_routine(w)).take(50) {
        let (spot, message) = paths.located(warning, "Warning: ");
        warnings.add_at(spot, Oddity::Yosys(message));
    }

    let netlist = read_netlist(&script.netlist)?;
    let mut modules = netlist.modules.iter();
    let top = modules.find(|(_, m)| m.attributes.top.is_some() && m.attributes.blackbox.is_none());
    let (top, _) = top.ok_or(Cause::NoModule)?;
    if options.top.is_none() {
        let used = script::modules_in(&script.used);
        for unused in roots.iter().filter(|root| !used.contains(root)) {
            let (unused, top) = (unused.as_str().into(), unescaped(top).into());
            warnings.add_at(Spot::default(), Oddity::UnusedModel { unused, top });
        }
    }
    let circuit = into_circuit(&netlist, top, library.as_deref(), &paths, options, warnings)?;
    let checks = fs::read_to_string(&script.checks).map_err(Cause::YosysIo)?;
    conflict::first(&checks, &paths).map_or(Ok(circuit), Err)
}

fn failure(error: &str, roots: &[String], paths: &Paths<'_>, options: &ReadOptions) -> Fault {
    if let Some(top) = &options.top
        && error.contains(script::WRAPPER)
    {
        let known = Listed::new(roots.iter().map(|name| name.as_str().into()));
        let top = top.as_str().into();
        return Cause::UnknownTop { top, known }.into();
    }
    let (spot, message) = paths.located(error, "ERROR: ");
    let cause = match error.contains("is not part of the design") {
        true => Cause::UnknownModule(message),
        false => Cause::Yosys(message),
    };
    Fault { spot, cause }
}

/// SystemVerilog's keywords are names in older designs, and `.v` files are in either language.
fn run_in_either_dialect(yosys: &Yosys, script: &Script, paths: &Paths<'_>) -> Result<Said, Cause> {
    let is_sv = detect::extension(paths.file_name) == "sv";
    let first = yosys.run(&script.text(is_sv))?;
    if is_sv || first.error.is_none() {
        return Ok(first);
    }
    let second = yosys.run(&script.text(true))?;
    // The error of the dialect that came further is the one to mend.
    let progress = |said: &Said| match &said.error {
        Some(error) if error.contains("syntax error") => {
            (0, paths.located(error, "ERROR: ").0.line)
        }
        Some(_) => (1, None),
        None => (2, None),
    };
    Ok(if progress(&second) > progress(&first) {
        second
    } else {
        first
    })
}

fn read_netlist(path: &str) -> Result<Netlist, Cause> {
    let file = File::open(path).map_err(Cause::YosysIo)?;
    let length = file.metadata().map_err(Cause::YosysIo)?.len();
    Limit::NetlistBytes.check(usize::try_from(length).unwrap_or(usize::MAX))?;
    serde_json::from_reader(BufReader::new(file)).map_err(|error| Cause::YosysIo(error.into()))
}

fn into_circuit(
    netlist: &Netlist,
    top: &str,
    library: Option<&str>,
    paths: &Paths<'_>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    let names = Names::of(netlist, &netlist.modules[top]);
    let mut builder = Builder::new(netlist, &names, paths);
    let mut indexed = Warnings::default();
    let circuit = builder.models(top).and_then(|models| {
        let (line, tables) = (models[0].line, Vec::new());
        let mut design = Design { models, tables };
        if let Some(library) = library {
            blif::add_library(&mut design, library)?;
        }
        let (network, tables) = design.flatten(0, &mut indexed)?;
        if network.cut_outputs().next().is_none() {
            indexed.add(line, Oddity::NoOutputs);
        }
        elaborate::sort(network)?.into_circuit(&tables, options.undriven, &mut indexed)
    });

    for (spot, oddity) in indexed.0 {
        warnings.add_at(builder.spots.resolved(spot.line), oddity);
    }
    let mut circuit = circuit.map_err(|Fault { spot, mut cause }| {
        if let Cause::TwoDrivers { other_line, .. } = &mut cause {
            *other_line = builder.spots.resolved(Some(*other_line)).line.unwrap_or(0);
        }
        let spot = builder.spots.resolved(spot.line);
        Fault { spot, cause }
    })?;
    circuit.name = unescaped(top).to_owned();
    circuit.parameters = json::values(&netlist.modules[top].parameter_default_values, &[]);
    Ok(circuit)
}
