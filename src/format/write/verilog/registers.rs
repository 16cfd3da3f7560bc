//! The `always` blocks and initial values of the latches.

use std::io::{self, Write};

use super::identifier::identifier;
use super::layout::{Layout, Nets};
use crate::circuit::latch::{Forced, Latch, Reset, Trigger};
use crate::format::write::ports::{Ports, Sink};

pub(super) fn write(ports: &Ports, layout: &Layout, out: &mut impl Write) -> io::Result<()> {
    let nets = &layout.nets;
    if !layout.stepped.is_empty() {
        writeln!(
            out,
            "  // ABC has no asynchronous controls. It reads the text in the comments below, where"
        )?;
        writeln!(out, "  // they act at the next step.")?;
    }
    for (latch, state, next) in ports.registers() {
        let stand_in = layout.stand_ins.get(state).map(|name| identifier(name));
        if let Some(variable) = &stand_in {
            writeln!(out, "  assign {} = {variable};", nets.text(state))?;
        }
        let own_clock = latch.clock.as_ref().map(|sink| &sink.name);
        let clock = own_clock.or(layout.added_clock.as_ref());
        let register = Register {
            latch,
            nets,
            variable: stand_in.unwrap_or_else(|| nets.text(state)),
            next,
            clock: nets.text(clock.expect("a clock was added")),
        };
        register.write(layout.stepped.get(state), out)?;
    }
    Ok(())
}

struct Register<'a> {
    latch: &'a Latch<Sink>,
    nets: &'a Nets,
    variable: String,
    next: &'a str,
    clock: String,
}

impl Register<'_> {
    /// `stepped` is the wire for the next state with the overrides in it, if there are any.
    fn write(&self, stepped: Option<&String>, out: &mut impl Write) -> io::Result<()> {
        let (variable, statement) = (&self.variable, self.statement());
        match stepped.map(|wire| identifier(wire)) {
            None if self.latch.is_level_sensitive() => writeln!(out, "  always @* {statement}")?,
            None => writeln!(out, "  always @({}) {statement}", self.events())?,
            // ABC knows no `if`. It skips to the first `)`, even in a comment, and goes on from there.
            Some(stepped) => {
                writeln!(out, "  assign {stepped} = {};", self.stepped_value())?;
                writeln!(out, "  always @( // ) {variable} <= {stepped}; /*")?;
                writeln!(out, "    {}) {statement} // */", self.events())?;
            }
        }
        // ABC wants this after the block, and not in the declaration.
        match self.latch.reset {
            Reset::Zero => writeln!(out, "  initial {variable} = 1'b0;"),
            Reset::One => writeln!(out, "  initial {variable} = 1'b1;"),
            Reset::DontCare | Reset::Unknown => Ok(()),
        }
    }

    fn is_active_high(&self) -> bool {
        !matches!(
            self.latch.trigger,
            Some(Trigger::FallingEdge | Trigger::ActiveLow)
        )
    }

    fn events(&self) -> String {
        let event = |net: &str, level| match (self.latch.is_level_sensitive(), level) {
            (true, _) => net.to_owned(),
            (false, true) => format!("posedge {net}"),
            (false, false) => format!("negedge {net}"),
        };
        let mut events = vec![event(&self.clock, self.is_active_high())];
        let overrides = self.latch.overrides.iter();
        events.extend(overrides.map(|o| event(&self.nets.text(&o.control.name), o.level)));
        events.extend(
            self.latch
                .is_level_sensitive()
                .then(|| self.nets.text(self.next)),
        );
        events.join(" or ")
    }

    fn statement(&self) -> String {
        let (variable, next) = (&self.variable, self.nets.text(self.next));
        let mut text = String::new();
        for forcing in &self.latch.overrides {
            let is_active = at_level(&self.nets.text(&forcing.control.name), forcing.level);
            let value = self.forced(&forcing.value);
            text += &format!("if ({is_active}) {variable} <= {value}; else ");
        }
        if self.latch.is_level_sensitive() {
            text += &format!("if ({}) ", at_level(&self.clock, self.is_active_high()));
        }
        text + &format!("{variable} <= {next};")
    }

    fn stepped_value(&self) -> String {
        let overrides = self.latch.overrides.iter().rev();
        overrides.fold(self.nets.operand(self.next), |otherwise, forcing| {
            let control = self.nets.operand(&forcing.control.name);
            let [active, idle] = [forcing.level, !forcing.level].map(|l| at_level(&control, l));
            match &forcing.value {
                Forced::Constant(false) => format!("({idle} & {otherwise})"),
                Forced::Constant(true) => format!("({active} | {otherwise})"),
                Forced::Signal(loaded) => {
                    let loaded = self.nets.operand(&loaded.name);
                    format!("({active} & {loaded} | {idle} & {otherwise})")
                }
            }
        })
    }

    fn forced(&self, value: &Forced<Sink>) -> String {
        match value {
            Forced::Constant(value) => format!("1'b{}", u8::from(*value)),
            Forced::Signal(sink) => self.nets.text(&sink.name),
        }
    }
}

fn at_level(net: &str, level: bool) -> String {
    format!("{}{net}", if level { "" } else { "~" })
}
