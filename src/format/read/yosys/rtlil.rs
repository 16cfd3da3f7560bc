//! Yosys's own text format, as far as it is needed to look at a design and to rewrite parts of it.

use std::iter;

use rustc_hash::FxHashMap;

/// A line, or a cell or process with its lines.
#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    /// The lines of attributes before it.
    pub attributes: &'a str,
    /// Its first line, with the line end.
    pub head: &'a str,
    /// Its other lines, with the `end`.
    pub body: &'a str,
}

pub(super) fn statements(mut text: &str) -> impl Iterator<Item = Statement<'_>> {
    iter::from_fn(move || {
        let mut take = |length: &dyn Fn(&str) -> Option<usize>| {
            let taken;
            (taken, text) = text.split_at(length(text).unwrap_or(text.len()));
            taken
        };
        let attributes = take(&|text| {
            let lines = text.split_inclusive('\n');
            Some(
                lines
                    .take_while(|it| keyword(it) == "attribute")
                    .map(str::len)
                    .sum(),
            )
        });
        let head = take(&|text| Some(text.find('\n')? + 1));
        let body = take(&|text| match keyword(head) {
            "cell" | "process" if text.starts_with("  end\n") => Some("  end\n".len()),
            "cell" | "process" => Some(text.find("\n  end\n")? + "\n  end\n".len()),
            _ => Some(0),
        });
        (!head.is_empty()).then_some(Statement {
            attributes,
            head,
            body,
        })
    })
}

pub(super) fn keyword(line: &str) -> &str {
    line.split_ascii_whitespace().next().unwrap_or_default()
}

/// All that follows the keyword.
pub(super) fn operands(line: &str) -> &str {
    line.trim_ascii()[keyword(line).len()..].trim_ascii_start()
}

pub(super) fn indentation(line: &str) -> usize {
    line.len() - line.trim_ascii_start().len()
}

/// The place in the source, if this line is the attribute that gives it.
pub(super) fn source_place(line: &str) -> Option<&str> {
    let place = line.trim_ascii().strip_prefix("attribute \\src \"")?;
    place.strip_suffix('"')
}

/// Whether a signal, as it is printed, has a constant with one of these `digits`.
pub(super) fn has_constant(signal: &str, digits: &[char]) -> bool {
    let words = signal.split_ascii_whitespace();
    let mut constants = words.filter(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    constants.any(|constant| constant.contains(digits))
}

impl<'a> Statement<'a> {
    pub fn keyword(&self) -> &'a str {
        keyword(self.head)
    }

    /// Of a cell.
    pub fn kind(&self) -> Option<&'a str> {
        (self.keyword() == "cell").then(|| keyword(operands(self.head)))
    }

    pub fn name(&self) -> &'a str {
        self.head
            .split_ascii_whitespace()
            .next_back()
            .unwrap_or_default()
    }

    /// The number after `option`, as in `wire width 8`.
    pub fn option(&self, option: &str) -> Option<i64> {
        let mut words = self.head.split_ascii_whitespace();
        words.find(|word| *word == option)?;
        words.next()?.parse().ok()
    }

    pub fn source_place(&self) -> Option<&'a str> {
        self.attributes.lines().find_map(source_place)
    }

    /// Of a cell: each `connect` or each `parameter`, as a name and a value.
    pub fn entries(&self, kind: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let lines = self.body.lines().filter(move |line| keyword(line) == kind);
        let entries = lines.map(|line| operands(line).trim_start_matches("signed "));
        entries.map(|entry| (keyword(entry), operands(entry)))
    }

    pub fn entry(&self, kind: &str, name: &str) -> &'a str {
        let entry = self.entries(kind).find(|(given, _)| *given == name);
        entry.map_or("", |(_, value)| value)
    }

    pub fn write(&self, out: &mut String) {
        out.extend([self.attributes, self.head, self.body]);
    }
}

/// Each bit as it is printed, the least significant first.
pub(super) type Signal = Vec<String>;

pub(super) fn constant(digit: char, width: usize) -> Signal {
    vec![format!("1'{digit}"); width]
}

pub(super) fn wire(name: &str, width: usize) -> Signal {
    (0..width).map(|at| format!("{name} [{at}]")).collect()
}

pub(super) fn printed(signal: &[String]) -> String {
    let bits = Vec::from_iter(signal.iter().rev().map(String::as_str));
    format!("{{ {} }}", bits.join(" "))
}

/// The widths of the wires of the module that is being read.
#[derive(Default)]
pub(super) struct Wires<'a>(FxHashMap<&'a str, usize>);

impl<'a> Wires<'a> {
    pub fn note(&mut self, statement: &Statement<'a>) {
        match statement.keyword() {
            "module" => self.0.clear(),
            "wire" => {
                let width = statement.option("width").unwrap_or(1);
                self.0.insert(statement.name(), width as usize);
            }
            _ => {}
        }
    }

    /// The signals that `text` lists, with or without commas between them.
    pub fn signals(&self, text: &str) -> Vec<Signal> {
        let (mut signals, mut concatenation) = (Vec::new(), None::<Vec<Signal>>);
        for word in text.split_ascii_whitespace() {
            let parts = concatenation.as_mut().unwrap_or(&mut signals);
            match word {
                "," => {}
                "{" => concatenation = Some(Vec::new()),
                "}" => {
                    let parts = concatenation.take().unwrap_or_default();
                    signals.push(parts.into_iter().rev().flatten().collect());
                }
                _ if word.starts_with('[') => {
                    parts.last_mut().into_iter().for_each(|it| slice(it, word))
                }
                _ => parts.push(self.chunk(word)),
            }
        }
        signals
    }

    pub fn signal(&self, text: &str) -> Signal {
        self.signals(text).concat()
    }

    fn chunk(&self, word: &str) -> Signal {
        if let Ok(integer) = word.parse::<i64>() {
            return (0..32)
                .map(|at| format!("1'{}", integer >> at & 1))
                .collect();
        }
        match (self.0.get(word), word.split_once('\'')) {
            (None, Some((width, digits))) => {
                // A constant of only x or only z has one digit.
                let digits = digits.trim_start_matches('s').chars().rev().cycle();
                let digits = digits.take(width.parse().unwrap_or(0));
                digits.map(|digit| format!("1'{digit}")).collect()
            }
            (width, _) => wire(word, width.copied().unwrap_or(1)),
        }
    }
}

/// `range` is `[3]` or `[7:4]`, counted from the least significant bit.
fn slice(signal: &mut Signal, range: &str) {
    let mut ends = range
        .trim_matches(['[', ']'])
        .split(':')
        .flat_map(str::parse::<usize>);
    let high = ends.next().unwrap_or(0);
    signal.truncate(high + 1);
    signal.drain(..ends.next().unwrap_or(high).min(signal.len()));
}
