//! A portfolio of candidates, improved side by side in generations. The worse ones are dropped, and
//! new starts challenge the rest.

use super::candidate::{Candidate, improve};
use super::starts::{Starts, fitted};
use super::state::State;
use super::tuning::{
    CHALLENGER_SHARE, CHALLENGER_WORK_PER_GATE, FINALIST_WORK_PER_GATE, LARGE_CANDIDATE,
    MOST_CHALLENGERS, MOST_FINALISTS, WORK_PER_GATE_FOR_A_TIE,
};
use crate::check::Proved;
use crate::opt::timing::Timing;
use crate::system::budget::Work;

pub struct Portfolio<'a> {
    /// The best first.
    candidates: Vec<Candidate<'a>>,
    starts: Starts<'a>,
    /// In levels of ANDs.
    depth: usize,
    timing: Timing,
    /// The work that is set aside for challengers.
    credit: Work,
    generations: usize,
}

impl<'a> Portfolio<'a> {
    /// `first` must not be empty.
    pub fn new(first: Vec<Proved<'a>>, starts: Starts<'a>, depth: usize) -> Portfolio<'a> {
        Portfolio {
            timing: Timing::within(first[0].graph(), depth),
            candidates: first.into_iter().map(Candidate::new).collect(),
            starts,
            depth,
            credit: 0,
            generations: 0,
        }
    }

    pub fn best(&self) -> &Candidate<'a> {
        &self.candidates[0]
    }

    pub fn gates(&self) -> usize {
        self.candidates.iter().map(Candidate::gates).sum()
    }

    /// One generation, of about `work`.
    pub fn advance(&mut self, state: &mut State, work: Work) {
        let (gates, started) = (self.best().gates().max(1), state.used);
        self.credit += (CHALLENGER_SHARE * work as f64) as Work;
        let challenger = self.best_challenger(state, gates);
        let work = work.saturating_sub(state.used - started).max(work / 2);
        // Large logic keeps the cores busy with its regions, and small logic with copies.
        let finalists = match gates < LARGE_CANDIDATE {
            true => {
                (work / FINALIST_WORK_PER_GATE / gates as Work).clamp(2, MOST_FINALISTS) as usize
            }
            false => 1,
        };
        self.candidates.extend(challenger);
        while self.candidates.len() < finalists {
            self.candidates.push(self.best().clone());
        }
        let share = work / self.candidates.len() as Work;
        improve(state, &mut self.candidates, &self.timing, share);
        sort(&mut self.candidates, state, &self.timing);

        // The longer a candidate has run, the less it can still make up.
        let length = state.used as f64 / gates as f64 / WORK_PER_GATE_FOR_A_TIE;
        let most = self.best().gates() as f64 * (1.0 + length.sqrt().recip());
        self.generations += 1;
        // The finalists go their own ways for two generations at a time.
        if self.candidates.len() > finalists || self.generations.is_multiple_of(2) {
            self.candidates.truncate((self.candidates.len() - 1).max(1));
        }
        self.candidates.retain(|it| it.gates() as f64 <= most);
    }

    /// The winner among new starts, of which each turn drops the worse half.
    fn best_challenger(&mut self, state: &mut State, gates: usize) -> Option<Candidate<'a>> {
        let (least, started) = (
            CHALLENGER_WORK_PER_GATE * self.starts.fewest_gates().max(gates) as Work,
            state.used,
        );
        let count = (self.credit / least).min(MOST_CHALLENGERS);
        if count < 2 || !self.starts.may_compete_with(gates) {
            return None;
        }
        let made = self.starts.more(state, count as usize);
        let mut field = Vec::from_iter(
            fitted(state, made, self.depth)
                .into_iter()
                .map(Candidate::new),
        );
        let turns = 1 + field.len().checked_ilog2()? as Work;
        for _ in 0..turns {
            let share = self.credit / turns / field.len() as Work;
            improve(state, &mut field, &self.timing, share);
            sort(&mut field, state, &self.timing);
            field.truncate(field.len().div_ceil(2));
        }
        self.credit = self.credit.saturating_sub(state.used - started);
        field.into_iter().next()
    }
}

fn sort(candidates: &mut [Candidate], state: &State, timing: &Timing) {
    let basis = state.options.cost.basis();
    candidates.sort_by_cached_key(|it| timing.score_of(it.logic.graph(), basis));
}
