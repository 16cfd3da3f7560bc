//! Where to simulate next, so that few batches show most of what there is to see.

pub mod start_points;
pub mod target;
pub mod tuning;

use std::sync::Arc;

use self::start_points::{Leads, Opening};
use self::target::{Batch, Catch, Quarry, Tools};
use self::tuning::{CHEAP_SAT_WORK, COARSE_LANES, IDLE_BATCHES, MOST_SAT_PER_DELVE, PLUNGE_PAUSE};
use crate::problem::evidence::Witnesses;
use crate::problem::{Set, Specification};
use crate::simulate::patterns::{MUTANTS, PARENTS, Patterns};
use crate::simulate::sensitisation::Plunge;
use crate::simulate::simulator::Simulator;
use crate::simulate::vectors::{Block, Point, point_in_lane, side_by_side};
use crate::system::deadline::{Deadline, Expired, Work, spent};

pub struct Explorer<'f> {
    pub tools: Tools<'f>,
    pub leads: Leads,
    /// Points that showed something new. Their neighbours are likely to show more.
    pub fruitful: Vec<Point>,
    /// Empty until it is asked for.
    influence: Vec<usize>,
    /// For each input, a point at which it flips the function, if those are known.
    anchors: Vec<Arc<Point>>,
    /// The work between two plunges, which grows while they find little.
    plunge_pause: Work,
    next_plunge: Work,
    /// How many times shorter than a SAT turn a delve is. It grows while delving finds nothing.
    sat_per_delve: Work,
}

/// Finds for each unit of work.
type Rate = f64;

fn rate(count: usize, since: Work) -> Rate {
    count as f64 / (spent() - since + 1) as f64
}

impl<'f> Explorer<'f> {
    pub fn new(
        specification: &'f Specification,
        leads: Leads,
        witnesses: &Witnesses,
    ) -> Explorer<'f> {
        let mut patterns = Patterns::new(specification.input_count());
        patterns.rng.seed(leads.seed);
        let points: Vec<Arc<Point>> = witnesses.points.iter().cloned().map(Arc::new).collect();
        Explorer {
            tools: Tools {
                simulator: specification.map(Simulator::new),
                patterns,
            },
            leads,
            fruitful: Vec::new(),
            influence: Vec::new(),
            anchors: witnesses
                .places
                .iter()
                .map(|&place| points[place].clone())
                .collect(),
            plunge_pause: 0,
            next_plunge: 0,
            sat_per_delve: 2,
        }
    }

    pub fn is_exhausted(&self, quarry: &impl Quarry) -> bool {
        !(0..self.tools.patterns.inputs).any(|input| quarry.is_open(input))
    }

    /// The first look: the leads, random vectors, and all that follows from those and `pending`.
    pub fn survey(
        &mut self,
        quarry: &mut impl Quarry,
        mut pending: Vec<Point>,
        deadline: Deadline,
    ) -> Result<(), Expired> {
        let pause = match self.leads.best_plunge {
            Some(_) => 0,
            None => self.tools.simulator.on().plunge_work(),
        };
        if let Some((vectors, _)) = self.leads.best_plunge.clone() {
            self.search(quarry, vectors, &mut pending, deadline)?;
        }
        for opening in [Opening::Inherited, Opening::Random] {
            let is_void = opening == Opening::Inherited && self.leads.inherited.is_empty();
            if !is_void && !self.is_exhausted(quarry) {
                let [vectors, sensitive] = self.opening(opening, deadline)?.clone();
                // Those are the flips of the on-set, which then are not those of the off-set.
                if !self.tools.simulator.is_complete() {
                    self.search(quarry, vectors, &mut pending, deadline)?;
                    continue;
                }
                let at_home = self.run(quarry, &vectors);
                let batch = Batch {
                    vectors,
                    at_home,
                    sensitive,
                };
                self.show(quarry, &batch, &mut pending, deadline)?;
            }
        }
        pending.splice(..0, self.leads.inherited.iter().cloned());
        (self.plunge_pause, self.next_plunge) = (0, spent() + pause);
        self.roam(quarry, pending, deadline)
    }

    /// Simulates around `pending` and around each point that shows more, or plunges from them:
    /// whichever last found more for its work.
    pub fn roam(
        &mut self,
        quarry: &mut impl Quarry,
        mut pending: Vec<Point>,
        deadline: Deadline,
    ) -> Result<(), Expired> {
        let (mut idle, mut walking) = (0, Rate::MAX);
        let mut plunging = 0.0;
        while !self.is_exhausted(quarry) {
            let can_walk = !pending.is_empty() || idle < IDLE_BATCHES;
            let started = spent();
            if started >= self.next_plunge || plunging > if can_walk { walking } else { 0.0 } {
                let count = self.plunge(quarry, &mut pending, deadline)?;
                plunging = rate(count, started);
                let cost = spent() - started;
                let pays = plunging > walking || count > 0 && walking == Rate::MAX;
                self.plunge_pause = match pays {
                    true => cost / 2,
                    false => PLUNGE_PAUSE * self.plunge_pause.max(cost),
                };
                self.next_plunge = spent() + self.plunge_pause;
            } else if can_walk {
                let count = self.step(quarry, &mut pending, deadline)?;
                idle = if count > 0 { 0 } else { idle + 1 };
                walking = rate(count, started);
            } else {
                break;
            }
        }
        self.fruitful.append(&mut pending);
        Ok(())
    }

    /// Plunges and drifts in turn, for as long as that finds something within a share of `sat_work`.
    /// Returns whether it did.
    pub fn delve(
        &mut self,
        quarry: &mut impl Quarry,
        sat_work: Work,
        deadline: Deadline,
    ) -> Result<bool, Expired> {
        let work = sat_work / self.sat_per_delve;
        if sat_work < CHEAP_SAT_WORK {
            return Ok(false);
        }
        let (mut pending, mut found, mut end) = (Vec::new(), false, spent() + work);
        let (mut plunged, mut drifted) = (0, 0);
        while spent() < end && !self.is_exhausted(quarry) {
            let started = spent();
            let (count, account) = if drifted <= plunged {
                (self.drift(quarry, &mut pending, deadline)?, &mut drifted)
            } else {
                (self.plunge(quarry, &mut pending, deadline)?, &mut plunged)
            };
            *account += spent() - started;
            if count > 0 {
                // What has just paid goes on.
                *account = 0;
                self.roam(quarry, std::mem::take(&mut pending), deadline)?;
                (found, end) = (true, spent() + work);
            }
        }
        if found {
            self.sat_per_delve = 1;
        } else {
            self.sat_per_delve = MOST_SAT_PER_DELVE.min(2 * self.sat_per_delve);
        }
        Ok(found)
    }

    /// The lanes of `vectors` that lie in the quarry's set.
    fn run(&mut self, quarry: &impl Quarry, vectors: &[Block]) -> Block {
        let values = self.tools.simulator.run(vectors);
        quarry
            .sets()
            .0
            .map_or(Block::splat(true), |home| values.within(home))
    }

    /// Simulates `vectors` and shows them to the quarry.
    fn search(
        &mut self,
        quarry: &mut impl Quarry,
        vectors: Vec<Block>,
        pending: &mut Vec<Point>,
        deadline: Deadline,
    ) -> Result<(Batch, Catch), Expired> {
        let (at_home, is_open) = (self.run(quarry, &vectors), |input| quarry.is_open(input));
        let sensitive = self
            .tools
            .simulator
            .sensitivities(quarry.sets().1, is_open, deadline)?;
        let batch = Batch {
            vectors,
            at_home,
            sensitive,
        };
        let catch = self.show(quarry, &batch, pending, deadline)?;
        Ok((batch, catch))
    }

    /// Adds the vectors in which the quarry finds something to `pending`.
    fn show(
        &mut self,
        quarry: &mut impl Quarry,
        batch: &Batch,
        pending: &mut Vec<Point>,
        deadline: Deadline,
    ) -> Result<Catch, Expired> {
        let catch = quarry.take(batch, &mut self.tools, deadline)?;
        pending.extend(
            catch
                .lanes
                .lanes()
                .map(|lane| point_in_lane(&batch.vectors, lane)),
        );
        Ok(catch)
    }

    /// The vectors of an opening and their sensitive lanes, simulated once for all quarries.
    fn opening(
        &mut self,
        opening: Opening,
        deadline: Deadline,
    ) -> Result<&[Vec<Block>; 2], Expired> {
        let Tools {
            simulator,
            patterns,
        } = &mut self.tools;
        Ok(match &mut self.leads.openings[opening as usize] {
            Some(known) => known,
            vacant => {
                let vectors = match opening {
                    Opening::Inherited => side_by_side(&self.leads.inherited),
                    Opening::Random => patterns.random(),
                };
                simulator.run(&vectors);
                let sensitive = simulator.sensitivities(Set::On, |_| true, deadline)?;
                vacant.insert([vectors, sensitive])
            }
        })
    }

    /// One batch around the latest of `pending`, or else around earlier points.
    fn step(
        &mut self,
        quarry: &mut impl Quarry,
        pending: &mut Vec<Point>,
        deadline: Deadline,
    ) -> Result<usize, Expired> {
        let mut parents = pending.split_off(pending.len().saturating_sub(PARENTS));
        let revisiting = parents.is_empty();
        if revisiting {
            parents = self.some_fruitful();
        }
        let (vectors, mut found) = (self.tools.patterns.near(&parents), Vec::new());
        let (_, catch) = self.search(quarry, vectors, &mut found, deadline)?;
        // A parent with one fruitful mutant is likely to have more.
        let mut again = vec![false; parents.len()];
        for lane in catch.lanes.lanes().filter(|_| !parents.is_empty()) {
            again[lane / MUTANTS % parents.len()] = true;
        }
        for (parent, again) in parents.into_iter().zip(again) {
            if again {
                pending.push(parent);
            } else if !revisiting {
                self.fruitful.push(parent);
            }
        }
        pending.append(&mut found);
        Ok(catch.count)
    }

    /// One batch around the anchors of open inputs. Each anchor moves to a mutant in which its input
    /// still matters, and so roams among the rare points of that kind.
    fn drift(
        &mut self,
        quarry: &mut impl Quarry,
        pending: &mut Vec<Point>,
        deadline: Deadline,
    ) -> Result<usize, Expired> {
        self.influence(deadline)?;
        let Tools {
            simulator,
            patterns,
        } = &mut self.tools;
        let open = Vec::from_iter((0..self.anchors.len()).filter(|&input| quarry.is_open(input)));
        if open.is_empty() {
            return self.step(quarry, pending, deadline);
        }
        let rarer_of_two = |_| {
            let two = [(); 2].map(|()| open[patterns.rng.usize(..open.len())]);
            std::cmp::min_by_key(two[0], two[1], |&input| self.influence[input])
        };
        let targets: Vec<usize> = (0..PARENTS).map(rarer_of_two).collect();
        let parents = Vec::from_iter(
            targets
                .iter()
                .map(|&input| Point::clone(&self.anchors[input])),
        );
        let mut vectors = patterns.near(&parents);
        if let (Some(home), _) = quarry.sets() {
            for lane in (!simulator.run(&vectors).within(home)).lanes() {
                vectors[targets[lane / MUTANTS]].flip(lane);
            }
        }
        let (batch, catch) = self.search(quarry, vectors, pending, deadline)?;
        for (first, &input) in (0..).step_by(MUTANTS).zip(&targets) {
            // The earlier a mutant, the further it is from its parent.
            if let Some(lane) =
                (first + 1..first + MUTANTS).find(|&lane| batch.sensitive[input].lane(lane))
            {
                self.anchors[input] = point_in_lane(&batch.vectors, lane).into();
            }
        }
        Ok(catch.count)
    }

    fn plunge(
        &mut self,
        quarry: &mut impl Quarry,
        pending: &mut Vec<Point>,
        deadline: Deadline,
    ) -> Result<usize, Expired> {
        let influence = self.influence(deadline)?.iter().enumerate();
        let fine = influence.filter(|&(_, &lanes)| lanes < COARSE_LANES);
        let fine: Vec<usize> = fine.map(|(input, _)| input).collect();
        let mut starts: Vec<Point> = pending.iter().rev().take(PARENTS / 2).cloned().collect();
        starts.extend(self.some_fruitful());
        starts.truncate(PARENTS);
        let Tools {
            simulator,
            patterns,
        } = &mut self.tools;
        let wanted = quarry
            .sets()
            .0
            .map_or_else(|| patterns.uniform(), |set| Block::splat(set == Set::On));
        let plunge = Plunge::new(simulator.on_mut(), patterns, deadline);
        let Some(vectors) = plunge.vectors(&starts, &fine, wanted)? else {
            return Ok(0);
        };
        let (batch, catch) = self.search(quarry, vectors, pending, deadline)?;
        if catch.count
            > self
                .leads
                .best_plunge
                .as_ref()
                .map_or(0, |(_, count)| *count)
        {
            self.leads.best_plunge = Some((batch.vectors, catch.count));
        }
        Ok(catch.count)
    }

    /// For each input, in how many of a batch of random vectors it flips the function.
    pub fn influence(&mut self, deadline: Deadline) -> Result<&[usize], Expired> {
        if self.influence.is_empty() {
            let [_, sensitive] = self.opening(Opening::Random, deadline)?;
            self.influence = sensitive.iter().map(|lanes| lanes.count()).collect();
        }
        Ok(&self.influence)
    }

    pub fn some_fruitful(&mut self) -> Vec<Point> {
        (0..PARENTS)
            .filter_map(|_| self.tools.patterns.rng.choice(&self.fruitful).cloned())
            .collect()
    }
}
