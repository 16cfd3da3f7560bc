//! Reading QDIMACS 1.1 and group CNF.
//!
//! As solvers do, this also takes comments anywhere, clauses over several lines, empty clauses and
//! blocks, and two blocks of one quantifier in a row. The header's counts must hold, since they
//! alone show that a file was cut short.

use rustc_hash::FxHashSet;

use super::gcnf::Gcnf;
use super::qbf::Qbf;
use super::syntax::{Line, Syntax};
use super::{MOST_VARIABLES, Malformed, Prefix, last_line, quoted, statements};
use crate::encode::Quantifier;
use crate::sat::{Cnf, Literal};

/// The clauses after a header, which come one word at a time.
struct Matrix {
    declared_variables: usize,
    declared_clauses: usize,
    /// It has as many variables as the highest that has been named.
    cnf: Cnf,
    open_clause: Vec<Literal>,
}

impl Matrix {
    fn new(declared_variables: usize, declared_clauses: usize) -> Matrix {
        Matrix {
            declared_variables,
            declared_clauses,
            cnf: Cnf::default(),
            open_clause: Vec::new(),
        }
    }

    /// The literal that `word` is, or 0.
    fn literal(&mut self, word: &str) -> Result<Literal, String> {
        let literal: Literal =
            (word.parse()).map_err(|_| format!("{} is not a literal", quoted(word)))?;
        let variable = literal.unsigned_abs() as usize;
        if variable > self.declared_variables {
            let declared = self.declared_variables;
            return Err(format!(
                "variable {variable} is beyond the {declared} that the header declares"
            ));
        }
        if variable > MOST_VARIABLES {
            return Err(format!(
                "variable {variable} is beyond the limit of {MOST_VARIABLES}"
            ));
        }
        self.cnf.reserve_variables(variable);
        Ok(literal)
    }

    fn take(&mut self, word: &str) -> Result<(), String> {
        let literal = self.literal(word)?;
        if self.cnf.clause_count() == self.declared_clauses {
            let declared = self.declared_clauses;
            return Err(format!(
                "there are more clauses than the {declared} that the header declares"
            ));
        }
        match literal {
            0 => self.cnf.add(self.open_clause.drain(..)),
            _ => self.open_clause.push(literal),
        }
        Ok(())
    }

    fn has_begun(&self) -> bool {
        self.cnf.clause_count() > 0 || !self.open_clause.is_empty()
    }

    fn finish(self, text: &str) -> Result<Cnf, Malformed> {
        let (found, declared) = (self.cnf.clause_count(), self.declared_clauses);
        let cause = if !self.open_clause.is_empty() {
            "the last clause does not end with 0".into()
        } else if found < declared {
            format!(
                "the file ends after {found} of the {declared} clauses that the header declares"
            )
        } else {
            return Ok(self.cnf);
        };
        Err(Malformed::at(last_line(text), cause))
    }
}

/// The counts in the `first` statement of `text`, which must have the form of `pattern`.
fn header<const COUNTS: usize>(
    first: Option<(usize, &str)>,
    pattern: &str,
    text: &str,
) -> Result<[usize; COUNTS], Malformed> {
    let Some((line, statement)) = first else {
        let cause = format!("the file has no header `{pattern}`");
        return Err(Malformed::at(last_line(text), cause));
    };
    let mut words = statement.split_whitespace();
    let is_named = words.by_ref().take(2).eq(pattern.split(' ').take(2));
    let counts: Option<Vec<usize>> = words.map(|word| word.parse().ok()).collect();
    let counts = counts
        .filter(|_| is_named)
        .and_then(|it| it.try_into().ok());
    counts.ok_or_else(|| {
        let cause = format!("expected `{pattern}`, not {}", quoted(statement));
        Malformed::at(line, cause)
    })
}

/// The number of variables in the header, the blocks as they are written, and the clauses.
fn qdimacs_parts(text: &str) -> Result<(usize, Prefix, Cnf), Malformed> {
    let mut statements = statements(text, 'c');
    let [variables, clauses] = header(statements.next(), "p cnf VARIABLES CLAUSES", text)?;
    let mut matrix = Matrix::new(variables, clauses);
    let (mut prefix, mut bound) = (Vec::new(), FxHashSet::default());
    for (line, statement) in statements {
        let mut words = statement.split_whitespace().peekable();
        let taken = match words.next_if(|word| ["a", "e"].contains(word)) {
            None => words.try_for_each(|word| matrix.take(word)),
            Some(_) if matrix.has_begun() => Err("a quantifier block follows a clause".into()),
            Some(letter) => block(words, &mut matrix, &mut bound).map(|block| match letter {
                "a" => prefix.push((Quantifier::ForAll, block)),
                _ => prefix.push((Quantifier::Exists, block)),
            }),
        };
        taken.map_err(|cause| Malformed::at(line, cause))?;
    }
    Ok((variables, prefix, matrix.finish(text)?))
}

pub fn syntax(text: &str) -> Result<Syntax, Malformed> {
    let (variables, prefix, cnf) = qdimacs_parts(text)?;
    Ok(Syntax {
        declared: variables.min(MOST_VARIABLES) as Literal,
        free: None,
        prefix,
        lines: cnf.clauses().map(|it| Line::clause(it.into())).collect(),
        output: None,
    })
}

pub fn qdimacs(text: &str) -> Result<Qbf, Malformed> {
    let (_, mut prefix, cnf) = qdimacs_parts(text)?;
    let mut bound = FxHashSet::from_iter(prefix.iter().flat_map(|(_, block)| block).copied());
    // The standard makes free variables existential and outermost.
    let used = cnf.clauses().flatten().map(|literal| literal.abs());
    let free = Vec::from_iter(used.filter(|&variable| bound.insert(variable)));
    prefix.insert(0, (Quantifier::Exists, free));
    Ok(Qbf::of_clauses(prefix, &cnf))
}

/// The variables of a quantifier block, which join those that are `bound`.
fn block<'t>(
    words: impl Iterator<Item = &'t str>,
    matrix: &mut Matrix,
    bound: &mut FxHashSet<Literal>,
) -> Result<Vec<Literal>, String> {
    let variables = words.map(|word| matrix.literal(word));
    let mut variables: Vec<Literal> = variables.collect::<Result<_, _>>()?;
    if variables.pop() != Some(0) {
        return Err("the quantifier block does not end with 0".into());
    }
    for &variable in &variables {
        if variable <= 0 {
            return Err(format!("{variable} is no variable to quantify"));
        }
        if !bound.insert(variable) {
            return Err(format!("variable {variable} is quantified twice"));
        }
    }
    Ok(variables)
}

pub fn gcnf(text: &str) -> Result<Gcnf, Malformed> {
    let mut statements = statements(text, 'c');
    let pattern = "p gcnf VARIABLES CLAUSES GROUPS";
    let [variables, clauses, last_group] = header(statements.next(), pattern, text)?;
    let (mut matrix, mut groups) = (Matrix::new(variables, clauses), Vec::new());
    for (line, statement) in statements {
        for word in statement.split_whitespace() {
            let taken = match groups.len() == matrix.cnf.clause_count() {
                true => group(word, last_group).map(|group| groups.push(group)),
                false => matrix.take(word),
            };
            taken.map_err(|cause| Malformed::at(line, cause))?;
        }
    }
    let clauses = matrix.finish(text)?;
    if groups.len() > clauses.clause_count() {
        return Err(Malformed::at(
            last_line(text),
            "the last group has no clause",
        ));
    }
    Ok(Gcnf {
        clauses,
        groups,
        last_group,
    })
}

/// The number in a word such as `{3}`.
fn group(word: &str, last_group: usize) -> Result<usize, String> {
    let number = word.strip_prefix('{').and_then(|it| it.strip_suffix('}'));
    match number.and_then(|number| number.parse().ok()) {
        Some(group) if group <= last_group => Ok(group),
        Some(group) => Err(format!(
            "group {group} is beyond the {last_group} that the header declares"
        )),
        None => Err(format!(
            "a clause starts with its group, such as {{1}}, and not with {}",
            quoted(word)
        )),
    }
}
