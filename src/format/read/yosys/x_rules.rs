//! Rewrites a design so that evaluating its gates on 0, 1 and x gives what a simulator gives.
//!
//! Gates already follow Verilog for the bitwise and logical operators, `==` and `?:`. The rest of
//! IEEE 1364's rules become cells: `if` and `case` decide on exact matches, arithmetic spreads one
//! x over its whole result, and a read out of range is x.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Span, span};
use super::rtlil::{
    self, Signal, Statement, constant, has_constant, indentation, keyword, operands, printed,
    statements,
};
use super::rtlil_writer::Writer;
use super::sources::Sources;

pub(super) fn rewritten(design: &str, casex: &FxHashSet<Span>, sources: &Sources<'_>) -> String {
    let is_casex = |place: &str| span(place, sources).is_some_and(|it| casex.contains(&it));
    let mut rewriter = Rewriter::default();
    for statement in statements(design) {
        rewriter.new.wires.note(&statement);
        match (statement.keyword(), statement.kind()) {
            ("process", _) => rewriter.process(statement, &is_casex),
            (_, Some("$eqx" | "$nex")) => rewriter.case_equality(statement),
            (_, Some(kind)) => rewriter.cell(statement, kind),
            (_, None) => rewriter.line(statement),
        }
    }
    rewriter.new.out
}

#[derive(Default)]
struct Rewriter<'a> {
    new: Writer<'a>,
    memories: FxHashMap<&'a str, Statement<'a>>,
    /// The net of the current module that stands for x.
    x: Option<String>,
}

impl<'a> Rewriter<'a> {
    fn line(&mut self, statement: Statement<'a>) {
        match statement.keyword() {
            "module" => self.x = None,
            "memory" => self.memories.extend([(statement.name(), statement)]),
            _ => {}
        }
        let head = &self.assignment(statement.head);
        Statement { head, ..statement }.write(&mut self.new.out);
    }

    /// Yosys replaces a constant x by whatever suits it, in front of a latch and in a shifter. It
    /// leaves a net alone.
    fn x(&mut self, width: usize) -> Signal {
        let make = || {
            (self.new)
                .operator("$xor", &[&constant('x', 1), &constant('0', 1)], 1)
                .concat()
        };
        vec![self.x.get_or_insert_with(make).clone(); width]
    }

    fn with_net_for_x(&mut self, signal: Signal) -> String {
        let bits = signal.into_iter().map(|bit| {
            if bit == "1'x" {
                self.x(1).concat()
            } else {
                bit
            }
        });
        printed(&Vec::from_iter(bits))
    }

    /// `line`, with the net for x if it assigns that.
    fn assignment(&mut self, line: &str) -> String {
        let assigns_x = matches!(keyword(line), "assign" | "connect") && has_constant(line, &['x']);
        match assigns_x
            .then(|| self.new.wires.signals(operands(line)))
            .as_deref()
        {
            Some([target, value]) => {
                let value = self.with_net_for_x(value.clone());
                format!("{} {} {value}\n", keyword(line), printed(target))
            }
            _ => line.to_owned(),
        }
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
            let _ = writeln!(body, "{rewritten}");
        }
        // A complete `case` may now seem to need a latch, which Yosys refuses in an `always_comb`.
        let attributes = &process.attributes.replace("attribute \\always_comb 1", "");
        let (head, body) = (process.head, &body);
        Statement {
            attributes,
            head,
            body,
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
                let signal = self.with_net_for_x(self.new.wires.signal(signal));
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
            let x = self.x(width);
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
        let x = self.x(1).concat();
        self.new.unless(condition, value, &x)
    }

    fn has_x(&mut self, signal: &Signal) -> Signal {
        let parity = self.new.operator("$reduce_xor", &[signal], 1);
        self.identical(&parity, &constant('x', 1))
    }
}
