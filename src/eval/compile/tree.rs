//! Compiles a family's patterns to a decision tree.
//!
//! The tree decides wherever it meets constructors alone, since an equation that it passes over is then
//! apart. At anything else it leaves the choice to [`select`](super::select).

use std::collections::BTreeMap;
use std::collections::VecDeque;

use smallvec::SmallVec;

use super::body::{Body, spine};
use super::code::{Case, Entries, Held, NAMED, Op, Rare, Register};
use super::demand::is_read;
use crate::eval::run::machine::Machine;
use crate::term::{Part, Template};
use crate::theory::{Family, FamilyKind};

/// Sharing can make a pattern exponentially long.
const MAX_PATTERN: usize = 1 << 15;

/// The tree may copy each test this often, since it too can be exponential.
const COPIES: usize = 64;

/// Where a subterm of an argument stands, whichever equation it is for.
type Position = usize;

#[derive(Clone, Copy)]
struct Test {
    position: Position,
    key: u32,
    fields: u32,
}

#[derive(Default)]
struct Patterns {
    /// The test of a constructor stands before the tests of its fields.
    tests: Vec<Test>,
    equalities: Vec<(Position, Position)>,
    /// The position of each part, the first time that it occurs.
    parts: BTreeMap<u32, Position>,
    /// What is taken apart, in order; with `true`, into a function and its argument.
    openings: Vec<(Position, bool)>,
    /// Whether the tests and equalities are not all that it takes.
    is_irregular: bool,
}

/// An equation that may still match, with the tests that it has yet to pass.
type Clause = (usize, SmallVec<[Test; 2]>);

/// Where a place in the code is to be noted.
#[derive(Clone, Copy)]
enum Hole {
    Entry,
    Case(usize),
    Apart(u32, u32),
}

struct Tree<'a> {
    machine: &'a mut Machine,
    /// For each position, those of its fields. The first is the call's.
    fields: Vec<Vec<Position>>,
    registers: Vec<Register>,
    patterns: Vec<Patterns>,
    bodies: Vec<u32>,
    select: u32,
    stuck: u32,
}

/// The part of the tree that is still to be built.
struct Frontier {
    /// The clauses that may match at each place that has no code yet.
    tasks: VecDeque<(Hole, Vec<Clause>)>,
    /// The tests that may still be copied.
    room: usize,
}

fn size(rows: &[Clause]) -> usize {
    rows.iter().map(|row| 1 + row.1.len()).sum()
}

/// Returns the entry; `None` if the family needs too many registers.
pub(crate) fn compile(machine: &mut Machine, function: u32, family: &Family) -> Option<u32> {
    let [select, stuck] = [Rare::Select(function), Rare::Stuck(function)]
        .map(|op| machine.program.emit(Op::Rare(op)));
    let (registers, patterns, bodies) = Default::default();
    let mut tree =
        Tree { machine, fields: vec![Vec::new()], registers, patterns, bodies, select, stuck };
    tree.widen(0, family.arity);
    for equation in &family.equations {
        let patterns = tree.read(&equation.template)?;
        let is_irregular = patterns.is_irregular || equation.left_out().is_some();
        tree.patterns.push(Patterns { is_irregular, ..patterns });
    }
    let top = tree.assign_registers()?;
    let optional: Vec<bool> =
        (0..family.arity).map(|at| tree.machine.may_drop(family.name, at)).collect();
    let mut entries = Entries::default();
    for (position, equation) in family.equations.iter().enumerate() {
        entries.equations.push(tree.open(position));
        tree.bodies.push(tree.machine.program.here());
        if equation.left_out().is_some() {
            continue;
        }
        let template = &equation.template;
        let held = tree.patterns[position].parts.iter().map(|(&part, &at)| {
            let register = tree.registers[at];
            let may_be_suspended = optional.get(usize::from(register)) == Some(&true)
                && !is_read(template, part as usize);
            (Held { part, may_be_suspended }, register)
        });
        Body::compile(tree.machine, template, template.right as u32, held, usize::from(top))?;
    }
    let entry = if let FamilyKind::Builtin(_) = family.kind { select } else { tree.decide() };
    let program = &mut machine.program;
    for position in read_arguments(family).filter(|&position| optional[position]) {
        let force = program.emit(Op::Force { to: top, from: position as Register });
        entries.forces.push((position, force));
        program.emit(Op::Move { to: position as Register, from: top });
        program.emit(Op::Jump(entry));
    }
    program.entries.insert(function, entries);
    Some(entry)
}

/// The positions of the arguments that some pattern looks at.
pub(crate) fn read_arguments(family: &Family) -> impl Iterator<Item = usize> {
    (0..family.arity).filter(|&position| {
        let mut templates = family.equations.iter().map(|equation| &equation.template);
        templates.any(|template| is_read(template, template.patterns()[position] as usize))
    })
}

impl Tree<'_> {
    /// Gives a position at least this many fields.
    fn widen(&mut self, position: Position, count: usize) {
        while self.fields[position].len() < count {
            let field = self.fields.len();
            self.fields.push(Vec::new());
            self.fields[position].push(field);
        }
    }

    fn read(&mut self, template: &Template) -> Option<Patterns> {
        let mut patterns = Patterns::default();
        // The flag says that the tree gets as far as the position.
        let arguments = template.patterns().iter().zip(&self.fields[0]).rev();
        let mut stack: Vec<_> = arguments.map(|(&part, &at)| (part, at, true)).collect();
        for _ in 0..MAX_PATTERN {
            let Some((part, position, is_tested)) = stack.pop() else { return Some(patterns) };
            let first = *patterns.parts.entry(part).or_insert(position);
            let (head, mut arguments) = spine(template, part);
            let key = match template.parts[head as usize] {
                Part::Constant(constant) => self.machine.key(constant, arguments.len()),
                _ if head == part => {
                    if first != position {
                        patterns.equalities.push((first, position));
                    }
                    continue;
                }
                _ => None,
            };
            match key {
                Some(key) if is_tested => {
                    patterns.tests.push(Test { position, key, fields: arguments.len() as u32 })
                }
                Some(_) => {}
                None => {
                    patterns.is_irregular = true;
                    arguments = template.parts[part as usize].children().into();
                }
            }
            if !arguments.is_empty() {
                patterns.openings.push((position, key.is_none()));
            }
            self.widen(position, arguments.len());
            let inner = arguments.iter().zip(&self.fields[position]).rev();
            stack.extend(inner.map(|(&part, &at)| (part, at, is_tested && key.is_some())));
        }
        None
    }

    /// The fields of a position get registers in a row. Returns the first that is left.
    fn assign_registers(&mut self) -> Option<Register> {
        let end = self.fields.len() + 1 + NAMED;
        Register::try_from(end).ok()?;
        self.machine.program.registers = self.machine.program.registers.max(end);
        self.registers = vec![0; self.fields.len()];
        for (&position, register) in self.fields.iter().flatten().zip(0..) {
            self.registers[position] = register;
        }
        Some(self.fields.len() as Register - 1)
    }

    fn first_field(&self, position: Position) -> Register {
        self.fields[position].first().map_or(0, |&field| self.registers[field])
    }

    /// Adds code that takes the arguments apart for an equation that is known to match.
    fn open(&mut self, equation: usize) -> u32 {
        let start = self.machine.program.here();
        for &(position, is_split) in &self.patterns[equation].openings {
            let subject = self.registers[position];
            let first = self.first_field(position);
            let op = if is_split {
                Rare::Split { subject, first }
            } else {
                Rare::Unpack { subject, first }
            };
            self.machine.program.emit(Op::Rare(op));
        }
        start
    }

    fn decide(&mut self) -> u32 {
        let rows: Vec<Clause> =
            self.patterns.iter().map(|patterns| patterns.tests[..].into()).enumerate().collect();
        let room = COPIES * size(&rows) + 1024;
        let mut frontier = Frontier { tasks: VecDeque::from([(Hole::Entry, rows)]), room };
        let mut entry = self.select;
        while let Some((hole, rows)) = frontier.tasks.pop_front() {
            self.machine.steps += rows.len() / COPIES;
            let target = match rows.first().map(|(_, tests)| tests.first()) {
                None => self.stuck,
                Some(None) => self.leaf(&rows, &mut frontier),
                Some(Some(test)) => self.switch(test.position, &rows, &mut frontier),
            };
            let program = &mut self.machine.program;
            match hole {
                Hole::Entry => entry = target,
                Hole::Case(at) => program.cases[at].target = target,
                Hole::Apart(start, end) => {
                    for op in &mut program.ops[start as usize..end as usize] {
                        if let Op::Same { apart, .. } = op {
                            *apart = target;
                        }
                    }
                }
            }
        }
        entry
    }

    /// For clauses of which the first has passed its tests.
    fn leaf(&mut self, rows: &[Clause], frontier: &mut Frontier) -> u32 {
        let equation = rows[0].0;
        let Patterns { equalities, is_irregular, .. } = &self.patterns[equation];
        if *is_irregular {
            return self.select;
        } else if equalities.is_empty() {
            return self.bodies[equation];
        }
        let program = &mut self.machine.program;
        let start = program.here();
        for &(first, second) in equalities {
            let [left, right] = [first, second].map(|position| self.registers[position]);
            program.emit(Op::Same { left, right, apart: self.select, unsure: self.select });
        }
        let end = program.emit(Op::Jump(self.bodies[equation]));
        if let Some(left) = frontier.room.checked_sub(size(rows)) {
            frontier.room = left;
            frontier.tasks.push_back((Hole::Apart(start, end), rows[1..].to_vec()));
        }
        start
    }

    fn switch(&mut self, position: Position, rows: &[Clause], frontier: &mut Frontier) -> u32 {
        let mut groups: BTreeMap<u32, (u32, Vec<Clause>)> = BTreeMap::new();
        let mut others: Vec<Clause> = Vec::new();
        for row in rows {
            let test = row.1.iter().position(|test| test.position == position);
            let copies = match test {
                Some(at) if groups.contains_key(&row.1[at].key) => 1,
                Some(_) => 1 + others.len(),
                None => 1 + groups.len(),
            };
            let Some(left) = frontier.room.checked_sub(copies * (1 + row.1.len())) else {
                return self.select;
            };
            frontier.room = left;
            let mut row = row.clone();
            match test.map(|at| row.1.remove(at)) {
                Some(Test { key, fields, .. }) => {
                    groups.entry(key).or_insert_with(|| (fields, others.clone())).1.push(row)
                }
                None => {
                    groups.values_mut().for_each(|group| group.1.push(row.clone()));
                    others.push(row);
                }
            }
        }
        let subject = self.registers[position];
        let first = self.first_field(position);
        let program = &mut self.machine.program;
        let (cases, count) = (program.cases.len() as u32, groups.len() as u32);
        for (key, (fields, rows)) in groups.into_iter().chain([(0, (0, others))]) {
            frontier.tasks.push_back((Hole::Case(program.cases.len()), rows));
            program.cases.push(Case { key, target: self.select, fields });
        }
        program.cases.push(Case { key: 0, target: self.select, fields: 0 });
        program.emit(Op::Switch { subject, first, cases, count })
    }
}
