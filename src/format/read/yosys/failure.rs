//! Says why Yosys gave up, and what to do about it.

use rustc_hash::FxHashSet;

use super::run::Yosys;
use super::sources::{Sources, is_in_word};
use crate::format::read::error::{Cause, Fault, Spot};

/// Keywords that some or all versions cannot parse, each with the way round it.
const BY_KEYWORD: [(&str, &str); 2] = [
    (
        "import",
        "It cannot read this `import`; write package::name wherever the name is used, or \
         convert the design with sv2v",
    ),
    (
        "primitive",
        "It cannot read a user-defined `primitive`; write that as a module, or leave the cell's \
         Verilog out and give its library with --liberty",
    ),
];
const BY_MESSAGE: [(&str, &str); 3] = [
    ("Can't open include file", "Give its folder with -I"),
    (
        "undefined macro",
        "Define it with -D, or give the file that does with --source",
    ),
    (
        "object for defparam",
        "The module has no parameter of that name",
    ),
];
const FOR_PACKAGES: &str =
    "A package in another file must be given with --source, before its users";

pub(super) fn is_syntax_error(error: &str) -> bool {
    error.contains("syntax error")
}

pub(super) fn explained(error: &str, yosys: &Yosys, sources: &Sources<'_>) -> Fault {
    let (spot, message) = sources.located(error, "ERROR: ");
    let code = code_up_to(&spot, sources).unwrap_or_default();
    let has_word = |keyword| {
        let mut words = code.split(|c| !is_in_word(c));
        is_syntax_error(error) && words.any(|word| word == keyword)
    };
    let advice = (BY_KEYWORD.iter().find(|(keyword, _)| has_word(*keyword)))
        .or(BY_MESSAGE.iter().find(|(text, _)| error.contains(text)))
        .map(|(_, advice)| *advice);
    let cause = Cause::Yosys {
        message,
        version: yosys.version().to_string(),
        advice: advice.or_else(|| lacks_package(&spot, sources).then_some(FOR_PACKAGES)),
    };
    Fault { spot, cause }
}

/// Whether the file of `spot` uses a package that none of the sources declares.
fn lacks_package(spot: &Spot, sources: &Sources<'_>) -> bool {
    let text = sources.text_at(spot).unwrap_or_default();
    let code = text.lines().filter_map(|line| line.split("//").next());
    let prefixes = code.flat_map(|code| code.rsplit("::").skip(1));
    let names = prefixes.filter_map(|it| it.rsplit(|c| !is_in_word(c)).next());
    FxHashSet::from_iter(names).into_iter().any(|name| {
        let declaration = format!("package {name}");
        !sources
            .files
            .iter()
            .any(|file| file.text.contains(&declaration))
    })
}

/// The line of `spot`, and the one before it unless that ends a statement: Yosys may notice late.
fn code_up_to(spot: &Spot, sources: &Sources<'_>) -> Option<String> {
    let (text, at) = (
        sources.text_at(spot)?,
        (spot.line? as usize).checked_sub(1)?,
    );
    let code = |at| text.lines().nth(at)?.split("//").next();
    let before = at
        .checked_sub(1)
        .and_then(code)
        .filter(|it| !it.contains(';'));
    Some(format!("{} {}", before.unwrap_or_default(), code(at)?))
}
