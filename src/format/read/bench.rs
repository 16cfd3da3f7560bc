//! BENCH: `INPUT(a)`, `OUTPUT(f)` and `f = GATE(a, b)`, one statement a line.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_till1};
use nom::character::complete::{char, hex_digit1};
use nom::combinator::{all_consuming, opt};
use nom::multi::many_m_n;
use nom::sequence::{delimited, preceded, terminated};

use super::error::{Cause, Fault};
use super::limits::Limit;
use super::network::{Function, NetLatch, Network};
use super::warning::{Oddity, Warnings};
use super::words::{Parsed, blanks, content_lines};
use super::{MuxOrder, ReadOptions, elaborate};
use crate::circuit::latch::{Latch, Reset};
use crate::circuit::netlist::Circuit;

/// ABC's own bound.
const MAX_LUT_FANINS: usize = 15;

enum Statement<'a> {
    Input(&'a str),
    Output(&'a str),
    Gate(GateLine<'a>),
}

struct GateLine<'a> {
    output: &'a str,
    kind: &'a str,
    table: Option<&'a str>,
    fanins: Vec<&'a str>,
}

fn name(input: &str) -> Parsed<'_, &str> {
    let ends = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | ',' | '=');
    preceded(blanks, take_till1(ends)).parse(input)
}

fn sign<'a>(sign: char) -> impl Parser<&'a str, Output = char, Error = ()> {
    preceded(blanks, char(sign))
}

fn port(input: &str) -> Parsed<'_, Statement<'_>> {
    let named = |keyword| delimited((tag_no_case(keyword), sign('(')), name, sign(')'));
    let input_port = named("INPUT").map(Statement::Input);
    alt((input_port, named("OUTPUT").map(Statement::Output))).parse(input)
}

fn gate(input: &str) -> Parsed<'_, Statement<'_>> {
    let table = preceded((blanks, tag_no_case("0x")), hex_digit1);
    let names = many_m_n(0, Limit::Nets.maximum(), terminated(name, opt(sign(','))));
    let fanins = delimited(sign('('), names, sign(')'));
    let (rest, (output, _, kind, table, fanins)) =
        (name, sign('='), name, opt(table), opt(fanins)).parse(input)?;
    let line = GateLine {
        output,
        kind,
        table,
        fanins: fanins.unwrap_or_default(),
    };
    Ok((rest, Statement::Gate(line)))
}

pub(super) fn is_port(line: &str) -> bool {
    all_consuming(port).parse(line).is_ok()
}

pub(super) fn parse(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    let mut reader = Reader {
        mux_order: options.mux_order,
        ..Reader::default()
    };
    for (number, line) in content_lines(text) {
        reader
            .statement(line, number, warnings)
            .map_err(|cause| cause.at(number))?;
    }
    let mut network = reader.network;
    if network.outputs.is_empty() && network.latches.is_empty() {
        return Err(Cause::NoOutputs.into());
    }
    for (name, value) in [("gnd", false), ("GND", false), ("vdd", true), ("VDD", true)] {
        network.imply_constant(name, value)?;
    }
    elaborate::sort(network)?.into_circuit(&reader.tables, options.undriven, warnings)
}

#[derive(Default)]
struct Reader<'a> {
    network: Network<'a>,
    mux_order: Option<MuxOrder>,
    tables: Vec<u8>,
    /// Counted in full, since a short table is padded with zeros.
    table_bits: usize,
}

impl<'a> Reader<'a> {
    fn statement(
        &mut self,
        text: &'a str,
        line: u32,
        warnings: &mut Warnings,
    ) -> Result<(), Cause> {
        let (_, statement) = all_consuming(alt((port, gate)))
            .parse(text)
            .map_err(|_| Cause::syntax("a BENCH statement such as f = AND(a, b)", text))?;
        match statement {
            Statement::Input(name) => self.network.add_input(name, line),
            Statement::Output(name) => self.network.add_output(name, line),
            Statement::Gate(gate) => self.gate(&gate, line, warnings),
        }
    }

    fn gate(
        &mut self,
        gate: &GateLine<'a>,
        line: u32,
        warnings: &mut Warnings,
    ) -> Result<(), Cause> {
        const MANY: usize = usize::MAX;
        let kind = gate.kind.to_ascii_uppercase();
        let (function, negated, arity) = match (kind.as_str(), gate.table) {
            ("AND", None) => (Function::And, false, 1..=MANY),
            ("NAND", None) => (Function::And, true, 1..=MANY),
            ("OR", None) => (Function::Or, false, 1..=MANY),
            ("NOR", None) => (Function::Or, true, 1..=MANY),
            ("XOR", None) => (Function::Xor, false, 1..=MANY),
            ("XNOR" | "NXOR", None) => (Function::Xor, true, 1..=MANY),
            ("BUF" | "BUFF", None) => (Function::And, false, 1..=1),
            ("NOT" | "INV", None) => (Function::And, true, 1..=1),
            ("GND", None) => (Function::Or, false, 0..=0),
            ("VDD", None) => (Function::Or, true, 0..=0),
            ("MUX", None) => {
                if self.mux_order.is_none() {
                    warnings.add(line, Oddity::MuxOrder);
                }
                (Function::Mux, false, 3..=3)
            }
            ("LUT", Some(table)) if gate.fanins.len() <= MAX_LUT_FANINS => {
                (self.lut(table, gate.fanins.len())?, false, 0..=MANY)
            }
            ("LUT", Some(_)) => return Err(gate.wrong_fanin_count()),
            ("LUT", None) => return Err(Cause::syntax("a table such as LUT 0x8", gate.kind)),
            ("DFF" | "DFFRSE", None) => return self.flip_flop(gate, Reset::DontCare, line),
            ("DFF0", None) => return self.flip_flop(gate, Reset::Zero, line),
            ("DFF1", None) => return self.flip_flop(gate, Reset::One, line),
            _ => return Err(Cause::UnknownGate(gate.kind.into())),
        };
        if !arity.contains(&gate.fanins.len()) {
            return Err(gate.wrong_fanin_count());
        }
        let fanins = match (function, self.mux_order, &gate.fanins[..]) {
            (Function::Mux, Some(MuxOrder::Locking), &[select, a, b]) => &[select, b, a],
            (_, _, fanins) => fanins,
        };
        self.network
            .add_named_gate(gate.output, function.negated_if(negated), fanins, line)
    }

    fn lut(&mut self, table: &str, fanins: usize) -> Result<Function, Cause> {
        let digits = table.trim_start_matches('0').chars().rev();
        let start = self.tables.len();
        self.tables
            .extend(digits.filter_map(|digit| Some(digit.to_digit(16)? as u8)));
        let digits = &self.tables[start..];
        let highest_bit = digits.last().map_or(0, |top| top.ilog2() as usize);
        if 4 * digits.len().saturating_sub(1) + highest_bit >= 1 << fanins {
            let table = format!("0x{table}").as_str().into();
            return Err(Cause::TruthTable { table, fanins });
        }
        self.table_bits += 1 << fanins;
        Limit::ExpandedSymbols.check(self.table_bits)?;
        Ok(Function::Lut {
            start: start as u32,
            digits: digits.len() as u32,
        })
    }

    fn flip_flop(&mut self, gate: &GateLine<'a>, reset: Reset, line: u32) -> Result<(), Cause> {
        // ABC writes every latch as DFFRSE(d, gnd, gnd, gnd, gnd).
        let next = match gate.fanins[..] {
            [next] => next,
            [next, a, b, c, d] if [a, b, c, d].iter().all(|p| p.eq_ignore_ascii_case("gnd")) => {
                next
            }
            [_, _, _, _, _] => return Err(Cause::FlipFlopPins),
            _ => return Err(gate.wrong_fanin_count()),
        };
        let latch = NetLatch {
            next: self.network.net(next, line)?,
            output: self.network.net(gate.output, line)?,
            latch: Latch::unclocked(reset),
        };
        self.network.add_latch(latch, line)
    }
}

impl GateLine<'_> {
    fn wrong_fanin_count(&self) -> Cause {
        Cause::FaninCount {
            gate: self.kind.into(),
            found: self.fanins.len(),
        }
    }
}
