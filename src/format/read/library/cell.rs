//! A cell of a library, whichever format gave it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Expression;
use crate::circuit::interface::BitRange;
use crate::format::read::flaw::Flaw;

#[derive(Debug, Default, PartialEq)]
pub struct Cell {
    /// In the order of the library, without the power pins.
    pub pins: Vec<Pin>,
    pub(super) power_pins: Vec<String>,
    /// `None` for a black box.
    pub(super) logic: Option<Logic>,
}

#[derive(Debug, PartialEq)]
pub struct Pin {
    pub name: String,
    pub role: Role,
    /// `None` for a single wire.
    pub range: Option<BitRange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Bidirectional,
    /// An `inout` pin without a function, which is how older libraries give power pins.
    Passive,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Logic {
    /// Those of the outputs and of the internal pins.
    pub functions: Vec<(String, Expression)>,
    pub registers: Vec<Register>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Register {
    pub is_latch: bool,
    /// The names by which expressions read its value, and the complement of that.
    pub state: String,
    pub inverse: String,
    pub clock: Expression,
    pub data: Expression,
    pub clear: Option<Expression>,
    pub preset: Option<Expression>,
    /// The values while both `clear` and `preset` are active.
    pub state_under_both: bool,
    pub inverse_under_both: Option<bool>,
}

impl Register {
    fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let controls = self.clear.iter().chain(&self.preset);
        [&self.clock, &self.data].into_iter().chain(controls)
    }
}

impl Cell {
    pub fn is_black_box(&self) -> bool {
        self.logic.is_none()
    }

    /// Whether a pin with this `role` is connected as an input.
    pub fn reads(&self, role: Role) -> bool {
        role == Role::Input || (role == Role::Passive && !self.is_black_box())
    }

    /// Logic that ignores an input does not say all that the cell does, so that is a black box too.
    pub(super) fn with_logic(self, logic: Option<Logic>) -> Result<Cell, Flaw> {
        let mut roles = FxHashMap::default();
        for pin in &self.pins {
            if roles.insert(pin.name.as_str(), pin.role).is_some() {
                return Err(Flaw::Repeated(pin.name.as_str().into()));
            }
        }
        let Some(logic) = logic else {
            return Ok(self);
        };
        roles.retain(|_, role| matches!(role, Role::Input | Role::Passive));
        let states = logic
            .registers
            .iter()
            .flat_map(|it| [&it.state, &it.inverse]);
        let mut defined = FxHashSet::from_iter(roles.keys().copied());
        for name in logic.functions.iter().map(|(name, _)| name).chain(states) {
            if !defined.insert(name) {
                return Err(Flaw::Repeated(name.as_str().into()));
            }
        }
        let functions = logic.functions.iter().map(|(_, function)| function);
        let all = functions.chain(logic.registers.iter().flat_map(Register::expressions));
        let read = FxHashSet::from_iter(all.flat_map(Expression::names));
        // The other names are those of state tables, banks of registers and supplies.
        let is_whole = read.is_subset(&defined)
            && (roles.iter()).all(|(name, &role)| role == Role::Passive || read.contains(name));
        let logic = is_whole.then_some(logic);
        Ok(Cell { logic, ..self })
    }
}
