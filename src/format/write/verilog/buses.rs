//! Groups single bits into the ports of a module, and declares those.

use std::io::{self, Write};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::identifier::{identifier, is_plain};
use crate::circuit::interface::{BitRange, Direction, Interface, Pin, PinNames, Port};
use crate::format::write::names::Pool;

/// The ports made of the written names `inputs` and `outputs`. Buses get their names from `pool`.
pub(super) fn ports(
    interface: &Interface,
    pin_names @ PinNames { inputs, outputs }: PinNames,
    pool: &mut Pool,
) -> Vec<Port> {
    let Interface::Declared(declared) = interface else {
        let mut ports = grouped(inputs, Direction::Input, interface, pool);
        ports.extend(grouped(outputs, Direction::Output, interface, pool));
        return ports;
    };
    let mut ports = declared.clone();
    for port in &mut ports {
        port.name = match (port.range, port.bits.first()) {
            (None, Some(pin)) => pin.among(pin_names).to_owned(),
            _ => pool.claim(&port.name),
        };
    }
    let is_declared: FxHashSet<&Pin> = declared.iter().flat_map(|port| &port.bits).collect();
    // `--undriven input` adds these.
    let added = (0..inputs.len()).filter(|&index| !is_declared.contains(&Pin::Input(index)));
    ports.extend(added.map(|index| single(&inputs[index], Direction::Input, index)));
    ports
}

pub(super) fn single(name: &str, direction: Direction, index: usize) -> Port {
    Port {
        name: name.to_owned(),
        direction,
        range: None,
        signed: false,
        bits: vec![pin(direction, index)],
    }
}

fn pin(direction: Direction, index: usize) -> Pin {
    match direction {
        Direction::Input => Pin::Input(index),
        _ => Pin::Output(index),
    }
}

/// `x[0]` to `x[2]` are a bus if no index is missing and `x` is a free, plain identifier.
pub(super) fn grouped(
    names: &[String],
    direction: Direction,
    interface: &Interface,
    pool: &mut Pool,
) -> Vec<Port> {
    let mut ports = Vec::new();
    let mut candidates: IndexMap<&str, Vec<(i64, usize)>> = IndexMap::new();
    for (place, name) in names.iter().enumerate() {
        match bus_and_index(name) {
            Some((bus, index)) => candidates.entry(bus).or_default().push((index, place)),
            None => ports.push((place, single(name, direction, place))),
        }
    }
    for (bus, mut bits) in candidates {
        let first_place = bits[0].1;
        let counts_down = bits.windows(2).all(|pair| pair[0].0 > pair[1].0);
        bits.sort_unstable();
        if pool.is_taken(bus) || bits.windows(2).any(|pair| pair[0].0 + 1 != pair[1].0) {
            let apart = |&(_, place): &(_, usize)| (place, single(&names[place], direction, place));
            ports.extend(bits.iter().map(apart));
            continue;
        }
        if counts_down && *interface == Interface::NamedFromLowBit {
            bits.reverse();
        }
        let (least, most) = (bits[0].0, bits[bits.len() - 1].0);
        let port = Port {
            name: pool.claim(bus),
            direction,
            range: Some(BitRange { most, least }),
            signed: false,
            bits: bits.iter().map(|bit| pin(direction, bit.1)).collect(),
        };
        ports.push((first_place, port));
    }
    ports.sort_by_key(|&(place, _)| place);
    ports.into_iter().map(|(_, port)| port).collect()
}

fn bus_and_index(name: &str) -> Option<(&str, i64)> {
    let (bus, digits) = name.strip_suffix(']')?.split_once('[')?;
    let index: i32 = digits.parse().ok().filter(|&index| index >= 0)?;
    (is_plain(bus) && index.to_string() == digits).then_some((bus, index.into()))
}

/// Each bit of `port` with the text that refers to it.
pub(super) fn references(port: &Port) -> impl Iterator<Item = (Pin, String)> {
    let name = identifier(&port.name);
    let bits = port.bits.iter().enumerate();
    bits.map(move |(position, &pin)| match port.range {
        Some(range) => (pin, format!("{name}[{}]", range.index(position))),
        None => (pin, name.clone()),
    })
}

/// Opens a module and declares its ports, after the text `first`.
pub(super) fn write_header(
    name: &str,
    ports: &[Port],
    first: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, "module {} (", identifier(name))?;
    for (index, port) in ports.iter().enumerate() {
        let separator = if index == 0 { "" } else { "," };
        write!(out, "{separator}\n  {}", identifier(&port.name))?;
    }
    write!(out, "\n);\n{first}")?;
    (ports.iter()).try_for_each(|port| writeln!(out, "  {}", port_declaration(port)))
}

fn port_declaration(port: &Port) -> String {
    let direction = match port.direction {
        Direction::Input => "input",
        Direction::Output => "output",
        Direction::Inout => "inout",
    };
    declaration(direction, port)
}

pub(super) fn declaration(kind: &str, port: &Port) -> String {
    let name = identifier(&port.name);
    match port.range {
        Some(BitRange { most, least }) => format!("{kind} [{most}:{least}] {name};"),
        None => format!("{kind} {name};"),
    }
}
