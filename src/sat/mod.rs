//! Propositional satisfiability behind a narrow interface.

mod cnf;
mod comparer;
mod derivation;
pub mod diagram;
#[cfg(test)]
pub mod hardship;
mod point_search;
mod quick;
mod solver;
mod strong;
mod sweep;
mod tseitin;
mod turns;

pub use cnf::{Cnf, Literal};
pub use comparer::Comparer;
pub use derivation::{Decided, Derivation, derive};
pub use point_search::{HardSearch, satisfying_point};
pub use quick::Quick;
pub use solver::Solver;
pub use strong::Strong;
pub use tseitin::Tseitin;
pub use turns::{Allowance, SWEEP_CONFLICTS, Turns, is_worth_a_restart};
