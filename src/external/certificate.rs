//! What the values that come with a QBF solver's verdict say about a partition.

use super::answer::Answer;
use crate::encode::{Controls, Form};
use crate::problem::{Cost, Prices, Reply};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("its certificate is no partition: it leaves A or B empty, or puts an input in both")]
pub struct NoPartition;

/// All that is needed to read an answer to one instance.
pub struct CertificateReader {
    pub form: Form,
    pub controls: Controls,
    pub prices: Prices,
    pub bound: Cost,
    /// The values are for another formula, whose variables may be fewer, renamed or freer.
    pub preprocessed: bool,
}

impl CertificateReader {
    /// DepQBF and CADET leave out variables whose value does not matter, so those are taken as false.
    ///
    /// QDIMACS also lets a certificate be absent, or stop before the values are decided. If false
    /// gives no partition within the bound but other values still could, only the verdict counts.
    pub fn reply(&self, answer: &Answer) -> Result<Reply, NoPartition> {
        if answer.sat != self.form.truth_with_partition() {
            return Ok(Reply::Denial);
        }
        let given = |literal| answer.values.contains(&literal);
        let partition = self.controls.partition(given);
        let controls_of = |input| [self.controls.alpha(input), self.controls.beta(input)];
        let mut inputs = (0..self.controls.inputs).map(controls_of);
        let can_grow = inputs
            .clone()
            .any(|[a, b]| !(given(a) || given(b) || given(-a) && given(-b)))
            && !inputs.any(|[a, b]| given(a) && given(b));
        match partition {
            guess if self.preprocessed => Ok(Reply::Verdict { guess }),
            Some(partition) if self.prices.of(&partition) <= self.bound || !can_grow => {
                Ok(Reply::Partition(partition))
            }
            guess if can_grow => Ok(Reply::Verdict { guess }),
            _ => Err(NoPartition),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Partition;

    fn reply(values: &[i32], preprocessed: bool) -> Result<Reply, NoPartition> {
        let reader = CertificateReader {
            form: Form::Negated,
            controls: Controls { inputs: 3 },
            prices: Prices::DISJOINTNESS,
            bound: 0,
            preprocessed,
        };
        reader.reply(&Answer {
            sat: false,
            values: values.iter().copied().collect(),
        })
    }

    #[test]
    fn a_certificate_is_held_against_a_solver_only_if_no_more_values_could_mend_it() {
        let pair = Partition::of_pair(3, [0, 1]);
        let whole = Partition::new(3, |input| input != 1, |input| input == 1).unwrap();
        assert_eq!(reply(&[1, 3, 5], false), Ok(Reply::Partition(whole)));
        assert_eq!(reply(&[], false), Ok(Reply::Verdict { guess: None }));
        assert_eq!(
            reply(&[1, 5, -3], false),
            Ok(Reply::Verdict {
                guess: Some(pair.clone())
            })
        );
        assert_eq!(reply(&[1, 5, -3, -6], false), Ok(Reply::Partition(pair)));
        for hopeless in [&[1, 4][..], &[1, 2, 3]] {
            assert_eq!(reply(hopeless, false), Err(NoPartition));
            assert_eq!(reply(hopeless, true), Ok(Reply::Verdict { guess: None }));
        }
    }
}
