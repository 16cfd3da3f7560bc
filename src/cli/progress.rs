//! The progress of the main job: a bar on a terminal, and a line now and then in a log.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use indicatif::HumanDuration;
use rustc_hash::FxHashMap;

use super::console;
use crate::circuit::netlist::Circuit;
use crate::decompose::{Event, Plan};
use crate::problem::Method;
use crate::report::text::{counted, for_terminal};
use crate::system::budget::Budget;

const TICK: Duration = Duration::from_millis(200);
/// The wait for a line in a log doubles from the first to the longest.
const FIRST_LOG_WAIT: Duration = Duration::from_secs(5);
const LONGEST_LOG_WAIT: Duration = Duration::from_secs(60);
/// The built-in engine does most circuits of the paper in less.
const SLOW: Duration = Duration::from_secs(1);
/// What any search costs, such as starting programs, as a weight.
const BASE_WEIGHT: f64 = 500.0;
/// A search that its turns have not finished is taken to need so many times what it has had.
const PAUSED_FACTOR: f64 = 3.0;
const NAMES_SHOWN: usize = 3;

/// The search for the outputs that have one logic.
struct Search {
    weight: f64,
    /// In its finished turns.
    seconds: f64,
    proved: usize,
    is_done: bool,
}

impl Search {
    /// What its finished turns suggest that it takes in all.
    fn likely_seconds(&self) -> f64 {
        self.seconds * if self.is_done { 1.0 } else { PAUSED_FACTOR }
    }
}

/// What the events of a run add up to. Searches are known by their first output.
#[derive(Default)]
struct Tally {
    searches: FxHashMap<usize, Search>,
    running: IndexMap<usize, Instant>,
}

impl Tally {
    fn note(&mut self, event: Event, now: Instant) {
        match event {
            Event::Waiting { output, weight } => {
                let search = Search {
                    weight: BASE_WEIGHT + weight as f64,
                    seconds: 0.0,
                    proved: 0,
                    is_done: false,
                };
                self.searches.insert(output, search);
            }
            Event::TurnBegan { output } => drop(self.running.insert(output, now)),
            Event::TurnEnded { output, proved } => {
                let began = self.running.shift_remove(&output).unwrap_or(now);
                self.searches.entry(output).and_modify(|search| {
                    search.seconds += (now - began).as_secs_f64();
                    search.proved = proved;
                });
            }
            Event::Done { output, .. } => {
                self.searches
                    .entry(output)
                    .and_modify(|search| search.is_done = true);
            }
        }
    }

    fn proved(&self) -> usize {
        self.searches.values().map(|search| search.proved).sum()
    }

    fn is_searching(&self) -> bool {
        self.searches.is_empty() || self.searches.values().any(|search| !search.is_done)
    }

    /// A guess, once a turn has ended. A search is taken to cost as much for its weight as those so
    /// far, and one that is running, at least as much again as it has had.
    fn time_left(&self, now: Instant) -> Option<Duration> {
        let measured = self.searches.values().filter(|search| search.seconds > 0.0);
        let (seconds, weight) = measured.fold((0.0, 0.0), |(seconds, weight), search| {
            (seconds + search.likely_seconds(), weight + search.weight)
        });
        let rate = (weight > 0.0).then(|| seconds / weight)?;
        let left = |(output, search): (&usize, &Search)| {
            let running = self.running.get(output).map(|&began| now - began);
            let running = running.unwrap_or_default().as_secs_f64();
            let whole = search.likely_seconds().max(rate * search.weight);
            (whole - search.seconds - running).max(running)
        };
        let unfinished = self.searches.iter().filter(|(_, search)| !search.is_done);
        let threads = self.running.len().max(1) as f64;
        Duration::try_from_secs_f64(unfinished.map(left).sum::<f64>() / threads).ok()
    }
}

/// A run of the main job on `circuit`, which ends with its `budget` at the latest.
pub struct Watched<'a> {
    pub circuit: &'a Circuit,
    pub plan: &'a Plan,
    pub budget: Budget,
    pub results: usize,
}

impl Watched<'_> {
    /// Does `work`, and shows meanwhile what the events that it reports come to.
    pub fn show<T>(&self, work: impl FnOnce(&(dyn Fn(Event) + Sync)) -> T) -> T {
        let tally = Mutex::new(Tally::default());
        let tally = || tally.lock().unwrap_or_else(PoisonError::into_inner);
        thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            // If no thread can be had, the run itself will say so.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let (started, bar) = (Instant::now(), console::status_bar(self.results));
                let (mut next_line, mut hint) = (FIRST_LOG_WAIT, self.speed_hint());
                while done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    let elapsed = started.elapsed();
                    if let Some(hint) = hint.take_if(|_| elapsed >= SLOW) {
                        bar.suspend(|| console::note(&hint));
                    }
                    if !bar.is_hidden() {
                        let tally = tally();
                        bar.set_position(tally.proved() as u64);
                        bar.set_message(self.line(&tally, elapsed));
                    } else if elapsed >= next_line {
                        let line = self.line(&tally(), elapsed);
                        console::note(&line);
                        next_line += next_line.min(LONGEST_LOG_WAIT);
                    }
                }
            });
            work(&|event| tally().note(event, Instant::now()))
        })
    }

    /// For a slow run under a solver that the user did not ask for.
    fn speed_hint(&self) -> Option<String> {
        let options = &self.plan.options;
        let is_unasked = options.solver == "auto" && options.method == Method::Optimum;
        let name = self.plan.external_qbf().filter(|_| is_unasked)?.name();
        Some(format!(
            "{name} is running because it is installed; --solver builtin is usually much faster"
        ))
    }

    fn line(&self, tally: &Tally, elapsed: Duration) -> String {
        let (proved, results) = (tally.proved(), counted(self.results, "result"));
        let mut line = format!("{} s: {proved} of {results} proved", elapsed.as_secs());
        if !tally.is_searching() && self.plan.proofs.is_some() {
            return line + "; making the proofs";
        }
        let guess = tally.time_left(Instant::now());
        line += &match (guess, self.budget.time_left()) {
            (guess, Some(limit)) if guess.is_none_or(|guess| guess >= limit) => {
                format!(", at most {} left", HumanDuration(limit))
            }
            (Some(guess), _) => format!(", about {} left", HumanDuration(guess.max(SLOW))),
            (None, _) => String::new(),
        };
        let running = tally.running.keys().take(NAMES_SHOWN);
        let names = running.map(|&output| for_terminal(&self.circuit.output_names()[output]));
        let more = tally.running.len().saturating_sub(NAMES_SHOWN);
        let names = Vec::from_iter(names.chain((more > 0).then(|| format!("(+{more})").into())));
        if !names.is_empty() {
            line += &format!("; running {}", names.join(" "));
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_weights_and_grows_with_a_search_that_overruns() {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let mut tally = Tally::default();
        for (output, weight) in [500, 2500].into_iter().enumerate() {
            tally.note(Event::Waiting { output, weight }, start);
        }
        tally.note(Event::TurnBegan { output: 0 }, start);
        assert_eq!(tally.time_left(at(1)), None);
        tally.note(
            Event::TurnEnded {
                output: 0,
                proved: 3,
            },
            at(2),
        );
        tally.note(
            Event::Done {
                output: 0,
                outputs: 1,
            },
            at(2),
        );
        tally.note(Event::TurnBegan { output: 1 }, at(2));
        let left = [2, 4, 12].map(|now| tally.time_left(at(now)).unwrap().as_secs_f64().round());
        assert_eq!(left, [6.0, 4.0, 10.0]);
        assert_eq!(tally.proved(), 3);
    }
}
