//! Every public name of the first release, used as its callers do. This file passes there too, so
//! it may grow but never change.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::Duration;

use bidec_pipe::{
    Bootstrap, Circuit, Decomposition, Error, Format, Method, Objective, Operator, Options,
    ReadError, ReadOptions, ReadWarning, Report, Status, Strategy, Undriven, Weights, decompose,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const MUX: &[u8] = b".model mux\n.inputs s a b\n.outputs f\n.names s a b f\n11- 1\n0-1 1\n.end\n";

fn data<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn choice<T: Copy + Eq + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &[T]) {}
fn stored<T: Serialize + DeserializeOwned>() {}
fn shown<T: Display>() {}
fn key<T: Ord + Hash>() {}
fn error<T: StdError + Send + Sync + Unpin + 'static>() {}

const _: &[fn()] = &[
    data::<(Circuit, ReadOptions, ReadWarning, Options, Report)>,
    data::<Decomposition>,
    stored::<(Report, Decomposition, Objective, Weights)>,
    stored::<(Operator, Status, Method)>,
    shown::<Objective>,
    shown::<Operator>,
    shown::<Status>,
    shown::<ReadWarning>,
    key::<Operator>,
    error::<Error>,
    error::<ReadError>,
];

#[test]
fn the_choices_and_their_defaults_stay() {
    let weights = Weights::new(0.5, 0.25).unwrap();
    assert_eq!(Weights::try_from([0.5, 0.25]), Ok(weights));
    assert_eq!(<[f64; 2]>::from(weights), [0.5, 0.25]);
    choice(&[Objective::Balancedness, Objective::Weighted(weights)]);
    choice(&[Format::Aiger, Format::Blif, Format::Bench, Format::Pla]);
    choice(&[Undriven::Error, Undriven::Input]);
    choice(&[Method::Mus, Method::Ljh]);
    choice(&[Bootstrap::Mus, Bootstrap::None]);
    choice(&[Strategy::Mi, Strategy::Md, Strategy::Bin, Strategy::MdBinMi]);
    assert_eq!(Operator::ALL, [Operator::Or, Operator::And, Operator::Xor]);

    let options = Options::default();
    assert_eq!(
        (options.objective, options.method, options.strategy),
        (Objective::Disjointness, Method::Optimum, Strategy::Auto)
    );
    assert_eq!(
        (options.objective, options.method, options.strategy),
        Default::default()
    );
    assert_eq!(
        [options.bootstrap, Default::default()],
        [Bootstrap::Auto; 2]
    );
    assert_eq!(options.operators, Operator::ALL);
    assert_eq!(
        [options.solver, options.mus_solver, options.sat_solver],
        ["builtin", "auto", "auto"]
    );
    assert!(options.fallback && !options.cross_check && !options.halves);
    assert_eq!(
        [options.query_timeout, options.output_timeout],
        [4, 60].map(Duration::from_secs)
    );
    assert_eq!(
        [options.config, options.keep_failed],
        [None::<PathBuf>, None]
    );
    assert_eq!(
        (options.target, options.timeout, options.jobs),
        (None::<f64>, None::<Duration>, 0usize)
    );
    assert_eq!(
        (options.encoding, options.outputs),
        (None::<String>, None::<Vec<usize>>)
    );
    let reading = ReadOptions::default();
    assert_eq!(reading.format, None);
    assert_eq!([reading.undriven, Default::default()], [Undriven::Zero; 2]);
}

#[test]
fn a_circuit_is_read_split_and_written() -> Result<(), Box<dyn StdError>> {
    let circuit = Circuit::parse(MUX, "mux.blif", &ReadOptions::default())?;
    let warnings: &[ReadWarning] = circuit.warnings();
    assert_eq!(warnings, []);
    let mut options = Options::default();
    (options.objective, options.halves) = (Objective::Sum, true);
    let report: Report = decompose(&circuit, &options)?;
    assert!(!report.has_wrong_answers() && report.warnings == Vec::<String>::new());

    let result: &Decomposition = &report.results[0];
    // Callers match on these two without a wildcard.
    let (Operator::Or | Operator::And | Operator::Xor) = result.op;
    let (Status::Optimal | Status::Feasible | Status::None | Status::Unknown | Status::Trivial) =
        result.status;
    assert_eq!((result.output, &*result.name), (0, "f"));
    assert_eq!(format!("{} {}", result.op, result.status), "or optimal");
    assert_eq!((result.a.len(), result.b.len()), (1, 1));
    assert_eq!((&result.c, &result.support), (&vec![0], &vec![0, 1, 2]));
    assert_eq!([result.cost, result.lower_bound], [Some(1f64); 2]);
    assert_eq!((&*result.solver, &result.reason), ("builtin", &None));
    assert_eq!(report.parts(&circuit).output_names()[1], "f_or_B");

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("rebuilt.aig.gz");
    let warnings: Vec<String> = report.rebuilt(&circuit).write(&path)?;
    assert!(warnings.is_empty());
    assert_eq!(Circuit::read(&path)?.input_names(), ["s", "a", "b"]);
    let again = Circuit::read_with(&path, &ReadOptions::default())?;
    assert_eq!(again.output_names(), ["f"]);
    Ok(())
}

#[test]
fn each_error_keeps_its_variant() {
    let circuit = Circuit::parse(MUX, "mux.blif", &ReadOptions::default()).unwrap();
    let variant = |change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        match decompose(&circuit, &options).unwrap_err() {
            Error::Solvers(_) => "solvers".into(),
            Error::Encoding(_) => "encoding".into(),
            Error::NoSuchOutput(output) => format!("output {output}"),
            Error::InvalidTarget(target) => format!("target {target}"),
            Error::Threads(cause) => cause.to_string(),
            other => other.to_string(),
        }
    };
    assert_eq!(variant(|o| o.solver = "nobody".into()), "solvers");
    assert_eq!(variant(|o| o.encoding = Some("nothing".into())), "encoding");
    assert_eq!(variant(|o| o.outputs = Some(vec![1])), "output 1");
    assert_eq!(variant(|o| o.target = Some(-1.0)), "target -1");
    let error: ReadError = Circuit::read(Path::new("absent.blif")).unwrap_err();
    assert!(error.to_string().starts_with("absent.blif: "));
}
