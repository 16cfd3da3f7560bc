//! `completions` and `man`, both made from the argument definitions.

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Exit, Failure, console};
use crate::system::destination::{self, WriteError};

#[derive(Args)]
#[command(
    after_help = "Example:\n  bidec-pipe completions bash > ~/.local/share/bash-completion/completions/bidec-pipe"
)]
pub struct CompletionArguments {
    /// The shell
    shell: Shell,
}

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe man | man -l -\n  bidec-pipe man --out ~/.local/share/man/man1"
)]
pub struct ManArguments {
    /// Write a page for each command into this folder instead
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// The definitions without the worker's, which completion scripts would offer though it is hidden.
fn public_command() -> clap::Command {
    let all = Cli::command();
    let visible = all
        .get_subcommands()
        .filter(|command| !command.is_hide_set())
        .cloned();
    let public = clap::Command::new("bidec-pipe")
        .version(env!("CARGO_PKG_VERSION"))
        .args(all.get_arguments().cloned());
    public
        .subcommands(visible)
        .args_conflicts_with_subcommands(true)
        .subcommand_negates_reqs(true)
}

pub fn completions(arguments: CompletionArguments) -> Result<Exit, Failure> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut public_command(),
        "bidec-pipe",
        &mut script,
    );
    console::print(|out| out.write_all(&script))?;
    Ok(Exit::Finished)
}

pub fn man(arguments: ManArguments) -> Result<Exit, Failure> {
    match arguments.out {
        None => console::print(|out| clap_mangen::Man::new(Cli::command()).render(out))?,
        Some(folder) => {
            destination::prepare_folder(&folder)?;
            clap_mangen::generate_to(Cli::command(), &folder).map_err(WriteError::at(&folder))?;
        }
    }
    Ok(Exit::Finished)
}
