//! Users' text, made harmless for each place where it is shown, and columns of it.

use std::borrow::Cow;
use std::io::{self, Write};
use std::iter;

use unicode_width::UnicodeWidthStr;

/// Control characters would move the cursor or recolour the terminal.
pub fn for_terminal(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars()
        .map(|character| {
            if character.is_control() {
                character.escape_default().to_string()
            } else {
                character.into()
            }
        })
        .collect()
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
pub fn for_csv(text: &str) -> String {
    let prefix = if text.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) {
        "'"
    } else {
        ""
    };
    format!("{prefix}{text}")
}

/// Undoes [`for_csv`].
pub fn from_csv(cell: &str) -> &str {
    cell.strip_prefix('\'').unwrap_or(cell)
}

pub fn for_html(text: &str) -> String {
    [
        ("&", "&amp;"),
        ("<", "&lt;"),
        (">", "&gt;"),
        ("\"", "&quot;"),
        ("'", "&#39;"),
    ]
    .iter()
    .fold(for_terminal(text).into_owned(), |text, (markup, entity)| {
        text.replace(markup, entity)
    })
}

/// Part of a file name that needs no quoting, names no folder and is no option.
pub fn for_file_name(text: &str) -> String {
    let plain = |(position, character): (usize, char)| {
        if character.is_ascii_alphanumeric() || position > 0 && ['-', '.'].contains(&character) {
            character
        } else {
            '_'
        }
    };
    text.chars().take(60).enumerate().map(plain).collect()
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A table of text. A heading that starts with `>` has its column aligned to the right.
pub struct Columns {
    pub headings: Vec<String>,
    pub to_the_right: Vec<bool>,
    pub rows: Vec<Vec<String>>,
}

impl Columns {
    pub fn new<S: AsRef<str>>(headings: impl IntoIterator<Item = S>) -> Columns {
        let split = |heading: S| match heading.as_ref().strip_prefix('>') {
            Some(text) => (text.to_string(), true),
            None => (heading.as_ref().to_string(), false),
        };
        let (headings, to_the_right) = headings.into_iter().map(split).unzip();
        Columns {
            headings,
            to_the_right,
            rows: Vec::new(),
        }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(
            cells
                .into_iter()
                .map(|cell| for_terminal(&cell).into_owned())
                .collect(),
        );
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut layout = self.layout();
        self.rows.iter().for_each(|cells| layout.fit(cells));
        let mut lines = [&self.headings].into_iter().chain(&self.rows);
        lines.try_for_each(|cells| layout.write(cells, out))
    }

    /// One that fits the headings.
    pub fn layout(&self) -> Layout {
        Layout {
            widths: self
                .headings
                .iter()
                .map(|heading| heading.width())
                .collect(),
            to_the_right: self.to_the_right.clone(),
        }
    }
}

/// The widths of a table's columns, for writing rows without keeping them.
pub struct Layout {
    widths: Vec<usize>,
    to_the_right: Vec<bool>,
}

impl Layout {
    pub fn fit(&mut self, cells: &[String]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = for_terminal(cell).width().max(*width);
        }
    }

    pub fn write(&self, cells: &[String], out: &mut dyn Write) -> io::Result<()> {
        let mut line = String::new();
        for (column, cell) in cells.iter().map(|cell| for_terminal(cell)).enumerate() {
            let padding = self.widths[column].saturating_sub(cell.width());
            // The last column is not padded: it may be very long in a single row.
            let [before, after] = match self.to_the_right[column] {
                true => [padding, 2],
                false if column + 1 == self.widths.len() => [0, 0],
                false => [0, padding + 2],
            };
            line.extend(
                iter::repeat_n(' ', before)
                    .chain(cell.chars())
                    .chain(iter::repeat_n(' ', after)),
            );
        }
        writeln!(out, "{}", line.trim_end())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(for_terminal("a\x1b[2J\n"), "a\\u{1b}[2J\\n");
        assert_eq!(for_html("<b x=\"1\">&"), "&lt;b x=&quot;1&quot;&gt;&amp;");
        assert_eq!(for_file_name("../a b/$(c).1"), "_._a_b___c_.1");
        for name in ["=1+1", "'quoted", "plain"] {
            assert!(!for_csv(name).starts_with('='));
            assert_eq!(from_csv(&for_csv(name)), name);
        }
    }
}
