//! Verilog and SystemVerilog, which an installed Yosys reads for us.

mod conflict;
mod elaboration;
mod failure;
mod file_list;
mod json;
mod lowering;
mod misreads;
mod models;
mod names;
mod options;
mod outline;
mod paths;
mod rewrite;
mod rtlil;
mod run;
mod script;
mod session;
mod sources;
mod stubs;
mod syntax;
mod undefined_modules;

use std::time::Duration;

use self::json::{Netlist, module_name};
use self::lowering::Lowered;
use self::models::Builder;
use self::names::Names;
pub(crate) use self::options::{Macro, Parameter, VerilogOptions};
use self::run::Yosys;
use self::session::Session;
use self::sources::Sources;
use super::error::{Cause, Fault};
use super::hierarchy::Design;
use super::library::Library;
use super::warning::{Oddity, Warnings};
use super::{ReadOptions, elaborate};
use crate::circuit::netlist::Circuit;

pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

pub(super) fn parse(
    text: &str,
    file_name: &str,
    library: Option<&Library>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    let yosys = Yosys::find(options.yosys_timeout.unwrap_or(DEFAULT_TIMEOUT))?;
    let mut sources = Sources::stage(&yosys, text, file_name, &options.verilog)?;
    let session = Session::new(&yosys, &mut sources, library, options)?;
    let Lowered {
        netlist, checks, ..
    } = session.lower(warnings)?;
    let circuit = into_circuit(&netlist, library, &sources, options, warnings)?;
    conflict::first(&checks, &sources).map_or(Ok(circuit), Err)
}

fn into_circuit(
    netlist: &Netlist,
    library: Option<&Library>,
    sources: &Sources<'_>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    let (top, module) = netlist.top()?;
    let (names, undefined) = (Names::of(netlist, module), options.undefined());
    let mut builder = Builder::new(netlist, &names, sources, undefined);
    let mut indexed = Warnings::default();
    let circuit = builder.models(top).and_then(|models| {
        let (line, tables) = (models[0].line, Vec::new());
        let mut design = Design { models, tables };
        if let Some(library) = library {
            library.link(&mut design, &mut indexed)?;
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
        let spot = match spot.file {
            Some(_) => spot,
            None => builder.spots.resolved(spot.line),
        };
        Fault { spot, cause }
    })?;
    circuit.name = module_name(top).to_owned();
    circuit.undefined = undefined;
    circuit.parameters = json::values(&module.parameter_default_values, &[]);
    Ok(circuit)
}
