//! One contestant's scores on all benchmarks.

use super::score::Score;
use super::scoring::Scored;

pub const VIRTUAL_BEST: &str = "virtual best";

#[derive(Clone, Default)]
pub struct Standing {
    pub label: String,
    /// Its place among the contestants of the settings; `None` for the virtual best.
    pub position: Option<usize>,
    /// For each benchmark; `None` if it has not run.
    pub scores: Vec<Option<Score>>,
    /// The benchmarks on which it has the cheapest partition that is known.
    pub cheapest: usize,
    /// The median over the benchmarks of how far its repeats lie apart.
    pub spread: Option<f64>,
}

impl Standing {
    pub fn of(label: String, position: usize, scored: &[Scored]) -> Standing {
        let spreads = scored
            .iter()
            .filter_map(|it| it.repeats[position]?.spread());
        let mut spreads = Vec::from_iter(spreads);
        spreads.sort_by(f64::total_cmp);
        Standing {
            label,
            position: Some(position),
            scores: scored.iter().map(|it| it.score(position)).collect(),
            cheapest: scored.iter().filter(|it| it.has_cheapest[position]).count(),
            spread: spreads.get(spreads.len() / 2).copied(),
        }
    }

    /// It takes the best score on each benchmark.
    pub fn virtual_best(scored: &[Scored]) -> Standing {
        let best =
            |it: &Scored| (it.repeats.iter().flatten().map(|it| it.score)).reduce(Score::better);
        Standing {
            label: VIRTUAL_BEST.into(),
            scores: scored.iter().map(best).collect(),
            cheapest: (scored.iter().filter(|it| it.has_cheapest.contains(&true))).count(),
            ..Standing::default()
        }
    }

    /// The repeats of a run count as one.
    pub fn runs(&self) -> usize {
        self.scores.iter().flatten().count()
    }

    pub fn count(&self, score: Score) -> usize {
        self.scores
            .iter()
            .filter(|&&own| own == Some(score))
            .count()
    }

    pub fn solved(&self) -> impl Iterator<Item = f64> {
        self.scores.iter().flatten().filter_map(|it| it.seconds())
    }

    /// The mean time, an unsolved run counting as twice the limit.
    pub fn par2(&self, limit: f64) -> Option<f64> {
        let times = self.scores.iter().flatten().map(|it| it.penalised(limit));
        (self.runs() > 0).then(|| times.sum::<f64>() / self.runs() as f64)
    }

    /// Its scores on the benchmarks at these positions.
    pub fn on(&self, benchmarks: &[usize]) -> Standing {
        Standing {
            label: self.label.clone(),
            scores: benchmarks.iter().map(|&at| self.scores[at]).collect(),
            ..Standing::default()
        }
    }
}
