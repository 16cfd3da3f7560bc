//! `synth` against ABC on a folder of circuits, at equal time and on one thread each.

mod abc;
mod records;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthStr;

use self::abc::Abc;
pub use self::abc::Peer;
use super::bench::{Audience, Benchmark};
use super::ratios::Ratios;
use super::{LabError, circuit_name, circuits_in};
use crate::check::{Proved, Refusal};
use crate::circuit::netlist::Circuit;
use crate::circuit::nets::Nets;
use crate::format::read::extension;
use crate::problem::FaultKind;
use crate::report::text::{Columns, for_terminal};
use crate::synth::{CostModel, SynthOptions, synthesise};
use crate::system::budget::{Budget, Work};

/// The work in which the checker tries to refute a result of ABC.
const CHECK_WORK: Work = 300_000_000;

pub struct Setup {
    /// Not empty. Ratios are to the best of them.
    pub peers: Vec<Peer>,
    pub abc: PathBuf,
    pub cost: CostModel,
    pub seconds: u64,
    pub records: Option<PathBuf>,
}

/// The sizes on one circuit.
struct Row {
    ours: usize,
    /// Our own LUTs, where `ours` is those of ABC's mapper.
    written: Option<usize>,
    /// Each with its seconds.
    peers: Vec<(PeerSize, f64)>,
}

/// A peer that fails on one circuit must not cost the user the rest of the table.
type PeerSize = Result<usize, (FaultKind, String)>;

pub fn run(
    folder: &Path,
    setup: &Setup,
    audience: &mut dyn Audience,
) -> Result<Benchmark, LabError> {
    let (abc, circuits) = (Abc::new(&setup.abc)?, circuits_in(folder)?);
    let names = Vec::from_iter(circuits.iter().map(|it| circuit_name(it)));
    let records = setup
        .records
        .as_deref()
        .map(|file| records::read(file, &names))
        .transpose()?
        .unwrap_or_default();
    let table = Columns::new(headings(setup));
    let layout = table.layout(names.iter().map(|name| for_terminal(name).width()).max());
    audience.row(&layout, &table.headings)?;

    let (mut faults, mut shares) = (Vec::new(), Vec::new());
    let (mut ratios, mut written_ratios) = (Ratios::default(), Ratios::default());
    for (file, name) in circuits.iter().zip(&names) {
        audience.step(name);
        let circuit = Circuit::read(file)?;
        let row = measure(&circuit, is_table(file), setup, &abc)?;
        let sizes = [circuit.size().ands, row.ours]
            .into_iter()
            .chain(row.written);
        let mut cells = Vec::from_iter(
            [name.clone()]
                .into_iter()
                .chain(sizes.map(|it| it.to_string())),
        );
        for (size, seconds) in &row.peers {
            cells.push(match size {
                Ok(size) => size.to_string(),
                Err((kind, cause)) => {
                    faults.push((*kind, format!("{name}: {cause}")));
                    "-".into()
                }
            });
            cells.push(format!("{seconds:.0}"));
        }
        let best = row
            .peers
            .into_iter()
            .filter_map(|(size, _)| size.ok())
            .min();
        cells.push(best.map_or("-".into(), |best| {
            format!("{:.2}", ratios.add(name, row.ours, best))
        }));
        if let Some((written, best)) = row.written.zip(best) {
            written_ratios.add(name, written, best);
        }
        if let Some(&record) = records.get(name) {
            shares.push((record.max(1) as f64 / row.ours.max(1) as f64, name));
            cells.push(record.to_string());
        }
        audience.row(&layout, &cells)?;
    }

    let [smaller, larger] = [ratios.count(|it| it < 1.0), ratios.count(|it| it > 1.0)];
    let mut remarks = vec![
        format!("ours over ABC's best: {ratios}"),
        format!(
            "ours is smaller on {smaller} and larger on {larger} of {}",
            circuits.len()
        ),
    ];
    remarks.extend(
        (!written_ratios.is_empty())
            .then(|| format!("the LUTs that we write, over the same: {written_ratios}")),
    );
    if let Some((worst, name)) = shares.iter().min_by(|x, y| x.0.total_cmp(&y.0)) {
        let mean = shares.iter().map(|(share, _)| share).sum::<f64>() / shares.len() as f64;
        remarks.push(format!(
            "record over ours: mean {mean:.2}, worst {worst:.2} ({name})"
        ));
    }
    Ok(Benchmark { faults, remarks })
}

fn headings(setup: &Setup) -> Vec<String> {
    let mut headings = Vec::from(["circuit", ">input ANDs", ">bidec-pipe"].map(String::from));
    headings.extend(setup.cost.lut_inputs().map(|_| ">written".into()));
    headings.extend(
        setup
            .peers
            .iter()
            .flat_map(|peer| [format!(">{peer}"), ">seconds".into()]),
    );
    headings.push(">ratio".into());
    headings.extend(setup.records.iter().map(|_| ">record".into()));
    headings
}

fn is_table(file: &Path) -> bool {
    matches!(&*extension(&file.to_string_lossy()), "truth" | "pla")
}

fn measure(circuit: &Circuit, is_table: bool, setup: &Setup, abc: &Abc) -> Result<Row, LabError> {
    let size = |circuit: &Circuit| match setup.cost.lut_inputs() {
        Some(inputs) => abc.mapped_luts(circuit, inputs),
        None => Ok(circuit.size().ands),
    };
    let start = abc.start(circuit, is_table)?;
    let logic = Nets::of(&start).logic();
    let is_refuted = |result: &Circuit| {
        let budget = Budget::UNLIMITED.at_most_work(CHECK_WORK);
        let verdict = Proved::original(&logic, None).replaced_by(Nets::of(result).logic(), budget);
        matches!(verdict, Err(Refusal::Wrong))
    };
    let mut peers = Vec::new();
    for &peer in &setup.peers {
        let started = Instant::now();
        let result = abc.optimised(&start, peer, setup.seconds);
        let seconds = started.elapsed().as_secs_f64();
        Budget::UNLIMITED.check()?;
        let size = match result {
            Err(error) => Err((FaultKind::Failed, error.to_string())),
            Ok(result) if is_refuted(&result) => Err((
                FaultKind::Wrong,
                format!("the result of {peer} is another function"),
            )),
            Ok(result) => Ok(size(&result)?),
        };
        peers.push((size, seconds));
    }
    let options = SynthOptions {
        cost: setup.cost,
        levels: Some(usize::MAX),
        effort: f64::MAX,
        timeout: Some(Duration::from_secs(setup.seconds)),
        jobs: 1,
        ..SynthOptions::default()
    };
    let ours = synthesise(circuit, &options)?.circuit;
    Budget::UNLIMITED.check()?;
    Ok(Row {
        ours: size(&ours)?,
        written: setup
            .cost
            .lut_inputs()
            .map(|_| abc.written_luts(&ours))
            .transpose()?,
        peers,
    })
}
