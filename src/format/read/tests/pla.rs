use super::{assert_functions, assert_refused, oddities, parsed};
use crate::format::read::error::Cause;
use crate::format::read::limits::Limit;
use crate::format::read::warning::Oddity;

/// `body` starts on line 5.
fn table(body: &str) -> String {
    format!(".i 3\n.o 2\n.ilb a b c\n.ob f g\n{body}")
}

#[test]
fn rows_may_be_spelled_in_many_ways() {
    for body in [
        ".p 2\n1-0 10\n-11 11\n.e",
        "1-0|1~\n-11 | 11\n.end",
        "1 2 0\t4 3# why\n21111",
        "1-\n0 1\n0\n-11\n11\n",
        "1-0 10 -11 11",
        "1x0 10# why\nX11 11",
    ] {
        let circuit = parsed(table(body));
        assert_functions(&circuit, "a and not c or b and c;b and c");
        assert!(circuit.warnings().is_empty(), "{body}");
    }
}

#[test]
fn each_type_gives_its_on_set() {
    for (kind, functions, warns) in [
        ("f", "a or b;False", false),
        ("fd", "a or b;False", true),
        ("fr", "a or b;False", true),
        ("fdr", "a or b;False", true),
        ("r", "True;not a", false),
        ("dr", "True;not a and not b", true),
        ("esop", "a != b;False", false),
    ] {
        let text = table(&format!(".type {kind}\n1-- 10\n-1- 1-"));
        let circuit = parsed(&text);
        assert_functions(&circuit, functions);
        assert_eq!(oddities(text) == [Oddity::PlaDontCares], warns);
    }
}

#[test]
fn an_output_of_three_is_zero_with_a_warning_where_that_differs_from_no_value() {
    let text = table(".type r\n1-- 3~\n-1- ~3");
    assert_functions(&parsed(&text), "not a;not b");
    assert_eq!(oddities(text), [Oddity::OutputThree]);
    assert_eq!(oddities(table("1-- 31")), []);
}

#[test]
fn names_that_start_with_x_are_no_row() {
    let circuit = parsed(".i 3\n.o 2\n.ilb x0\nx1 x2\n.ob f\nx11 10");
    assert_eq!(circuit.input_names(), ["x0", "x1", "x2"]);
    assert_functions(&circuit, "x1 and x2;False");
}

#[test]
fn titles_and_missing_names_are_tolerated() {
    let text = "my table\n.i 2\n.o 3\n.ob f\n g\n.p 5\n11 101\n.e\nnotes";
    let circuit = parsed(text);
    assert_eq!(circuit.input_names(), ["x0", "x1"]);
    assert_eq!(circuit.output_names(), ["f", "g", "z2"]);
    assert_functions(&circuit, "x0 and x1;False;x0 and x1");
    assert!(matches!(
        oddities(text)[..],
        [
            Oddity::Title(_),
            Oddity::FewNames { missing: 1, .. },
            Oddity::RowCount { .. },
            Oddity::TextAfterEnd
        ]
    ));
}

#[test]
fn a_hash_within_a_name_belongs_to_it() {
    let circuit = parsed(".i 3\n.o 1#one\n.ilb k#1 k#2 # keys\n k#3\n.ob f#the output\n111 1");
    assert_eq!(circuit.input_names(), ["k#1", "k#2", "k#3"]);
    assert_eq!(circuit.output_names(), ["f"]);
}

#[test]
fn default_names_avoid_the_given_ones() {
    let circuit = parsed(".i 3\n.o 2\n.ilb z1 x2\n.ob x2_\n111 11");
    assert_eq!(circuit.input_names(), ["z1", "x2", "x2__"]);
    assert_eq!(circuit.output_names(), ["x2_", "z1_"]);
}

#[test]
fn a_model_line_names_the_table_and_a_commented_phase_warns() {
    let text = ".model gate\n.i 2\n.o 1\n#.phase 0\n11 1\n.e";
    let circuit = parsed(text);
    assert_eq!(circuit.name(), "gate");
    assert_eq!(oddities(text), [Oddity::Ignored(".phase".into())]);
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused!(table("111 10\n11"), 6, Cause::Truncated(_));
    assert_refused!(table(""), 4, Cause::Truncated(_));
    assert_refused!(table(".p 3\n111 10"), 6, Cause::MissingRows { .. });
    assert_refused!(table("111 101"), 5, Cause::RowWidth { .. });
    assert_refused!(table("11 10\n00 01"), 6, Cause::RowWidth { .. });
    assert_refused!(table("11 10\n.e"), 5, Cause::RowWidth { .. });
    assert_refused!(table("1y1 10"), 5, Cause::Syntax { .. });
    assert_refused!(table(".ob h\n.e"), 5, Cause::TooManyNames { .. });
    assert_refused!(table(".i 4"), 5, Cause::Repeated(_));
    assert_refused!(table(".mv 3 2 4"), 5, Cause::Unsupported { .. });
    assert_refused!(table(".invert"), 5, Cause::UnknownDirective(_));
    assert_refused!(".i 2\n.e", 2, Cause::MissingWidths);
    assert_refused!(".i 4000000000", 1, Cause::TooLarge(Limit::Ports));
    assert_refused!(".i 1\n.o 99999999999999999999999", 2, Cause::TooLarge(_));
}
