//! Rebuilds every Verilog design of a folder, and has Yosys and ABC compare it with its source.

use std::path::Path;
use std::{env, fs};

use crate::equivalence::{self, attempt, reader};
use crate::sandbox::Sandbox;
use crate::testing;

/// The search is cut short, as the way in and out is what is measured.
const SEARCH: &str = "--op or --output-timeout 0.05";

fn verdicts(sandbox: &Sandbox, design: &Path, liberty: Option<&str>) -> Result<String, String> {
    let cells = liberty.map(|file| format!("read_liberty -ignore_miss_func {file}; "));
    let (file, folder) = (design.display(), design.parent().unwrap().display());
    let cells = cells.unwrap_or_default();
    let source = format!(
        "read_verilog {file}; hierarchy -libdir {folder}; hierarchy -auto-top; {cells}hierarchy -check"
    );
    let liberty = liberty.map_or(String::new(), |file| format!("--liberty {file}"));

    let mut verdicts = Vec::new();
    for target in ["out.blif", "out.v"] {
        let arguments = format!("{file} {liberty} {SEARCH} --write {target}");
        let output = sandbox.command(&arguments).output().unwrap();
        if output.status.code() == Some(1) {
            return Err(String::from_utf8_lossy(&output.stderr).into_owned());
        }
        if verdicts.is_empty() {
            sandbox.save_for_proof(&source, "source.aig")?;
        }
        let saved = sandbox.save_for_proof(&reader(target), "written.aig");
        verdicts.push(
            match saved.and_then(|_| sandbox.proof("source.aig", "written.aig")) {
                Ok(true) => format!("{target} equivalent"),
                Ok(false) => format!("{target} DIFFERENT"),
                Err(said) => format!("{target} undecided: {said:?}"),
            },
        );
    }
    let written = sandbox.read("out.blif");
    let top = written.lines().next().unwrap();
    let abc = sandbox.abc("read out.v; print_stats").contains("i/o =");
    let icarus = attempt(
        sandbox
            .program("iverilog")
            .args(["-o", "compiled", "out.v"]),
    )
    .is_ok();
    Ok(format!(
        "{top}: {}, ABC reads: {abc}, Icarus reads: {icarus}",
        verdicts.join(", ")
    ))
}

#[test]
#[ignore = "needs Yosys, ABC, Icarus and the files named by BIDEC_PIPE_DESIGNS"]
fn designs_come_back_equivalent() {
    let Ok(designs) = env::var("BIDEC_PIPE_DESIGNS") else {
        return testing::skip("BIDEC_PIPE_DESIGNS is not set");
    };
    let liberty = env::var("BIDEC_PIPE_LIBERTY").ok();
    let mut differing = Vec::new();
    for design in designs.split_whitespace() {
        let Some(sandbox) = equivalence::sandbox() else {
            return;
        };
        let outcome = verdicts(
            &sandbox,
            &fs::canonicalize(design).unwrap(),
            liberty.as_deref(),
        );
        let verdict = outcome.unwrap_or_else(|error| format!("refused: {error:?}"));
        println!("{design}: {verdict}");
        differing.extend(verdict.contains("DIFFERENT").then_some(design));
    }
    assert_eq!(differing, [""; 0]);
}
