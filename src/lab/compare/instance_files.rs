//! The QDIMACS, QCIR and GCNF files that a command names: finding, reading and recognising them.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::benchmark::{FileTask, FormulaFile, Origin};
use super::folder::KEPT;
use super::settings_file::SETTINGS;
use crate::external::{InputFormat, Kind};
use crate::lab::LabError;
use crate::lab::check_manifest::InstanceFile;
use crate::lab::formula::{self, Parsed, format_of};
use crate::lab::manifest::{self, Listing, Row};
use crate::lab::provenance::Question;
use crate::lab::task::Task;
use crate::problem::Objective;
use crate::report::text::from_csv;
use crate::system::budget::Budget;
use crate::system::checksum::sha256;
use crate::verify::Objection;

/// Whether `path` stands for instances, and not for a circuit.
pub fn names_instances(path: &Path) -> bool {
    path.is_dir() || format_of(path).is_some()
}

/// A file that has not been read.
struct Found {
    path: PathBuf,
    id: String,
    format: InputFormat,
}

impl Found {
    /// The folders whose manifests may list it: its own, and those above up to the one that was given.
    fn folders(&self) -> impl Iterator<Item = &Path> {
        let depth = Path::new(&self.id).components().count();
        self.path.ancestors().skip(1).take(depth)
    }
}

#[derive(Default)]
pub struct Collected {
    pub files: Vec<FileTask>,
    /// The files that are not what their manifest says, and why.
    pub disowned: Vec<String>,
}

/// Reads the files of `kind` that `paths` name or hold, unless they are unchanged since `earlier`.
///
/// With no `kind`, that is QBF if there is any.
pub fn collect_files(
    paths: &[PathBuf],
    kind: Option<Kind>,
    earlier: &[FileTask],
) -> Result<Collected, LabError> {
    let found = find(paths, kind)?;
    let mut manifests = FxHashMap::default();
    for folder in found.iter().flat_map(Found::folders) {
        if !manifests.contains_key(folder) {
            manifests.insert(folder, manifest::listings(folder)?);
        }
    }
    let by_stamp = FxHashMap::from_iter(
        earlier
            .iter()
            .flat_map(|file| (file.copies.iter()).map(move |copy| (&copy.stamp, (copy, file)))),
    );
    let examine = |file: &Found| {
        Budget::UNLIMITED.check()?;
        let listed_in = |it| manifests[it].get(file.path.strip_prefix(it).ok()?.to_str()?);
        let listing = file.folders().find_map(listed_in);
        let stamp = stamp(&file.path, listing)?;
        let Some(&(copy, known)) = by_stamp.get(&stamp) else {
            return read(file, listing, stamp);
        };
        let unchanged = FileTask {
            id: file.id.clone(),
            copies: vec![copy.clone()],
            ..known.clone()
        };
        Ok((unchanged, None))
    };
    // All are read, so that the error is that of the first bad file whatever the threads do.
    let examined: Vec<Result<_, LabError>> = found.par_iter().map(examine).collect();
    let (files, disowned): (_, Vec<_>) = examined.into_iter().collect::<Result<_, _>>()?;
    Ok(Collected {
        files: join_formats(files),
        disowned: disowned.into_iter().flatten().collect(),
    })
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

fn find(paths: &[PathBuf], kind: Option<Kind>) -> Result<Vec<Found>, LabError> {
    let mut lists = Vec::new();
    for path in paths {
        let mut list = Vec::new();
        add_files(
            path,
            path.parent().filter(|_| !path.is_dir()).unwrap_or(path),
            &mut FxHashSet::default(),
            &mut list,
        )?;
        lists.push(list);
    }
    let kinds = || lists.iter().flatten().map(|file| file.format.kind());
    let kind = kind
        .or(kinds().find(|&kind| kind == Kind::Qbf))
        .or(kinds().next());
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    for (path, mut list) in paths.iter().zip(lists) {
        list.retain(|file| Some(file.format.kind()) == kind);
        if list.is_empty() {
            let wanted = match kind {
                Some(Kind::Mus) => "MUS extractors read .gcnf files",
                _ => "QBF solvers read .qdimacs and .qcir files",
            };
            let cause = match path.is_dir() {
                true => format!("{wanted}, and the folder has none; circuits are named one by one"),
                false => format!("{wanted}, and this is none"),
            };
            return Err(LabError::unusable(path, cause));
        }
        let is_new = |file: &Found| seen.insert(std::path::absolute(&file.path).ok());
        found.extend(list.into_iter().filter(is_new));
    }
    Ok(found)
}

/// Adds `path`, or the files under it. The `visited` folders keep links from leading in a circle.
fn add_files(
    path: &Path,
    root: &Path,
    visited: &mut FxHashSet<PathBuf>,
    found: &mut Vec<Found>,
) -> Result<(), LabError> {
    if !path.is_dir() {
        let id = path.strip_prefix(root).unwrap_or(path).to_string_lossy();
        found.extend(format_of(path).map(|format| Found {
            path: path.into(),
            id: id.into(),
            format,
        }));
        return Ok(());
    }
    // The instances that a comparison has kept are copies.
    let is_kept = path != root && path.ends_with(KEPT) && path.with_file_name(SETTINGS).exists();
    let unreadable = LabError::unreadable(path);
    if is_kept || !visited.insert(fs::canonicalize(path).map_err(&unreadable)?) {
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
    let mut names = Vec::from_iter(entries.map_err(unreadable)?.iter().map(|it| it.file_name()));
    names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    names.sort();
    (names.iter()).try_for_each(|name| add_files(&path.join(name), root, visited, found))
}

fn absolute(path: &Path) -> Result<PathBuf, LabError> {
    let absolute = std::path::absolute(path).map_err(LabError::unreadable(path))?;
    match absolute.to_str() {
        Some(_) => Ok(absolute),
        None => Err(LabError::unusable(path, "its path is not UTF-8")),
    }
}

fn stamp(path: &Path, listing: Option<&Listing>) -> Result<String, LabError> {
    let file = fs::metadata(path).map_err(LabError::unreadable(path))?;
    if !file.is_file() {
        return Err(LabError::unusable(path, "it is not a regular file"));
    }
    // Unlike the time of modification, that of the last change cannot be set back.
    let state = (file.len(), file.ctime(), file.ctime_nsec());
    let text = format!("{:?} {state:?} {listing:?}", absolute(path)?);
    Ok(sha256(text.as_bytes())[..32].into())
}

/// Also says why its row of the manifest does not count, if it does not.
fn read(
    file: &Found,
    listing: Option<&Listing>,
    stamp: String,
) -> Result<(FileTask, Option<String>), LabError> {
    let (bytes, text) = formula::read(&file.path)?;
    let parsed = Parsed::of(&text, file.format, &file.path)?;
    let copy = FormulaFile {
        path: absolute(&file.path)?,
        format: file.format,
        sha256: sha256(&bytes),
        stamp,
        is_non_prenex: matches!(parsed, Parsed::NonPrenex),
    };
    let listed = match listing {
        None => Ok((None, None)),
        Some(Listing::Answer(expected)) => Ok((*expected, None)),
        Some(Listing::Dumped(row)) => {
            origin_of(bytes, &file.path, row).map(|it| (row.expected, Some(it)))
        }
    };
    let ((expected, origin), objection) = match listed {
        Ok(listed) => (listed, None),
        Err(cause) => (
            (None, None),
            Some(format!("{}: {cause}", file.path.display())),
        ),
    };
    let task = FileTask {
        id: file.id.clone(),
        copies: vec![copy],
        expected,
        origin,
    };
    Ok((task, objection))
}

/// The comments of a file count only if its `row` shows that nobody has edited it.
fn origin_of(bytes: Vec<u8>, path: &Path, row: &Row) -> Result<Origin, String> {
    let instance = InstanceFile::of(bytes, path)
        .map_err(|_| "it lacks the comments that it was dumped with".to_string())?;
    instance.check(row).map_err(Objection::into_cause)?;
    let (objective, bound, partition_if) = match instance.origin.question {
        Question::Bound {
            objective,
            k,
            partition_if,
        } => (objective, Some(objective.cost_of(k)), partition_if),
        Question::Seed(_) => (Objective::default(), None, false),
    };
    Ok(Origin {
        task: Task {
            circuit: from_csv(&row.circuit).into(),
            output: row.output,
            name: from_csv(&row.name).into(),
            op: instance.origin.op,
            objective,
            bound,
            optimum: None,
            undecomposable: false,
            support: Some(row.support),
        },
        encoding: from_csv(&row.encoding).into(),
        partition_if,
        function: instance.origin.function,
        circuit: row.circuit_as_read(),
    })
}

/// Makes one instance of the files in one folder that differ in format alone.
fn join_formats(mut files: Vec<FileTask>) -> Vec<FileTask> {
    // The instance is called after its QDIMACS file.
    files.sort_by_key(|file| file.copies[0].format == InputFormat::Qcir);
    let mut joined: IndexMap<_, FileTask> = IndexMap::new();
    for file in files {
        let path = &file.copies[0].path;
        let key = match &file.origin {
            Some(it) => (
                folder_of(path).to_owned(),
                format!("{} {} {}", it.task.id(), it.function, it.encoding),
            ),
            None => (path.clone(), String::new()),
        };
        match joined.get_mut(&key) {
            Some(first) => first.copies.extend(file.copies),
            None => drop(joined.insert(key, file)),
        }
    }
    let mut files = Vec::from_iter(joined.into_values());
    files.sort_by(|x, y| x.id.cmp(&y.id));
    files
}

/// Brings `stored` up to date with the `given` files, and adds those that it lacks.
///
/// Returns how many of the stored ones were given.
pub fn update_files(stored: &mut Vec<FileTask>, given: Vec<FileTask>) -> usize {
    let owned = |copy: &FormulaFile| {
        let (name, sha256) = copy.identity();
        (name.to_owned(), sha256.to_owned())
    };
    let mut positions: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (position, file) in stored.iter().enumerate() {
        for copy in &file.copies {
            positions.entry(owned(copy)).or_default().push(position);
        }
    }
    let mut ids = FxHashSet::from_iter(stored.iter().map(|file| file.id.clone()));
    let mut matched = FxHashSet::default();
    for file in given {
        let alike = file
            .copies
            .iter()
            .filter_map(|it| positions.get(&owned(it)));
        let alike = alike.flatten().copied().filter(|at| !matched.contains(at));
        match alike.min_by_key(|&at| stored[at].id != file.id) {
            Some(at) => {
                matched.insert(at);
                let id = stored[at].id.clone();
                stored[at] = FileTask { id, ..file };
            }
            None => {
                let numbered = (2..).map(|number| format!("{} ({number})", file.id));
                let mut names = [file.id.clone()].into_iter().chain(numbered);
                let id = names.find(|id| ids.insert(id.clone()));
                let id = id.expect("the numbers never end");
                stored.push(FileTask { id, ..file });
            }
        }
    }
    matched.len()
}
