//! Writes one flat BLIF model, with a `.names` for each AND gate or look-up table, and its black boxes.

use std::borrow::Cow;
use std::io::{self, Write};

use super::blif_luts;
use super::boxes::Boxes;
use super::names::{Pool, Rules, end_without_backslash, listed};
use super::ports::{Ports, Sink, live_gates};
use crate::circuit::aig::Lit;
use crate::circuit::black_box::Annotations;
use crate::circuit::latch::{Forced, Latch, Reset, Trigger};
use crate::circuit::netlist::Circuit;

const RULES: Rules = Rules {
    allows: |c| !(c.is_whitespace() || c.is_control() || c == '#'),
    mend: end_without_backslash,
    output_may_repeat: true,
    output_may_be_input: true,
    has_buses: false,
};
/// A binding is split at its first `=`.
const BOX_RULES: Rules = Rules {
    allows: |c| (RULES.allows)(c) && c != '=',
    ..RULES
};
const LINE_WIDTH: usize = 96;

pub(super) fn write(circuit: &Circuit, out: &mut impl Write) -> io::Result<Vec<String>> {
    let mut ports = Ports::of(circuit, RULES);
    let set_first = ports.registers().filter(|(latch, ..)| latch.set_wins());
    let gated_clears = Vec::from_iter(set_first.map(|(_, state, _)| format!("{state}_clear")));
    let gated_clears = Vec::from_iter(gated_clears.iter().map(|name| ports.pool.claim(name)));
    let boxes = Boxes::of(circuit, &ports, BOX_RULES);
    writeln!(out, ".model {}", boxes.top)?;
    // Yosys refuses `.clock` and ABC skips it, so a declared clock is written as an input.
    let inputs = ports.primary_inputs().iter().chain(ports.declared_clocks());
    write_list(".inputs", inputs, out)?;
    write_list(".outputs", ports.outputs.iter().map(|s| &s.name), out)?;

    let mut instance_names = Pool::new(RULES, []);
    let mut gated_clears = gated_clears.into_iter();
    for (latch, state, next) in ports.registers() {
        match latch.overrides.is_empty() {
            true => write_latch(latch, state, next, out)?,
            false => write_register_cell(
                &with_clear_first(latch, &mut gated_clears, out)?,
                state,
                next,
                out,
            )?,
        }
        write_annotations(latch.annotations.as_deref(), &mut instance_names, out)?;
    }
    for instance in &boxes.instances {
        let model = boxes.model_of(instance);
        let bindings = instance.nets.iter();
        let pin_names = model.pin_names();
        let bindings = bindings.map(|(pin, net)| format!("{}={net}", pin.among(pin_names)));
        write_list(
            ".subckt",
            [model.name.clone()].into_iter().chain(bindings),
            out,
        )?;
        let annotations = instance.source.annotations.as_deref();
        write_annotations(annotations, &mut instance_names, out)?;
    }
    match &circuit.luts {
        Some(luts) => blif_luts::write(luts, &ports, out)?,
        None => write_logic(circuit, &ports, out)?,
    }
    writeln!(out, ".end")?;
    for model in boxes.declared_models() {
        writeln!(out, "\n.model {}", model.name)?;
        write_list(".inputs", model.inputs.iter(), out)?;
        write_list(".outputs", model.outputs.iter(), out)?;
        writeln!(out, ".blackbox\n.end")?;
    }

    let has_value = |latch: &Latch<Sink>| matches!(latch.reset, Reset::Zero | Reset::One);
    let lost = ports.registers();
    let lost = lost.filter(|(latch, ..)| has_value(latch) && !latch.overrides.is_empty());
    let lost = listed(lost.map(|(_, state, _)| state)).map(|names| {
        format!(
            "BLIF holds no initial value for a register with asynchronous controls; \
             it is left out for {names}"
        )
    });
    Ok(ports.warnings.into_iter().chain(lost).collect())
}

fn write_latch(
    latch: &Latch<Sink>,
    state: &str,
    next: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, ".latch {next} {state}")?;
    if let Some(trigger) = latch.trigger {
        let clock = latch.clock.as_ref().map_or("NIL", |s| &s.name);
        write!(out, " {} {clock}", trigger.keyword())?;
    }
    let reset = match latch.reset {
        Reset::Zero => 0,
        Reset::One => 1,
        Reset::DontCare => 2,
        Reset::Unknown => 3,
    };
    writeln!(out, " {reset}")
}

/// In Yosys's cells the clear wins. If the set should, this writes a gate that masks the clear, and
/// gives it the next of the `names`.
fn with_clear_first(
    latch: &Latch<Sink>,
    names: &mut impl Iterator<Item = String>,
    out: &mut impl Write,
) -> io::Result<Latch<Sink>> {
    let mut cell = latch.clone();
    if let ([set, clear], true) = (&mut cell.overrides[..], latch.set_wins()) {
        let name = names.next().expect("each such latch has one");
        writeln!(
            out,
            ".names {} {} {name}",
            clear.control.name, set.control.name
        )?;
        writeln!(out, "{}{} 1", u8::from(clear.level), u8::from(!set.level))?;
        (clear.control.name, clear.level) = (name, true);
        cell.overrides.reverse();
    }
    Ok(cell)
}

/// `.latch` has no asynchronous controls, so such a register is one of Yosys's cells.
fn write_register_cell(
    latch: &Latch<Sink>,
    state: &str,
    next: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let sign = |level| if level { 'P' } else { 'N' };
    let (mut family, clock_pin) = match latch.is_level_sensitive() {
        true => (String::from("DLATCH"), 'E'),
        false => (String::from("DFF"), 'C'),
    };
    let is_high = matches!(
        latch.trigger,
        Some(Trigger::RisingEdge | Trigger::ActiveHigh)
    );
    let mut suffix = String::from(sign(is_high));
    let clock = latch.clock.as_ref().expect("a cell has a clock");
    let mut pins = format!("{clock_pin}={} D={next} Q={state}", clock.name);
    // A cell's name has the set before the clear.
    for forcing in latch.overrides.iter().rev() {
        suffix.push(sign(forcing.level));
        let control = &forcing.control.name;
        pins += &match (&forcing.value, latch.overrides.len()) {
            (Forced::Signal(loaded), _) => {
                family.insert_str(0, "AL");
                format!(" L={control} AD={}", loaded.name)
            }
            (&Forced::Constant(value), 1) => {
                suffix.push(if value { '1' } else { '0' });
                format!(" R={control}")
            }
            (Forced::Constant(true), _) => {
                family.push_str("SR");
                format!(" S={control}")
            }
            (Forced::Constant(false), _) => format!(" R={control}"),
        };
    }
    writeln!(out, ".subckt $_{family}_{suffix}_ {pins}")
}

fn write_annotations(
    annotations: Option<&Annotations>,
    instance_names: &mut Pool,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(annotations) = annotations else {
        return Ok(());
    };
    if let Some(name) = &annotations.name {
        writeln!(out, ".cname {}", instance_names.claim(name))?;
    }
    let parameters = annotations.parameters.iter().map(|pair| (".param", pair));
    let attributes = annotations.attributes.iter().map(|pair| (".attr", pair));
    for (directive, (key, value)) in parameters.chain(attributes) {
        writeln!(out, "{directive} {} {value}", RULES.legal(key))?;
    }
    Ok(())
}

fn write_logic(circuit: &Circuit, ports: &Ports, out: &mut impl Write) -> io::Result<()> {
    let prefix = ports.pool.gate_prefix();
    let net = |node: usize| match ports.inputs.get(node - 1) {
        Some(input) => Cow::from(input),
        None => format!("{prefix}{node}").into(),
    };
    let symbol = |literal: Lit| if literal.is_negated() { '0' } else { '1' };
    for (node, [x, y]) in live_gates(circuit, ports.sinks().filter_map(|sink| sink.literal)) {
        writeln!(
            out,
            ".names {} {} {}",
            net(x.node()),
            net(y.node()),
            net(node)
        )?;
        writeln!(out, "{}{} 1", symbol(x), symbol(y))?;
    }
    for sink in ports.sinks().filter(|sink| sink.is_new_net) {
        let name = &sink.name;
        match sink.literal {
            None => {}
            Some(Lit::FALSE) => writeln!(out, ".names {name}")?,
            Some(Lit::TRUE) => writeln!(out, ".names {name}\n1")?,
            Some(x) => writeln!(out, ".names {} {name}\n{} 1", net(x.node()), symbol(x))?,
        }
    }
    Ok(())
}

fn write_list(
    directive: &str,
    words: impl Iterator<Item = impl AsRef<str>>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut words = words.peekable();
    if words.peek().is_none() {
        return Ok(());
    }
    write!(out, "{directive}")?;
    let mut column = directive.len();
    for word in words {
        let word = word.as_ref();
        if column + 1 + word.len() > LINE_WIDTH {
            writeln!(out, " \\")?;
            column = 0;
        }
        write!(out, " {word}")?;
        column += 1 + word.len();
    }
    writeln!(out)
}
