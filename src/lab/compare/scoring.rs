//! What the runs on each benchmark count as. Nothing is solved on one solver's word alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::benchmark::Benchmark;
use super::contestant::Contestant;
use super::evidence::{Claim, Evidence, is_certified};
use super::folder::Runs;
use super::record::{Record, Verdict};
use super::score::{Clock, Repeats, Score};
use super::settings::Settings;
use super::settings_file::SettingsFile;

/// One benchmark, with an entry in each list for each contestant of the settings.
pub struct Scored<'a> {
    pub benchmark: Benchmark<'a>,
    pub id: String,
    /// Its truth value, if that is checked, expected, the built-in code's, or that of two solvers.
    pub truth: Option<bool>,
    /// `None` where no run is done.
    pub repeats: Vec<Option<Repeats>>,
    pub has_cheapest: Vec<bool>,
    /// The least cost of a checked partition.
    pub cheapest: Option<f64>,
    /// It has an answer that only solvers vouch for, and the engine has not tried it since.
    pub is_unsettled: bool,
    pub disputes: Vec<String>,
    pub failures: Vec<String>,
}

impl Scored<'_> {
    pub fn score(&self, contestant: usize) -> Option<Score> {
        self.repeats[contestant].map(|repeats| repeats.score)
    }
}

pub fn score_all<'a>(
    settings_file: &'a SettingsFile,
    runs: &Runs,
    clock: Clock,
) -> Vec<Scored<'a>> {
    let settings = &settings_file.settings;
    let mut by_id: FxHashMap<&str, Vec<&Record>> = FxHashMap::default();
    for record in runs.of_contestants.iter().chain(&runs.doubles) {
        by_id.entry(&record.instance).or_default().push(record);
    }
    // Where merged folders differ, a settlement with an answer counts.
    let mut settled = Vec::from_iter(&runs.settled);
    settled.sort_by_key(|record| Claim::of(record).is_some());
    let settled = FxHashMap::from_iter(settled.into_iter().map(|it| (it.instance.as_str(), it)));
    let gather = |benchmark: Benchmark<'a>| {
        let id = benchmark.id();
        let records = by_id.remove(id.as_str()).unwrap_or_default();
        let settlement = settled.get(id.as_str()).copied();
        (
            benchmark,
            id,
            Evidence::new(benchmark, records, settlement, settings),
        )
    };
    let cases = Vec::from_iter(settings_file.benchmarks().map(gather));
    let refuted = cases.iter().flat_map(|(.., evidence)| {
        (evidence.records.iter()).filter(|record| evidence.refutation(record).is_some())
    });
    let caught = FxHashSet::from_iter(refuted.map(|record| record.solver.as_str()));
    let scorer = Scorer {
        settings,
        clock,
        caught,
    };
    let scored =
        |(benchmark, id, evidence): &(_, String, _)| scorer.scored(*benchmark, id, evidence);
    cases.iter().map(scored).collect()
}

struct Scorer<'a> {
    settings: &'a Settings,
    clock: Clock,
    /// The solvers that are wrong on any benchmark. Their word backs nothing.
    caught: FxHashSet<&'a str>,
}

impl Scorer<'_> {
    fn scored<'b>(&self, benchmark: Benchmark<'b>, id: &str, evidence: &Evidence) -> Scored<'b> {
        let mut disputes = evidence.disputes();
        let agreed = match evidence.known() {
            None => self.agreed(evidence).unwrap_or_else(|disagreement| {
                disputes.push(disagreement);
                None
            }),
            known => known,
        };
        let runs_of = |contestant: &Contestant| {
            let is_own = |it: &&Record| {
                it.solver == contestant.solver && it.encoding.as_deref() == contestant.encoding()
            };
            let mut own = Vec::from_iter(evidence.records.iter().copied().filter(is_own));
            own.sort_by_key(|record| record.repeat);
            own.dedup_by_key(|record| record.repeat);
            own
        };
        let cheapest = evidence.cheapest.as_ref().map(|&(cost, _)| cost);
        // Two extractors that find a core say nothing of each other's.
        let backed = agreed.filter(|_| !benchmark.is_group_cnf());
        let repeats_of = |contestant| {
            let own = runs_of(contestant);
            let scores = own
                .iter()
                .map(|it| self.score(it, contestant, evidence, backed));
            let has_cheapest =
                cheapest.is_some() && own.iter().any(|it| it.measured.cost == cheapest);
            (Repeats::of(scores.collect()), has_cheapest)
        };
        let (repeats, has_cheapest) = self.settings.solvers.iter().map(repeats_of).unzip();
        let failed = (evidence.records.iter()).filter(|it| it.measured.verdict == Verdict::Failed);
        let failures = failed.map(|record| {
            let cause = record.measured.message.as_deref().unwrap_or_default();
            format!("{} failed: {cause}", record.contestant())
        });
        let listed = |mut lines: Vec<String>| {
            lines.sort();
            lines.dedup();
            Vec::from_iter(lines.iter().map(|line| format!("{id}: {line}")))
        };
        let is_bound = !matches!(benchmark, Benchmark::Task(task) if task.bound.is_none());
        Scored {
            benchmark,
            id: id.into(),
            truth: agreed.filter(|_| is_bound).and_then(Claim::truth),
            repeats,
            has_cheapest,
            cheapest,
            is_unsettled: evidence.known().is_none()
                && evidence.settlement.is_none()
                && evidence.records.iter().any(|it| Claim::of(it).is_some()),
            disputes: listed(disputes),
            failures: listed(failures.collect()),
        }
    }

    /// The claim of two solvers that are wrong nowhere. It fails if two of those disagree.
    fn agreed(&self, evidence: &Evidence) -> Result<Option<Claim>, String> {
        let believed =
            (evidence.records.iter()).filter(|it| !self.caught.contains(it.solver.as_str()));
        let claims = Vec::from_iter(believed.filter_map(|&it| Some((Claim::of(it)?, it))));
        let saying = |truth| claims.iter().find(|it| it.0 == Claim::Truth(truth));
        if let (Some((_, yes)), Some((_, no))) = (saying(false), saying(true)) {
            let (first, second) = (yes.contestant(), no.contestant());
            return Err(match yes.measured.verdict {
                Verdict::Partition => format!(
                    "{first} claims a partition without a certificate, and {second} denies it"
                ),
                _ => format!(
                    "{first} says false and {second} says true, and neither has a certificate"
                ),
            });
        }
        let is_seconded = |(claim, record): &&(Claim, &Record)| {
            (claims.iter()).any(|(other, by)| other == claim && by.solver != record.solver)
        };
        Ok(claims.iter().find(is_seconded).map(|&(claim, _)| claim))
    }

    fn score(
        &self,
        record: &Record,
        contestant: &Contestant,
        evidence: &Evidence,
        backed: Option<Claim>,
    ) -> Score {
        let (measured, claim) = (&record.measured, Claim::of(record));
        let is_finished =
            claim.is_some() || contestant.is_heuristic() && measured.verdict == Verdict::Feasible;
        // Threads can spend more than the limit before the wall clock or the meter shows it.
        let counts_cpu = self.clock == Clock::Cpu || self.settings.cpu_limit.is_some();
        let is_late = counts_cpu && measured.cpu_seconds > Some(self.settings.time_limit());
        match (measured.verdict, self.clock, measured.cpu_seconds) {
            _ if evidence.refutation(record).is_some() => Score::Wrong,
            (Verdict::Failed, ..) => Score::Failed,
            (Verdict::Memout, ..) => Score::Memout,
            _ if !is_finished || is_late => Score::Timeout,
            _ if !is_certified(record) && claim != backed => Score::Unconfirmed,
            (_, Clock::Cpu, Some(seconds)) => Score::Solved(seconds),
            _ => Score::Solved(measured.wall_seconds),
        }
    }
}
