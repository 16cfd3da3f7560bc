//! The ways to build a function anew, and which of them comes next.

use crate::synth::tuning::{LEAST_START_DIVISOR, START_SIZE_POWER};
use crate::system::budget::Work;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    BiDecomposition,
    Curtis,
    /// One BDD for all outputs.
    SharedBdd,
    /// One for each, in an order of its own.
    SeparateBdds,
}

impl Construction {
    /// All but the first need the truth tables.
    pub const ALL: [Construction; 4] = [
        Construction::BiDecomposition,
        Construction::Curtis,
        Construction::SharedBdd,
        Construction::SeparateBdds,
    ];
}

#[derive(Clone, Copy, Default)]
struct Account {
    begun: u64,
    ended: u64,
    /// That of the starts which have ended.
    work: Work,
    fewest_gates: Option<usize>,
}

/// Shares the work among the constructions. One that gives smaller logic gets more.
pub struct Schedule {
    accounts: Vec<Account>,
    /// What one start may take.
    pub work: Work,
}

impl Schedule {
    pub fn new(has_tables: bool, work: Work) -> Schedule {
        let count = if has_tables {
            Construction::ALL.len()
        } else {
            1
        };
        Schedule {
            accounts: vec![Account::default(); count],
            work: work.max(1),
        }
    }

    pub fn begun(&self) -> u64 {
        self.accounts.iter().map(|it| it.begun).sum()
    }

    /// Those of the smallest start.
    pub fn fewest_gates(&self) -> Option<usize> {
        self.accounts.iter().filter_map(|it| it.fewest_gates).min()
    }

    /// The next construction, and the number of its earlier starts.
    pub fn begin(&mut self) -> (Construction, u64) {
        let fewest = 1 + self.fewest_gates().unwrap_or(0);
        let debt = |construction: Construction| {
            let account = self.accounts[construction as usize];
            let each = account.work.checked_div(account.ended).unwrap_or(self.work);
            let size = match account.fewest_gates {
                Some(gates) => (1 + gates) as f64 / fewest as f64,
                None if account.ended == 0 => 1.0,
                None => f64::INFINITY,
            };
            // Bi-decomposition has the most styles, and annealing takes its starts furthest.
            let weight = if construction == Construction::BiDecomposition {
                0.5
            } else {
                1.0
            };
            (account.begun * each) as f64
                * weight
                * (0..START_SIZE_POWER).map(|_| size).product::<f64>()
        };
        let possible = Construction::ALL.into_iter().take(self.accounts.len());
        let next = possible.min_by(|&x, &y| debt(x).total_cmp(&debt(y)));
        let next = next.unwrap_or(Construction::BiDecomposition);
        self.accounts[next as usize].begun += 1;
        (next, self.accounts[next as usize].begun - 1)
    }

    pub fn end(&mut self, construction: Construction, gates: Option<usize>, work: Work) {
        let account = &mut self.accounts[construction as usize];
        account.ended += 1;
        account.work += work.max(1 + self.work / LEAST_START_DIVISOR);
        account.fewest_gates = account.fewest_gates.into_iter().chain(gates).min();
    }
}
