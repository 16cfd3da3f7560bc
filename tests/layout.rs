//! The imports of the source run one way, as `docs/internals/architecture.md` lists them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each folder uses only those before it.
const LAYERS: &[&str] = &[
    "system",
    "circuit",
    "format",
    "simulate",
    "problem",
    "sat",
    "miter",
    "encode",
    "check",
    "pattern_search",
    "support",
    "engine",
    "proof",
    "external",
    "opt",
    "halves",
    "report",
    "decompose",
    "synth",
    "verify",
    "lab",
    "cli",
];

/// All that the checker may name: data, the clock, the SAT solver without its encoder, and advice
/// on what to ask it.
const OPEN_TO_THE_CHECKER: &[&str] = &[
    "check",
    "circuit::aig::Aig",
    "circuit::aig::Lit",
    "circuit::graph",
    "problem::Operator",
    "problem::Partition",
    "problem::evidence",
    "problem::Set",
    "problem::Specification",
    "sat::Effort",
    "sat::WORK_PER_MERGE",
    "sat::Cnf",
    "sat::bdd",
    "sat::Literal",
    "sat::SWEEP_CONFLICTS",
    "sat::Solver",
    "sat::TURN_GROWTH",
    "sat::Turns",
    "sat::is_worth_a_restart",
    "simulate::equivalence_classes",
    "simulate::vectors::Point",
    "simulate::vectors::point_from",
    "system::budget",
    "system::simd",
];

/// All that the check of a proof may name: data and the clock.
const OPEN_TO_THE_PROOF_CHECK: &[&str] = &[
    "proof::checker",
    "circuit::aig::Lit",
    "circuit::function::Function",
    "problem::Cost",
    "problem::Operator",
    "problem::Prices",
    "system::budget",
];

/// A module or an item, from the root of the crate.
type Name = Vec<String>;

/// The words, `::` and other marks of `code`, without its comments and its module of tests.
fn tokens(code: &str) -> Vec<String> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
    let spaced = |mark: char| match mark {
        ':' | '_' => mark.to_string(),
        _ if mark.is_alphanumeric() => mark.to_string(),
        _ => format!(" {mark} "),
    };
    let text: String = lines
        .collect::<Vec<_>>()
        .join(" ")
        .chars()
        .map(spaced)
        .collect();
    let text = text.replace("::", " :: ");
    text.split_whitespace().map(Into::into).collect()
}

/// Follows a path, or a tree of them in braces, from `name`. Returns the tokens after it.
fn follow<'t>(mut tokens: &'t [String], mut name: Name, found: &mut Vec<Name>) -> &'t [String] {
    if tokens[0] == "{" {
        while tokens[0] != "}" && tokens[1] != "}" {
            tokens = follow(&tokens[1..], name.clone(), found);
            let end = tokens.iter().position(|token| token == "," || token == "}");
            tokens = &tokens[end.unwrap()..];
        }
        return &tokens[if tokens[0] == "}" { 1 } else { 2 }..];
    }
    match tokens[0].as_str() {
        "crate" => name.clear(),
        "super" => drop(name.pop()),
        "self" => {}
        word => name.push(word.into()),
    }
    if tokens[1] == "::" {
        return follow(&tokens[2..], name, found);
    }
    found.push(name);
    &tokens[1..]
}

/// What `code`, which is that of `module`, names through `crate::` and `super::`.
fn names_in(code: &str, module: &Name) -> Vec<Name> {
    let (tokens, mut found) = (tokens(code), Vec::new());
    let mut rest = &tokens[..];
    while let [first, second, ..] = rest {
        rest = match (first.as_str(), second.as_str()) {
            ("crate" | "super", "::") => follow(rest, module.clone(), &mut found),
            _ => &rest[1..],
        };
    }
    found
}

/// Each module under `folder`, but for tests, with each name that it uses.
fn uses_under(folder: &Path, parent: &Name) -> Vec<(Name, Name)> {
    let mut uses = Vec::new();
    for path in fs::read_dir(folder).unwrap() {
        let path = path.unwrap().path();
        let mut module = parent.clone();
        match path.file_stem().unwrap().to_str().unwrap() {
            "tests" | "testing" | "lib" | "main" => continue,
            "mod" => {}
            stem => module.push(stem.into()),
        }
        if path.is_dir() {
            uses.extend(uses_under(&path, &module));
        } else {
            let names = names_in(&fs::read_to_string(path).unwrap(), &module);
            uses.extend(names.into_iter().map(|name| (module.clone(), name)));
        }
    }
    uses
}

fn uses() -> Vec<(Name, Name)> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    uses_under(&source, &Name::new())
}

#[test]
fn paths_are_found_in_any_form() {
    let code =
        "use crate::{a::{self, B as C}, d,};\n// crate::no\nfn f() { super::super::e::g(); }";
    let found = names_in(code, &["x", "y", "z"].map(String::from).to_vec());
    let found: Vec<String> = found.iter().map(|name| name.join("::")).collect();
    assert_eq!(found, ["a", "a::B", "d", "x::e::g"]);
}

#[test]
fn each_folder_uses_only_those_before_it() {
    let rank = |name: &Name| {
        let rank = LAYERS.iter().position(|layer| *layer == name[0]);
        rank.unwrap_or_else(|| panic!("{} is in no layer", name.join("::")))
    };
    for (user, used) in uses() {
        assert!(rank(&used) <= rank(&user), "{user:?} uses {used:?}");
    }
}

/// Asserts that `folder` names `example`, and nothing that is not `open` to it.
fn assert_confined(folder: &str, example: [&str; 2], open: &[&str]) {
    let mut uses = uses();
    uses.retain(|(user, _)| user.join("::").starts_with(folder));
    assert!(uses.iter().any(|(_, used)| used == &example));
    for (user, used) in uses {
        let covers =
            |open: &&str| used.starts_with(&open.split("::").map(Into::into).collect::<Name>());
        assert!(open.iter().any(covers), "{user:?} uses {used:?}");
    }
}

#[test]
fn the_checker_imports_nothing_that_searches() {
    assert_confined("check", ["sat", "Solver"], OPEN_TO_THE_CHECKER);
}

#[test]
fn the_check_of_a_proof_imports_no_solver() {
    assert_confined(
        "proof::checker",
        ["problem", "Operator"],
        OPEN_TO_THE_PROOF_CHECK,
    );
}

#[test]
fn no_modules_of_one_folder_import_each_other_in_a_circle() {
    // A use counts between the two branches at which the names part.
    let mut edges: BTreeMap<Name, BTreeSet<Name>> = BTreeMap::new();
    for (user, used) in uses() {
        if let Some(fork) = user.iter().zip(&used).position(|(x, y)| x != y) {
            let from = edges.entry(user[..=fork].to_vec()).or_default();
            from.insert(used[..=fork].to_vec());
        }
    }
    let is_clear = |edges: &BTreeMap<_, BTreeSet<_>>, module: &Name| {
        edges[module].iter().all(|used| !edges.contains_key(used))
    };
    while let Some(module) = edges.keys().find(|module| is_clear(&edges, module)) {
        edges.remove(&module.clone());
    }
    let stuck: Vec<String> = edges.keys().map(|module| module.join("::")).collect();
    assert!(stuck.is_empty(), "in a circle, or using one: {stuck:#?}");
}
