//! The BLIF directives that stand alone: each adds one thing to its model.

use nom::Parser;
use nom::bytes::complete::take_till1;
use nom::character::complete::char;
use nom::combinator::{rest, verify};
use nom::sequence::separated_pair;

use crate::circuit::black_box::{Annotations, string_literal};
use crate::circuit::latch::{Latch, Reset, Trigger};
use crate::format::read::error::Cause;
use crate::format::read::hierarchy::{Instance, Model};
use crate::format::read::network::{Function, NetLatch, Network};
use crate::format::read::words::Parsed;

/// Timing, area and annotation directives of SIS and ABC.
const WITHOUT_LOGIC: &str = ".area .attr .attrib .clock_event .cname .cycle \
    .default_input_arrival .default_input_drive .default_max_input_load .default_output_load \
    .default_output_required .delay .and_gate_delay .input_arrival .input_drive .input_required \
    .latch_order .max_input_load .no_merge .output_arrival .output_load .output_required .param \
    .wire .wire_load_slope";

/// `keyword` is the first of `words` in lower case.
pub(super) fn apply<'a>(
    model: &mut Model<'a>,
    keyword: &str,
    words: &[&'a str],
    line: u32,
) -> Result<(), Cause> {
    let network = &mut model.network;
    let unsupported = |reason| {
        let directive = words[0].into();
        Err(Cause::Unsupported { directive, reason })
    };
    match (keyword, &words[1..]) {
        (".inputs" | ".input", names) => {
            names.iter().try_for_each(|n| network.add_input(n, line))?;
        }
        (".outputs" | ".output", names) => {
            names.iter().try_for_each(|n| network.add_output(n, line))?;
        }
        (".clock", names) => model.clocks.extend(names.iter().map(|&name| (name, line))),
        (".conn" | ".barbuf", [from, to]) => {
            network.add_named_gate(to, Function::And.plain(), &[from], line)?;
        }
        (".latch", [next, output, details @ ..]) => latch(network, next, output, details, line)?,
        (".subckt" | ".gate", [callee, bindings @ ..]) => {
            let instance = instance(network, callee, bindings, line)?;
            model.instances.push(instance);
        }
        (".gateinit", [word]) => match word.rsplit_once('=') {
            Some((net, value @ ("0" | "1"))) => {
                let net = network.net(net, line)?;
                model.initial_values.push((net, value == "1"));
            }
            Some((_, "2" | "3")) => {}
            _ => return Err(Cause::syntax("net=0 or net=1", word)),
        },
        (".blackbox", _) => model.black_box = true,
        (".names" | ".conn" | ".barbuf" | ".latch" | ".subckt" | ".gate" | ".gateinit", _) => {
            return Err(Cause::syntax("a directive with its nets", &words.join(" ")));
        }
        (".mlatch", _) => unsupported("is not read; write the cell as .gate or .latch")?,
        (".search", _) => unsupported("is not followed; append that file to this one")?,
        (".start_kiss", _) => unsupported("starts a state table, which is not read")?,
        _ if WITHOUT_LOGIC.split(' ').any(|known| known == keyword) => {}
        _ => return Err(Cause::UnknownDirective(words[0].into())),
    }
    Ok(())
}

pub(super) fn annotate(annotations: &mut Annotations, keyword: &str, key: &str, value: &[&str]) {
    let value = match value.join(" ") {
        // Written back as it is, this would be no value, or would continue its line.
        value if value.is_empty() || value.ends_with('\\') => string_literal(&value),
        value => value,
    };
    let pair = (key.to_owned(), value);
    match keyword {
        ".cname" => annotations.name = Some(pair.0),
        ".param" => annotations.parameters.push(pair),
        _ => annotations.attributes.push(pair),
    }
}

/// `details` is `[type control] [reset]`.
fn latch<'a>(
    network: &mut Network<'a>,
    next: &'a str,
    output: &'a str,
    details: &[&'a str],
    line: u32,
) -> Result<(), Cause> {
    let malformed = || {
        let expected = "[re|fe|ah|al|as CLOCK] [0|1|2|3] after the nets of .latch";
        Cause::syntax(expected, &details.join(" "))
    };
    let (trigger, clock, reset) = match details {
        [kind, clock, reset @ ..] => {
            let named = |trigger: &Trigger| kind.eq_ignore_ascii_case(trigger.keyword());
            let trigger = Trigger::ALL.into_iter().find(named).ok_or_else(malformed)?;
            (Some(trigger), Some(*clock).filter(|c| *c != "NIL"), reset)
        }
        reset => (None, None, reset),
    };
    let reset = match reset {
        ["0"] => Reset::Zero,
        ["1"] => Reset::One,
        ["2"] => Reset::DontCare,
        ["3"] | [] => Reset::Unknown,
        _ => return Err(malformed()),
    };
    let latch = NetLatch {
        next: network.net(next, line)?,
        output: network.net(output, line)?,
        latch: Latch {
            trigger,
            clock: clock.map(|name| network.net(name, line)).transpose()?,
            ..Latch::unclocked(reset)
        },
    };
    network.add_latch(latch, line)
}

fn instance<'a>(
    network: &mut Network<'a>,
    model: &'a str,
    words: &[&'a str],
    line: u32,
) -> Result<Instance<'a>, Cause> {
    let mut bindings = Vec::with_capacity(words.len());
    for word in words {
        let (_, (port, net)) = binding(word).map_err(|_| Cause::syntax("port=net", word))?;
        bindings.push((port, network.net(net, line)?));
    }
    Ok(Instance {
        model,
        line,
        bindings,
        annotations: None,
    })
}

fn binding(word: &str) -> Parsed<'_, (&str, &str)> {
    let net = verify(rest, |net: &str| !net.is_empty());
    separated_pair(take_till1(|c| c == '='), char('='), net).parse(word)
}
