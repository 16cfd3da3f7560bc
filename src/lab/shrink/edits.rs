//! The ways to make a formula smaller. Most may change its truth value.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::encode::{FALSE, Quantifier, TRUE};
use crate::lab::formula::{Connective, Line, Syntax};
use crate::sat::Literal;

/// Each applies to a range of the formula's variables, lines or literals.
#[derive(Clone, Copy)]
pub enum Edit {
    /// Sets variables to this constant.
    Assign(Literal),
    /// Sets gates to this constant. A clause that is true goes.
    Settle(Literal),
    DropLiterals,
    /// Makes a gate the output, with this sign.
    Output(Literal),
    /// Replaces a gate by one of its literals, or a literal of a binary clause by the other's negation.
    Bypass,
    /// Moves variables to the innermost block.
    MoveInwards,
}

/// What counts as smaller, from the most important on.
pub fn size(formula: &Syntax) -> [usize; 5] {
    [
        formula.lines.len() + formula.prefix.len(),
        formula.literals().count(),
        formula.variables().len(),
        formula.outer_variables(),
        formula.declared as usize,
    ]
}

/// How often a formula has each trait that some solvers refuse or misread.
///
/// An edit must add none, or it might trade the bug that is sought for a well-known one.
pub fn oddities(formula: &Syntax) -> [usize; 5] {
    let lines = |is_odd: fn(&[Literal]) -> bool| {
        formula
            .lines
            .iter()
            .filter(|line| is_odd(&line.literals))
            .count()
    };
    let ends_oddly = match formula.output {
        Some(output) => !formula.gates().any(|gate| gate == output.abs()),
        None => matches!(formula.prefix.last(), Some((Quantifier::ForAll, _))),
    };
    [
        lines(<[_]>::is_empty),
        lines(|literals| FxHashSet::from_iter(literals).len() < literals.len()),
        lines(|literals| {
            let distinct = FxHashSet::from_iter(literals);
            literals.iter().any(|it| distinct.contains(&-it))
        }),
        formula.lines.is_empty().into(),
        ends_oddly.into(),
    ]
}

impl Edit {
    pub const ALL: [Edit; 9] = [
        Edit::Settle(TRUE),
        Edit::Settle(FALSE),
        Edit::Assign(FALSE),
        Edit::Assign(TRUE),
        Edit::Output(1),
        Edit::Output(-1),
        Edit::DropLiterals,
        Edit::Bypass,
        Edit::MoveInwards,
    ];

    /// The number of places at which it applies.
    pub fn places(self, formula: &Syntax) -> usize {
        match self {
            Edit::Settle(FALSE) | Edit::Output(_) if formula.is_cnf() => 0,
            Edit::Assign(_) | Edit::MoveInwards => formula.variables().len(),
            Edit::Settle(_) | Edit::Output(_) => formula.lines.len(),
            Edit::DropLiterals | Edit::Bypass => formula.literals().count(),
        }
    }

    /// The truth value that it cannot change there, since it only helps the player who wins by it.
    pub fn keeps(self, formula: &Syntax, places: Range<usize>) -> Option<bool> {
        match self {
            Edit::Settle(TRUE) if formula.is_cnf() => Some(true),
            Edit::DropLiterals if formula.is_cnf() => Some(false),
            Edit::Assign(_) => {
                let blocks = formula
                    .prefix
                    .iter()
                    .filter(|it| it.0 == Quantifier::ForAll);
                let universal = FxHashSet::from_iter(blocks.flat_map(|(_, block)| block));
                let variables = formula.variables();
                let mut kinds = variables[places].iter().map(|it| universal.contains(it));
                kinds.next().filter(|&first| kinds.all(|it| it == first))
            }
            _ => None,
        }
    }

    /// `None` if it does not apply there, or leaves a constant.
    pub fn apply(self, formula: &Syntax, places: Range<usize>) -> Option<Syntax> {
        let mut edited = formula.clone();
        let variables =
            || FxHashSet::from_iter(formula.variables()[places.clone()].iter().copied());
        let images = match self {
            Edit::Assign(value) => variables().into_iter().map(|it| (it, value)).collect(),
            Edit::Settle(value) => {
                let gates = edited.lines.drain(places).filter_map(|line| line.gate);
                gates.map(|gate| (gate, value)).collect()
            }
            Edit::Output(sign) => {
                edited.output = Some(sign * formula.lines[places.start].gate?);
                return Some(edited);
            }
            Edit::DropLiterals => return Some(without_literals(edited, places)),
            Edit::Bypass => FxHashMap::from_iter([bypass(formula, places.start)?]),
            Edit::MoveInwards => {
                let (moved, innermost) = (variables(), formula.prefix.last()?.0);
                remove_variables(&mut edited, |it| moved.contains(&it));
                let block = formula
                    .variables()
                    .into_iter()
                    .filter(|it| moved.contains(it));
                edited.prefix.push((innermost, block.collect()));
                join_blocks(&mut edited);
                return Some(edited);
            }
        };
        substituted(edited, images)
    }
}

/// Each line keeps a literal, and `xor` and `ite` keep all.
fn without_literals(mut formula: Syntax, places: Range<usize>) -> Syntax {
    let mut place = 0..;
    for line in &mut formula.lines {
        let mut kept = line.literals.clone();
        kept.retain(|_| place.next().is_some_and(|at| !places.contains(&at)));
        if matches!(line.connective, Connective::And | Connective::Or) {
            line.literals.truncate(1);
            if !kept.is_empty() {
                line.literals = kept;
            }
        }
    }
    formula
}

/// The signal that the literal at `place` can replace, and its image.
fn bypass(formula: &Syntax, place: usize) -> Option<(Literal, Literal)> {
    let lines = formula.lines.iter();
    let mut literals = lines.flat_map(|line| line.literals.iter().map(move |&it| (line, it)));
    let (line, literal) = literals.nth(place)?;
    if let Some(gate) = line.gate {
        return Some((gate, literal));
    }
    let &[x, y] = &line.literals[..] else {
        return None;
    };
    let other = if x == literal { y } else { x };
    (x.abs() != y.abs()).then(|| (other.abs(), -literal * other.signum()))
}

/// Replaces variables and gates by their `images`, and propagates the constants.
fn substituted(mut formula: Syntax, mut images: FxHashMap<Literal, Literal>) -> Option<Syntax> {
    remove_variables(&mut formula, |it| images.contains_key(&it));
    let image = |images: &FxHashMap<_, Literal>, it: Literal| {
        images
            .get(&it.abs())
            .map_or(it, |image| it.signum() * image)
    };
    for mut line in std::mem::take(&mut formula.lines) {
        if let Some(gate) = line.gate.filter(|gate| images.contains_key(gate)) {
            images.insert(gate, image(&images, images[&gate]));
            continue;
        }
        let before = line.literals.clone();
        line.literals = before.iter().map(|&it| image(&images, it)).collect();
        let value = (line.literals != before).then(|| simplify(&mut line));
        match (value.flatten(), line.gate) {
            (None, _) => formula.lines.push(line),
            (Some(value), Some(gate)) => drop(images.insert(gate, value)),
            (Some(TRUE), None) => {}
            (Some(_), None) => return None,
        }
    }
    formula.output = formula.output.map(|output| image(&images, output));
    (formula.output.is_none_or(|it| it.abs() != TRUE)).then_some(formula)
}

/// Takes the constants out of `line`. Gives its value if that is a constant, or a literal for `xor` and `ite`.
fn simplify(line: &mut Line) -> Option<Literal> {
    use Connective::{And, Ite, Or, Xor};
    (line.connective, line.literals) = match (line.connective, &line.literals[..]) {
        (Xor, &[TRUE, other] | &[other, TRUE]) => return Some(-other),
        (Xor, &[FALSE, other] | &[other, FALSE]) => return Some(other),
        (Ite, &[TRUE, chosen, _] | &[FALSE, _, chosen]) => return Some(chosen),
        (Ite, &[condition, TRUE, other]) => (Or, vec![condition, other]),
        (Ite, &[condition, other, TRUE]) => (Or, vec![-condition, other]),
        (Ite, &[condition, FALSE, other]) => (And, vec![-condition, other]),
        (Ite, &[condition, other, FALSE]) => (And, vec![condition, other]),
        (Xor | Ite, _) => return None,
        (connective, literals) => (connective, literals.into()),
    };
    let controlling = if line.connective == And { FALSE } else { TRUE };
    let mut seen = FxHashSet::from_iter([-controlling]);
    line.literals.retain(|&it| seen.insert(it));
    let is_settled = |it: &Literal| seen.contains(&-it);
    match line.literals.is_empty() {
        true => Some(-controlling),
        false => line.literals.iter().any(is_settled).then_some(controlling),
    }
}

fn remove_variables(formula: &mut Syntax, is_removed: impl Fn(Literal) -> bool) {
    let empty_blocks = |it: &Syntax| it.prefix.iter().filter(|(_, it)| it.is_empty()).count();
    let before = empty_blocks(formula);
    (formula.blocks_mut()).for_each(|block| block.retain(|&it| !is_removed(it)));
    if empty_blocks(formula) > before {
        join_blocks(formula);
    }
}

/// Drops the empty blocks, and joins neighbours of one quantifier.
fn join_blocks(formula: &mut Syntax) {
    formula.prefix.retain(|(_, block)| !block.is_empty());
    formula
        .prefix
        .dedup_by(|(quantifier, block), (earlier, joined)| {
            let is_same = quantifier == earlier;
            joined.extend(block.iter().filter(|_| is_same));
            is_same
        });
}

/// Drops the gates and variables that the matrix does not read.
pub fn without_unused(mut formula: Syntax) -> Syntax {
    let mut used = FxHashSet::from_iter(formula.output.map(Literal::abs));
    let is_read = |line: &Line, used: &FxHashSet<_>| line.gate.is_none_or(|it| used.contains(&it));
    for line in formula.lines.iter().rev() {
        if is_read(line, &used) {
            used.extend(line.literals.iter().map(|it| it.abs()));
        }
    }
    formula.lines.retain(|line| is_read(line, &used));
    remove_variables(&mut formula, |it| !used.contains(&it));
    join_blocks(&mut formula);
    formula
}

/// Closes the gaps between the numbers, which keep their order.
pub fn renumbered(mut formula: Syntax) -> Syntax {
    let mut numbers = Vec::from_iter(formula.variables().into_iter().chain(formula.gates()));
    numbers.sort_unstable();
    formula.rename(|number| numbers.partition_point(|&it| it <= number) as Literal);
    formula.declared = numbers.len() as Literal;
    formula
}
