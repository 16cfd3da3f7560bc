//! Proved logic with a mapping to LUTs.

use crate::check::Proved;
use crate::opt::lut_map::{Mapped, Mapper, Mapping};
use crate::opt::timing::Timing;
use crate::synth::solution::Solution;
use crate::synth::tuning::{FLOW_PASSES, SHARE_FOR_A_LUT_INPUT, SHARE_FOR_AN_AND};

pub struct LutLogic<'a> {
    pub logic: Proved<'a>,
    pub mapping: Mapping,
    pub lut_inputs: usize,
}

impl<'a> LutLogic<'a> {
    /// A mapping within `depth` or, if there is none, within the least depth that it finds.
    pub fn mapped(logic: Proved<'a>, lut_inputs: usize, depth: usize) -> LutLogic<'a> {
        let (graph, mut mapper) = (logic.graph(), Mapper::new(lut_inputs));
        let mut within = |depth| mapper.map(graph, &Timing::within(graph, depth), &[], FLOW_PASSES);
        let first = within(depth);
        let mapping = match Mapped(graph, &first).depth() {
            reached if reached > depth => within(reached),
            _ => first,
        };
        LutLogic {
            logic,
            mapping,
            lut_inputs,
        }
    }

    /// A quick mapping, which starts from the LUT `outputs` of an earlier one if any are given.
    pub fn remapped(
        logic: Proved<'a>,
        mapper: &mut Mapper,
        timing: &Timing,
        outputs: &[usize],
    ) -> LutLogic<'a> {
        LutLogic {
            mapping: mapper.map(logic.graph(), timing, outputs, 1),
            logic,
            lut_inputs: mapper.lut_inputs,
        }
    }

    pub fn solution(&self) -> Solution {
        Solution::of_luts(&self.logic, &self.mapping)
    }

    pub fn cells(&self) -> Mapped<'_> {
        Mapped(self.logic.graph(), &self.mapping)
    }

    pub fn luts(&self) -> usize {
        self.mapping.luts().count()
    }

    /// Less is better. LUTs with inputs to spare are likelier to take in another.
    pub fn score(&self) -> f64 {
        let inputs: usize = self.mapping.luts().map(|(_, cut)| cut.len()).sum();
        let ands = self.logic.graph().gates().len();
        self.luts() as f64 + SHARE_FOR_A_LUT_INPUT * inputs as f64 + SHARE_FOR_AN_AND * ands as f64
    }
}
