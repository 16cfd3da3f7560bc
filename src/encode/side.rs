//! The side constraints of equation 9, as the gate ¬f_N ∨ ¬f_T.
//!
//! Auxiliary variables are existential there, so the gate must say that a constraint is
//! *violated*. Negating the clauses of an at-most-k constraint would be unsound.

use super::clausify::clausify;
use super::controls::Controls;
use super::counter::{Count, Counter};
use super::formula::{FALSE, Formula};
use super::preset::Preset;
use crate::problem::{Cost, Prices, Query};
use crate::sat::{Cnf, Literal};
use crate::system::budget::{Budget, Exhausted};

/// Clauses over the control variables whose models are the partitions within the query's bound.
pub fn admissible_partitions(query: Query, budget: Budget) -> Result<Cnf, Exhausted> {
    let mut formula = Formula::new(Controls::of(query.specification).count());
    let preset = Preset {
        counter: Counter::Totalizer,
        exclusive: true,
        symmetry_breaking: true,
        ..Preset::paper()
    };
    let violated = violation(&mut formula, query, &preset, &[], budget)?;
    Ok(clausify(&formula, -violated, 0).cnf)
}

/// True when the control variables denote no non-trivial partition within the bound.
pub fn violation(
    formula: &mut Formula,
    query: Query,
    preset: &Preset,
    conflicts: &[(usize, usize)],
    budget: Budget,
) -> Result<Literal, Exhausted> {
    let controls = Controls::of(query.specification);
    let inputs = controls.inputs;
    let alphas: Vec<Literal> = (0..inputs).map(|input| controls.alpha(input)).collect();
    let betas: Vec<Literal> = (0..inputs).map(|input| controls.beta(input)).collect();

    let mut violations = vec![
        -formula.or(alphas.iter().copied()),
        -formula.or(betas.iter().copied()),
    ];
    if preset.exclusive {
        violations.extend((0..inputs).map(|input| formula.and([alphas[input], betas[input]])));
    }
    // A gate for each input, and not for each pair, keeps the formula small on dense graphs.
    let mut opposed = vec![Vec::new(); inputs];
    for &(x, y) in conflicts {
        opposed[x].push(y);
        opposed[y].push(x);
    }
    // An input that opposes all others can only be in C. Saying so spares a solver its pairs.
    let opposes_all = |input: usize| opposed[input].len() == inputs - 1;
    for input in 0..inputs {
        if opposes_all(input) {
            violations.extend([alphas[input], betas[input]]);
        } else {
            let others = opposed[input].iter().filter(|&&other| !opposes_all(other));
            let any_opposed = formula.or(others.map(|&other| betas[other]));
            violations.push(formula.and([alphas[input], any_opposed]));
        }
    }
    let mut sizes = Sizes {
        formula,
        sides: [alphas, betas],
        counter: preset.counter,
        budget,
    };
    if preset.symmetry_breaking {
        violations.push(sizes.lead(1, 1, 1)?.at_least(inputs + 1));
    }
    // With |A| ≥ |B| asserted, only A can be the larger side.
    let larger_sides: &[usize] = if preset.symmetry_breaking {
        &[0]
    } else {
        &[0, 1]
    };
    violations.push(sizes.too_costly(query.prices, query.bound, larger_sides)?);
    Ok(formula.or(violations))
}

/// Counters over the sizes of A, B and C. They miscount (α,β) = (1,1), which no solution has.
struct Sizes<'f> {
    formula: &'f mut Formula,
    sides: [Vec<Literal>; 2],
    counter: Counter,
    budget: Budget,
}

impl Sizes<'_> {
    fn inputs(&self) -> usize {
        self.sides[0].len()
    }

    /// Counts n + |side| − |other side|, for leads from `least` to `most`.
    fn lead(&mut self, side: usize, least: usize, most: usize) -> Result<Count, Exhausted> {
        let pairs = self.sides[side].iter().zip(&self.sides[1 - side]);
        let literals: Vec<Literal> = pairs.flat_map(|(&own, &other)| [own, -other]).collect();
        let inputs = self.inputs();
        self.counter.count(
            self.formula,
            &literals,
            inputs + least..=inputs + most,
            self.budget,
        )
    }

    /// ¬f_T: the cost exceeds `bound`.
    fn too_costly(
        &mut self,
        prices: Prices,
        bound: Cost,
        larger_sides: &[usize],
    ) -> Result<Literal, Exhausted> {
        let inputs = self.inputs();
        if prices.at_least(inputs, bound.saturating_add(1)).is_none() {
            return Ok(FALSE);
        }
        if prices.shared == prices.imbalance {
            // Equation 8: |C| + |A| − |B| = n − 2|B|, so it is too few inputs on the smaller side.
            let outside = inputs + 1 - (inputs - (bound / prices.shared) as usize).div_ceil(2);
            let mut too_small = Vec::new();
            for &larger in larger_sides {
                let absent: Vec<Literal> = self.sides[1 - larger]
                    .iter()
                    .map(|&control| -control)
                    .collect();
                too_small.push(
                    self.counter
                        .count(self.formula, &absent, outside..=outside, self.budget)?
                        .at_least(outside),
                );
            }
            return Ok(self.formula.or(too_small));
        }

        // Equations 5 to 7: the least pairs (|C|, |A| − |B|) that cost too much.
        let mut corners: Vec<(usize, usize)> = Vec::new();
        for shared in 0..=inputs {
            let excess = |lead: &usize| {
                prices.shared * shared as Cost + prices.imbalance * *lead as Cost > bound
            };
            let limit = corners.last().map_or(inputs + 1, |&(_, lead)| lead);
            corners.extend((0..limit).find(excess).map(|lead| (shared, lead)));
        }
        let (Some(&(fewest, widest)), Some(&(most, narrowest))) = (corners.first(), corners.last())
        else {
            return Ok(FALSE);
        };
        let in_c: Vec<Literal> = (0..inputs)
            .map(|input| {
                self.formula
                    .and([-self.sides[0][input], -self.sides[1][input]])
            })
            .collect();
        let shared_count = self
            .counter
            .count(self.formula, &in_c, fewest..=most, self.budget)?;
        let mut start_points = Vec::new();
        for &side in larger_sides.iter().filter(|_| widest > 0) {
            start_points.push(self.lead(side, narrowest.max(1), widest)?);
        }
        let mut cases = Vec::new();
        for (shared, lead) in corners {
            let wide = (lead > 0).then(|| {
                self.formula.or(start_points
                    .iter()
                    .map(|count| count.at_least(inputs + lead)))
            });
            cases.push(
                self.formula
                    .and(wide.into_iter().chain([shared_count.at_least(shared)])),
            );
        }
        Ok(self.formula.or(cases))
    }
}
