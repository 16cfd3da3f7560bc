//! The inputs that a function really depends on: its functional support.
//!
//! An input that the function ignores would make any function "decompose", so every solver
//! works on the function reduced to its support.

pub mod dont_cares;
pub mod quantify;
pub mod tuning;
mod witnesses;

use self::dont_cares::{IrredundantSupport, Projected};
pub use self::tuning::Thresholds;
use self::witnesses::FoundWitnesses;
use crate::check::{Checker, shows_conflicts, shows_support};
use crate::circuit::function::Function;
use crate::pattern_search::PatternSearch;
use crate::pattern_search::start_points::{InheritedBatch, Opening, StartPoints};
use crate::problem::evidence::{Conflict, Projection, Witnesses};
use crate::problem::{BUILTIN, Fault, Operator, Sets, Specification, Stop};
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::{Point, restrict};
use crate::system::budget::Budget;

/// A function on its functional support.
pub struct Reduced {
    /// The output as the circuit has it, which is what checks start from. With don't-cares, the
    /// inputs outside the support are quantified.
    pub cone: Specification,
    /// With don't-cares, what the checker holds `cone` to.
    pub projection: Option<Projection>,
    pub specification: Specification,
    /// The input of `cone` behind each input of `specification`.
    pub support: Vec<usize>,
    /// The support that the checker accepted while it was sought, if it came to that.
    pub accepted: Option<Vec<usize>>,
    /// The checker has evaluated them.
    pub witnesses: Witnesses,
    /// Those of `specification`, if it has few inputs.
    pub tables: Option<Sets<TruthTable>>,
    pub start_points: StartPoints,
    /// They hold for all later questions about the function too.
    pub thresholds: Thresholds,
}

impl Reduced {
    pub fn of(function: &Function, budget: Budget) -> Result<Reduced, Stop> {
        SupportSearch::default().finish(function, budget)
    }

    pub fn checker(&self) -> Checker<'_> {
        let checker = Checker::new(&self.cone, &self.support, self.thresholds.sat)
            .projected_by(self.projection.as_ref())
            .advised_by(&self.witnesses.points);
        self.accepted.iter().for_each(|known| checker.recall(known));
        checker
    }

    /// The function that this was made of, with its care set.
    pub fn output(&self) -> &Function {
        let own = self.projection.as_ref().map(|known| &known.output);
        own.unwrap_or(&self.cone).on()
    }

    /// Its logic on the support. With don't-cares that is a guess, as it may need other inputs.
    pub fn own_function(&self) -> Function {
        self.output().restricted_to(&self.support)
    }

    /// Has the checker evaluate `conflicts`, and blames the `solver` that found them if one is false.
    pub fn confirm_conflicts(
        &self,
        operator: Operator,
        conflicts: &[Conflict],
        solver: &str,
        budget: Budget,
    ) -> Result<(), Stop> {
        if !conflicts.is_empty()
            && !shows_conflicts(&self.cone, &self.support, operator, conflicts, budget)?
        {
            let cause = "it found a conflict that its input vector does not show";
            return Err(Fault::wrong(solver, cause.into()).into());
        }
        Ok(())
    }

    /// Has the checker evaluate the witnesses.
    fn witnessed(self, budget: Budget) -> Result<Reduced, Stop> {
        if !shows_support(&self.cone, &self.support, &self.witnesses, budget)? {
            let cause = "its support has an input that the vector for it does not show to matter";
            return Err(Fault::wrong(BUILTIN, cause.into()).into());
        }
        Ok(self)
    }
}

/// The search for the support of one function. If it is cut short, it can be taken up again.
pub struct SupportSearch {
    thresholds: Thresholds,
    seen: FoundWitnesses,
    start_points: StartPoints,
    is_over: bool,
    /// This takes the place of the above for a function with don't-cares.
    pub irredundant: IrredundantSupport,
}

impl Default for SupportSearch {
    fn default() -> SupportSearch {
        SupportSearch::new(Thresholds::TUNED)
    }
}

impl SupportSearch {
    pub fn new(thresholds: Thresholds) -> SupportSearch {
        SupportSearch {
            thresholds,
            seen: FoundWitnesses::default(),
            start_points: StartPoints::default(),
            is_over: false,
            irredundant: IrredundantSupport::default(),
        }
    }

    /// Has this search, and the engine that follows, look at these vectors of the cone first.
    pub fn inherit(&mut self, inherited: Vec<InheritedBatch>) {
        self.start_points.inherited = inherited;
        self.start_points.openings[Opening::Inherited as usize] = None;
    }

    /// The witnesses, on the inputs of `support`.
    pub fn points(&self, support: &[usize]) -> impl Iterator<Item = Point> {
        (self.seen.points.iter()).map(|point| restrict(point, support))
    }

    /// As [`StartPoints::spare_points`], on the inputs of `support`.
    pub fn spare_points(&self, support: &[usize]) -> impl Iterator<Item = Point> {
        (self.start_points.spare_points()).map(|point| restrict(&point, support))
    }

    pub fn finish(&mut self, function: &Function, budget: Budget) -> Result<Reduced, Stop> {
        self.start_points.seed += 1;
        if function.care().is_some() {
            return self.finish_with_dont_cares(function, budget);
        }
        let (inputs, table_inputs) = (function.input_count(), self.thresholds.table_inputs);
        let cone = Specification::complete(function.clone());
        let mut table = None;
        if inputs <= table_inputs {
            self.seen =
                FoundWitnesses::in_table(table.insert(TruthTable::of(function, budget)?), inputs);
        } else if !self.is_over {
            self.seen.places.resize(inputs, None);
            let start_points = std::mem::take(&mut self.start_points);
            let mut pattern_search = PatternSearch::new(&cone, start_points, &Witnesses::default());
            let outcome =
                self.seen
                    .complete(&cone, &mut pattern_search, self.thresholds.sat, budget);
            self.start_points = pattern_search.start_points;
            outcome?;
            self.is_over = true;
        }
        let FoundWitnesses { mut points, places } = self.seen.clone();
        let support = self.seen.support();
        let (specification, tables) = if support.len() == inputs {
            (cone.clone(), table.map(Sets::complete))
        } else {
            for point in &mut points {
                *point = restrict(point, &support);
            }
            let specification = Specification::complete(function.restricted_to(&support));
            let wanted = support.len() <= table_inputs;
            let tables = wanted.then(|| specification.tables(budget)).transpose()?;
            (specification, tables)
        };
        let places = places.into_iter().flatten().collect();
        let witnesses = Witnesses { points, places };
        let reduced = Reduced {
            thresholds: self.thresholds,
            start_points: self.start_points.restricted_to(&support),
            cone,
            projection: None,
            accepted: self.is_over.then(|| support.clone()),
            specification,
            support,
            witnesses,
            tables,
        };
        reduced.witnessed(budget)
    }

    /// [`Stop::Undecided`] may also mean that [`IrredundantSupport::is_too_large`].
    fn finish_with_dont_cares(
        &mut self,
        function: &Function,
        budget: Budget,
    ) -> Result<Reduced, Stop> {
        let Projected {
            sets,
            support,
            witnesses,
            projection,
        } = (self.irredundant.finish(function, budget)?).ok_or(Stop::Undecided)?;
        let specification = sets.map(|set| set.restricted_to(&support));
        let wanted = support.len() <= self.thresholds.dont_care_table_inputs;
        let reduced = Reduced {
            thresholds: self.thresholds,
            start_points: self.start_points.restricted_to(&support),
            cone: sets,
            projection: Some(projection),
            accepted: None,
            tables: wanted.then(|| specification.tables(budget)).transpose()?,
            specification,
            support,
            witnesses,
        };
        reduced.witnessed(budget)
    }
}
