//! The hidden command with which `compare` and `bench` start a worker.

use std::path::PathBuf;

use clap::Args;

use super::{Exit, Failure, console};
use crate::lab::worker::{Job, serve};
use crate::lab::{bench, compare};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_parser = [bench::Job::KIND, compare::Job::KIND])]
    kind: String,
    folder: PathBuf,
}

pub fn run(Arguments { kind, folder }: Arguments) -> Result<Exit, Failure> {
    console::catch_signals()?;
    if kind == bench::Job::KIND {
        serve::<bench::Job>(&folder)?;
    } else {
        serve::<compare::Job>(&folder)?;
    }
    Ok(Exit::Finished)
}
