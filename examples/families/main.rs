//! Writes the generated circuits of `docs/benchmarks.md` into a folder.
//!
//! `cargo run --example families -- FOLDER`

mod generate;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let usage = || io::Error::other("usage: families FOLDER");
    let folder = PathBuf::from(env::args_os().nth(1).ok_or_else(usage)?);
    fs::create_dir_all(&folder)?;
    for (name, text) in generate::families(&[8, 12, 16, 17, 20, 24, 32, 48]) {
        fs::write(folder.join(name), text)?;
    }
    Ok(())
}
