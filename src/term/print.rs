//! Terms as text that the parser reads back.
//!
//! Only `:` and `->` chain without brackets, so the output does not depend on declared fixities.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Atom, Pair, Shape, TermId, Terms};

/// The spelling in scope for each name whose full spelling is longer.
pub(crate) type Names = FxHashMap<TermId, Box<str>>;

/// The family that turns a constraint `c` into the equation `Holds c = True`, which is printed as `c`.
pub(crate) const HOLDS: &str = "Std.Constraint.Holds";

/// Bytes after which a term in a message is cut.
const BRIEF: usize = 240;

pub(crate) fn is_operator_char(c: char) -> bool {
    match c {
        '!' | '#' | '$' | '%' | '&' | '*' | '+' | '.' | '/' | '<' | '=' | '>' | '?' | '@'
        | '\\' | '^' | '|' | '-' | '~' | ':' => true,
        '¬' | '±' | '·' | '×' | '÷' | '•' | '‖' | '†' | '‡' | '‼' => true,
        '\u{2190}'..='\u{23FF}' | '\u{25A0}'..='\u{2BFF}' => !c.is_alphanumeric(),
        _ => false,
    }
}

/// Appends `text` as a Haskell string or character literal.
pub(crate) fn quote(out: &mut String, text: &str, delimiter: char) {
    out.push(delimiter);
    let mut after_code = false;
    for c in text.chars() {
        if std::mem::take(&mut after_code) && c.is_ascii_digit() {
            out.push_str("\\&");
        }
        match c {
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            _ if c == '\\' || c == delimiter => out.extend(['\\', c]),
            _ if c.is_control() || (c.is_whitespace() && c != ' ') => {
                after_code = write!(out, "\\{}", u32::from(c)).is_ok();
            }
            _ => out.push(c),
        }
    }
    out.push(delimiter);
}

/// What may stand in a place without brackets, from most to least.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Any,
    Infix,
    Cons,
    Application,
    Argument,
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Term(TermId, Place),
    /// The rest of a list that is known not to end in `'[]`.
    OpenTail(TermId),
    Text(&'a str),
}

type Tasks<'a> = SmallVec<[Task<'a>; 24]>;

#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    terms: &'a Terms,
    names: &'a Names,
}

impl<'a> Printer<'a> {
    pub fn new(terms: &'a Terms, names: &'a Names) -> Self {
        Self { terms, names }
    }

    pub fn name(&self, leaf: TermId) -> &'a str {
        self.names.get(&leaf).map_or_else(|| self.terms.text(leaf), Box::as_ref)
    }

    /// The whole term, unless sharing makes it far longer as text than it is in memory.
    pub fn full(&self, term: TermId) -> String {
        let mut out = String::new();
        self.write_full(&mut out, term);
        out
    }

    /// The start of the term, for a message.
    pub fn brief(&self, term: TermId) -> String {
        let mut out = String::new();
        self.write(&mut out, term, BRIEF);
        out
    }

    #[cfg(feature = "cli")]
    pub fn full_equation(&self, equation: Pair) -> String {
        self.equation(equation, |out, term| self.write_full(out, term))
    }

    pub fn brief_equation(&self, equation: Pair) -> String {
        self.equation(equation, |out, term| _ = self.write(out, term, BRIEF))
    }

    /// The equation, with each side put down by `write`.
    pub fn equation(&self, (left, right): Pair, write: impl Fn(&mut String, TermId)) -> String {
        let mut out = String::with_capacity(64);
        match (right == TermId::TRUE).then(|| self.terms.shape(left)) {
            Some(Shape::Call(name, &[constraint])) if self.terms.text(name) == HOLDS => {
                write(&mut out, constraint)
            }
            _ => {
                write(&mut out, left);
                out.push_str(" = ");
                write(&mut out, right);
            }
        }
        out
    }

    /// Whether a term of these [measures](Terms::measure) is printed whole by [`full`](Self::full).
    pub fn fits((symbols, distinct): (u64, usize)) -> bool {
        symbols <= 100_000 + 32 * distinct as u64
    }

    fn write_full(&self, out: &mut String, term: TermId) {
        let start = out.len();
        if !self.write(out, term, 4 * BRIEF) && Self::fits(self.terms.measure(term)) {
            out.truncate(start);
            self.write(out, term, usize::MAX);
        }
    }

    /// Returns whether the term fitted in about `budget` bytes; if not, the text ends in `...`.
    fn write(&self, out: &mut String, term: TermId, budget: usize) -> bool {
        let end = out.len().saturating_add(budget);
        let mut tasks: Tasks<'a> = smallvec::smallvec![Task::Term(term, Place::Any)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Text(text) => out.push_str(text),
                Task::Term(term, place) => self.expand(out, &mut tasks, term, place, true),
                Task::OpenTail(term) => self.expand(out, &mut tasks, term, Place::Cons, false),
            }
            if out.len() > end {
                out.truncate((0..=end).rev().find(|&at| out.is_char_boundary(at)).unwrap_or(0));
                out.push_str(" ...");
                return false;
            }
        }
        true
    }

    fn expand(
        &self,
        out: &mut String,
        tasks: &mut Tasks<'a>,
        term: TermId,
        place: Place,
        may_close: bool,
    ) {
        let (mut head, mut arguments) = self.terms.spine(term);
        if let Shape::Call(family, own) = self.terms.shape(head) {
            arguments.insert_from_slice(0, own);
            head = family;
        }
        let name = self.name(head);
        let named = self.terms.is_atom(head, Atom::Con) || self.terms.is_atom(head, Atom::Family);
        let operator = named && name.chars().next_back().is_some_and(is_operator_char);
        let mut open = |out: &mut String, needs: Place| {
            if place > needs {
                out.push('(');
                tasks.push(Task::Text(")"));
            }
        };
        match arguments[..] {
            [] => self.write_leaf(out, head, operator),
            [element] if head == TermId::LIST => Self::sequence(out, tasks, "[", &[element], "]"),
            [_, _, ..] if named && name.starts_with("(,") && name.len() == arguments.len() + 1 => {
                Self::sequence(out, tasks, "(", &arguments, ")");
            }
            [first, rest] if head == TermId::CONS => {
                match may_close.then(|| self.elements(term)).flatten() {
                    // `'['a']` would start with the character `'['`.
                    Some(elements) if !self.starts_plainly(first) => {
                        Self::sequence(out, tasks, "'[ ", &elements, "]")
                    }
                    Some(elements) => Self::sequence(out, tasks, "'[", &elements, "]"),
                    None => {
                        open(out, Place::Cons);
                        tasks.extend([
                            Task::OpenTail(rest),
                            Task::Text(" : "),
                            Task::Term(first, Place::Application),
                        ]);
                    }
                }
            }
            [from, to] if head == TermId::ARROW => {
                open(out, Place::Any);
                tasks.extend([
                    Task::Term(to, Place::Any),
                    Task::Text(" -> "),
                    Task::Term(from, Place::Infix),
                ]);
            }
            // A bare `~` would be read as the sign of the equation.
            [left, right] if operator && name != "~" => {
                open(out, Place::Infix);
                let (left, right) =
                    (Task::Term(left, Place::Application), Task::Term(right, Place::Application));
                tasks.extend([right, Task::Text(" "), Task::Text(name), Task::Text(" "), left]);
            }
            _ => {
                open(out, Place::Application);
                self.write_leaf(out, head, operator);
                for &argument in arguments.iter().rev() {
                    tasks.push(Task::Term(argument, Place::Argument));
                    tasks.push(Task::Text(" "));
                }
            }
        }
    }

    fn starts_plainly(&self, term: TermId) -> bool {
        let head = self.terms.spine(term).0;
        !(head == TermId::CONS
            || self.terms.is_atom(head, Atom::Char)
            || self.name(head).starts_with('\''))
    }

    fn write_leaf(&self, out: &mut String, leaf: TermId, operator: bool) {
        let name = self.name(leaf);
        match self.terms.shape(leaf) {
            Shape::Atom(Atom::Symbol, text) => quote(out, text, '"'),
            Shape::Atom(Atom::Char, text) => quote(out, text, '\''),
            Shape::Atom(Atom::Meta, text) => out.extend(["?", text]),
            Shape::Atom(Atom::Var, text) if text.starts_with("_ ") => out.push('_'),
            _ if operator => out.extend(["(", name, ")"]),
            _ => out.push_str(name),
        }
    }

    fn sequence(
        out: &mut String,
        tasks: &mut Tasks<'a>,
        open: &str,
        elements: &[TermId],
        close: &'a str,
    ) {
        out.push_str(open);
        for (position, &element) in elements.iter().rev().enumerate() {
            tasks.extend([
                Task::Text(if position == 0 { close } else { ", " }),
                Task::Term(element, Place::Any),
            ]);
        }
    }

    /// The elements of a list that ends in `'[]`.
    fn elements(&self, mut list: TermId) -> Option<Vec<TermId>> {
        let mut elements = Vec::new();
        while list != TermId::NIL {
            let (TermId::CONS, arguments) = self.terms.spine(list) else { return None };
            let [element, rest] = arguments[..] else { return None };
            elements.push(element);
            list = rest;
        }
        Some(elements)
    }
}
