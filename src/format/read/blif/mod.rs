//! BLIF: models made of covers, latches and instances of other models.

mod directives;
mod exdc;
mod model;
mod statements;

use super::elaborate::{self, Sorted};
use super::error::{Cause, Fault};
use super::hierarchy::{self, Model};
use super::library::Library;
use super::network::Network;
use super::warning::{Oddity, Warnings};
use super::{ReadOptions, Undriven};
use crate::circuit::netlist::Circuit;

pub(super) fn parse(
    text: &str,
    library: Option<&Library>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    // ABC ends a name at a backslash and the manual goes on with it, so the file decides.
    let split = Flat::of(text, library, options);
    let undriven = |flat: &Result<Flat<'_>, Fault>| match flat {
        Ok(flat) => flat.sorted.undriven.len(),
        Err(_) => usize::MAX,
    };
    let is_doubtful = undriven(&split) > 0;
    let text = is_doubtful.then(|| statements::with_words_joined(text));
    let joined = text.iter().flatten().map(|t| Flat::of(t, library, options));
    let best = [split].into_iter().chain(joined).min_by_key(undriven);
    best.expect("there is a reading")?
        .into_circuit(options.undriven, warnings)
}

/// One reading of a file, flattened.
struct Flat<'a> {
    sorted: Sorted<'a>,
    exdc: Option<Network<'a>>,
    tables: Vec<u8>,
    name: &'a str,
    line: u32,
    unended_at: Option<u32>,
    warnings: Warnings,
}

impl<'a> Flat<'a> {
    fn of(
        text: &'a str,
        library: Option<&'a Library>,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let mut warnings = Warnings::default();
        let file = model::parse(text, options.choice(), &mut warnings)?;
        let mut design = file.design;
        let top = hierarchy::choose_top(&design, options.top.as_deref(), &mut warnings)?;
        let Model { name, line, .. } = design.models[top];
        let mut exdc = None;
        for (owner, Model { line, network, .. }) in file.dont_cares {
            match &design.models[owner] {
                _ if owner == top => exdc = Some(network),
                inner => warnings.add(line, Oddity::InnerDontCares(inner.name.into())),
            }
        }
        if let Some(library) = library {
            library.link(&mut design, &mut warnings)?;
        }
        design.check_gates(&file.gates, library.is_some())?;
        let (network, tables) = design.flatten(top, &mut warnings)?;
        Ok(Flat {
            sorted: elaborate::sort(network)?,
            exdc,
            tables,
            name,
            line,
            unended_at: file.unended_at,
            warnings,
        })
    }

    fn into_circuit(self, undriven: Undriven, warnings: &mut Warnings) -> Result<Circuit, Fault> {
        warnings.append(self.warnings);
        let network = &self.sorted.network;
        let has_outputs = network.cut_outputs().next().is_some();

        // Many whole files lack `.end`, so it takes a second sign to call one cut off.
        if let Some(last_line) = self.unended_at {
            match self.sorted.undriven.first() {
                Some(&net) if undriven != Undriven::Input => {
                    return Err(Cause::UndrivenWithoutEnd(network.quoted(net)).at(last_line));
                }
                _ if !has_outputs => return Err(Cause::NoOutputs.at(last_line)),
                _ => warnings.add(last_line, Oddity::NoEnd),
            }
        }
        if !has_outputs {
            warnings.add(self.line, Oddity::NoOutputs);
        }
        let mut circuit = self.sorted.into_circuit(&self.tables, undriven, warnings)?;
        circuit.name = self.name.to_owned();
        if let Some(network) = self.exdc {
            circuit.set_care(exdc::care(network, &self.tables, &circuit)?);
        }
        Ok(circuit)
    }
}
