//! Reads one logical line: drops its comments and expands its macros, which may take in further lines.

use std::rc::Rc;

use super::macros::{Macro, Macros, Meaning};
use super::source::{Source, comment_length, is_blank, is_escape, name_length, quote_after};
use crate::limits::{Interrupt, Meter};

/// GCC takes a macro with parameters for recursive if it is in use this many expansions further out.
const RECURSION_DEPTH: usize = 20;
const MAX_DEPTH: usize = 256;

const TOO_MUCH: &str = "CPP was stopped here, at the limit of its work or of the time";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Code,
    /// What follows `#if` or `#elif`.
    Condition,
    /// What follows `#include`.
    Header,
    /// No macro is expanded, as in a branch that is not taken.
    Verbatim,
}

pub(super) struct Line {
    pub text: String,
    /// The first macro in it whose text is not known.
    pub unknown: Option<String>,
    /// Whether the file ended while a macro waited for its arguments.
    pub is_waiting: bool,
}

enum State {
    Plain,
    /// After the name of a macro with parameters, which starts at this place in the output.
    Named(Rc<Macro>, usize),
    /// The arguments gather in the output, each from one of `starts`.
    Arguments {
        callee: Rc<Macro>,
        starts: Vec<usize>,
        depth: usize,
    },
    /// After `defined`, where a name is not expanded.
    Defined,
    DefinedInBrackets,
}

struct Expansion {
    of: Rc<Macro>,
    text: Vec<u8>,
    read: usize,
}

pub(super) struct Scanner<'a> {
    source: &'a mut Source,
    macros: &'a Macros,
    meter: &'a mut Meter<Interrupt>,
    mode: Mode,
    expansions: Vec<Expansion>,
    state: State,
    quote: Option<u8>,
    output: Vec<u8>,
    unknown: Option<String>,
}

impl<'a> Scanner<'a> {
    pub fn line(
        source: &'a mut Source,
        macros: &'a Macros,
        meter: &'a mut Meter<Interrupt>,
        mode: Mode,
    ) -> Result<Line, String> {
        let (expansions, quote, output, unknown) = Default::default();
        let state = State::Plain;
        let mut scanner =
            Self { source, macros, meter, mode, expansions, state, quote, output, unknown };
        while scanner.step()? {}
        let text = String::from_utf8_lossy(&scanner.output).into_owned();
        let is_waiting = matches!(scanner.state, State::Named(..));
        Ok(Line { text, unknown: scanner.unknown, is_waiting })
    }

    fn rest(&self) -> &[u8] {
        self.expansions.last().map_or(self.source.rest(), |last| &last.text[last.read..])
    }

    fn skip(&mut self, length: usize) {
        self.meter.spend(length);
        match self.expansions.last_mut() {
            Some(last) => last.read += length,
            None => self.source.advance(length),
        }
    }

    fn copy(&mut self, length: usize) {
        let mut output = std::mem::take(&mut self.output);
        output.extend(&self.rest()[..length]);
        self.output = output;
        self.skip(length);
    }

    /// Returns whether the line goes on.
    fn step(&mut self) -> Result<bool, String> {
        if self.meter.is_exhausted() {
            return Err(TOO_MUCH.to_owned());
        }
        match self.rest() {
            [] => return Ok(self.expansions.pop().is_some()),
            [b'\n', ..] => return self.end_line(),
            [byte, ..] if is_blank(*byte) => self.copy(1),
            rest @ [b'/', b'*', ..] if self.quote.is_none() => {
                self.skip(comment_length(rest)?);
                if self.mode != Mode::Code {
                    self.output.push(b' ');
                }
            }
            rest if is_escape(rest) => {
                self.copy(2);
                self.pass_other();
            }
            rest @ [byte, ..] => match name_length(rest) {
                0 => self.sign(*byte)?,
                length => self.name(length)?,
            },
        }
        Ok(true)
    }

    /// While a macro waits for its arguments, the next line is text even if it starts with `#`.
    fn end_line(&mut self) -> Result<bool, String> {
        self.skip(1);
        let can_go_on = self.mode == Mode::Code && !self.rest().is_empty();
        match self.state {
            State::Named(..) if can_go_on => self.output.push(b'\n'),
            State::Arguments { .. } if can_go_on => self.output.push(b' '),
            State::Arguments { .. } => return Err("these arguments of a macro do not end".into()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Anything but a blank or a bracket ends the wait for a bracket.
    fn pass_other(&mut self) {
        if matches!(self.state, State::Named(..) | State::Defined) {
            self.state = State::Plain;
        }
    }

    fn name(&mut self, length: usize) -> Result<(), String> {
        let start = self.output.len();
        self.copy(length);
        let is_expanded = self.mode != Mode::Verbatim
            && self.quote.is_none()
            && matches!(self.state, State::Plain | State::Named(..));
        self.pass_other();
        if !is_expanded {
            return Ok(());
        }
        let name = str::from_utf8(&self.output[start..]).unwrap_or_default();
        if self.mode == Mode::Condition && name == "defined" {
            self.state = State::Defined;
            return Ok(());
        }
        let meaning = self.macros.in_code(name);
        // A condition can be decided in spite of an unknown number, but not of unknown text.
        let is_unknown = match meaning {
            Meaning::Undefined | Meaning::Open | Meaning::Known(_) => false,
            _ => self.mode != Mode::Condition || !meaning.definitions().is_empty(),
        };
        if is_unknown && self.unknown.is_none() {
            self.unknown = Some(name.to_owned());
        }
        let definitions = meaning.definitions();
        self.meter.spend(definitions.len());
        if let Some(callee) = definitions.iter().find(|own| own.arity.is_some()) {
            self.state = State::Named(Rc::clone(callee), start);
        } else if let Some(own) = definitions.first() {
            self.output.truncate(start);
            self.expand(own, &[])?;
        }
        Ok(())
    }

    fn sign(&mut self, byte: u8) -> Result<(), String> {
        let opens_header =
            self.mode == Mode::Header && byte == b'<' && self.output.iter().all(|&b| is_blank(b));
        let is_quoted = self.quote.is_some();
        self.quote = if opens_header { Some(b'>') } else { quote_after(self.quote, byte) };
        self.copy(1);
        match (&mut self.state, byte) {
            _ if is_quoted => {}
            (State::Named(callee, start), b'(') => {
                self.output.truncate(*start);
                let (callee, starts) = (Rc::clone(callee), vec![*start]);
                self.state = State::Arguments { callee, starts, depth: 0 };
            }
            (State::Arguments { starts, depth: 0, .. }, b',') => starts.push(self.output.len()),
            (State::Arguments { callee, starts, depth: 0 }, b')') => {
                let (callee, starts) = (Rc::clone(callee), std::mem::take(starts));
                self.state = State::Plain;
                self.call(&callee, starts)?;
            }
            (State::Arguments { depth, .. }, b'(') => *depth += 1,
            (State::Arguments { depth, .. }, b')') => *depth -= 1,
            (State::Defined, b'(') => self.state = State::DefinedInBrackets,
            (State::DefinedInBrackets, b')') => self.state = State::Plain,
            _ => self.pass_other(),
        }
        Ok(())
    }

    /// The arguments keep their blanks, and are expanded only once they stand in the macro's text.
    fn call(&mut self, callee: &Rc<Macro>, mut starts: Vec<usize>) -> Result<(), String> {
        let first = starts[0];
        starts.push(self.output.len());
        let text = self.output.split_off(first);
        let mut arguments: Vec<&[u8]> =
            starts.windows(2).map(|pair| &text[pair[0] - first..pair[1] - first - 1]).collect();
        if callee.arity == Some(0) && text == b")" {
            arguments.clear();
        }
        if callee.arity != Some(arguments.len()) {
            return Err("a macro has the wrong number of arguments here".to_owned());
        }
        self.expand(callee, &arguments)
    }

    fn expand(&mut self, own: &Rc<Macro>, arguments: &[&[u8]]) -> Result<(), String> {
        let allowed = if own.arity.is_some() { RECURSION_DEPTH } else { 0 };
        if self.expansions.iter().rev().skip(allowed).any(|outer| Rc::ptr_eq(&outer.of, own)) {
            return Err("a macro uses itself here, which traditional CPP rejects".to_owned());
        }
        let length = own.length(arguments);
        if self.expansions.len() >= MAX_DEPTH || length > self.meter.room() {
            return Err(TOO_MUCH.to_owned());
        }
        self.meter.spend(length);
        self.expansions.push(Expansion { of: Rc::clone(own), text: own.apply(arguments), read: 0 });
        Ok(())
    }
}
