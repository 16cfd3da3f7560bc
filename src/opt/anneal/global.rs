//! Resubstitution with the don't-cares from outside a window, guided by simulation.
//!
//! The leaves of a window get their values on sample vectors of the inputs, so a move may rest on
//! what the leaves can never be. The checker proves it, or gives a vector for the samples.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::samples::Samples;
use super::signatures::Signatures;
use super::sweep::Sweep;
use crate::check::{Objection, Proved, Refusal};
use crate::circuit::aig::Lit;
use crate::opt::basis::Basis;
use crate::opt::editor::Editor;
use crate::opt::moves::{Allowance, Mover};
use crate::opt::shape::Shape;
use crate::opt::timing::Timing;
use crate::opt::tuning::{EDIT_CONFLICTS, GLOBAL_DIVISORS, GLOBAL_WINDOW_GATES, LOOKS_AT_A_PIVOT};
use crate::opt::window::{Neighbourhood, Window, WriteBack};
use crate::system::budget::{Budget, spend};

struct Resubstituter<'c, 's, 'v> {
    editor: Editor<'c>,
    signatures: Signatures<'s, 'v>,
    mover: Mover,
    window: Window,
    around: Neighbourhood,
    write_back: WriteBack,
    budget: Budget,
}

/// One sweep over `logic`, or as much of it as the `budget` allows. It adds no gate.
pub fn resubstitute_globally<'c>(
    logic: &Proved<'c>,
    timing: &Timing,
    basis: Basis,
    samples: &mut Samples,
    rng: &mut Rng,
    budget: Budget,
) -> Result<Proved<'c>, Refusal> {
    let mut resubstituter = Resubstituter {
        editor: Editor::new(logic, timing, rng),
        signatures: Signatures::new(samples),
        mover: Mover::new(rng.fork()),
        window: Window::new(basis),
        around: Neighbourhood::default(),
        write_back: WriteBack::default(),
        budget,
    };
    resubstituter.merge_equal_nodes();
    let mut sweep = Sweep::upwards(logic.graph());
    while let Some(pivot) = sweep.next_pivot(&resubstituter.editor.network)
        && !budget.is_exhausted()
    {
        for _ in 0..LOOKS_AT_A_PIVOT {
            if !resubstituter.try_around(pivot) {
                break;
            }
        }
        sweep.cover(&resubstituter.around.gates);
    }
    resubstituter.editor.into_logic()
}

impl Resubstituter<'_, '_, '_> {
    /// Makes the replacement if it is right, and else learns from it.
    fn settle(&mut self, pairs: &[(usize, Lit)]) -> Result<(), Objection> {
        let verdict = (self.editor).replace_if_equal(pairs, EDIT_CONFLICTS, self.budget);
        if let Err(Objection::DifferAt(point)) = &verdict {
            self.signatures.add(point, self.mover.rng());
        }
        self.signatures.catch_up(self.editor.network.definitions());
        verdict
    }

    /// SAT sweeping: of two nodes with one function, however far apart, the later gives way.
    fn merge_equal_nodes(&mut self) {
        self.signatures.catch_up(self.editor.network.definitions());
        let mut classes: FxHashMap<u64, Vec<Lit>> = FxHashMap::default();
        for node in 0..self.editor.network.node_count() {
            let own = self.signatures.normal(node);
            let class = classes.entry(self.signatures.key(own)).or_default();
            while !self.budget.is_exhausted()
                && let Some(pair) = self.equal_pair(own, class)
                && let Err(Objection::DifferAt(_)) = self.settle(&[pair])
            {}
            class.push(own);
        }
    }

    /// `own` and a live member of `class` that no sample tells from it: the later, and the earlier.
    fn equal_pair(&self, own: Lit, class: &[Lit]) -> Option<(usize, Lit)> {
        let (network, signatures) = (&self.editor.network, &self.signatures);
        let is_live = |lit: Lit| lit.node() == 0 || network.references(lit.node()) > 0;
        network.fanins(own.node()).filter(|_| is_live(own))?;
        spend(60 + 3 * class.len());
        let mut others = class.iter().copied();
        let twin = others.find(|&it| signatures.of(it).eq(signatures.of(own)) && is_live(it))?;
        let is_earlier = network.level(twin) <= network.level(own);
        let [new, old] = if is_earlier { [twin, own] } else { [own, twin] };
        Some((old.node(), new.negate_if(old.is_negated())))
    }

    /// Looks for a saving in a window around `pivot`. Says whether another look is worth it.
    fn try_around(&mut self, pivot: usize) -> bool {
        let (network, rng) = (&mut self.editor.network, self.mover.rng());
        if network.references(pivot) == 0 {
            return false;
        }
        let shape = Shape {
            gates: rng.usize(GLOBAL_WINDOW_GATES),
            leaves: usize::MAX,
        };
        self.around.grow(network, pivot, shape, rng);
        self.around.add_divisors(network, GLOBAL_DIVISORS);
        let (batches, window) = (&self.signatures.batches, &mut self.window);
        self.around
            .load(network, window, batches.len(), |_, leaf, block| {
                batches[block][leaf]
            });
        let mut positions = Vec::from_iter(0..window.order.len());
        rng.shuffle(&mut positions);
        if !(positions.into_iter()).any(|at| self.mover.visit(window, at, Allowance::Saving)) {
            return false;
        }
        let pairs = self
            .write_back
            .build(window, &self.around, network)
            .to_vec();
        self.settle(&pairs) != Err(Objection::TooHard)
    }
}
