//! Tops, clocks, Yosys's cells and black boxes in BLIF.

use super::{assert_functions, assert_refused, attempt_with, oddities, parsed};
use crate::circuit::latch::{Forced, Reset, Trigger};
use crate::format::read::Undriven;
use crate::format::read::error::Cause;
use crate::format::read::limits::Limit;
use crate::format::read::warning::Oddity;

const INVERTER: &str = ".model not\n.inputs x\n.outputs y\n.names x y\n0 1\n.end\n";
const RAM: &str = ".model ram\n.inputs w d\n.outputs q r\n.blackbox\n.end\n";
const YOSYS: &str = ".names $false\n.names $true\n1\n.names $undef";

/// `body` starts on line 4.
fn model(body: &str) -> String {
    format!(".model top\n.inputs a b c\n.outputs f\n{body}\n.end\n")
}

#[test]
fn the_top_is_the_model_that_nothing_instantiates() {
    let text = format!("{RAM}{INVERTER}{}", model(".subckt not x=b y=f"));
    assert_functions(&parsed(&text), "not b");
    assert!(parsed(&text).warnings().is_empty());
    let with_top = |name: &str| attempt_with(&text, |options| options.top = Some(name.into()));
    assert_eq!(with_top("not").unwrap().input_names(), ["x"]);
    assert!(matches!(
        with_top("ram").unwrap_err().cause,
        Cause::BlackBox(_)
    ));
    let unknown = with_top("Top").unwrap_err().to_string();
    assert!(unknown.contains("`Top`") && unknown.contains("`not`, `top`"));

    let copy = INVERTER.replace("not", "$paramod\\not\\W?1");
    let user = model(".subckt $paramod\\not\\W?1 x=b y=f");
    assert_functions(&parsed(format!("{INVERTER}{copy}{user}")), "not b");

    let text = format!("{INVERTER}{}", model(".conn a f"));
    let two_tops = parsed(&text);
    assert_eq!(two_tops.name(), "not");
    assert!(matches!(oddities(text)[..], [Oddity::UnusedModel { .. }]));
}

#[test]
fn a_declared_clock_is_an_input_after_the_latches() {
    let text = model(".clock idle k a\n.names k b g\n11 1\n.latch c q re g 0\n.names q k f\n11 1");
    let circuit = parsed(&text);
    assert_eq!(circuit.input_names(), ["a", "b", "c", "q", "idle", "k"]);
    assert_functions(&circuit, "q and k;c");
    assert!(circuit.warnings().is_empty());
    let freed = attempt_with(&text, |options| options.undriven = Undriven::Input).unwrap();
    assert_eq!(freed.input_names(), ["a", "b", "c", "k", "q", "idle"]);
}

#[test]
fn the_clock_of_an_inner_model_is_a_port_or_comes_from_outside() {
    let flop = ".model flop\n.inputs d\n.outputs q\n.clock k\n.latch d q re k 0\n.end";
    let body = ".subckt flop d=a k=b q=s\n.subckt flop d=s q=t\n.subckt flop d=t q=f";
    let circuit = parsed(model(body) + flop);
    let clocks = circuit
        .latches
        .iter()
        .map(|l| l.clock.as_ref().unwrap().literal);
    let expected = [1, 6, 6].map(|input| Some(circuit.aig().input(input)));
    assert_eq!(clocks.collect::<Vec<_>>(), expected);
    assert_eq!(circuit.input_names().len(), 7);
}

#[test]
fn enables_and_synchronous_resets_are_part_of_the_next_state() {
    for (cell, next) in [
        ("$_FF_", "a"),
        ("$_DFFE_PN_ C=k E=b", "not b and a or b and f"),
        ("$_SDFF_PN1_ C=k R=c", "a or not c"),
        (
            "$_SDFFE_PP0P_ C=k E=b R=c",
            "not c and (b and a or not b and f)",
        ),
        (
            "$_SDFFCE_PP0P_ C=k E=b R=c",
            "b and a and not c or not b and f",
        ),
        ("$_DFF_PP0_ C=k R=c", "a"),
        ("$_DLATCH_N_ E=b", "a"),
    ] {
        let circuit = parsed(model(&format!(".subckt {cell} D=a Q=f")));
        assert_functions(&circuit, &format!("f;{next}"));
    }
}

#[test]
fn a_register_cell_keeps_its_place_controls_and_initial_value() {
    let circuit = parsed(model(
        ".subckt $_DFFSRE_NPNP_ C=a S=$false R=b E=c D=f_next Q=f\n.latch a f_next 0\n\
         .names f alias\n1 1\n.gateinit alias=1",
    ));
    assert_eq!(circuit.input_names()[3..], ["f", "f_next"]);
    assert_eq!(circuit.output_names(), ["f", "f_next_", "a"]);
    let latch = &circuit.latches[0];
    assert_eq!(
        (latch.trigger, latch.reset),
        (Some(Trigger::FallingEdge), Reset::One)
    );
    let [clear] = &latch.overrides[..] else {
        panic!("the set is tied off: {latch:?}")
    };
    assert_eq!((clear.control.name.as_str(), clear.level), ("b", false));
    assert_eq!(clear.value, Forced::Constant(false));
}

#[test]
fn a_model_of_the_file_beats_the_cell_of_its_name() {
    let own = INVERTER.replace("not", "$_BUF_");
    assert_functions(&parsed(model(".subckt $_BUF_ x=a y=f") + &own), "not a");
    let stub = ".model $_NOT_\n.inputs A\n.outputs Y\n.blackbox\n.end";
    assert_functions(&parsed(model(".gate $_NOT_ A=a Y=f") + stub), "not a");
}

#[test]
fn a_bad_cell_is_refused_with_its_line() {
    let with = |cell| model(&format!(".subckt {cell}"));
    assert_refused!(with("$_AND_ A=a Y=f"), 4, Cause::UnboundPin { .. });
    assert_refused!(with("$_NOT_ A=a B=b Y=f"), 4, Cause::UnknownPort { .. });
    assert_refused!(with("$_NOT_ A=a A=b Y=f"), 4, Cause::Repeated(_));
    assert_refused!(with("$_NOT_ A=a Y=b"), 4, Cause::TwoDrivers { .. });
    assert_refused!(with("$_DFF_PP2_ C=a D=b R=c Q=f"), 4, Cause::UnknownCell(_));
    assert_refused!(with("$add A=a B=b Y=f"), 4, Cause::UnknownCell(_));
    assert_refused!(with("$_TBUF_ A=a Y=f"), 4, Cause::Syntax { .. });
    assert_refused!(with("ram d=a x=b") + RAM, 4, Cause::UnknownPort { .. });
    assert_refused!(with("ram q=f q=g") + RAM, 4, Cause::Repeated(_));
    assert_refused!(with("ram q=a") + RAM, 4, Cause::TwoDrivers { .. });
}

#[test]
fn a_black_box_is_cut_after_the_latches() {
    let circuit = parsed(
        model(
            ".subckt ram q=s d=t w=a r=unconn\n.subckt ram w=unconn d=l r=u q=unconn\n\
             .latch u l 0\n.names s b t\n10 1\n.conn t f",
        ) + RAM,
    );
    assert_eq!(circuit.input_names(), ["a", "b", "c", "l", "s", "u"]);
    assert_eq!(circuit.output_names(), ["f", "u", "a", "t", "l"]);
    assert_functions(&circuit, "s and not b;u;a;s and not b;l");
    assert!(circuit.warnings().is_empty());
}

#[test]
fn a_box_that_yosys_left_undeclared_is_inferred_where_the_nets_allow() {
    let chain = ".subckt ram d=a q=s\n.subckt ram d=s q=f";
    let text = model(&format!("{chain}\n{YOSYS}"));
    let circuit = parsed(&text);
    assert_functions(&circuit, "f;a;s");
    assert_eq!(oddities(text), [Oddity::InferredBox("ram".into())]);
    assert_refused!(model(chain), 4, Cause::UnknownModel(_));
    let unclear = format!(".subckt one y=s\n.subckt other x=s y=f\n{YOSYS}");
    assert_refused!(model(&unclear), 5, Cause::UnknownDirections(_));
}

#[test]
fn an_inout_port_that_a_box_drives_is_an_output() {
    let circuit = parsed(model(
        ".outputs b c\n.subckt $_TBUF_ A=a E=b Y=c\n.conn c f",
    ));
    assert_eq!(circuit.primary_input_count(), 2);
    assert_functions(&circuit, "c;b;c;a;b");
}

#[test]
fn boxes_count_towards_the_limits() {
    let mut text = String::new();
    for level in 0..21 {
        let instance = format!(".subckt m{}\n", level + 1);
        text += &format!(".model m{level}\n{instance}{instance}.end\n");
    }
    text += ".model m21\n.blackbox\n.end";
    assert_refused!(text, _, Cause::TooLarge(Limit::Boxes));
}

#[test]
fn a_backslash_joins_a_name_where_that_defines_the_nets() {
    let joined = ".inputs lo\\\nn\\\ng b\n.outputs f\n.names b long f\n10 1\n";
    assert_functions(&parsed(format!("{joined}.end")), "b and not long");
    assert_refused!(
        format!("{joined}.conn lost f\n.end"),
        7,
        Cause::TwoDrivers { .. }
    );
    let split = ".inputs a\\\nb\n.outputs f\n.names a b f\n10 1\n.end";
    assert_functions(&parsed(split), "a and not b");
}

#[test]
fn assertions_in_blif_from_yosys_are_dropped() {
    let circuit = parsed(
        ".model t\n.inputs a\n.outputs y\n.subckt $assert A=a EN=$true\n\
         .subckt $check A=a EN=y\n.param FLAVOR \"assert\"\n.names a y\n0 1\n.end",
    );
    assert_functions(&circuit, "not a");
}
