//! A second circuit that says where the outputs of the first matter.

use rustc_hash::FxHashMap;

use super::error::Cause;
use super::warning::{Oddity, Warnings};
use crate::circuit::care::Care;
use crate::circuit::netlist::Circuit;

/// The care sets of `circuit`, narrowed to where the outputs of `given` are 1.
pub(super) fn narrowed(
    circuit: &Circuit,
    given: &Circuit,
    warnings: &mut Warnings,
) -> Result<Care, Cause> {
    let inputs = input_places(circuit, given, warnings)?;
    let sources = output_sources(circuit.output_names(), given.output_names())?;
    let everywhere = || Care::everywhere(circuit.input_names().len(), sources.len());
    let mut care = circuit.care().cloned().unwrap_or_else(everywhere);
    let image = care.import(given.aig(), &inputs);
    for (output, &source) in sources.iter().enumerate() {
        care.narrow(output, given.output_literals()[source].mapped(&image));
    }
    Ok(care)
}

fn places_by_name(names: &[String]) -> FxHashMap<&str, usize> {
    names.iter().map(String::as_str).zip(0..).collect()
}

/// The input of `circuit` that each input of `given` stands for.
fn input_places(
    circuit: &Circuit,
    given: &Circuit,
    warnings: &mut Warnings,
) -> Result<Vec<usize>, Cause> {
    let (own, other) = (circuit.input_names(), given.input_names());
    if own == other || given.inputs_are_unnamed && own.len() == other.len() {
        if own != other {
            warnings.add_at(Default::default(), Oddity::CareByPosition);
        }
        return Ok((0..own.len()).collect());
    }
    let [own_places, other_places] = [own, other].map(places_by_name);
    let place = |name: &String| {
        let place = own_places.get(name.as_str()).copied();
        place.ok_or_else(|| Cause::ForeignCareInput(name.as_str().into()))
    };
    let places = other.iter().map(place).collect::<Result<_, _>>()?;
    // A care set need not read a declared clock.
    let mut required = circuit.inputs_before_clocks().iter();
    if let Some(name) = required.find(|name| !other_places.contains_key(name.as_str())) {
        return Err(Cause::MissingCareInput(name.as_str().into()));
    }
    for (names, places) in [(own, own_places), (other, other_places)] {
        let mut numbered = names.iter().enumerate();
        if let Some((_, name)) = numbered.find(|(at, name)| places[name.as_str()] != *at) {
            return Err(Cause::AmbiguousCareInput(name.as_str().into()));
        }
    }
    Ok(places)
}

/// For each of the `own` outputs, the `other` output that is its care set.
fn output_sources(own: &[String], other: &[String]) -> Result<Vec<usize>, Cause> {
    if other.len() == 1 {
        return Ok(vec![0; own.len()]);
    }
    if other.len() != own.len() {
        let (found, expected) = (other.len(), own.len());
        return Err(Cause::CareOutputCount { found, expected });
    }
    let [own_places, other_places] = [own, other].map(places_by_name);
    let by_name = own.iter().map(|name| other_places.get(name.as_str()));
    let by_name: Option<Vec<usize>> = by_name.map(|place| place.copied()).collect();
    if let Some(sources) = by_name.filter(|_| own_places.len() == own.len()) {
        return Ok(sources);
    }
    let is_misplaced =
        |(own, other): &(&String, &String)| own != other && own_places.contains_key(other.as_str());
    match own.iter().zip(other).find(is_misplaced) {
        Some((_, name)) => Err(Cause::MisplacedCareOutput(name.as_str().into())),
        None => Ok((0..own.len()).collect()),
    }
}
