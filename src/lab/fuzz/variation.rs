//! Other texts for the same formula. Each variation is used for about half the instances.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::encode::Quantifier;
use crate::lab::formula::{Connective, Line, Syntax};
use crate::sat::Literal;

/// In this order, so that the later ones hide what the earlier ones have added.
const VARIATIONS: [fn(&mut Syntax, &mut Rng); 8] = [
    lengthen_clauses,
    repeat_clauses,
    repeat_literals,
    add_unused_variables,
    apply_de_morgan,
    shuffle_lines,
    shuffle_literals,
    rename,
];
/// The most literals that a clause is lengthened by.
const MOST_PADDING: usize = 40;
/// The most numbers that no variable has.
const MOST_SKIPPED: Literal = 1100;

pub fn vary(formula: &mut Syntax, random: &mut Rng) {
    for variation in VARIATIONS {
        if random.bool() {
            variation(formula, random);
        }
    }
}

/// Those in which the order and the number of literals mean nothing.
fn junctions(formula: &mut Syntax) -> impl Iterator<Item = &mut Line> {
    let is_junction = |it: &&mut Line| matches!(it.connective, Connective::And | Connective::Or);
    formula.lines.iter_mut().filter(is_junction)
}

fn insert_anywhere<T>(items: &mut Vec<T>, item: T, random: &mut Rng) {
    items.insert(random.usize(..=items.len()), item);
}

/// With new existential variables, which unit clauses make false.
fn lengthen_clauses(formula: &mut Syntax, random: &mut Rng) {
    if !formula.is_cnf() {
        return;
    }
    let padding = Vec::from_iter((0..random.usize(1..=MOST_PADDING)).map(|_| formula.fresh()));
    for clause in &mut formula.lines {
        if random.u8(..4) == 0 {
            let count = random.usize(1..=padding.len());
            (padding[..count].iter())
                .for_each(|&it| insert_anywhere(&mut clause.literals, it, random));
        }
    }
    (formula.lines).extend(padding.iter().map(|&it| Line::clause(vec![-it])));
    formula
        .blocks_mut()
        .last()
        .expect("there is a prefix")
        .extend(padding);
}

fn repeat_clauses(formula: &mut Syntax, random: &mut Rng) {
    let count = if formula.is_cnf() {
        random.usize(1..8)
    } else {
        0
    };
    for _ in 0..count {
        let clause = formula.lines[random.usize(..formula.lines.len())].clone();
        insert_anywhere(&mut formula.lines, clause, random);
    }
}

fn repeat_literals(formula: &mut Syntax, random: &mut Rng) {
    for line in junctions(formula) {
        if random.u8(..16) == 0 {
            let literal = line.literals[random.usize(..line.literals.len())];
            insert_anywhere(&mut line.literals, literal, random);
        }
    }
}

/// Some join a block. Others only raise the count in the header, so that renaming gives high numbers.
fn add_unused_variables(formula: &mut Syntax, random: &mut Rng) {
    if random.bool() {
        formula.declared += random.i32(0..=MOST_SKIPPED);
    }
    for _ in 0..random.usize(1..=3) {
        let (variable, block) = (formula.fresh(), random.usize(..=formula.prefix.len()));
        if let Some((_, block)) = formula.prefix.get_mut(block) {
            insert_anywhere(block, variable, random);
        }
    }
}

/// Turns gates into their negations, and so `and` into `or`. The output keeps its sign.
fn apply_de_morgan(formula: &mut Syntax, random: &mut Rng) {
    let (output, mut negated) = (formula.output, FxHashSet::default());
    for line in junctions(formula) {
        if line.gate.is_some() && line.gate != output && random.bool() {
            negated.extend(line.gate);
            line.literals.iter_mut().for_each(|it| *it = -*it);
            line.connective = match line.connective {
                Connective::And => Connective::Or,
                _ => Connective::And,
            };
        }
    }
    let literals = formula.lines.iter_mut().flat_map(|line| &mut line.literals);
    (literals.filter(|it| negated.contains(&it.abs()))).for_each(|it| *it = -*it);
}

/// A gate must follow those that it reads, so only clauses move.
fn shuffle_lines(formula: &mut Syntax, random: &mut Rng) {
    if formula.is_cnf() {
        random.shuffle(&mut formula.lines);
    }
}

fn shuffle_literals(formula: &mut Syntax, random: &mut Rng) {
    junctions(formula).for_each(|line| random.shuffle(&mut line.literals));
    formula.blocks_mut().for_each(|block| random.shuffle(block));
}

/// Also negates variables.
fn rename(formula: &mut Syntax, random: &mut Rng) {
    let mut images = Vec::from_iter(1..=formula.declared);
    random.shuffle(&mut images);
    for variable in formula.variables() {
        images[variable as usize - 1] *= if random.bool() { 1 } else { -1 };
    }
    formula.rename(|number| images[number as usize - 1]);
}

/// Adds one thing that the formats allow but encoders avoid, and that some solvers misread.
/// Gives the truth value that the formula then has, given its `truth` so far.
pub fn add_corner_case(formula: &mut Syntax, truth: bool, random: &mut Rng) -> bool {
    let Some(output) = formula.output else {
        return add_odd_clause(formula, random) && truth;
    };
    let variables = formula.variables();
    let x = variables[random.usize(..variables.len())];
    let (connective, literals, sign) = match random.u8(..5) {
        0 => (Connective::And, vec![x, -x], -1),
        1 => (Connective::Or, vec![x, -x], 1),
        2 => (Connective::Xor, vec![x, x], -1),
        3 => (Connective::Xor, vec![x, -x], 1),
        _ => (Connective::Ite, vec![x, x, -x], 1),
    };
    let [constant, root] = [formula.fresh(), formula.fresh()];
    formula.lines.extend([
        Line {
            gate: Some(constant),
            connective,
            literals,
        },
        Line {
            gate: Some(root),
            connective: Connective::And,
            literals: vec![output, sign * constant],
        },
    ]);
    formula.output = Some(root);
    truth
}

/// Adds a clause of universal literals. Gives whether it is a tautology; if not, the formula is false.
fn add_odd_clause(formula: &mut Syntax, random: &mut Rng) -> bool {
    let universal = formula
        .prefix
        .iter()
        .find(|(it, _)| *it == Quantifier::ForAll);
    let universal = &universal.expect("both forms have a universal block").1;
    let count = random.usize(1..=3);
    let chosen = random
        .choose_multiple(universal.iter().copied(), count)
        .into_iter();
    let mut literals: Vec<Literal> = chosen
        .map(|it| if random.bool() { it } else { -it })
        .collect();
    let is_tautology = random.bool();
    if is_tautology {
        literals.push(-literals[0]);
    }
    insert_anywhere(&mut formula.lines, Line::clause(literals), random);
    is_tautology
}
