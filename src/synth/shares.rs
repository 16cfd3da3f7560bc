//! Which kind of round comes next. Each gets a share of the work, which follows what it has saved.

use super::round_kinds::{ROUND_KINDS, RoundKind, Technique};
use super::tuning::{MEMORY, MOST_WHOLE_GATES, MOST_WIDE_GATES, SHARE_OF_A_MAIN_KIND};
use crate::check::Proved;
use crate::opt::basis::Basis;
use crate::opt::tuning::EXHAUSTIVE_INPUTS;
use crate::system::budget::Work;

#[derive(Clone, Copy, Default)]
struct Account {
    /// The work that it is owed.
    credit: f64,
    /// What its rounds saved and took, the earlier ones counting less.
    saved: f64,
    used: f64,
}

#[derive(Clone, Default)]
pub struct Shares([Account; ROUND_KINDS.len()]);

/// Whether one window can hold all of `logic`.
pub fn fits_one_window(logic: &Proved) -> bool {
    let is_narrow = logic.graph().input_count() <= EXHAUSTIVE_INPUTS;
    let most = match is_narrow || logic.care().is_some() {
        true => MOST_WHOLE_GATES,
        false => MOST_WIDE_GATES,
    };
    logic.graph().gates().len() <= most
}

fn suits(kind: &RoundKind, logic: &Proved, basis: Basis) -> bool {
    match kind.technique {
        Technique::Parity => basis == Basis::Aig,
        Technique::Whole if kind.has_one_region() => fits_one_window(logic),
        _ => true,
    }
}

impl Shares {
    /// The position in [`ROUND_KINDS`] of the one that is owed most.
    pub fn next(&self, logic: &Proved, basis: Basis) -> usize {
        let kinds = (0..ROUND_KINDS.len()).rev();
        let suited = kinds.filter(|&kind| suits(&ROUND_KINDS[kind], logic, basis));
        let owed = suited.max_by(|&x, &y| self.0[x].credit.total_cmp(&self.0[y].credit));
        owed.expect("most kinds suit any logic")
    }

    /// Notes a round of this `kind`, and shares out as much credit as it has taken.
    pub fn note(&mut self, kind: usize, saved: u64, used: Work, logic: &Proved, basis: Basis) {
        let account = &mut self.0[kind];
        account.saved = account.saved * MEMORY + saved as f64;
        account.used = account.used * MEMORY + used as f64;
        account.credit -= used as f64;
        let rates = self.0.map(|it| it.saved / it.used.max(1.0));
        let highest = rates.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let weights = ROUND_KINDS
            .iter()
            .zip(rates)
            .zip(self.0)
            .map(|((kind, rate), account)| {
                let is_hoped_for = account.used == 0.0 && kind.least_share >= SHARE_OF_A_MAIN_KIND;
                let merit = if is_hoped_for { 1.0 } else { rate / highest };
                f64::from(suits(kind, logic, basis)) * (kind.least_share + merit)
            });
        let sum: f64 = weights.clone().sum();
        for (account, weight) in self.0.iter_mut().zip(weights) {
            account.credit += used as f64 * weight / sum;
        }
    }
}
