//! The logic of a mapped circuit in BLIF, with a `.names` for each look-up table.
//!
//! A table that drives a named net takes its name and its sign, so that no inverter is needed.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::ports::Ports;
use crate::circuit::aig::Lit;
use crate::circuit::lut::Lut;

pub(super) fn write(luts: &[Lut], ports: &Ports, out: &mut impl Write) -> io::Result<()> {
    let inputs = (1..).map(Lit::positive).zip(ports.inputs.iter().cloned());
    let mut names = FxHashMap::from_iter(inputs);
    let sinks = ports.sinks().filter(|sink| sink.is_new_net);
    let sinks = Vec::from_iter(sinks.filter_map(|sink| Some((sink.literal?, &sink.name))));
    for &(literal, name) in &sinks {
        names.entry(literal).or_insert_with(|| name.clone());
    }
    let prefix = ports.pool.gate_prefix();
    for lut in luts {
        let literal = Lit::positive(lut.node);
        if !names.contains_key(&!literal) {
            let name = || format!("{prefix}{}", lut.node);
            names.entry(literal).or_insert_with(name);
        }
        for literal in [literal, !literal] {
            if let Some(name) = names.get(&literal) {
                write_table(lut, literal.is_negated(), name, &names, out)?;
            }
        }
    }
    for (literal, name) in sinks {
        match literal {
            Lit::FALSE => writeln!(out, ".names {name}")?,
            Lit::TRUE => writeln!(out, ".names {name}\n1")?,
            _ if names[&literal] != *name => {
                writeln!(out, ".names {} {name}\n1 1", names[&literal])?
            }
            _ if literal.node() > ports.inputs.len() => {}
            _ => writeln!(out, ".names {} {name}\n0 1", names[&!literal])?,
        }
    }
    Ok(())
}

fn write_table(
    lut: &Lut,
    is_negated: bool,
    name: &str,
    names: &FxHashMap<Lit, String>,
    out: &mut impl Write,
) -> io::Result<()> {
    let named =
        |&leaf: &usize| Lit::positive(leaf).negate_if(!names.contains_key(&Lit::positive(leaf)));
    let leaves = Vec::from_iter(lut.leaves.iter().map(named));
    write!(out, ".names")?;
    for leaf in &leaves {
        write!(out, " {}", names[leaf])?;
    }
    writeln!(out, " {name}")?;
    // The shorter cover is written, but an empty one would be read as the constant 0.
    let [ones, zeros] = [is_negated, !is_negated].map(|negated| lut.rows(negated).count());
    let value = zeros == 0 || (1..=zeros).contains(&ones);
    for row in lut.rows(is_negated == value) {
        let symbols = row.zip(&leaves).map(|(value, leaf)| match value {
            None => '-',
            Some(value) if value != leaf.is_negated() => '1',
            Some(_) => '0',
        });
        writeln!(out, "{} {}", String::from_iter(symbols), u8::from(value))?;
    }
    Ok(())
}
