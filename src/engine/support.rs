//! The inputs that a function really depends on.
//!
//! An input that the function ignores would make any function "decompose", so every solver
//! works on the reduced function. Simulation finds a witness for most inputs. For the rest, one
//! SAT call asks whether tying them all to 0 changes the function.

use super::NAME;
use super::diagrams::where_inputs_matter;
use super::explorer::Explorer;
use super::leads::{Leads, Opening, restrict};
use super::projection::{Narrowing, Projected};
use super::quarry::{Batch, Catch, Quarry, Tools};
use super::tuning::{CYCLE_INPUTS, TABLE_INPUTS, work_before_sat};
use crate::check::{Checker, shows_support};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::evidence::{Projection, Witnesses};
use crate::problem::{Fault, Set, Sets, Specification, Stop};
use crate::sat::HardSearch;
use crate::sat::bdd::Attempts;
use crate::simulate::truth_table::Table;
use crate::simulate::vectors::{Block, LANES, Point, point_in_lane, point_in_row};
use crate::system::deadline::{Deadline, Expired, spent};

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
            return Err(Fault::wrong(NAME, cause.into()).into());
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

/// Vectors of the cone, and for each input the one in which it was seen to matter.
#[derive(Clone, Default)]
struct Sightings {
    points: Vec<Point>,
    places: Vec<Option<usize>>,
}

impl Sightings {
    fn in_table(table: &Table, inputs: usize) -> Sightings {
        let mut points = Vec::new();
        let place = |input| {
            points.push(point_in_row(inputs, table.derivative(input).first_one()?));
            Some(points.len() - 1)
        };
        let places = (0..inputs).map(place).collect();
        Sightings { points, places }
    }

    fn complete(
        &mut self,
        cone: &Specification,
        explorer: &mut Explorer,
        deadline: Deadline,
    ) -> Result<(), Expired> {
        explorer.survey(self, self.points.clone(), deadline)?;
        let mut attempts = Attempts::on(cone.gate_count());
        'rounds: loop {
            explorer.delve(self, work_before_sat(cone.gate_count()), deadline)?;
            if explorer.is_exhausted(self) {
                break;
            }
            let mut search = self.unseen_inputs_matter(cone.on());
            let answer = loop {
                let started = spent();
                if let Some(answer) = search.take_turn(|| self.points.clone(), deadline)? {
                    break answer;
                }
                let work = spent() - started;
                attempts.note(work);
                let on_diagram = |calculator: &_| {
                    where_inputs_matter(cone.on(), |input| self.is_open(input), calculator)
                };
                if let Some(answer) = attempts.make(deadline, on_diagram) {
                    break answer;
                }
                if explorer.delve(self, work, deadline)? {
                    continue 'rounds;
                }
            };
            let Some(point) = answer else {
                break;
            };
            let witness = self.witness_from(cone.on(), point);
            explorer.roam(self, vec![witness], deadline)?;
        }
        Ok(())
    }

    /// The search for a point at which clearing the unseen inputs flips the function.
    fn unseen_inputs_matter(&self, function: &Function) -> HardSearch {
        let mut aig = Aig::with_capacity(function.input_count(), 2 * function.gates().len());
        let free = |input: usize| Lit::positive(1 + input);
        let whole = function.instantiate(&mut aig, free);
        let tied = function.instantiate(&mut aig, |input| {
            if self.is_open(input) {
                Lit::FALSE
            } else {
                free(input)
            }
        });
        let differ = aig.xor(whole, tied);
        HardSearch::new(aig, differ)
    }

    /// Turns such a point into a witness for one unseen input.
    fn witness_from(&self, function: &Function, mut point: Point) -> Point {
        // Clearing all of `rest` flips the function. Halve it until one input does.
        let value = function.evaluate(|input| point[input]);
        let mut rest: Vec<usize> = point.ones().filter(|&input| self.is_open(input)).collect();
        while rest.len() > 1 {
            let second_half = rest.split_off(rest.len() / 2);
            let mut halfway = point.clone();
            rest.iter().for_each(|&input| halfway.remove(input));
            if function.evaluate(|input| halfway[input]) == value {
                (point, rest) = (halfway, second_half);
            }
        }
        point
    }
}

impl Quarry for Sightings {
    fn is_open(&self, input: usize) -> bool {
        self.places[input].is_none()
    }

    fn sets(&self) -> (Option<Set>, Set) {
        (None, Set::On)
    }

    fn take(&mut self, batch: &Batch, _: &mut Tools, _: Deadline) -> Result<Catch, Expired> {
        let (mut lanes, mut count, mut places) = (Block::ZERO, 0, [None; LANES]);
        for (input, shown_in) in batch.sensitive.iter().enumerate() {
            if let Some(lane) = shown_in.lanes().next() {
                lanes.set(lane);
                count += 1;
                self.places[input] = Some(*places[lane].get_or_insert_with(|| {
                    self.points.push(point_in_lane(&batch.vectors, lane));
                    self.points.len() - 1
                }));
            }
        }
        Ok(Catch { lanes, count })
    }
}
