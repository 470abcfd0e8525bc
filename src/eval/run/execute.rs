//! The machine's inner loop.

use crate::eval::compile::code::{Case, NAMED, Op, Program, Rare, Register};
use crate::eval::values::heap::{Heap, RECORD_FIELDS, Value};
use crate::eval::values::labels::{Label, Meaning};
use crate::eval::values::numbers::on_small;

/// What it costs to look for a memo and not find it, in steps.
const MISS: i32 = 3;
/// So that a function whose memos stop paying soon stops making them.
const MAX_CREDIT: i32 = 1 << 17;

/// Up to this many cases, trying each beats halving.
const FEW_CASES: usize = 8;

/// A call that waits for a result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The instruction after it.
    pub next: u32,
    pub base: u32,
    /// The thread's steps when it was made.
    pub start: usize,
}

/// One evaluation under way.
#[derive(Debug, Default)]
pub(crate) struct Thread {
    pub stack: Vec<Value>,
    pub frames: Vec<Frame>,
    pub next: usize,
    /// Where the current function's registers start.
    pub base: usize,
    pub steps: usize,
    /// The steps that memos have saved, modulo the limit on small numbers.
    pub saved: u32,
    /// Frames that started before this many steps are no speculations.
    pub reviewed: usize,
    /// The suspensions made, less those evaluated.
    pub suspensions: isize,
}

pub(crate) enum Exit {
    Done(Value),
    /// The steps ran out at the start of this function.
    Paused(u32),
    NeedsStack,
    Rare(Rare),
}

#[inline(always)]
fn find_case(cases: &[Case], count: usize, key: u32) -> Case {
    let found = match count <= FEW_CASES {
        true => cases[..count].iter().position(|case| case.key == key),
        false => cases[..count].binary_search_by_key(&key, |case| case.key).ok(),
    };
    // A small number ends in two set bits, and an opaque label in one.
    cases[found.unwrap_or_else(|| count + usize::from(key & 3 == 1))]
}

/// Copies the arguments that a call names to the registers from `to` on.
#[inline(always)]
fn pass(stack: &mut [Value], base: usize, arguments: [Register; NAMED], to: usize) {
    let read = |position: usize| stack[base + usize::from(arguments[position])];
    let values = [read(0), read(1), read(2), read(3)];
    if let Some(registers) = stack[to..].first_chunk_mut() {
        *registers = values;
    }
}

/// Puts what a suspension holds in `registers`, and returns its function. The first
/// time, that leaves one fewer `open`.
#[inline(never)]
fn resume(heap: &mut Heap, suspension: Value, registers: &mut [Value], open: &mut isize) -> u32 {
    let was_started =
        std::mem::replace(&mut heap.record(suspension)[1], Value::small(0)) != Value::NONE;
    *open -= isize::from(!was_started);
    let captured = &heap.fields(suspension)[RECORD_FIELDS..];
    registers[..captured.len()].copy_from_slice(captured);
    match heap.labels.meaning(Label(heap.key(suspension))) {
        Meaning::Suspension(function) => function,
        _ => 0,
    }
}

/// The value, unless it is a suspension that has none yet.
#[inline(always)]
pub(crate) fn evaluated(heap: &Heap, value: Value) -> Option<Value> {
    match value.is_record() {
        true => Some(heap.first_fields(value, 1)[0]).filter(|&result| result != Value::NONE),
        false => Some(value),
    }
}

/// Runs until the thread has taken `horizon` steps in all, or something else is needed.
pub(crate) fn execute(
    program: &mut Program,
    heap: &mut Heap,
    thread: &mut Thread,
    horizon: usize,
) -> Exit {
    let Program { ops, cases, constants, functions, registers, .. } = program;
    let (ops, functions) = (&ops[..], &mut functions[..]);
    let Thread { stack, frames, saved, suspensions, .. } = thread;
    let stack = &mut stack[..];
    // A callee's registers start within its caller's.
    let last_base = stack.len().saturating_sub(2 * *registers);
    let mut next = thread.next;
    let mut base = thread.base;
    let mut steps = thread.steps;
    macro_rules! register {
        ($number:expr) => {
            stack[base + usize::from($number)]
        };
    }
    let exit = 'run: loop {
        macro_rules! enter {
            ($function:expr) => {{
                next = functions[$function as usize].entry as usize;
                steps += 1;
                if steps >= horizon {
                    break 'run Exit::Paused($function);
                }
                continue 'run;
            }};
        }
        macro_rules! call {
            ($function:expr, $to:expr, $record:expr) => {{
                register!($to) = $record;
                frames.push(Frame { next: next as u32, base: base as u32, start: steps });
                base += usize::from($to) + 1;
                if base > last_base {
                    next = functions[$function as usize].entry as usize;
                    steps += 1;
                    break 'run Exit::NeedsStack;
                }
                enter!($function)
            }};
        }
        macro_rules! give {
            ($result:expr) => {{
                let record = std::mem::replace(&mut stack[base - 1], $result);
                if record != Value::NONE {
                    let fields = heap.record(record);
                    let start = fields[1].as_small().unwrap_or(0);
                    fields[0] = $result;
                    fields[1] =
                        Value::small((steps as u32).wrapping_add(*saved).wrapping_sub(start));
                }
                let Some(frame) = frames.pop() else { break 'run Exit::Done($result) };
                next = frame.next as usize;
                base = frame.base as usize;
            }};
        }
        let op = &ops[next];
        next += 1;
        match *op {
            Op::Switch { subject, first, cases: start, count } => {
                let value = register!(subject);
                let case = find_case(&cases[start as usize..], count as usize, heap.key(value));
                next = case.target as usize;
                match case.fields {
                    0 => {}
                    1 => register!(first) = heap.first_fields(value, 1)[0],
                    2 => {
                        let fields = heap.first_fields(value, 2);
                        register!(first) = fields[0];
                        register!(first + 1) = fields[1];
                    }
                    count => stack[base + usize::from(first)..][..count as usize]
                        .copy_from_slice(heap.first_fields(value, count as usize)),
                }
            }
            Op::Same { left, right, apart, unsure } => {
                let [left, right] = [register!(left), register!(right)];
                if left != right || left.is_record() {
                    next =
                        if left.is_ground() && right.is_ground() { apart } else { unsure } as usize;
                }
            }
            Op::Jump(target) => next = target as usize,
            Op::Move { to, from } => register!(to) = register!(from),
            Op::Constant { to, position } => register!(to) = constants[position as usize],
            Op::Make1 { to, label, field } => register!(to) = heap.make(label, &[register!(field)]),
            Op::Make2 { to, label, fields } => {
                register!(to) = heap.make(label, &[register!(fields[0]), register!(fields[1])]);
            }
            Op::Make { to, label, count } => {
                register!(to) =
                    heap.make(label, &stack[base + usize::from(to) + 1..][..usize::from(count)]);
            }
            Op::Builtin { to, builtin, operands } => {
                let operands = [register!(operands[0]), register!(operands[1])];
                if let Some(value) = on_small(builtin, operands, constants) {
                    register!(to) = value;
                    next += 1;
                }
            }
            Op::Call { to, function, arguments } => {
                let start = base + usize::from(to) + 1;
                pass(stack, base, arguments, start);
                let callee = &mut functions[function as usize];
                let mut memo = Value::NONE;
                if callee.credit > 0 {
                    memo = heap.memo(callee.label, &stack[start..][..callee.arity as usize]);
                    let fields = heap.record(memo);
                    if fields[0] != Value::NONE {
                        let cost = fields[1].as_small().unwrap_or(0).min(MAX_CREDIT as u32);
                        callee.credit =
                            callee.credit.max((callee.credit + cost as i32 - 1).min(MAX_CREDIT));
                        *saved = saved.wrapping_add(cost);
                        register!(to) = fields[0];
                        continue;
                    }
                    callee.credit -= MISS;
                    fields[1] = Value::small((steps as u32).wrapping_add(*saved));
                }
                call!(function, to, memo)
            }
            Op::Speculate { to, function, arguments } => {
                let start = base + usize::from(to) + 1;
                pass(stack, base, arguments, start);
                let callee = functions[function as usize];
                if !callee.is_put_off {
                    call!(function, to, Value::NONE)
                }
                register!(to) =
                    heap.new_record(callee.label, &stack[start..][..callee.arity as usize]);
                *suspensions += 1;
            }
            Op::TailCall { to, function, arguments } => {
                pass(stack, base, arguments, base);
                let arity = functions[function as usize].arity as usize;
                if arity > NAMED {
                    let start = base + usize::from(to) + 1;
                    stack.copy_within(start + NAMED..start + arity, base + NAMED);
                }
                enter!(function)
            }
            Op::Force { to, from } => {
                let value = register!(from);
                if let Some(result) = evaluated(heap, value) {
                    register!(to) = result;
                    continue;
                }
                let function =
                    resume(heap, value, &mut stack[base + usize::from(to) + 1..], suspensions);
                call!(function, to, value)
            }
            Op::TailForce(from) => {
                let value = register!(from);
                if let Some(result) = evaluated(heap, value) {
                    give!(result);
                    continue;
                }
                // Only one record gets the result, so that a loop through `If` needs no stack.
                if stack[base - 1] == Value::NONE {
                    stack[base - 1] = value;
                }
                let function = resume(heap, value, &mut stack[base..], suspensions);
                enter!(function)
            }
            Op::Return(from) => {
                let result = register!(from);
                give!(result)
            }
            Op::Charge(more) => steps += more as usize,
            Op::Rare(rare) => break Exit::Rare(rare),
        }
    };
    thread.next = next;
    thread.base = base;
    thread.steps = steps;
    exit
}
