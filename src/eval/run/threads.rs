//! Runs threads, and does what the inner loop leaves to it.

use std::sync::Arc;

use dashu_int::ops::BitTest;
use smallvec::SmallVec;

use super::execute::{Exit, Thread, evaluated, execute};
use super::machine::{Machine, SELECTION};
use crate::arithmetic;
use crate::eval::compile::body::Body;
use crate::eval::compile::code::{Argument, CodeSource, Op, Program, Rare};
use crate::eval::compile::demand::is_read;
use crate::eval::compile::tree;
use crate::eval::literals::Computed;
use crate::eval::rewrite::select::{Reduction, select};
use crate::eval::values::heap::Value;
use crate::eval::values::labels::Meaning;
use crate::eval::values::numbers::outcome;
use crate::limits::MAX_LITERAL_BITS;
use crate::term::TermId;
use crate::theory::Builtin;

/// The steps between two looks at the stack, the memory and the clock. A speculation that lasts from
/// one look to the next but one is given up.
const PERIOD: usize = 2048;

/// The place of an instruction that returns the first register.
const GIVE_FIRST: usize = 0;

/// The share of all steps that memos which have not paid may waste.
const TRIAL_SHARE: usize = 32;

pub(crate) enum Progress {
    Done(Value),
    Paused,
    /// A family is too large to compile.
    Failed,
}

impl Machine {
    /// Makes `thread` ready to evaluate a call.
    pub fn start(&mut self, thread: &mut Thread, family: TermId, arguments: &[Value]) {
        let function = self.function(family, arguments.len());
        self.program.link();
        let Thread { mut stack, mut frames, .. } = std::mem::take(thread);
        stack.clear();
        stack.push(Value::NONE);
        stack.extend_from_slice(arguments);
        frames.clear();
        let next = self.program.functions[function as usize].entry as usize;
        *thread = Thread { stack, frames, next, base: 1, ..Thread::default() };
        self.steps += 1;
    }

    /// Goes on for about one period.
    pub fn run(&mut self, thread: &mut Thread) -> Progress {
        let start = thread.steps;
        let progress = loop {
            let needed = thread.base + 2 * self.program.registers;
            if thread.stack.len() < needed {
                thread.stack.resize(needed + thread.base.min(1 << 14), Value::NONE);
            }
            match execute(&mut self.program, &mut self.heap, thread, start + PERIOD) {
                Exit::Done(value) => break Progress::Done(value),
                Exit::Paused(function) => {
                    self.review(thread, function);
                    break Progress::Paused;
                }
                Exit::NeedsStack if thread.steps > start + 2 * PERIOD => break Progress::Paused,
                Exit::NeedsStack => {}
                Exit::Rare(rare) if self.rare(rare, thread).is_none() => break Progress::Failed,
                Exit::Rare(_) => {}
            }
        };
        self.steps += thread.steps - start;
        self.give_credit();
        progress
    }

    /// Gives up the speculations that have run for long. The thread is at the start of `function`.
    fn review(&mut self, thread: &mut Thread, function: u32) {
        let old = thread.steps.saturating_sub(PERIOD);
        let [first, end] = [std::mem::replace(&mut thread.reviewed, old), old]
            .map(|steps| thread.frames.partition_point(|frame| frame.start < steps));
        let mut outermost = None;
        for at in (first..end).rev() {
            if let Op::Speculate { function, .. } =
                self.program.ops[thread.frames[at].next as usize - 1]
            {
                self.program.functions[function as usize].is_put_off = true;
                outermost = Some(at);
            }
        }
        let Some(at) = outermost else { return };
        let callee = self.program.functions[function as usize];
        let arguments = &thread.stack[thread.base..][..callee.arity as usize];
        self.unevaluated.push(match self.program.sources[function as usize] {
            CodeSource::Family(name) => self.heap.node(Meaning::Stuck(name), arguments),
            CodeSource::Argument(_) => self.heap.new_record(callee.label, arguments),
        });
        thread.next = thread.frames[at].next as usize - 1;
        thread.base = thread.frames[at].base as usize;
        thread.frames.truncate(at);
    }

    /// Lets the families whose memos have not paid try again, each time that the steps have grown by a quarter.
    fn give_credit(&mut self) {
        let Program { functions, sources, .. } = &mut self.program;
        let since = self.steps - self.credited;
        if since < (self.credited / 4).max(4 * PERIOD).max(functions.len()) {
            return;
        }
        self.credited = self.steps;
        let all = functions.iter_mut().zip(sources);
        let spent = all.filter(|(function, source)| {
            function.credit <= 0 && matches!(source, CodeSource::Family(_))
        });
        let mut credits: Vec<&mut i32> = spent.map(|(function, _)| &mut function.credit).collect();
        let share = (since / TRIAL_SHARE / credits.len().max(1)).clamp(64, 1 << 24);
        credits.iter_mut().for_each(|credit| **credit = share as i32);
    }

    fn rare(&mut self, rare: Rare, thread: &mut Thread) -> Option<()> {
        let registers = &mut thread.stack[thread.base..];
        match rare {
            Rare::Compile(function) => {
                let entry = self.compile(function)?;
                self.program.link();
                self.program.ops[thread.next - 1] = Op::Jump(entry);
                self.program.functions[function as usize].entry = entry;
                thread.next = entry as usize;
            }
            Rare::Select(function) => self.select(function, thread)?,
            Rare::Stuck(function) => self.give_stuck(function, thread)?,
            Rare::Unpack { subject, first } => {
                let fields = self.heap.fields(registers[usize::from(subject)]);
                registers[usize::from(first)..][..fields.len()].copy_from_slice(fields);
            }
            Rare::Split { subject, first } => {
                let subject = registers[usize::from(subject)];
                thread.steps += self.heap.fields(subject).len() / SELECTION;
                registers[usize::from(first)..][..2].copy_from_slice(&self.heap.split(subject)?);
            }
            Rare::Apply { to, function, argument } => {
                let [function, argument] =
                    [function, argument].map(|from| registers[usize::from(from)]);
                thread.steps += self.heap.fields(function).len() / SELECTION;
                registers[usize::from(to)] = self.heap.apply(function, &[argument]);
            }
        }
        Some(())
    }

    fn compile(&mut self, function: u32) -> Option<u32> {
        let theory = Arc::clone(&self.theory);
        match self.program.sources[function as usize].clone() {
            CodeSource::Family(name) if let Some(family) = theory.family(name) => {
                self.has_met_injective |= !family.injective.is_empty();
                tree::compile(self, function, family)
            }
            CodeSource::Family(_) => Some(self.program.emit(Op::Rare(Rare::Stuck(function)))),
            CodeSource::Argument(argument) => {
                let entry = self.program.here();
                let Argument { template, part, captures } = &*argument;
                let held = captures.iter().copied().zip(0..);
                Body::compile(self, template, *part, held, captures.len())?;
                Some(entry)
            }
        }
    }

    /// The family that the thread has entered, and its arguments.
    fn entered(&self, function: u32, thread: &Thread) -> Option<(TermId, SmallVec<[Value; 4]>)> {
        let CodeSource::Family(name) = self.program.sources[function as usize] else { return None };
        let arity = self.program.functions[function as usize].arity as usize;
        Some((name, thread.stack[thread.base..][..arity].into()))
    }

    /// Has the current function return `value`.
    fn give(&mut self, value: Value, thread: &mut Thread) {
        thread.stack[thread.base] = value;
        thread.next = GIVE_FIRST;
    }

    fn give_stuck(&mut self, function: u32, thread: &mut Thread) -> Option<()> {
        let (name, arguments) = self.entered(function, thread)?;
        let call = self.heap.node(Meaning::Stuck(name), &arguments);
        let choice = || {
            let [_, values] =
                self.choices.get(&name)?.iter().find(|[first, _]| arguments.starts_with(first))?;
            values.get((call.0.wrapping_mul(0x9E37_79B9) >> 16) as usize % values.len().max(1))
        };
        self.give(self.givens.get(&call).or_else(choice).copied().unwrap_or(call), thread);
        Some(())
    }

    fn select(&mut self, function: u32, thread: &mut Thread) -> Option<()> {
        let mut has_changed = false;
        let arity = self.program.functions[function as usize].arity as usize;
        for argument in &mut thread.stack[thread.base..][..arity] {
            let value = evaluated(&self.heap, *argument).unwrap_or(*argument);
            has_changed |= std::mem::replace(argument, value) != value;
        }
        let (name, arguments) = self.entered(function, thread)?;
        if has_changed {
            thread.next = self.program.functions[function as usize].entry as usize;
            return Some(());
        } else if let Some(value) = self.calculate(name, &arguments, &mut thread.steps) {
            self.give(value, thread);
            return Some(());
        }
        let (scratch, shown) = &mut self.scratch;
        let before = scratch.len();
        let operands: SmallVec<[TermId; 4]> = arguments
            .iter()
            .map(|&value| shown.term(&self.heap, &self.program, scratch, value))
            .collect();
        let call = scratch.call(name, &operands);
        let mut work = scratch.len() - before;
        let reduction = select(&self.theory, scratch, call, &mut work);
        thread.steps += SELECTION + work;
        let entries = &self.program.entries[&function];
        let unevaluated =
            entries.forces.iter().find(|&&(position, _)| arguments[position].is_record());
        let value = match reduction {
            // An equation may match the term of a suspension, which its code cannot take apart.
            Some(Reduction::Equation(position, _))
                if !self.reads_suspension(name, position, &arguments) =>
            {
                thread.next = entries.equations[position] as usize;
                return Some(());
            }
            _ if let Some(&(_, force)) = unevaluated => {
                thread.next = force as usize;
                return Some(());
            }
            Some(Reduction::Builtin(Computed::Operand(0))) => *arguments.first()?,
            Some(Reduction::Builtin(Computed::Operand(_))) => *arguments.last()?,
            Some(Reduction::Builtin(Computed::Constructor(constructor))) => self.leaf(constructor),
            Some(Reduction::Builtin(Computed::Literal(atom, text))) => self.literal(atom, &text),
            _ => return self.give_stuck(function, thread),
        };
        self.give(value, thread);
        Some(())
    }

    fn reads_suspension(&self, family: TermId, position: usize, arguments: &[Value]) -> bool {
        let template = &self.theory.families()[&family].equations[position].template;
        let mut patterns = template.patterns().iter().zip(arguments);
        patterns.any(|(&part, argument)| argument.is_record() && is_read(template, part as usize))
    }

    /// A built-in family on numbers of any size, which need not be written in decimal for that.
    fn calculate(&mut self, name: TermId, arguments: &[Value], steps: &mut usize) -> Option<Value> {
        let builtin = Builtin::named(name)?;
        let first = self.heap.as_number(*arguments.first()?)?;
        let second = self.heap.as_number(*arguments.last()?)?;
        if builtin.is_comparison() {
            return Some(self.program.constants[outcome(builtin, first.cmp(&second))]);
        }
        let value = arithmetic::evaluate(builtin, &first, &second).ok()?;
        let bits = first.bit_len().max(second.bit_len()).max(value.bit_len());
        *steps += bits / 32;
        (bits <= MAX_LITERAL_BITS).then(|| self.heap.number(&value))
    }
}
