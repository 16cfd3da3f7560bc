//! The file lists that simulators take with `-f`.

use std::env;
use std::path::{Path, PathBuf};

use super::options::VerilogOptions;
use crate::format::read::error::{Cause, Fault, ReadError};
use crate::format::read::source;

/// Lists name one another, and must not do so for ever.
const MOST_LISTS: usize = 1000;
const DEEPEST: usize = 32;

impl VerilogOptions {
    /// Adds the files, folders and macros of the list at `path`.
    pub fn add_file_list(&mut self, path: &Path) -> Result<(), ReadError> {
        let mut reader = Reader {
            options: self,
            depth: 0,
            count: 0,
        };
        let outcome = reader.read(path, Base::WorkingDirectory);
        outcome.map_err(|fault| fault.in_file(&path.display().to_string()))
    }
}

/// Where a relative path is looked for first.
#[derive(Clone, Copy)]
enum Base {
    WorkingDirectory,
    List,
}

struct Reader<'o> {
    options: &'o mut VerilogOptions,
    depth: usize,
    count: usize,
}

impl Reader<'_> {
    fn read(&mut self, list: &Path, base: Base) -> Result<(), Fault> {
        let here = |fault: Fault| fault.within(&list.display().to_string());
        let text = source::text_of(list).map_err(|cause| here(cause.into()))?;
        let words = words(&text).map_err(here)?;
        let find = |word: &str| {
            let mut places = [word.into(), list.with_file_name("").join(word)];
            if let Base::List = base {
                places.reverse();
            }
            let found = places.into_iter().find(|place: &PathBuf| place.exists());
            found.ok_or_else(|| Cause::NotFound(word.into()))
        };
        let mut words = words.iter();
        while let Some((line, word)) = words.next() {
            let mut operand = || match words.next() {
                Some((_, operand)) => Ok(operand.as_str()),
                None => Err(Cause::Truncated("the last option has no value")),
            };
            let inner = self.take(word, &mut operand, &find);
            if let Some((inner, base)) = inner.map_err(|cause| here(cause.at(*line)))? {
                self.depth += 1;
                self.read(&inner, base)?;
                self.depth -= 1;
            }
        }
        Ok(())
    }

    /// Returns the list that `word` names, if it names one.
    fn take<'w>(
        &mut self,
        word: &'w str,
        operand: &mut dyn FnMut() -> Result<&'w str, Cause>,
        find: &dyn Fn(&str) -> Result<PathBuf, Cause>,
    ) -> Result<Option<(PathBuf, Base)>, Cause> {
        let (flag, values) = match word {
            "-f" | "-F" | "-v" | "-y" | "-I" | "-D" => (word, vec![operand()?]),
            "-sv" | "-sverilog" => return Ok(None),
            _ if word.starts_with("-I") || word.starts_with("-D") => (&word[..2], vec![&word[2..]]),
            _ if word.starts_with('+') => {
                let mut parts = word[1..].split('+').filter(|part| !part.is_empty());
                (parts.next().unwrap_or(word), parts.collect())
            }
            _ if word.starts_with('-') => (word, Vec::new()),
            _ => ("-v", vec![word]),
        };
        let paths = || {
            values
                .iter()
                .map(|value| find(value))
                .collect::<Result<Vec<_>, _>>()
        };
        match flag {
            "-v" => self.options.sources.extend(paths()?),
            "-y" => self.options.module_folders.extend(paths()?),
            "-I" | "incdir" => self.options.include_folders.extend(paths()?),
            "-D" | "define" => {
                for &value in &values {
                    let definition = value.parse().map_err(|form| Cause::syntax(form, value))?;
                    self.options.macros.push(definition);
                }
            }
            "libext" if values.iter().all(|it| [".v", ".sv"].contains(it)) => {}
            "-f" | "-F" => {
                self.count += 1;
                if self.depth == DEEPEST || self.count > MOST_LISTS {
                    return Err(Cause::EndlessLists);
                }
                let base = if flag == "-f" {
                    Base::WorkingDirectory
                } else {
                    Base::List
                };
                return Ok(Some((find(values[0])?, base)));
            }
            _ => {
                let expected = "a file, +incdir+, +define+, -I, -D, -f, -F, -v or -y";
                return Err(Cause::syntax(expected, word));
            }
        }
        Ok(None)
    }
}

/// Each word with its line. Comments are dropped, and environment variables replaced.
fn words(text: &str) -> Result<Vec<(u32, String)>, Fault> {
    let (mut words, mut in_comment) = (Vec::new(), false);
    for (line, mut rest) in (1..).zip(text.lines()) {
        loop {
            if in_comment {
                let Some((_, after)) = rest.split_once("*/") else {
                    break;
                };
                (rest, in_comment) = (after, false);
            }
            rest = rest.trim_start();
            if rest.is_empty() || rest.starts_with('#') || rest.starts_with("//") {
                break;
            }
            if let Some(after) = rest.strip_prefix("/*") {
                (rest, in_comment) = (after, true);
                continue;
            }
            let mut is_quoted = false;
            let length = rest.find(|c: char| {
                is_quoted ^= c == '"';
                c.is_whitespace() && !is_quoted
            });
            let word;
            (word, rest) = rest.split_at(length.unwrap_or(rest.len()));
            words.push((line, expanded(word).map_err(|cause| cause.at(line))?));
        }
    }
    match in_comment {
        true => Err(Cause::Truncated("a comment is not closed").at(text.lines().count() as u32)),
        false => Ok(words),
    }
}

/// The value of a macro keeps its quotes, and a `$` that names no variable, as in `$clog2(N)`.
fn expanded(word: &str) -> Result<String, Cause> {
    let is_macro = word.starts_with("+define+") || word.starts_with("-D");
    let word = if is_macro {
        word.into()
    } else {
        word.replace('"', "")
    };
    let mut parts = word.split('$');
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let braced = part.strip_prefix(['{', '(']);
        let (name, rest) = braced
            .and_then(|it| it.split_once(['}', ')']))
            .unwrap_or_else(|| {
                let length = part.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
                part.split_at(length.unwrap_or(part.len()))
            });
        match env::var(name) {
            Ok(value) => result.extend([&value, rest]),
            Err(_) if is_macro && braced.is_none() => result.extend(["$", part]),
            Err(_) => return Err(Cause::UnsetVariable(name.into())),
        }
    }
    Ok(result)
}
