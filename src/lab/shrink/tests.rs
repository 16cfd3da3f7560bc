use std::path::Path;

use super::edits::{self, Edit, size};
use crate::encode::{FALSE, TRUE};
use crate::external::InputFormat::{self, Qcir, Qdimacs};
use crate::lab::formula::{Parsed, Syntax};
use crate::system::budget::Budget;

const CLAUSES: &str =
    "p cnf 7 5\ne 6 0\na 1 2 0\ne 3 4 0\n-1 3 0\n1 -3 5 0\n2 4 -6 0\n-4 -2 0\n6 0\n";
const GATES: &str = "free(1)\nforall(2, 3)\nexists(4)\noutput(-9)\n5 = xor(2, 4)\n\
                     6 = ite(1, 5, -3)\n7 = and(3, -5, 1)\n8 = or(2, 3)\n9 = or(7, -6)\n";

fn syntax(text: &str, format: InputFormat) -> Syntax {
    Syntax::of(text, format, Path::new("file")).unwrap()
}

fn truth(formula: &Syntax, format: InputFormat) -> bool {
    match Parsed::of(&formula.to_string(), format, Path::new("file")) {
        Ok(Parsed::Prenex(qbf)) => qbf.truth(Budget::UNLIMITED).unwrap(),
        _ => panic!("{formula}"),
    }
}

#[test]
fn any_series_of_edits_leaves_a_legal_file_and_keeps_the_truth_value_where_it_claims_to() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut smaller, mut kept) = (0, 0);
    for (text, format) in [(CLAUSES, Qdimacs), (GATES, Qcir)].repeat(500) {
        let mut formula = syntax(text, format);
        for _ in 0..5 {
            let edit = random.choice(Edit::ALL).unwrap();
            let places @ 1.. = edit.places(&formula) else {
                continue;
            };
            let start = random.usize(..places);
            let range = start..places.min(start + random.usize(1..3));
            let Some(edited) = edit.apply(&formula, range.clone()) else {
                continue;
            };
            if edit.keeps(&formula, range) == Some(truth(&formula, format)) {
                assert_eq!(
                    truth(&edited, format),
                    truth(&formula, format),
                    "{formula}{edited}"
                );
                kept += 1;
            }
            let tidy = edits::renumbered(edits::without_unused(edited.clone()));
            assert_eq!(truth(&tidy, format), truth(&edited, format), "{edited}");
            smaller += usize::from(size(&tidy) < size(&formula));
            formula = edited;
        }
    }
    assert!(smaller > 2000 && kept > 300, "{smaller} {kept}");
}

#[test]
fn an_assignment_is_propagated_through_clauses_and_gates() {
    let assigned = |text, format, value, place| {
        let edited = Edit::Assign(value).apply(&syntax(text, format), place..place + 1);
        edited.map(|it| it.to_string())
    };
    assert_eq!(
        assigned(CLAUSES, Qdimacs, TRUE, 0).unwrap(),
        "p cnf 7 4\na 1 2 0\ne 3 4 0\n-1 3 0\n1 -3 5 0\n2 4 0\n-4 -2 0\n"
    );
    assert_eq!(assigned(CLAUSES, Qdimacs, FALSE, 0), None);
    assert_eq!(
        assigned(GATES, Qcir, TRUE, 2).unwrap(),
        "#QCIR-G14 9\nfree(1)\nforall(2)\nexists(4)\noutput(-9)\n5 = xor(2, 4)\n\
         6 = and(1, 5)\n7 = and(-5, 1)\n9 = or(7, -6)\n"
    );
}
