//! Reduces a circuit to what AIGER holds: gates, and latches that all step together.

use std::borrow::Cow;

use super::names::listed;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::latch::{Forced, Latch, Signal};
use crate::circuit::netlist::Circuit;

/// The circuit without boxes and asynchronous controls, and warnings of what that loses.
pub(super) fn form_of(circuit: &Circuit) -> (Cow<'_, Circuit>, Vec<String>) {
    let states = &circuit.input_names()[circuit.primary_input_count()..];
    let forced = circuit.latches.iter().zip(states);
    let forced = listed(forced.filter(|(l, _)| !l.overrides.is_empty()).map(|l| l.1));
    let numbered = (1..).zip(&circuit.boxes);
    let boxes = listed(numbered.map(|(number, black_box)| black_box.name(number)));
    let form = match forced.is_none() && boxes.is_none() && circuit.declared_clock_count == 0 {
        true => Cow::Borrowed(circuit),
        false => Cow::Owned(reduced(circuit)),
    };

    let has_clocks = circuit.latches.iter().any(|latch| latch.trigger.is_some());
    let warnings = [
        has_clocks.then(|| "AIGER holds no latch types or clocks; they are left out".into()),
        forced.map(|names| {
            format!("AIGER holds no asynchronous controls; those of {names} act at the next step")
        }),
        boxes.map(|names| {
            format!("AIGER holds no black boxes; the pins of {names} are inputs and outputs")
        }),
    ];
    (form, warnings.into_iter().flatten().collect())
}

fn reduced(circuit: &Circuit) -> Circuit {
    let (old, latch_count) = (circuit.aig(), circuit.latches.len());
    let signals = circuit.latches.iter().flat_map(Latch::override_signals);
    let roots = circuit.output_literals().iter().copied();
    let is_read = old.reachable(roots.chain(signals.filter_map(|signal| signal.literal)));

    // The latches move behind the box pins, and a clock stays only if logic reads it.
    let states = circuit.primary_input_count()..circuit.primary_input_count() + latch_count;
    let first_clock = circuit.inputs_before_clocks().len();
    let is_kept = |&i: &usize| !states.contains(&i) && (i < first_clock || is_read[1 + i]);
    let inputs = (0..old.input_count()).filter(is_kept);
    let inputs: Vec<usize> = inputs.chain(states.clone()).collect();
    let mut aig = Aig::with_capacity(inputs.len(), old.gates().len());
    let mut moved = vec![Lit::FALSE; old.input_count()];
    for (new, &input) in inputs.iter().enumerate() {
        moved[input] = aig.input(new);
    }
    let image = aig.copy(old, |input| moved[input]);

    let literals = circuit.output_literals().iter().map(|x| x.mapped(&image));
    let mut outputs: Vec<_> = circuit
        .output_names()
        .iter()
        .cloned()
        .zip(literals)
        .collect();
    let value = |signal: &Signal| signal.literal.unwrap_or(Lit::FALSE).mapped(&image);
    let cut = &mut outputs[circuit.first_next_state()..];
    for (latch, (_, next)) in circuit.latches.iter().zip(cut.iter_mut()) {
        for forcing in latch.overrides.iter().rev() {
            let forced = match &forcing.value {
                Forced::Constant(constant) => Lit::constant(*constant),
                Forced::Signal(signal) => value(signal),
            };
            let is_active = value(&forcing.control).negate_if(!forcing.level);
            *next = aig.mux(is_active, forced, *next);
        }
    }
    cut.rotate_left(latch_count);

    let names = inputs.iter().map(|&i| circuit.input_names()[i].clone());
    let mut reduced = Circuit::combinational(circuit.name().into(), names.collect(), aig, outputs);
    let latches = circuit.latches.iter().map(|l| Latch::unclocked(l.reset));
    reduced.cut_at(latches.collect(), Vec::new(), 0);
    reduced
}
