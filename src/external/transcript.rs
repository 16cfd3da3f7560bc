//! What it takes to repeat a call by hand, and what that call printed.

use std::ffi::OsStr;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::entry::{INPUT, OUTPUT};
use super::installed::Installed;

/// Of a longer stream, so many bytes are kept from each end.
const END_BYTES: usize = 2048;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Transcript {
    /// For a shell, with a placeholder for the instance.
    command: String,
    stdout: String,
    stderr: String,
}

/// `word` as a POSIX shell reads it back.
fn for_shell(word: &OsStr) -> String {
    let word = word.to_string_lossy();
    let is_plain = |mark: char| mark.is_ascii_alphanumeric() || "-_./=,:+".contains(mark);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// The shell's lines that run `solver` on `instance`, after its `preprocessor` if it has one.
pub(super) fn command_lines(
    solver: &Installed,
    preprocessor: Option<&Installed>,
    instance: &Path,
    preprocessed: &Path,
) -> String {
    let line = |executable: &Installed, input, output| {
        let arguments = executable.filled_arguments(input, output);
        let words = [executable.path.as_os_str()].into_iter();
        let words = words.chain(arguments.iter().map(AsRef::as_ref));
        Vec::from_iter(words.map(for_shell)).join(" ")
    };
    let answer = Path::new("./answer");
    let Some(preprocessor) = preprocessor else {
        return line(solver, instance, answer);
    };
    let mut first = line(preprocessor, instance, preprocessed);
    if !preprocessor.invocation.mentions(OUTPUT) {
        first += &format!(" > {}", for_shell(preprocessed.as_os_str()));
    }
    format!("{first}\n{}", line(solver, preprocessed, answer))
}

fn abridged(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy;
    match bytes.len().saturating_sub(2 * END_BYTES) {
        0 => text(bytes).into(),
        skipped => format!(
            "{}\n[{skipped} bytes are left out]\n{}",
            text(&bytes[..END_BYTES]),
            text(&bytes[END_BYTES + skipped..])
        ),
    }
}

impl Transcript {
    pub(super) fn new(command: String, stdout: &[u8], stderr: &[u8]) -> Transcript {
        Transcript {
            command,
            stdout: abridged(stdout),
            stderr: abridged(stderr),
        }
    }

    /// For a reader who has the `instance` in the current folder. That name needs no quoting.
    pub fn text(&self, instance: &str) -> String {
        let command = self.command.replace(INPUT, &format!("./{instance}"));
        let Transcript { stdout, stderr, .. } = self;
        format!("command:\n{command}\n\nstandard output:\n{stdout}\nstandard error:\n{stderr}")
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    #[test]
    fn a_shell_reads_each_word_back() {
        for word in ["--qdo", "", "a b", "it's", "$(false); *", "two\nlines"] {
            let script = format!("printf %s {}", for_shell(word.as_ref()));
            let shell = Command::new("/bin/sh").args(["-c", &script]).output();
            assert_eq!(shell.unwrap().stdout, word.as_bytes());
        }
    }
}
