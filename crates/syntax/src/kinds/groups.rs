//! Infers the kinds of declarations, a group of mutually recursive ones at a time.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::inference::{Inference, Typed};
use super::signature::{Scheme, Sort, Traits, Variable};
use super::types::Ty;
use super::written::{self, Declaration, Equation, Prenex, Role};
use crate::term::{Atom, Shape, TermId, Terms};

/// The equations of each closed family.
pub(super) type Bodies<'a> = FxHashMap<TermId, Vec<&'a Equation>>;

impl Declaration {
    /// Whether its head says all that there is to its kind.
    fn is_complete(&self) -> bool {
        let is_annotated = self.binders.iter().all(|binder| binder.kind.is_some());
        self.signature.is_some()
            || match self.role {
                Role::Family { is_closed: true, .. } | Role::Synonym(_) => {
                    is_annotated && self.result.is_some()
                }
                Role::Family { .. } | Role::DataFamily => true,
                _ => is_annotated,
            }
    }

    fn head(&self) -> impl Iterator<Item = TermId> {
        let binders = self.binders.iter().chain(self.invisible.iter().map(|(_, binder)| binder));
        binders.filter_map(|binder| binder.kind).chain(self.result).chain(self.signature)
    }

    fn sort(&self) -> Sort {
        match self.role {
            Role::Family { .. } | Role::Synonym(_) => Sort::Saturated(self.binders.len()),
            _ => Sort::Constructor,
        }
    }

    /// The names that its kind depends on, and for a synonym those of its right side.
    pub(super) fn dependencies(&self, terms: &Terms, bodies: &Bodies<'_>) -> Vec<TermId> {
        let mut roots: Vec<TermId> = self.head().chain(self.class).collect();
        if let Role::Synonym(body) = self.role {
            roots.extend(body);
        } else if !self.is_complete() {
            roots.extend(self.mentions.iter().map(|mention| mention.written));
            let equations = bodies.get(&self.name).into_iter().flatten();
            roots.extend(equations.flat_map(|equation| [equation.sides.0, equation.sides.1]));
        }
        let name = |term: TermId| match terms.shape(term) {
            Shape::Atom(Atom::Con | Atom::Family, _) => Some(term),
            Shape::Call(family, _) => Some(family),
            _ => None,
        };
        terms.subterms(roots).into_iter().filter_map(name).collect()
    }
}

/// The positions of the declarations in groups, each after those that it needs.
pub(super) fn groups(
    terms: &Terms,
    declarations: &[Declaration],
    bodies: &Bodies<'_>,
    puns: &FxHashMap<TermId, TermId>,
) -> Vec<Vec<usize>> {
    let mut graph: DiGraph<(), ()> = DiGraph::new();
    let nodes: FxHashMap<TermId, NodeIndex> =
        declarations.iter().map(|declaration| (declaration.name, graph.add_node(()))).collect();
    for (position, declaration) in declarations.iter().enumerate() {
        let own = NodeIndex::new(position);
        let is_family =
            matches!(declaration.role, Role::Family { .. }) && !declaration.source.is_haskell();
        let names = declaration.dependencies(terms, bodies);
        let others = names.iter().filter_map(|name| puns.get(name)).filter(|_| is_family);
        for needed in names.iter().chain(others).filter_map(|name| nodes.get(name)) {
            graph.add_edge(own, *needed, ());
        }
        if let Some(&class) = declaration.class.and_then(|class| nodes.get(&class)) {
            graph.add_edge(class, own, ());
        }
    }
    let positions = |group: Vec<NodeIndex>| {
        let mut positions: Vec<usize> = group.into_iter().map(NodeIndex::index).collect();
        // A class comes before its families, which start from its variables.
        positions.sort_by_key(|&position| (declarations[position].class.is_some(), position));
        positions
    };
    kosaraju_scc(&graph).into_iter().map(positions).collect()
}

/// A declaration whose kind is being inferred.
struct Member<'a> {
    declaration: &'a Declaration,
    kind: Ty,
    /// The variables of its head.
    scope: FxHashMap<TermId, Typed>,
    /// Each written variable, those that `@` fills first and in that order.
    written: Vec<(TermId, Ty)>,
    /// How many of those `@` fills, unless they are visible.
    specified: usize,
    /// The visible parameters that have names, each with its position.
    parameters: Vec<(usize, Ty)>,
    /// The invisible ones that are bound after some visible one, each with the number of those.
    late: Vec<(usize, Ty)>,
    /// Whether its written kind ends in something that was not read.
    may_hide_quantifiers: bool,
    result: Ty,
}

/// The scheme of each declaration of the group, unless inference passes its limit.
pub(super) fn infer(
    inference: &mut Inference<'_>,
    group: &[&Declaration],
    bodies: &Bodies<'_>,
) -> Vec<Scheme> {
    inference.has_flexible_variables = true;
    let mut members: Vec<Member<'_>> = Vec::with_capacity(group.len());
    for &declaration in group {
        let class =
            members.iter().find(|member| Some(member.declaration.name) == declaration.class);
        inference.variables = class.map(|class| class.scope.clone()).unwrap_or_default();
        let member = Member::new(inference, declaration);
        inference.pending.insert(declaration.name, (member.kind, declaration.sort()));
        members.push(member);
    }
    for member in members.iter().filter(|member| !member.declaration.is_complete()) {
        member.constrain(inference, bodies);
    }
    inference.choose_from(0);
    inference.default_strangers(true);
    let variables = generalise(inference, &members);
    members.iter().map(|member| member.scheme(inference, &variables)).collect()
}

impl<'a> Member<'a> {
    fn new(inference: &mut Inference<'_>, declaration: &'a Declaration) -> Self {
        let [kind, result] = [inference.types.fresh(), inference.types.fresh()];
        let mut member = Self {
            declaration,
            kind,
            scope: FxHashMap::default(),
            written: Vec::new(),
            specified: 0,
            parameters: Vec::new(),
            late: Vec::new(),
            may_hide_quantifiers: false,
            result,
        };
        if let Some(signature) = declaration.signature {
            let outer = std::mem::take(&mut inference.variables);
            member.kind = member.telescope(inference, signature, 0);
            member.note_variables(inference, &[signature]);
            inference.variables = outer;
        }
        let is_open =
            matches!(declaration.role, Role::Family { is_closed: false, .. } | Role::DataFamily);
        let takes_defaults = declaration.signature.is_none();
        let mut kinds = Vec::new();
        for &(position, binder) in &declaration.invisible {
            let written = binder.write(inference.types.terms);
            let variable = inference.infer(written);
            if takes_defaults {
                member.late.push((position, variable.term));
            }
        }
        for (position, binder) in declaration.binders.iter().enumerate() {
            let is_new = !inference.variables.contains_key(&binder.variable);
            let written = binder.write(inference.types.terms);
            let variable = inference.infer(written);
            if is_new && is_open && takes_defaults && binder.kind.is_none() {
                let star = inference.types.star();
                inference.expect(variable, star);
            }
            if let Some(&(_, named)) = member.parameters.iter().find(|&&(own, _)| own == position) {
                inference.types.unify(named, variable.term);
            } else {
                member.parameters.push((position, variable.term));
            }
            kinds.push(variable.kind);
        }
        let basics = inference.types.signature.basics;
        member.result = match (declaration.result, &declaration.role) {
            (Some(written), _) => member.telescope(inference, written, kinds.len()),
            (None, Role::Class) => inference.types.term(basics.constraint),
            (None, role) if takes_defaults && (is_open || matches!(role, Role::Data)) => {
                inference.types.star()
            }
            _ => result,
        };
        let whole = inference.types.arrows(&kinds, member.result);
        let term = inference.types.term(declaration.name);
        inference.expect(Typed { term, kind: whole }, member.kind);
        let mut head = written::parameters(
            inference.types.terms,
            &declaration.binders,
            &declaration.invisible,
        );
        head.extend(declaration.result);
        member.note_variables(inference, &head);
        member.scope = std::mem::take(&mut inference.variables);
        if declaration.is_partial {
            inference.types.doubt(&[member.kind], declaration.name);
        }
        member
    }

    /// A written kind with its quantifiers dropped. Its first parameter is at `offset`.
    fn telescope(&mut self, inference: &mut Inference<'_>, written: TermId, offset: usize) -> Ty {
        let (prenex, result) = Prenex::of(inference.types.terms, written, true);
        if prenex.shadows() {
            self.may_hide_quantifiers = true;
            return inference.types.doubtful(TermId::FORALL);
        }
        for ((binder, _), position) in prenex.quantified.into_iter().zip(prenex.positions) {
            let written = binder.write(inference.types.terms);
            self.late.push((offset + position, inference.infer(written).term));
        }
        self.late.retain(|&(position, _)| position > 0);
        let mut kinds = Vec::new();
        for (position, (name, kind)) in (offset..).zip(prenex.parameters) {
            let kind = match kind {
                Some(kind) => inference.kind(kind),
                None => inference.types.fresh(),
            };
            if let Some(name) = name {
                let variable = inference.variable(name);
                inference.expect(variable, kind);
                self.parameters.push((position, variable.term));
            }
            kinds.push(kind);
        }
        let (head, _) = written::application(inference.types.terms, result);
        self.may_hide_quantifiers |= inference.types.terms.is_atom(head, Atom::Family)
            && !inference.types.signature.synonyms.contains_key(&head);
        let result = inference.kind(result);
        prenex.contexts.into_iter().for_each(|context| _ = inference.infer(context));
        inference.types.arrows(&kinds, result)
    }

    /// The first call decides what `@` fills.
    fn note_variables(&mut self, inference: &Inference<'_>, roots: &[TermId]) {
        let terms = &inference.types.terms;
        let quantified = roots.iter().flat_map(|&root| Prenex::of(terms, root, true).0.quantified);
        let braced: Vec<TermId> = quantified
            .filter(|&(_, is_braced)| is_braced)
            .map(|(binder, _)| binder.variable)
            .collect();
        let (unspecified, specified): (Vec<TermId>, Vec<TermId>) =
            written::variables(terms, roots.iter().copied())
                .into_iter()
                .partition(|name| braced.contains(name));
        let typed = |name: TermId| Some((name, inference.variables.get(&name)?.term));
        let is_first = self.written.is_empty();
        self.written.extend(specified.into_iter().filter_map(typed));
        if is_first
            && (self.declaration.signature.is_none()
                || roots == self.declaration.signature.as_slice())
        {
            self.specified = self.written.len();
        }
        self.written.extend(unspecified.into_iter().filter_map(typed));
    }

    /// Lets the body have its say.
    fn constrain(&self, inference: &mut Inference<'_>, bodies: &Bodies<'_>) {
        let declaration = self.declaration;
        if let Role::Synonym(Some(body)) = declaration.role {
            inference.variables = self.scope.clone();
            inference.check(body, self.result);
        }
        for mention in &declaration.mentions {
            inference.variables =
                if mention.is_scoped { self.scope.clone() } else { FxHashMap::default() };
            inference.infer(mention.written);
        }
        for equation in bodies.get(&declaration.name).into_iter().flatten() {
            inference.variables.clear();
            let left = inference.infer(equation.sides.0);
            inference.check(equation.sides.1, left.kind);
            equation.binders.iter().for_each(|&binder| _ = inference.infer(binder));
        }
    }

    fn scheme(&self, inference: &mut Inference<'_>, known: &FxHashMap<TermId, Traits>) -> Scheme {
        let kind = inference.finish(self.kind);
        let mut export = |ty: Ty| inference.types.export(ty);
        let parameters: Vec<(usize, TermId)> =
            self.parameters.iter().map(|&(position, ty)| (position, export(ty))).collect();
        let late: FxHashMap<TermId, usize> =
            self.late.iter().map(|&(position, ty)| (export(ty), position)).collect();
        let specified: Vec<TermId> =
            self.written[..self.specified].iter().map(|&(_, ty)| export(ty)).collect();
        let terms = &mut *inference.types.terms;
        let mentioned = terms.subterms([kind]);
        let mut taken: FxHashSet<TermId> = FxHashSet::default();
        // An instance of a class passes its arguments on to the kinds of the class's families.
        let is_class = matches!(self.declaration.role, Role::Class);
        let mut dependent = parameters;
        dependent.retain(|(_, name)| {
            known.contains_key(name)
                && taken.insert(*name)
                && (is_class || mentioned.contains(name))
        });
        let inferred = mentioned.iter().filter(|name| !specified.contains(name));
        let names = inferred
            .chain(&specified)
            .filter(|&name| known.contains_key(name) && taken.insert(*name));
        let variable = |&name: &TermId| Variable {
            name,
            is_specified: specified.contains(&name),
            is_phantom: !mentioned.contains(&name),
            position: late.get(&name).copied().unwrap_or(0),
            traits: Traits {
                is_numeric: known[&name].is_numeric || self.declaration.is_comparison,
                doubted_by: known[&name].doubted_by,
                ..Traits::default()
            },
        };
        let variables = names.map(variable).collect();
        let mut scheme = Scheme::new(terms, self.declaration.sort(), variables, dependent, kind);
        scheme.is_dependent |= self.may_hide_quantifiers && scheme.sort == Sort::Constructor;
        scheme
    }
}

/// Makes each open kind a variable, or else gives it its default. Returns the variables.
fn generalise(inference: &mut Inference<'_>, members: &[Member<'_>]) -> FxHashMap<TermId, Traits> {
    let mut variables: FxHashMap<TermId, Traits> = FxHashMap::default();
    for &(written, ty) in members.iter().flat_map(|member| &member.written) {
        if let Some((free, traits)) = inference.types.as_free(ty) {
            let is_taken = variables.contains_key(&written);
            let name = if is_taken {
                inference.types.terms.generated(Atom::Var, variables.len())
            } else {
                written
            };
            // Nothing that was not read can fix a variable that was written.
            variables.insert(name, Traits { doubted_by: None, is_numeric: false, ..traits });
            inference.types.assign(free, name);
        }
    }
    for member in members {
        // The kind of a data constructor is as general as that of its type.
        let has_poly_kinds = member.declaration.source.has_poly_kinds()
            || matches!(member.declaration.role, Role::Constructor);
        inference.settle([member.kind], |inference, _, traits| {
            if !has_poly_kinds && !traits.is_named && traits.doubted_by.is_none() {
                return Some(inference.default_kind(traits));
            }
            let name = inference.types.terms.generated(Atom::Var, variables.len());
            variables.insert(name, traits);
            Some(name)
        });
    }
    variables
}
