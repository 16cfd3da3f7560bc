//! The truth tables of the IWLS contests: a row of `0` and `1` for each output.
//!
//! A row starts with the value for all inputs 1, and input 0 changes fastest.

use super::error::{Cause, Fault};
use super::limits::Limit;
use super::quote::Quoted;
use super::words::content_lines;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::netlist::Circuit;

/// A row is built in pieces of this many inputs, so that the node limit is seen in time.
const INPUTS_OF_A_PIECE: usize = 12;

pub(super) fn is_row(line: &str) -> bool {
    line.len() > 1 && line.bytes().all(|symbol| b"01".contains(&symbol))
}

pub(super) fn parse(text: &str) -> Result<Circuit, Fault> {
    let (_, first) = content_lines(text).next().ok_or(Cause::Empty)?;
    let input_count = first.len().ilog2() as usize;
    let mut aig = Aig::new(input_count);
    let mut outputs = Vec::new();
    for (line, row) in content_lines(text) {
        let value = check_row(row, first.len())
            .and_then(|()| Limit::Ports.check(outputs.len() + 1))
            .and_then(|()| build(&mut aig, row.as_bytes()));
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

fn check_row(row: &str, expected: usize) -> Result<(), Cause> {
    let found = row.len();
    if let Some((at, symbol)) = row.match_indices(|c| !matches!(c, '0' | '1')).next() {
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

fn build(aig: &mut Aig, row: &[u8]) -> Result<Lit, Cause> {
    let inputs: Vec<Lit> = (0..aig.input_count()).map(|i| aig.input(i)).collect();
    let (fast, slow) = inputs.split_at(inputs.len().min(INPUTS_OF_A_PIECE));
    let mut select = |data, selects| {
        let value = aig.select(data, selects);
        Limit::Nodes.check(aig.node_count()).map(|()| value)
    };
    let pieces = row.rchunks(1 << fast.len()).map(|piece| {
        let values = piece.iter().rev().map(|&s| Lit::constant(s == b'1'));
        select(values.collect(), fast)
    });
    let pieces = pieces.collect::<Result<_, _>>()?;
    select(pieces, slow)
}
