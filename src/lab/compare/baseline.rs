//! One contestant held against the baseline, on the benchmarks that both have run.

use super::score::Score;
use super::standing::Standing;
use super::statistics::{bootstrap_interval, p_value, ratio};

/// A run is much slower than another from this factor on, if it also takes so many seconds more.
const MUCH: (f64, f64) = (2.0, 0.1);
/// The same for a PAR-2 that counts as a regression.
const REGRESSION: (f64, f64) = (1.1, 0.05);
const SIGNIFICANCE_LEVEL: f64 = 0.05;

/// The lists hold the positions of benchmarks.
#[derive(Default)]
pub struct Difference {
    pub label: String,
    pub gained: Vec<usize>,
    pub lost: Vec<usize>,
    pub much_faster: Vec<usize>,
    pub much_slower: Vec<usize>,
    /// Its PAR-2 over that of the baseline, and the 95% interval of that.
    pub ratio: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub p_value: f64,
    /// Why it is one, if it is.
    pub regression: Option<&'static str>,
}

fn exceeds(own: f64, other: f64, (factor, seconds): (f64, f64)) -> bool {
    own >= factor * other && own >= other + seconds
}

impl Difference {
    pub fn of(own: &Standing, baseline: &Standing, limit: f64) -> Difference {
        let mut found = Difference::default();
        let (mut pairs, mut has_clear_loss) = (Vec::new(), false);
        let both = own.scores.iter().zip(&baseline.scores).enumerate();
        for (at, (own, base)) in both.filter_map(|(at, (x, y))| Some((at, x.zip(*y)?))) {
            pairs.push([own, base].map(|score| score.penalised(limit)));
            match (own.seconds(), base.seconds()) {
                (Some(_), None) => found.gained.push(at),
                (None, Some(base)) => {
                    found.lost.push(at);
                    // Noise alone can take a run that was close to the limit over it.
                    has_clear_loss |= own != Score::Timeout || base <= limit / 2.0;
                }
                (Some(own), Some(base)) if exceeds(own, base, MUCH) => found.much_slower.push(at),
                (Some(own), Some(base)) if exceeds(base, own, MUCH) => found.much_faster.push(at),
                _ => {}
            }
        }
        found.label = own.label.clone();
        found.ratio = ratio(pairs.iter().copied());
        (found.interval, found.p_value) = (bootstrap_interval(&pairs), p_value(&pairs));
        let par2 = |side: usize| pairs.iter().map(|it| it[side]).sum::<f64>() / pairs.len() as f64;
        let is_slower = found.is_significant() && exceeds(par2(0), par2(1), REGRESSION);
        found.regression = [
            (
                has_clear_loss,
                "it does not solve an instance that the baseline solves",
            ),
            (
                found.much_slower.len() > found.much_faster.len(),
                "it is much slower on more instances than it is much faster on",
            ),
            (is_slower, "its PAR-2 is higher by more than noise"),
        ]
        .into_iter()
        .find_map(|(holds, why)| holds.then_some(why));
        found
    }

    pub fn is_significant(&self) -> bool {
        self.p_value <= SIGNIFICANCE_LEVEL
    }

    /// Each list of benchmarks, with its name.
    pub fn lists(&self) -> [(&'static str, &[usize]); 4] {
        [
            ("gained", &self.gained),
            ("lost", &self.lost),
            ("much faster", &self.much_faster),
            ("much slower", &self.much_slower),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::Score::{Failed, Solved, Timeout};
    use super::*;

    fn difference(pairs: &[[Score; 2]]) -> Difference {
        let [own, baseline] = [0, 1].map(|side| Standing {
            scores: pairs.iter().map(|pair| Some(pair[side])).collect(),
            ..Standing::default()
        });
        Difference::of(&own, &baseline, 10.0)
    }

    #[test]
    fn each_benchmark_is_in_its_list() {
        let found = difference(&[
            [Solved(1.0), Timeout],
            [Timeout, Solved(1.0)],
            [Solved(1.0), Solved(2.0)],
            [Solved(3.0), Solved(1.0)],
            [Solved(0.03), Solved(0.01)],
            [Timeout, Timeout],
        ]);
        assert_eq!(found.lists().map(|(_, list)| list), [[0], [1], [2], [3]]);
    }

    #[test]
    fn only_what_noise_does_not_explain_is_a_regression() {
        for (pairs, is_regression) in [
            (vec![[Timeout, Solved(1.0)]], true),
            (vec![[Timeout, Solved(9.0)]], false),
            (vec![[Failed, Solved(9.0)]], true),
            (vec![[Solved(3.0), Solved(1.0)]], true),
            (
                vec![[Solved(3.0), Solved(1.0)], [Solved(1.0), Solved(3.0)]],
                false,
            ),
            (vec![[Solved(1.5), Solved(1.0)]; 3], false),
            (vec![[Solved(1.5), Solved(1.0)]; 20], true),
            (vec![[Solved(0.015), Solved(0.01)]; 20], false),
            (vec![], false),
        ] {
            assert_eq!(
                difference(&pairs).regression.is_some(),
                is_regression,
                "{pairs:?}"
            );
        }
    }
}
