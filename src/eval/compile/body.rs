//! Compiles a right side.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::code::{Argument, CodeSource, Held, NAMED, Op, Rare, Register};
use crate::eval::run::machine::Machine;
use crate::eval::values::labels::Meaning;
use crate::term::{Part, Template, TermId};
use crate::theory::Builtin;

/// A body of more instructions counts as several steps.
const OPS_PER_STEP: usize = 32;

type Parts = SmallVec<[u32; 4]>;

/// What a part holds anywhere within it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Constants,
    /// Variables or built-in families, which take no time.
    Values,
    /// A call or what may be a suspension.
    Work,
}

pub(crate) struct Body<'a> {
    machine: &'a mut Machine,
    template: &'a Arc<Template>,
    contents: Vec<Content>,
    values: FxHashMap<u32, Register>,
    /// The parts that may be suspensions.
    suspended: FxHashMap<u32, Register>,
    /// The first register that is free.
    top: usize,
}

/// The head of a chain of applications, and its arguments.
pub(crate) fn spine(template: &Template, mut part: u32) -> (u32, Parts) {
    let mut arguments = Parts::new();
    while let Part::App([function, argument]) = template.parts[part as usize] {
        arguments.push(argument);
        part = function;
    }
    arguments.reverse();
    (part, arguments)
}

impl<'a> Body<'a> {
    /// Adds code that returns `root`. `None` if it needs too many registers.
    pub fn compile(
        machine: &'a mut Machine,
        template: &'a Arc<Template>,
        root: u32,
        held: impl Iterator<Item = (Held, Register)>,
        top: usize,
    ) -> Option<()> {
        let (values, suspended) = Default::default();
        let mut body = Self { machine, template, contents: Vec::new(), values, suspended, top };
        for (Held { part, may_be_suspended }, register) in held {
            if may_be_suspended { &mut body.suspended } else { &mut body.values }
                .insert(part, register);
        }
        body.survey(root);
        body.finish(root)
    }

    fn survey(&mut self, root: u32) {
        for (part, at) in self.template.parts.iter().zip(0..=root) {
            let content = match part {
                _ if self.values.contains_key(&at) => {
                    self.contents.push(Content::Values);
                    continue;
                }
                _ if self.suspended.contains_key(&at) => Content::Work,
                Part::Var(_) => Content::Values,
                Part::Call(family, _) if Builtin::named(*family).is_some() => Content::Values,
                Part::Call(..) => Content::Work,
                _ => Content::Constants,
            };
            let inner = part.children().iter().map(|&child| self.contents[child as usize]);
            self.contents.push(inner.fold(content, Content::max));
        }
        self.machine.steps += self.contents.len() / OPS_PER_STEP;
        if self.contents.len() > OPS_PER_STEP {
            let work =
                self.contents.iter().filter(|&&content| content > Content::Constants).count();
            self.emit(Op::Charge((work / OPS_PER_STEP) as u32));
        }
    }

    fn finish(&mut self, root: u32) -> Option<()> {
        if let Some(&register) = self.suspended.get(&root) {
            self.emit(Op::TailForce(register));
            return Some(());
        }
        let mut stack = vec![root];
        while let Some(&part) = stack.last() {
            if !self.values.contains_key(&part) {
                let height = stack.len();
                let needed = self.needed(part).into_iter().rev();
                stack.extend(needed.filter(|inner| !self.values.contains_key(inner)));
                if stack.len() > height {
                    continue;
                }
                let register = self.compute(part, part == root)?;
                self.values.insert(part, register);
            }
            stack.pop();
        }
        self.emit(Op::Return(self.values[&root]));
        Some(())
    }

    fn emit(&mut self, op: Op) {
        self.machine.program.emit(op);
    }

    fn is_optional(&mut self, family: TermId, position: usize, part: u32) -> bool {
        self.contents[part as usize] == Content::Work && self.machine.may_drop(family, position)
    }

    /// The constructor that a part applies, with all its arguments.
    fn constructed(&mut self, part: u32) -> Option<(Meaning, Parts)> {
        let (head, arguments) = spine(self.template, part);
        self.machine.steps += arguments.len() / OPS_PER_STEP;
        let Part::Constant(constant) = self.template.parts[head as usize] else { return None };
        Some((self.machine.constructor(constant)?, arguments))
    }

    /// The parts whose values must come before that of `part`.
    fn needed(&mut self, part: u32) -> Parts {
        match &self.template.parts[part as usize] {
            _ if self.contents[part as usize] == Content::Constants => Parts::new(),
            _ if self.suspended.contains_key(&part) => Parts::new(),
            Part::Call(family, arguments) => {
                let arguments = arguments.iter().copied().enumerate();
                let needed = arguments.filter(|&(at, inner)| !self.is_optional(*family, at, inner));
                needed.map(|(_, inner)| inner).collect()
            }
            other => {
                self.constructed(part).map_or_else(|| other.children().into(), |found| found.1)
            }
        }
    }

    /// A register, with `more` free after it.
    fn register(&mut self, more: usize) -> Option<Register> {
        self.top += 1;
        let end = self.top + more.max(NAMED);
        let program = &mut self.machine.program;
        program.registers = program.registers.max(end);
        Register::try_from(end).ok().map(|_| self.top as Register - 1)
    }

    fn compute(&mut self, part: u32, is_tail: bool) -> Option<Register> {
        let template = self.template;
        let op = match &template.parts[part as usize] {
            _ if self.contents[part as usize] == Content::Constants => {
                let position = self.machine.constant(template.sources[part as usize]);
                Op::Constant { to: self.register(0)?, position }
            }
            _ if let Some(&from) = self.suspended.get(&part) => {
                Op::Force { to: self.register(0)?, from }
            }
            Part::Call(family, arguments) => self.call(*family, arguments, is_tail)?,
            Part::App([function, argument]) => match self.constructed(part) {
                Some((meaning, arguments)) => self.make(meaning, &arguments)?,
                None => {
                    let [function, argument] = [function, argument].map(|inner| self.values[inner]);
                    Op::Rare(Rare::Apply { to: self.register(0)?, function, argument })
                }
            },
            Part::Var(_) | Part::Constant(_) => return None,
        };
        self.emit(op);
        Some(self.top as Register - 1)
    }

    /// Moves all but the first `named` of `registers` to their places after `to`.
    fn place(&mut self, to: Register, registers: &[Register], named: usize) {
        for (position, &from) in registers.iter().enumerate().skip(named) {
            self.emit(Op::Move { to: to + 1 + position as Register, from });
        }
    }

    fn make(&mut self, meaning: Meaning, arguments: &[u32]) -> Option<Op> {
        let label = self.machine.heap.labels.label(meaning, arguments.len());
        let fields: Vec<Register> = arguments.iter().map(|inner| self.values[inner]).collect();
        let to = self.register(fields.len())?;
        Some(match fields[..] {
            [field] => Op::Make1 { to, label, field },
            [first, second] => Op::Make2 { to, label, fields: [first, second] },
            _ => {
                self.place(to, &fields, 0);
                Op::Make { to, label, count: fields.len() as u16 }
            }
        })
    }

    /// The register for the result of a call, and the arguments that it names.
    fn pass(&mut self, registers: &[Register]) -> Option<(Register, [Register; NAMED])> {
        let to = self.register(registers.len())?;
        self.place(to, registers, NAMED);
        Some((to, std::array::from_fn(|at| registers.get(at).copied().unwrap_or(0))))
    }

    fn call(&mut self, family: TermId, parts: &[u32], is_tail: bool) -> Option<Op> {
        let mut registers = Vec::with_capacity(parts.len());
        for (position, part) in parts.iter().enumerate() {
            registers.push(match self.values.get(part).or(self.suspended.get(part)) {
                Some(&register) => register,
                None => self.speculate(*part, (family, position))?,
            });
        }
        let function = self.machine.function(family, parts.len());
        let (to, arguments) = self.pass(&registers)?;
        if let Some(builtin) = Builtin::named(family)
            && let [first, second] = registers[..]
        {
            self.emit(Op::Builtin { to, builtin, operands: [first, second] });
        } else if is_tail {
            return Some(Op::TailCall { to, function, arguments });
        }
        Some(Op::Call { to, function, arguments })
    }

    fn speculate(&mut self, part: u32, parameter: (TermId, usize)) -> Option<Register> {
        let (captures, registers): (Vec<Held>, Vec<Register>) =
            self.captures(part).into_iter().unzip();
        let argument = Argument { template: Arc::clone(self.template), part, captures };
        let source = CodeSource::Argument(Arc::new(argument));
        let Machine { program, heap, .. } = &mut *self.machine;
        let function = program.declare(&mut heap.labels, source, registers.len());
        program.uses.push((function, parameter));
        let (to, arguments) = self.pass(&registers)?;
        self.emit(Op::Speculate { to, function, arguments });
        self.suspended.insert(part, to);
        Some(to)
    }

    /// The outermost parts within `root` that have registers.
    fn captures(&mut self, root: u32) -> Vec<(Held, Register)> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![root];
        while let Some(part) = stack.pop() {
            let value = self.values.get(&part);
            match value.or(self.suspended.get(&part)) {
                _ if !seen.insert(part) => {}
                Some(&register) => {
                    found.push((Held { part, may_be_suspended: value.is_none() }, register))
                }
                None => stack.extend(self.template.parts[part as usize].children()),
            }
        }
        self.machine.steps += seen.len();
        found
    }
}
