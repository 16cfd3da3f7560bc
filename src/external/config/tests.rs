//! Laying files over the embedded one.

use std::path::Path;

use super::Config;
use crate::external::InputFormat;

fn overlaid(text: &str) -> Result<Config, String> {
    let mut config = Config::embedded();
    config
        .overlay(text, Path::new("lab/mine.yaml"))
        .map_err(|error| error.to_string())?;
    Ok(config)
}

#[test]
fn an_overlay_changes_only_the_keys_it_gives() {
    let config = overlaid("solvers:\n\tcaqe:\n\t\texecutable: bin/caqe\n").unwrap();
    let (new, old) = (config.entry("caqe").unwrap(), Config::embedded());
    assert_eq!(new.solver.executable, Path::new("lab/bin/caqe"));
    assert_eq!(
        new.solver.arguments,
        old.entry("caqe").unwrap().solver.arguments
    );
    assert_eq!(
        overlaid("# nothing yet\n").unwrap().entries().count(),
        old.entries().count()
    );
}

#[test]
fn an_entry_follows_later_changes_to_its_base_and_its_preprocessor() {
    let text =
        "solvers: {caqe: {executable: /opt/caqe}}\npreprocessors: {bloqqer: {executable: b/q}}";
    let config = overlaid(text).unwrap();
    let entry = config.entry("caqe-bloqqer").unwrap();
    assert_eq!(entry.solver.executable, Path::new("/opt/caqe"));
    assert_eq!(
        entry.preprocessor.as_ref().unwrap().executable,
        Path::new("lab/b/q")
    );
    assert_eq!(
        config.entry("depqbf-bloqqer").unwrap().solver.executable,
        Path::new("depqbf")
    );
}

#[test]
fn a_stored_file_gains_no_argument_or_preprocessor_from_later_releases() {
    let text = "solvers:\n  caqe-bloqqer: {format: qdimacs, dialect: caqe}\n  depqbf: {arguments: ['{input}']}";
    let config = overlaid(text).unwrap();
    let own = config.entry("caqe-bloqqer").unwrap();
    assert_eq!(own.solver.executable, Path::new("caqe-bloqqer"));
    assert_eq!(own.solver.arguments, ["{input}"]);
    assert!(own.preprocessor.is_none());
    let depqbf = &config.entry("depqbf").unwrap().solver;
    assert!(depqbf.version_arguments.is_empty() && depqbf.arguments_by_version.is_empty());
}

#[test]
fn keywords_may_have_any_case_while_names_keep_theirs() {
    let text =
        "# é\nSolvers:\n  QCIR: {Arguments: [QCIR, '{input}'], FORMAT: QCIR, dialect: qute}\n";
    let config = overlaid(text).unwrap();
    let entry = config.entry("QCIR").unwrap();
    assert_eq!(
        (entry.format, entry.solver.arguments[0].as_str()),
        (InputFormat::Qcir, "QCIR")
    );
}

#[test]
fn mistakes_are_reported_with_file_and_line() {
    for (text, start, cause) in [
        (
            "solvers:\n  caqe:\n    argument: []\n",
            "lab/mine.yaml:3:",
            "unknown field `argument`",
        ),
        (
            "\nsolvers:\n  mine: {dialect: qdimacs}\n",
            "lab/mine.yaml:3:",
            "needs the key `format`",
        ),
        (
            "solvers:\n  caqe: {dialect: latin}\n",
            "lab/mine.yaml:2:",
            "no dialect is called",
        ),
        (
            "solvers:\n  caqe: {arguments: [-v]}\n",
            "lab/mine.yaml:2:",
            "{input}",
        ),
        ("solvers:\n  builtin: {}\n", "lab/mine.yaml:2:", "must not"),
        (
            "solvers:\n  caqe: {}\n  caqe: {}\n",
            "lab/mine.yaml:",
            "stands twice",
        ),
        (
            "solvers:\n  a-b: {base: caqe}\n  a: {base: a}\n",
            "lab/mine.yaml:3:",
            "leads back",
        ),
        (
            "solvers:\n  a: {base: b}\n",
            "lab/mine.yaml:2:",
            "no solver is called \"b\"",
        ),
        (
            "solvers:\n  caqe: {preprocessor: x}\n",
            "lab/mine.yaml:2:",
            "no preprocessor is called",
        ),
        (
            "solvers:\n  kissat: {preprocessor: bloqqer}\n",
            "lab/mine.yaml:2:",
            "only a QBF solver",
        ),
        (
            "preprocessors:\n  p: {dialect: caqe}\n",
            "lab/mine.yaml:2:",
            "only a solver has",
        ),
        (
            "solvers:\n  cadet: {arguments_by_version: {x: []}}\n",
            "lab/mine.yaml:2:",
            "needs `version_arguments`",
        ),
        ("version: 2\n", "lab/mine.yaml:1:", "needs a later"),
    ] {
        let error = overlaid(text).unwrap_err();
        assert!(error.starts_with(start) && error.contains(cause), "{error}");
    }
}
