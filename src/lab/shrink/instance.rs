//! Shrinking a file: finding its fault, and the circuit behind it if there is one.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Arbiter, Question, Shrinker, Witness};
use crate::encode::Preset;
use crate::external::{InputFormat, Kind};
use crate::lab::compare::{CircuitSearch, FileTask, Origins, collect_files};
use crate::lab::formula::{self, Syntax, format_of};
use crate::lab::judge::{Defect, Judge, Run};
use crate::lab::provenance::preset_in;
use crate::lab::{LabError, gzip};
use crate::system::budget::Budget;
use crate::system::destination;

/// Each step writes the formula and runs the solver, so a larger one would take days.
const MOST_MIB: usize = 16;
/// For the support of the output behind a dumped file.
const SUPPORT_SECONDS: f64 = 10.0;

pub struct Request<'a> {
    pub instance: &'a Path,
    pub out: &'a Path,
    pub judge: Judge<'a>,
    pub reference: Option<Judge<'a>>,
    pub circuits: &'a CircuitSearch,
    pub budget: Budget,
    /// Hears of the fault before the work begins.
    pub on_defect: &'a dyn Fn(&Defect),
}

pub struct Shrunk {
    /// The lines of the formula before and after, comments aside.
    pub lines: [usize; 2],
    pub runs: usize,
    pub warnings: Vec<String>,
}

pub fn shrink_file(request: &Request) -> Result<Shrunk, LabError> {
    let (path, judge, entry) = (
        request.instance,
        request.judge,
        &request.judge.program.entry,
    );
    let file = read(path)?;
    let (format, (_, text)) = (file.copies[0].format, formula::read(path)?);
    let preset = preset_in(&text);
    let (format, text) = match formula::converted(&text, format, entry.qbf_format(), path)? {
        Some(converted) => (entry.format, converted),
        None => (format, text),
    };
    let formula = Syntax::of(&text, format, path)?;
    let arbiter = Arbiter {
        format: entry.format,
        reference: request.reference,
    };
    let (run, defect) = first_run(request, &text, file.expected, arbiter)?;
    (request.on_defect)(&defect);
    let rewritten = formula.to_string();
    let before = rewritten.lines().count();
    let mut warnings = Vec::new();
    if !judge.repeats(&text, &defect)? {
        warnings.push("the fault did not repeat in a second run on the instance".into());
    } else if rewritten != text && !judge.repeats(&rewritten, &defect)? {
        let cause = "the fault does not repeat without the file's comments, layout and names, so nothing is shrunk";
        return Err(LabError::unusable(path, cause));
    }

    let origins = Origins::find([&file].into_iter(), request.circuits, SUPPORT_SECONDS)?;
    let question = preset.and_then(|preset| question_behind(&file, &origins, preset));
    warnings.extend(origins.warnings);
    let first = Witness { formula, run };
    let mut shrinker = Shrinker::new(judge, arbiter, first, request.out, request.budget)?;
    shrinker.shrink(question.as_ref(), &mut |encoded| vec![encoded])?;
    let shrunk = shrinker.best.formula.to_string();
    match doubts(&shrinker, &defect, arbiter) {
        Err(LabError::Interrupted) => {}
        doubts => warnings.extend(doubts?),
    }
    if request.out.extension().is_some_and(|it| it == "gz") {
        destination::write(request.out, |out| {
            out.write_all(&gzip::packed(shrunk.as_bytes()))
        })?;
    }
    Ok(Shrunk {
        lines: [before, shrunk.lines().count()],
        runs: shrinker.runs,
        warnings,
    })
}

/// The file, with what a manifest beside it says.
fn read(path: &Path) -> Result<FileTask, LabError> {
    if path.is_dir() || format_of(path).is_none_or(|it| it == InputFormat::Gcnf) {
        let cause = "its name ends in neither .qdimacs nor .qcir";
        return Err(LabError::unusable(path, cause));
    }
    let file = fs::File::open(path).map_err(LabError::unreadable(path))?;
    if gzip::is_longer_than(file, MOST_MIB << 20).map_err(LabError::unreadable(path))? {
        let cause = format!("it has more than {MOST_MIB} MiB of text, which is too much to shrink");
        return Err(LabError::unusable(path, cause));
    }
    let mut collected = collect_files(&[PathBuf::from(path)], Some(Kind::Qbf), &[])?;
    Ok(collected.files.remove(0))
}

/// Fails unless the run shows a fault. Evaluation, and then a reference, go before the `listed` answer.
fn first_run(
    request: &Request,
    text: &str,
    listed: Option<bool>,
    arbiter: Arbiter,
) -> Result<(Run, Defect), LabError> {
    let mut run = request.judge.run(text, None)?;
    let truth = match run.verdict {
        Some(_) => arbiter.truth(text)?.or(listed),
        None => None,
    };
    if let Some(said) = run.verdict.filter(|&said| truth == Some(!said)) {
        run.defect = Some(Defect::WrongVerdict { said });
    }
    if let Some(defect) = run.defect.clone() {
        return Ok((run, defect));
    }
    let solver = request.judge.program.name();
    let cause = match (run.verdict, truth, request.reference) {
        (None, ..) => format!("the fault does not repeat: {solver} only gives up on it"),
        (Some(said), Some(_), _) => {
            format!("the fault does not repeat: {solver} says {said}, and that is right")
        }
        (Some(said), None, None) => format!(
            "{solver} says {said}, and the formula is too large to evaluate; name a second solver with --reference"
        ),
        (Some(said), None, Some(_)) => {
            format!("{solver} says {said}, and the reference gives no usable answer")
        }
    };
    Err(LabError::unusable(request.instance, cause))
}

/// `None` unless the file was dumped with its answer, from a function without don't-cares.
fn question_behind(file: &FileTask, origins: &Origins, preset: Preset) -> Option<Question> {
    let (function, origin) = origins.function_of(file)?;
    let truth = file.expected.filter(|_| function.care().is_none())?;
    Some(Question {
        function: function.clone(),
        operator: origin.task.op,
        objective: origin.task.objective,
        preset,
        has_partition: truth == origin.partition_if,
        slack: 0,
    })
}

/// What the user should know before they trust the result.
fn doubts(shrinker: &Shrinker, defect: &Defect, arbiter: Arbiter) -> Result<Vec<String>, LabError> {
    let mut doubts = Vec::new();
    if !shrinker.repeats()? {
        doubts.push("the fault did not repeat in a second run on the result".into());
    }
    if shrinker.lacks_truth {
        doubts.push("the formula is too large to evaluate, so only steps that must keep its truth value were tried; name a second solver with --reference".into());
    } else if let Defect::WrongVerdict { said } = *defect {
        match arbiter.evaluated(&shrinker.best.formula.to_string())? {
            None => doubts.push("the result is too large to evaluate, so the reference may be the one that is wrong".into()),
            Some(truth) if truth == said => doubts.push(format!("the result is {said} by exhaustive evaluation, so it is the reference that is wrong")),
            Some(_) => {}
        }
    }
    Ok(doubts)
}
