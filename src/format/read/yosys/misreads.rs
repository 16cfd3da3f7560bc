//! The SystemVerilog that an old Yosys accepts and gets wrong, which we refuse.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sources::{Sources, is_in_word};
use super::syntax::Node;
use crate::format::read::error::Spot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Misread {
    /// `'1` and `'z` in a constant expression are padded with zeros.
    FillInConstant,
    /// A member's bits are numbered `[N:0]`, whatever it declares.
    MemberIndex,
    /// `$bits` and its like take a member for its whole struct.
    MemberQuery,
}

const QUERIES: [&str; 6] = ["$bits", "$size", "$left", "$right", "$high", "$low"];

impl Misread {
    /// No later version has any of them.
    pub const LAST_MENDED: (u32, u32) = Misread::FillInConstant.mended_in();

    pub const fn mended_in(self) -> (u32, u32) {
        match self {
            Misread::FillInConstant => (0, 29),
            Misread::MemberIndex | Misread::MemberQuery => (0, 27),
        }
    }

    /// What is misread, and the way round it.
    pub fn advice(self) -> &'static str {
        match self {
            Misread::FillInConstant => {
                "'1 or 'z in a constant expression; give it a width, as in {WIDTH{1'b1}}"
            }
            Misread::MemberIndex => {
                "an index into a struct member that is not declared [N:0]; \
                 assign the member to a wire, and index that"
            }
            Misread::MemberQuery => "the size of a struct member; write that as a constant",
        }
    }
}

/// Whether `text` could have one. It spares most designs a look at their syntax trees.
pub(super) fn may_be_in(text: &str) -> bool {
    let signs = ["`include", "struct", "union", "'z", "'Z", "'1"];
    signs.iter().any(|sign| text.contains(sign))
}

/// Collects the suspects of the modules that are in use, one item at a time.
pub(super) struct Search<'a> {
    sources: &'a Sources<'a>,
    used: &'a [String],
    is_in_use: bool,
    /// Those of the current module.
    parameters: FxHashSet<String>,
    /// The uses that would be misread, each with the declaration at fault.
    suspects: FxHashMap<Use, Spot>,
    uses: Vec<(Use, Spot)>,
    found: Vec<(Misread, Spot)>,
    /// The lines of the files that declare packages and structs.
    lines: FxHashMap<Option<Box<str>>, Vec<String>>,
    module: String,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Use {
    /// By its module or package, and its name.
    Parameter(String),
    ConstantCall(String),
    IndexedMember(String),
    QueriedMember(String),
}

fn is_fill(node: Node<'_>) -> bool {
    node.is_unsized() && matches!(node.digits(), "1" | "z")
}

/// Whether each range in a declaration is `[N:0]`.
fn ends_at_zero(declaration: &str) -> bool {
    let mut ranges = declaration
        .split('[')
        .skip(1)
        .filter_map(|it| it.split(']').next());
    ranges.all(|range| {
        range
            .rsplit_once(':')
            .is_some_and(|(_, low)| low.trim() == "0")
    })
}

fn member(node: Node<'_>) -> Option<String> {
    let (_, member) = node.name().rsplit_once('.')?;
    Some(member.into())
}

impl<'a> Search<'a> {
    pub fn new(sources: &'a Sources<'a>, used: &'a [String]) -> Search<'a> {
        Search {
            sources,
            used,
            is_in_use: false,
            parameters: FxHashSet::default(),
            suspects: FxHashMap::default(),
            uses: Vec::new(),
            found: Vec::new(),
            lines: FxHashMap::default(),
            module: String::new(),
        }
    }

    pub fn add(&mut self, item: Node<'_>) {
        if item.is_module() {
            self.module = item.name().into();
            self.is_in_use = self.used.contains(&self.module);
            self.parameters.clear();
        }
        if self.is_in_use {
            item.descendants().for_each(|node| self.look_at(node));
        }
    }

    fn look_at(&mut self, node: Node<'_>) {
        let has_fill = || node.descendants().any(is_fill);
        let first = node.children().next();
        match node.kind() {
            "PARAMETER" | "LOCALPARAM" | "ENUM_ITEM" => {
                self.parameters.insert(node.name().into());
                if self.has_wrong_value(node) {
                    self.suspect(Use::Parameter(self.qualified(node)), node);
                }
            }
            "FUNCTION" if has_fill() => self.suspect(Use::ConstantCall(self.qualified(node)), node),
            "STRUCT_ITEM" => {
                self.suspect(Use::QueriedMember(node.name().into()), node);
                if !ends_at_zero(&self.declaration(node)) {
                    self.suspect(Use::IndexedMember(node.name().into()), node);
                }
            }
            "IDENTIFIER" => {
                self.note(Use::Parameter(self.qualified(node)), node);
                if let Some(member) = member(node).filter(|_| first.is_some()) {
                    self.note(Use::IndexedMember(member), node);
                }
            }
            "FCALL" if QUERIES.contains(&node.name()) => {
                if let Some(member) = first.and_then(member) {
                    self.note(Use::QueriedMember(member), node);
                }
            }
            "FCALL" if node.children().all(|it| self.is_constant(it)) => {
                self.note(Use::ConstantCall(self.qualified(node)), node);
                self.refuse_fill_among(node);
            }
            "PARASET" | "DEFPARAM" => self.refuse_fill_among(node),
            "TERNARY" if first.is_some_and(|it| self.is_constant(it)) => {
                self.refuse_fill_among(node)
            }
            "BIT_AND" | "BIT_OR" | "BIT_XOR" | "BIT_XNOR" | "ADD" | "SUB" | "MUL" | "DIV"
            | "MOD" | "EQ" | "NE" | "EQX" | "NEX" | "LT" | "LE" | "GT" | "GE" | "SHIFT_LEFT"
            | "SHIFT_RIGHT"
                if node.children().any(is_fill) && self.is_constant(node) =>
            {
                self.refuse_fill_among(node);
            }
            _ => {}
        }
    }

    /// A parameter of one bit is right all the same.
    fn has_wrong_value(&mut self, parameter: Node<'_>) -> bool {
        let Some(value) = parameter
            .children()
            .find(|it| it.kind() != "CONSTANT" || it.name().is_empty())
        else {
            return false;
        };
        // Yosys has evaluated a package already, so only the text shows the `'1`.
        if parameter.name().contains("::") {
            return value.digits().len() > 1 && self.declaration(parameter).contains("'1");
        }
        let range = parameter.children().skip(1);
        let mut bounds = range
            .flat_map(Node::descendants)
            .filter(|it| it.kind() != "RANGE");
        is_fill(value) && bounds.any(|it| it.kind() != "CONSTANT" || it.digits().contains('1'))
    }

    fn is_constant(&self, node: Node<'_>) -> bool {
        let mut names = node.descendants().filter(|it| it.kind() == "IDENTIFIER");
        names.all(|it| it.name().contains("::") || self.parameters.contains(it.name()))
    }

    fn qualified(&self, node: Node<'_>) -> String {
        match node.name().contains("::") {
            true => node.name().into(),
            false => format!("{}::{}", self.module, node.name()),
        }
    }

    fn spot(&self, node: Node<'_>) -> Spot {
        let spot = node
            .descendants()
            .find_map(|it| self.sources.spot(it.place()));
        spot.unwrap_or_default()
    }

    /// The part of its line in the source that declares `node`.
    fn declaration(&mut self, node: Node<'_>) -> String {
        let spot = self.spot(node);
        let lines = self.lines.entry(spot.file.clone()).or_insert_with(|| {
            let text = self.sources.text_at(&spot).unwrap_or_default();
            text.lines().map(String::from).collect()
        });
        let line = spot.line.and_then(|line| lines.get(line as usize - 1));
        let name = node.name().rsplit("::").next();
        let declares = |part: &&str| {
            let mut words = part.split(|c| !is_in_word(c));
            words.any(|word| Some(word) == name)
        };
        let code = line
            .and_then(|line| line.split("//").next())
            .unwrap_or_default();
        let separators: &[char] = if node.kind() == "STRUCT_ITEM" {
            &[';', '{']
        } else {
            &[';', ',']
        };
        code.split(separators)
            .find(declares)
            .unwrap_or_default()
            .into()
    }

    fn suspect(&mut self, key: Use, node: Node<'_>) {
        self.suspects.insert(key, self.spot(node));
    }

    fn note(&mut self, key: Use, node: Node<'_>) {
        // A package is listed after the module that uses it.
        let may_follow = !matches!(key, Use::Parameter(_)) || node.name().contains("::");
        if may_follow || self.suspects.contains_key(&key) {
            self.uses.push((key, self.spot(node)));
        }
    }

    fn refuse_fill_among(&mut self, node: Node<'_>) {
        if let Some(fill) = node.children().find(|&it| is_fill(it)) {
            self.found.push((Misread::FillInConstant, self.spot(fill)));
        }
    }

    /// Each with the line to change.
    pub fn finish(mut self) -> Vec<(Misread, Spot)> {
        for (key, used_at) in self.uses {
            self.found
                .extend(self.suspects.get(&key).map(|declared_at| match key {
                    Use::Parameter(_) | Use::ConstantCall(_) => {
                        (Misread::FillInConstant, declared_at.clone())
                    }
                    Use::IndexedMember(_) => (Misread::MemberIndex, used_at),
                    Use::QueriedMember(_) => (Misread::MemberQuery, used_at),
                }));
        }
        self.found
    }
}
