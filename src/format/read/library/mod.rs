//! Cell libraries, in Liberty or genlib. A cell that cannot be read matters only if it is used.

mod cell;
mod expression;
mod genlib;
mod groups;
mod liberty;
mod link;
mod model;

use std::cell::OnceCell;
use std::path::Path;

use indexmap::{IndexMap, IndexSet};

pub(super) use self::cell::{Cell, Pin, Role};
use super::error::{Cause, Fault, Spot};
use super::flaw::Flaw;
use super::source;

/// Netlists connect these even where their library leaves them out.
const USUAL_POWER_PINS: [&str; 8] = ["VDD", "VSS", "VPWR", "VGND", "VPB", "VNB", "VNW", "VPW"];

/// A value, or the line and the flaw that keep it from being read.
type Flawed<T> = Result<T, (u32, Flaw)>;

/// A cell as one file has it.
struct Entry {
    name: String,
    cell: Flawed<Cell>,
}

struct Definition {
    file: Box<str>,
    cell: Flawed<Cell>,
    /// The name of each bit of the cell's pins, with its role; made when the cell is first used.
    bits: OnceCell<Vec<(String, Role)>>,
    /// A later file that defines the cell in another way.
    rival: Option<Box<str>>,
}

/// The cells of all the files of `--liberty`.
#[derive(Default)]
pub(super) struct Library {
    definitions: IndexMap<String, Definition>,
    power_pins: IndexSet<String>,
}

impl Library {
    /// `None` if there are no files.
    pub fn read<'p>(files: impl Iterator<Item = &'p Path>) -> Result<Option<Library>, Fault> {
        let mut library = None;
        for path in files {
            let file: Box<str> = path.display().to_string().into();
            let entries =
                source::text_of(path).map_err(Fault::from).and_then(
                    |text| match genlib::is_genlib(&text) {
                        true => genlib::parse(&text),
                        false => liberty::parse(&text),
                    },
                );
            let entries = entries.map_err(|fault| fault.within(&file))?;
            library.get_or_insert_with(Library::new).add(entries, &file);
        }
        Ok(library)
    }

    fn new() -> Library {
        Library {
            power_pins: USUAL_POWER_PINS.map(String::from).into(),
            ..Library::default()
        }
    }

    /// Of several files, the first that has a cell counts; within a file, the last definition does.
    fn add(&mut self, entries: Vec<Entry>, file: &str) {
        for Entry { name, cell } in entries {
            let power_pins = cell.iter().flat_map(|cell| &cell.power_pins);
            self.power_pins.extend(power_pins.cloned());
            match self.definitions.get_mut(&name) {
                Some(earlier) if *earlier.file != *file && earlier.cell.is_ok() => {
                    if cell.is_ok() && cell != earlier.cell {
                        earlier.rival.get_or_insert(file.into());
                    }
                }
                _ => {
                    let definition = Definition {
                        file: file.into(),
                        bits: OnceCell::new(),
                        cell,
                        rival: None,
                    };
                    self.definitions.insert(name, definition);
                }
            }
        }
    }

    /// Those that could be read.
    pub fn cells(&self) -> impl Iterator<Item = (&str, &Cell)> {
        let definitions = self.definitions.iter();
        definitions.filter_map(|(name, it)| Some((name.as_str(), it.cell.as_ref().ok()?)))
    }

    /// `None` if there is no such cell, and an error if it cannot be read.
    pub fn cell(&self, name: &str) -> Result<Option<&Cell>, Fault> {
        let Some(Definition { file, cell, .. }) = self.definitions.get(name) else {
            return Ok(None);
        };
        cell.as_ref().map(Some).map_err(|(line, flaw)| Fault {
            spot: Spot {
                file: Some(file.clone()),
                line: Some(*line),
            },
            cause: Cause::UnreadableCell(name.into(), flaw.clone()),
        })
    }

    /// The pins that carry no signal on `cell`, or on a cell that no library has.
    pub fn power_pins(&self, cell: Option<&Cell>) -> impl Iterator<Item = &str> {
        let is_signal = move |name: &&String| {
            cell.is_some_and(|cell| cell.pins.iter().any(|pin| pin.name == **name))
        };
        let pins = self.power_pins.iter().filter(move |name| !is_signal(name));
        pins.map(String::as_str)
    }
}
