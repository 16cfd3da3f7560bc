use std::fmt::Write;

use super::{assert_functions, assert_refused, attempt_with, oddities, parsed};
use crate::circuit::latch::{Reset, Trigger};
use crate::format::read::Undriven;
use crate::format::read::error::Cause;
use crate::format::read::limits::Limit;
use crate::format::read::warning::Oddity;

/// `body` starts on line 4.
fn model(body: &str) -> String {
    format!(".model top\n.inputs a b c\n.outputs f\n{body}\n.end\n")
}

#[test]
fn covers_list_the_on_set_or_the_off_set() {
    for (body, function) in [
        (".names a b c f\n10- 1\n--1 1", "a and not b or c"),
        (".names a b f\n10 0", "not a or b"),
        (".names f", "False"),
        (".names f\n1", "True"),
        (".names f\n0", "False"),
        (".names a b f", "False"),
        (".names a a b f\n10- 1\n111 1", "a and b"),
        (".names t f\n0 1\n.names c t\n1 1", "not c"),
        (".conn b f\n.cname x\n.attr k v\n.wire_load_slope 0.1", "b"),
        (".names $true $false a f\n101 1", "a"),
        (
            ".names a \\\n b c\\ # why\n\n f\n1\\\n01 \\\n1",
            "a and not b and c",
        ),
    ] {
        let circuit = parsed(model(body));
        assert_functions(&circuit, function);
        assert!(circuit.warnings().is_empty(), "{body}");
    }
}

#[test]
fn port_lists_may_repeat_and_hold_odd_names() {
    let circuit = parsed(".inputs 1 x(0)\n.inputs v<2>.* \\\n\n.outputs 1\n.outputs x(0) 1\n.end");
    assert_eq!(circuit.name(), "t");
    assert_eq!(circuit.input_names(), ["1", "x(0)", "v<2>.*"]);
    assert_functions(&circuit, "i0;i1;i0");
}

#[test]
fn latches_are_cut_and_remembered() {
    let circuit = parsed(model(".latch a f 1\n.latch a q fe c\n.latch q r as NIL 2"));
    assert_eq!(circuit.input_names(), ["a", "b", "c", "f", "q", "r"]);
    assert_functions(&circuit, "f;a;a;q");
    let resets: Vec<_> = circuit.latches.iter().map(|latch| latch.reset).collect();
    assert_eq!(resets, [Reset::One, Reset::Unknown, Reset::DontCare]);
    assert_eq!(circuit.latches[1].trigger, Some(Trigger::FallingEdge));
    assert_eq!(circuit.latches[1].clock.as_ref().unwrap().name, "c");
    assert_functions(&parsed(".model m\n.inputs a\n.latch a q 0\n.end"), "a");
}

#[test]
fn external_dont_cares_are_skipped_with_a_warning() {
    let text = model(".conn a f\n.exdc\n.inputs a\n.outputs f\n.names a f\n0 1");
    let circuit = parsed(&text);
    assert_functions(&circuit, "a");
    assert_eq!(oddities(text), [Oddity::ExternalDontCares]);
}

#[test]
fn a_missing_end_is_an_error_only_with_another_sign_of_damage() {
    let start = ".model m\n.inputs a\n.outputs f\n.names";
    assert_eq!(oddities(format!("{start} a f\n0 1")), [Oddity::NoEnd]);
    assert_refused!(format!("{start} t f\n0 1"), 5, Cause::UndrivenWithoutEnd(_));
    assert_refused!(format!("{start} a f\n"), 4, Cause::Truncated(_));
    assert_refused!(format!("{start} a \\\n"), 4, Cause::Truncated(_));
    assert_refused!(
        format!("{start} a f\n0 1\n.na"),
        6,
        Cause::UnknownDirective(_)
    );
    assert_refused!(".model m\n.inputs a", 2, Cause::NoOutputs);
}

#[test]
fn an_undriven_net_follows_the_option() {
    let text = model(".names lost q f\n00 1\n.latch a q 0\n.conn nowhere dead");
    let read = |undriven| attempt_with(&text, |options| options.undriven = undriven);
    let tied = read(Undriven::Zero).unwrap();
    assert_functions(&tied, "not q;a");
    let warning = tied.warnings()[0].to_string();
    assert!(warning.starts_with("t:4: undriven net `lost` is tied to 0"));
    let freed = read(Undriven::Input).unwrap();
    assert_eq!(freed.input_names(), ["a", "b", "c", "lost", "q"]);
    assert_functions(&freed, "not lost and not q;a");
    assert!(matches!(
        read(Undriven::Error).unwrap_err().cause,
        Cause::Undriven(_)
    ));
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused!(model(".conn t f\n.conn f t"), 4, Cause::Cycle(_));
    assert_refused!(model(".conn a f\n.conn dead dead"), 5, Cause::Cycle(_));
    assert_refused!(
        model(".conn a f\n.conn b f"),
        5,
        Cause::TwoDrivers { other_line: 4, .. }
    );
    assert_refused!(model(".latch f a"), 4, Cause::TwoDrivers { .. });
    assert_refused!(model(".names a b f\n1 1"), 5, Cause::CoverWidth { .. });
    assert_refused!(model(".names a b f\n11 1\n00 0"), 6, Cause::MixedCover);
    assert_refused!(model(".names a b f\n1x 1"), 5, Cause::Syntax { .. });
    assert_refused!(model("11 1"), 4, Cause::Syntax { .. });
    assert_refused!(model(".latch a f 7"), 4, Cause::Syntax { .. });
    assert_refused!(model(".end\n.conn a f"), 5, Cause::Syntax { .. });
    assert_refused!(model(".gate inv A=a Y=f"), 4, Cause::NeedsLibrary(_));
    assert_refused!(model(".search more.blif"), 4, Cause::Unsupported { .. });
    assert_refused!(model(".table a f"), 4, Cause::UnknownDirective(_));
}

const CELLS: &str = "\
    .model pair\n.inputs x y\n.outputs z\n.subckt delay i=x o=t\n.names t y z\n10 1\n.end\n\
    .model delay\n.inputs i\n.outputs o\n.latch i o 0\n.end\n\
    .model wire\n.inputs w\n.outputs w\n.end\n";

#[test]
fn instances_are_flattened_each_with_its_own_latches() {
    let top = ".subckt pair y=b x=a z=t\n.subckt wire w=t w=u\n.subckt pair x=u y=c z=f";
    let circuit = parsed(model(top) + CELLS);
    assert_eq!(circuit.input_names()[3..], ["pair_1.t", "pair_4.t"]);
    assert_functions(&circuit, "i4 and not c;a;i3 and not b");
}

#[test]
fn a_bad_hierarchy_is_refused() {
    let with = |body| model(body) + CELLS;
    assert_refused!(with(".subckt nand a=a"), 4, Cause::UnknownModel(_));
    assert_refused!(with(".subckt pair t=f"), 4, Cause::UnknownPort { .. });
    assert_refused!(with(".subckt pair x=a x=b"), 4, Cause::Repeated(_));
    assert_refused!(with(".subckt pair z=a"), 4, Cause::TwoDrivers { .. });
    assert_refused!(with(".subckt pair x"), 4, Cause::Syntax { .. });
    assert_refused!(with(".subckt top a=a"), 1, Cause::RecursiveModel(_));
    assert_refused!(with(".end\n.model wire"), _, Cause::Repeated(_));
    assert_refused!(".model box\n.blackbox\n.end", 1, Cause::BlackBox(_));
}

fn tower(levels: usize, instances: &str) -> String {
    let mut text = String::new();
    for level in 0..levels {
        let body = instances.replace('@', &format!("m{}", level + 1));
        writeln!(text, ".model m{level}\n.inputs x\n.outputs y\n{body}\n.end").unwrap();
    }
    text + &format!(".model m{levels}\n.inputs x\n.outputs y\n.names x y\n0 1\n.end")
}

#[test]
fn a_deep_hierarchy_works_and_an_exploding_one_is_refused() {
    assert_functions(&parsed(tower(50_000, ".subckt @ x=x y=y")), "not x");
    let doubling = tower(100, ".subckt @ x=x y=t\n.subckt @ x=t y=y");
    assert_refused!(doubling, _, Cause::ExpandsTooFar(Limit::Nets));
}
