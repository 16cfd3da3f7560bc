//! The input vectors to which halves for OR are fitted.

use crate::circuit::function::Function;
use crate::simulate::patterns::Patterns;
use crate::simulate::simulator::Simulator;
use crate::simulate::vectors::{Block, Point};

pub struct SampleBatch {
    pub vectors: Vec<Block>,
    /// Where f is 0.
    pub off: Block,
    /// Where f is 1 and the gates at its top have not given that to a half.
    pub open: Block,
}

pub struct FittingSamples<'a> {
    pub batches: Vec<SampleBatch>,
    whole: Simulator<'a>,
    settled: Simulator<'a>,
    patterns: Patterns,
}

impl<'a> FittingSamples<'a> {
    /// `settled` is the part of `whole` that the halves have anyway.
    pub fn new(
        whole: &'a Function,
        settled: &'a Function,
        witnesses: &[Point],
    ) -> FittingSamples<'a> {
        let mut samples = FittingSamples {
            batches: Vec::new(),
            whole: Simulator::new(whole),
            settled: Simulator::new(settled),
            patterns: Patterns::new(whole.input_count()),
        };
        let random = samples.patterns.random();
        samples.add(random);
        samples.add_near(witnesses);
        samples
    }

    /// Adds `points`, and vectors around them.
    pub fn add_near(&mut self, points: &[Point]) {
        let vectors = self.patterns.near(points);
        self.add(vectors);
    }

    fn add(&mut self, vectors: Vec<Block>) {
        let on = self.whole.run(&vectors);
        self.batches.push(SampleBatch {
            off: !on,
            open: on & !self.settled.run(&vectors),
            vectors,
        });
    }
}
