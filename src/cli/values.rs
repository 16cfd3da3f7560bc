//! The values of options that several commands have.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Failure;
use crate::lab::compare::Clock;
use crate::problem::{Method, Objective, Operator, Weights};
use crate::synth::CostModel;

/// One of a few words, each standing for a value.
pub fn choice<T: Copy + Send + Sync + 'static>(
    words: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words.iter().map(|&(word, _)| word)).map(move |given| {
        words
            .iter()
            .find(|&&(word, _)| word == given)
            .expect("clap admits only these words")
            .1
    })
}

pub type Operators = &'static [Operator];

pub fn operators() -> impl TypedValueParser<Value = Operators> {
    choice::<Operators>(&[
        ("all", &Operator::ALL),
        ("or", &[Operator::Or]),
        ("and", &[Operator::And]),
        ("xor", &[Operator::Xor]),
    ])
}

pub fn cost_model() -> impl TypedValueParser<Value = CostModel> {
    choice(&[
        ("aig", CostModel::Aig),
        ("xag", CostModel::Xag),
        ("lut4", CostModel::Lut4),
        ("lut6", CostModel::Lut6),
    ])
}

pub fn method() -> impl TypedValueParser<Value = Method> {
    choice(&[
        ("optimum", Method::Optimum),
        ("mus", Method::Mus),
        ("ljh", Method::Ljh),
    ])
}

pub fn clock() -> impl TypedValueParser<Value = Clock> {
    choice(&[("wall", Clock::Wall), ("cpu", Clock::Cpu)])
}

/// The items of a list, each once, in the order given.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

pub const OBJECTIVES: [&str; 4] = ["disjointness", "balancedness", "sum", "weighted"];

/// The objectives that `--objective` and `--weights` give; weights alone mean `weighted`.
pub fn objectives(
    names: &[String],
    given: Option<GivenWeights>,
) -> Result<Vec<Objective>, Failure> {
    if let Some(GivenWeights {
        weights,
        rounded: true,
    }) = given
    {
        let [shared, imbalance] = weights.into();
        super::console::warn(&format_args!(
            "--weights is rounded to nine decimal places: {shared},{imbalance}"
        ));
    }
    let weights = given.map(|given| given.weights);
    if names.is_empty() {
        return Ok(vec![
            weights.map_or(Objective::Disjointness, Objective::Weighted),
        ]);
    }
    if weights.is_some() && !names.iter().any(|name| name == "weighted") {
        return Err(Failure::Usage(
            "--weights goes with --objective weighted".into(),
        ));
    }
    let objectives: Option<Vec<Objective>> = names
        .iter()
        .map(|name| Objective::named(name, weights))
        .collect();
    objectives
        .map(distinct)
        .ok_or_else(|| Failure::Usage("--objective weighted needs --weights D,B".into()))
}

/// Weights, and whether they differ from what was typed.
#[derive(Clone, Copy)]
pub struct GivenWeights {
    weights: Weights,
    rounded: bool,
}

pub fn weights(text: &str) -> Result<GivenWeights, &'static str> {
    let weight = |text: &str| {
        let number = fraction(text.trim()).ok()?;
        let digits = text.split(['e', 'E']).next()?;
        // A number too small for a float is no 0 either.
        let underflow = number == 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
        Some(if underflow { f64::MIN_POSITIVE } else { number })
    };
    let typed = text
        .split_once(',')
        .and_then(|(shared, imbalance)| Some([weight(shared)?, weight(imbalance)?]))
        .ok_or("expected two numbers from 0 to 1, such as 1,0.5")?;
    let weights = Weights::try_from(typed).map_err(|_| {
        "weights are taken to nine decimal places, so this one would become 0; only their ratio matters, so scale both up"
    })?;
    Ok(GivenWeights {
        weights,
        rounded: <[f64; 2]>::from(weights) != typed,
    })
}

pub fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        .map(f64::abs)
        .ok_or("expected a number from 0 up")
}

pub fn fraction(text: &str) -> Result<f64, &'static str> {
    non_negative(text)
        .ok()
        .filter(|&number| number <= 1.0)
        .ok_or("expected a number from 0 to 1")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    non_negative(text)
        .ok()
        .filter(|&seconds| seconds <= 1e9)
        .map(Duration::from_secs_f64)
        .ok_or("expected seconds, from 0 to 1e9")
}

pub fn jobs(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|jobs| (1..=1024).contains(jobs))
        .ok_or("expected a whole number from 1 to 1024")
}
