//! What one run counts as, and what the repeats of a run come to.

use std::fmt;

/// The time that runs are scored by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Clock {
    Wall,
    Cpu,
}

impl fmt::Display for Clock {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Clock::Wall => "wall time",
            Clock::Cpu => "CPU time",
        })
    }
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Score {
    /// In so many seconds.
    Solved(f64),
    /// An answer that no known answer, checked certificate or second solver backs.
    Unconfirmed,
    Timeout,
    Memout,
    Failed,
    Wrong,
}

impl Score {
    pub fn seconds(self) -> Option<f64> {
        match self {
            Score::Solved(seconds) => Some(seconds),
            _ => None,
        }
    }

    /// What it adds to PAR-2: an unsolved run counts as twice the limit.
    pub fn penalised(self, limit: f64) -> f64 {
        self.seconds().unwrap_or(2.0 * limit)
    }

    pub fn better(self, other: Score) -> Score {
        if other < self { other } else { self }
    }
}

impl fmt::Display for Score {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Score::Solved(seconds) => return seconds.fmt(out),
            Score::Unconfirmed => "unconfirmed",
            Score::Timeout => "timeout",
            Score::Memout => "memout",
            Score::Failed => "failed",
            Score::Wrong => "wrong",
        })
    }
}

/// The runs of one contestant on one benchmark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repeats {
    /// The median, unless any run was wrong or failed.
    pub score: Score,
    pub count: usize,
    /// The least and the greatest time of those that are solved.
    pub range: Option<[f64; 2]>,
}

impl Repeats {
    /// `None` if there are no `scores`.
    pub fn of(mut scores: Vec<Score>) -> Option<Repeats> {
        scores.sort_by(|x, y| x.partial_cmp(y).expect("a time is a number"));
        let (&worst, count) = (scores.last()?, scores.len());
        let score = match [scores[(count - 1) / 2], scores[count / 2]] {
            _ if worst >= Score::Failed => worst,
            [Score::Solved(lower), Score::Solved(upper)] => Score::Solved(lower.midpoint(upper)),
            [_, upper] => upper,
        };
        let slowest = scores.iter().rev().find_map(|score| score.seconds());
        Some(Repeats {
            score,
            count,
            range: scores[0].seconds().zip(slowest).map(Into::into),
        })
    }

    /// The range over the median, if there is more than one run and they count as solved.
    pub fn spread(self) -> Option<f64> {
        let ([least, greatest], median) = self.range.zip(self.score.seconds())?;
        (self.count > 1 && median > 0.0).then(|| (greatest - least) / median)
    }
}

#[cfg(test)]
mod tests {
    use super::Score::{Failed, Solved, Timeout};
    use super::*;

    #[test]
    fn repeats_count_by_their_median_but_no_failure_is_outvoted() {
        let of = |scores: &[Score]| Repeats::of(scores.into()).unwrap();
        let three = of(&[Solved(4.0), Solved(1.0), Solved(2.0)]);
        assert_eq!((three.score, three.spread()), (Solved(2.0), Some(1.5)));
        assert_eq!(of(&[Solved(1.0), Solved(2.0)]).score, Solved(1.5));
        assert_eq!(of(&[Timeout, Solved(1.0), Solved(2.0)]).score, Solved(2.0));
        assert_eq!(of(&[Timeout, Solved(1.0)]).score, Timeout);
        assert_eq!(of(&[Solved(1.0), Failed, Solved(1.0)]).score, Failed);
    }
}
