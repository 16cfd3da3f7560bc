//! The inputs that a function really depends on.
//!
//! An input that the function ignores would make any function "decompose", so every solver
//! works on the reduced function. Simulation finds a witness for most inputs. For the rest, one
//! SAT call asks whether tying them all to 0 changes the function.

use std::collections::BTreeMap;

use super::NAME;
use super::tuning::{CONFLICTS_BEFORE_TABLE, TABLE_INPUTS, affords_late_table};
use crate::check::{Checker, shows_support};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::evidence::Witnesses;
use crate::problem::{Fault, Sets, Specification, Stop};
use crate::sat::PointSearch;
use crate::simulate::patterns::{PARENTS, Patterns};
use crate::simulate::simulator::Simulator;
use crate::simulate::truth::Table;
use crate::simulate::vectors::{Block, Point, point_from, point_in_lane, point_in_row};
use crate::system::deadline::{Deadline, Expired};

/// A quicker way to the table of a wide function than making it alone.
pub type TableSource<'a> = &'a dyn Fn(Deadline) -> Result<Table, Expired>;

/// A function on its functional support.
pub struct Reduced {
    /// The output as the circuit has it, which is what checks start from.
    pub cone: Specification,
    pub specification: Specification,
    /// The input of `cone` behind each input of `specification`.
    pub support: Vec<usize>,
    /// The checker has evaluated them.
    pub witnesses: Witnesses,
    /// Those of `specification`, if it has few inputs or was too hard for SAT.
    pub tables: Option<Sets<Table>>,
}

impl Reduced {
    pub fn of(function: &Function, deadline: Deadline) -> Result<Reduced, Stop> {
        Reduced::with_table_limit(function, TABLE_INPUTS, None, deadline)
    }

    pub fn checker(&self) -> Checker<'_> {
        Checker::new(&self.cone, &self.support)
    }

    pub fn with_table_limit(
        function: &Function,
        table_inputs: usize,
        source: Option<TableSource>,
        deadline: Deadline,
    ) -> Result<Reduced, Stop> {
        let inputs = function.input_count();
        let hunted = if inputs > table_inputs {
            Hunt::run(function, deadline)?
        } else {
            None
        };
        let (Sightings { mut points, places }, table) = match hunted {
            Some(sightings) => (sightings, None),
            None => {
                let table = match source {
                    Some(source) if inputs > table_inputs => source(deadline)?,
                    _ => Table::of(function, deadline)?,
                };
                (Sightings::in_table(&table, inputs), Some(table))
            }
        };
        let support: Vec<usize> = (0..inputs)
            .filter(|&input| places[input].is_some())
            .collect();
        let cone = Specification::complete(function.clone());
        let (specification, tables) = if support.len() == inputs {
            (cone.clone(), table.map(Sets::complete))
        } else {
            for point in &mut points {
                *point = point_from(support.len(), |input| point[support[input]]);
            }
            let specification = Specification::complete(function.restricted_to(&support));
            let wanted = table.is_some() || support.len() <= table_inputs;
            let tables = wanted.then(|| specification.tables(deadline)).transpose()?;
            (specification, tables)
        };
        let places = places.into_iter().flatten().collect();
        let witnesses = Witnesses { points, places };
        if !shows_support(&cone, &support, &witnesses, deadline)? {
            let cause = "its support has an input that the vector for it does not show to matter";
            return Err(Fault::wrong(NAME, cause.into()).into());
        }
        Ok(Reduced {
            cone,
            specification,
            support,
            witnesses,
            tables,
        })
    }
}

/// Vectors of the cone, and for each input the one in which it was seen to matter.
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
}

/// The search for a witness of each input.
struct Hunt<'f> {
    simulator: Simulator<'f>,
    /// The inputs without a witness, in order.
    unseen: Vec<usize>,
    seen: Sightings,
    deadline: Deadline,
}

impl<'f> Hunt<'f> {
    /// `None` if a SAT call is so hard that a table is the quicker way.
    fn run(function: &'f Function, deadline: Deadline) -> Result<Option<Sightings>, Expired> {
        let mut patterns = Patterns::new(function.input_count());
        let mut hunt = Hunt {
            simulator: Simulator::new(function),
            unseen: (0..function.input_count()).collect(),
            seen: Sightings {
                points: Vec::new(),
                places: vec![None; function.input_count()],
            },
            deadline,
        };
        hunt.observe(&patterns.random())?;
        let mut explored = 0;
        while !hunt.unseen.is_empty() {
            let fresh = &hunt.seen.points[explored..];
            if fresh.is_empty() {
                let Some(mut search) = hunt.unseen_inputs_matter(function) else {
                    break;
                };
                let solver = &mut search.solver;
                let matters = if affords_late_table(function.input_count(), function.gates().len())
                {
                    solver.try_quickly(CONFLICTS_BEFORE_TABLE, deadline)?
                } else {
                    Some(solver.solve(&[], deadline)?)
                };
                match matters {
                    None => return Ok(None),
                    Some(false) => break,
                    Some(true) => {}
                }
                let witness = hunt.witness_from(function, search.point());
                hunt.observe(&patterns.near(&[witness]))?;
            } else {
                explored += fresh.len().min(PARENTS);
                hunt.observe(&patterns.near(fresh))?;
            }
        }
        Ok(Some(hunt.seen))
    }

    fn observe(&mut self, vectors: &[Block]) -> Result<(), Expired> {
        self.simulator.run(vectors);
        let mut inputs_by_lane: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for input in std::mem::take(&mut self.unseen) {
            if input % 32 == 0 {
                self.deadline.check()?;
            }
            match self.simulator.sensitivity(input).lanes().next() {
                Some(lane) => inputs_by_lane.entry(lane).or_default().push(input),
                None => self.unseen.push(input),
            }
        }
        let Sightings { points, places } = &mut self.seen;
        for (lane, inputs) in inputs_by_lane {
            for input in inputs {
                places[input] = Some(points.len());
            }
            points.push(point_in_lane(vectors, lane));
        }
        Ok(())
    }

    /// The search for a point at which clearing the unseen inputs flips the function.
    fn unseen_inputs_matter(&self, function: &Function) -> Option<PointSearch> {
        let mut aig = Aig::with_capacity(function.input_count(), 2 * function.gates().len());
        let free = |input: usize| Lit::positive(1 + input);
        let whole = function.instantiate(&mut aig, free);
        let tied = function.instantiate(&mut aig, |input| {
            if self.unseen.binary_search(&input).is_ok() {
                Lit::FALSE
            } else {
                free(input)
            }
        });
        let differ = aig.xor(whole, tied);
        PointSearch::new(&aig, differ)
    }

    /// Turns such a point into a witness for one unseen input.
    fn witness_from(&self, function: &Function, mut point: Point) -> Point {
        // Clearing all of `rest` flips the function. Halve it until one input does.
        let value = function.evaluate(|input| point[input]);
        let mut rest: Vec<usize> = self
            .unseen
            .iter()
            .copied()
            .filter(|&input| point[input])
            .collect();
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
