//! The manual's commands print what it shows, and its links lead somewhere.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Each command of the page's `console` blocks, with the lines that are shown under it.
fn commands(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut commands: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => commands.push((command, Vec::new())),
                None => commands.last_mut().unwrap().1.push(line),
            }
        }
    }
    commands
}

/// The words of `line`, less its times. In a ranking, every fraction follows from times, and
/// so does the verdict on a difference.
fn without_times(line: &str, is_ranking: bool) -> Vec<&str> {
    let words = Vec::from_iter(line.split_whitespace());
    let is_time = |at: usize| {
        let is_fraction = words[at].contains('.') && words[at].parse::<f64>().is_ok();
        match is_ranking {
            true => is_fraction || ["within", "noise", "lower", "higher"].contains(&words[at]),
            false => is_fraction && words.get(at + 1) == Some(&"s"),
        }
    };
    Vec::from_iter(
        (0..words.len())
            .filter(|&at| !is_time(at))
            .map(|at| words[at]),
    )
}

/// A shown line `...` stands for any that are left out.
fn assert_prints_what_it_shows(page: &str, programs: &[&str]) {
    let Some(sandbox) = Sandbox::with(programs) else {
        return;
    };
    symlink(repository().join("examples"), sandbox.path("examples")).unwrap();
    symlink(
        env!("CARGO_BIN_EXE_bidec-pipe"),
        sandbox.path("bin/bidec-pipe"),
    )
    .unwrap();
    let text = fs::read_to_string(repository().join(page)).unwrap();
    let commands = commands(&text);
    assert!(!commands.is_empty(), "{page} has no commands");
    for (command, shown) in commands {
        let mut shell = sandbox.program("/bin/sh");
        shell.env("PATH", sandbox.path("bin"));
        let outcome = shell
            .args(["-c", &format!("exec 2>&1; {command}")])
            .output()
            .unwrap();
        let output = String::from_utf8(outcome.stdout).unwrap();
        // A QBF solver's exit code is its verdict.
        assert!(
            matches!(outcome.status.code(), Some(0 | 10 | 20)),
            "{command}\n{output}"
        );

        let is_ranking = command.starts_with("bidec-pipe compare");
        let words = |line| without_times(line, is_ranking);
        let mut printed = Vec::from_iter(output.lines().map(words));
        let mut expected = Vec::from_iter(shown.iter().copied().map(words));
        if shown.contains(&"...") {
            expected.retain(|line| line != &["..."]);
            printed.retain(|line| expected.contains(line));
        }
        if is_ranking {
            printed.sort();
            expected.sort();
        }
        assert_eq!(printed, expected, "{page}: {command}\n{output}");
    }
}

#[test]
fn the_readme_shows_real_output() {
    assert_prints_what_it_shows("README.md", &[]);
}

#[test]
fn the_walkthrough_on_decomposing_shows_real_output() {
    assert_prints_what_it_shows("docs/walkthroughs/decompose.md", &["caqe"]);
}

#[test]
fn the_walkthrough_on_comparing_shows_real_output() {
    assert_prints_what_it_shows(
        "docs/walkthroughs/compare.md",
        &["caqe", "depqbf", "depqbf6", "rareqs"],
    );
}

#[test]
fn the_walkthrough_on_competitions_shows_real_output() {
    assert_prints_what_it_shows(
        "docs/walkthroughs/competition.md",
        &["caqe", "depqbf", "cut"],
    );
}

#[test]
fn the_walkthrough_on_synthesis_shows_real_output() {
    assert_prints_what_it_shows("docs/walkthroughs/synthesis.md", &["dot"]);
}

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = |path: PathBuf| {
        if path.is_dir() {
            pages_under(&path)
        } else {
            vec![path]
        }
    };
    paths.flat_map(pages).collect()
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let title = heading.trim_start_matches('#').trim().to_lowercase();
    let kept = title
        .chars()
        .filter(|&mark| mark.is_alphanumeric() || " -_".contains(mark));
    kept.collect::<String>().replace(' ', "-")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut pages = pages_under(&repository().join("docs"));
    pages.push(repository().join("README.md"));
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let linked = fs::read_to_string(target).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let mut headings = linked.lines().filter(|line| line.starts_with('#'));
            let is_found = heading.is_empty() || headings.any(|line| anchor(line) == heading);
            assert!(is_found, "{page:?}: {link}");
        }
    }
}
