//! Splits a function that exists only in memory, and takes the halves back.
//!
//! Run it with `cargo run --example in_memory`.

use std::error::Error;
use std::io;

use bidec_pipe::{Builder, Cancel, Options, OutputFormat, decompose_with};

fn main() -> Result<(), Box<dyn Error>> {
    // alarm = armed ? at least two of the three sensors : test
    let mut builder = Builder::new("alarm", ["armed", "test", "door", "window", "motion"]);
    let [armed, test, sensors @ ..] = [0, 1, 2, 3, 4].map(|index| builder.input(index));
    let majority: Vec<bool> = (0..8u32).map(|row| row.count_ones() >= 2).collect();
    let intruder = builder.table(&sensors, &majority);
    let (real, drill) = (builder.and(armed, intruder), builder.and(!armed, test));
    let alarm = builder.or(real, drill);
    let circuit = builder.finish([("alarm", alarm)])?;

    let mut options = Options::default();
    options.halves = true;
    // Another thread could end the run with a clone of this.
    let cancel = Cancel::default();
    let report = decompose_with(&circuit, &options, &cancel, |progress| {
        eprintln!("{} of {} outputs", progress.done, progress.total);
    })?;

    let names = |inputs: &[usize]| -> Vec<&str> {
        let name = |&input: &usize| circuit.input_names()[input].as_str();
        inputs.iter().map(name).collect()
    };
    for result in &report.results {
        println!("{}: {}", result.op, result.status);
        let Some(halves) = result.halves() else {
            continue;
        };
        for (half, own) in halves.iter().zip([&result.a, &result.b]) {
            println!(
                "  {} ANDs on {:?} and {:?}; {} when all inputs are 1",
                half.gates().ands.len(),
                names(own),
                names(&result.c),
                half.evaluate(|_| true)[0],
            );
        }
    }

    let rebuilt = report.rebuilt(&circuit);
    for warning in rebuilt.write_to(io::stdout(), OutputFormat::Blif)? {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
