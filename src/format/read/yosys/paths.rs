//! Turns the paths that Yosys knows back into the user's, in messages and `src` attributes.

use std::path::Path;

use crate::format::read::error::Spot;
use crate::format::read::quote::Quoted;

pub(super) struct Paths<'a> {
    /// What Yosys calls the file that is being read.
    pub design: String,
    /// Where its text really is; Yosys names this once the text has ended.
    pub copy: String,
    /// What it calls that file's folder, with a slash.
    pub folder: String,
    pub file_name: &'a str,
    pub text: &'a str,
    pub last_line: u32,
}

impl Paths<'_> {
    /// The place of `path:line`, with anything after the number.
    pub fn spot(&self, place: &str) -> Option<Spot> {
        let (path, rest) = place.split_once(':')?;
        let line = leading_number(rest).filter(|&line| line > 0)?;
        Some(match path {
            _ if path == self.copy => Spot::line(self.last_line),
            // After an unclosed comment, Yosys counts on past the end.
            _ if path == self.design => Spot::line(line.min(self.last_line)),
            _ => Spot {
                file: Some(self.for_user(path).into()),
                line: Some(line),
            },
        })
    }

    /// The place and the cause in a line that Yosys printed with `label`.
    pub fn located(&self, message: &str, label: &str) -> (Spot, Quoted) {
        let (before, cause) = message.split_once(label).unwrap_or(("", message));
        let within = cause.match_indices(&self.folder);
        let spot = (self.spot(before))
            .or_else(|| within.filter_map(|(at, _)| self.spot(&cause[at..])).next())
            .or_else(|| self.line_naming(cause).map(Spot::line));
        (
            spot.unwrap_or_default(),
            Quoted::long(&self.for_user(cause)),
        )
    }

    fn for_user(&self, text: &str) -> String {
        let folder = Path::new(self.file_name).parent().unwrap_or(Path::new(""));
        text.replace(&self.design, self.file_name)
            .replace(&self.folder, &folder.join("").to_string_lossy())
    }

    /// Many messages give no line but quote names, so this finds the first name, with most of
    /// the others on its line.
    fn line_naming(&self, cause: &str) -> Option<u32> {
        let quoted = cause.split('`').skip(1);
        let names = quoted.filter_map(|part| part.split(['\'', ' ']).next());
        let names = names.map(|name| name.trim_start_matches('\\').trim_end_matches('.'));
        let names: Vec<&str> = names.filter(|name| !name.is_empty()).take(8).collect();
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let score = |line: &str| {
            let code = line.split("//").next().unwrap_or_default();
            let stands_alone = |(at, name): (usize, &str)| {
                !code[..at].ends_with(is_word) && !code[at + name.len()..].starts_with(is_word)
            };
            let is_there = |name: &str| code.match_indices(name).any(stands_alone);
            match names.split_first() {
                Some((subject, others)) if is_there(subject) => {
                    1 + others.iter().filter(|name| is_there(name)).count()
                }
                _ => 0,
            }
        };
        let scored = (1..).zip(self.text.lines().map(score));
        let best = scored.min_by_key(|&(_, score)| std::cmp::Reverse(score));
        best.filter(|&(_, score)| score > 0).map(|(line, _)| line)
    }
}

pub(super) fn leading_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}
