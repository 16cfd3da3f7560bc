//! Clause sets.

/// A variable from 1 up, negative when negated, as in DIMACS.
pub type Literal = i32;

#[derive(Clone, Debug, Default)]
pub struct Cnf {
    variables: usize,
    clauses: usize,
    /// Every clause, each followed by a 0.
    literals: Vec<Literal>,
}

impl Cnf {
    pub fn with_variables(variables: usize) -> Cnf {
        Cnf {
            variables,
            ..Cnf::default()
        }
    }

    pub fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables as Literal
    }

    /// Adds variables until there are at least `count`.
    pub fn reserve_variables(&mut self, count: usize) {
        self.variables = self.variables.max(count);
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.literals.extend(clause);
        self.literals.push(0);
        self.clauses += 1;
    }

    pub fn variable_count(&self) -> usize {
        self.variables
    }

    pub fn clause_count(&self) -> usize {
        self.clauses
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        self.clauses_from(0)
    }

    /// A position from which [`Cnf::clauses_from`] lists the clauses added later.
    pub(super) fn end(&self) -> usize {
        self.literals.len()
    }

    pub(super) fn clauses_from(&self, position: usize) -> impl Iterator<Item = &[Literal]> {
        self.literals[position..]
            .split_inclusive(|&literal| literal == 0)
            .map(|clause| &clause[..clause.len() - 1])
    }
}
