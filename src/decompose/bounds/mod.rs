//! What is known of one function and operator: the best checked partition and a lower bound.

pub mod recovery;
pub mod search;
pub mod strategy;

use std::time::Duration;

use self::strategy::Open;
use crate::check::Checker;
use crate::problem::{
    Asked, Claim, Cost, Fault, Objective, Operator, Oracle, Partition, Prices, Reply, Status, Stop,
};
use crate::system::budget::{Budget, Exhausted};

#[derive(Clone)]
pub struct Found {
    pub partition: Partition,
    pub by: String,
    /// Who first had a partition this cheap; a tie-break may since have replaced it.
    pub first_by: String,
    /// A solver that then answered that a partition this cheap exists.
    pub tied_by: Option<String>,
}

/// No partition is cheaper than `cost`, on the word of `by`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct LowerBound {
    pub cost: Cost,
    pub by: String,
}

/// A solver's word that a partition within `bound` exists, which it has yet to show.
pub struct Promise {
    pub bound: Cost,
    pub guess: Option<Partition>,
}

pub struct Bounds<'a> {
    checker: &'a Checker<'a>,
    pub objective: Objective,
    pub operator: Operator,
    pub inputs: usize,
    /// Any partition that costs no more than this will do.
    pub target: Option<Cost>,
    pub best: Option<Found>,
    pub lower: LowerBound,
    /// It steers the search, and never the status.
    pub promise: Option<Promise>,
    pub queries: u32,
    pub recovery_calls: u32,
    /// The limit for checking partitions, which outlasts that of the solver that found them.
    check_budget: Budget,
    /// The limit for one such check.
    pub check_timeout: Duration,
}

impl<'a> Bounds<'a> {
    pub fn new(
        checker: &'a Checker<'a>,
        inputs: usize,
        operator: Operator,
        objective: Objective,
        check_budget: Budget,
    ) -> Bounds<'a> {
        Bounds {
            checker,
            objective,
            operator,
            inputs,
            target: None,
            best: None,
            lower: LowerBound::default(),
            promise: None,
            queries: 0,
            recovery_calls: 0,
            check_budget,
            check_timeout: Duration::MAX,
        }
    }

    pub fn prices(&self) -> Prices {
        self.objective.prices()
    }

    pub fn cost(&self) -> Option<Cost> {
        self.best
            .as_ref()
            .map(|found| self.prices().of(&found.partition))
    }

    /// The least cost that a partition could still have; `None` if there is no partition.
    pub fn least_possible(&self) -> Option<Cost> {
        self.prices().at_least(self.inputs, self.lower.cost)
    }

    /// The greatest cost under `cost` that some partition has.
    pub fn just_under(&self, cost: Cost) -> Option<Cost> {
        self.prices().at_most(self.inputs, cost.checked_sub(1)?)
    }

    pub fn raise(&mut self, cost: Cost, by: &str) {
        if cost > self.lower.cost {
            self.lower = LowerBound {
                cost,
                by: by.into(),
            };
        }
    }

    /// The solver behind the lower bound; `None` if counting alone gives that bound.
    pub fn bound_by(&self) -> Option<&str> {
        (self.least_possible() != self.prices().at_least(self.inputs, 0)).then_some(&self.lower.by)
    }

    /// The bounds worth asking about; `None` once the search is over, or only a promise is left to keep.
    pub(super) fn open(&self) -> Option<Open> {
        self.open_under(self.upper())
    }

    /// The least cost that a partition has, or is promised to have.
    fn upper(&self) -> Option<Cost> {
        let promised = self.promise.as_ref().map(|promise| promise.bound);
        self.cost().into_iter().chain(promised).min()
    }

    fn open_under(&self, cost: Option<Cost>) -> Option<Open> {
        let ceiling = match (cost, self.target) {
            (Some(cost), Some(target)) if cost <= target => return None,
            (_, Some(target)) => target,
            (Some(cost), None) => cost.checked_sub(1)?,
            (None, None) => Cost::MAX,
        };
        let (low, high) = (
            self.least_possible()?,
            self.prices().at_most(self.inputs, ceiling)?,
        );
        (low <= high).then_some(Open {
            prices: self.prices(),
            inputs: self.inputs,
            low,
            high,
        })
    }

    pub fn status(&self) -> Status {
        let finished = self.open_under(self.cost()).is_none();
        match self.cost() {
            Some(cost) if finished && self.target.is_some_and(|target| cost > target) => {
                Status::None
            }
            Some(cost) if self.least_possible().is_none_or(|least| least >= cost) => {
                Status::Optimal
            }
            Some(_) => Status::Feasible,
            None if finished => Status::None,
            None => Status::Unknown,
        }
    }

    /// Checks `partition`, and keeps it if it is the cheapest so far. An invalid one is blamed.
    pub fn offer(
        &mut self,
        partition: Partition,
        by: &str,
        blame: impl FnOnce(String) -> Fault,
    ) -> Result<(), Stop> {
        self.require_valid(&partition, blame)?;
        self.keep(partition, by);
        Ok(())
    }

    /// As [`Bounds::offer`], for a partition that is to be preferred to an equally cheap one.
    pub fn prefer(
        &mut self,
        partition: Partition,
        by: &str,
        blame: impl FnOnce(String) -> Fault,
    ) -> Result<(), Stop> {
        self.require_valid(&partition, blame)?;
        let tie = self.cost() == Some(self.prices().of(&partition));
        match &mut self.best {
            Some(found) if found.partition == partition => {}
            Some(found) if tie => (found.partition, found.by) = (partition, by.into()),
            _ => self.keep(partition, by),
        }
        Ok(())
    }

    /// Keeps `guess` if it is valid and within `bound`, and says whether it is.
    pub fn try_guess(
        &mut self,
        guess: &Partition,
        bound: Cost,
        by: &str,
    ) -> Result<bool, Exhausted> {
        let partition = self.prices().trim(guess.clone());
        let good = self.prices().of(&partition) <= bound && self.is_valid(&partition)?;
        if good {
            self.keep(partition, by);
        }
        Ok(good)
    }

    fn is_valid(&self, partition: &Partition) -> Result<bool, Exhausted> {
        let known = self
            .best
            .as_ref()
            .is_some_and(|found| found.partition == *partition);
        let budget = self.check_budget.at_most_time(self.check_timeout);
        Ok(known
            || self
                .checker
                .refute(self.operator, partition, budget)?
                .is_none())
    }

    fn require_valid(
        &self,
        partition: &Partition,
        blame: impl FnOnce(String) -> Fault,
    ) -> Result<(), Stop> {
        if self.is_valid(partition)? {
            return Ok(());
        }
        let operator = self.operator.to_string().to_uppercase();
        Err(blame(format!(
            "it gave a partition that is not a valid {operator} decomposition, as the check has a counterexample"
        ))
        .into())
    }

    fn keep(&mut self, partition: Partition, by: &str) {
        if self
            .cost()
            .is_none_or(|cost| self.prices().of(&partition) < cost)
        {
            self.best = Some(Found {
                partition,
                by: by.into(),
                first_by: by.into(),
                tied_by: None,
            });
        }
    }

    /// Puts one bound to `oracle`, and takes in its answer.
    pub fn ask(
        &mut self,
        oracle: &mut dyn Oracle,
        bound: Cost,
        budget: Budget,
    ) -> Result<(), Stop> {
        self.queries += 1;
        let reply = oracle.within(bound, budget);
        self.raise(oracle.lower_bound(), oracle.name());
        self.take_reply(oracle, bound, reply?)
    }

    /// Checks what `oracle` answered for `bound`, and moves the bounds.
    pub fn take_reply(
        &mut self,
        oracle: &dyn Oracle,
        bound: Cost,
        reply: Reply,
    ) -> Result<(), Stop> {
        let (name, denied) = (oracle.name(), reply == Reply::Denial);
        match reply {
            Reply::Denial => self.raise(bound.saturating_add(1), name),
            Reply::Partition(partition) if self.prices().of(&partition) > bound => {
                let cost = self.objective.in_variables(self.prices().of(&partition));
                let cause = format!("{}, it gave one of cost {cost}", self.question(bound));
                return Err(oracle.blame(Claim::Partition, cause).into());
            }
            Reply::Partition(partition) => {
                let question = self.question(bound);
                let blame = |cause| oracle.blame(Claim::Partition, format!("{question}, {cause}"));
                let trimmed = self.prices().trim(partition.clone());
                // Trimming can mend an invalid partition, which would hide the solver's fault.
                if trimmed != partition {
                    self.require_valid(&partition, blame)?;
                }
                self.offer(trimmed, name, blame)?
            }
            Reply::Verdict { guess } => {
                if let Some(guess) = &guess {
                    self.try_guess(guess, bound, name)?;
                }
                if self.cost().is_none_or(|cost| cost > bound) {
                    self.promise = Some(Promise { bound, guess });
                }
            }
        }
        if !denied
            && self.cost() == Some(bound)
            && let Some(found) = self.best.as_mut().filter(|found| found.first_by != name)
        {
            found.tied_by = Some(name.into());
        }
        self.hold_to(&self.lower, oracle).map_err(Stop::Fault)
    }

    pub fn question(&self, bound: Cost) -> Asked {
        Asked {
            operator: self.operator,
            objective: self.objective,
            bound,
        }
    }

    /// Blames the solver behind `claim` if the best partition is cheaper. It may be `oracle`.
    pub fn hold_to(&self, claim: &LowerBound, oracle: &dyn Oracle) -> Result<(), Fault> {
        match self.refutation_of(claim.cost) {
            None => Ok(()),
            Some(cause) if claim.by == oracle.name() => {
                Err(oracle.blame(Claim::NoPartition, cause))
            }
            Some(cause) => Err(Fault::wrong(&claim.by, cause)),
        }
    }

    /// What is wrong with the lower bound `claimed`, if the best partition is cheaper.
    pub fn refutation_of(&self, claimed: Cost) -> Option<String> {
        self.cost().filter(|&cost| cost < claimed)?;
        let question = self.question(self.just_under(claimed)?);
        Some(format!(
            "{question}, it said that none does, but a checked one does"
        ))
    }
}
