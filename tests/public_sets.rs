//! Reads every circuit under a folder and has ABC compare our reading with its own.

#[path = "../src/testing/outside.rs"]
mod testing;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use bidec_pipe::Circuit;

const DIFFERENT: &str = "DIFFERENT";

fn circuits_under(root: PathBuf) -> Vec<PathBuf> {
    let (mut pending, mut files) = (vec![root], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|e| e.unwrap().path()));
        } else if matches!(extension(&path), "blif" | "bench" | "pla") {
            files.push(path);
        }
    }
    files.sort();
    files
}

fn extension(path: &Path) -> &str {
    path.extension().and_then(|e| e.to_str()).unwrap_or("")
}

/// Everything ABC prints for a script.
fn run_abc(abc: &Path, folder: &Path, script: &str) -> String {
    let mut command = Command::new(abc);
    let output = command.current_dir(folder).args(["-q", script]).output();
    String::from_utf8_lossy(&output.unwrap().stdout).into_owned()
}

/// A verdict to count, and the details behind it.
fn compare(abc: &Path, path: &Path, bytes: &[u8]) -> (&'static str, String) {
    let folder = tempfile::tempdir().unwrap();
    let original = format!("original.{}", extension(path));
    fs::write(folder.path().join(&original), bytes).unwrap();
    let convert = format!("read {original}; strash; write_blif theirs.blif");
    let abc_has_read = || folder.path().join("theirs.blif").exists();
    let circuit = match Circuit::read(path) {
        Ok(circuit) => circuit,
        Err(error) => {
            run_abc(abc, folder.path(), &convert);
            return match abc_has_read() {
                true => ("only we refuse", error.to_string()),
                false => ("both refuse", error.to_string()),
            };
        }
    };
    circuit.write(folder.path().join("ours.blif")).unwrap();
    // `cec` would let a don't-care network excuse a difference, and `exdc_free` fails without one.
    let has_dont_cares = String::from_utf8_lossy(bytes).contains("\n.exdc");
    let free = if has_dont_cares { "exdc_free;" } else { "" };
    let script = format!("{convert}; {free} cec -T 10 ours.blif");
    let said = run_abc(abc, folder.path(), &script);
    if said.contains("Networks are equivalent") {
        let warnings = circuit.warnings().iter().map(ToString::to_string);
        ("equivalent", warnings.collect::<Vec<_>>().join("; "))
    } else if said.contains("NOT EQUIVALENT") {
        (DIFFERENT, said)
    } else if abc_has_read() {
        ("not compared", said)
    } else {
        ("only ABC refuses", said)
    }
}

#[test]
#[ignore = "needs ABC and a folder of circuits named by BIDEC_PIPE_CIRCUITS"]
fn abc_reads_the_same_functions() {
    let Some(root) = env::var_os("BIDEC_PIPE_CIRCUITS") else {
        return testing::skip("BIDEC_PIPE_CIRCUITS is not set");
    };
    let Some(abc) = testing::abc() else { return };
    let mut seen = HashSet::new();
    let mut counts = BTreeMap::new();
    for path in circuits_under(root.into()) {
        let bytes = fs::read(&path).unwrap();
        let (verdict, details) = match seen.insert(bytes.clone()) {
            true => compare(&abc, &path, &bytes),
            false => ("duplicate", String::new()),
        };
        println!(
            "{verdict}\t{}\t{}",
            path.display(),
            details.replace('\n', " ")
        );
        *counts
            .entry((extension(&path).to_owned(), verdict))
            .or_insert(0) += 1;
    }
    for ((format, verdict), count) in &counts {
        println!("{format}: {count} {verdict}");
    }
    assert!(counts.keys().all(|(_, verdict)| *verdict != DIFFERENT));
}
