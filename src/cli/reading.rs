//! The options of every command that reads a circuit.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use clap::{ArgMatches, Args, Command, FromArgMatches, ValueHint};

use super::console;
use super::values::{choice, seconds};
use crate::circuit::care::Undefined;
use crate::circuit::netlist::Circuit;
use crate::format::read::{
    Format, Macro, MuxOrder, Parameter, ReadError, ReadOptions, Undriven, VerilogOptions,
    YOSYS_TIMEOUT,
};
use crate::system::budget::Budget;

const VERILOG: &str = "Reading Verilog";

#[derive(Args)]
#[command(next_help_heading = "Reading circuits")]
pub struct Reading {
    /// The circuit's format [default: found from its content and extension]
    #[arg(long, value_name = "FORMAT", value_parser = choice(&[("aiger", Format::Aiger), ("aig", Format::Aiger), ("aag", Format::Aiger), ("blif", Format::Blif), ("bench", Format::Bench), ("pla", Format::Pla), ("truth", Format::Truth), ("verilog", Format::Verilog)]))]
    input_format: Option<Format>,
    /// What an undriven net that reaches an output becomes
    #[arg(long, value_name = "WHAT", default_value = "zero", value_parser = choice(&[("zero", Undriven::Zero), ("error", Undriven::Error), ("input", Undriven::Input)]))]
    undriven: Undriven,
    /// The top model or module [default: the one that nothing instantiates]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// A Liberty or genlib file with the cells of a mapped netlist in Verilog or BLIF; repeats
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    liberty: Vec<PathBuf>,
    /// Whether BENCH's MUX(s, a, b) is a when s is 1 (abc) or 0 (locking) [default: abc]
    #[arg(long, value_name = "ORDER", value_parser = choice(&[("abc", MuxOrder::Abc), ("locking", MuxOrder::Locking)]))]
    mux_order: Option<MuxOrder>,

    #[command(flatten)]
    files: DesignFiles,
    /// A folder for `include; repeats
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = VERILOG)]
    include_folders: Vec<PathBuf>,
    /// A macro, which is 1 unless a value is given; repeats
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = expecting::<Macro>, help_heading = VERILOG)]
    macros: Vec<Macro>,
    /// A parameter of the top module: a number, or text in double quotes; repeats
    #[arg(long, value_name = "NAME=VALUE", value_parser = expecting::<Parameter>, help_heading = VERILOG)]
    parameter: Vec<Parameter>,
    /// What an assigned x is; free makes it a don't-care, and implies --dont-cares use [default: zero]
    #[arg(long, value_name = "WHAT", value_parser = choice(&[("zero", Undefined::Zero), ("free", Undefined::Free)]), help_heading = VERILOG)]
    undefined: Option<Undefined>,
    /// For Yosys to read the design [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = VERILOG)]
    yosys_timeout: Option<Duration>,
}

fn expecting<T: FromStr<Err = &'static str>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|form| format!("expected {form}"))
}

#[derive(Args)]
struct FileFlags {
    /// A further Verilog file, read before the circuit; repeats
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = VERILOG)]
    source: Vec<PathBuf>,
    /// A file list as simulators take it: files, +incdir+DIR and +define+NAME=VALUE; repeats
    #[arg(short = 'f', value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = VERILOG)]
    file_list: Vec<PathBuf>,
}

enum DesignFile {
    Source(PathBuf),
    List(PathBuf),
}

/// In the order of the command line, since a package must be read before its users.
struct DesignFiles(Vec<DesignFile>);

impl Args for DesignFiles {
    fn augment_args(command: Command) -> Command {
        FileFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        FileFlags::augment_args_for_update(command)
    }
}

impl FromArgMatches for DesignFiles {
    fn from_arg_matches(matches: &ArgMatches) -> Result<DesignFiles, clap::Error> {
        let FileFlags { source, file_list } = FileFlags::from_arg_matches(matches)?;
        let places = |flag| matches.indices_of(flag).into_iter().flatten();
        let sources = places("source").zip(source.into_iter().map(DesignFile::Source));
        let lists = places("file_list").zip(file_list.into_iter().map(DesignFile::List));
        let mut files = Vec::from_iter(sources.chain(lists));
        files.sort_by_key(|&(place, _)| place);
        Ok(DesignFiles(
            files.into_iter().map(|(_, file)| file).collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        DesignFiles::from_arg_matches(matches).map(|files| *self = files)
    }
}

impl Reading {
    /// This reads the file lists.
    pub fn options(&self) -> Result<ReadOptions, ReadError> {
        let mut verilog = VerilogOptions {
            include_folders: self.include_folders.clone(),
            parameters: self.parameter.clone(),
            undefined: self.undefined,
            ..VerilogOptions::default()
        };
        for file in &self.files.0 {
            match file {
                DesignFile::Source(path) => verilog.sources.push(path.clone()),
                DesignFile::List(path) => verilog.add_file_list(path)?,
            }
        }
        // The last definition counts, so the command line overrules a list.
        verilog.macros.extend(self.macros.iter().cloned());
        Ok(ReadOptions {
            format: self.input_format,
            undriven: self.undriven,
            top: self.top.clone(),
            liberty: self.liberty.first().cloned(),
            more_libraries: self.liberty.iter().skip(1).cloned().collect(),
            yosys_timeout: self.yosys_timeout,
            mux_order: self.mux_order,
            verilog,
            ..ReadOptions::default()
        })
    }

    /// The files of `options`, and the lists that named them: no result may replace one.
    pub fn inputs<'a>(&'a self, options: &'a ReadOptions) -> impl Iterator<Item = &'a Path> {
        let named = self.files.0.iter();
        let named = named.map(|(DesignFile::Source(path) | DesignFile::List(path))| path.as_path());
        options.files().chain(named)
    }
}

/// Reads a circuit and prints its warnings. Yosys is stopped when `budget` ends.
pub fn read_and_warn(
    path: &Path,
    options: &ReadOptions,
    budget: Budget,
) -> Result<Circuit, ReadError> {
    let limit = options.yosys_timeout.unwrap_or(YOSYS_TIMEOUT);
    let options = ReadOptions {
        yosys_timeout: budget.at_most_time(limit).time_left(),
        ..options.clone()
    };
    let circuit = Circuit::read_with(path, &options)?;
    circuit.warnings().iter().for_each(|it| console::warn(it));
    Ok(circuit)
}
