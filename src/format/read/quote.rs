//! Text from a file, made fit for a message.

use std::fmt;

/// Text from the file, cut short and stripped of anything that would upset a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Quoted(String);

impl From<&str> for Quoted {
    fn from(text: &str) -> Quoted {
        Quoted::cut(text, 100)
    }
}

impl Quoted {
    /// A whole message of another program.
    pub fn long(text: &str) -> Quoted {
        Quoted::cut(text.trim(), 1000)
    }

    pub fn bare(&self) -> &str {
        &self.0
    }

    fn cut(text: &str, length: usize) -> Quoted {
        let mut rest = text.chars().map(|c| match c {
            '\t' => ' ',
            c if c.is_control() => char::REPLACEMENT_CHARACTER,
            c => c,
        });
        let mut shown: String = rest.by_ref().take(length).collect();
        if rest.next().is_some() {
            shown.push_str("...");
        }
        Quoted(shown)
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

/// The first few of what may be millions of names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Listed {
    shown: Vec<Quoted>,
    pub total: usize,
}

impl Listed {
    pub fn new(names: impl ExactSizeIterator<Item = Quoted>) -> Listed {
        Listed {
            total: names.len(),
            shown: names.take(20).collect(),
        }
    }
}

impl fmt::Display for Listed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.shown.iter().map(Quoted::to_string).collect();
        match (names.join(", "), self.total - self.shown.len()) {
            _ if self.total == 0 => f.write_str("none"),
            (names, 0) => f.write_str(&names),
            (names, more) => write!(f, "{names} and {more} more"),
        }
    }
}
