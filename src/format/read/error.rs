//! Why a file is refused, and where.

use std::{fmt, io};

use thiserror::Error;

use super::flaw::Flaw;
use super::limits::Limit;
use super::quote::{Listed, Quoted};
use crate::system::text::DecodeError;

/// A circuit file that cannot be read. It displays as `file:line: cause`.
#[derive(Debug, Error)]
#[error("{place}: {cause}")]
pub struct ReadError {
    pub(super) place: Place,
    pub(super) cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub file: String,
    /// Counted from 1; `None` for what concerns the whole file.
    pub line: Option<u32>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}", self.file),
            None => f.write_str(&self.file),
        }
    }
}

/// A place that may not know its file yet.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spot {
    /// `None` for the file that is being read.
    pub file: Option<Box<str>>,
    pub line: Option<u32>,
}

impl Spot {
    pub fn line(line: u32) -> Spot {
        let (file, line) = (None, Some(line));
        Spot { file, line }
    }

    pub fn in_file(self, file: &str) -> Place {
        Place {
            file: self.file.map_or_else(|| file.to_owned(), String::from),
            line: self.line,
        }
    }
}

#[derive(Debug)]
pub(super) struct Fault {
    pub spot: Spot,
    pub cause: Cause,
}

impl Fault {
    /// For a fault in `file`, which is not the circuit's own.
    pub fn within(mut self, file: &str) -> Fault {
        self.spot.file = Some(file.into());
        self
    }

    pub fn in_file(self, file: &str) -> ReadError {
        ReadError {
            place: self.spot.in_file(file),
            cause: self.cause,
        }
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Fault {
        let spot = Spot::default();
        Fault { spot, cause }
    }
}

#[derive(Debug, Error)]
pub(super) enum Cause {
    #[error("cannot read the file: {0}")]
    Io(io::Error),
    #[error("the gzip data is damaged or cut off: {0}")]
    Gzip(io::Error),
    #[error("the file is packed with {0}; unpack it first (only gzip is read)")]
    Packed(&'static str),
    #[error("{0}")]
    Decode(DecodeError),
    #[error("the file is empty or holds only comments")]
    Empty,
    #[error("not an AIGER, BLIF, BENCH, PLA, Verilog or truth-table file: it starts with {0}")]
    UnknownFormat(Quoted),
    #[error("this is an HTML or XML page, not a circuit (a failed download?)")]
    Markup,
    #[error("the circuit exceeds the limit of {0}")]
    TooLarge(Limit),
    #[error("with every .subckt expanded, the circuit exceeds the limit of {0}")]
    ExpandsTooFar(Limit),
    #[error("the file is cut off: {0}")]
    Truncated(&'static str),
    #[error("expected {expected}, found {found}")]
    Syntax {
        expected: &'static str,
        found: Quoted,
    },
    #[error("unknown directive {0}, which may carry logic")]
    UnknownDirective(Quoted),
    #[error("{directive} {reason}")]
    Unsupported {
        directive: Quoted,
        reason: &'static str,
    },
    #[error("{0} is given twice")]
    Repeated(Quoted),
    #[error("the circuit has no outputs and no latches; is the file cut off?")]
    NoOutputs,

    #[error("net {net} has two drivers; the other is on line {other_line}")]
    TwoDrivers { net: Quoted, other_line: u32 },
    #[error("net {0} has two drivers or more")]
    SeveralDrivers(Quoted),
    #[error("combinational cycle through net {0}")]
    Cycle(Quoted),
    #[error("net {0} reaches an output but has no driver")]
    Undriven(Quoted),
    #[error(
        "the file looks cut off: it has no .end and net {0} has no driver \
         (if it is whole, add .end)"
    )]
    UndrivenWithoutEnd(Quoted),

    #[error(
        "cover row width does not match .names: expected {fanins} input symbols and one output \
         symbol, found {found}"
    )]
    CoverWidth { fanins: usize, found: Quoted },
    #[error("the cover mixes rows that end in 1 with rows that end in 0")]
    MixedCover,
    #[error(
        "model {0} is not defined in this file; declare it with .blackbox, \
         or give its cell library with --liberty"
    )]
    UnknownModel(Quoted),
    #[error(
        "model {0} is not defined, and its nets do not show which pins are outputs; \
         use Yosys's write_blif -blackbox, or give its cell library with --liberty"
    )]
    UnknownDirections(Quoted),
    #[error("{0} is none of Yosys's fine-grained cells; run techmap before write_blif")]
    UnknownCell(Quoted),
    #[error("Yosys cannot turn this into gates: it leaves a cell {0}")]
    NotSynthesisable(Quoted),
    #[error("pin {pin} of cell {cell} is not connected")]
    UnboundPin { cell: Quoted, pin: Quoted },
    #[error(".gate needs a cell library; give the one that has {0} with --liberty")]
    NeedsLibrary(Quoted),
    #[error("no library of --liberty has a cell {0}")]
    NotInLibrary(Quoted),
    #[error("--top names {top}, which the file does not define; the candidates are {known}")]
    UnknownTop { top: Quoted, known: Listed },
    #[error("the top model {0} is a black box, so its logic is unknown")]
    BlackBox(Quoted),
    #[error("model {0} contains itself")]
    RecursiveModel(Quoted),
    #[error("model {model} has no port {port}")]
    UnknownPort { model: Quoted, port: Quoted },

    #[error(
        "Verilog is read through Yosys, and no yosys is on the PATH; \
         install it, for example with apt install yosys or brew install yosys"
    )]
    NoYosys,
    #[error("cannot run Yosys or exchange files with it: {0}")]
    YosysIo(io::Error),
    #[error("Yosys did not finish within {0:.1} s (see --yosys-timeout and --timeout)")]
    YosysTimeout(f64),
    #[error(
        "Yosys: {} ({version}){}",
        message.bare(),
        advice.map_or(String::new(), |advice| format!(". {advice}"))
    )]
    Yosys {
        message: Quoted,
        version: String,
        advice: Option<&'static str>,
    },
    #[error(
        "{0} would lose a z that an always block assigns, in a design that compares with x, has \
         a register with two asynchronous controls, or is read with --undefined free; write the driver as `assign net = enable ? value : 'bz`, \
         or use a current Yosys"
    )]
    LostTristate(String),
    #[error("{version} would misread {advice}, or use Yosys {}.{} or later", mended_in.0, mended_in.1)]
    Misread {
        version: String,
        advice: &'static str,
        mended_in: (u32, u32),
    },
    #[error(
        "this case statement has a constant selector and an item with x or z. That item never \
         matches, and Yosys takes it for a wildcard; remove it, or use casez or casex"
    )]
    UnmatchableUnderConstant,
    #[error(
        "module {module} is not defined. Give its library with --liberty, or its file with \
         --source. This is a guess at such a file; check the directions and the order of the pins:\n\
         {declaration}"
    )]
    UnknownModule { module: Quoted, declaration: String },
    #[error("cannot read the folder: {0}")]
    Folder(io::Error),
    #[error("{0} is neither in the working directory nor beside this list")]
    NotFound(Quoted),
    #[error("the environment variable {0} is not set")]
    UnsetVariable(Quoted),
    #[error("the file lists name each other without end")]
    EndlessLists,
    #[error("the top module is empty, or the file has none")]
    NoModule,
    #[error("not a Liberty or genlib file: it has no library group, and does not start with GATE")]
    NoLibrary,
    #[error("{0}")]
    Library(Flaw),
    #[error("the circuit uses cell {0}, which cannot be read: {1}")]
    UnreadableCell(Quoted, Flaw),

    #[error("unknown gate type {0}")]
    UnknownGate(Quoted),
    #[error("gate type {gate} cannot take {found} fanins")]
    FaninCount { gate: Quoted, found: usize },
    #[error("{table} is not a truth table of {fanins} fanins")]
    TruthTable { table: Quoted, fanins: usize },
    #[error("a flip-flop with set, reset or enable pins is read only when they are all gnd")]
    FlipFlopPins,

    #[error("a PLA file needs .i and a positive .o")]
    MissingWidths,
    #[error("the row does not have the {inputs} + {outputs} symbols that .i and .o declare")]
    RowWidth { inputs: usize, outputs: usize },
    #[error("{directive} gives {found} names for {expected} columns")]
    TooManyNames {
        directive: &'static str,
        expected: usize,
        found: usize,
    },
    #[error("the file is cut off: .p declares {declared} rows, but it ends after {found}")]
    MissingRows { declared: usize, found: usize },
    #[error(
        "point {point} is both on and off for output {output}; the other row is on line {other_line}"
    )]
    OnAndOff {
        point: String,
        output: Quoted,
        other_line: u32,
    },

    #[error("the network of .exdc has {name} as an {port}, and its model has not")]
    ForeignToModel { name: Quoted, port: &'static str },
    #[error("the care circuit has input {0}, and the circuit has not")]
    ForeignCareInput(Quoted),
    #[error("the care circuit lacks input {0} of the circuit")]
    MissingCareInput(Quoted),
    #[error(
        "several inputs are called {0}, so the care circuit must list all in the circuit's order"
    )]
    AmbiguousCareInput(Quoted),
    #[error(
        "the care circuit has {found} outputs; it needs one, or one for each of the circuit's {expected}"
    )]
    CareOutputCount { found: usize, expected: usize },
    #[error(
        "output {0} of the care circuit has the name of one output and the place of another; \
         give all the circuit's names, or its order"
    )]
    MisplacedCareOutput(Quoted),

    #[error(
        "a truth table holds only binary or hexadecimal digits, but symbol {column} of this row is {symbol}"
    )]
    TruthSymbol { symbol: Quoted, column: usize },
    #[error("the row has {0} digits, which is no power of two; is the file cut off?")]
    TruthLength(usize),
    #[error("the row has {found} digits, and another row has {expected}")]
    UnequalRows { found: usize, expected: usize },

    #[error(
        "this is ABC's compact AIGER variant (header aig2), which is not read; \
         in ABC, read it and run write_aiger without -c"
    )]
    CompactAiger,
    #[error("the header is inconsistent: {0}")]
    Header(&'static str),
    #[error("literal {literal} exceeds the maximum variable index {maximum}")]
    LiteralOutOfRange { literal: usize, maximum: usize },
    #[error("literal {0} is negated or constant, so it cannot be defined")]
    NotAVariable(usize),
    #[error("literal {0} is defined twice")]
    DefinedTwice(usize),
    #[error("literal {0} is used but never defined")]
    UndefinedLiteral(usize),
    #[error("a latch resets to 0, 1 or its own literal, not to {0}")]
    LatchReset(usize),
    #[error("the binary data of AND gate {0} is damaged")]
    BinaryGate(usize),
    #[error("symbol {0} names a position that the header does not declare")]
    SymbolOutOfRange(Quoted),
}

impl Limit {
    pub fn check(self, count: usize) -> Result<(), Cause> {
        if count > self.maximum() {
            return Err(Cause::TooLarge(self));
        }
        Ok(())
    }
}

impl Cause {
    pub fn at(self, line: u32) -> Fault {
        Fault {
            spot: Spot::line(line),
            cause: self,
        }
    }

    pub fn syntax(expected: &'static str, found: &str) -> Cause {
        Cause::Syntax {
            expected,
            found: found.into(),
        }
    }
}
