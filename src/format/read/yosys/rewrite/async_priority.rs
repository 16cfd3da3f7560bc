//! Registers with several asynchronous controls. An old Yosys ranks those by the values that they
//! load, and not by the order of the `if`s. So we mask each with the ones before it.

use std::fmt::Write;

use super::writer::Writer;
use crate::format::read::yosys::rtlil::{
    Signal, Statement, constant, keyword, operands, printed, statements,
};

pub const MENDED_IN: (u32, u32) = (0, 45);

/// Whether a process of the elaborated `design` waits for a clock and two more edges.
pub fn may_matter(design: &str) -> bool {
    let is_edge =
        |line: &&str| keyword(line) == "sync" && keyword(operands(line)).ends_with("edge");
    statements(design).any(|it| it.body.lines().filter(is_edge).count() > 2)
}

/// The level and the signal, if the line starts the rule of an asynchronous control.
fn control(line: &str) -> Option<(&str, &str)> {
    let (level, signal) = (keyword(operands(line)), operands(operands(line)));
    (keyword(line) == "sync" && matches!(level, "low" | "high")).then_some((level, signal))
}

/// A clear before a set, on single bits, is ranked rightly. Its gates must stay as they were stored.
fn needs_masks(process: &Statement<'_>) -> bool {
    let rules = process.body.split("    sync ").skip(1);
    let rules = Vec::from_iter(rules.filter(|it| matches!(keyword(it), "low" | "high")));
    let loads = |rule: &str, value| {
        let mut updates = rule.lines().filter(|line| keyword(line) == "update");
        updates.all(|line| line.ends_with(value))
    };
    match rules[..] {
        [] | [_] => false,
        [clear, set] => !(loads(clear, " 1'0") && loads(set, " 1'1")),
        _ => true,
    }
}

/// `None` if no process needs it. The controls of `design` must have been found by `proc_arst`,
/// which lists them in the order of their priority.
pub fn rewritten(design: &str) -> Option<String> {
    statements(design).find(needs_masks)?;
    let mut new = Writer::new("priority");
    for statement in statements(design) {
        new.note(&statement);
        if !needs_masks(&statement) {
            statement.write(&mut new.out);
            continue;
        }
        let (mut body, mut earlier): (_, Signal) = (String::new(), constant('0', 1));
        for line in statement.body.lines() {
            let Some((level, signal)) = control(line) else {
                let _ = writeln!(body, "{line}");
                continue;
            };
            let mut active = new.wires.signal(signal);
            if level == "low" {
                active = new.operator("$not", &[&active], 1);
            }
            let masked = new.unless(&earlier, &active, "1'0");
            let _ = writeln!(body, "    sync high {}", printed(&masked));
            earlier = new.operator("$or", &[&earlier, &active], 1);
        }
        Statement {
            body: &body,
            ..statement
        }
        .write(&mut new.out);
    }
    Some(new.out)
}
