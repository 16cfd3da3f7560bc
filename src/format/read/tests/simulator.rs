//! Random Verilog, read through Yosys and held against Icarus on every input vector.

use std::collections::BTreeMap;
use std::process::Command;
use std::{env, fs};

use fastrand::Rng;

use super::evaluate;
use crate::circuit::care::Undefined;
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadOptions;
use crate::testing::outside::program;

const INPUTS: usize = 8;
const WIDTH: usize = 3;
const RESULTS: usize = 24;

const DECLARATIONS: &str = "\
    wire [2:0] a = in[2:0], b = in[5:3];
    wire [1:0] s = in[7:6];
    reg [2:0] rom [1:5];
    initial begin rom[1] = 5; rom[2] = 3; rom[3] = 6; rom[4] = 1; rom[5] = 7; end";

/// Two wires that are partly x for some inputs.
const WITH_X: &str = "\
    wire [2:0] u = s == 0 ? 3'bx1x : s == 1 ? {a[1:0], 1'bx} : b;
    wire [2:0] v = {a[0] & 1'bx, b[1] | 1'bx, s[0]};";

struct Generator {
    rng: Rng,
    /// Without, `x` stands only in comparisons, and no operator can make one.
    has_x: bool,
}

impl Generator {
    fn pick<'t>(&mut self, options: &'t str) -> &'t str {
        let options = Vec::from_iter(options.split(' '));
        options[self.rng.usize(..options.len())]
    }

    fn literal(&mut self, digits: &str) -> String {
        let digits = String::from_iter((0..WIDTH).map(|_| self.pick(digits)));
        format!("3'b{digits}")
    }

    fn variable(&mut self) -> &'static str {
        self.pick(if self.has_x { "a b u v u v" } else { "a b" })
    }

    fn expression(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.usize(..6) {
                0 => self.literal(if self.has_x { "0 1 0 1 x" } else { "0 1" }),
                _ => self.variable().into(),
            };
        };
        let [x, y, z] = [(); 3].map(|()| self.expression(depth));
        let w = self.variable();
        match self.rng.usize(..if self.has_x { 14 } else { 10 }) {
            0..=2 => format!("({x} {} {y})", self.pick("& | ^ ~^ && || == != === !==")),
            // A simulator may fold `x + 0` to its operand, so one side is no constant.
            3 | 4 => format!("({x} {} {w})", self.pick("+ - * < <= > >= << >>")),
            5 => format!("({}{x})", self.pick("~ ! - & | ^ ~& ~|")),
            6 => format!("({x} ? {y} : {z})"),
            7 => format!("{{$signed({x}) {} $signed({w})}}", self.pick("< + >>> ===")),
            8 => format!("({w} {} {})", self.pick("=== !=="), self.literal("0 1 x")),
            9 => format!("{{{w}[0], {}[2:1]}}", self.variable()),
            10 => format!("({x} {} {w})", self.pick("/ %")),
            11 => format!("{w}[{}]", self.variable()),
            12 => format!("{w}[{} +: 2]", self.variable()),
            _ => format!("rom[{w}]"),
        }
    }

    fn statement(&mut self, y: &str, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return format!("{y} = {};", self.expression(1));
        };
        let (w, test) = (self.variable(), self.expression(1));
        let branch = |it: &mut Generator| format!("begin {} end", it.statement(y, depth));
        let (keyword, digits, selector, count) = match self.rng.usize(..8) {
            0 => return format!("if ({test}) {} else {}", branch(self), branch(self)),
            1 => return format!("if ({test}) {}", branch(self)),
            2 => return format!("{y}[{w}] = {test};"),
            3 => {
                let [zero, one, other] = [(); 3].map(|()| branch(self));
                return format!("case ({w}[0]) 1'b0: {zero} 1'b1: {one} default: {other} endcase");
            }
            4 => ("casez", "0 1 ? 0 1 ? x", w, 3),
            5 => ("casex", "0 1 x", w, 3),
            _ => ("case", "0 1 0 1 0 1 x", w, 5),
        };
        let items = (0..count).map(|_| {
            let labels = Vec::from_iter((0..self.rng.usize(1..3)).map(|_| self.literal(digits)));
            format!("{}: {} ", labels.join(", "), branch(self))
        });
        let items = String::from_iter(items);
        let default = self
            .rng
            .bool()
            .then(|| format!("default: {}", branch(self)));
        format!(
            "{keyword} ({selector}) {items}{} endcase",
            default.unwrap_or_default()
        )
    }

    /// One line for each result.
    fn results(&mut self) -> Vec<String> {
        let sensitivity = if self.has_x {
            "in or a or b or u or v"
        } else {
            "in or a or b"
        };
        let result = |at: usize| {
            let output = format!("assign out[{} +: {WIDTH}]", at * WIDTH);
            if at.is_multiple_of(2) {
                return format!("{output} = {};", self.expression(2));
            }
            let (y, first) = (format!("y{at}"), self.expression(0));
            let rest = self.statement(&y, 1 + at / 2 % 2);
            format!(
                "reg [2:0] {y}; always @({sensitivity}) begin {y} = {first}; {rest} end {output} = {y};"
            )
        };
        (0..RESULTS).map(result).collect()
    }
}

/// For each vector, the outputs as `0`, `1` or `x`, the last first.
fn simulated(design: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let bench = format!(
        "module bench; reg [{INPUTS} - 1:0] in; wire [{RESULTS} * {WIDTH} - 1:0] out; t t(in, out);
         integer i;
         initial for (i = 0; i < 1 << {INPUTS}; i = i + 1) begin #1 in = i; #1 $display(\"%b\", out); end
         endmodule"
    );
    fs::write(folder.path().join("t.v"), format!("{design}\n{bench}")).unwrap();
    let run = |program: &str, argument: &str| {
        let mut command = Command::new(program);
        let output = command.arg(argument).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{output:?}\n{design}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", "t.v");
    run("vvp", "a.out").lines().map(String::from).collect()
}

fn assert_read_as_simulated(undefined: Undefined) {
    if program("yosys").and(program("iverilog")).is_none() {
        return;
    }
    let cases = env::var("BIDEC_PIPE_FUZZ_CASES").map_or(2, |it| it.parse().unwrap());
    let (has_x, mut dont_cares) = (undefined == Undefined::Free, 0);
    let mut misread = BTreeMap::new();
    for seed in 0..cases {
        let rng = Rng::with_seed(seed);
        let results = Generator { rng, has_x }.results();
        let design = format!(
            "module t(input [{INPUTS} - 1:0] in, output [{RESULTS} * {WIDTH} - 1:0] out);
             {DECLARATIONS}\n{}\n{}\nendmodule",
            if has_x { WITH_X } else { "" },
            results.join("\n")
        );
        let options = ReadOptions::default().with_undefined(undefined);
        let circuit = Circuit::parse(design.as_bytes(), "t.v", &options);
        let circuit = circuit.unwrap_or_else(|error| panic!("{error}\n{design}"));
        assert_eq!(circuit.input_names().len(), INPUTS, "{design}");
        let care = circuit.care().map(|care| {
            let outputs = care.outputs.iter().map(|&it| (String::new(), it)).collect();
            let inputs = circuit.shared_input_names();
            Circuit::combinational(String::new(), inputs, care.aig.clone(), outputs)
        });
        let rows = simulated(&design);
        assert_eq!(rows.len(), 1 << INPUTS);
        for (vector, row) in (0..).zip(rows) {
            let matters = care.as_ref().map(|care| evaluate(care, vector));
            let values = evaluate(&circuit, vector).into_iter().enumerate();
            for ((at, value), expected) in values.zip(row.chars().rev()) {
                let read = match matters.as_ref().is_none_or(|it| it[at]) {
                    true => char::from(b'0' + u8::from(value)),
                    false => 'x',
                };
                dont_cares += usize::from(read == 'x');
                if read != expected {
                    let (result, bit) = (&results[at / WIDTH], at % WIDTH);
                    let case = format!("in = {vector:08b}: bit {bit} is {read}, not {expected}");
                    misread.entry(result.clone()).or_insert(case);
                }
            }
        }
    }
    assert!(misread.is_empty(), "{misread:#?}");
    assert_eq!(dont_cares > 0, has_x);
}

#[test]
fn verilog_that_compares_with_x_has_the_values_of_a_simulation() {
    assert_read_as_simulated(Undefined::Zero);
}

#[test]
fn verilog_that_assigns_x_has_dont_cares_exactly_where_a_simulation_has_x() {
    assert_read_as_simulated(Undefined::Free);
}
