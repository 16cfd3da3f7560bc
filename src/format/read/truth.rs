//! The truth tables of the IWLS contests: a row of `0` and `1` for each output.
//!
//! A row starts with the value for all inputs 1, and input 0 changes fastest. A row with any other
//! digit is hexadecimal, as for ABC's `read_truth -f`, and so is each row of the same length.

use super::error::{Cause, Fault};
use super::limits::Limit;
use super::quote::Quoted;
use super::warning::{Oddity, Warnings};
use super::words::content_lines;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::netlist::Circuit;

/// A row is built in pieces of this many inputs, so that the node limit is seen in time.
const INPUTS_OF_A_PIECE: usize = 12;

pub(super) fn is_row(line: &str) -> bool {
    line.len() > 1 && line.bytes().all(|symbol| b"01".contains(&symbol))
}

fn is_hexadecimal(row: &str) -> bool {
    row.starts_with("0x") || row.contains(|c: char| c.is_ascii_hexdigit() && c > '1')
}

pub(super) fn parse(text: &str, warnings: &mut Warnings) -> Result<Circuit, Fault> {
    let rows =
        || content_lines(text).map(|(line, row)| (line, row.strip_prefix("0x").unwrap_or(row)));
    let hexadecimal = content_lines(text).position(|(_, row)| is_hexadecimal(row));
    let (model_line, model) = rows().nth(hexadecimal.unwrap_or(0)).ok_or(Cause::Empty)?;
    check_row(model, model.len()).map_err(|cause| cause.at(model_line))?;
    // One mistyped symbol in a binary table would otherwise add two inputs in silence.
    if hexadecimal.is_some() && is_nearly_binary(text) {
        warnings.add(model_line, Oddity::NearlyBinary);
    }
    let values = model.len() * if hexadecimal.is_some() { 4 } else { 1 };
    let input_count = values.ilog2() as usize;
    let mut aig = Aig::new(input_count);
    let mut outputs = Vec::new();
    for (line, row) in rows() {
        let is_binary = row.len() == values && !is_hexadecimal(row);
        let value = check_row(row, if is_binary { values } else { model.len() })
            .and_then(|()| Limit::Ports.check(outputs.len() + 1))
            .and_then(|()| build(&mut aig, row, !is_binary));
        outputs.push(value.map_err(|cause| cause.at(line))?);
    }
    // The names are ABC's, so that its `cec` can pair the ports.
    let inputs = (b'a'..).take(input_count).map(|letter| match letter {
        b'a'..=b'z' => char::from(letter).to_string(),
        _ => format!("x{}", letter - b'a'),
    });
    let names = (0..outputs.len()).map(|index| format!("F{index}"));
    let outputs = names.zip(outputs.iter().copied()).collect();
    let name = String::new();
    let mut circuit = Circuit::combinational(name, inputs.collect(), aig, outputs);
    circuit.inputs_are_unnamed = true;
    Ok(circuit)
}

fn is_nearly_binary(text: &str) -> bool {
    let symbols = || content_lines(text).flat_map(|(_, row)| row.bytes());
    let others = symbols().filter(|symbol| !b"01".contains(symbol)).count();
    !text.contains("0x") && others == 1 && symbols().count() >= 8
}

fn check_row(row: &str, expected: usize) -> Result<(), Cause> {
    let found = row.len();
    if let Some((at, symbol)) = row.match_indices(|c: char| !c.is_ascii_hexdigit()).next() {
        let (symbol, column) = (Quoted::from(symbol), at + 1);
        Err(Cause::TruthSymbol { symbol, column })
    } else if found != expected {
        Err(Cause::UnequalRows { found, expected })
    } else if !found.is_power_of_two() {
        Err(Cause::TruthLength(found))
    } else {
        Ok(())
    }
}

fn build(aig: &mut Aig, row: &str, is_hexadecimal: bool) -> Result<Lit, Cause> {
    let inputs: Vec<Lit> = (0..aig.input_count()).map(|i| aig.input(i)).collect();
    let (fast, slow) = inputs.split_at(inputs.len().min(INPUTS_OF_A_PIECE));
    let mut select = |data, selects| {
        let value = aig.select(data, selects);
        Limit::Nodes.check(aig.node_count()).map(|()| value)
    };
    let bits = if is_hexadecimal { 4 } else { 1 };
    let values = |&symbol: &u8| {
        let digit = char::from(symbol).to_digit(16).unwrap_or(0);
        (0..bits).map(move |bit| Lit::constant(digit >> bit & 1 == 1))
    };
    let pieces = row.as_bytes().rchunks((1 << fast.len()) / bits);
    let pieces = pieces.map(|piece| select(piece.iter().rev().flat_map(values).collect(), fast));
    let pieces = pieces.collect::<Result<_, _>>()?;
    select(pieces, slow)
}
