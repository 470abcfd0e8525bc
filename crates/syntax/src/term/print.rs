//! Terms as text that the parser reads back.
//!
//! Only `:` and `->` chain without brackets, so the output does not depend on declared fixities.

use std::fmt::Write;
use std::sync::Arc;

use famsat_kernel::theory::HOLDS;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Atom, Erasure, Layout, Pair, Shape, TermId, Terms};

/// What it takes to show the terms of one theory.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The spelling in scope for each name whose full spelling is longer.
    pub spellings: FxHashMap<TermId, Box<str>>,
    /// For each name that stands for an unknown type or kind, why it is not known.
    pub unknown: FxHashMap<TermId, Arc<str>>,
    pub layout: Layout,
}

/// Ends the full name of a type or class that a file declares with the name of a built-in one.
pub const OWN_MARK: &str = "′";

/// What GHC prints for a message that it leaves out. The name of a variable that stands for one starts with it.
pub const ELIDED: &str = "...";

/// Bytes after which a term in a message is cut.
const BRIEF: usize = 240;

pub fn is_operator_char(c: char) -> bool {
    match c {
        '!' | '#' | '$' | '%' | '&' | '*' | '+' | '.' | '/' | '<' | '=' | '>' | '?' | '@'
        | '\\' | '^' | '|' | '-' | '~' | ':' => true,
        '¬' | '±' | '·' | '×' | '÷' | '•' | '‖' | '†' | '‡' | '‼' => true,
        '\u{2190}'..='\u{23FF}' | '\u{25A0}'..='\u{2BFF}' => !c.is_alphanumeric(),
        _ => false,
    }
}

/// Appends `text` as a Haskell string or character literal.
pub fn quote(out: &mut String, text: &str, delimiter: char) {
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

/// `push_str`, without a call of `memcpy` for a single byte.
#[inline(always)]
fn push_short(out: &mut String, text: &str) {
    match *text.as_bytes() {
        [byte @ ..=127] => out.push(char::from(byte)),
        _ => out.push_str(text),
    }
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
pub struct Printer<'a> {
    terms: &'a Terms,
    names: &'a Names,
    layout: &'a Layout,
    /// The subterms whose kinds are shown.
    revealed: Option<Pair>,
}

impl<'a> Printer<'a> {
    pub fn new(terms: &'a Terms, names: &'a Names) -> Self {
        Self { terms, names, layout: &names.layout, revealed: None }
    }

    /// For terms that are laid out otherwise than those of the theory.
    pub fn with_layout(self, layout: &'a Layout) -> Self {
        Self { layout, ..self }
    }

    pub fn name(&self, leaf: TermId) -> &'a str {
        self.names.spellings.get(&leaf).map_or_else(|| self.terms.text(leaf), Box::as_ref)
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
                let length = out.len();
                out.push_str(" = ");
                write(&mut out, right);
                if self.layout.is_kinded() && out[..length] == out[length + 3..] {
                    return self.with_kinds((left, right)).unwrap_or(out);
                }
            }
        }
        out
    }

    /// An equation whose sides read alike, with the kinds in which they differ.
    #[cold]
    fn with_kinds(&self, sides: Pair) -> Option<String> {
        let (places, _) = self.layout.kind_difference(self.terms, sides, |(a, b)| a != b)?;
        let printer = Self { revealed: Some(places), ..*self };
        Some(format!("{} = {}", printer.brief(sides.0), printer.brief(sides.1)))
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
        let mut tasks = Tasks::new();
        let mut next = Some(Task::Term(term, Place::Any));
        while let Some(task) = next.take().or_else(|| tasks.pop()) {
            match task {
                Task::Text(text) => push_short(out, text),
                Task::Term(term, place) if let Some((name, argument)) = self.unary(term) => {
                    if place > Place::Application {
                        out.push('(');
                        tasks.push(Task::Text(")"));
                    }
                    push_short(out, name);
                    out.push(' ');
                    next = Some(Task::Term(argument, Place::Argument));
                }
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

    /// The commonest form, `Name argument`, where it needs no more thought.
    #[inline]
    fn unary(&self, term: TermId) -> Option<(&'a str, TermId)> {
        let (Shape::App(head, argument) | Shape::Call(head, &[argument])) = self.terms.shape(term)
        else {
            return None;
        };
        let Shape::Atom(Atom::Con | Atom::Family, text) = self.terms.shape(head) else {
            return None;
        };
        let name = self.names.spellings.get(&head).map_or(text, Box::as_ref);
        let is_word = name.as_bytes().last().is_some_and(u8::is_ascii_alphanumeric);
        (is_word && !self.layout.is_kinded() && head > TermId::INFERRED).then_some((name, argument))
    }

    fn expand(
        &self,
        out: &mut String,
        tasks: &mut Tasks<'a>,
        term: TermId,
        place: Place,
        may_close: bool,
    ) {
        if let Some(atom) = self.terms.atom_kind(term) {
            return self.write_leaf(
                out,
                term,
                matches!(atom, Atom::Con | Atom::Family)
                    && self.name(term).ends_with(is_operator_char),
            );
        }
        let (mut head, mut arguments) = self.layout.spine(self.terms, term);
        if self.revealed.is_some() && self.expand_revealed(out, tasks, term, place) {
            return;
        } else if let Shape::Call(family, own) = self.terms.shape(head) {
            arguments.insert_from_slice(0, &own[self.layout.kinds(family).min(own.len())..]);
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
            [TermId::LIFTED_REP] if head == TermId::TYPE => out.push_str("Type"),
            [TermId::CONSTRAINT_REP] if head == TermId::TYPE => out.push_str("Constraint"),
            [_, _, ..] if named && name.starts_with("(,") && name.len() == arguments.len() + 1 => {
                Self::sequence(out, tasks, "(", &arguments, ")");
            }
            [first, _, ..]
                if named && name.starts_with("'(,") && name.len() == arguments.len() + 2 =>
            {
                let open = if self.starts_plainly(first) { "'(" } else { "'( " };
                Self::sequence(out, tasks, open, &arguments, ")");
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

    /// Writes `F @k a` or `f (a :: k)`, if `term` is revealed or applies what is.
    #[cold]
    fn expand_revealed(
        &self,
        out: &mut String,
        tasks: &mut Tasks<'a>,
        term: TermId,
        place: Place,
    ) -> bool {
        let is_revealed = |term: TermId| self.revealed.is_some_and(|(a, b)| term == a || term == b);
        let function = |&term: &TermId| match self.terms.shape(term) {
            Shape::App(..) => Some(self.layout.children(self.terms, term)[1][0]),
            _ => None,
        };
        let [kinds, shown] = self.layout.children(self.terms, term);
        if kinds.is_empty() || !std::iter::successors(Some(term), function).any(is_revealed) {
            return false;
        } else if place > Place::Application {
            out.push('(');
            tasks.push(Task::Text(")"));
        }
        let mut add = |sign: &'a str, term: TermId| {
            tasks.extend([Task::Term(term, Place::Argument), Task::Text(sign)])
        };
        match (self.terms.shape(term), &shown[..]) {
            (Shape::Call(family, _), _) => {
                shown.iter().rev().for_each(|&argument| add(" ", argument));
                kinds.iter().rev().for_each(|&kind| add(" @", kind));
                self.write_leaf(out, family, self.name(family).ends_with(is_operator_char));
                return true;
            }
            (_, &[_, argument]) if is_revealed(term) => tasks.extend([
                Task::Text(")"),
                Task::Term(kinds[0], Place::Any),
                Task::Text(" :: "),
                Task::Term(argument, Place::Any),
                Task::Text(" ("),
            ]),
            (_, &[_, argument]) => add(" ", argument),
            _ => add(" @", kinds[0]),
        }
        tasks.push(Task::Term(shown[0], Place::Application));
        true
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
            Shape::Atom(Atom::Var, text) if text.starts_with(ELIDED) => out.push_str(ELIDED),
            Shape::Atom(Atom::Var, text) if let Some(label) = text.strip_prefix("k′") => {
                out.extend(["k", label])
            }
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
            let (TermId::CONS, arguments) = self.layout.spine(self.terms, list) else {
                return None;
            };
            let [element, rest] = arguments[..] else { return None };
            elements.push(element);
            list = rest;
        }
        Some(elements)
    }
}
