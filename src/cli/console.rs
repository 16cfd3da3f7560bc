//! The terminal: messages, progress, standard output and signals.

use std::env;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use terminal_size::terminal_size_of;

use super::Failure;
use crate::report::Report;
use crate::report::text::for_terminal;
use crate::system::budget::INTERRUPT;
use crate::system::destination::{self, WriteError, write_json};
use crate::system::process::is_ignored;

/// The columns of a table that goes to a file or a pipe, and the fewest that one is fitted to.
const PIPE_WIDTH: usize = 120;
const LEAST_WIDTH: usize = 40;

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn note(message: &dyn Display) {
    for line in message.to_string().lines() {
        let _ = writeln!(io::stderr(), "{}", for_terminal(line));
    }
}

pub fn warn(message: &dyn Display) {
    note(&format_args!("warning: {message}"));
}

pub fn error(message: &dyn Display) {
    note(&format_args!("error: {message}"));
}

/// `title`, and under it the first few `items`, for one of the messages above.
pub fn listed(title: &str, items: &[String]) -> String {
    const SHOWN: usize = 10;
    let shown = items
        .iter()
        .take(SHOWN)
        .map(|it| format!("\n  {}", for_terminal(it)));
    let more = (items.len() > SHOWN).then(|| format!("\n  and {} more", items.len() - SHOWN));
    format!("{title}:{}", String::from_iter(shown.chain(more)))
}

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), WriteError> {
    let mut out = BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(WriteError {
            file: "standard output".into(),
            cause,
        }),
        _ => Ok(()),
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether one of the `results`, each with its option, goes to standard output. Two cannot.
pub fn is_any_printed(results: &[(&str, Option<&Path>)]) -> Result<bool, Failure> {
    let mut printed = results
        .iter()
        .filter(|(_, path)| path.is_some_and(is_standard_stream));
    match [printed.next(), printed.next()] {
        [Some((first, _)), Some((second, _))] => Err(Failure::Usage(format!(
            "{first} and {second} cannot both go to standard output"
        ))),
        [first, _] => Ok(first.is_some()),
    }
}

/// The columns that a table may take: those of `COLUMNS`, or else of the terminal.
pub fn width() -> usize {
    let given = env::var("COLUMNS").ok().and_then(|text| text.parse().ok());
    let measured = || Some(terminal_size_of(io::stdout())?.0.0.into());
    let known = given.filter(|&columns| columns > 0).or_else(measured);
    known.map_or(PIPE_WIDTH, |columns: usize| columns.max(LEAST_WIDTH))
}

pub fn save_report(report: &Report, path: &Path) -> Result<(), WriteError> {
    save(path, |out| write_json(report, out))
}

/// Writes to a file, or for `-` to standard output.
pub fn save(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    if is_standard_stream(path) {
        print(content)
    } else {
        destination::write(path, content)
    }
}

/// Fails before any work if a destination cannot be written, or is an input or another destination.
pub fn check_destinations(destinations: &[&Path], inputs: &[&Path]) -> Result<(), Failure> {
    let inputs: Vec<&Path> = inputs
        .iter()
        .map(|&input| {
            if is_standard_stream(input) {
                Path::new("/dev/stdin")
            } else {
                input
            }
        })
        .collect();
    for (position, path) in destinations
        .iter()
        .enumerate()
        .filter(|(_, path)| !is_standard_stream(path))
    {
        if inputs
            .iter()
            .any(|input| destination::same_file(path, input))
        {
            return Err(Failure::message(format!(
                "{}: this is an input of the run, and is not overwritten",
                path.display()
            )));
        }
        if destinations[..position]
            .iter()
            .any(|other| destination::same_file(path, other))
        {
            return Err(Failure::message(format!(
                "{}: two results would go to this one file",
                path.display()
            )));
        }
        destination::check_writable(path)?;
    }
    Ok(())
}

/// From here on, a signal ends the solvers and lets the command write what it has.
pub fn catch_signals() -> Result<(), Failure> {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        // `nohup` has the hang-up ignored, and so it must stay.
        if signal != SIGHUP || !is_ignored(signal) {
            signal_hook::flag::register(signal, Arc::clone(&INTERRUPT))?;
        }
    }
    // With a handler, a file size limit is a failed write and not the end of the process.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    Ok(())
}

/// Drawn on standard error if that is a terminal, and cleared when dropped.
pub fn progress_bar(total: usize, unit: &str) -> ProgressBar {
    animated(
        ProgressBar::new(total as u64),
        &format!("{{bar:40}} {{pos}}/{{len}} {unit}, {{elapsed}} {{msg}}"),
    )
}

/// A short bar, whose message has the rest of the line.
pub fn status_bar(total: usize) -> ProgressBar {
    animated(ProgressBar::new(total as u64), "{bar:12} {wide_msg}")
}

pub fn spinner() -> ProgressBar {
    animated(ProgressBar::new_spinner(), "{spinner} {elapsed} {msg}")
}

fn animated(bar: ProgressBar, template: &str) -> ProgressBar {
    let bar = bar
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}
