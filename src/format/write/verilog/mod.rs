//! Writes one structural Verilog module, and an empty one for each kind of black box.
//!
//! ABC's reader is the narrowest: it wants all declarations first, with no values in them.

mod abc;
mod boxes;
mod buses;
mod identifier;
mod layout;
mod registers;

use std::io::{self, Write};

use self::boxes::Modules;
use self::identifier::identifier;
use self::layout::Layout;
use super::boxes::Boxes;
use super::names::{Rules, end_without_backslash, listed};
use super::ports::{Ports, live_gates};
use crate::circuit::aig::Lit;
use crate::circuit::interface::Interface;
use crate::circuit::latch::Trigger;
use crate::circuit::netlist::Circuit;

const RULES: Rules = Rules {
    // Even in an escaped name, Icarus expands a backtick and ABC stops at a comma or a semicolon.
    allows: |c| c.is_ascii_graphic() && !"`,;".contains(c),
    mend: identifier::mend,
    output_may_repeat: false,
    output_may_be_input: false,
    has_buses: true,
};
/// A test bench or a parent module must find the names of a Verilog source, even if ABC cannot.
const RULES_FOR_VERILOG_SOURCE: Rules = Rules {
    allows: |c| c.is_ascii_graphic() && c != '`',
    mend: end_without_backslash,
    ..RULES
};
const WIRES_A_LINE: usize = 10;

pub(super) fn write(circuit: &Circuit, out: &mut impl Write) -> io::Result<Vec<String>> {
    let rules = match circuit.interface {
        Interface::Declared(_) => RULES_FOR_VERILOG_SOURCE,
        _ => RULES,
    };
    let mut ports = Ports::of(circuit, rules);
    let boxes = Boxes::of(circuit, &ports, rules);
    let layout = Layout::of(circuit, &mut ports);
    let modules = Modules::of(&boxes, &layout.nets, &mut ports.pool);
    let gates = live_gates(circuit, ports.sinks().filter_map(|sink| sink.literal));
    let only_for_abc = abc::only_for_abc(&layout, &mut ports.pool);
    let hidden_from_abc = abc::hidden_from_abc(&layout, &circuit.parameters, &mut ports.pool);
    let prefix = ports.pool.gate_prefix();

    buses::write_header(&boxes.top, &layout.ports, &only_for_abc, out)?;
    write!(out, "{hidden_from_abc}")?;
    for variable in layout.variables.iter().filter(|variable| !variable.signed) {
        writeln!(out, "  {}", buses::declaration("reg", variable))?;
    }
    for wire in layout.wires.iter().chain(&modules.open_nets) {
        writeln!(out, "  wire {};", identifier(wire))?;
    }
    for line in gates.chunks(WIRES_A_LINE) {
        let wires: Vec<_> = line.iter().map(|g| format!("{prefix}{}", g.0)).collect();
        writeln!(out, "  wire {};", wires.join(", "))?;
    }

    let nets = &layout.nets;
    for (bit, copy) in &nets.copies {
        writeln!(out, "  buf ({}, {});", identifier(copy), nets.text(bit))?;
    }
    let value = |literal: Lit| {
        let sign = if literal.is_negated() { "~" } else { "" };
        match literal.node() {
            0 => format!("1'b{}", u8::from(literal.is_negated())),
            node if node <= ports.inputs.len() => {
                format!("{sign}{}", nets.operand(&ports.inputs[node - 1]))
            }
            node => format!("{sign}{prefix}{node}"),
        }
    };
    for (node, [x, y]) in gates {
        writeln!(
            out,
            "  assign {prefix}{node} = {} & {};",
            value(x),
            value(y)
        )?;
    }
    for sink in ports.sinks().filter(|sink| sink.is_new_net) {
        if let Some(literal) = sink.literal {
            writeln!(
                out,
                "  assign {} = {};",
                nets.text(&sink.name),
                value(literal)
            )?;
        }
    }
    registers::write(&ports, &layout, out)?;
    for statement in &modules.instances {
        writeln!(out, "  {statement}")?;
    }
    writeln!(out, "endmodule")?;
    modules.write_declarations(out)?;
    ports
        .warnings
        .extend(losses(circuit, layout.added_clock.as_ref()));
    Ok(ports.warnings)
}

fn losses(circuit: &Circuit, added_clock: Option<&String>) -> impl Iterator<Item = String> {
    let asynchronous = Some(Trigger::Asynchronous);
    let with_attributes = (1..).zip(&circuit.boxes).filter(|(_, black_box)| {
        let mut attributes = black_box.annotations.iter().flat_map(|a| &a.attributes);
        attributes.any(|(key, _)| key != "src")
    });
    let warnings = [
        added_clock
            .map(|clock| format!("input {clock:?} is added for the latches that name no clock")),
        (circuit.latches.iter().any(|l| l.trigger == asynchronous))
            .then(|| "asynchronous latches are written as rising-edge flip-flops".into()),
        listed(with_attributes.map(|(number, black_box)| black_box.name(number)))
            .map(|names| format!("only BLIF keeps the attributes of {names}; they are left out")),
    ];
    warnings.into_iter().flatten()
}
