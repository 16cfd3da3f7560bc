//! Writes a design in RTLIL, with new wires and cells among its statements.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::format::read::yosys::rtlil::{
    self, Signal, Statement, Wires, constant, keyword, operands, printed,
};

pub struct Writer<'a> {
    pub out: String,
    pub wires: Wires<'a>,
    /// Part of each new name, so that one rewriting can follow another.
    purpose: &'static str,
    names: usize,
    /// The net of the current module that stands for each digit.
    nets: FxHashMap<char, String>,
}

impl<'a> Writer<'a> {
    pub fn new(purpose: &'static str) -> Writer<'a> {
        Writer {
            out: String::new(),
            wires: Wires::default(),
            purpose,
            names: 0,
            nets: FxHashMap::default(),
        }
    }

    /// To be called on each statement of the design, in order.
    pub fn note(&mut self, statement: &Statement<'a>) {
        self.wires.note(statement);
        if statement.keyword() == "module" {
            self.nets.clear();
        }
    }

    /// A net that always has the value `digit`, which Yosys's passes do not take for a constant.
    pub fn net_for(&mut self, digit: char) -> String {
        if !self.nets.contains_key(&digit) {
            let net = self.operator("$xor", &[&constant(digit, 1), &constant('0', 1)], 1);
            self.nets.insert(digit, net.concat());
        }
        self.nets[&digit].clone()
    }

    /// `line`, if it is no assignment. Else each bit of the value becomes the net for the digit that
    /// `replacement` gives, from the bit of the target and that of the value.
    pub fn assignment(
        &mut self,
        line: &str,
        replacement: impl Fn(&str, &str) -> Option<char>,
    ) -> String {
        let is_assignment = matches!(keyword(line), "assign" | "connect");
        let signals = is_assignment.then(|| self.wires.signals(operands(line)));
        let Some([target, value]) = signals.as_deref() else {
            return line.to_owned();
        };
        let bits = target.iter().zip(value);
        let bits = bits
            .map(|(to, from)| replacement(to, from).map_or(from.clone(), |it| self.net_for(it)));
        let value = printed(&Vec::from_iter(bits));
        let start = &line[..rtlil::indentation(line)];
        format!("{start}{} {} {value}\n", keyword(line), printed(target))
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("${}${}", self.purpose, self.names)
    }

    pub fn port(&self, cell: Statement<'_>, port: &str) -> Signal {
        self.wires.signal(cell.entry("connect", port))
    }

    fn wire(&mut self, width: usize) -> Signal {
        let name = self.name();
        let _ = writeln!(self.out, "wire width {width} {name}");
        rtlil::wire(&name, width)
    }

    pub fn connect(&mut self, target: &Signal, value: &Signal) {
        let _ = writeln!(self.out, "connect {} {}", printed(target), printed(value));
    }

    /// A copy of `cell` as a `kind`, with other `data` if that is given. Returns its `output`.
    pub fn copy(
        &mut self,
        cell: Statement<'_>,
        kind: &str,
        output: &str,
        data: Option<&Signal>,
    ) -> Signal {
        let (result, name) = (self.wire(self.port(cell, output).len()), self.name());
        let _ = writeln!(self.out, "{}cell {kind} {name}", cell.attributes);
        for line in cell.body.lines() {
            let _ = match (keyword(line), keyword(operands(line)), data) {
                ("connect", port, _) if port == output => {
                    writeln!(self.out, "connect {port} {}", printed(&result))
                }
                ("connect", "\\A", Some(data)) => {
                    writeln!(self.out, "connect \\A {}", printed(data))
                }
                _ => writeln!(self.out, "{line}"),
            };
        }
        result
    }

    /// A cell on one or two unsigned operands.
    pub fn operator(&mut self, kind: &str, operands: &[&Signal], width: usize) -> Signal {
        let (result, name) = (self.wire(width), self.name());
        let _ = writeln!(self.out, "cell {kind} {name}");
        for (port, operand) in ["A", "B"].into_iter().zip(operands) {
            let (width, operand) = (operand.len(), printed(operand));
            let _ = writeln!(
                self.out,
                "parameter \\{port}_SIGNED 0\nparameter \\{port}_WIDTH {width}\nconnect \\{port} {operand}"
            );
        }
        let y = printed(&result);
        let _ = writeln!(
            self.out,
            "parameter \\Y_WIDTH {width}\nconnect \\Y {y}\n  end"
        );
        result
    }

    /// `value`, but `bit` throughout while `condition` is 1.
    pub fn unless(&mut self, condition: &Signal, value: &Signal, bit: &str) -> Signal {
        let (width, result, name) = (value.len(), self.wire(value.len()), self.name());
        let [a, b, s, y] =
            [value, &vec![bit.into(); width], condition, &result].map(|it| printed(it));
        let _ = writeln!(
            self.out,
            "cell $mux {name}\nparameter \\WIDTH {width}\n\
             connect \\A {a}\nconnect \\B {b}\nconnect \\S {s}\nconnect \\Y {y}\n  end"
        );
        result
    }

    /// The two operands of a comparison, extended to one width.
    pub fn compared_by(&self, cell: Statement<'_>) -> [Signal; 2] {
        let signs = ["\\A_SIGNED", "\\B_SIGNED"].map(|it| cell.entry("parameter", it));
        let [a, b] = ["\\A", "\\B"].map(|port| self.port(cell, port));
        let width = a.len().max(b.len());
        [a, b].map(|mut signal| {
            let sign = signal.last().filter(|_| signs == ["1"; 2]).cloned();
            signal.resize(width, sign.unwrap_or("1'0".into()));
            signal
        })
    }

    /// Drives the result of a comparison with the one bit of `value`.
    pub fn replace_comparison(&mut self, cell: Statement<'_>, mut value: Signal) {
        let result = self.port(cell, "\\Y");
        value.resize(result.len(), "1'0".into());
        self.connect(&result, &value);
    }
}
