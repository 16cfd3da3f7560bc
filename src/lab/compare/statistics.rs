//! Whether two lists of times on the same benchmarks differ by more than the choice of those does.
//!
//! Both methods resample with a fixed seed, so the same runs always give the same figures.

use std::iter::repeat_with;

const RESAMPLES: usize = 1000;
const SEED: u64 = 1;

/// The sum of the first times over that of the second.
pub fn ratio(pairs: impl Iterator<Item = [f64; 2]>) -> Option<f64> {
    let [own, other] = pairs.fold([0.0; 2], |sums, pair| {
        [sums[0] + pair[0], sums[1] + pair[1]]
    });
    (other > 0.0).then(|| own / other)
}

/// The 95% interval of [`ratio`], by the percentile bootstrap over the pairs.
pub fn bootstrap_interval(pairs: &[[f64; 2]]) -> Option<[f64; 2]> {
    let mut rng = fastrand::Rng::with_seed(SEED);
    let resample = || ratio(repeat_with(|| pairs[rng.usize(..pairs.len())]).take(pairs.len()));
    let mut ratios = Vec::from_iter(repeat_with(resample).take(RESAMPLES).flatten());
    ratios.sort_by(f64::total_cmp);
    let tail = ratios.len() / 40;
    (pairs.len() > 1 && !ratios.is_empty()).then(|| [ratios[tail], ratios[ratios.len() - 1 - tail]])
}

/// The two-sided p-value of the paired permutation test: how often the sums differ as much when
/// the two times of each pair are swapped at random.
pub fn p_value(pairs: &[[f64; 2]]) -> f64 {
    let mut rng = fastrand::Rng::with_seed(SEED);
    let mut sum_with = |sign: fn(&mut fastrand::Rng) -> f64| {
        let signed = pairs
            .iter()
            .map(|[own, other]| (own - other) * sign(&mut rng));
        signed.sum::<f64>().abs()
    };
    // Sums that are equal but for rounding count as equal.
    let observed = sum_with(|_| 1.0) * (1.0 - 1e-9);
    let swapped = repeat_with(|| sum_with(|rng| [1.0, -1.0][usize::from(rng.bool())]));
    let as_large = swapped.take(RESAMPLES).filter(|&sum| sum >= observed);
    (1 + as_large.count()) as f64 / (1 + RESAMPLES) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Times from 1 to 2 s, of which the first are slower by `factor`, give or take a tenth.
    fn noisy(count: usize, factor: f64, rng: &mut fastrand::Rng) -> Vec<[f64; 2]> {
        let pair = || {
            let time = 1.0 + rng.f64();
            [factor, 1.0].map(|factor| time * factor * (0.9 + 0.2 * rng.f64()))
        };
        repeat_with(pair).take(count).collect()
    }

    #[test]
    fn noise_is_seldom_taken_for_a_difference_and_the_interval_holds_the_truth() {
        let mut rng = fastrand::Rng::with_seed(7);
        let (mut alarms, mut misses) = (0, 0);
        for _ in 0..200 {
            alarms += usize::from(p_value(&noisy(40, 1.0, &mut rng)) <= 0.05);
            let slower = noisy(40, 1.2, &mut rng);
            assert!(p_value(&slower) < 0.01);
            let [low, high] = bootstrap_interval(&slower).unwrap();
            misses += usize::from(!(low..=high).contains(&1.2));
        }
        assert!(
            (2..=20).contains(&alarms) && (2..=24).contains(&misses),
            "{alarms} {misses}"
        );
    }

    #[test]
    fn a_few_pairs_prove_nothing() {
        // Two of the eight ways to swap give as large a difference.
        assert!((p_value(&[[9.0, 1.0]; 3]) - 0.25).abs() < 0.05);
        assert_eq!((p_value(&[]), bootstrap_interval(&[])), (1.0, None));
    }
}
