//! Reading QCIR-G14. The first line, which names the format, may be left out.

use nom::bytes::complete::take_while1;
use nom::character::complete::{char, space0};
use nom::combinator::{all_consuming, opt};
use nom::multi::separated_list0;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use rustc_hash::{FxHashMap, FxHashSet};

use super::qbf::Qbf;
use super::syntax::Connective::{self, And, Ite, Or, Xor};
use super::syntax::{Line, Syntax};
use super::{Malformed, Parsed, Prefix, last_line, quoted, statements};
use crate::encode::{Formula, Quantifier};
use crate::sat::Literal;

/// A table of so many variables costs little, however short the file.
const SMALL_NUMBER: usize = 10_000;

/// A name, and whether it is negated.
type Operand<'t> = (bool, &'t str);

/// A line of the form `gate = keyword(operands; body)`, where `gate =` and `; body` may be absent.
struct Statement<'t> {
    gate: Option<&'t str>,
    keyword: Keyword,
    operands: Vec<Operand<'t>>,
    body: Option<Operand<'t>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Free,
    Quantifier(Quantifier),
    Output,
    Gate(Connective),
}

fn name(text: &str) -> IResult<&str, &str, ()> {
    let word = take_while1(|mark: char| mark.is_ascii_alphanumeric() || mark == '_');
    delimited(space0, word, space0).parse(text)
}

fn operand(text: &str) -> IResult<&str, Operand<'_>, ()> {
    let is_negated = preceded(space0, opt(char('-'))).map(|sign| sign.is_some());
    (is_negated, name).parse(text)
}

fn statement(text: &str) -> Result<Statement<'_>, String> {
    let inside = (
        separated_list0(char(','), operand),
        opt(preceded(char(';'), operand)),
    );
    let grammar = (
        opt(terminated(name, char('='))),
        name,
        delimited(char('('), inside, (space0, char(')'))),
    );
    let (_, (gate, keyword, (operands, body))) =
        (all_consuming(grammar).parse(text)).map_err(|_| {
            format!(
                "expected a statement such as `3 = and(1, -2)`, not {}",
                quoted(text)
            )
        })?;
    let keyword = match (keyword.to_lowercase().as_str(), gate) {
        ("exists", _) => Keyword::Quantifier(Quantifier::Exists),
        ("forall", _) => Keyword::Quantifier(Quantifier::ForAll),
        ("free", None) => Keyword::Free,
        ("output", None) => Keyword::Output,
        ("and", Some(_)) => Keyword::Gate(And),
        ("or", Some(_)) => Keyword::Gate(Or),
        ("xor", Some(_)) => Keyword::Gate(Xor),
        ("ite", Some(_)) => Keyword::Gate(Ite),
        (_, Some(_)) => return Err(format!("{} is no kind of gate", quoted(keyword))),
        (_, None) => return Err(format!("{} is no block, and not `output`", quoted(keyword))),
    };
    let statement = Statement {
        gate,
        keyword,
        operands,
        body,
    };
    statement.check_operands().map(|()| statement)
}

impl Statement<'_> {
    fn binds(&self) -> bool {
        matches!(self.keyword, Keyword::Free | Keyword::Quantifier(_))
    }

    fn check_operands(&self) -> Result<(), String> {
        let is_quantifier_gate = self.binds() && self.gate.is_some();
        let cause = match (self.keyword, self.operands.len()) {
            _ if self.body.is_some() != is_quantifier_gate => {
                "a quantifier gate, and nothing else, has a `;` and a literal after its variables"
            }
            _ if self.binds() && self.operands.iter().any(|&(is_negated, _)| is_negated) => {
                "a quantified variable has no sign"
            }
            (Keyword::Output, 0 | 2..) => "`output` takes one literal",
            (Keyword::Gate(Xor), 0 | 1 | 3..) => "`xor` takes two literals",
            (Keyword::Gate(Ite), 0..=2 | 4..) => "`ite` takes three literals",
            _ => return Ok(()),
        };
        Err(cause.into())
    }
}

/// The formula so far.
struct Builder<'t> {
    signals: FxHashMap<&'t str, Literal>,
    prefix: Prefix,
    formula: Formula,
    /// With its line. It comes before the gates, so it is looked up last.
    output: Option<(usize, Operand<'t>)>,
    is_prenex: bool,
}

impl<'t> Builder<'t> {
    fn literal(&self, (is_negated, name): Operand) -> Result<Literal, String> {
        let &signal = self.signals.get(name).ok_or_else(|| {
            format!(
                "{} is no variable of the prefix and no earlier gate",
                quoted(name)
            )
        })?;
        Ok(if is_negated { -signal } else { signal })
    }

    fn add(&mut self, line: usize, statement: &Statement<'t>) -> Result<(), String> {
        if self.output.is_some() != statement.gate.is_some() {
            return Err("the prefix comes first, then one `output`, and then the gates".into());
        }
        if statement.keyword == Keyword::Output {
            self.output = Some((line, statement.operands[0]));
            return Ok(());
        }
        let operands = statement.operands.iter().map(|&it| self.literal(it));
        let operands: Vec<Literal> = operands.collect::<Result<_, _>>()?;
        let Some(gate) = statement.gate else {
            let quantifier = match statement.keyword {
                Keyword::Quantifier(quantifier) => quantifier,
                _ if self.prefix.is_empty() => Quantifier::Exists,
                _ => return Err("`free` is not the first block".into()),
            };
            self.prefix.push((quantifier, operands));
            return Ok(());
        };
        let signal = match (statement.body, statement.keyword, &operands[..]) {
            (Some(body), ..) => {
                self.is_prenex = false;
                self.literal(body)?
            }
            (_, Keyword::Gate(Xor), &[x, y]) => self.formula.xor(x, y),
            (_, Keyword::Gate(Ite), &[condition, then, otherwise]) => {
                let cases = [[condition, then], [-condition, otherwise]];
                let cases = cases.map(|case| self.formula.and(case));
                self.formula.or(cases)
            }
            (_, Keyword::Gate(And), _) => self.formula.and(operands),
            _ => self.formula.or(operands),
        };
        match self.signals.insert(gate, signal) {
            Some(_) => Err(format!("{} is defined twice", quoted(gate))),
            None => Ok(()),
        }
    }
}

/// The variables, numbered from 1 in the order of their binding.
fn variables<'t>(
    statements: &[(usize, Statement<'t>)],
) -> Result<FxHashMap<&'t str, Literal>, Malformed> {
    let mut numbers = FxHashMap::default();
    for (line, statement) in statements.iter().filter(|(_, it)| it.binds()) {
        for &(_, name) in &statement.operands {
            let next = numbers.len() as Literal + 1;
            // Quantifier gates may each bind the same name.
            if *numbers.entry(name).or_insert(next) != next && statement.gate.is_none() {
                let cause = format!("variable {} is quantified twice", quoted(name));
                return Err(Malformed::at(*line, cause));
            }
        }
    }
    Ok(numbers)
}

fn distinct_statements(text: &str) -> Result<Vec<(usize, Statement<'_>)>, Malformed> {
    let parsed = |(line, text)| Ok((line, statement(text).map_err(|it| Malformed::at(line, it))?));
    // Some published families write a shared gate out again wherever it is used.
    let mut gates = FxHashSet::default();
    statements(text, '#')
        .filter(|&(_, text)| !text.contains('=') || gates.insert(text))
        .map(parsed)
        .collect()
}

/// A certificate gives the file's own `names`, so those serve as numbers if they all can.
fn own_numbers<'t>(
    names: impl Iterator<Item = &'t str>,
    text: &str,
) -> Option<FxHashMap<&'t str, Literal>> {
    let own_number = |name: &'t str| {
        let number: Literal = name.parse().ok()?;
        let is_small = number as usize <= text.len().max(SMALL_NUMBER);
        (!name.starts_with('0') && is_small).then_some((name, number))
    };
    names.map(own_number).collect()
}

/// `text` is a prenex formula that [`parse`] accepts.
pub fn syntax(text: &str) -> Result<Syntax, Malformed> {
    let statements = distinct_statements(text)?;
    let mut names = Vec::new();
    for (_, statement) in &statements {
        let variables = statement.operands.iter().filter(|_| statement.binds());
        names.extend(variables.map(|&(_, name)| name).chain(statement.gate));
    }
    let numbers = own_numbers(names.iter().copied(), text);
    let numbers = numbers.unwrap_or_else(|| names.into_iter().zip(1..).collect());
    let mut syntax = Syntax {
        declared: numbers.values().copied().max().unwrap_or(0),
        ..Syntax::default()
    };
    for (_, statement) in statements {
        let literal =
            |&(is_negated, name): &Operand| numbers[name] * if is_negated { -1 } else { 1 };
        let literals = Vec::from_iter(statement.operands.iter().map(literal));
        match statement.keyword {
            Keyword::Free => syntax.free = Some(literals),
            Keyword::Quantifier(quantifier) => syntax.prefix.push((quantifier, literals)),
            Keyword::Output => syntax.output = Some(literals[0]),
            Keyword::Gate(connective) => syntax.lines.push(Line {
                gate: statement.gate.map(|name| numbers[name]),
                connective,
                literals,
            }),
        }
    }
    Ok(syntax)
}

pub fn parse(text: &str) -> Result<Parsed, Malformed> {
    let statements = distinct_statements(text)?;
    let numbered = variables(&statements)?;
    let own = own_numbers(numbered.keys().copied(), text);
    let (is_renumbered, signals) = (own.is_none(), own.unwrap_or(numbered));
    let mut builder = Builder {
        formula: Qbf::empty_matrix(signals.values().max().map_or(0, |&most| most as usize)),
        signals,
        prefix: Vec::new(),
        output: None,
        is_prenex: true,
    };
    for (line, statement) in &statements {
        (builder.add(*line, statement)).map_err(|cause| Malformed::at(*line, cause))?;
    }
    let (line, output) = (builder.output)
        .ok_or_else(|| Malformed::at(last_line(text), "the file has no `output`"))?;
    let root = builder.literal(output).map_err(|_| {
        Malformed::at(
            line,
            format!("the output {} is not defined", quoted(output.1)),
        )
    })?;
    Ok(match builder.is_prenex {
        true => Parsed::Prenex(Qbf::new(
            builder.prefix,
            builder.formula,
            root,
            is_renumbered,
        )),
        false => Parsed::NonPrenex,
    })
}
