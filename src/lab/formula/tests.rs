use std::fmt::Write;

use super::*;
use crate::encode::QbfFormat;
use crate::external::Answer;
use crate::sat::Literal;
use crate::system::budget::Budget;

fn prenex(text: &str, format: InputFormat) -> Qbf {
    match Parsed::of_text(text, format) {
        Ok(Parsed::Prenex(qbf)) => qbf,
        _ => panic!("{text}"),
    }
}

fn written(qbf: Qbf, format: QbfFormat) -> String {
    let mut text = Vec::new();
    qbf.write(format, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn answer(sat: bool, values: &[Literal]) -> Answer {
    let values = values.iter().copied().collect();
    Answer { sat, values }
}

/// The truth value of a closed QDIMACS formula that has one statement a line, by expansion.
fn truth(qdimacs: &str) -> bool {
    fn holds(prefix: &[(bool, Literal)], clauses: &[Vec<Literal>], set: &[Literal]) -> bool {
        let is_false = |clause: &Vec<Literal>| clause.iter().all(|it| set.contains(&-it));
        match prefix {
            _ if clauses.iter().any(is_false) => false,
            [] => true,
            &[(exists, variable), ref inner @ ..] => {
                let mut cases = [variable, -variable].into_iter();
                let case = |literal| holds(inner, clauses, &[set, &[literal]].concat());
                if exists {
                    cases.any(case)
                } else {
                    cases.all(case)
                }
            }
        }
    }
    let (mut prefix, mut clauses) = (Vec::new(), Vec::new());
    for line in qdimacs.lines().skip(1) {
        let numbers = line.split(' ').filter_map(|word| word.parse().ok());
        let numbers = numbers.filter(|&number: &Literal| number != 0);
        match line.starts_with(['a', 'e']) {
            true => prefix.extend(numbers.map(|variable| (line.starts_with('e'), variable))),
            false => clauses.push(numbers.collect()),
        }
    }
    holds(&prefix, &clauses, &[])
}

fn random_clause(random: &mut fastrand::Rng, variables: Literal) -> String {
    let length = random.usize(..30).div_ceil(10);
    let literal = |_| {
        format!(
            "{} ",
            random.i32(1..=variables) * [1, -1][random.usize(..2)]
        )
    };
    String::from_iter((0..length).map(literal)) + "0\n"
}

/// Each variable has a block of its own.
fn random_qdimacs(random: &mut fastrand::Rng, variables: Literal) -> String {
    let clauses = random.usize(..=variables as usize);
    let mut text = format!("p cnf {variables} {clauses}\n");
    for variable in 1..=variables {
        writeln!(text, "{} {variable} 0", ["a", "e", "e"][random.usize(..3)]).unwrap();
    }
    text.extend((0..clauses).map(|_| random_clause(random, variables)));
    text
}

#[test]
fn evaluation_agrees_with_expansion_in_both_formats() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut true_ones = 0;
    for variables in (1..=9).cycle().take(2000) {
        let text = random_qdimacs(&mut random, variables);
        let qbf = || prenex(&text, InputFormat::Qdimacs);
        let qcir = written(qbf(), QbfFormat::Qcir);
        for qbf in [qbf(), prenex(&qcir, InputFormat::Qcir)] {
            assert_eq!(
                qbf.truth(Budget::UNLIMITED).unwrap(),
                truth(&text),
                "{text}"
            );
        }
        true_ones += usize::from(truth(&text));
    }
    assert!((400..1600).contains(&true_ones));
}

#[test]
fn the_syntax_keeps_order_numbers_and_repeats() {
    for (format, text) in [
        (
            InputFormat::Qdimacs,
            "p cnf 9 4\na 4 1 0\na 2 0\ne 7 0\n7 -1 7 0\n1 -1 5 0\n0\n7 -1 7 0\n",
        ),
        (
            InputFormat::Qcir,
            "#QCIR-G14 30\nfree(9)\nforall(4, 1)\nexists(2)\noutput(-8)\n\
             30 = xor(1, 1)\n5 = and()\n6 = or(4, -4, 4)\n8 = ite(30, -9, 2)\n",
        ),
    ] {
        let syntax = Syntax::of(text, format, Path::new("file")).unwrap();
        assert_eq!(syntax.to_string(), text);
    }
    let named = "forall(x)\nexists(y)\noutput(g)\ng = xor(y, -x)\n";
    let syntax = Syntax::of(named, InputFormat::Qcir, Path::new("file")).unwrap();
    let numbered = "#QCIR-G14 3\nforall(1)\nexists(2)\noutput(3)\n3 = xor(2, -1)\n";
    assert_eq!(syntax.to_string(), numbered);
}

#[test]
fn evaluation_settles_the_certificates_that_one_sat_call_cannot() {
    use CertificateCheck::{Inconclusive, Invalid, Valid};
    // False for 1 and -2 alone.
    let two_blocks = "p cnf 3 2\na 1 2 0\ne 3 0\n-1 2 3 0\n-3 0\n";
    let three_blocks = "p cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n-3 0\n";
    for (text, sat, values, expected) in [
        (two_blocks, false, &[-2][..], Valid),
        (two_blocks, false, &[-1], Invalid),
        (two_blocks, false, &[], Inconclusive),
        (three_blocks, true, &[1], Valid),
        (three_blocks, true, &[-1], Invalid),
    ] {
        let qbf = prenex(text, InputFormat::Qdimacs);
        let found = qbf.check_exhaustively(&answer(sat, values), Budget::UNLIMITED);
        assert_eq!(found, expected, "{text}{values:?}");
    }
}

#[test]
fn a_formula_keeps_its_truth_value_through_qcir_and_back() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut true_ones = 0;
    for _ in 0..500 {
        let text = random_qdimacs(&mut random, 4);
        let qcir = written(prenex(&text, InputFormat::Qdimacs), QbfFormat::Qcir);
        let back = written(prenex(&qcir, InputFormat::Qcir), QbfFormat::Qdimacs);
        assert_eq!(truth(&back), truth(&text), "{text}{qcir}{back}");
        true_ones += usize::from(truth(&text));
    }
    assert!((100..400).contains(&true_ones));
}

#[test]
fn qcir_is_read_with_names_and_every_kind_of_gate() {
    for (gates, expected) in [
        ("g = xor(x, y)", true),
        ("g = ITE( x , y , -y )", true),
        ("g = ite(y, x, x)", false),
        ("g = and()", true),
        ("g = and(x)\ng = and(x)", false),
        ("g = or( )", false),
        ("h = or(x, -f_1)\ng = and(h, y)", true),
    ] {
        let text = format!("free(f_1)\nforall(x)\n# why\nexists(y)\noutput(g)\n{gates}\n");
        let qbf = prenex(&text, InputFormat::Qcir);
        assert!(qbf.is_renumbered);
        assert_eq!(
            truth(&written(qbf, QbfFormat::Qdimacs)),
            expected,
            "{gates}"
        );
    }
    let nested = "forall(1)\noutput(4)\n3 = xor(1, 2)\n4 = exists(2; 3)\n";
    let parsed = Parsed::of_text(nested, InputFormat::Qcir);
    assert!(matches!(parsed, Ok(Parsed::NonPrenex)));
}

#[test]
fn a_malformed_file_is_refused_with_its_line() {
    use InputFormat::{Gcnf, Qcir, Qdimacs};
    for (format, text, line, cause) in [
        (Qdimacs, "", 1, "no header"),
        (Qdimacs, "c x\np cnf 2\n", 2, "expected `p cnf"),
        (Qdimacs, "p cnf 2 1\ne 1 2\n1 0\n", 2, "does not end with 0"),
        (Qdimacs, "p cnf 2 1\ne 1 0\na 1 0\n1 0\n", 3, "twice"),
        (Qdimacs, "p cnf 2 1\ne -1 0\n1 0\n", 2, "no variable"),
        (
            Qdimacs,
            "p cnf 2 2\n1 0\ne 2 0\n2 0\n",
            3,
            "follows a clause",
        ),
        (Qdimacs, "p cnf 2 1\n\n1 3 0\n", 3, "beyond the 2"),
        (Qdimacs, "p cnf 2147483648 1\n-2147483648 0\n", 2, "limit"),
        (Qdimacs, "p cnf 2 1\n1 x 0\n", 2, "not a literal"),
        (Qdimacs, "p cnf 2 1\n1 0\n2 0\n", 3, "more clauses"),
        (Qdimacs, "p cnf 2 2\n1 0\n", 2, "ends after 1 of the 2"),
        (Qdimacs, "p cnf 2 1\n1 2", 2, "last clause"),
        (Gcnf, "p cnf 2 1\n1 0\n", 1, "expected `p gcnf"),
        (Gcnf, "p gcnf 2 1 1\n1 0\n", 2, "starts with its group"),
        (Gcnf, "p gcnf 2 1 1\n{2} 1 0\n", 2, "group 2 is beyond"),
        (Gcnf, "p gcnf 2 1 1\n{1} 1 0\n{1}\n", 3, "no clause"),
        (Qcir, "exists(1)\n", 1, "no `output`"),
        (Qcir, "exists(1, 1)\n", 1, "twice"),
        (Qcir, "exists(1)\nfree(2)\n", 2, "first block"),
        (Qcir, "exists(1)\n2 = and(1)\n", 2, "prefix comes first"),
        (Qcir, "exists(1)\noutput(3)\n2 = and(1)\n", 2, "not defined"),
        (
            Qcir,
            "exists(1)\noutput(2)\n2 = and(1, 2)\n",
            3,
            "no earlier gate",
        ),
        (
            Qcir,
            "exists(1)\noutput(1)\n1 = and()\n",
            3,
            "defined twice",
        ),
        (
            Qcir,
            "exists(1)\noutput(2)\n2 = nand(1)\n",
            3,
            "no kind of gate",
        ),
        (
            Qcir,
            "exists(1)\noutput(2)\n2 = xor(1)\n",
            3,
            "two literals",
        ),
        (
            Qcir,
            "exists(1)\noutput(2)\n2 = and(1,",
            3,
            "expected a statement",
        ),
    ] {
        let error = Parsed::of_text(text, format).err().expect(text);
        assert!(
            error.line == line && error.cause.contains(cause),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn a_certificate_counts_only_if_it_proves_the_verdict() {
    use CertificateCheck::{Inconclusive, Invalid, Valid};
    // False for 1 and -2 alone.
    let two_blocks = "p cnf 3 2\na 1 2 0\ne 3 0\n-1 2 3 0\n-3 0\n";
    let free = "p cnf 2 2\n1 2 0\n-1 0\n";
    let three_blocks = "p cnf 3 1\ne 1 0\na 2 0\ne 3 0\n1 0\n";
    for (text, sat, values, expected) in [
        (two_blocks, false, &[1, -2][..], Valid),
        (two_blocks, false, &[1], Valid),
        (two_blocks, false, &[1, 2], Invalid),
        (two_blocks, false, &[-2], Inconclusive),
        (two_blocks, false, &[], Inconclusive),
        (two_blocks, true, &[1, 2], Inconclusive),
        (free, true, &[-1, 2], Valid),
        (free, true, &[1, 2], Invalid),
        (three_blocks, true, &[1], Inconclusive),
    ] {
        let qbf = prenex(text, InputFormat::Qdimacs);
        let found = qbf.check(&answer(sat, values), Budget::UNLIMITED);
        assert_eq!(found, expected, "{text}{values:?}");
    }
}

#[test]
fn a_core_is_accepted_exactly_if_it_is_unsatisfiable_and_minimal() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut cores = 0;
    for _ in 0..100 {
        let clause = |_| (random.i32(0..=4), random_clause(&mut random, 3));
        let clauses = Vec::from_iter((0..8).map(clause));
        let lines = clauses
            .iter()
            .map(|(group, it)| format!("{{{group}}} {it}"));
        let gcnf = dimacs::gcnf(&format!("p gcnf 3 8 4\n{}", String::from_iter(lines))).unwrap();
        let is_satisfiable = |groups: &[Literal]| {
            let kept = clauses
                .iter()
                .filter(|(it, _)| *it == 0 || groups.contains(it));
            let kept = String::from_iter(kept.map(|(_, clause)| clause.as_str()));
            truth(&format!("p\ne 1 2 3 0\n{kept}"))
        };
        let is_accepted = |it: &Answer| gcnf.objection(it, Budget::UNLIMITED).unwrap().is_none();
        for set in 0..16 {
            let groups = Vec::from_iter((1..=4).filter(|group| set >> (group - 1) & 1 == 1));
            let without = |at| [&groups[..at], &groups[at + 1..]].concat();
            let is_mus = !is_satisfiable(&groups)
                && (0..groups.len()).all(|at| is_satisfiable(&without(at)));
            assert_eq!(is_accepted(&answer(false, &groups)), is_mus);
            cores += usize::from(is_mus);
        }
        assert_eq!(
            is_accepted(&answer(true, &[])),
            is_satisfiable(&[1, 2, 3, 4])
        );
        assert!(is_accepted(&gcnf.extract(Budget::UNLIMITED).unwrap()));
    }
    assert!(cores > 30);
}

#[test]
fn a_mutated_file_is_refused_or_can_be_written() {
    let samples = [
        (
            InputFormat::Qdimacs,
            "p cnf 3 2\na 1 2 0\ne 3 0\n-1 2 3 0\n-3 0\n",
        ),
        (
            InputFormat::Qcir,
            "forall(1)\nexists(2)\noutput(-4)\n3 = xor(1, 2)\n4 = ite(1, 3, -2)\n",
        ),
        (
            InputFormat::Gcnf,
            "p gcnf 2 3 2\n{0} 1 2 0\n{1} -1 0\n{2} -2 0\n",
        ),
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for &(format, sample) in samples.iter().cycle().take(20_000) {
        let mut text = String::from(sample);
        for _ in 0..random.usize(1..3) {
            let (at, mark) = (random.usize(..text.len()), random.choice(b"-01234 \n,;"));
            text.replace_range(
                at..at + random.usize(..2),
                &char::from(*mark.unwrap()).to_string(),
            );
        }
        match Parsed::of_text(&text, format) {
            Err(error) => assert!((1..=last_line(&text)).contains(&error.line), "{text}"),
            Ok(Parsed::Prenex(qbf)) => {
                let syntax = Syntax::of(&text, format, Path::new("file")).unwrap();
                let truths = [&qbf, &prenex(&syntax.to_string(), format)]
                    .map(|it| it.truth(Budget::UNLIMITED).unwrap());
                assert_eq!(truths[0], truths[1], "{text}");
                drop(prenex(&written(qbf, QbfFormat::Qcir), InputFormat::Qcir))
            }
            Ok(Parsed::Groups(gcnf)) => assert!(gcnf.extract(Budget::UNLIMITED).is_ok()),
            Ok(Parsed::NonPrenex) => {}
        }
    }
}
