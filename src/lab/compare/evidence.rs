//! What the runs on one benchmark show: which answer is known, and which answers are refuted.

use super::benchmark::Benchmark;
use super::contestant::is_built_in;
use super::record::{Certificate, Record, Verdict};
use super::settings::Settings;
use crate::problem::Operator;

const ENGINE: &str = "the built-in engine";

/// The part of an answer that a partition alone does not prove.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    /// As [`Verdict::truth`].
    Truth(bool),
    Optimum(f64),
}

impl Claim {
    pub fn of(record: &Record) -> Option<Claim> {
        match record.measured.verdict {
            Verdict::Optimal => record.measured.cost.map(Claim::Optimum),
            other => other.truth().map(Claim::Truth),
        }
    }

    pub fn truth(self) -> Option<bool> {
        match self {
            Claim::Truth(truth) => Some(truth),
            Claim::Optimum(_) => None,
        }
    }
}

/// Why an answer is known, the strongest first.
enum Ground<'a> {
    Certificate(&'a Record),
    Expected,
    Engine,
    /// Under XOR with don't-cares, a formula can have a solution that is no partition. So where
    /// the engine finds none, a solver that finds one may still be right about its formula.
    EngineOnRelaxation,
}

pub struct Evidence<'a> {
    benchmark: Benchmark<'a>,
    /// Those of the contestants.
    pub records: Vec<&'a Record>,
    /// The engine's run after theirs.
    pub settlement: Option<&'a Record>,
    /// For a task, the least cost of a checked partition, and who has it.
    pub cheapest: Option<(f64, String)>,
    known: Option<(Claim, Ground<'a>)>,
}

fn is_relaxation(benchmark: Benchmark, settings: &Settings) -> bool {
    let has_dont_cares = || match benchmark {
        Benchmark::File(file) => file.origin.as_ref().is_some_and(|it| it.circuit.dont_cares),
        Benchmark::Task(task) => {
            (settings.circuits.iter()).any(|it| it.care_sha256.is_some() && it.name == task.circuit)
        }
    };
    let is_xor_bound = benchmark
        .task()
        .is_some_and(|it| it.op == Operator::Xor && it.bound.is_some());
    is_xor_bound && has_dont_cares()
}

impl<'a> Evidence<'a> {
    pub fn new(
        benchmark: Benchmark<'a>,
        records: Vec<&'a Record>,
        settlement: Option<&'a Record>,
        settings: &Settings,
    ) -> Evidence<'a> {
        let mut evidence = Evidence {
            benchmark,
            records,
            settlement,
            cheapest: None,
            known: None,
        };
        evidence.cheapest = evidence.find_cheapest();
        evidence.known = evidence.find_known(is_relaxation(benchmark, settings));
        evidence
    }

    fn all(&self) -> impl Iterator<Item = &'a Record> {
        self.records.iter().copied().chain(self.settlement)
    }

    fn author(&self, record: &Record) -> String {
        match self.settlement {
            Some(settlement) if std::ptr::eq(record, settlement) => ENGINE.into(),
            _ => record.contestant(),
        }
    }

    fn find_cheapest(&self) -> Option<(f64, String)> {
        let Benchmark::Task(task) = self.benchmark else {
            return None;
        };
        let found = self
            .all()
            .filter_map(|it| Some((it.measured.cost?, Some(it))));
        let expected = task.optimum_in_variables().map(|cost| (cost, None));
        let (cost, finder) = found.chain(expected).min_by(|x, y| x.0.total_cmp(&y.0))?;
        Some((cost, finder.map_or(ENGINE.into(), |it| self.author(it))))
    }

    fn find_known(&self, is_relaxation: bool) -> Option<(Claim, Ground<'a>)> {
        let certified = self.all().filter(|record| is_certified(record));
        let certified = certified.filter_map(|it| Some((Claim::of(it)?, Ground::Certificate(it))));
        let expected = self.benchmark.expected();
        let expected = expected.map(|truth| (Claim::Truth(truth), Ground::Expected));
        let ground_of = |claim| match is_relaxation {
            true if claim != Claim::Truth(self.benchmark.partition_if()) => {
                Ground::EngineOnRelaxation
            }
            _ => Ground::Engine,
        };
        let built_in = self
            .all()
            .filter(|it| is_built_in(&it.solver) && self.refutation(it).is_none());
        let built_in = built_in
            .filter_map(Claim::of)
            .map(|claim| (claim, ground_of(claim)));
        certified.chain(expected).chain(built_in).next()
    }

    pub fn known(&self) -> Option<Claim> {
        self.known.as_ref().map(|&(claim, _)| claim)
    }

    /// Why the answer of `record` is wrong, if it is.
    pub fn refutation(&self, record: &Record) -> Option<String> {
        let measured = &record.measured;
        if measured.verdict == Verdict::Wrong {
            return Some(measured.message.clone().unwrap_or_default());
        }
        if let Some((cost, finder)) = &self.cheapest
            && measured.lower_bound.is_none_or(|bound| bound > *cost)
        {
            return Some(format!(
                "it rules out cost {cost}, but {finder} has a checked partition of that cost"
            ));
        }
        let (known, ground) = self.known.as_ref()?;
        let (said, truth) = (measured.verdict.truth()?, known.truth()?);
        let witness = match (ground, self.benchmark) {
            (Ground::EngineOnRelaxation, _) => return None,
            _ if said == truth => return None,
            (Ground::Certificate(by), _) => {
                format!("{} has a checked certificate", self.author(by))
            }
            (_, Benchmark::Task(_)) => {
                return Some(format!(
                    "it claims a partition without a certificate, where {ENGINE} proves that there is none"
                ));
            }
            (Ground::Expected, _) => "the manifest says".into(),
            (Ground::Engine, _) => format!("{ENGINE} proves"),
        };
        Some(format!(
            "it says {said}, but {witness} that the formula is {truth}"
        ))
    }

    /// The wrong answers, that of the manifest or the engine included.
    pub fn disputes(&self) -> Vec<String> {
        let wrong = |it| {
            Some(format!(
                "{} is wrong: {}",
                self.author(it),
                self.refutation(it)?
            ))
        };
        let expectation = self.refutation_of_expected();
        let expectation = expectation.map(|cause| format!("the expected answer is wrong: {cause}"));
        self.all().filter_map(wrong).chain(expectation).collect()
    }

    fn refutation_of_expected(&self) -> Option<String> {
        let reference = self
            .benchmark
            .task()
            .and_then(|it| it.optimum_in_variables());
        if let (Some((cost, finder)), Some(reference)) = (&self.cheapest, reference) {
            let cause = format!(
                "{finder} has a checked partition of cost {cost}, under {ENGINE}'s {reference}"
            );
            return (*cost < reference).then_some(cause);
        }
        match (&self.known, self.benchmark.expected()?) {
            (Some((Claim::Truth(truth), Ground::Certificate(by))), expected)
                if *truth != expected =>
            {
                Some(format!(
                    "{} has a checked certificate that the formula is {truth}",
                    self.author(by)
                ))
            }
            _ => None,
        }
    }
}

/// Whether the check of its certificate proves all that `record` claims.
pub fn is_certified(record: &Record) -> bool {
    let measured = &record.measured;
    let claims_optimality = measured.verdict == Verdict::Optimal && measured.cost != Some(0.0);
    measured.certificate == Some(Certificate::Valid) && !claims_optimality
}
