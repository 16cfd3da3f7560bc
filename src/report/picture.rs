//! A netlist as the steps of a decomposition, in Graphviz's language.
//!
//! The steps are read off the gates, so the picture is always that of the circuit that is written.

use std::collections::BTreeSet;
use std::io::{self, Write};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::text::{for_html, for_terminal};
use crate::circuit::aig::{Aig, Lit, multiplexer};
use crate::circuit::netlist::Circuit;

/// The names that one set shows.
const MOST_NAMES: usize = 6;
/// Nobody reads a larger picture, and its sets of inputs take memory in the square of its size.
const MOST_NODES: usize = 10_000;
/// A circuit that is this many times too large to draw is not expected to shrink enough.
const GREATEST_SHRINKAGE: usize = 10;

#[derive(Debug, thiserror::Error)]
#[error(
    "--dot would draw {nodes} gates and outputs, and more than {MOST_NODES} cannot be read; \
     choose fewer or smaller outputs with --outputs"
)]
pub struct TooLarge {
    nodes: usize,
}

fn check_size(circuit: &Circuit, outputs: &[usize], most: usize) -> Result<(), TooLarge> {
    let (aig, literals) = (circuit.aig(), circuit.output_literals());
    let reached = aig.reachable(outputs.iter().map(|&output| literals[output]));
    let gates = reached[aig.first_gate()..].iter().filter(|&&is| is).count();
    match gates + outputs.len() {
        nodes if nodes > most => Err(TooLarge { nodes }),
        _ => Ok(()),
    }
}

/// Refuses, before `circuit` is rebuilt, a picture that is far too large.
pub fn check_prospect(circuit: &Circuit, outputs: &[usize]) -> Result<(), TooLarge> {
    check_size(circuit, outputs, GREATEST_SHRINKAGE * MOST_NODES)
}

enum Step {
    And([Lit; 2]),
    Or([Lit; 2]),
    Xor([Lit; 2]),
    Multiplexer([Lit; 3]),
}

impl Step {
    /// The step of a gate, and whether that gives the gate's negation. Of the two ways to read a
    /// gate, that with fewer inverters below it is taken, or else that of its first `fanout`.
    fn of(aig: &Aig, fanout: Lit) -> Option<(Step, bool)> {
        let [x, y] = aig.fanins(fanout.node())?;
        Some(match multiplexer(|node| aig.fanins(node), fanout.node()) {
            Some([select, high, low]) => {
                let (negated, is_parity) = (fanout.is_negated(), high == !low);
                let [high, low] = [high, low].map(|lit| lit.negate_if(!negated));
                match is_parity {
                    true => {
                        let is_turned = select.is_negated();
                        (
                            Step::Xor([select, low].map(|lit| lit.negate_if(is_turned))),
                            negated,
                        )
                    }
                    false if select.is_negated() => {
                        (Step::Multiplexer([!select, low, high]), negated)
                    }
                    false => (Step::Multiplexer([select, high, low]), negated),
                }
            }
            None if fanout.is_negated() => (Step::Or([!x, !y]), true),
            None => (Step::And([x, y]), false),
        })
    }

    /// Its name, its colour, and its operands with their labels.
    fn parts(&self) -> (&str, &str, Vec<(Lit, &str)>) {
        let halves = |[x, y]: [Lit; 2]| vec![(x, "A"), (y, "B")];
        match *self {
            Step::And(operands) => ("AND", "#dbe9f6", halves(operands)),
            Step::Or(operands) => ("OR", "#fde8cd", halves(operands)),
            Step::Xor(operands) => ("XOR", "#dff0d8", halves(operands)),
            Step::Multiplexer([select, high, low]) => (
                "MUX",
                "#eadff2",
                vec![(select, "if"), (high, "1"), (low, "0")],
            ),
        }
    }
}

/// `text` for a label in angle brackets, where a backslash starts an escape too.
fn label(text: &str) -> String {
    let text = for_terminal(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    match text.is_empty() {
        true => " ".into(),
        false => for_html(&text).replace('\\', "\\\\"),
    }
}

struct Picture<'c> {
    circuit: &'c Circuit,
    /// The inputs that the outputs read.
    inputs: Vec<usize>,
    /// For each node under the outputs, the positions in `inputs` of those that it reads.
    supports: FxHashMap<usize, FixedBitSet>,
    /// For each gate that has a box, whether that stands for its negation.
    signs: FxHashMap<usize, bool>,
    pending: BTreeSet<Lit>,
    leaves: usize,
}

/// Draws the `outputs` of `circuit`. A step that several read is drawn once.
pub fn write(circuit: &Circuit, outputs: &[usize], out: &mut dyn Write) -> io::Result<()> {
    check_size(circuit, outputs, MOST_NODES).map_err(io::Error::other)?;
    let (aig, literals) = (circuit.aig(), circuit.output_literals());
    let reached = aig.reachable(outputs.iter().map(|&output| literals[output]));
    let mut inputs = Vec::new();
    let mut supports = FxHashMap::from_iter([(0, FixedBitSet::new())]);
    for node in (1..aig.node_count()).filter(|&node| reached[node]) {
        let support = match aig.fanins(node) {
            Some([x, y]) => &supports[&x.node()] | &supports[&y.node()],
            None => {
                inputs.push(node - 1);
                FixedBitSet::from_iter([inputs.len() - 1])
            }
        };
        supports.insert(node, support);
    }
    let mut picture = Picture {
        circuit,
        inputs,
        supports,
        signs: FxHashMap::default(),
        pending: BTreeSet::new(),
        leaves: 0,
    };
    writeln!(out, "digraph decomposition {{")?;
    writeln!(
        out,
        "  graph [fontname=Helvetica, fontsize=10, nodesep=0.2, ranksep=0.35,"
    )?;
    writeln!(
        out,
        "    label=\"A, B, or 1, 0: inputs of one half alone    C: inputs of both    ○: inverted\"];"
    )?;
    writeln!(
        out,
        "  node [fontname=Helvetica, fontsize=11, shape=box, style=\"rounded,filled\", height=0.3, width=0.3];"
    )?;
    writeln!(
        out,
        "  edge [fontname=Helvetica, fontsize=9, arrowhead=none, color=\"#555555\"];"
    )?;
    for &output in outputs {
        let name = label(&circuit.output_names()[output]);
        writeln!(out, "  o{output} [label=<<b>{name}</b>>, style=solid];")?;
        picture.edge(&format!("o{output}"), literals[output], "", out)?;
    }
    while let Some(lit) = picture.pending.pop_last() {
        picture.step(lit, out)?;
    }
    writeln!(out, "}}")
}

impl Picture<'_> {
    fn step(&mut self, lit: Lit, out: &mut dyn Write) -> io::Result<()> {
        let Some((step, _)) = Step::of(self.circuit.aig(), lit) else {
            return Ok(());
        };
        let (name, colour, operands) = step.parts();
        let halves = [2, 1].map(|back| operands[operands.len() - back]);
        let [x, y] = halves.map(|(half, _)| &self.supports[&half.node()]);
        let mut text = String::new();
        let sets: [(_, Vec<usize>); 3] = [
            (halves[0].1, x.difference(y).collect()),
            (halves[1].1, y.difference(x).collect()),
            ("C", x.intersection(y).collect()),
        ];
        let is_weak = operands.len() == 2 && (sets[0].1.is_empty() || sets[1].1.is_empty());
        for (set, inputs) in sets.iter().filter(|(_, inputs)| !inputs.is_empty()) {
            let names = inputs.iter().take(MOST_NAMES);
            let names = names.map(|&at| label(&self.circuit.input_names()[self.inputs[at]]));
            let names = Vec::from_iter(names);
            text += &format!("{set}: {}", names.join(" "));
            if inputs.len() > MOST_NAMES {
                text += &format!(" +{}", inputs.len() - MOST_NAMES);
            }
            text += "<br align=\"left\"/>";
        }
        let (node, weak) = (
            format!("n{}", lit.node()),
            if is_weak { " (weak)" } else { "" },
        );
        let text = format!("<b>{name}</b>{weak}<br/><font point-size=\"9\">{text}</font>");
        writeln!(out, "  {node} [label=<{text}>, fillcolor=\"{colour}\"];")?;
        let mut operands = operands.into_iter();
        operands.try_for_each(|(operand, role)| self.edge(&node, operand, role, out))
    }

    fn edge(&mut self, from: &str, to: Lit, role: &str, out: &mut dyn Write) -> io::Result<()> {
        let (node, is_inverted) = if to.node() >= self.circuit.aig().first_gate() {
            let sign = *self.signs.entry(to.node()).or_insert_with(|| {
                self.pending.insert(to);
                to.is_negated()
            });
            (format!("n{}", to.node()), sign != to.is_negated())
        } else {
            // Each use of an input gets a leaf of its own, or their edges would cross the page.
            let text = match to.node().checked_sub(1) {
                Some(input) => label(&self.circuit.input_names()[input]),
                None => u8::from(to.is_negated()).to_string(),
            };
            self.leaves += 1;
            writeln!(
                out,
                "  i{} [label=<{text}>, shape=plain, style=solid];",
                self.leaves
            )?;
            (
                format!("i{}", self.leaves),
                to.is_negated() && to.node() > 0,
            )
        };
        let inverter = if is_inverted { ", arrowhead=odot" } else { "" };
        writeln!(out, "  {from} -> {node} [label=\" {role}\"{inverter}];")
    }
}
