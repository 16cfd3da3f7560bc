//! The inputs that a function really depends on: its functional support.
//!
//! An input that the function ignores would make any function "decompose", so every solver
//! works on the function reduced to its support.

pub mod dont_cares;
pub mod quantify;
pub mod tuning;
mod witnesses;

use self::dont_cares::{Narrowing, Projected};
use self::tuning::CYCLE_INPUTS;
use self::witnesses::Sightings;
use crate::check::{Checker, shows_support};
use crate::circuit::function::Function;
use crate::pattern_search::Explorer;
use crate::pattern_search::start_points::{Leads, Opening, restrict};
use crate::problem::evidence::{Projection, Witnesses};
use crate::problem::{BUILTIN, Fault, Sets, Specification, Stop};
use crate::simulate::truth_table::{TABLE_INPUTS, Table};
use crate::simulate::vectors::Point;
use crate::system::deadline::Deadline;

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
    /// The checker has evaluated them.
    pub witnesses: Witnesses,
    /// Those of `specification`, if it has few inputs.
    pub tables: Option<Sets<Table>>,
    pub leads: Leads,
}

impl Reduced {
    pub fn of(function: &Function, deadline: Deadline) -> Result<Reduced, Stop> {
        Hunt::default().finish(function, deadline)
    }

    pub fn checker(&self) -> Checker<'_> {
        Checker::new(&self.cone, &self.support)
            .projected_by(self.projection.as_ref())
            .advised_by(&self.witnesses.points)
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

    /// Has the checker evaluate the witnesses.
    fn witnessed(self, deadline: Deadline) -> Result<Reduced, Stop> {
        if !shows_support(&self.cone, &self.support, &self.witnesses, deadline)? {
            let cause = "its support has an input that the vector for it does not show to matter";
            return Err(Fault::wrong(BUILTIN, cause.into()).into());
        }
        Ok(self)
    }

    #[cfg(test)]
    pub fn with_table_limit(function: &Function, table_inputs: usize) -> Reduced {
        Hunt::with_table_limit(table_inputs)
            .finish(function, Deadline::NEVER)
            .unwrap()
    }
}

/// The search for the support of one function. If it is cut short, it can be taken up again.
pub struct Hunt {
    seen: Sightings,
    leads: Leads,
    is_over: bool,
    table_inputs: usize,
    /// These take the place of the above for a function with don't-cares.
    pub narrowing: Narrowing,
    cycle_inputs: usize,
}

impl Default for Hunt {
    fn default() -> Hunt {
        Hunt {
            cycle_inputs: CYCLE_INPUTS,
            ..Hunt::with_table_limit(TABLE_INPUTS)
        }
    }
}

impl Hunt {
    /// Tests lower the limit, to reach with small functions what only wide ones need.
    pub fn with_table_limit(table_inputs: usize) -> Hunt {
        Hunt {
            seen: Sightings::default(),
            leads: Leads::default(),
            is_over: false,
            table_inputs,
            narrowing: Narrowing::default(),
            cycle_inputs: table_inputs,
        }
    }

    /// Has this hunt, and the search that follows, look at `points` of the cone first.
    pub fn inherit(&mut self, points: Vec<Point>) {
        self.leads.inherited = points;
        self.leads.openings[Opening::Inherited as usize] = None;
    }

    /// As [`Leads::points`], on the inputs of `support`.
    pub fn points(&self, support: &[usize]) -> impl Iterator<Item = Point> {
        self.leads.points().map(|point| restrict(&point, support))
    }

    pub fn finish(&mut self, function: &Function, deadline: Deadline) -> Result<Reduced, Stop> {
        self.leads.seed += 1;
        if function.care().is_some() {
            return self.narrow(function, deadline);
        }
        let (inputs, table_inputs) = (function.input_count(), self.table_inputs);
        let cone = Specification::complete(function.clone());
        let mut table = None;
        if inputs <= table_inputs {
            self.seen = Sightings::in_table(table.insert(Table::of(function, deadline)?), inputs);
        } else if !self.is_over {
            self.seen.places.resize(inputs, None);
            let leads = std::mem::take(&mut self.leads);
            let mut explorer = Explorer::new(&cone, leads, &Witnesses::default());
            let outcome = self.seen.complete(&cone, &mut explorer, deadline);
            self.leads = explorer.leads;
            outcome?;
            self.is_over = true;
        }
        let Sightings { mut points, places } = self.seen.clone();
        let support: Vec<usize> = (0..inputs)
            .filter(|&input| places[input].is_some())
            .collect();
        let (specification, tables) = if support.len() == inputs {
            (cone.clone(), table.map(Sets::complete))
        } else {
            for point in &mut points {
                *point = restrict(point, &support);
            }
            let specification = Specification::complete(function.restricted_to(&support));
            let wanted = support.len() <= table_inputs;
            let tables = wanted.then(|| specification.tables(deadline)).transpose()?;
            (specification, tables)
        };
        let places = places.into_iter().flatten().collect();
        let witnesses = Witnesses { points, places };
        let reduced = Reduced {
            leads: self.leads.restricted_to(&support),
            cone,
            projection: None,
            specification,
            support,
            witnesses,
            tables,
        };
        reduced.witnessed(deadline)
    }

    /// [`Stop::Undecided`] may also mean that [`Narrowing::is_too_large`].
    fn narrow(&mut self, function: &Function, deadline: Deadline) -> Result<Reduced, Stop> {
        let Projected {
            sets,
            support,
            witnesses,
            projection,
        } = (self.narrowing.finish(function, deadline)?).ok_or(Stop::Undecided)?;
        let specification = sets.map(|set| set.restricted_to(&support));
        let wanted = support.len() <= self.cycle_inputs;
        let reduced = Reduced {
            leads: self.leads.restricted_to(&support),
            cone: sets,
            projection: Some(projection),
            tables: wanted.then(|| specification.tables(deadline)).transpose()?,
            specification,
            support,
            witnesses,
        };
        reduced.witnessed(deadline)
    }
}
