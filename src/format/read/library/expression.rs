//! The Boolean expressions of Liberty and genlib.

use crate::format::read::flaw::Flaw;

/// One step of an expression in postfix order, which needs no recursion however deep it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Constant(bool),
    Name(String),
    Not,
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Expression(pub Vec<Term>);

/// XOR binds tighter than AND in Liberty, and looser in genlib.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Liberty,
    Genlib,
}

impl Dialect {
    fn precedence(self, operator: &Term) -> u8 {
        match (operator, self) {
            (Term::Or, _) => 0,
            (Term::Xor, Dialect::Genlib) => 1,
            (Term::And, _) => 2,
            (Term::Xor, Dialect::Liberty) => 3,
            _ => 4,
        }
    }

    fn operand(self, word: &str) -> Term {
        match (word, self) {
            ("0", _) | ("CONST0", Dialect::Genlib) => Term::Constant(false),
            ("1", _) | ("CONST1", Dialect::Genlib) => Term::Constant(true),
            _ => Term::Name(word.into()),
        }
    }
}

/// The state of the shunting-yard algorithm.
struct Parser {
    dialect: Dialect,
    terms: Vec<Term>,
    /// `None` is an open parenthesis.
    waiting: Vec<Option<Term>>,
}

impl Parser {
    fn flush_down_to(&mut self, precedence: u8) {
        let dialect = self.dialect;
        let binds = |top: &mut Option<Term>| {
            (top.as_ref()).is_some_and(|top| dialect.precedence(top) >= precedence)
        };
        while let Some(operator) = self.waiting.pop_if(binds) {
            self.terms.extend(operator);
        }
    }

    fn infix(&mut self, operator: Term) {
        self.flush_down_to(self.dialect.precedence(&operator));
        self.waiting.push(Some(operator));
    }

    fn parse(mut self, mut rest: &str) -> Option<Vec<Term>> {
        let is_in_name = |c: char| c.is_alphanumeric() || "_.[]<>$".contains(c);
        let mut after_operand = false;
        while let Some(next) = rest.chars().next() {
            let length = match is_in_name(next) {
                true => rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()),
                false => next.len_utf8(),
            };
            let token;
            (token, rest) = rest.split_at(length);
            if next.is_whitespace() || "\"\\".contains(next) {
                continue;
            }
            // Two operands side by side are a product.
            if after_operand && (is_in_name(next) || "(!".contains(next)) {
                self.infix(Term::And);
                after_operand = false;
            }
            match (next, after_operand) {
                ('(', _) => self.waiting.push(None),
                ('!', _) => self.waiting.push(Some(Term::Not)),
                ('\'', true) => self.terms.push(Term::Not),
                ('&' | '*', true) => self.infix(Term::And),
                ('|' | '+', true) => self.infix(Term::Or),
                ('^', true) => self.infix(Term::Xor),
                (')', true) => {
                    self.flush_down_to(0);
                    self.waiting.pop()?;
                }
                _ if is_in_name(next) => self.terms.push(self.dialect.operand(token)),
                _ => return None,
            }
            after_operand = is_in_name(next) || "')".contains(next);
        }
        self.flush_down_to(0);
        (after_operand && self.waiting.is_empty()).then_some(self.terms)
    }
}

impl Expression {
    pub fn parse(text: &str, dialect: Dialect) -> Result<Expression, Flaw> {
        let parser = Parser {
            dialect,
            terms: Vec::new(),
            waiting: Vec::new(),
        };
        let terms = parser.parse(text).map(Expression);
        terms.ok_or_else(|| Flaw::Expression(text.trim().into()))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|term| match term {
            Term::Name(name) => Some(name.as_str()),
            _ => None,
        })
    }

    /// The name, if it is all that there is.
    pub fn as_name(&self) -> Option<&str> {
        self.names().next().filter(|_| self.0.len() == 1)
    }
}
