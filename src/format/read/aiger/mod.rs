//! AIGER 1.9, ASCII and binary.

mod cursor;
mod sections;
mod symbols;

use super::error::{Cause, Fault};
use super::order::{Cycle, children_first};
use super::warning::{Oddity, Warnings};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::latch::Latch;
use crate::circuit::netlist::{Circuit, Properties, Property};
use cursor::Cursor;
use sections::{Definition, Sections, Use};
use symbols::Symbols;

/// Such a file must not pass through text decoding.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    matches!(bytes, [b'a', b'i', b'g', b' ', b'0'..=b'9', ..])
}

pub(super) fn parse_text(text: &str, warnings: &mut Warnings) -> Result<Circuit, Fault> {
    if is_binary(text.trim_start().as_bytes()) {
        return Err(Cause::Header("a binary AIGER file was altered by a text editor").at(1));
    }
    parse(text.as_bytes(), warnings)
}

pub(super) fn parse(bytes: &[u8], warnings: &mut Warnings) -> Result<Circuit, Fault> {
    let mut cursor = Cursor::new(bytes);
    let sections = Sections::read(&mut cursor, is_binary(bytes))?;
    let mut symbols = Symbols::read(&mut cursor, &sections.header)?;
    let (aig, values) = build(&sections)?;
    let value = |used: &Use| match sections.definitions[used.literal as usize / 2] {
        Definition::None => Err(Cause::UndefinedLiteral(used.literal as usize).at(used.line)),
        _ => Ok(values[used.literal as usize / 2].negate_if(used.literal & 1 == 1)),
    };

    let mut properties = |letter, list: &[Vec<Use>]| {
        let property = |(uses, name): (&Vec<Use>, _)| {
            let literals = uses.iter().map(value).collect::<Result<_, _>>()?;
            Ok(Property { name, literals })
        };
        let named = list.iter().zip(symbols.take(letter));
        named.map(property).collect::<Result<Vec<_>, Fault>>()
    };
    let properties = Properties {
        constraints: properties('c', &sections.constraints)?,
        justice: properties('j', &sections.justice)?,
        fairness: properties('f', &sections.fairness)?,
    };
    let next_states = sections.latches.iter().map(|(next, _)| next);
    let outputs = sections.outputs.iter().chain(next_states).map(value);
    let outputs: Vec<Lit> = outputs.collect::<Result<_, _>>()?;
    if !properties.is_empty() {
        warnings.add(1, Oddity::UnusedProperties);
    }
    if outputs.is_empty() {
        warnings.add(1, Oddity::NoOutputs);
    }

    let (input_names, output_names, unnamed) = symbols.into_port_names();
    let outputs = output_names.into_iter().zip(outputs).collect();
    let mut circuit = Circuit::combinational(String::new(), input_names.into(), aig, outputs);
    let latch = |&(_, reset)| Latch::unclocked(reset);
    circuit.cut_at(sections.latches.iter().map(latch).collect(), Vec::new(), 0);
    circuit.bad_state_count = sections.header.bad_states;
    circuit.properties = properties;
    circuit.inputs_are_unnamed = (0..circuit.input_names().len()).all(|i| unnamed.contains(i));
    circuit.unnamed = unnamed;
    Ok(circuit)
}

/// The graph, and the value in it of each of the file's variables.
fn build(sections: &Sections) -> Result<(Aig, Vec<Lit>), Fault> {
    let definitions = &sections.definitions;
    let gate_of = |variable: u32| match definitions[variable as usize] {
        Definition::Gate(index) => Some(&sections.gates[index as usize]),
        _ => None,
    };
    let fanin = |variable, index| Some(gate_of(variable)?.fanins.get(index)? / 2);
    let count = definitions.len();
    let order = children_first(count, 0..count as u32, fanin).map_err(|Cycle(variables)| {
        let variable = variables[0];
        let line = gate_of(variable).map_or(1, |gate| gate.line);
        Cause::Cycle((2 * variable).to_string().as_str().into()).at(line)
    })?;

    let header = &sections.header;
    let mut aig = Aig::with_capacity(header.inputs + header.latches, sections.gates.len());
    let mut values = vec![Lit::FALSE; count];
    for variable in order {
        values[variable as usize] = match definitions[variable as usize] {
            Definition::None | Definition::Constant => continue,
            Definition::Input(index) => aig.input(index as usize),
            Definition::Gate(index) => {
                let gate = &sections.gates[index as usize];
                let [x, y] = gate.fanins.map(|literal| {
                    let literal = literal as usize;
                    match definitions[literal / 2] {
                        Definition::None => Err(Cause::UndefinedLiteral(literal).at(gate.line)),
                        _ => Ok(values[literal / 2].negate_if(literal & 1 == 1)),
                    }
                });
                aig.and(x?, y?)
            }
        };
    }
    Ok((aig, values))
}
