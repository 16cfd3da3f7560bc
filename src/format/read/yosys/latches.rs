//! Makes the level-sensitive latches of a netlist the same, whichever script and Yosys inferred them.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::json::{Bit, Cell, Module};

/// A variable's name, and a position in it.
pub(super) type StateBit = (String, usize);

fn cell(kind: String, like: &Cell, pins: &[(&str, Bit)]) -> Cell {
    let pins = pins.iter().map(|&(pin, bit)| (pin.to_owned(), vec![bit]));
    Cell {
        kind,
        parameters: IndexMap::default(),
        attributes: like.attributes.clone(),
        connections: pins.collect(),
    }
}

/// The letters after `$_DLATCH_`: the level of the enable, and then that and the value of a reset.
fn letters(cell: &Cell) -> Option<Vec<char>> {
    let letters = cell.kind.strip_prefix("$_DLATCH_")?.strip_suffix('_')?;
    Some(letters.chars().collect())
}

/// The multiplexer that gives `active` while `select` is at `level`, and else `otherwise`.
fn choice(
    latch: &Cell,
    (select, level): (Bit, char),
    [active, otherwise]: [Bit; 2],
    output: Bit,
) -> Cell {
    let [a, b] = if level == 'P' {
        [otherwise, active]
    } else {
        [active, otherwise]
    };
    cell(
        "$_MUX_".into(),
        latch,
        &[("A", a), ("B", b), ("S", select), ("Y", output)],
    )
}

/// A recent Yosys takes a branch that assigns a constant for a reset. The latch is open then too,
/// so the constant goes back into its next state.
pub(super) fn fold_resets(top: &mut Module) {
    let wires = top.netnames.values().flat_map(|wire| &wire.bits);
    let signals = wires.filter_map(|bit| bit.signal());
    let (mut fresh, mut added) = (signals.max().unwrap_or(0), Vec::new());
    for (name, latch) in &mut top.cells {
        if let Some(&[enable, reset, value]) = letters(latch).as_deref() {
            fresh += 1;
            let [d, e, q, r] = ["D", "E", "Q", "R"].map(|pin| latch.bit(pin));
            let next = Bit::Signal(fresh);
            added.push((
                format!("{name}$reset"),
                choice(latch, (r, reset), [Bit::Constant(value), d], next),
            ));
            *latch = cell(
                format!("$_DLATCH_{enable}_"),
                latch,
                &[("D", next), ("E", e), ("Q", q)],
            );
        }
    }
    top.cells.extend(added);
}

fn state_bits(top: &Module) -> impl Iterator<Item = (StateBit, Bit)> {
    let wires = top.netnames.iter();
    let variables = wires.filter(|(_, wire)| wire.attributes.bidec_pipe_state.is_some());
    variables.flat_map(|(name, wire)| {
        (0..)
            .zip(&wire.bits)
            .map(|(at, &bit)| ((name.clone(), at), bit))
    })
}

pub(super) fn latched_bits(top: &Module) -> FxHashSet<StateBit> {
    let latches = top.cells.values().filter(|cell| letters(cell).is_some());
    let outputs = FxHashSet::from_iter(latches.map(|latch| latch.bit("Q")));
    let latched = state_bits(top).filter(|(_, bit)| outputs.contains(bit));
    latched.map(|(state, _)| state).collect()
}

/// A complete `case` keeps its old result if its selector is x. That is no state of the hardware,
/// so each latch that is not among the `real` ones becomes x while it is closed.
pub(super) fn keep_only(top: &mut Module, real: &FxHashSet<StateBit>) {
    let kept = state_bits(top).filter(|(state, _)| real.contains(state));
    let kept = FxHashSet::from_iter(kept.map(|(_, bit)| bit));
    for latch in top.cells.values_mut() {
        if let Some(&[level]) = letters(latch).as_deref() {
            let [d, e, q] = ["D", "E", "Q"].map(|pin| latch.bit(pin));
            if !kept.contains(&q) {
                *latch = choice(latch, (e, level), [d, Bit::Constant('x')], q);
            }
        }
    }
}
