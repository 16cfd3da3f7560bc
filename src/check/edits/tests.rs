//! Right edits are taken, and wrong ones refused, by each kind of proof.

use super::{Edits, Objection};
use crate::check::{Proved, Refusal};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::system::budget::Budget;

/// The AND of all inputs, as a chain from the first, and its last gate.
fn chain(inputs: usize) -> (Graph, usize) {
    let mut aig = Aig::new(inputs);
    let root = (1..=inputs)
        .map(Lit::positive)
        .reduce(|x, y| aig.and(x, y))
        .unwrap();
    (Graph::under(&aig, &[root]), root.node())
}

/// Adds a chain through the inputs from `last` down to `first`, above the nodes up to `top`.
fn add_chain(edits: &mut Edits, top: usize, first: usize, last: usize) -> Lit {
    let links = (first..last).rev().zip(top + 1..);
    links.fold(Lit::positive(last), |chain, (input, gate)| {
        edits.add([chain, Lit::positive(input)]);
        Lit::positive(gate)
    })
}

#[test]
fn a_cut_shows_only_what_holds_on_all_values_of_its_leaves() {
    for inputs in [3, 10, 16] {
        let (graph, top) = chain(inputs);
        let leaves = Vec::from_iter(1..=inputs);
        let verdict = |first: usize, negate: bool, leaves: &[usize]| {
            let mut edits = Edits::of(&Proved::original(&graph, None));
            let new = add_chain(&mut edits, top, first, inputs).negate_if(negate);
            edits.replace_on_cut(&[(top, new)], leaves)?;
            Ok(*edits.logic()?.graph() != graph)
        };
        assert_eq!(verdict(1, false, &leaves), Ok(true));
        assert_eq!(verdict(1, true, &leaves), Err(Refusal::Wrong));
        assert_eq!(verdict(2, false, &leaves), Err(Refusal::Wrong));
        assert_eq!(verdict(1, false, &leaves[1..]), Err(Refusal::Wrong));
    }
}

/// Tables decide up to 16 inputs, and SAT beyond.
#[test]
fn a_wrong_edit_gets_the_one_vector_that_shows_it_and_changes_nothing() {
    for inputs in [4, 12, 40] {
        let (graph, top) = chain(inputs);
        let mut edits = Edits::of(&Proved::original(&graph, None));
        let short = add_chain(&mut edits, top, 2, inputs);
        let Err(Objection::DifferAt(point)) =
            edits.replace(&[(top, short)], 100, Budget::UNLIMITED)
        else {
            panic!("an AND without its first input passed");
        };
        assert_eq!(
            point,
            crate::simulate::vectors::point_from(inputs, |input| input > 0)
        );
        assert_eq!(*edits.logic().unwrap().graph(), graph);
        edits.add([short, Lit::positive(1)]);
        let whole = Lit::positive(short.node() + 1);
        assert_eq!(
            edits.replace(&[(top, whole)], 100, Budget::UNLIMITED),
            Ok(())
        );
        assert_ne!(*edits.logic().unwrap().graph(), graph);
    }
}

#[test]
fn an_edit_that_closes_a_loop_gives_no_logic() {
    let (graph, top) = chain(2);
    let mut edits = Edits::of(&Proved::original(&graph, None));
    edits.add([Lit::positive(top), Lit::positive(1)]);
    assert_eq!(
        edits.replace_on_cut(&[(top, Lit::positive(top + 1))], &[1, 2]),
        Ok(())
    );
    assert_eq!(edits.logic().err(), Some(Refusal::Wrong));
}
