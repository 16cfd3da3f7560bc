//! The syntax of Liberty: groups that hold attributes and further groups.

use crate::format::read::error::{Cause, Fault};
use crate::format::read::flaw::Flaw;

/// The groups that bear on logic. The others, which are nearly all of a file, are skipped.
const KEPT: [&str; 9] = [
    "library", "cell", "type", "pin", "pg_pin", "bus", "bundle", "ff", "latch",
];
/// No kept group lies deeper than a pin of a bus of a cell of a library.
const DEEPEST: usize = 4;

#[derive(Default)]
pub(super) struct Group<'a> {
    pub kind: &'a str,
    pub arguments: Vec<&'a str>,
    pub line: u32,
    pub attributes: Vec<Attribute<'a>>,
    pub groups: Vec<Group<'a>>,
    /// The first statement that could not be read, in it or in a group of it that is no cell.
    pub damage: Option<(u32, Flaw)>,
}

#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    pub name: &'a str,
    /// Without its quotes; for `name(a, b)`, all between the parentheses.
    pub value: &'a str,
    pub line: u32,
}

impl<'a> Group<'a> {
    pub fn attribute(&self, name: &str) -> Option<Attribute<'a>> {
        self.attributes.iter().rfind(|it| it.name == name).copied()
    }

    pub fn value(&self, name: &str) -> Option<&'a str> {
        self.attribute(name).map(|attribute| attribute.value)
    }

    pub fn all(&self, kind: &str) -> impl Iterator<Item = &Group<'a>> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }
}

/// A group without a kind that holds the whole text.
pub(super) fn parse(text: &str) -> Result<Group<'_>, Fault> {
    let (mut scanner, mut file) = (
        Scanner {
            rest: text,
            line: 1,
        },
        Group::default(),
    );
    scanner.fill(&mut file, 0)?;
    Ok(file)
}

pub(super) fn list(text: &str) -> impl Iterator<Item = &str> {
    let is_separator = |c: char| c.is_whitespace() || ",\"\\".contains(c);
    text.split(is_separator).filter(|item| !item.is_empty())
}

struct Scanner<'a> {
    rest: &'a str,
    line: u32,
}

impl<'a> Scanner<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count() as u32;
        taken
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.starts_with(mark) && !self.take(1).is_empty()
    }

    /// The length of the comment, string or continuation that comes next. It may run to the end.
    fn opaque_length(&self) -> Option<usize> {
        let through = |start: usize, end: &str| {
            let length = self.rest[start..].find(end);
            length.map_or(self.rest.len(), |length| start + length + end.len())
        };
        match self.rest.as_bytes() {
            [b'/', b'*', ..] => Some(through(2, "*/")),
            [b'/', b'/', ..] => Some(self.rest.find('\n').unwrap_or(self.rest.len())),
            [b'"', ..] => Some(through(1, "\"")),
            [b'\\', ..] => {
                let after = self.rest[1..].trim_start_matches([' ', '\t', '\r']);
                (after.starts_with('\n')).then(|| self.rest.len() - after.len() + 1)
            }
            _ => None,
        }
    }

    fn skip_blanks(&mut self) {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            match self.opaque_length() {
                Some(length) if !self.rest.starts_with('"') => self.take(length),
                _ => return,
            };
        }
    }

    /// The text up to one of `ends` that is outside strings and comments.
    fn until(&mut self, ends: &[u8]) -> &'a str {
        let start = self.rest;
        loop {
            let is_mark = |byte| ends.contains(&byte) || b"/\"\\".contains(&byte);
            self.take(
                self.rest
                    .bytes()
                    .position(is_mark)
                    .unwrap_or(self.rest.len()),
            );
            match (self.opaque_length(), self.rest.bytes().next()) {
                (Some(length), _) => self.take(length),
                (None, Some(byte)) if !ends.contains(&byte) => self.take(1),
                _ => return &start[..start.len() - self.rest.len()],
            };
        }
    }

    fn cut_off(&self) -> Fault {
        Cause::Truncated("a group of the library is not closed").at(self.line)
    }

    fn skip_group(&mut self) -> Result<(), Fault> {
        let mut depth = 1usize;
        while depth > 0 {
            self.until(b"{}");
            match () {
                () if self.eat('{') => depth += 1,
                () if self.eat('}') => depth -= 1,
                () => return Err(self.cut_off()),
            }
        }
        Ok(())
    }

    /// Reads statements up to the end of the group.
    fn fill(&mut self, group: &mut Group<'a>, depth: usize) -> Result<(), Fault> {
        loop {
            self.skip_blanks();
            match () {
                () if self.eat(';') => {}
                () if self.eat('}') && depth > 0 => return Ok(()),
                () if !self.rest.is_empty() => self.statement(group, depth)?,
                () if depth == 0 => return Ok(()),
                () => return Err(self.cut_off()),
            }
        }
    }

    fn statement(&mut self, group: &mut Group<'a>, depth: usize) -> Result<(), Fault> {
        let (start, line) = (self.rest, self.line);
        let is_in_name = |c: char| c.is_alphanumeric() || "_.-\"".contains(c);
        let length = self.rest.find(|c| !is_in_name(c));
        let name = self
            .take(length.unwrap_or(self.rest.len()))
            .trim_matches('"');
        self.skip_blanks();
        if self.eat(':') {
            self.skip_blanks();
            let value = self.until(b";\n}");
            let comment = value.find("/*").or(value.find("//"));
            let value = value[..comment.unwrap_or(value.len())].trim();
            let value = value.trim_matches('"');
            group.attributes.push(Attribute { name, value, line });
            return Ok(());
        }
        let value = self.eat('(').then(|| self.until(b"){}"));
        let Some(value) = value.filter(|_| self.eat(')')) else {
            let found = start.lines().next().unwrap_or_default();
            group
                .damage
                .get_or_insert((line, Flaw::Statement(found.into())));
            self.until(b";\n{}");
            return if self.eat('{') {
                self.skip_group()
            } else {
                Ok(())
            };
        };
        self.skip_blanks();
        if !self.eat('{') {
            group.attributes.push(Attribute { name, value, line });
        } else if KEPT.contains(&name) && depth < DEEPEST {
            let mut inner = Group {
                kind: name,
                arguments: list(value).collect(),
                line,
                ..Group::default()
            };
            self.fill(&mut inner, depth + 1)?;
            if name != "cell" && group.damage.is_none() {
                group.damage = inner.damage.clone();
            }
            group.groups.push(inner);
        } else {
            self.skip_group()?;
        }
        Ok(())
    }
}
