//! What is kept of a register besides its next state. `S` is the way a net is referred to.

use std::sync::Arc;

use super::aig::Lit;
use super::black_box::Annotations;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Latch<S = Signal> {
    pub reset: Reset,
    pub trigger: Option<Trigger>,
    pub clock: Option<S>,
    /// None, one, or a clear and a set. The first that is active wins.
    pub overrides: Vec<Override<S>>,
    pub annotations: Option<Arc<Annotations>>,
}

/// The initial value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reset {
    Zero,
    One,
    DontCare,
    Unknown,
}

/// BLIF's latch type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    RisingEdge,
    FallingEdge,
    ActiveHigh,
    ActiveLow,
    Asynchronous,
}

impl Trigger {
    pub const ALL: [Trigger; 5] = [
        Trigger::RisingEdge,
        Trigger::FallingEdge,
        Trigger::ActiveHigh,
        Trigger::ActiveLow,
        Trigger::Asynchronous,
    ];

    pub fn keyword(self) -> &'static str {
        match self {
            Trigger::RisingEdge => "re",
            Trigger::FallingEdge => "fe",
            Trigger::ActiveHigh => "ah",
            Trigger::ActiveLow => "al",
            Trigger::Asynchronous => "as",
        }
    }
}

/// An asynchronous reset, set or load: while `control` is at `level`, the latch holds `value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Override<S> {
    pub control: S,
    pub level: bool,
    pub value: Forced<S>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Forced<S> {
    Constant(bool),
    Signal(S),
}

/// A net that steers a latch and is no output.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signal {
    pub name: String,
    /// `None` for a clock that the file neither declares nor drives.
    pub literal: Option<Lit>,
}

impl<S> Latch<S> {
    pub fn unclocked(reset: Reset) -> Latch<S> {
        Latch {
            reset,
            trigger: None,
            clock: None,
            overrides: Vec::new(),
            annotations: None,
        }
    }

    pub fn is_level_sensitive(&self) -> bool {
        matches!(self.trigger, Some(Trigger::ActiveHigh | Trigger::ActiveLow))
    }

    /// Whether it has both a set and a clear, and the set comes first.
    pub fn set_wins(&self) -> bool {
        matches!(&self.overrides[..], [first, _] if matches!(first.value, Forced::Constant(true)))
    }

    /// The clock, and then the signals of the overrides.
    pub fn steering_signals(&self) -> impl Iterator<Item = &S> {
        self.clock.iter().chain(self.override_signals())
    }

    /// The controls and the loaded values.
    pub fn override_signals(&self) -> impl Iterator<Item = &S> {
        self.overrides.iter().flat_map(|forcing| {
            let loaded = match &forcing.value {
                Forced::Constant(_) => None,
                Forced::Signal(signal) => Some(signal),
            };
            [&forcing.control].into_iter().chain(loaded)
        })
    }

    /// `convert` also gets a word for the net's role, to name a net that has no name.
    pub fn map<'a, T>(&'a self, mut convert: impl FnMut(&'a S, &str) -> T) -> Latch<T> {
        let clock = self.clock.as_ref().map(|clock| convert(clock, "clock"));
        let overrides = self.overrides.iter().map(|forcing| {
            let (role, value) = match &forcing.value {
                Forced::Constant(false) => ("clear", Forced::Constant(false)),
                Forced::Constant(true) => ("set", Forced::Constant(true)),
                Forced::Signal(signal) => ("load", Forced::Signal(convert(signal, "loaded"))),
            };
            Override {
                control: convert(&forcing.control, role),
                level: forcing.level,
                value,
            }
        });
        Latch {
            reset: self.reset,
            trigger: self.trigger,
            clock,
            overrides: overrides.collect(),
            annotations: self.annotations.clone(),
        }
    }
}
