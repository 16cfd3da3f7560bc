//! What is true gets a proof, and nothing else passes the check, whatever is done to a proof.

use fastrand::Rng;
use proptest::prelude::*;
use sha2::{Digest, Sha256};

use super::writer::{ProofContent, sealed};
use super::{Assertion, Producer, Unproved};
use crate::circuit::function::Function;
use crate::engine::ConflictFinder;
use crate::problem::evidence::Conflict;
use crate::problem::{Cost, Operator, Partition, Prices, Specification};
use crate::proof::checker::{self, Flaw, Obligation, Theorem};
use crate::sat::Effort;
use crate::simulate::vectors::point_in_row;
use crate::support::{Reduced, Thresholds};
use crate::system::budget::Budget;
use crate::testing::enumeration::{
    Enumeration, from_rows, functions, objectives, obscured, partition_of, rows, seeded, splits,
};
use crate::testing::graphs::gated_product;
use crate::testing::thresholds::{BY_SWEEPING, reduced_with, tables_up_to};

const HEADER: &[u8] = b"bidec-pipe proof 1\n";

fn check(cone: &Function, bytes: &[u8]) -> Result<Theorem, Flaw> {
    checker::check(cone, bytes, Budget::UNLIMITED)
}

#[track_caller]
fn assert_true(theorem: &Theorem, cone: &Function) {
    let truth = Enumeration::of(cone, theorem.operator);
    let mut support = theorem.support.clone();
    support.sort_unstable();
    assert_eq!(support, truth.support);
    if let Some(sides) = &theorem.sides {
        let is_on = |side: usize, at: usize| {
            sides[side]
                .iter()
                .any(|&place| theorem.support[place] == support[at])
        };
        let partition = Partition::new(support.len(), |at| is_on(0, at), |at| is_on(1, at));
        assert!(truth.accepts(&partition.unwrap()));
    }
    assert!(
        truth
            .optimum(theorem.prices)
            .is_none_or(|optimum| optimum >= theorem.floor)
    );
}

/// The proof of the optimum, or that there is no partition.
fn prove_optimum(
    producer: &mut Producer,
    truth: &Enumeration,
    operator: Operator,
    prices: Prices,
) -> Vec<u8> {
    let best = truth
        .partitions()
        .min_by_key(|partition| prices.of(partition));
    let assertion = Assertion {
        operator,
        partition: best.as_ref(),
        prices,
        floor: truth.optimum(prices).unwrap_or(Cost::MAX),
    };
    let bytes = producer.prove(assertion, Budget::UNLIMITED).unwrap();
    let theorem = check(producer.conflict_finder.reduced().output(), &bytes).unwrap();
    assert_eq!(
        (theorem.floor, theorem.sides.is_some()),
        (assertion.floor, best.is_some())
    );
    bytes
}

/// `body` with a header and a checksum that fit, as a forger would give it.
fn forged(body: &[u8]) -> Vec<u8> {
    [HEADER, body, &Sha256::digest(body)].concat()
}

fn mutant(bytes: &[u8], donor: &[u8], rng: &mut Rng) -> Vec<u8> {
    let [mut body, donor] = [bytes, donor].map(|file| file[HEADER.len()..file.len() - 32].to_vec());
    for _ in 0..rng.usize(1..3) {
        // The theorem comes first, and gets half of the changes.
        let end = if rng.bool() {
            body.len().min(64)
        } else {
            body.len()
        };
        let at = rng.usize(32..end.max(33)).min(body.len() - 1);
        match rng.u8(..7) {
            0 => body[at] ^= 1 << rng.u8(..8),
            1 | 2 => body[at] = body[at].wrapping_add(1),
            3 => body[at] = body[at].wrapping_sub(1),
            4 => drop(body.remove(at)),
            5 => body.insert(at, rng.u8(..)),
            _ => drop(body.splice(at.., donor.iter().skip(at).copied())),
        }
    }
    forged(&body)
}

/// Some conflicts of `function`, which depends on all its inputs, with sets of any size.
fn random_groups(function: &Function, operator: Operator, rng: &mut Rng) -> Vec<Conflict> {
    let (inputs, values) = (function.input_count(), rows(function));
    let members = |mask: usize| Vec::from_iter((0..inputs).filter(|at| mask >> at & 1 == 1));
    let drawn = (0..400).map(|_| [(); 3].map(|()| rng.usize(..1 << inputs)));
    let is_conflict = |&[x, p, q]: &[usize; 3]| {
        let [here, with_p, with_q] = [x, x ^ p, x ^ q].map(|row| values[row] != operator.negates());
        here && !with_p && !with_q
    };
    let conflict = |[x, p, q]: [usize; 3]| {
        Conflict::of_sets(point_in_row(inputs, x), [members(p), members(q)])
    };
    drawn.filter(is_conflict).take(30).map(conflict).collect()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn an_optimum_is_proved_and_a_higher_bound_is_not(function in functions(1..=7), tables: bool) {
        let reduced = reduced_with(&function, tables_up_to(if tables { 16 } else { 0 }));
        for operator in Operator::ALL {
            let truth = Enumeration::of(&function, operator);
            let mut producer = Producer::new(ConflictFinder::new(&reduced));
            for prices in objectives().map(|objective| objective.prices()) {
                let bytes = prove_optimum(&mut producer, &truth, operator, prices);
                assert_true(&check(&function, &bytes).unwrap(), &function);
                for floor in truth.optimum(prices).into_iter().flat_map(|optimum| [optimum + 1, Cost::MAX]) {
                    let assertion = Assertion { operator, partition: None, prices, floor };
                    let Err(Unproved::Cheaper(found)) = producer.prove(assertion, Budget::UNLIMITED) else {
                        panic!("{floor} is proved under {operator} and {prices:?}");
                    };
                    prop_assert!(truth.accepts(&found) && prices.of(&found) < floor);
                }
            }
        }
    }

    #[test]
    fn a_partition_is_proved_exactly_if_it_is_valid(function in functions(2..=4), is_swept: bool) {
        let sat = if is_swept { BY_SWEEPING } else { Effort::TUNED };
        let function = if is_swept && function.input_count() == 4 { obscured(&function, 2) } else { function };
        let reduced = reduced_with(&function, Thresholds { sat, ..Thresholds::TUNED });
        let inputs = reduced.support.len();
        for operator in Operator::ALL {
            let truth = Enumeration::of(&function, operator);
            let mut producer = Producer::new(ConflictFinder::new(&reduced));
            for partition in splits(inputs).map(|split| partition_of(inputs, split)) {
                let assertion = Assertion { operator, partition: Some(&partition), prices: Prices::SUM, floor: 0 };
                prop_assert_eq!(producer.prove(assertion, Budget::UNLIMITED).is_ok(), truth.accepts(&partition));
            }
        }
    }

    #[test]
    fn no_copy_of_the_cone_rules_out_a_valid_partition(function in functions(3..=6), seed: u64) {
        let reduced = Reduced::of(&function, Budget::UNLIMITED).unwrap();
        let producer = Producer::new(ConflictFinder::new(&reduced));
        for operator in [Operator::Or, Operator::And] {
            let prices = Prices::DISJOINTNESS;
            let Some(optimum) = Enumeration::of(&function, operator).optimum(prices) else {
                continue;
            };
            let content = ProofContent {
                reduced: &reduced,
                assertion: Assertion { operator, partition: None, prices, floor: optimum + 1 },
                order: (0..reduced.support.len()).rev().collect(),
                conflicts: Vec::new(),
                expanded: &random_groups(reduced.specification.on(), operator, &mut Rng::with_seed(seed)),
                halves: None,
            };
            let settled = producer.settle(&content.opening(), Obligation::Bound, Budget::UNLIMITED);
            prop_assert!(settled.unwrap().is_err(), "there is a model");
        }
    }

    #[test]
    fn a_forged_proof_is_refused_or_shows_what_is_true(function in functions(2..=6), seed: u64) {
        let (reduced, mut rng) = (reduced_with(&function, tables_up_to(0)), Rng::with_seed(seed));
        let mut producer = Producer::new(ConflictFinder::new(&reduced));
        let proofs = Operator::ALL.map(|operator| {
            let prices = objectives()[rng.usize(..5)].prices();
            prove_optimum(&mut producer, &Enumeration::of(&function, operator), operator, prices)
        });
        let mut refused = 0;
        for _ in 0..300 {
            let [bytes, donor] = [(); 2].map(|()| &proofs[rng.usize(..3)]);
            match check(&function, &mutant(bytes, donor, &mut rng)) {
                Ok(theorem) => assert_true(&theorem, &function),
                Err(_) => refused += 1,
            }
            let mut damaged = bytes.clone();
            damaged[rng.usize(..bytes.len())] ^= rng.u8(1..);
            prop_assert!(check(&function, &damaged).is_err());
            prop_assert!(check(&function, &bytes[..rng.usize(..bytes.len())]).is_err());
        }
        prop_assert!(refused > 100);
    }
}

#[test]
fn a_support_with_an_input_too_few_or_too_many_is_not_proved() {
    let function = from_rows(3, |row| row & 3 == 3);
    let assertion = Assertion {
        operator: Operator::Or,
        partition: None,
        prices: Prices::SUM,
        floor: 0,
    };
    for (support, cause) in [
        (vec![0], "has no proof"),
        (vec![0, 1, 2], "is in the support"),
    ] {
        let mut reduced = Reduced::of(&function, Budget::UNLIMITED).unwrap();
        reduced.witnesses.points = vec![point_in_row(support.len(), 3)];
        reduced.witnesses.places = vec![0; support.len()];
        reduced.specification = Specification::complete(function.restricted_to(&support));
        reduced.support = support;
        let failure = Producer::new(ConflictFinder::new(&reduced))
            .prove(assertion, Budget::UNLIMITED)
            .unwrap_err();
        assert!(failure.to_string().contains(cause), "{failure}");
    }
}

#[test]
fn hostile_sizes_are_refused() {
    let function = from_rows(12, |row| row.count_ones() % 3 == 0 || row % 7 == 3);
    let with_count = |count: &[u8]| {
        check(
            &function,
            &forged(&[&function.digest(), &[0][..], count].concat()),
        )
    };
    assert!(matches!(
        with_count(&[255, 255, 255, 255, 15]),
        Err(Flaw::TooLarge(_))
    ));
    assert_eq!(
        with_count(&[255, 255, 127]),
        Err(Flaw::Malformed("it ends too soon"))
    );
    assert_eq!(
        with_count(&[255; 20]),
        Err(Flaw::Malformed("a number is too long"))
    );

    // A few bytes each ask for a copy of the cone.
    let reduced = Reduced::of(&function, Budget::UNLIMITED).unwrap();
    let group = random_groups(&function, Operator::Or, &mut Rng::with_seed(1)).remove(0);
    let content = ProofContent {
        reduced: &reduced,
        assertion: Assertion {
            operator: Operator::Or,
            partition: None,
            prices: Prices::SUM,
            floor: 5,
        },
        order: (0..12).collect(),
        conflicts: Vec::new(),
        expanded: &vec![group; 50_000],
        halves: None,
    };
    let flaw = check(&function, &sealed(&content.opening(), [&[]; 3]));
    assert!(matches!(flaw, Err(Flaw::TooLarge(_))), "{flaw:?}");
}

/// Plain SAT would have to prove two multipliers equal.
#[test]
fn the_equivalences_of_a_sweep_make_a_refutation_short() {
    let function = gated_product(24);
    let reduced = Reduced::of(&function, Budget::UNLIMITED).unwrap();
    let is_gate = |at: usize| reduced.support[at] < 2;
    let partition = Partition::new(reduced.support.len(), |at| !is_gate(at), is_gate).unwrap();
    let assertion = Assertion {
        operator: Operator::And,
        partition: Some(&partition),
        prices: Prices::DISJOINTNESS,
        floor: 0,
    };
    let mut producer = Producer::new(ConflictFinder::new(&reduced));
    let bytes = producer
        .prove(assertion, Budget::UNLIMITED.at_most_work(1 << 30))
        .unwrap();
    assert!(check(&function, &bytes).unwrap().sides.is_some());
    assert!(
        bytes.len() < 100 * function.gates().len(),
        "{}",
        bytes.len()
    );
}
