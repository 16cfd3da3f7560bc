//! Finds what tests need from outside the repository, and says so when it is absent.
//!
//! Integration tests include this file with `#[path]`, so it names nothing in the crate.

// Each test binary uses a different part.
#![allow(dead_code)]

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Reports a skipped test, or fails it if `BIDEC_PIPE_NO_SKIP` is set.
pub fn skip(what: &str) {
    // The harness captures `eprintln!` but not the handle itself.
    let _ = io::stderr().write_all(format!("SKIPPED: {what}\n").as_bytes());
    assert!(
        env::var_os("BIDEC_PIPE_NO_SKIP").is_none(),
        "BIDEC_PIPE_NO_SKIP is set, but {what}"
    );
}

/// A path in the folder of outside test data: `BIDEC_PIPE_SHARED`, or else `../shared`.
pub fn shared(relative: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let path = env::var_os("BIDEC_PIPE_SHARED")
        .map_or_else(beside, PathBuf::from)
        .join(relative);
    if !path.exists() {
        skip(&format!("{} is absent", path.display()));
        return None;
    }
    Some(path)
}

/// An installed program.
pub fn program(name: &str) -> Option<PathBuf> {
    let found = which::which(name).ok();
    if found.is_none() {
        skip(&format!("{name} is not installed"));
    }
    found
}

/// ABC, under Debian's name for it or its own.
pub fn abc() -> Option<PathBuf> {
    which::which("berkeley-abc").ok().or_else(|| program("abc"))
}

/// The ABC of a current Yosys. That of Debian 12 has no `rewire`.
pub fn current_abc() -> Option<PathBuf> {
    let abc = program("yosys-abc")?;
    let help = std::process::Command::new(&abc)
        .args(["-s", "-q", "help"])
        .output()
        .ok()?;
    let is_current = String::from_utf8_lossy(&help.stdout).contains(" rewire");
    if !is_current {
        skip("yosys-abc is too old to have rewire");
    }
    is_current.then_some(abc)
}
