//! The machine's instructions, and the functions that they make up.
//!
//! A function's arguments are its first registers. The register before them is its caller's, and gets
//! the result; until then it holds the record that is to get it too, if there is one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::eval::values::heap::{RECORD_FIELDS, Value};
use crate::eval::values::labels::{Label, Labels, Meaning};
use crate::term::{Template, TermId};
use crate::theory::Builtin;

pub(crate) type Register = u16;

/// The arguments that a call names. Any more are moved to their places before it.
pub(crate) const NAMED: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    /// Goes to the case of the subject's key, with its fields in the registers from `first` on. The cases
    /// are sorted. One more follows for any other key, and then one for an opaque subject.
    Switch {
        subject: Register,
        first: Register,
        cases: u32,
        count: u32,
    },
    /// Goes on if the two are equal.
    Same {
        left: Register,
        right: Register,
        apart: u32,
        unsure: u32,
    },
    Jump(u32),
    Move {
        to: Register,
        from: Register,
    },
    Constant {
        to: Register,
        position: u32,
    },
    Make1 {
        to: Register,
        label: Label,
        field: Register,
    },
    Make2 {
        to: Register,
        label: Label,
        fields: [Register; 2],
    },
    /// The fields are in the registers after `to`.
    Make {
        to: Register,
        label: Label,
        count: u16,
    },
    /// Skips the next instruction, a call, if the operands are small.
    Builtin {
        to: Register,
        builtin: Builtin,
        operands: [Register; 2],
    },
    Call {
        to: Register,
        function: u32,
        arguments: [Register; NAMED],
    },
    /// A call, or a suspension if the function is put off.
    Speculate {
        to: Register,
        function: u32,
        arguments: [Register; NAMED],
    },
    TailCall {
        to: Register,
        function: u32,
        arguments: [Register; NAMED],
    },
    /// Evaluates what may be a suspension.
    Force {
        to: Register,
        from: Register,
    },
    TailForce(Register),
    Return(Register),
    /// Counts as this many steps.
    Charge(u32),
    Rare(Rare),
}

/// What the inner loop leaves to its caller.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rare {
    Compile(u32),
    /// Finds the function's equation on terms.
    Select(u32),
    Stuck(u32),
    Unpack {
        subject: Register,
        first: Register,
    },
    /// Into a function and its argument.
    Split {
        subject: Register,
        first: Register,
    },
    Apply {
        to: Register,
        function: Register,
        argument: Register,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub key: u32,
    pub target: u32,
    pub fields: u32,
}

/// What a call reads of a function.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub entry: u32,
    pub arity: u32,
    /// The steps that its memos may yet waste. While there are none, it makes no memos.
    pub credit: i32,
    /// The label of the heap nodes that are its memos or suspensions.
    pub label: Label,
    pub is_put_off: bool,
}

/// A part of a template that has a register.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Held {
    pub part: u32,
    pub may_be_suspended: bool,
}

/// An argument that its call may not need, as a function of the parts that it `captures`.
#[derive(Debug)]
pub(crate) struct Argument {
    pub template: Arc<Template>,
    pub part: u32,
    pub captures: Vec<Held>,
}

#[derive(Clone, Debug)]
pub(crate) enum CodeSource {
    Family(TermId),
    Argument(Arc<Argument>),
}

/// Where a family's code goes on once its equation has been looked for on terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entries {
    pub equations: Vec<u32>,
    /// Each argument that a pattern reads and that may be suspended, with the code that forces it.
    pub forces: Vec<(usize, u32)>,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub ops: Vec<Op>,
    pub cases: Vec<Case>,
    pub constants: Vec<Value>,
    pub functions: Vec<Function>,
    pub sources: Vec<CodeSource>,
    pub entries: FxHashMap<u32, Entries>,
    families: FxHashMap<TermId, u32>,
    /// The functions that have entries.
    linked: usize,
    /// No function touches more registers.
    pub registers: usize,
    /// For each function of an argument, the families that take it, and where.
    pub uses: Vec<(u32, (TermId, usize))>,
}

/// What a new family's memos may waste.
const FIRST_CREDIT: i32 = 1024;

impl Program {
    pub fn here(&self) -> u32 {
        self.ops.len() as u32
    }

    /// Returns its place.
    pub fn emit(&mut self, op: Op) -> u32 {
        self.ops.push(op);
        self.here() - 1
    }

    /// Gives each new function an entry that compiles it. No other code may be half emitted.
    pub fn link(&mut self) {
        for function in self.linked..self.functions.len() {
            self.functions[function].entry = self.emit(Op::Rare(Rare::Compile(function as u32)));
        }
        self.linked = self.functions.len();
    }

    /// It cannot be called until it is linked.
    pub fn declare(&mut self, labels: &mut Labels, source: CodeSource, arity: usize) -> u32 {
        let function = self.functions.len() as u32;
        let (meaning, credit) = match source {
            CodeSource::Family(_) => (Meaning::Memo(function), FIRST_CREDIT),
            CodeSource::Argument(_) => (Meaning::Suspension(function), 0),
        };
        let label = labels.label(meaning, RECORD_FIELDS + arity);
        self.functions.push(Function {
            entry: 0,
            arity: arity as u32,
            credit,
            label,
            is_put_off: false,
        });
        self.sources.push(source);
        self.registers = self.registers.max(arity + NAMED);
        function
    }

    pub fn family(&mut self, labels: &mut Labels, name: TermId, arity: usize) -> u32 {
        if let Some(&function) = self.families.get(&name) {
            return function;
        }
        let function = self.declare(labels, CodeSource::Family(name), arity);
        self.families.insert(name, function);
        function
    }
}
