//! A closed prenex QBF: writing it for any solver, evaluating it, and checking a certificate of it.

use std::io::{self, Write};

use super::{Prefix, evaluate};
use crate::encode::{Formula, QbfFormat, Quantifier, clausify, write_qcir, write_qdimacs};
use crate::external::Answer;
use crate::sat::{Cnf, Literal, Solver};
use crate::system::budget::{Budget, Exhausted};

/// Variables beyond those of a file, with which any matrix can be written as a gate.
const SPARE_VARIABLES: usize = 2;

pub struct Qbf {
    /// No block is empty, and the quantifiers alternate.
    prefix: Prefix,
    matrix: Formula,
    root: Literal,
    /// The variables are not called as in the file.
    pub is_renumbered: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum CertificateCheck {
    /// It proves the verdict.
    Valid,
    Invalid,
    Inconclusive,
}

/// Adds a block to the inner end of `prefix`.
fn quantify(prefix: &mut Prefix, quantifier: Quantifier, mut variables: Vec<Literal>) {
    match prefix.last_mut() {
        _ if variables.is_empty() => {}
        Some((last, block)) if *last == quantifier => block.append(&mut variables),
        _ => prefix.push((quantifier, variables)),
    }
}

impl Qbf {
    pub(super) fn empty_matrix(variables: usize) -> Formula {
        Formula::new(variables + SPARE_VARIABLES)
    }

    /// `matrix` began as [`Qbf::empty_matrix`].
    pub(super) fn new(blocks: Prefix, matrix: Formula, root: Literal, is_renumbered: bool) -> Qbf {
        let mut prefix = Vec::new();
        for (quantifier, variables) in blocks {
            quantify(&mut prefix, quantifier, variables);
        }
        Qbf {
            prefix,
            matrix,
            root,
            is_renumbered,
        }
    }

    pub(super) fn of_clauses(blocks: Prefix, cnf: &Cnf) -> Qbf {
        let mut matrix = Qbf::empty_matrix(cnf.variable_count());
        let clauses = Vec::from_iter(cnf.clauses().map(|it| matrix.or(it.iter().copied())));
        let root = matrix.and(clauses);
        Qbf::new(blocks, matrix, root, false)
    }

    /// Writes a formula of the same truth value, whose variables include these.
    pub fn write(mut self, format: QbfFormat, out: &mut dyn Write) -> io::Result<()> {
        let variables = self.matrix.variable_count() as Literal;
        if !self.matrix.is_gate(self.root) {
            // Solvers stumble over a matrix that is a constant or a literal. This one is true if
            // both spare variables can be set.
            let (x, y) = (variables - 1, variables);
            let needs_root = self.matrix.or([-x, self.root]);
            let sets_x = [y, -y].map(|y| self.matrix.or([x, y]));
            self.root = self.matrix.and(sets_x.into_iter().chain([needs_root]));
            quantify(&mut self.prefix, Quantifier::Exists, vec![x, y]);
        }
        if format != QbfFormat::Qdimacs {
            let free_block = format == QbfFormat::QcirWithFreeBlock;
            return write_qcir(free_block, &self.prefix, &self.matrix, self.root, &[], out)
                .map(drop);
        }
        let cnf = clausify(&self.matrix, self.root, 0).cnf;
        let gates = variables + 1..=cnf.variable_count() as Literal;
        quantify(&mut self.prefix, Quantifier::Exists, gates.collect());
        write_qdimacs(&self.prefix, &cnf, &[], out)
    }

    /// Its truth value, by exhaustive evaluation.
    pub fn truth(&self, budget: Budget) -> Result<bool, Exhausted> {
        evaluate::truth(&self.prefix, &self.matrix, self.root, &[], budget)
    }

    /// The outermost block, if it is that of the player who wins by `answer`.
    fn winning_block(&self, answer: &Answer) -> Option<&[Literal]> {
        let (quantifier, block) = self.prefix.first()?;
        ((*quantifier == Quantifier::Exists) == answer.sat).then_some(block)
    }

    /// As [`Qbf::check`]. Where that shows nothing, evaluates what the given values leave.
    pub fn check_exhaustively(&self, answer: &Answer, budget: Budget) -> CertificateCheck {
        let checked = self.check(answer, budget);
        let block = self.winning_block(answer).unwrap_or_default();
        let literals = block.iter().flat_map(|&it| [it, -it]);
        let given = Vec::from_iter(literals.filter(|it| answer.values.contains(it)));
        if checked != CertificateCheck::Inconclusive || given.is_empty() {
            return checked;
        }
        match evaluate::truth(&self.prefix, &self.matrix, self.root, &given, budget) {
            Ok(truth) if truth == answer.sat => CertificateCheck::Valid,
            Ok(_) => CertificateCheck::Invalid,
            Err(Exhausted) => CertificateCheck::Inconclusive,
        }
    }

    /// Whether the values of the outermost block in `answer` prove its verdict.
    ///
    /// One SAT call shows that if at most one more block follows. Values that are left out are
    /// tried as false, and the solver is not blamed if that fails.
    pub fn check(&self, answer: &Answer, budget: Budget) -> CertificateCheck {
        let Some(outer) = self
            .winning_block(answer)
            .filter(|_| self.prefix.len() <= 2)
        else {
            return CertificateCheck::Inconclusive;
        };
        let is_given = |it: &Literal| answer.values.contains(it) || answer.values.contains(&-it);
        if !outer.iter().any(is_given) {
            return CertificateCheck::Inconclusive;
        }
        let value = |&it: &Literal| if answer.values.contains(&it) { it } else { -it };
        let opponent_wins = if answer.sat { -self.root } else { self.root };
        let mut cnf = clausify(&self.matrix, opponent_wins, 0).cnf;
        outer.iter().for_each(|variable| cnf.add([value(variable)]));
        match Solver::new(cnf).solve(&[], budget) {
            Ok(false) => CertificateCheck::Valid,
            Ok(true) if outer.iter().all(is_given) => CertificateCheck::Invalid,
            _ => CertificateCheck::Inconclusive,
        }
    }
}
