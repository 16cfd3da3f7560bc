//! Rewrites a design so that evaluating its gates on 0, 1 and x gives what a simulator gives.
//!
//! Gates already follow Verilog for the bitwise and logical operators, `==` and `?:`. The rest of
//! IEEE 1364's rules become cells: `if` and `case` decide on exact matches, arithmetic spreads one
//! x over its whole result, and a read out of range is x.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::Writer;
use crate::format::read::yosys::outline::{Span, span};
use crate::format::read::yosys::rtlil::{
    self, Signal, Statement, constant, has_constant, indentation, keyword, operands, printed,
    statements,
};
use crate::format::read::yosys::sources::Sources;

pub fn rewritten(design: &str, casex: &FxHashSet<Span>, sources: &Sources<'_>) -> String {
    let is_casex = |place: &str| span(place, sources).is_some_and(|it| casex.contains(&it));
    let mut rewriter = Rewriter {
        new: Writer::new("ternary"),
        memories: FxHashMap::default(),
    };
    for statement in statements(design) {
        rewriter.new.note(&statement);
        match (statement.keyword(), statement.kind()) {
            ("process", _) => rewriter.process(statement, &is_casex),
            (_, Some("$eqx" | "$nex")) => rewriter.case_equality(statement),
            (_, Some(kind)) => rewriter.cell(statement, kind),
            (_, None) => rewriter.line(statement),
        }
    }
    rewriter.new.out
}

struct Rewriter<'a> {
    new: Writer<'a>,
    memories: FxHashMap<&'a str, Statement<'a>>,
}

impl<'a> Rewriter<'a> {
    fn line(&mut self, statement: Statement<'a>) {
        if statement.keyword() == "memory" {
            self.memories.insert(statement.name(), statement);
        }
        let head = &self.assignment(statement.head);
        Statement { head, ..statement }.write(&mut self.new.out);
    }

    /// Yosys replaces a constant x by whatever suits it, in front of a latch and in a shifter. So
    /// in assignments and operands it becomes a net.
    fn assignment(&mut self, line: &str) -> String {
        match has_constant(line, &['x']) {
            true => (self.new).assignment(line, |_, value| (value == "1'x").then_some('x')),
            false => line.to_owned(),
        }
    }

    fn operand(&mut self, signal: &str) -> String {
        let mut bits = self.new.wires.signal(signal);
        for bit in bits.iter_mut().filter(|bit| *bit == "1'x") {
            *bit = self.new.net_for('x');
        }
        printed(&bits)
    }

    /// Each `switch` becomes a chain of tests on matches, which are never x.
    fn process(&mut self, process: Statement<'_>, is_casex: &dyn Fn(&str) -> bool) {
        let (mut body, mut selectors, mut place) = (String::new(), FxHashMap::default(), None);
        for line in process.body.lines() {
            let (depth, signals) = (indentation(line), || self.new.wires.signals(operands(line)));
            let rewritten = match keyword(line) {
                "switch" => {
                    selectors.insert(depth + 2, (signals().concat(), place.is_some_and(is_casex)));
                    "switch 1'1".into()
                }
                "case" => {
                    let (selector, is_casex) = &selectors[&depth];
                    let items = signals().into_iter();
                    let tests = items.map(|item| printed(&self.matches(selector, item, *is_casex)));
                    format!("case {}", Vec::from_iter(tests).join(" , "))
                }
                "memwr" => self.memory_write(line),
                _ => self.assignment(line),
            };
            place = rtlil::source_place(line).or(place.filter(|_| keyword(line) == "attribute"));
            let _ = writeln!(body, "{}", rewritten.trim_end_matches('\n'));
        }
        Statement {
            body: &body,
            ..process
        }
        .write(&mut self.new.out);
    }

    fn matches(&mut self, selector: &Signal, item: Signal, is_casex: bool) -> Signal {
        let compared = selector.iter().cloned().zip(item);
        let (selector, item): (Signal, Signal) = compared.filter(|(_, bit)| bit != "1'-").unzip();
        if !is_casex || item.is_empty() {
            return self.identical(&selector, &item);
        }
        let equal = self.new.operator("$eq", &[&selector, &item], 1);
        let differs = self.identical(&equal, &constant('0', 1));
        self.new.operator("$not", &[&differs], 1)
    }

    /// A write to an unknown address does nothing.
    fn memory_write(&mut self, line: &str) -> String {
        let (memory, rest) = (keyword(operands(line)), operands(operands(line)));
        let (signals, priorities) = rest.rsplit_once(' ').unwrap_or_default();
        let [address, data, enable] = &self.new.wires.signals(signals)[..] else {
            return line.to_owned();
        };
        let unknown = self.has_x(address);
        let enable = self.new.unless(&unknown, enable, "1'0");
        let [address, data, enable] = [address, data, &enable].map(|it| printed(it));
        format!("memwr {memory} {address} {data} {enable} {priorities}")
    }

    fn case_equality(&mut self, cell: Statement<'_>) {
        let [a, b] = self.new.compared_by(cell);
        let mut value = self.identical(&a, &b);
        if cell.kind() == Some("$nex") {
            value = self.new.operator("$not", &[&value], 1);
        }
        self.new.replace_comparison(cell, value);
    }

    fn cell(&mut self, cell: Statement<'_>, kind: &str) {
        let mut body = String::new();
        let is_operator = kind.starts_with('$') && !kind.starts_with("$mem");
        for line in cell.body.lines() {
            let (port, signal) = (keyword(operands(line)), operands(operands(line)));
            let _ = if is_operator && keyword(line) == "connect" && has_constant(signal, &['x']) {
                let signal = self.operand(signal);
                writeln!(body, "connect {port} {signal}")
            } else {
                writeln!(body, "{line}")
            };
        }
        let cell = Statement {
            body: &body,
            ..cell
        };
        match kind {
            "$add" | "$sub" | "$neg" | "$mul" | "$pow" | "$div" | "$mod" | "$lt" | "$le"
            | "$gt" | "$ge" => self.arithmetic(cell, kind),
            "$shl" | "$shr" | "$sshl" | "$sshr" | "$shift" | "$shiftx" => self.shift(cell, kind),
            "$memrd" | "$memrd_v2" => self.memory_read(cell),
            _ => cell.write(&mut self.new.out),
        }
    }

    fn arithmetic(&mut self, cell: Statement<'_>, kind: &str) {
        let [a, b, result] = ["\\A", "\\B", "\\Y"].map(|port| self.new.port(cell, port));
        let mut undefined = self.has_x(&[a, b.clone()].concat());
        if matches!(kind, "$div" | "$mod") {
            let by_zero = self.new.operator("$logic_not", &[&b], 1);
            undefined = self.new.operator("$or", &[&undefined, &by_zero], 1);
        }
        let mut value = self.new.copy(cell, kind, "\\Y", None);
        // A comparison has one bit, and zeros above it.
        let is_comparison = matches!(kind, "$lt" | "$le" | "$gt" | "$ge");
        let zeros = value.split_off(if is_comparison { 1 } else { value.len() });
        let value = [self.x_if(&undefined, &value), zeros].concat();
        self.new.connect(&result, &value);
    }

    /// Yosys makes `$shiftx` of reading a part of a vector, and `$shift` of assigning to one.
    fn shift(&mut self, cell: Statement<'_>, kind: &str) {
        let [data, amount, result] = ["\\A", "\\B", "\\Y"].map(|port| self.new.port(cell, port));
        let (width, shifter) = (result.len(), kind.strip_suffix('x').unwrap_or(kind));
        let mut value = self.new.copy(cell, shifter, "\\Y", None);
        if kind == "$shiftx" {
            let within = self
                .new
                .copy(cell, shifter, "\\Y", Some(&constant('1', data.len())));
            let beyond = self.new.operator("$not", &[&within], width);
            let x = vec![self.new.net_for('x'); width];
            let beyond = self.new.operator("$and", &[&beyond, &x], width);
            value = self.new.operator("$xor", &[&value, &beyond], width);
        }
        let unknown = self.has_x(&amount);
        let value = match kind {
            "$shift" => self.new.unless(&unknown, &value, "1'0"),
            _ => self.x_if(&unknown, &value),
        };
        self.new.connect(&result, &value);
    }

    fn memory_read(&mut self, cell: Statement<'_>) {
        let [address, result] = ["\\ADDR", "\\DATA"].map(|port| self.new.port(cell, port));
        let name = cell
            .entry("parameter", "\\MEMID")
            .trim_matches('"')
            .replace("\\\\", "\\");
        let number = |option| self.memories.get(name.as_str())?.option(option);
        let (first, size) = (number("offset").unwrap_or(0), number("size"));
        let mut undefined = self.has_x(&address);
        if let Some(size) = size.filter(|_| first >= 0) {
            for (comparison, bound) in [("$lt", first), ("$ge", first + size)] {
                let bound = self.new.wires.signal(&bound.to_string());
                let beyond = self.new.operator(comparison, &[&address, &bound], 1);
                undefined = self.new.operator("$or", &[&undefined, &beyond], 1);
            }
        }
        let word = self
            .new
            .copy(cell, cell.kind().unwrap_or_default(), "\\DATA", None);
        let word = self.x_if(&undefined, &word);
        self.new.connect(&result, &word);
    }

    /// Verilog's `===`. No net is z here.
    fn identical(&mut self, x: &Signal, y: &Signal) -> Signal {
        match x.iter().chain(y).any(|bit| bit == "1'z") {
            true => constant('0', 1),
            false if x.is_empty() => constant('1', 1),
            false => self.new.operator("$eqx", &[x, y], 1),
        }
    }

    fn x_if(&mut self, condition: &Signal, value: &Signal) -> Signal {
        let x = self.new.net_for('x');
        self.new.unless(condition, value, &x)
    }

    fn has_x(&mut self, signal: &Signal) -> Signal {
        let parity = self.new.operator("$reduce_xor", &[signal], 1);
        self.identical(&parity, &constant('x', 1))
    }
}
