//! The parts of a result that most results lack. Kept apart, they take no memory in those.

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Deserializer, Serialize};

use crate::circuit::function::Size;
use crate::problem::{Construction, Fault, Halves};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Extras {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recovery_calls: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tied_by: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub retracted: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub confirmed_by: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cross_checked: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub halves: Option<HalfSizes>,
    /// Why there are no halves, though they were asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub halves_missing: Option<String>,
    /// The name of a file in the folder of proofs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<String>,
    /// Why there is no proof, though one was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof_missing: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<Fault>,
    #[serde(skip)]
    pub(crate) logic: Option<HalvesLogic>,
}

pub(super) static NO_EXTRAS: LazyLock<Extras> = LazyLock::new(Extras::default);

impl Extras {
    /// Left to itself, serde takes a flattened option with a bad field for `None`.
    pub(crate) fn read<'de, D: Deserializer<'de>>(
        fields: D,
    ) -> Result<Option<Box<Extras>>, D::Error> {
        Extras::deserialize(fields).map(Extras::boxed)
    }

    /// `None` if there is nothing in them.
    pub(crate) fn boxed(self) -> Option<Box<Extras>> {
        match &self {
            Extras {
                recovery_calls: None,
                tied_by: None,
                retracted: None,
                confirmed_by: None,
                cross_checked: None,
                halves: None,
                halves_missing: None,
                proof: None,
                proof_missing: None,
                logic: None,
                faults,
            } if faults.is_empty() => None,
            _ => Some(Box::new(self)),
        }
    }
}

/// The halves of a result, and how they attach to the circuit.
#[derive(Clone, Debug)]
pub(crate) struct HalvesLogic {
    pub halves: Arc<Halves>,
    /// The circuit input behind each of their inputs.
    pub support: Vec<usize>,
    pub input_names: Arc<[String]>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct HalfSizes {
    pub a: Size,
    pub b: Size,
    pub construction: Construction,
}

#[cfg(test)]
mod tests {
    use crate::circuit::netlist::Circuit;
    use crate::decompose::{Options, decompose};
    use crate::report::Decomposition;

    #[test]
    fn a_bad_field_among_the_extras_is_an_error() {
        let read = |extra: &str| {
            let text = format!(r#"{{"output":0,"name":"f","op":"or","status":"none",{extra}}}"#);
            serde_json::from_str::<Decomposition>(&text)
        };
        let result = read(r#""tied_by":"caqe""#).unwrap();
        assert_eq!(result.extras().tied_by.as_deref(), Some("caqe"));
        assert!(read(r#""faults":3"#).is_err());
    }

    #[test]
    fn a_result_has_extras_only_if_there_is_something_in_them() {
        let and = Circuit::from_truth_table(&[false, false, false, true]).unwrap();
        for halves in [false, true] {
            let options = Options {
                halves,
                ..Options::default()
            };
            for result in decompose(&and, &options).unwrap().results {
                assert_eq!(
                    result.extras.is_some(),
                    halves && result.status.has_partition()
                );
            }
        }
    }
}
