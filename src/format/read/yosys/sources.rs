//! The files of a design, as copies and links in Yosys's temporary folder.

use std::borrow::Cow;
use std::os::unix::fs::symlink;
use std::path::{self, Path, PathBuf};
use std::{fs, io};

use super::options::{VerilogOptions, is_identifier};
use super::run::Yosys;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::{detect, source};
use crate::system::destination::same_file;

pub(super) struct Source<'a> {
    /// The user's name for it.
    pub file_name: String,
    pub text: Cow<'a, str>,
    pub last_line: u32,
    /// What Yosys calls it: a file in its own folder, so that memory files are found there.
    pub alias: String,
    /// Where its text really is, decoded and unpacked; Yosys names this once the text has ended.
    pub copy: String,
    /// The link to its folder.
    pub folder: String,
    /// Whether it is the file that the user gave as the circuit.
    pub is_circuit: bool,
}

impl Source<'_> {
    pub fn is_system_verilog(&self) -> bool {
        matches!(detect::extension(&self.file_name).as_str(), "sv" | "svh")
    }
}

#[derive(Default)]
pub(super) struct Sources<'a> {
    /// In the order of reading.
    pub files: Vec<Source<'a>>,
    /// Each link, with the user's path of its folder.
    pub links: Vec<(String, PathBuf)>,
    /// Both lists are of links, and have that to the circuit's folder.
    pub include_folders: Vec<String>,
    pub module_folders: Vec<String>,
    /// A file that defines the macros.
    pub macros: Option<String>,
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

impl<'a> Sources<'a> {
    pub fn stage(
        yosys: &Yosys,
        text: &'a str,
        file_name: &str,
        options: &VerilogOptions,
    ) -> Result<Sources<'a>, Fault> {
        let (mut sources, circuit) = (Sources::default(), Path::new(file_name));
        let beside = sources.link(yosys, folder_of(circuit))?;
        let mut links = |folders: &[PathBuf]| {
            let link = |folder: &PathBuf| match fs::read_dir(folder) {
                Ok(_) => Ok(sources.link(yosys, folder)?),
                Err(error) => Err(in_folder(folder, error)),
            };
            folders.iter().map(link).collect::<Result<Vec<_>, _>>()
        };
        let includes = [links(&options.include_folders)?, vec![beside.clone()]].concat();
        sources.module_folders = [vec![beside], links(&options.module_folders)?].concat();
        sources.include_folders = includes;

        let mut own_text = Some(text);
        for path in &options.sources {
            if !same_file(path, circuit) {
                sources.add_file(yosys, path)?;
            } else if let Some(text) = own_text.take() {
                sources.add(yosys, circuit, text.into())?;
            }
        }
        if let Some(text) = own_text {
            sources.add(yosys, circuit, text.into())?;
        }
        if !options.macros.is_empty() {
            let macros = options.macros.iter();
            let lines = macros.map(|it| format!("`define {} {}\n", it.name, it.value));
            sources.macros = Some(yosys.put("bidec-pipe.vh", &String::from_iter(lines))?);
        }
        Ok(sources)
    }

    /// Adds the file in which Yosys would look for `module`, if there is one.
    pub fn add_file_of(&mut self, yosys: &Yosys, module: &str) -> Result<(), Fault> {
        let folders = self
            .links
            .iter()
            .filter(|(link, _)| self.module_folders.contains(link));
        let names = ["v", "sv"].map(|extension| format!("{module}.{extension}"));
        let mut paths = folders.flat_map(|(_, folder)| names.iter().map(|it| folder.join(it)));
        match paths.find(|path| is_identifier(module) && path.is_file()) {
            Some(path) => self.add_file(yosys, &path),
            None => Ok(()),
        }
    }

    /// A file that is named twice is read once.
    fn add_file(&mut self, yosys: &Yosys, path: &Path) -> Result<(), Fault> {
        let is_new = !self
            .files
            .iter()
            .any(|it| same_file(path, it.file_name.as_ref()));
        if is_new {
            let in_file = |cause| Fault::from(cause).within(&path.display().to_string());
            self.add(yosys, path, source::text_of(path).map_err(in_file)?.into())?;
        }
        Ok(())
    }

    /// Only the circuit's text is borrowed.
    fn add(&mut self, yosys: &Yosys, path: &Path, text: Cow<'a, str>) -> Result<(), Cause> {
        let is_circuit = matches!(text, Cow::Borrowed(_));
        let name = match is_circuit {
            true => "bidec-pipe.v".into(),
            false => format!("bidec-pipe-{}.v", self.files.len()),
        };
        let folder = self.link(yosys, folder_of(path))?;
        let alias = format!("{folder}/{name}");
        self.files.push(Source {
            file_name: path.display().to_string(),
            copy: yosys.put(&name, &format!("`line 1 \"{alias}\" 0\n{text}\n"))?,
            last_line: text.lines().count() as u32,
            text,
            alias,
            folder,
            is_circuit,
        });
        Ok(())
    }

    fn link(&mut self, yosys: &Yosys, folder: &Path) -> Result<String, Cause> {
        if let Some((link, _)) = self.links.iter().find(|(_, known)| known == folder) {
            return Ok(link.clone());
        }
        let link = match self.links.len() {
            0 => yosys.path("source"),
            number => yosys.path(&format!("source-{number}")),
        };
        let target = path::absolute(folder.join("."));
        (target.and_then(|target| symlink(target, &link))).map_err(Cause::YosysIo)?;
        self.links.push((link.clone(), folder.into()));
        Ok(link)
    }
}

fn in_folder(folder: &Path, error: io::Error) -> Fault {
    Fault::from(Cause::Folder(error)).within(&folder.display().to_string())
}
