//! The header and the numeric sections of an AIGER file, as they stand.

use super::cursor::{Cursor, numbers};
use crate::circuit::latch::Reset;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::limits::Limit;

#[derive(Clone, Copy, Default)]
pub(super) struct Header {
    pub max_variable: usize,
    pub inputs: usize,
    pub latches: usize,
    pub outputs: usize,
    pub gates: usize,
    pub bad_states: usize,
    pub constraints: usize,
    pub justice: usize,
    pub fairness: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Definition {
    None,
    Constant,
    /// Latches are numbered after the primary inputs.
    Input(u32),
    Gate(u32),
}

/// A literal that must turn out to be defined.
pub(super) struct Use {
    pub literal: u32,
    pub line: u32,
}

pub(super) struct Gate {
    pub fanins: [u32; 2],
    pub line: u32,
}

#[derive(Default)]
pub(super) struct Sections {
    pub header: Header,
    /// By variable.
    pub definitions: Vec<Definition>,
    pub latches: Vec<(Use, Reset)>,
    /// The bad states are last.
    pub outputs: Vec<Use>,
    pub constraints: Vec<Vec<Use>>,
    pub justice: Vec<Vec<Use>>,
    pub fairness: Vec<Vec<Use>>,
    pub gates: Vec<Gate>,
}

impl Header {
    fn read(cursor: &mut Cursor<'_>, binary: bool) -> Result<Header, Fault> {
        let line = cursor.next_line().ok_or(Cause::Empty)?;
        let counts = line
            .split_at_checked(3)
            .filter(|(magic, _)| binary || magic.eq_ignore_ascii_case(b"aag"))
            .and_then(|(_, counts)| numbers(counts, 5));
        let Some([m, i, l, o, a, b, c, j, f]) = counts else {
            return Err(cursor.unexpected("an AIGER header, aag or aig and 5 to 9 counts", line));
        };
        let header = Header {
            max_variable: m,
            inputs: i,
            latches: l,
            outputs: o,
            gates: a,
            bad_states: b,
            constraints: c,
            justice: j,
            fairness: f,
        };
        header
            .check(binary)
            .map_err(|cause| cause.at(cursor.line))?;
        Ok(header)
    }

    /// Comes before any allocation, as the inputs of a binary file cost it no bytes.
    fn check(&self, binary: bool) -> Result<(), Cause> {
        let sum = |counts: &[usize]| counts.iter().copied().fold(0, usize::saturating_add);
        let defined = sum(&[self.inputs, self.latches, self.gates]);
        let properties = sum(&[
            self.bad_states,
            self.constraints,
            self.justice,
            self.fairness,
        ]);
        Limit::Nodes.check(self.max_variable.max(defined))?;
        Limit::Ports.check(self.inputs + self.latches)?;
        Limit::Ports.check(sum(&[self.outputs, self.latches, properties]))?;
        // In an ASCII file a small M shows up as a literal out of range, which names its line.
        if binary && defined != self.max_variable {
            return Err(Cause::Header("a binary file needs M = I + L + A"));
        }
        Ok(())
    }
}

impl Sections {
    pub fn read(cursor: &mut Cursor<'_>, binary: bool) -> Result<Sections, Fault> {
        let header = Header::read(cursor, binary)?;
        let mut sections = Sections {
            header,
            definitions: vec![Definition::None; header.max_variable + 1],
            ..Sections::default()
        };
        sections.definitions[0] = Definition::Constant;
        for index in 0..header.inputs {
            let [literal] = match binary {
                true => [2 * (index + 1)],
                false => cursor.numbers(1, "an input literal")?,
            };
            sections.define(literal, Definition::Input(index as u32), cursor.line)?;
        }
        for index in header.inputs..header.inputs + header.latches {
            sections.read_latch(cursor, index, binary)?;
        }
        sections.outputs = sections.uses(cursor, header.outputs + header.bad_states)?;
        sections.constraints = sections.groups(cursor, vec![1; header.constraints])?;
        let sizes = justice_sizes(cursor, header.justice)?;
        sections.justice = sections.groups(cursor, sizes)?;
        sections.fairness = sections.groups(cursor, vec![1; header.fairness])?;
        for index in 0..header.gates {
            let [output, x, y] = match binary {
                true => binary_gate(cursor, &header, index)?,
                false => cursor.numbers(3, "an AND gate of three literals")?,
            };
            let line = cursor.line;
            sections.define(output, Definition::Gate(index as u32), line)?;
            let fanins = [sections.in_range(x, line)?, sections.in_range(y, line)?];
            sections.gates.push(Gate { fanins, line });
        }
        Ok(sections)
    }

    fn read_latch(
        &mut self,
        cursor: &mut Cursor<'_>,
        index: usize,
        binary: bool,
    ) -> Result<(), Fault> {
        let [own, next, reset] = if binary {
            let [next, reset] = cursor.numbers(1, "a latch: next state [reset]")?;
            [2 * (index + 1), next, reset]
        } else {
            cursor.numbers(2, "a latch: literal, next state [reset]")?
        };
        let line = cursor.line;
        self.define(own, Definition::Input(index as u32), line)?;
        let reset = match reset {
            0 => Reset::Zero,
            1 => Reset::One,
            _ if reset == own => Reset::DontCare,
            _ => return Err(Cause::LatchReset(reset).at(line)),
        };
        let literal = self.in_range(next, line)?;
        self.latches.push((Use { literal, line }, reset));
        Ok(())
    }

    fn uses(&self, cursor: &mut Cursor<'_>, count: usize) -> Result<Vec<Use>, Fault> {
        let read = |_| {
            let [literal] = cursor.numbers(1, "one literal")?;
            let line = cursor.line;
            self.in_range(literal, line)
                .map(|literal| Use { literal, line })
        };
        (0..count).map(read).collect()
    }

    fn groups(&self, cursor: &mut Cursor<'_>, sizes: Vec<usize>) -> Result<Vec<Vec<Use>>, Fault> {
        sizes.into_iter().map(|n| self.uses(cursor, n)).collect()
    }

    fn in_range(&self, literal: usize, line: u32) -> Result<u32, Fault> {
        let maximum = self.header.max_variable;
        if literal / 2 > maximum {
            return Err(Cause::LiteralOutOfRange { literal, maximum }.at(line));
        }
        Ok(literal as u32)
    }

    fn define(&mut self, literal: usize, definition: Definition, line: u32) -> Result<(), Fault> {
        self.in_range(literal, line)?;
        if literal < 2 || literal & 1 == 1 {
            return Err(Cause::NotAVariable(literal).at(line));
        }
        if self.definitions[literal / 2] != Definition::None {
            return Err(Cause::DefinedTwice(literal).at(line));
        }
        self.definitions[literal / 2] = definition;
        Ok(())
    }
}

fn justice_sizes(cursor: &mut Cursor<'_>, count: usize) -> Result<Vec<usize>, Fault> {
    let mut total: usize = 0;
    let read = |_| {
        let [size] = cursor.numbers(1, "the size of a justice property")?;
        total = total.saturating_add(size);
        let room = Limit::Ports.check(total);
        room.map(|()| size).map_err(|cause| cause.at(cursor.line))
    };
    (0..count).map(read).collect()
}

fn binary_gate(
    cursor: &mut Cursor<'_>,
    header: &Header,
    index: usize,
) -> Result<[usize; 3], Cause> {
    let output = 2 * (header.inputs + header.latches + index + 1);
    let (first, second) = (cursor.delta()?, cursor.delta()?);
    if first == 0 || first + second > output as u64 {
        return Err(Cause::BinaryGate(index));
    }
    let x = output - first as usize;
    Ok([output, x, x - second as usize])
}
