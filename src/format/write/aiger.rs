//! Writes AIGER 1.9, ASCII or binary, with a symbol table.

use std::io::{self, Write};

use super::names::Rules;
use super::ports::Ports;
use super::synchronous;
use crate::circuit::aig::Lit;
use crate::circuit::latch::Reset;
use crate::circuit::netlist::Circuit;

const RULES: Rules = Rules {
    allows: |c| c == '\t' || !c.is_control(),
    mend: |_| {},
    // The format allows it, but ABC refuses such a file.
    output_may_repeat: false,
    output_may_be_input: true,
    has_buses: false,
};

pub(super) fn write(
    circuit: &Circuit,
    binary: bool,
    out: &mut impl Write,
) -> io::Result<Vec<String>> {
    let (circuit, losses) = synchronous::form_of(circuit);
    let circuit = &*circuit;
    let ports = Ports::of(circuit, RULES);
    let outputs: Vec<Lit> = ports.outputs.iter().filter_map(|s| s.literal).collect();
    let next_states: Vec<Lit> = ports.next_states.iter().filter_map(|s| s.literal).collect();
    let [constraints, justice, fairness] = circuit.properties.sections().map(|(_, list)| list);
    let properties = constraints.iter().chain(justice).chain(fairness);
    let roots = outputs.iter().chain(&next_states);
    let roots = roots.chain(properties.flat_map(|property| &property.literals));
    let (list, image) = circuit.aig().logic_under(roots.copied());
    let packed = |literal: Lit| 2 * literal.node() + usize::from(literal.is_negated());
    let code = |literal: Lit| packed(literal.mapped(&image));

    write_header(circuit, list.gates().len(), binary, out)?;
    let inputs = circuit.primary_input_count();
    if !binary {
        (1..=inputs).try_for_each(|variable| writeln!(out, "{}", 2 * variable))?;
    }
    for (index, (latch, &next)) in circuit.latches.iter().zip(&next_states).enumerate() {
        let own = 2 * (1 + inputs + index);
        if !binary {
            write!(out, "{own} ")?;
        }
        match latch.reset {
            Reset::Zero => writeln!(out, "{}", code(next))?,
            Reset::One => writeln!(out, "{} 1", code(next))?,
            Reset::DontCare | Reset::Unknown => writeln!(out, "{} {own}", code(next))?,
        }
    }
    let before_sizes = constraints.iter().flat_map(|property| &property.literals);
    let after_sizes = justice.iter().chain(fairness).flat_map(|p| &p.literals);
    let lines = (outputs.iter().chain(before_sizes).copied().map(code))
        .chain(justice.iter().map(|property| property.literals.len()))
        .chain(after_sizes.copied().map(code));
    for number in lines {
        writeln!(out, "{number}")?;
    }
    for (node, [low, high]) in list.numbered() {
        // Renumbering keeps the order, so `high` is still the larger.
        let (own, high, low) = (2 * node, packed(high), packed(low));
        if binary {
            write_delta(own - high, out)?;
            write_delta(high - low, out)?;
        } else {
            writeln!(out, "{own} {high} {low}")?;
        }
    }
    write_symbols(circuit, &ports, out)?;
    Ok([ports.warnings, losses].concat())
}

fn write_header(
    circuit: &Circuit,
    gates: usize,
    binary: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut counts = vec![
        circuit.aig().input_count() + gates,
        circuit.primary_input_count(),
        circuit.latches.len(),
        circuit.first_next_state() - circuit.bad_state_count,
        gates,
        circuit.bad_state_count,
    ];
    counts.extend(circuit.properties.sections().map(|(_, list)| list.len()));
    // Readers from before version 1.9 know only five counts.
    while counts.len() > 5 && counts.last() == Some(&0) {
        counts.pop();
    }
    write!(out, "{}", if binary { "aig" } else { "aag" })?;
    counts
        .iter()
        .try_for_each(|count| write!(out, " {count}"))?;
    writeln!(out)
}

fn write_delta(mut delta: usize, out: &mut impl Write) -> io::Result<()> {
    while delta >= 0x80 {
        out.write_all(&[delta as u8 | 0x80])?;
        delta >>= 7;
    }
    out.write_all(&[delta as u8])
}

fn write_symbols(circuit: &Circuit, ports: &Ports, out: &mut impl Write) -> io::Result<()> {
    let counts = [
        ('i', circuit.primary_input_count()),
        ('l', circuit.latches.len()),
        ('o', ports.outputs.len() - circuit.bad_state_count),
        ('b', circuit.bad_state_count),
    ];
    let labels = counts.into_iter();
    let labels = labels.flat_map(|(letter, count)| (0..count).map(move |at| (letter, at)));
    let output_names = ports.outputs.iter().map(|sink| &sink.name);
    let names = ports.inputs.iter().chain(output_names);
    for (port, ((letter, position), name)) in labels.zip(names).enumerate() {
        // Left unnamed, a port gets the same default name as in the source from any tool.
        if !circuit.unnamed.contains(port) {
            writeln!(out, "{letter}{position} {name}")?;
        }
    }
    for (letter, properties) in circuit.properties.sections() {
        for (position, property) in properties.iter().enumerate() {
            if let Some(name) = &property.name {
                writeln!(out, "{letter}{position} {}", RULES.legal(name))?;
            }
        }
    }
    Ok(())
}
