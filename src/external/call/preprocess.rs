//! The first stage of a call, which may decide the formula.

use std::fs;

use super::{Call, Files, NoAnswer};
use crate::external::answer::Verdict;
use crate::external::entry::{InputFormat, OUTPUT};
use crate::external::installed::Installed;
use crate::system::budget::Budget;

impl Call<'_> {
    /// The truth value, if the preprocessor finds it. Otherwise its formula is left for the solver.
    pub(super) fn preprocess(
        &mut self,
        preprocessor: &Installed,
        files: &Files,
        budget: Budget,
    ) -> Result<Option<bool>, NoAnswer> {
        let (code, claimed) =
            self.execute(preprocessor, &files.instance, &files.preprocessed, budget)?;
        let formula = if preprocessor.invocation.mentions(OUTPUT) {
            &fs::read(&files.preprocessed).unwrap_or_default()
        } else {
            fs::write(&files.preprocessed, &self.stdout)
                .map_err(|error| format!("its formula could not be written: {error}"))?;
            &self.stdout
        };
        let formula = String::from_utf8_lossy(formula);
        let qdimacs = self.program.entry.format == InputFormat::Qdimacs;
        let start = if qdimacs { "p " } else { "output" };
        let has_formula = formula
            .lines()
            .any(|line| line.trim_start().starts_with(start));
        let by_code = match claimed[..] {
            [Verdict::Sat] => Some(true),
            [Verdict::Unsat] => Some(false),
            _ => None,
        };
        match (by_code, qdimacs.then(|| evident_truth(&formula)).flatten()) {
            (Some(by_code), Some(by_formula)) if by_code != by_formula => {
                Err(format!("its exit code {code} contradicts the formula that it left").into())
            }
            (None, None) if !has_formula => Err(format!(
                "it exited with code {code} and left no formula{}",
                self.last_words()
            )
            .into()),
            (by_code, by_formula) => Ok(by_code.or(by_formula)),
        }
    }
}

/// The truth value of a QDIMACS formula without clauses or with an empty one.
///
/// The grammar has neither, so a solver may do anything with them.
fn evident_truth(formula: &str) -> Option<bool> {
    let mut lines = formula.lines().map(str::trim_start);
    let header = lines.find(|line| line.starts_with("p "))?;
    let mut literals = lines
        .filter(|line| !line.starts_with(['c', 'a', 'e']))
        .flat_map(str::split_ascii_whitespace)
        .peekable();
    if literals.peek().is_none() {
        return (header.split_ascii_whitespace().nth(3) == Some("0")).then_some(true);
    }
    let mut previous = "0";
    literals
        .any(|literal| std::mem::replace(&mut previous, literal) == "0" && literal == "0")
        .then_some(false)
}

#[cfg(test)]
mod tests {
    use super::evident_truth;

    #[test]
    fn only_a_formula_without_clauses_or_with_an_empty_one_is_evident() {
        for (formula, truth) in [
            ("c x\np cnf 5 0\n", Some(true)),
            ("p cnf 5 0\na 1 0\n", Some(true)),
            ("p cnf 5 1\n0\n", Some(false)),
            ("p cnf 5 2\ne 1 2 0\n1 2 0 0\n", Some(false)),
            ("p cnf 5 1\ne 1 2 0\n1 2\n0\n", None),
            ("p cnf 5 3\ne 1 2 0\n", None),
            ("", None),
        ] {
            assert_eq!(evident_truth(formula), truth, "{formula}");
        }
    }
}
