//! The prover against enumeration.

use fastrand::Rng;
use proptest::prelude::*;

use super::Prover;
use super::implied::implied_inputs;
use super::sweep::Sweeper;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::sat::Effort;
use crate::system::budget::Budget;
use crate::testing::enumeration::{from_rows, obscured, rows, seeded};
use crate::testing::graphs::random_graph;
use crate::testing::thresholds::{BY_BDDS, BY_SWEEPING, tables_up_to};

fn rows_of(aig: &Aig, root: Lit) -> Vec<bool> {
    rows(&Function::of(aig, root))
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn each_way_answers_a_run_of_questions_about_a_growing_graph(inputs in 2..8usize, seed: u64) {
        for effort in [Effort::TUNED, tables_up_to(0).sat, BY_BDDS, BY_SWEEPING] {
            let (rng, mut prover) = (&mut Rng::with_seed(seed), Prover::new(Aig::new(inputs), effort));
            let mut roots = Vec::new();
            for _ in 0..8 {
                roots.extend(random_graph(inputs, 20, 2, rng).copy_into(&mut prover.aig));
                let [x, mut y] = [(); 2].map(|()| roots[rng.usize(..roots.len())]);
                if rng.bool() {
                    let table = rows_of(&prover.aig, x);
                    y = from_rows(inputs, |row| table[row]).instantiate(&mut prover.aig, |at| Lit::positive(1 + at));
                    roots.push(y);
                }
                let differ = prover.aig.xor(x, y);
                let miter = Function::of(&prover.aig, differ);
                match prover.satisfy(differ, Budget::UNLIMITED).unwrap() {
                    Some(point) => prop_assert!(miter.evaluate(|input| point[input])),
                    None => prop_assert!(!rows(&miter).contains(&true)),
                }
            }
        }
    }

    #[test]
    fn a_root_is_false_wherever_an_implied_input_is(inputs in 2..8usize, seed: u64) {
        let mut aig = Aig::new(inputs);
        for root in random_graph(inputs, 12, 4, &mut Rng::with_seed(seed)).copy_into(&mut aig) {
            for implied in implied_inputs(&aig, root) {
                let without = aig.and(root, !implied);
                prop_assert!(!rows_of(&aig, without).contains(&true));
            }
        }
    }
}

#[test]
fn what_one_sweep_has_proved_takes_no_sat_call_in_the_next_question() {
    let plain = from_rows(6, |row| row % 3 == 0);
    let (mut aig, mut sweeper) = (Aig::new(6), Sweeper::default());
    let [x, y] = [&plain, &obscured(&plain, 2)]
        .map(|function| function.instantiate(&mut aig, |at| Lit::positive(1 + at)));
    let both = aig.and(x, y);
    let unlimited = Budget::UNLIMITED;
    sweeper
        .sweep(&mut aig, both, &[], unlimited, unlimited)
        .unwrap();
    let differ = aig.xor(x, y);
    assert_ne!(differ, Lit::FALSE);
    assert_eq!(sweeper.merged(&mut aig, differ), Lit::FALSE);
}
