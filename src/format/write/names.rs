//! Names that a format allows, each handed out once.

use rustc_hash::{FxHashMap, FxHashSet};

/// How many names a warning lists.
pub(super) const NAMES_SHOWN: usize = 10;

/// What a format allows of names.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub allows: fn(char) -> bool,
    /// Changes a name of allowed characters that a reader would still get wrong.
    pub mend: fn(&mut String),
    pub output_may_repeat: bool,
    pub output_may_be_input: bool,
    /// Whether the bits of a declared bus are written by its name, and not by their own.
    pub has_buses: bool,
}

impl Rules {
    pub fn legal(&self, name: &str) -> String {
        let replace = |c| if (self.allows)(c) { c } else { '_' };
        let mut legal: String = name.chars().map(replace).collect();
        (self.mend)(&mut legal);
        if legal.is_empty() {
            legal.push('_');
        }
        legal
    }
}

/// A backslash at the end would continue the line.
pub(super) fn end_without_backslash(name: &mut String) {
    if name.ends_with('\\') {
        name.push('_');
    }
}

/// Hands out each name once.
pub(super) struct Pool {
    pub rules: Rules,
    /// The circuit's own names, which a made-up name must leave free.
    reserved: FxHashSet<String>,
    taken: FxHashSet<String>,
    last_suffix: FxHashMap<String, usize>,
}

impl Pool {
    pub fn new<'a>(rules: Rules, reserved: impl IntoIterator<Item = &'a String>) -> Pool {
        Pool {
            rules,
            reserved: reserved.into_iter().cloned().collect(),
            taken: FxHashSet::default(),
            last_suffix: FxHashMap::default(),
        }
    }

    /// `names`, in order, as the only ones of a scope.
    pub fn scope(rules: Rules, names: &[&String]) -> Vec<String> {
        let mut pool = Pool::new(rules, names.iter().copied());
        names.iter().map(|name| pool.claim(name)).collect()
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let base = self.rules.legal(wanted);
        let mut name = base.clone();
        while self.taken.contains(&name) || (name != wanted && self.reserved.contains(&name)) {
            let suffix = self.last_suffix.entry(base.clone()).or_default();
            *suffix += 1;
            name = format!("{base}_{suffix}");
        }
        self.taken.insert(name.clone());
        name
    }

    /// A prefix that makes no port's name whatever number follows it.
    pub fn gate_prefix(&self) -> String {
        let names = self.taken.iter();
        let stems = names.filter_map(|name| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            (stem.len() < name.len()).then_some(stem)
        });
        let stems: FxHashSet<&str> = stems.collect();
        let mut prefix = String::from("n");
        while stems.contains(prefix.as_str()) {
            prefix.push('_');
        }
        prefix
    }
}

/// The first few of `names`, for a warning; `None` if there are none.
pub(super) fn listed(mut names: impl Iterator<Item = impl AsRef<str>>) -> Option<String> {
    let shown = names.by_ref().take(NAMES_SHOWN);
    let shown: Vec<String> = shown.map(|name| format!("{:?}", name.as_ref())).collect();
    match names.count() {
        0 => (!shown.is_empty()).then(|| shown.join(", ")),
        more => Some(format!("{} and {more} more", shown.join(", "))),
    }
}
