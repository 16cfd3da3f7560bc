//! The passes against truth tables, and the validator against wrong replacements.

use proptest::prelude::*;

use super::chain_sharing::ChainSharing;
use super::pass::rework;
use super::validator::{Justification, Replacement, Validator};
use super::{Logic, Role, clean_up};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::system::budget::Budget;
use crate::testing::enumeration::{functions, rows, seeded};

const FREE: Role = Role::Free { levels_above: 0 };

/// The logic of `roots` after the passes, each on its own, and the gates of all.
fn optimised(aig: &Aig, roots: &[(Lit, Role)], depth: usize) -> (Vec<Function>, usize) {
    let logic = clean_up(Logic::under(aig, roots.into()), depth, Budget::UNLIMITED);
    let mut result = Aig::new(aig.input_count());
    let roots = logic.instantiate(&mut result, |input| input);
    let functions = roots.iter().map(|&root| Function::of(&result, root));
    (functions.collect(), result.gates().len())
}

fn reads(function: &Function, input: usize) -> bool {
    let mut read = function
        .gates()
        .as_flattened()
        .iter()
        .copied()
        .chain([function.root()]);
    read.any(|lit| lit.node() == 1 + input)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_root_keeps_its_function_and_reads_nothing_new(
        parts in prop::collection::vec((functions(2..=9), 0..10usize), 1..5),
        depth in 0..30usize,
    ) {
        let mut aig = Aig::new(10);
        let mut roots = Vec::new();
        for (part, offset) in &parts {
            let root = part.instantiate(&mut aig, |input| Lit::positive(1 + (input + offset) % 10));
            let role = if *offset == 0 { Role::Kept } else { FREE };
            // The same function again, with an input that it has no need of.
            let halves = [aig.input(*offset), !aig.input(*offset)].map(|x| aig.and(root, x));
            roots.extend([(aig.or_all(halves), role), (root, FREE)]);
        }
        for (after, &(root, role)) in optimised(&aig, &roots, depth).0.iter().zip(&roots) {
            let before = Function::of(&aig, root);
            assert_eq!(rows(after), rows(&before));
            assert!((0..10).all(|input| reads(&before, input) || !reads(after, input)));
            if role == Role::Kept {
                assert_eq!(after.gates().len(), before.gates().len());
                assert_eq!(after.depth(), before.depth());
            }
        }
    }

    /// Inputs recur along the chains, so that some cases of the proof cannot arise.
    #[test]
    fn shared_chains_keep_their_functions(
        links in prop::collection::vec((0..10usize, any::<bool>(), any::<bool>()), 10..150),
    ) {
        let mut aig = Aig::new(10);
        let roots = Vec::from_iter((0..5).map(|start| {
            let chain = links.iter().fold(aig.input(start), |chain, &(input, x, y)| {
                aig.and(chain.negate_if(x), aig.input(5 + input / 2).negate_if(y))
            });
            (chain, FREE)
        }));
        let logic = Logic::under(&aig, roots.clone());
        let mut sharing = ChainSharing::of(&logic).unwrap();
        let shared_out = rework(&logic, 999, &mut sharing, Budget::UNLIMITED);
        let mut result = Aig::new(10);
        let copies = shared_out.instantiate(&mut result, |input| input);
        for (copy, (root, _)) in copies.into_iter().zip(roots) {
            assert_eq!(rows(&Function::of(&result, copy)), rows(&Function::of(&aig, root)));
        }
    }
}

#[test]
fn chains_that_differ_only_in_their_start_share_their_gates() {
    let (links, chains) = (200, 20);
    let mut aig = Aig::new(links + chains);
    let roots = Vec::from_iter((0..chains).map(|start| {
        let start = aig.input(links + start);
        let chain = (0..links).fold(start, |chain, side| aig.and(!chain, aig.input(side)));
        (chain, FREE)
    }));
    let (_, gates) = optimised(&aig, &roots, links);
    assert!(gates <= 2 * (links + chains), "{gates} gates");
}

#[test]
fn the_validator_tries_every_case_of_a_long_chain() {
    let mut aig = Aig::new(130);
    let inputs = Vec::from_iter((0..130).map(|input| aig.input(input)));
    let old = aig.and_all(inputs.clone());
    for left_out in 0..=inputs.len() {
        let others = (0..inputs.len()).rev().filter(|&input| input != left_out);
        let replacement = Replacement {
            lit: aig.and_all(others.map(|input| inputs[input])),
            justification: Justification::Cases(inputs.clone()),
        };
        let verdict = Validator::default().validate(&aig, old, &replacement, Budget::UNLIMITED);
        assert_eq!(verdict == Some(true), left_out == inputs.len());
    }
}

#[test]
fn equal_nodes_merge_though_no_window_holds_them() {
    let mut aig = Aig::new(25);
    let mut products = Vec::new();
    for input in (0..24).step_by(2) {
        products.push(aig.and(aig.input(input), aig.input(input + 1)));
    }
    let guarded = Vec::from_iter((0..12).map(|at| aig.and(products[5 * at % 12], aig.input(24))));
    let sum = aig.or_all(products);
    let roots = [aig.and(sum, aig.input(24)), aig.or_all(guarded)];
    let (functions, gates) = optimised(&aig, &roots.map(|root| (root, FREE)), 99);
    assert_eq!((&functions[0], gates), (&functions[1], 12 + 11 + 1));
}

#[test]
fn a_chain_of_ands_becomes_a_tree() {
    let mut aig = Aig::new(64);
    let inputs = (1..=64).map(Lit::positive);
    let chain = inputs.reduce(|chain, input| aig.and(chain, input)).unwrap();
    let (functions, gates) = optimised(&aig, &[(chain, FREE)], 99);
    assert_eq!((functions[0].depth(), gates), (6, 63));
}

#[test]
fn a_carry_chain_is_shortened_only_if_it_is_too_deep() {
    let mut aig = Aig::new(64);
    let inputs = (1..=64).map(Lit::positive);
    let chain = inputs
        .reduce(|chain, input| aig.and(!chain, input))
        .unwrap();
    assert_eq!(optimised(&aig, &[(chain, FREE)], 63).1, 63);
    let (functions, gates) = optimised(&aig, &[(chain, FREE)], 20);
    assert!(
        functions[0].depth() <= 20 && gates <= 3 * 63,
        "{gates} gates"
    );
}

#[test]
fn the_validator_accepts_only_what_is_equal_and_reads_no_more() {
    let mut aig = Aig::new(4);
    let [a, b, c, d] = [0, 1, 2, 3].map(|input| aig.input(input));
    let (old, right, wrong) = (
        aig.and_all([a, b, c]),
        aig.and_all([b, c, a]),
        aig.and(a, b),
    );
    let prying = [d, !d].map(|split| aig.and(right, split));
    let prying = aig.or_all(prying);
    let justifications: [fn([Lit; 4]) -> Justification; 4] = [
        |inputs| Justification::Cut(inputs.map(Lit::node).into()),
        |inputs| Justification::Operands(inputs.into()),
        |inputs| Justification::Cases(inputs.into()),
        |_| Justification::Simulation,
    ];
    for justification in justifications {
        let accepted = [right, wrong, !right, prying].map(|lit| {
            let justification = justification([a, b, c, d]);
            Validator::default().validate(
                &aig,
                old,
                &Replacement { lit, justification },
                Budget::UNLIMITED,
            ) == Some(true)
        });
        assert_eq!(accepted, [true, false, false, false]);
    }
}
