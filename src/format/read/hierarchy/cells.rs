//! Yosys's fine-grained cells, as its `simcells.v` defines them, and ABC's constant gates.

use super::Instance;
use crate::circuit::latch::{Forced, Latch, Override, Reset, Trigger};
use crate::format::read::error::Cause;
use crate::format::read::network::{Function, GateKind, Net, NetLatch, Network, UNNAMED};

/// The name, the function, whether it is negated, and the pins: its fanins, then its output.
const GATES: [(&str, Function, bool, &str); 21] = [
    ("$_BUF_", Function::And, false, "AY"),
    ("$_NOT_", Function::And, true, "AY"),
    ("$_AND_", Function::And, false, "ABY"),
    ("$_NAND_", Function::And, true, "ABY"),
    ("$_OR_", Function::Or, false, "ABY"),
    ("$_NOR_", Function::Or, true, "ABY"),
    ("$_XOR_", Function::Xor, false, "ABY"),
    ("$_XNOR_", Function::Xor, true, "ABY"),
    ("$_ANDNOT_", Function::AndNot, false, "ABY"),
    ("$_ORNOT_", Function::AndNot, true, "BAY"),
    ("$_AOI3_", Function::AndOr, true, "ABCY"),
    ("$_OAI3_", Function::OrAnd, true, "ABCY"),
    ("$_AOI4_", Function::AndOr, true, "ABCDY"),
    ("$_OAI4_", Function::OrAnd, true, "ABCDY"),
    ("$_MUX_", Function::Select(1), false, "ABSY"),
    ("$_NMUX_", Function::Select(1), true, "ABSY"),
    ("$_MUX4_", Function::Select(2), false, "ABCDSTY"),
    ("$_MUX8_", Function::Select(3), false, "ABCDEFGHSTUY"),
    (
        "$_MUX16_",
        Function::Select(4),
        false,
        "ABCDEFGHIJKLMNOPSTUVY",
    ),
    ("_const0_", Function::Or, false, "z"),
    ("_const1_", Function::Or, true, "z"),
];

/// Each family with what the letters of its suffix stand for: the active level of a pin, or with
/// `v` the value of the reset.
const REGISTERS: [(&str, &str); 16] = [
    ("FF", ""),
    ("DFF", "C"),
    ("DFF", "CRv"),
    ("DFFE", "CE"),
    ("DFFE", "CRvE"),
    ("ALDFF", "CL"),
    ("ALDFFE", "CLE"),
    ("DFFSR", "CSR"),
    ("DFFSRE", "CSRE"),
    ("SDFF", "CRv"),
    ("SDFFE", "CRvE"),
    ("SDFFCE", "CRvE"),
    ("DLATCH", "E"),
    ("DLATCH", "ERv"),
    ("DLATCHSR", "ESR"),
    ("SR", "SR"),
];

/// Assertions and messages, which drive nothing.
const WITHOUT_LOGIC: [&str; 8] = [
    "$assert",
    "$assume",
    "$check",
    "$cover",
    "$fair",
    "$live",
    "$print",
    "$scopeinfo",
];

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    WithoutLogic,
    Gate(GateKind, &'static str),
    Register(Register<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct Register<'a> {
    family: &'static str,
    letters: &'static str,
    suffix: &'a [u8],
}

impl<'a> Cell<'a> {
    pub fn named(name: &'a str) -> Option<Cell<'a>> {
        if let Some(&(_, function, negated, pins)) = GATES.iter().find(|gate| gate.0 == name) {
            return Some(Cell::Gate(function.negated_if(negated), pins));
        }
        if WITHOUT_LOGIC.contains(&name) {
            return Some(Cell::WithoutLogic);
        }
        let inner = name.strip_prefix("$_")?.strip_suffix('_')?;
        let (family, suffix) = inner.split_once('_').unwrap_or((inner, ""));
        let fits = |(letter, given)| if letter == 'v' { "01" } else { "NP" }.contains(given);
        let &(family, letters) = REGISTERS.iter().find(|&&(known, letters)| {
            (known, letters.len()) == (family, suffix.len())
                && letters.chars().zip(suffix.chars()).all(fits)
        })?;
        let suffix = suffix.as_bytes();
        Some(Cell::Register(Register {
            family,
            letters,
            suffix,
        }))
    }

    pub fn add_to(self, network: &mut Network<'_>, instance: &Instance<'_>) -> Result<(), Cause> {
        let mut pins = Pins::of(instance);
        match self {
            Cell::WithoutLogic => return Ok(()),
            Cell::Gate(function, letters) => {
                let nets = (0..letters.len()).map(|at| pins.take(&letters[at..=at]));
                let mut nets: Vec<Net> = nets.collect::<Result<_, _>>()?;
                let output = nets.pop().expect("a gate has an output");
                network.add_gate(output, function, nets.into_iter(), instance.line)?;
            }
            Cell::Register(register) => {
                let latch = register.latch(network, &mut pins)?;
                network.add_latch(latch, instance.line)?;
            }
        }
        pins.check_none_is_left()
    }

    pub fn is_output(self, pin: &str) -> bool {
        match self {
            Cell::Gate(_, letters) => letters[letters.len() - 1..] == *pin,
            Cell::Register(_) => pin == "Q",
            Cell::WithoutLogic => false,
        }
    }
}

impl Register<'_> {
    /// Whether the suffix has `P` or `1` for this letter; `None` if the family lacks it.
    fn level(&self, letter: &str) -> Option<bool> {
        Some(b"P1".contains(&self.suffix[self.letters.find(letter)?]))
    }

    /// Enables and synchronous resets become logic of the next state.
    fn latch(&self, network: &mut Network<'_>, pins: &mut Pins<'_, '_>) -> Result<NetLatch, Cause> {
        let (line, output) = (pins.instance.line, pins.take("Q")?);
        let mut control = |letter| {
            let taken = |level| pins.take(letter).map(|net| (net, level));
            self.level(letter).map(taken).transpose()
        };
        let [clock, mut enable, mut reset, set, load] = [
            control("C")?,
            control("E")?,
            control("R")?,
            control("S")?,
            control("L")?,
        ];
        let reset_value = self.level("v").unwrap_or(false);

        let mut latch = Latch::unclocked(Reset::DontCare);
        latch.annotations = pins.instance.annotations.clone();
        let triggered = match (clock, enable.take_if(|_| clock.is_none())) {
            (Some((net, true)), _) => Some((Trigger::RisingEdge, net)),
            (Some((net, false)), _) => Some((Trigger::FallingEdge, net)),
            (_, Some((net, true))) => Some((Trigger::ActiveHigh, net)),
            (_, Some((net, false))) => Some((Trigger::ActiveLow, net)),
            // A set-reset latch is a latch that never opens.
            _ if self.family == "SR" => Some((Trigger::ActiveHigh, network.constant(false, line)?)),
            _ => None,
        };
        (latch.trigger, latch.clock) = triggered.unzip();

        let mut choices = Vec::from_iter(enable.map(|(net, level)| (net, !level, output)));
        if let Some((net, level)) = reset.take_if(|_| self.family.starts_with("SDFF")) {
            let under_enable = self.family == "SDFFCE";
            let place = if under_enable { 0 } else { choices.len() };
            choices.insert(place, (net, level, network.constant(reset_value, line)?));
        }
        let mut next = match self.family {
            "SR" => network.add_fresh_gate(UNNAMED, Function::And.plain(), &[output], line)?,
            _ => pins.take("D")?,
        };
        for (select, level, instead) in choices {
            let [low, high] = if level {
                [next, instead]
            } else {
                [instead, next]
            };
            let function = Function::Select(1).plain();
            next = network.add_fresh_gate(UNNAMED, function, &[low, high, select], line)?;
        }

        let loaded = load.map(|_| pins.take("AD")).transpose()?;
        let overrides = [
            reset.zip(Some(Forced::Constant(reset_value))),
            set.zip(Some(Forced::Constant(true))),
            load.zip(loaded.map(Forced::Signal)),
        ];
        for ((control, level), value) in overrides.into_iter().flatten() {
            latch.overrides.push(Override {
                control,
                level,
                value,
            });
        }
        Ok(NetLatch {
            next,
            output,
            latch,
        })
    }
}

/// The bindings of an instance that have not been taken yet.
struct Pins<'i, 'a> {
    instance: &'i Instance<'a>,
    left: Vec<(&'a str, Net)>,
}

impl<'i, 'a> Pins<'i, 'a> {
    fn of(instance: &'i Instance<'a>) -> Pins<'i, 'a> {
        let left = instance.bindings.clone();
        Pins { instance, left }
    }

    fn take(&mut self, pin: &str) -> Result<Net, Cause> {
        let Some(at) = self.left.iter().position(|&(bound, _)| bound == pin) else {
            let (cell, pin) = (self.instance.model.into(), pin.into());
            return Err(Cause::UnboundPin { cell, pin });
        };
        let (_, net) = self.left.remove(at);
        match self.left.iter().any(|&(bound, _)| bound == pin) {
            true => Err(Cause::Repeated(pin.into())),
            false => Ok(net),
        }
    }

    fn check_none_is_left(&self) -> Result<(), Cause> {
        self.left.first().map_or(Ok(()), |&(port, _)| {
            let (model, port) = (self.instance.model.into(), port.into());
            Err(Cause::UnknownPort { model, port })
        })
    }
}
