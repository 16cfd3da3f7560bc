//! A library cell as a model of gates and latches.
//!
//! Stored proofs are of these gates, so neither they nor the order of their fanins may change.

use rustc_hash::FxHashMap;

use super::cell::{Cell, Logic, Register, Role};
use super::expression::{Expression, Term};
use crate::circuit::latch::{Forced, Latch, Override, Reset, Trigger};
use crate::format::read::error::Cause;
use crate::format::read::network::{Function, GateKind, Net, NetLatch, Network, UNNAMED};

/// Flattening gives the nets of a cell the line of its instance.
const LINE: u32 = 0;
const BUFFER: GateKind = Function::And.plain();
const INVERTER: GateKind = Function::And.negated_if(true);

/// `bits` has the name and role of each bit of the cell's pins.
pub(super) fn network<'a>(cell: &'a Cell, bits: &[(&'a str, Role)]) -> Result<Network<'a>, Cause> {
    let mut builder = Builder::default();
    for &(name, role) in bits {
        match cell.reads(role) {
            true => builder.network.add_input(name, LINE)?,
            false => builder.network.add_output(name, LINE)?,
        }
    }
    if let Some(logic) = &cell.logic {
        builder.add(logic, bits)?;
    }
    Ok(builder.network)
}

#[derive(Default)]
struct Builder<'a> {
    network: Network<'a>,
    /// The output pin that shows each state, and whose name that takes.
    shown_by: FxHashMap<&'a str, &'a str>,
}

/// A net, and the level at which it is active.
type Control = (Net, bool);

impl<'a> Builder<'a> {
    fn add(&mut self, logic: &'a Logic, bits: &[(&str, Role)]) -> Result<(), Cause> {
        let is_state = |name: &&str| logic.registers.iter().any(|it| it.state == *name);
        for (pin, function) in &logic.functions {
            let is_port = bits.iter().any(|(name, _)| name == pin);
            if let Some(state) = function.as_name().filter(is_state).filter(|_| is_port) {
                self.shown_by.entry(state).or_insert(pin);
            }
        }
        for (pin, function) in &logic.functions {
            let (output, value) = (self.net(pin)?, self.evaluate(&function.0)?);
            if output != value {
                (self.network).add_gate(output, BUFFER, [value].into_iter(), LINE)?;
            }
        }
        logic.registers.iter().try_for_each(|it| self.register(it))
    }

    fn net(&mut self, name: &'a str) -> Result<Net, Cause> {
        (self.network).net(self.shown_by.get(name).unwrap_or(&name), LINE)
    }

    fn gate(&mut self, function: GateKind, fanins: &[Net]) -> Result<Net, Cause> {
        self.network.add_fresh_gate(UNNAMED, function, fanins, LINE)
    }

    fn evaluate(&mut self, terms: &'a [Term]) -> Result<Net, Cause> {
        let mut stack = Vec::new();
        for term in terms {
            let mut operand = || stack.pop().expect("an operator follows its operands");
            let value = match term {
                Term::Constant(value) => self.network.constant(*value, LINE)?,
                Term::Name(name) => self.net(name)?,
                Term::Not => self.gate(INVERTER, &[operand()])?,
                Term::And | Term::Or | Term::Xor => {
                    let (y, x) = (operand(), operand());
                    self.binary(term, x, y)?
                }
            };
            stack.push(value);
        }
        Ok(stack[0])
    }

    fn binary(&mut self, operator: &Term, x: Net, y: Net) -> Result<Net, Cause> {
        let (function, fanins) = match operator {
            Term::And => (Function::And, [x, y]),
            Term::Or => (Function::Or, [x, y]),
            _ => {
                let only = Function::AndNot.plain();
                let products = [self.gate(only, &[x, y])?, self.gate(only, &[y, x])?];
                (Function::Or, products)
            }
        };
        self.gate(function.plain(), &fanins)
    }

    fn control(&mut self, Expression(terms): &'a Expression) -> Result<Control, Cause> {
        let negations = terms
            .iter()
            .rev()
            .take_while(|&it| *it == Term::Not)
            .count();
        let net = self.evaluate(&terms[..terms.len() - negations])?;
        Ok((net, negations % 2 == 0))
    }

    fn conjunction(&mut self, controls: &[Control]) -> Result<Net, Cause> {
        let active = |&(net, level): &Control| self.gate(Function::And.negated_if(!level), &[net]);
        let fanins: Vec<Net> = controls.iter().map(active).collect::<Result<_, _>>()?;
        self.gate(Function::And.plain(), &fanins)
    }

    fn register(&mut self, register: &'a Register) -> Result<(), Cause> {
        let (output, next) = (self.net(&register.state)?, self.evaluate(&register.data.0)?);
        let (clock, level) = self.control(&register.clock)?;
        let [clear, preset] = [&register.clear, &register.preset]
            .map(|control| control.as_ref().map(|it| self.control(it)).transpose());
        let (clear, preset) = (clear?, preset?);

        let mut inverse = self.gate(INVERTER, &[output])?;
        if let (Some(clear), Some(preset)) = (clear, preset)
            && register.inverse_under_both == Some(register.state_under_both)
        {
            let both = self.conjunction(&[clear, preset])?;
            let forcing = match register.state_under_both {
                true => Function::Or,
                false => Function::AndNot,
            };
            inverse = self.gate(forcing.plain(), &[inverse, both])?;
        }
        let named = self.net(&register.inverse)?;
        (self.network).add_gate(named, BUFFER, [inverse].into_iter(), LINE)?;

        let forcing = |((control, level), value)| Override {
            control,
            level,
            value: Forced::Constant(value),
        };
        let mut overrides = [clear.zip(Some(false)), preset.zip(Some(true))];
        if register.state_under_both {
            overrides.reverse();
        }
        let latch = Latch {
            trigger: Some(match (register.is_latch, level) {
                (false, true) => Trigger::RisingEdge,
                (false, false) => Trigger::FallingEdge,
                (true, true) => Trigger::ActiveHigh,
                (true, false) => Trigger::ActiveLow,
            }),
            clock: Some(clock),
            overrides: overrides.into_iter().flatten().map(forcing).collect(),
            ..Latch::unclocked(Reset::DontCare)
        };
        (self.network).add_latch(
            NetLatch {
                next,
                output,
                latch,
            },
            LINE,
        )
    }
}
