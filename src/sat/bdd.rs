//! Binary decision diagrams (BDDs) with limits, for the calls that SAT finds hard.
//!
//! Adders and wide covers take SAT thousands of conflicts and have tiny BDDs. Multipliers have none
//! of any use, so an attempt is cheap to give up, and is repeated only once SAT has spent as much.
//! The order of the variables is that of the inputs.

use std::ops::Not;
use std::rc::Rc;

use biodivine_lib_bdd::{Bdd as PlainBdd, BddVariable, BddVariableSet, op_function};

use super::effort::Effort;
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Work, spend};

/// The work of an operation, and that for each node that it reads or writes.
const OPERATION_WORK: usize = 500;
const NODE_WORK: usize = 25;
/// The nodes that one BDD may have grow with the square of an attempt's work. Most BDDs that help
/// are small, so the early attempts give up soon on the others.
const FEWEST_NODES: usize = 512;
const WORK_FOR_ONE_NODE: Work = 800_000;
/// An attempt may take this many times the work that SAT has had.
const WORK_PER_SAT_WORK: Work = 3;
/// After one has failed, the next waits until it gets this many times as much.
const ATTEMPT_GROWTH: Work = 4;
/// An operation may visit each pair of nodes. If there are more than so many for each node that it
/// may write, it first gets a dry run with a limit on those.
const PAIRS_PER_NODE: usize = 1024;
/// The package numbers its variables with 16 bits.
const MOST_INPUTS: usize = 60_000;

#[derive(Clone)]
pub struct Bdd {
    plain: Rc<PlainBdd>,
    negated: bool,
}

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        self.negate_if(true)
    }
}

impl Bdd {
    fn of(plain: PlainBdd) -> Bdd {
        Bdd {
            plain: plain.into(),
            negated: false,
        }
    }

    pub fn negate_if(mut self, negate: bool) -> Bdd {
        self.negated ^= negate;
        self
    }

    pub fn is_false(&self) -> bool {
        if self.negated {
            self.plain.is_true()
        } else {
            self.plain.is_false()
        }
    }

    /// With each of these inputs fixed to its value.
    pub fn restricted(&self, values: impl Iterator<Item = (usize, bool)>) -> Bdd {
        spend(OPERATION_WORK + 4 * NODE_WORK * self.plain.size());
        let values =
            Vec::from_iter(values.map(|(input, value)| (BddVariable::from_index(input), value)));
        Bdd::of(self.plain.restrict(&values)).negate_if(self.negated)
    }

    /// A point at which it is true: `point`, changed from the first input on only where that is forced.
    pub fn point_near(&self, mut point: Point) -> Option<Point> {
        let (plain, mut node) = (&self.plain, self.plain.root_pointer());
        while !node.is_terminal() {
            let input = plain.var_of(node).to_index();
            let child = |value| {
                if value {
                    plain.high_link_of(node)
                } else {
                    plain.low_link_of(node)
                }
            };
            if child(point[input]).as_bool() == Some(self.negated) {
                point.toggle(input);
            }
            node = child(point[input]);
        }
        (!self.is_false()).then_some(point)
    }
}

/// The operations of one attempt. Each gives `None` once a limit is reached.
pub struct BddManager {
    nodes: usize,
    budget: Budget,
}

impl BddManager {
    /// The constant false, and then each of so many inputs.
    pub fn leaves(&self, inputs: usize) -> Option<Vec<Bdd>> {
        spend(OPERATION_WORK * inputs);
        let set = BddVariableSet::new_anonymous((inputs <= MOST_INPUTS).then_some(inputs as u16)?);
        let variables = set
            .variables()
            .into_iter()
            .map(|variable| set.mk_var(variable));
        Some(
            [set.mk_false()]
                .into_iter()
                .chain(variables)
                .map(Bdd::of)
                .collect(),
        )
    }

    pub fn and(&self, x: &Bdd, y: &Bdd) -> Option<Bdd> {
        self.apply(op_function::and, x, y, None)
    }

    pub fn xor(&self, x: &Bdd, y: &Bdd) -> Option<Bdd> {
        self.apply(op_function::xor, x, y, None)
    }

    /// True where some values of `inputs` make `bdd` true.
    pub fn exists(&self, mut bdd: Bdd, inputs: impl Iterator<Item = usize>) -> Option<Bdd> {
        let mut inputs = Vec::from_iter(inputs);
        inputs.sort_unstable();
        for input in inputs.into_iter().rev() {
            bdd = self.apply(
                op_function::or,
                &bdd,
                &bdd,
                Some(BddVariable::from_index(input)),
            )?;
        }
        Some(bdd)
    }

    /// `x` and `y` joined, the latter with the input `flipped`.
    fn apply(
        &self,
        join: impl Fn(Option<bool>, Option<bool>) -> Option<bool>,
        x: &Bdd,
        y: &Bdd,
        flipped: Option<BddVariable>,
    ) -> Option<Bdd> {
        self.budget.check().ok()?;
        let signed = |left: Option<bool>, right: Option<bool>| {
            join(
                left.map(|left| left != x.negated),
                right.map(|right| right != y.negated),
            )
        };
        let (left, right) = ((&*x.plain, None), (&*y.plain, flipped));
        let (sizes, pairs) = (
            [x.plain.size(), y.plain.size()],
            PAIRS_PER_NODE * self.nodes,
        );
        if sizes[0].saturating_mul(sizes[1]) > pairs {
            let dry_run =
                PlainBdd::check_fused_binary_flip_op(8 * self.nodes, left, right, None, signed);
            spend(4 * NODE_WORK * dry_run.map_or(8 * self.nodes, |(_, visits)| visits));
            dry_run?;
        }
        let result =
            PlainBdd::fused_binary_flip_op_with_limit(self.nodes, left, right, None, signed);
        let written = result.as_ref().map_or(self.nodes, PlainBdd::size);
        spend(OPERATION_WORK + NODE_WORK * (sizes[0] + sizes[1] + 2 * written));
        result.map(Bdd::of)
    }
}

/// When BDDs get their next try on one function.
pub struct BddAttempts {
    /// What the next may take.
    work: Work,
    most_work: Work,
    /// What the last that failed was given.
    failed_with: Work,
}

impl BddAttempts {
    pub fn new(effort: Effort) -> BddAttempts {
        BddAttempts {
            work: effort.least_bdd_work,
            most_work: effort.most_bdd_work,
            failed_with: 0,
        }
    }

    /// Notes a SAT turn that gave no answer.
    pub fn note(&mut self, sat_work: Work) {
        self.work = self.work.saturating_add(WORK_PER_SAT_WORK * sat_work);
    }

    /// What `calculation` gives, if an attempt is due and stays within its limits.
    pub fn make<T>(
        &mut self,
        budget: Budget,
        calculation: impl FnOnce(&BddManager) -> Option<T>,
    ) -> Option<T> {
        let work = self.work.min(self.most_work);
        if work == self.failed_with || self.work < ATTEMPT_GROWTH * self.failed_with {
            return None;
        }
        let result = calculation(&BddManager {
            nodes: FEWEST_NODES.max((work / WORK_FOR_ONE_NODE).pow(2) as usize),
            budget: budget.at_most_work(work),
        });
        if result.is_none() {
            self.failed_with = work;
        }
        result
    }
}
