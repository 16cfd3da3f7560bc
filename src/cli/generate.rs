//! `generate`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};

use super::instance_args::{Crediting, Writing};
use super::lab_args::qbf_program;
use super::values::{self, distinct};
use super::{Exit, Failure, console};
use crate::decompose::with_threads;
use crate::external::{Config, ConfigError, InputFormat, Program};
use crate::lab::generate::{Calibration, FAMILIES, Family, Generator, Unproved};
use crate::report::text::Columns;
use crate::system::budget::interrupted;

#[derive(Args)]
#[command(
    group = ArgGroup::new("what").required(true).args(["list", "size", "calibrate"]),
    after_help = "Examples:\n  bidec-pipe generate --list\n  bidec-pipe generate planted --size 4,8,16 --seed 1 --out family --proofs\n  bidec-pipe generate cover --calibrate caqe,depqbf --seconds 60 --out submission --author NAME --license CC0-1.0"
)]
pub struct Arguments {
    /// The family
    #[arg(value_parser = family(), required_unless_present = "list")]
    family: Option<&'static Family>,
    /// Print the families, with their operators, objectives, sizes and functions
    #[arg(long, exclusive = true)]
    list: bool,
    /// The sizes; each gives a circuit, a true instance and a false one
    #[arg(long, value_name = "N", value_delimiter = ',')]
    size: Vec<usize>,
    /// Another circuit of the same size
    #[arg(long, value_name = "S", default_value = "0")]
    seed: u64,
    /// The folder for the circuits, the instances and manifest.csv
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    out: Option<PathBuf>,
    /// For the engine to prove one circuit's optimum
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = values::seconds)]
    output_timeout: Duration,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    crediting: Crediting,
    #[command(flatten)]
    calibrating: Calibrating,
}

#[derive(Args)]
#[command(next_help_heading = "Calibration")]
struct Calibrating {
    /// Take the sizes from easy to just beyond these QBF solvers
    #[arg(long, value_name = "SOLVERS", value_delimiter = ',')]
    calibrate: Vec<String>,
    /// The limit of each run
    #[arg(long, value_name = "S", default_value = "60", value_parser = values::seconds, conflicts_with = "size")]
    seconds: Duration,
    /// The address space that a solver may use [default: no limit]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..), conflicts_with = "size")]
    memory_limit: Option<u64>,
    /// Runs to make at once
    #[arg(long, short, value_name = "N", default_value = "1", value_parser = values::jobs, conflicts_with = "size")]
    jobs: usize,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

fn family() -> impl TypedValueParser<Value = &'static Family> {
    PossibleValuesParser::new(FAMILIES.iter().map(|family| family.name))
        .map(|name| Family::named(&name).expect("clap admits only these names"))
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let Some((family, folder)) = arguments.family.zip(arguments.out.as_deref()) else {
        return list();
    };
    if let Some(size) = arguments.size.iter().find(|it| !family.sizes.contains(it)) {
        return Err(Failure::Usage(format!(
            "{} has the sizes {} to {}, and not {size}",
            family.name,
            family.sizes.start(),
            family.sizes.end()
        )));
    }
    let generator = Generator {
        family,
        seed: arguments.seed,
        dump: arguments.writing.dump(folder)?,
        timeout: arguments.output_timeout,
        credits: &arguments.crediting.credits()?,
    };
    console::catch_signals()?;
    if arguments.size.is_empty() {
        return calibrate(&generator, &arguments, folder);
    }
    let spinner = console::spinner().with_message("writing instances");
    let (dumped, unproved) = generator.write(&distinct(arguments.size))?;
    drop(spinner);
    (dumped.warnings.iter()).for_each(|warning| console::warn(warning));
    arguments.writing.tell(&dumped, 0, folder)?;
    tell_unproved(&unproved);
    Ok(match unproved.left_out.is_empty() {
        true => Exit::Finished,
        false => Exit::Failed,
    })
}

/// With no heading, so that a script finds a family on each line.
fn list() -> Result<Exit, Failure> {
    let mut table = Columns::new([""; 4]);
    for family in &FAMILIES {
        let sizes = format!("N = {} to {}", family.sizes.start(), family.sizes.end());
        table.row([
            family.name.into(),
            family.question(),
            sizes,
            family.function.into(),
        ]);
    }
    let mut text = Vec::new();
    table.write(&mut text)?;
    console::print(|out| out.write_all(text.trim_ascii_start()))?;
    Ok(Exit::Finished)
}

fn tell_unproved(Unproved { argued, left_out }: &Unproved) {
    let listed = |sizes: &[usize]| Vec::from_iter(sizes.iter().map(usize::to_string)).join(", ");
    if !argued.is_empty() {
        console::note(&format_args!(
            "the engine ran out of time at size {}, so those answers rest on the family's argument",
            listed(argued)
        ));
    }
    if !left_out.is_empty() {
        console::warn(&format_args!(
            "size {} is left out: the engine did not prove the optimum within --output-timeout",
            listed(left_out)
        ));
    }
}

impl Calibrating {
    fn programs(&self) -> Result<Vec<Program>, Failure> {
        let config = Config::load(self.config.as_deref())?;
        let mut programs: Vec<Program> = Vec::new();
        for name in distinct(&self.calibrate) {
            let mut program = qbf_program(name, &config)?;
            if programs.iter().any(|other| other.name() == program.name()) {
                return Err(ConfigError::SameName(program.name().into()).into());
            }
            program.memory_limit = self.memory_limit;
            programs.push(program);
        }
        Ok(programs)
    }
}

fn calibrate(generator: &Generator, arguments: &Arguments, folder: &Path) -> Result<Exit, Failure> {
    if generator.dump.presets.len() > 1 || generator.dump.formats.contains(&InputFormat::Gcnf) {
        let cause = "--calibrate takes one --encoding, and no gcnf under --format";
        return Err(Failure::Usage(cause.into()));
    }
    let programs = arguments.calibrating.programs()?;
    if !generator.credits.is_complete() {
        console::warn(&"a submission needs --author and --license");
    }
    let spinner = console::spinner();
    let calibration = Calibration {
        programs: &programs,
        limit: arguments.calibrating.seconds,
        jobs: arguments.calibrating.jobs,
        on_instance: &|task| spinner.set_message(task.id()),
    };
    let (dumped, calibrated) = with_threads(calibration.jobs, || calibration.run(generator))??;
    spinner.finish_and_clear();
    console::print(|out| calibrated.table().write(out))?;
    arguments.writing.tell(&dumped, 0, folder)?;
    tell_unproved(&calibrated.unproved);
    (calibrated.faults.iter()).for_each(|fault| console::warn(fault));
    for series in calibrated.series.iter().filter(|_| !interrupted()) {
        let truth = series.truth;
        match (series.is_beyond_solvers(), series.sizes.len()) {
            (false, _) => console::warn(&format_args!("no {truth} instance is beyond the solvers")),
            (true, 1) => console::warn(&format_args!(
                "no solver finished even the smallest {truth} instance"
            )),
            (true, _) => {}
        }
    }
    Ok(match calibrated.has_wrong_answer() {
        true => Exit::Refuted,
        false => Exit::Finished,
    })
}
