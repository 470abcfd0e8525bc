//! Compares each part of a term with the kind that its place needs.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Context, Kinding, Role};
use crate::checker::fault::{Checked, Fault, require};
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::Builtin;
use crate::theory::kinds::{at_sole_kind, instance_of, parameters};

type Parameters = SmallVec<[TermId; 4]>;

impl Kinding<'_> {
    pub(super) fn walk(
        &mut self,
        terms: &mut Terms,
        context: &mut Context,
        role: Role,
        root: Pair,
    ) -> Checked<()> {
        let kinds = &self.goals.kinds;
        let mut seen = FxHashSet::default();
        let mut stack = vec![root];
        while let Some((term, kind)) = stack.pop() {
            if !seen.insert((term, kind)) {
                continue;
            }
            let (head, arguments) = terms.spine(term);
            let (own, fields): (Parameters, Parameters) = match role {
                Role::Type { sole_kind: Some(sole) } => {
                    (self.erased(terms, context, (term, kind), sole), arguments)
                }
                _ => {
                    require(arguments.len() % 2 == 0, Fault::WrongKind(term, kind))?;
                    arguments.chunks(2).map(|pair| (pair[0], pair[1])).unzip()
                }
            };
            stack.extend(fields.into_iter().zip(own.iter().copied()));
            let whole = kinds.arrows(terms, &own, kind);
            if !matches!(role, Role::Type { .. }) {
                self.applies_unknown |= head != term && !terms.is_rigid(head);
            }
            let fits = match terms.shape(head) {
                Shape::Atom(Atom::Nat, _) => whole == kinds.natural,
                Shape::Atom(Atom::Symbol, _) => whole == kinds.symbol,
                Shape::Atom(Atom::Char, _) => whole == kinds.character,
                Shape::Atom(Atom::Con, _) => self.is_constructor(terms, (head, whole), role),
                _ if role == Role::Value => false,
                Shape::Atom(..) => self.is_variable(context, (head, whole), role),
                // It is the same term at every kind, so it can be a value of just one.
                Shape::Call(name, _) if name == Builtin::TypeError.name() => {
                    role == Role::Result || whole == kinds.star
                }
                _ => self.is_call(terms, (head, whole), role, &mut stack),
            };
            require(fits, Fault::WrongKind(term, kind))?;
        }
        Ok(())
    }

    /// A data kind has its own constructors alone. `Type` has any, and an undeclared kind has any
    /// undeclared one.
    fn is_constructor(&mut self, terms: &Terms, typed @ (name, kind): Pair, role: Role) -> bool {
        let kinds = &self.goals.kinds;
        let result = terms.spine(parameters(terms, kind, usize::MAX).1).0;
        let fits = |&own: &TermId| instance_of(terms, own, kind).is_some();
        let declared = kinds.constructors.get(&name);
        let is_member = match kinds.data.get(&result) {
            Some(listed) => listed.iter().any(|(own, general)| *own == name && fits(general)),
            None if result == kinds.natural || !terms.is_rigid(result) => false,
            None if declared.is_some_and(|all| all.iter().any(fits)) => true,
            None => match role {
                Role::Value => false,
                Role::Pattern | Role::Result => true,
                _ if result == TermId::TYPE => true,
                _ => declared.is_none() && !kinds.constructors.contains_key(&result),
            },
        };
        // The problem may use an undeclared name at any kind, but that is no finite value of a closed one.
        let may_be_undeclared = matches!(role, Role::Type { .. })
            || role == Role::Term && !kinds.is_closed(terms, result);
        is_member
            || may_be_undeclared && (self.goals.undeclared.contains(&typed) || self.choose(typed))
    }

    /// Whether some wanted gives an ambiguous name this kind.
    fn choose(&mut self, typed @ (name, kind): Pair) -> bool {
        self.chosen.push(typed);
        self.ambiguous.get(&name).is_some_and(|several| several.contains(&kind))
    }

    fn is_variable(&mut self, context: &mut Context, (variable, kind): Pair, role: Role) -> bool {
        if role == Role::Pattern {
            return *context.entry(variable).or_insert(kind) == kind;
        }
        match context.get(&variable) {
            Some(&own) => own == kind,
            None if self.ambiguous.contains_key(&variable) => self.choose((variable, kind)),
            None => kind == self.goals.kinds.star,
        }
    }

    /// Its arguments go on the `stack`.
    fn is_call(
        &mut self,
        terms: &mut Terms,
        (call, kind): Pair,
        role: Role,
        stack: &mut Vec<Pair>,
    ) -> bool {
        let Some((own, result)) = self.of_call(terms, call, role) else { return false };
        let is_finite = !matches!(role, Role::Type { .. });
        // These compare values of any kind, and no equation passes an operand on.
        let takes_any = matches!(Builtin::applied(terms, call), Some((Builtin::AtMost, _)));
        if is_finite || !takes_any {
            stack.extend(terms.children(call).iter().rev().copied().zip(own.into_iter().rev()));
        }
        result == kind && (!is_finite || self.assume_values(terms, result).is_ok())
    }

    fn of_call(&self, terms: &mut Terms, call: TermId, role: Role) -> Option<(Parameters, TermId)> {
        match role {
            Role::Type { sole_kind: Some(sole) } => self.goals.kinds.of_erased(terms, call, sole),
            Role::Type { .. } => self.goals.kinds.of_any_call(terms, call),
            _ => self.goals.kinds.of_call(terms, call),
        }
    }

    /// The kinds of the arguments of an application that does not carry them. This is only a guess,
    /// since the walk goes on to check the head at these kinds.
    fn erased(
        &self,
        terms: &mut Terms,
        context: &Context,
        (term, kind): Pair,
        sole: TermId,
    ) -> Parameters {
        let (head, arguments) = terms.spine(term);
        let kinds = &self.goals.kinds;
        let mut candidates: Vec<TermId> = Vec::new();
        for &general in kinds.constructors.get(&head).into_iter().flatten() {
            candidates.push(at_sole_kind(terms, general, sole));
        }
        candidates.extend(kinds.of_erased(terms, head, sole).map(|(_, result)| result));
        candidates.extend(context.get(&head));
        candidates.extend(self.ambiguous.get(&head).into_iter().flatten());
        let mut splits = candidates.into_iter().map(|own| parameters(terms, own, arguments.len()));
        let found = splits.find(|(own, result)| own.len() == arguments.len() && *result == kind);
        found.map_or_else(|| smallvec![sole; arguments.len()], |(own, _)| own)
    }
}
