//! The embedded SAT solvers behind one interface, and what helps them on circuits: the Tseitin
//! encoding, SAT sweeping and BDDs.

mod batsat;
pub mod bdd;
mod cadical;
mod circuit_bdd;
mod circuit_sat;
mod cnf;
mod derivation;
mod effort;
mod node_comparer;
mod solver;
mod sweep;
mod tseitin;

pub use self::batsat::BatSat;
pub use self::cadical::Cadical;
pub use self::circuit_bdd::bdd_of;
pub use self::circuit_sat::{SweepingSat, hard_satisfying_point, satisfying_point};
pub use self::cnf::{Cnf, Literal};
pub use self::derivation::{Decided, Derivation, derive};
pub use self::effort::{Effort, SWEEP_CONFLICTS, Turns, WORK_PER_MERGE, is_worth_a_restart};
pub use self::node_comparer::NodeComparer;
pub use self::solver::Solver;
pub use self::tseitin::Tseitin;
