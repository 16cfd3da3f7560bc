//! The parts of the check on their own. `producer/tests.rs` puts whole proofs to it.

use super::formula::{FALSE, Formula, Literal, TRUE};
use super::lrat;
use crate::sat::{Cnf, Solver};
use crate::system::budget::Budget;

/// Refuted by the lemma 2 from the clauses 1 and 2, and then by that with 3 and 4.
fn square() -> Formula {
    let mut formula = Formula::new(2);
    for clause in [[2, 3], [2, -3], [-2, 3], [-2, -3]] {
        formula.require(clause);
    }
    formula
}

fn follow(steps: &[(&[Literal], &[u8])]) -> Result<(), usize> {
    let mut bytes = Vec::new();
    for (known, (lemma, hints)) in (5u8..).zip(steps) {
        bytes.push(lemma.len() as u8);
        bytes.extend(
            lemma
                .iter()
                .map(|&x| 2 * (x.unsigned_abs() as u8 - 1) + u8::from(x < 0)),
        );
        bytes.push(hints.len() as u8);
        bytes.extend(
            hints
                .iter()
                .map(|&hint| (known - 1).wrapping_sub(hint) & 127),
        );
    }
    lrat::check(square(), &bytes, Budget::UNLIMITED).unwrap()
}

#[test]
fn a_refutation_is_followed_to_the_step_that_fails() {
    let unit: (&[Literal], &[u8]) = (&[2], &[1, 2]);
    assert_eq!(follow(&[unit, (&[], &[5, 3, 4])]), Ok(()));
    assert_eq!(follow(&[]), Err(1), "no steps");
    assert_eq!(follow(&[unit]), Err(2), "no empty clause");
    assert_eq!(follow(&[(&[], &[])]), Err(1), "no hints");
    assert_eq!(
        follow(&[(&[], &[1, 3, 4])]),
        Err(1),
        "a hint that is not unit"
    );
    assert_eq!(follow(&[unit, (&[], &[5, 3])]), Err(2), "no conflict");
    assert_eq!(
        follow(&[unit, (&[], &[3, 4])]),
        Err(2),
        "values of an earlier step"
    );
    assert_eq!(
        follow(&[unit, (&[], &[6])]),
        Err(2),
        "a step as its own hint"
    );
    assert_eq!(follow(&[(&[4], &[1, 2])]), Err(1), "an unknown variable");
}

#[test]
fn a_counter_can_hold_exactly_when_enough_items_do() {
    for items in 1..8usize {
        for (least, most) in (0..=items).flat_map(|most| (0..=most).map(move |least| (least, most)))
        {
            let mut formula = Formula::new(items);
            let variables = Vec::from_iter((2..).take(items));
            let at_least = formula.count(&variables, least..=most);
            let mut cnf = Cnf::with_variables(formula.variables);
            (0..formula.clause_count()).for_each(|at| cnf.add(formula.clause(at).iter().copied()));
            let mut solver = Solver::new(cnf);
            for (row, wanted) in
                (0..1usize << items).flat_map(|row| (least..=most).map(move |t| (row, t)))
            {
                let value = |at: usize| variables[at] * if row >> at & 1 == 1 { 1 } else { -1 };
                let assumptions = Vec::from_iter((0..items).map(value).chain([at_least[wanted]]));
                let holds = solver.solve(&assumptions, Budget::UNLIMITED).unwrap();
                assert_eq!(holds, row.count_ones() as usize >= wanted);
            }
        }
    }
}

#[test]
fn constants_leave_no_clause_empty_or_idle() {
    let mut formula = Formula::new(1);
    formula.require([2, TRUE]);
    formula.require([FALSE, 2, 2]);
    formula.require([]);
    let clauses = Vec::from_iter((0..formula.clause_count()).map(|at| formula.clause(at)));
    assert_eq!(clauses, [[TRUE], [2], [FALSE]]);
}
