//! The variables that an `always` block without a clock leaves as they are, which become latches.

use rustc_hash::FxHashSet;

use super::writer::Writer;
use crate::format::read::yosys::json::{Bit, Module};
use crate::format::read::yosys::rtlil::{Statement, keyword, operands, statements};

fn is_unclocked(process: &Statement<'_>) -> bool {
    process.body.contains("    sync always\n") && !process.body.contains("    sync init\n")
}

/// A recent Yosys takes a branch that assigns a constant for a reset, and leaves that out of the
/// next state. Its cells then have three letters.
pub fn has_resets(top: &Module) -> bool {
    let mut kinds = top.cells.values().map(|cell| &cell.kind);
    kinds.any(|kind| kind.starts_with("$_DLATCH_") && kind.len() > "$_DLATCH_P_".len())
}

/// `design` with nets for the constants in those blocks, so that Yosys finds no reset.
pub fn without_resets(design: &str) -> String {
    let constant = |_: &str, value: &str| {
        value
            .strip_prefix("1'")?
            .chars()
            .find(|it| "01".contains(*it))
    };
    let mut new = Writer::new("constant");
    for statement in statements(design) {
        new.note(&statement);
        let lines = statement.body.split_inclusive('\n');
        let body = &match is_unclocked(&statement) {
            true => String::from_iter(lines.map(|line| new.assignment(line, constant))),
            false => statement.body.to_owned(),
        };
        Statement { body, ..statement }.write(&mut new.out);
    }
    new.out
}

/// A complete `case` leaves its variables as they are if its selector is x. That is no state of the
/// hardware, so in the result they become x. `latches` is the dump of those that are state.
pub fn without_false_state(design: &str, latches: &str) -> String {
    let (mut new, mut latched) = (Writer::new("kept"), Vec::new());
    for statement in statements(design) {
        new.note(&statement);
        if statement.keyword() == "module" {
            latched = latch_outputs(latches, statement.name());
        }
        if !is_unclocked(&statement) {
            statement.write(&mut new.out);
            continue;
        }
        let updates = statement
            .body
            .lines()
            .filter(|line| keyword(line) == "update");
        let variables =
            updates.flat_map(|line| new.wires.signals(operands(line)).into_iter().next());
        let mut stateless = FxHashSet::from_iter(variables.flatten());
        for bit in latched.iter().flat_map(|output| new.wires.signal(output)) {
            stateless.remove(&bit);
        }
        // Yosys calls the values that `\y` has within the block `$0\y[7:0]`, `$1\y[7:0]` and so on.
        let kept = |target: &str, value: &str| {
            let own = target.trim_start_matches(|c: char| c == '$' || c.is_ascii_digit());
            let rest = own.strip_prefix(keyword(value));
            (stateless.contains(value) && rest.is_some_and(|it| it.starts_with('['))).then_some('x')
        };
        let lines = statement.body.split_inclusive('\n');
        let body = &String::from_iter(lines.map(|line| new.assignment(line, kept)));
        Statement { body, ..statement }.write(&mut new.out);
    }
    new.out
}

fn latch_outputs<'a>(latches: &'a str, module: &str) -> Vec<&'a str> {
    let is_module = |it: &Statement<'_>| it.keyword() == "module";
    let parts = statements(latches).skip_while(|it| !is_module(it) || it.name() != module);
    let parts = parts.skip(1).take_while(|it| !is_module(it));
    parts.map(|cell| cell.entry("connect", "\\Q")).collect()
}

/// The latches of `top` that logic reads only when a selector is x are not in the `binary` netlist.
/// Each becomes x, so that both have the same state.
pub fn drop_unread(top: &mut Module, binary: &Module) {
    let variables = top.netnames.iter();
    let variables = variables.filter(|(_, wire)| wire.attributes.bidec_pipe_state.is_some());
    let mut kept = FxHashSet::default();
    let states = FxHashSet::from_iter(binary.cells.values().map(|cell| cell.bit("Q")));
    for (name, wire) in variables {
        let before = binary.netnames.get(name).map_or(&[][..], |wire| &wire.bits);
        let bits = wire.bits.iter().zip(before);
        kept.extend(
            bits.filter(|(_, was)| states.contains(was))
                .map(|(&bit, _)| bit),
        );
    }
    for latch in top.cells.values_mut() {
        let output = latch.bit("Q");
        if latch.kind.starts_with("$_DLATCH_") && !kept.contains(&output) {
            let pins = [("A", Bit::Constant('x')), ("Y", output)];
            latch.kind = "$_BUF_".into();
            latch.connections = pins
                .into_iter()
                .map(|(pin, bit)| (pin.into(), vec![bit]))
                .collect();
        }
    }
}
