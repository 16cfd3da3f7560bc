//! Takes a design to a netlist of gates. Where Yosys would be wrong, it is corrected and lowered again.

use std::io::BufReader;

use super::json::{Bit, Netlist, module_name};
use super::rewrite::{async_priority, latches, x_constants, x_rules};
use super::script::{Product, Values};
use super::session::{Run, Session};
use super::{conflict, rtlil};
use crate::format::read::error::{Cause, Fault, Spot};
use crate::format::read::warning::{Oddity, Warnings};

/// Yosys warns of these, which are right and change nothing for us.
const ROUTINE: [&str; 5] = [
    "Replacing memory",
    "Replacing floating point parameter",
    "Complex async reset",
    "legacy hot comments",
    "Latch inferred",
];
/// Yosys warns so of each `z`.
const TRISTATE_WARNING: &str = "limited support for tri-state";

pub(super) struct Lowered {
    pub netlist: Netlist,
    /// The texts of the products of these names.
    pub checks: String,
    latches: String,
}

impl Session<'_, '_> {
    pub fn lower(mut self, warnings: &mut Warnings) -> Result<Lowered, Fault> {
        let run = self.first_run(warnings)?;
        let mut lowered = self.lowered()?;
        self.refuse_misreads(&run)?;
        self.warn(&run, &lowered, warnings);
        let mut wires = lowered.netlist.top()?.1.netnames.values();
        if wires.any(|wire| wire.bits.contains(&Bit::Constant('z'))) {
            self.script.release_z(self.yosys)?;
            self.run_to_end(&self.whole_script())?;
            lowered = self.lowered()?;
        }
        self.corrected(&run, lowered)
    }

    fn corrected(&self, run: &Run, mut lowered: Lowered) -> Result<Lowered, Fault> {
        let compares_with_x = x_constants::needs_rewriting(&run.elaborated);
        let has_latch_resets = latches::has_resets(lowered.netlist.top()?.1);
        let misranks = async_priority::may_matter(&run.elaborated)
            && self.yosys.version().is_before(async_priority::MENDED_IN);
        let outline = self
            .outline
            .as_ref()
            .filter(|_| self.options.verilog.frees_undefined());
        if !compares_with_x && !has_latch_resets && !misranks && outline.is_none() {
            return Ok(lowered);
        }
        let export = self.script.export(self.yosys);
        let script = self.script.elaboration(self.yosys, self.sources) + &export;
        let exported = self.run_to_end(&script)?.elaborated;
        let ranked = misranks
            .then(|| async_priority::rewritten(&exported))
            .flatten();
        let design = ranked.as_ref().unwrap_or(&exported);
        let plain_latches = |design: String| match has_latch_resets {
            true => latches::without_resets(&design),
            false => design,
        };
        if compares_with_x || has_latch_resets || ranked.is_some() {
            let binary = plain_latches(x_constants::rewritten(design));
            lowered = self.lowered_again(&binary, Values::Binary, run, &lowered)?;
        }
        let Some(outline) = outline else {
            return Ok(lowered);
        };
        let design = latches::without_false_state(design, &lowered.latches);
        let design = x_rules::rewritten(&design, &outline.casex_statements, self.sources);
        let mut ternary =
            self.lowered_again(&plain_latches(design), Values::Ternary, run, &lowered)?;
        latches::drop_unread(ternary.netlist.top_mut()?, lowered.netlist.top()?.1);
        Ok(ternary)
    }

    /// The result of the last run.
    fn lowered(&self) -> Result<Lowered, Cause> {
        let json = serde_json::from_reader(BufReader::new(self.open(Product::Netlist)?));
        Ok(Lowered {
            netlist: json.map_err(|error| Cause::YosysIo(error.into()))?,
            checks: self.text_of(Product::Checks)?,
            latches: self.text_of(Product::Latches)?,
        })
    }

    fn lowered_again(
        &self,
        design: &str,
        values: Values,
        first: &Run,
        before: &Lowered,
    ) -> Result<Lowered, Fault> {
        let (yosys, script) = (self.yosys, &self.script);
        let file = yosys.put("bidec-pipe.il", design)?;
        self.run_to_end(&format!(
            "read_rtlil {file}\n{}",
            script.lowering(yosys, values)
        ))?;
        let after = self.lowered()?;
        let [had, has] = [before, &after].map(|it| conflict::tristate_count(&it.checks));
        match self
            .z_warning(first)
            .filter(|_| has < had && prints_no_z(first))
        {
            Some(spot) => Err(Fault {
                spot,
                cause: Cause::LostTristate(yosys.version().to_string()),
            }),
            None => Ok(after),
        }
    }

    /// The place of the last `z` in the text.
    fn z_warning(&self, run: &Run) -> Option<Spot> {
        let warning = run
            .said
            .warnings
            .iter()
            .rfind(|it| it.contains(TRISTATE_WARNING))?;
        Some(self.sources.located(warning, "Warning: ").0)
    }

    fn warn(
        &self,
        run: &Run,
        Lowered {
            netlist, checks, ..
        }: &Lowered,
        warnings: &mut Warnings,
    ) {
        let is_routine = |warning: &&String| ROUTINE.iter().any(|text| warning.contains(text));
        // Finding a line reads the whole text, and only the first few are shown.
        for warning in run.said.warnings.iter().filter(|w| !is_routine(w)).take(50) {
            let (spot, message) = self.sources.located(warning, "Warning: ");
            warnings.add_at(spot, Oddity::Yosys(message));
        }
        if let (None, Ok((top, _))) = (&self.options.top, netlist.top()) {
            for unused in run.roots.iter().filter(|root| !run.used.contains(root)) {
                let (unused, top) = (unused.as_str().into(), module_name(top).into());
                warnings.add_at(Spot::default(), Oddity::UnusedModel { unused, top });
            }
        }
        if !self.options.verilog.frees_undefined() {
            for place in x_constants::unmatchable_items(&run.elaborated) {
                warnings.add_at(self.sources.spot_of(place), Oddity::UnmatchableItem);
            }
        }
        // An old Yosys prints each z as x.
        let has_z = || self.z_warning(run).is_some() || conflict::tristate_count(checks) > 0;
        let is_unasked = self.options.verilog.undefined.is_none();
        if is_unasked
            && netlist.has_x()
            && !(has_z() && prints_no_z(run))
            && let Some(place) = x_constants::assigned_x(&run.elaborated)
        {
            warnings.add_at(self.sources.spot_of(place), Oddity::AssignedX);
        }
    }
}

fn prints_no_z(run: &Run) -> bool {
    !rtlil::has_constant(&run.elaborated, &['z'])
}
