//! A function's value on a block of vectors, and the vectors in which each input flips it.

use super::compiled::CompiledFunction;
use super::observability::Observability;
use super::vectors::Block;
use crate::circuit::function::Function;
use crate::system::budget::{Budget, Exhausted, Work};
use crate::system::simd::widest;

pub struct Simulator<'f> {
    function: &'f Function,
    pub(super) program: CompiledFunction,
    /// Made when first needed.
    observability: Option<Observability>,
}

impl<'f> Simulator<'f> {
    pub fn new(function: &'f Function) -> Simulator<'f> {
        Simulator {
            function,
            program: CompiledFunction::new(function),
            observability: None,
        }
    }

    /// The work of sensitising inputs, which takes a run for each input and then some.
    pub fn sensitising_work(&self) -> Work {
        (self.program.work() * (self.function.input_count() + 32)) as Work
    }

    /// The function's value on `vectors`, which become the current ones.
    pub fn run(&mut self, vectors: &[Block]) -> Block {
        self.program.run_on(vectors)
    }

    /// For each input, the current vectors in which flipping it flips the function; none if the
    /// input is not `wanted`.
    pub fn sensitivities(
        &mut self,
        wanted: impl Fn(usize) -> bool,
        budget: Budget,
    ) -> Result<Vec<Block>, Exhausted> {
        let (function, program) = (self.function, &mut self.program);
        let observability = self
            .observability
            .get_or_insert_with(|| Observability::new(function));
        let (mut value, mut evaluated) = (None, false);
        let mut sensitive = vec![Block::ZERO; function.input_count()];
        for input in (0..function.input_count()).filter(|&input| wanted(input)) {
            if input % 64 == 0 {
                budget.check()?;
            }
            sensitive[input] = if observability.can_follow(function, input) {
                if !std::mem::replace(&mut evaluated, true) {
                    observability.evaluate(function, program.inputs());
                }
                widest(
                    #[inline(always)]
                    || observability.follow(function, input),
                )
            } else {
                budget.check()?;
                let before = *value.get_or_insert_with(|| program.run());
                let unflipped = program.inputs()[input];
                program.inputs()[input] = !unflipped;
                let after = program.run();
                program.inputs()[input] = unflipped;
                before ^ after
            };
        }
        Ok(sensitive)
    }
}

#[cfg(test)]
mod tests {
    use proptest::proptest;

    use super::*;
    use crate::circuit::aig::{Aig, Lit};
    use crate::simulate::observability::MEETING_STEPS;
    use crate::simulate::patterns::Patterns;
    use crate::simulate::vectors::LANES;
    use crate::testing::enumeration::{functions, seeded};

    fn assert_sensitivities(function: &Function) {
        let mut simulator = Simulator::new(function);
        let mut patterns = Patterns::new(function.input_count());
        for vectors in [patterns.random(), patterns.random()] {
            let values = simulator.run(&vectors);
            for lane in [0, 63, 64, 300, LANES - 1] {
                let value = function.evaluate(|input| vectors[input].lane(lane));
                assert_eq!(values.lane(lane), value);
            }
            let sensitive = simulator
                .sensitivities(|_| true, Budget::UNLIMITED)
                .unwrap();
            for input in 0..vectors.len() {
                let mut flipped = vectors.clone();
                flipped[input] = !flipped[input];
                assert_eq!(sensitive[input], values ^ simulator.run(&flipped));
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_sensitivity_is_what_a_second_simulation_shows(function in functions(1..=9)) {
            assert_sensitivities(&function);
        }
    }

    #[test]
    fn paths_that_meet_too_far_away_are_followed_to_the_root() {
        let mut aig = Aig::new(MEETING_STEPS);
        let twice = (0..2 * MEETING_STEPS - 1).map(|at| Lit::positive(1 + at % MEETING_STEPS));
        let chain = twice.reduce(|chain, input| aig.xor(chain, input)).unwrap();
        let root = aig.or(chain, aig.input(0));
        assert_sensitivities(&Function::of(&aig, root));
    }
}
