//! Progress and cancellation.

use std::time::Duration;
use std::{fs, thread};

use bidec_pipe::{
    Builder, Cancel, Circuit, Operator, Options, Report, Signal, Status, decompose, decompose_with,
};

/// Output i is the OR of the first i + 2 inputs. The last repeats the first.
fn ors() -> Circuit {
    let mut builder = Builder::new("ors", (0..8).map(|index| format!("x{index}")));
    let mut outputs = vec![builder.input(0)];
    for index in 1..8 {
        let input = builder.input(index);
        outputs.push(builder.or(outputs[index - 1], input));
    }
    outputs.push(outputs[1]);
    let named = outputs[1..].iter().map(|&output| ("any", output));
    builder.finish(named).unwrap()
}

const BITS: usize = 24;

/// The middle bit of x × y ⊕ y × x. No SAT solver can show that it is 0.
fn commutator(builder: &mut Builder) -> Signal {
    let inputs: Vec<Signal> = (0..2 * BITS).map(|index| builder.input(index)).collect();
    let (x, y) = inputs.split_at(BITS);
    let [first, second] = [(x, y), (y, x)].map(|(x, y)| {
        let mut sum = [Signal::FALSE; BITS];
        for row in 0..BITS {
            let mut carry = Signal::FALSE;
            for column in row..BITS {
                let addends = [builder.and(x[row], y[column - row]), sum[column], carry];
                [sum[column], carry] = [0, 1].map(|bit| {
                    let rows = (0..8u32).map(|ones| ones.count_ones() >> bit & 1 == 1);
                    builder.table(&addends, &Vec::from_iter(rows))
                });
            }
        }
        sum[BITS - 1]
    });
    builder.xor(first, second)
}

fn hopeless() -> Circuit {
    let mut builder = Builder::new("hopeless", (0..2 * BITS).map(|index| format!("x{index}")));
    let differ = commutator(&mut builder);
    builder.finish([("differ", differ)]).unwrap()
}

fn options(jobs: usize) -> Options {
    let mut options = Options::default();
    options.operators = vec![Operator::Or];
    options.jobs = jobs;
    options
}

fn statuses(report: &Report) -> Vec<Status> {
    report.results.iter().map(|result| result.status).collect()
}

/// The report of a run that another thread cancels when `meanwhile` returns.
fn cancelled_after(circuit: &Circuit, options: &Options, meanwhile: impl FnOnce()) -> Report {
    let cancel = Cancel::default();
    thread::scope(|scope| {
        let run = scope.spawn(|| decompose_with(circuit, options, &cancel, |_| ()));
        meanwhile();
        cancel.cancel();
        run.join().unwrap().unwrap()
    })
}

#[test]
fn progress_rises_from_nothing_to_every_selected_output() {
    let mut options = options(2);
    options.outputs = Some(vec![7, 0, 3, 4, 4]);
    let mut seen = Vec::new();
    decompose_with(&ors(), &options, &Cancel::default(), |progress| {
        assert_eq!(progress.total, 4);
        seen.push(progress.done);
    })
    .unwrap();
    // Outputs 0 and 7 are one search.
    assert!(seen.len() == 4 && seen.is_sorted());
    assert_eq!((seen[0], seen[3]), (0, 4));
}

#[test]
fn a_cancelled_run_keeps_its_results_and_spares_other_runs() {
    let (circuit, cancel) = (ors(), Cancel::default());
    let report = decompose_with(&circuit, &options(1), &cancel, |progress| {
        if progress.done == 3 {
            cancel.cancel();
            let other = decompose(&circuit, &options(2)).unwrap();
            assert_eq!(statuses(&other), [Status::Optimal; 8]);
        }
    })
    .unwrap();
    for result in &report.results {
        let expected = match result.output {
            0 | 1 | 7 => (Status::Optimal, None),
            _ => (
                Status::Unknown,
                Some("cancelled before this output was started"),
            ),
        };
        assert_eq!((result.status, result.reason.as_deref()), expected);
    }
    let again = decompose_with(&circuit, &options(2), &cancel, |_| ()).unwrap();
    assert_eq!(statuses(&again), [Status::Unknown; 8]);
}

#[test]
fn under_a_time_limit_a_hopeless_output_holds_up_no_other() {
    const INPUTS: usize = 1000;
    let mut builder = Builder::new("mixed", (0..INPUTS).map(|index| format!("x{index}")));
    let mut ors = vec![builder.input(0)];
    for index in 1..INPUTS {
        let input = builder.input(index);
        ors.push(builder.or(ors[index - 1], input));
    }
    // The last is the largest cone, and so it starts last.
    let mut outputs = vec![commutator(&mut builder)];
    outputs.extend(ors[1..100].iter().chain(ors.last()));
    let circuit = builder
        .finish(outputs.iter().map(|&output| ("any", output)))
        .unwrap();
    let (mut options, cancel) = (options(1), Cancel::default());
    (options.timeout, options.output_timeout) = (Some(Duration::from_secs(200)), Duration::MAX);
    let report = decompose_with(&circuit, &options, &cancel, |progress| {
        if progress.done == progress.total - 1 {
            cancel.cancel();
        }
    });
    let results = report.unwrap().results;
    assert!(
        results[1..]
            .iter()
            .all(|result| result.status == Status::Optimal)
    );
    assert_eq!(
        results[0].reason.as_deref(),
        Some("cancelled before the support was known")
    );
}

#[test]
fn cancelling_ends_a_sat_call() {
    let mut options = options(0);
    options.output_timeout = Duration::MAX;
    let wait = || thread::sleep(Duration::from_millis(500));
    let report = cancelled_after(&hopeless(), &options, wait);
    let result = &report.results[0];
    assert_eq!(result.status, Status::Unknown);
    assert!(result.reason.as_ref().unwrap().starts_with("cancelled"));
}

#[test]
fn cancelling_ends_an_external_solver() {
    let folder = tempfile::tempdir().unwrap();
    let [config, started] = ["solvers.yaml", "started"].map(|name| folder.path().join(name));
    let arguments = format!("[-c, 'touch \"$0\"; exec sleep 100000', {started:?}, '{{input}}']");
    let entry = format!("executable: sh, arguments: {arguments}, format: qdimacs, dialect: caqe");
    fs::write(&config, format!("solvers: {{sleeper: {{{entry}}}}}")).unwrap();
    let mut options = options(1);
    options.config = Some(config);
    options.solver = "sleeper".into();
    (options.query_timeout, options.output_timeout) = (Duration::MAX, Duration::MAX);
    let multiplexer = [false, false, true, false, false, true, true, true];
    let circuit = Circuit::from_truth_table(&multiplexer).unwrap();
    // The limit only keeps a broken test from hanging.
    let wait = || {
        for _ in (0..10_000).take_while(|_| !started.exists()) {
            thread::sleep(Duration::from_millis(10));
        }
    };
    let report = cancelled_after(&circuit, &options, wait);
    let result = &report.results[0];
    assert!(started.exists());
    assert_eq!(result.status, Status::Feasible);
    assert_eq!(result.reason.as_deref(), Some("cancelled"));
}
