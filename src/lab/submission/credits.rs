//! The author and the licence of a submission. Both are the user's to give.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::lab::{LabError, read_text};
use crate::report::text::for_terminal;
use crate::system::destination;

const LICENCE_FILE: &str = "LICENSE";

pub struct Credits {
    author: Option<String>,
    licence: Option<Licence>,
}

enum Licence {
    Name(String),
    Text(String),
}

impl Licence {
    fn of(name_or_path: &str) -> Result<Licence, LabError> {
        let path = Path::new(name_or_path);
        // A mistyped path must not pass for a name. An address has slashes too.
        let is_path = name_or_path.contains('/') && !name_or_path.contains([':', ' ']);
        Ok(match is_path || path.is_file() {
            true => Licence::Text(read_text(path)?),
            false => Licence::Name(name_or_path.into()),
        })
    }
}

impl Credits {
    /// `licence` is a name, or the path of a file with the text.
    pub fn new(author: Option<&str>, licence: Option<&str>) -> Result<Credits, LabError> {
        Ok(Credits {
            author: author.map(Into::into),
            licence: licence.map(Licence::of).transpose()?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.author.is_none() && self.licence.is_none()
    }

    pub fn is_complete(&self) -> bool {
        self.author.is_some() && self.licence.is_some()
    }

    /// The lines that name them.
    fn lines(&self) -> impl Iterator<Item = String> {
        let licence = self.licence.as_ref().map(|licence| match licence {
            Licence::Name(name) => format!("Licence: {}", for_terminal(name)),
            Licence::Text(_) => format!("Licence: see the file {LICENCE_FILE}"),
        });
        let author = self.author.as_deref().map(for_terminal);
        (author.map(|it| format!("Author: {it}")).into_iter()).chain(licence)
    }

    /// Their paragraph in a description.
    pub fn describe(&self, out: &mut dyn Write) -> io::Result<()> {
        (self.lines()).try_for_each(|line| writeln!(out, "    {line}"))?;
        if self.is_empty() {
            Ok(())
        } else {
            writeln!(out)
        }
    }

    fn licence_text(&self) -> Option<String> {
        Some(match self.licence.as_ref()? {
            Licence::Name(_) => self.lines().map(|line| line + "\n").collect(),
            Licence::Text(text) => text.clone(),
        })
    }

    /// Fails if another licence would be replaced, unless `folder` holds an earlier submission.
    pub fn check_folder(&self, folder: &Path, is_submission: bool) -> Result<(), LabError> {
        let file = folder.join(LICENCE_FILE);
        match self.licence_text().zip(fs::read(&file).ok()) {
            Some((new, old)) if !is_submission && new.as_bytes() != old => Err(LabError::unusable(
                &file,
                "this is another licence, and is not overwritten",
            )),
            _ => Ok(()),
        }
    }

    pub fn write_licence(&self, folder: &Path) -> Result<(), LabError> {
        if let Some(text) = self.licence_text() {
            destination::write(&folder.join(LICENCE_FILE), |out| {
                out.write_all(text.as_bytes())
            })?;
        }
        Ok(())
    }
}
