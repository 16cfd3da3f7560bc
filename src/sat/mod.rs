//! The embedded SAT solvers behind one interface, and what helps them on circuits: the Tseitin
//! encoding and BDDs.

mod batsat;
pub mod bdd;
mod cadical;
mod cnf;
mod derivation;
mod effort;
mod solver;
mod tseitin;

pub use self::batsat::BatSat;
pub use self::cnf::{Cnf, Literal};
pub use self::derivation::{Decided, Derivation, TracedSolver};
pub use self::effort::{
    Effort, SWEEP_CONFLICTS, TURN_GROWTH, Turns, WORK_PER_MERGE, is_worth_a_restart,
};
pub use self::solver::Solver;
pub use self::tseitin::Tseitin;
