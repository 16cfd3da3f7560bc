//! Turns the paths that Yosys knows back into the user's, in messages and `src` attributes.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::path::Path;

use super::sources::{Source, Sources, is_in_word};
use crate::format::read::error::Spot;
use crate::format::read::quote::Quoted;
use crate::format::read::source;

impl Source<'_> {
    /// After an unclosed comment, Yosys counts on past the end.
    fn spot(&self, line: u32) -> Spot {
        Spot {
            file: (!self.is_circuit).then(|| self.file_name.as_str().into()),
            line: Some(line.min(self.last_line)),
        }
    }
}

impl Sources<'_> {
    /// The place of `path:line`, with anything after the number.
    pub fn spot(&self, place: &str) -> Option<Spot> {
        let (path, rest) = place.split_once(':')?;
        let line = leading_number(rest).filter(|&line| line > 0)?;
        let mut files = self.files.iter();
        Some(match files.find(|it| it.copy == path || it.alias == path) {
            Some(file) if file.copy == path => file.spot(file.last_line),
            Some(file) => file.spot(line),
            None => Spot {
                file: Some(self.for_user(path).into()),
                line: Some(line),
            },
        })
    }

    /// That of a statement, which may have no place.
    pub fn spot_of(&self, place: Option<&str>) -> Spot {
        place.and_then(|it| self.spot(it)).unwrap_or_default()
    }

    /// The place and the cause in a line that Yosys printed with `label`.
    pub fn located(&self, message: &str, label: &str) -> (Spot, Quoted) {
        let (before, cause) = message.split_once(label).unwrap_or(("", message));
        let mut within = cause.match_indices(&self.links[0].0);
        let spot = (self.spot(before))
            .or_else(|| within.find_map(|(at, _)| self.spot(&cause[at..])))
            .or_else(|| self.line_naming(cause));
        (
            spot.unwrap_or_default(),
            Quoted::long(&self.for_user(cause)),
        )
    }

    /// The text of the file that `spot` is in.
    pub fn text_at(&self, spot: &Spot) -> Option<Cow<'_, str>> {
        match &spot.file {
            Some(file) => self.text_of(file),
            None => Some(Cow::Borrowed(
                &self.files.iter().find(|it| it.is_circuit)?.text,
            )),
        }
    }

    /// A file that Yosys found by itself, such as an included one, is read anew.
    pub fn text_of(&self, file: &str) -> Option<Cow<'_, str>> {
        match self.files.iter().find(|it| it.file_name == file) {
            Some(known) => Some(Cow::Borrowed(&known.text)),
            None => source::text_of(Path::new(file)).ok().map(Cow::Owned),
        }
    }

    fn for_user(&self, text: &str) -> String {
        let files = self.files.iter();
        let text = files.fold(text.to_owned(), |text, it| {
            text.replace(&it.alias, &it.file_name)
        });
        self.links.iter().fold(text, |text, (link, folder)| {
            text.replace(&format!("{link}/"), &folder.join("").to_string_lossy())
        })
    }

    /// Many messages give no line but quote names, so this finds the first name, with most of
    /// the others on its line.
    fn line_naming(&self, cause: &str) -> Option<Spot> {
        let quoted = cause.split('`').skip(1);
        let names = quoted.filter_map(|part| part.split(['\'', ' ']).next());
        let names = names.map(|name| name.trim_start_matches('\\').trim_end_matches('.'));
        let names: Vec<&str> = names.filter(|name| !name.is_empty()).take(8).collect();
        let score = |line: &str| {
            let code = line.split("//").next().unwrap_or_default();
            let stands_alone = |(at, name): (usize, &str)| {
                !code[..at].ends_with(is_in_word)
                    && !code[at + name.len()..].starts_with(is_in_word)
            };
            let is_there = |name: &str| code.match_indices(name).any(stands_alone);
            match names.split_first() {
                Some((subject, others)) if is_there(subject) => {
                    1 + others.iter().filter(|name| is_there(name)).count()
                }
                _ => 0,
            }
        };
        let scored = self.files.iter().flat_map(|file| {
            let lines = (1..).zip(file.text.lines());
            lines.map(move |(number, line)| (score(line), file, number))
        });
        let best = scored.min_by_key(|&(score, file, _)| Reverse((score, file.is_circuit)));
        let best = best.filter(|&(score, ..)| score > 0);
        best.map(|(_, file, line)| file.spot(line))
    }
}

fn leading_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}
