//! Users' text, made harmless for each place where it is shown, and columns of it.

use std::borrow::Cow;
use std::io::{self, Write};
use std::iter;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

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

/// Text for LaTeX that needs no package, and may start a row of a table.
pub fn for_latex(text: &str) -> String {
    let escaped = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        // These would be read as an argument of the line break before, or join in a ligature.
        '[' | ']' | '*' | '\'' => format!("{{{character}}}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '`' => "\\textasciigrave{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        plain => plain.into(),
    };
    String::from_iter(for_terminal(text).chars().map(escaped)).replace("--", "-{}-{}")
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

/// `text` in at most `width` columns. Its middle gives way, as names differ most at their ends.
pub fn shortened(text: &str, width: usize) -> Cow<'_, str> {
    if text.width() <= width {
        return text.into();
    }
    let fitting = |characters: &mut dyn Iterator<Item = char>, mut room: usize| {
        let fits = |character: &char| {
            let left = room.checked_sub(character.width().unwrap_or(0));
            left.inspect(|&left| room = left).is_some()
        };
        characters
            .take_while(fits)
            .map(char::len_utf8)
            .sum::<usize>()
    };
    let room = width.saturating_sub(1);
    let head = fitting(&mut text.chars(), room / 2);
    let tail = fitting(&mut text.chars().rev(), room.div_ceil(2));
    format!("{}…{}", &text[..head], &text[text.len() - tail..]).into()
}

/// `text` broken at blanks into lines of at most `width` columns, of which the later are indented.
pub fn wrapped(text: &str, width: usize) -> String {
    const INDENT: &str = "  ";
    let mut words = text.split(' ');
    let mut lines = Vec::from_iter(words.next().map(String::from));
    for word in words {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => line.extend([" ", word]),
            _ => lines.push(format!("{INDENT}{word}")),
        }
    }
    lines.join("\n")
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The blanks between two columns.
pub const COLUMN_GAP: usize = 2;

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
        let widest = |column: usize| {
            let cells = self.rows.iter().filter_map(|cells| cells.get(column));
            cells.map(|cell| cell.width()).max().unwrap_or(0)
        };
        let layout = self.layout((0..self.headings.len()).map(widest));
        let mut lines = [&self.headings].into_iter().chain(&self.rows);
        lines.try_for_each(|cells| writeln!(out, "{}", layout.line(cells)))
    }

    /// One that fits the headings, and has the first columns at least `widths` wide.
    pub fn layout(&self, widths: impl IntoIterator<Item = usize>) -> Layout {
        let widths = self
            .headings
            .iter()
            .zip(widths.into_iter().chain(iter::repeat(0)));
        Layout {
            widths: widths
                .map(|(heading, width)| heading.width().max(width))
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
    pub fn line(&self, cells: &[String]) -> String {
        let mut line = String::new();
        for (column, cell) in cells.iter().map(|cell| for_terminal(cell)).enumerate() {
            let padding = self.widths[column].saturating_sub(cell.width());
            // The last column is not padded: it may be very long in a single row.
            let [before, after] = match self.to_the_right[column] {
                true => [padding, COLUMN_GAP],
                false if column + 1 == self.widths.len() => [0, 0],
                false => [0, padding + COLUMN_GAP],
            };
            line.extend(
                iter::repeat_n(' ', before)
                    .chain(cell.chars())
                    .chain(iter::repeat_n(' ', after)),
            );
        }
        line.trim_end().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_fitted_by_its_columns_and_not_its_bytes() {
        assert_eq!(shortened("core/alu/result[12]", 12), "core/…lt[12]");
        assert_eq!(shortened("加法器的进位输出", 8), "加…输出");
        assert_eq!(shortened("carry", 5), "carry");
        assert_eq!(
            wrapped("  or   4 optimal, 1 none", 18),
            "  or   4 optimal,\n  1 none"
        );
    }

    #[test]
    fn names_stay_text() {
        assert_eq!(for_terminal("a\x1b[2J\n"), "a\\u{1b}[2J\\n");
        assert_eq!(for_html("<b x=\"1\">&"), "&lt;b x=&quot;1&quot;&gt;&amp;");
        assert_eq!(
            for_latex("[a_b]--\\x 5%"),
            r"{[}a\_b{]}-{}-{}\textbackslash{}x 5\%"
        );
        assert_eq!(for_file_name("../a b/$(c).1"), "_._a_b___c_.1");
        for name in ["=1+1", "'quoted", "plain"] {
            assert!(!for_csv(name).starts_with('='));
            assert_eq!(from_csv(&for_csv(name)), name);
        }
    }
}
