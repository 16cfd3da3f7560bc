//! The checker against enumeration.

use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Checker, Verdict, shows_conflicts, shows_support};
use crate::circuit::aig::Aig;
use crate::circuit::function::Function;
use crate::problem::evidence::{Conflict, Flips, Witnesses, inputs_in_word};
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::Effort;
use crate::simulate::vectors::{point_from, point_in_row};
use crate::system::budget::Budget;
use crate::testing::enumeration::{
    Enumeration, from_rows, functions, obscured, partition_of, rows, seeded, splits,
    with_dont_cares,
};
use crate::testing::graphs::gated_product;
use crate::testing::thresholds::{BY_BDDS, BY_SWEEPING};

fn enumerating_up_to<'a>(
    enumerated_inputs: usize,
    cone: &'a Specification,
    support: &'a [usize],
) -> Checker<'a> {
    let effort = Effort {
        enumerated_inputs,
        ..Effort::TUNED
    };
    Checker::new(cone, support, effort)
}

/// Whether `vectors` have the values that make them a counterexample.
fn refutes(cone: &Specification, operator: Operator, vectors: &[Vec<bool>]) -> bool {
    let is_in = |set, vector: &Vec<bool>| {
        let (function, negated) = cone.pick(set);
        function.evaluate(|input| vector[input]) != negated
    };
    let [centre, around] = match operator {
        Operator::Or => [Set::On, Set::Off],
        Operator::And => [Set::Off, Set::On],
        Operator::Xor => {
            return vectors
                .iter()
                .filter(|vector| is_in(Set::On, vector))
                .count()
                % 2
                == 1;
        }
    };
    is_in(centre, &vectors[0]) && vectors[1..].iter().all(|vector| is_in(around, vector))
}

/// By SAT alone, by rows alone, and by what takes over when SAT finds it hard.
fn assert_accepts_exactly(truth: &Enumeration, cone: &Specification, operator: Operator) {
    let inputs = truth.support.len();
    let by_sat = enumerating_up_to(0, cone, &truth.support);
    let advice = [point_in_row(inputs, 5), point_in_row(inputs, usize::MAX)];
    let efforts = [Effort::TUNED, BY_BDDS, BY_SWEEPING];
    let others =
        efforts.map(|effort| Checker::new(cone, &truth.support, effort).advised_by(&advice));
    for partition in splits(inputs).map(|masks| partition_of(inputs, masks)) {
        let refutation = by_sat
            .refute(operator, &partition, Budget::UNLIMITED)
            .unwrap();
        assert_eq!(refutation.is_none(), truth.accepts(&partition));
        for checker in &others {
            checker.accepted.take();
            let refutation = checker.refute(operator, &partition, Budget::UNLIMITED);
            let refutation = refutation.unwrap();
            assert_eq!(refutation.is_none(), truth.accepts(&partition));
            assert!(refutation.is_none_or(|refutation| refutes(
                cone,
                operator,
                &refutation.vectors
            )));
        }
    }
    assert!(by_sat.rows.get().is_none());
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_check_accepts_exactly_the_valid_partitions(function in functions(2..=7)) {
        let cone = Specification::complete(function.clone());
        for operator in Operator::ALL {
            assert_accepts_exactly(&Enumeration::of(&function, operator), &cone, operator);
        }
        if let Some((_, too_few)) = Enumeration::of(&function, Operator::Or).support.split_last() {
            let refute = |effort| Checker::new(&cone, too_few, effort).refute_support(Budget::UNLIMITED).unwrap().unwrap();
            for refutation in [BY_BDDS, BY_SWEEPING, Effort::TUNED].map(refute) {
                let values: Vec<bool> = refutation.vectors.iter().map(|vector| function.evaluate(|input| vector[input])).collect();
                assert_ne!(values[0], values[1]);
            }
        }
    }

    #[test]
    fn the_check_leaves_dont_cares_free((cone, [on, off]) in with_dont_cares(2..=6)) {
        for operator in [Operator::Or, Operator::And] {
            let truth = Enumeration::of_sets((0..cone.input_count()).collect(), [&on, &off], operator);
            assert_accepts_exactly(&truth, &cone, operator);
        }
    }

    #[test]
    fn xor_with_dont_cares_is_exact_on_rows_and_never_wrong_by_sat((cone, [on, off]) in with_dont_cares(2..=6)) {
        let inputs = cone.input_count();
        let truth = Enumeration::of_sets((0..inputs).collect(), [&on, &off], Operator::Xor);
        let checkers = [6, 0].map(|limit| enumerating_up_to(limit, &cone, &truth.support));
        for partition in splits(inputs).map(|masks| partition_of(inputs, masks)) {
            let [by_rows, by_sat] = checkers.each_ref().map(|it| it.refute(Operator::Xor, &partition, Budget::UNLIMITED));
            prop_assert!(by_rows.is_ok() && (by_sat.is_ok() || partition.b().len() > 1));
            for refutation in [by_rows, by_sat].into_iter().flatten() {
                prop_assert_eq!(refutation.is_none(), truth.accepts(&partition));
                prop_assert!(refutation.is_none_or(|it| refutes(&cone, Operator::Xor, &it.vectors)));
            }
        }
    }
}

#[test]
fn a_check_that_is_hard_for_sat_visits_every_vector() {
    let two_products = from_rows(16, |row| row & 0xff == 0xff || row >> 8 == 0xff);
    let support: Vec<usize> = (0..16).collect();
    for (function, is_hard) in [(obscured(&two_products, 6), true), (two_products, false)] {
        let cone = Specification::complete(function);
        let checker = enumerating_up_to(16, &cone, &support);
        let accepts = |masks| {
            let refutation =
                checker.refute(Operator::Or, &partition_of(16, masks), Budget::UNLIMITED);
            refutation.unwrap().is_none()
        };
        assert!(accepts([0xff, 0xff00]));
        assert_eq!(checker.rows.get().is_some(), is_hard);
        assert!(!accepts([0xf0f, 0xf0f0]));
    }
}

#[test]
fn copies_that_differ_only_in_forced_inputs_take_no_search() {
    let cone = Specification::complete(gated_product(24));
    let support = Vec::from_iter(0..cone.input_count());
    let gating = Partition::new(support.len(), |at| at >= 2, |at| at < 2).unwrap();
    let effort = Effort {
        first_conflicts: 0,
        ..BY_SWEEPING
    };
    let verdict = Checker::new(&cone, &support, effort).check_split(
        Operator::And,
        &gating,
        Budget::UNLIMITED,
        &mut |_| Ok(true),
    );
    assert!(matches!(verdict, Ok(Verdict::Holds)));
}

/// A conflict as `docs/internals/engine.md` defines it, on rows and masks.
fn is_conflict(f: &[bool], operator: Operator, x: usize, [p, q]: [usize; 2]) -> bool {
    match operator {
        Operator::Or => f[x] && !f[x ^ p] && !f[x ^ q],
        Operator::And => !f[x] && f[x ^ p] && f[x ^ q],
        Operator::Xor => f[x] ^ f[x ^ p] ^ f[x ^ q] ^ f[x ^ p ^ q],
    }
}

/// A claim in each of its three forms, with whether it is true.
fn claims(f: &[bool], operator: Operator, [x, p, q]: [usize; 3]) -> [(Conflict, bool); 3] {
    let inputs = f.len().ilog2() as usize;
    let (x, p, q) = (x % f.len(), p % f.len(), (q % f.len()) & !p);
    let members = |mask: usize| inputs_in_word(0, mask as u64).collect::<Vec<_>>();
    let opposes = |one: usize, others: usize| {
        let mut others = members(others & !(1 << one)).into_iter();
        others.all(|other| is_conflict(f, operator, x, [1 << one, 1 << other]))
    };
    let centre = p % inputs;
    let star = Flips::Star {
        centre,
        first: 0,
        leaves: (q & !(1 << centre)) as u64,
    };
    let is_clique = operator != Operator::Xor && members(p).iter().all(|&one| opposes(one, p));
    let sets = Flips::Sets([p, q].map(members).into());
    [
        (sets, is_conflict(f, operator, x, [p, q])),
        (star, opposes(centre, q)),
        (Flips::Clique(members(p)), is_clique),
    ]
    .map(|(flips, is_true)| {
        let point = point_in_row(inputs, x).into();
        (Conflict { point, flips }, is_true)
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn one_false_conflict_among_true_ones_is_found(function in functions(3..=6), picks in vec(any::<[usize; 3]>(), 40), place: usize) {
        let (f, support) = (rows(&function), Vec::from_iter(0..function.input_count()));
        let cone = Specification::complete(function);
        for operator in Operator::ALL {
            let shown = |conflicts: &[Conflict]| shows_conflicts(&cone, &support, operator, conflicts, Budget::UNLIMITED).unwrap();
            let claims = picks.iter().flat_map(|&pick| claims(&f, operator, pick));
            let (true_ones, false_ones): (Vec<_>, Vec<_>) = claims.partition(|evidence| evidence.1);
            // Enough to fill several batches.
            let mut conflicts: Vec<Conflict> = true_ones.into_iter().map(|evidence| evidence.0).cycle().take(700).collect();
            assert!(shown(&conflicts) && !false_ones.is_empty());
            for (step, (false_one, _)) in false_ones.into_iter().enumerate() {
                let place = (place % 997 + 61 * step) % (conflicts.len() + 1);
                conflicts.insert(place, false_one);
                assert!(!shown(&conflicts));
                conflicts.remove(place);
            }
        }
    }

    #[test]
    fn a_star_is_shown_exactly_when_each_of_its_pairs_conflicts(function in functions(3..=7), picks: [usize; 2]) {
        let (f, support) = (rows(&function), Enumeration::of(&function, Operator::Or).support);
        let (cone, inputs) = (Specification::complete(function), support.len());
        let points = picks.map(|pick| Arc::new(point_in_row(inputs, pick)));
        for extra in (0..inputs * inputs).map(|pair| Some([pair / inputs, pair % inputs])).chain([None]) {
            let (mut stars, mut all_true) = (Vec::new(), true);
            for (at, point) in points.iter().enumerate() {
                let x = point.ones().map(|at| 1 << support[at]).sum();
                for centre in 0..inputs {
                    let conflicts = |leaf: usize| is_conflict(&f, Operator::Xor, x, [centre, leaf].map(|at| 1 << support[at]));
                    let leaves = (0..inputs).filter(|&leaf| conflicts(leaf) || at == 1 && extra == Some([centre, leaf]));
                    all_true &= leaves.clone().all(conflicts);
                    let flips = Flips::Star { centre, first: 0, leaves: leaves.map(|leaf| 1 << leaf).sum() };
                    stars.push(Conflict { point: point.clone(), flips });
                }
            }
            assert_eq!(shows_conflicts(&cone, &support, Operator::Xor, &stars, Budget::UNLIMITED), Ok(all_true));
        }
    }

    #[test]
    fn a_support_needs_a_true_witness_for_each_input(function in functions(2..=6), pick: usize) {
        let (f, support) = (rows(&function), Enumeration::of(&function, Operator::Or).support);
        let cone = Specification::complete(function);
        let spread = |row: usize| inputs_in_word(0, row as u64).map(|at| 1 << support[at]).sum::<usize>();
        let shows = |row: usize, at: usize| f[spread(row)] != f[spread(row ^ 1 << at)];
        let all_rows = || 0..1usize << support.len();
        let mut witnesses = Witnesses {
            points: all_rows().map(|row| point_in_row(support.len(), row)).collect(),
            places: (0..support.len()).map(|at| all_rows().find(|&row| shows(row, at)).unwrap()).collect(),
        };
        let shown = |witnesses: &Witnesses| shows_support(&cone, &support, witnesses, Budget::UNLIMITED).unwrap();
        assert!(shown(&witnesses));
        if let Some(at) = pick.checked_rem(support.len()) {
            for row in all_rows() {
                witnesses.places[at] = row;
                assert_eq!(shown(&witnesses), shows(row, at));
            }
            witnesses.places.truncate(at);
            assert!(!shown(&witnesses));
        }
    }
}

#[test]
fn one_false_pair_of_a_wide_function_is_found() {
    // At all ones, each two inputs conflict under XOR unless one of them is `loner`.
    const INPUTS: usize = 640;
    let support = Vec::from_iter(0..INPUTS);
    let point = Arc::new(point_from(INPUTS, |_| true));
    for loner in [0, 63, 200, 256, 639] {
        let mut aig = Aig::new(INPUTS);
        let mut inputs = Vec::from_iter((0..INPUTS).map(|input| aig.input(input)));
        let lone = inputs.remove(loner);
        let product = aig.and_all(inputs);
        let root = aig.xor(product, lone);
        let cone = Specification::complete(Function::of(&aig, root));
        let shown = |spared: &[usize]| {
            let star = |(centre, first): (usize, usize)| {
                let is_leaf = |leaf| leaf != centre && !spared.contains(&leaf);
                let leaves = (0..64).map(|bit| u64::from(is_leaf(first + bit)) << bit);
                let flips = Flips::Star {
                    centre,
                    first,
                    leaves: leaves.sum(),
                };
                Conflict {
                    point: point.clone(),
                    flips,
                }
            };
            let firsts = |centre| (0..INPUTS).step_by(64).map(move |first| (centre, first));
            let stars = Vec::from_iter([5, 300].into_iter().flat_map(firsts).map(star));
            shows_conflicts(&cone, &support, Operator::Xor, &stars, Budget::UNLIMITED).unwrap()
        };
        assert!(shown(&[loner]) && !shown(&[]));
    }
}
