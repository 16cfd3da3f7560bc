//! The syntax trees that `read_verilog -dump_ast1` prints: a line for each node, indented by depth.

use std::io::{self, BufRead};

use super::json::unescaped;

/// A module, or one of the items in it, with all the nodes of that in the order of the file.
pub(super) struct Tree(Vec<Line>);

struct Line {
    text: String,
    depth: usize,
    /// The place of the first node after its descendants.
    end: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    tree: &'t Tree,
    at: usize,
}

/// Calls `visit` on each module alone, and then on each of its items: a netlist may have millions.
pub(super) fn for_each_item(dump: impl BufRead, mut visit: impl FnMut(Node<'_>)) -> io::Result<()> {
    let mut tree = Tree(Vec::new());
    for line in dump.split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        let Some(text) = line.trim_start().strip_prefix("AST_") else {
            continue;
        };
        let depth = line.len() - text.len();
        if !tree.0.is_empty() && (tree.root().is_module() || depth <= tree.0[0].depth) {
            tree.flush(&mut visit);
        }
        let (text, end) = (text.to_owned(), 0);
        tree.0.push(Line { text, depth, end });
    }
    tree.flush(&mut visit);
    Ok(())
}

impl Tree {
    fn root(&self) -> Node<'_> {
        Node { tree: self, at: 0 }
    }

    fn flush(&mut self, visit: &mut impl FnMut(Node<'_>)) {
        for at in (0..self.0.len()).rev() {
            let mut end = at + 1;
            while let Some(child) = self.0.get(end).filter(|it| it.depth > self.0[at].depth) {
                end = child.end;
            }
            self.0[at].end = end;
        }
        if !self.0.is_empty() {
            visit(self.root());
        }
        self.0.clear();
    }
}

impl<'t> Node<'t> {
    fn line(self) -> &'t Line {
        &self.tree.0[self.at]
    }

    /// The text between `before` and `after`, or nothing.
    fn field(self, before: &str, after: &str) -> &'t str {
        let rest = self.line().text.split_once(before).unwrap_or_default().1;
        rest.split_once(after).map_or(rest, |(field, _)| field)
    }

    /// Without the `AST_`.
    pub fn kind(self) -> &'t str {
        self.line().text.split(' ').next().unwrap_or_default()
    }

    pub fn is_module(self) -> bool {
        matches!(self.kind(), "MODULE" | "INTERFACE")
    }

    /// As in a `src` attribute.
    pub fn place(self) -> &'t str {
        self.field(" <", "> ").trim_end_matches('>')
    }

    pub fn name(self) -> &'t str {
        let name = self.field(" str='", " ").strip_suffix('\'');
        unescaped(name.unwrap_or_default().trim_start_matches("$abstract"))
    }

    /// Those of a constant, the most significant first.
    pub fn digits(self) -> &'t str {
        self.field(" bits='", "'")
    }

    /// Whether it is one of SystemVerilog's `'0`, `'1`, `'x` and `'z`.
    pub fn is_unsized(self) -> bool {
        self.line().text.contains(") unsized")
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let next = move |&at: &usize| self.tree.0.get(at).map(|line| line.end);
        let places = std::iter::successors(Some(self.at + 1), next);
        let places = places.take_while(move |&at| at < self.line().end);
        places.map(move |at| Node { at, ..self })
    }

    /// Itself, and then all that are below it.
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> {
        (self.at..self.line().end).map(move |at| Node { at, ..self })
    }
}
