//! Turns a problem of TIP into first-order equations, with a copy of each function for each sort that it is used at.
//!
//! A `match` becomes patterns, if need be those of a helper. Lambdas, existentials and arithmetic on `Int` do not convert.

mod source;
mod text;

use std::collections::HashMap;

use source::{Body, Expr, Instance, Sort, Source, binders};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Variable,
    Constructor,
    Call,
}

#[derive(Clone, PartialEq)]
struct Term {
    head: String,
    arguments: Vec<Term>,
    sort: Sort,
    role: Role,
}

type Equation = (Term, Term);

struct Family {
    /// Applied to variables.
    call: Term,
    equations: Vec<Equation>,
    /// What SMT-LIB has for it.
    native: Option<String>,
}

#[derive(Clone, Default)]
struct Scope {
    terms: Vec<(String, Term)>,
    sorts: Instance,
}

#[derive(Default)]
pub struct Problem {
    source: Source,
    names: HashMap<(String, Vec<Sort>), String>,
    variables: usize,
    /// Each with its constructors, applied to variables. Those of their fields come first.
    sorts: Vec<(Sort, Vec<Term>)>,
    families: Vec<Family>,
    binders: Vec<Term>,
    /// The premises, and then the conclusion.
    theorem: Vec<Equation>,
}

impl Term {
    fn replaced(&self, old: &Self, new: &Self) -> Self {
        let arguments = self.arguments.iter().map(|argument| argument.replaced(old, new)).collect();
        if self == old { new.clone() } else { Self { arguments, ..self.clone() } }
    }
}

impl Scope {
    fn get(&self, name: &Expr) -> Option<&Term> {
        self.terms.iter().rfind(|(own, _)| *name == Expr::word(own)).map(|(_, term)| term)
    }
}

fn truth(value: bool) -> Term {
    let head = if value { "True" } else { "False" }.to_owned();
    Term { head, arguments: Vec::new(), sort: Expr::word("Bool"), role: Role::Constructor }
}

impl Problem {
    pub fn convert(text: &str) -> Option<Self> {
        let mut problem = Self { source: Source::read(text)?, ..Self::default() };
        let goal = problem.source.goal.clone()?;
        problem.state(&goal, Scope::default())?;
        Some(problem)
    }

    /// Returns whether the name is new, too.
    fn name(&mut self, written: &str, sorts: Vec<Sort>) -> (String, bool) {
        let letters: String = written.chars().filter(char::is_ascii_alphanumeric).collect();
        let fresh = format!("X{letters}_{}", self.names.len());
        let name = self.names.entry((written.to_owned(), sorts)).or_insert(fresh.clone());
        (name.clone(), *name == fresh)
    }

    fn variable(&mut self, sort: &Sort) -> Term {
        self.declare(sort);
        self.variables += 1;
        Term {
            head: format!("v{}", self.variables),
            arguments: Vec::new(),
            sort: sort.clone(),
            role: Role::Variable,
        }
    }

    fn declare(&mut self, sort: &Sort) {
        if self.name("", vec![sort.clone()]).1 {
            let constructors = self.constructors(sort).into_iter().map(|(_, term)| term).collect();
            self.sorts.push((sort.clone(), constructors));
        }
    }

    /// Each as it is written, and applied to new variables.
    fn constructors(&mut self, sort: &Sort) -> Vec<(String, Term)> {
        let written = self.source.datatypes.get(sort.head()).cloned().unwrap_or_default();
        let applied = |name: String| {
            let function = self.source.functions[&name].clone();
            let mut instance = Instance::new();
            function.infer(&function.result, sort, &mut instance);
            let fields = function
                .parameters
                .iter()
                .map(|(_, field)| self.variable(&field.at(&instance)))
                .collect();
            let term = self.construct(&name, fields, sort.clone());
            (name, term)
        };
        written.into_iter().map(applied).collect()
    }

    fn construct(&mut self, written: &str, arguments: Vec<Term>, sort: Sort) -> Term {
        self.declare(&sort);
        let head = self.name(written, vec![sort.clone()]).0;
        written.parse().map_or(Term { head, arguments, sort, role: Role::Constructor }, truth)
    }

    /// A call. At the first one, `define` is given the family applied to variables, and returns its equations.
    fn call(
        &mut self,
        written: &str,
        arguments: Vec<Term>,
        sort: Sort,
        define: impl FnOnce(&mut Self, &Term) -> Option<Vec<Equation>>,
    ) -> Option<Term> {
        self.declare(&sort);
        let sorts = arguments.iter().map(|argument| argument.sort.clone()).chain([sort.clone()]);
        let (head, is_new) = self.name(written, sorts.collect());
        let term = Term { head, arguments, sort, role: Role::Call };
        if is_new {
            let parameters =
                term.arguments.iter().map(|argument| self.variable(&argument.sort)).collect();
            let call = Term { arguments: parameters, ..term.clone() };
            let equations = define(self, &call)?;
            let native = ["ite", "not", "and", "or", "=>", "="]
                .contains(&written)
                .then(|| written.to_owned());
            self.families.push(Family { call, equations, native });
        }
        Some(term)
    }

    fn apply(
        &mut self,
        written: &str,
        mut arguments: Vec<Term>,
        explicit: &[Sort],
    ) -> Option<Term> {
        let function = self.source.functions.get(written)?.clone();
        if arguments.len() > function.parameters.len() {
            let rest = arguments.split_off(1);
            arguments.push(self.apply(written, rest, explicit)?);
        }
        let mut sorts: Instance =
            function.variables.iter().cloned().zip(explicit.iter().cloned()).collect();
        for ((_, general), argument) in function.parameters.iter().zip(&arguments) {
            function.infer(general, &argument.sort, &mut sorts);
        }
        let sort = function.result.at(&sorts);
        match &function.body {
            Body::Constructor => Some(self.construct(written, arguments, sort)),
            Body::Unknown => self.call(written, arguments, sort, |_, _| Some(Vec::new())),
            Body::Defined(body) => self.call(written, arguments, sort, |problem, call| {
                let names = function.parameters.iter().map(|(name, _)| name.clone());
                problem.equations(
                    call,
                    body,
                    Scope { terms: names.zip(call.arguments.clone()).collect(), sorts },
                )
            }),
        }
    }

    /// By structure on a datatype, and else by a pattern that repeats its variable.
    fn equal(&mut self, arguments: Vec<Term>) -> Option<Term> {
        let sort = arguments[0].sort.clone();
        self.call("=", arguments, truth(true).sort, |problem, call| {
            let on = |left: &Term, right: &Term| Term {
                arguments: vec![left.clone(), right.clone()],
                ..call.clone()
            };
            let mut equations = Vec::new();
            for ((_, left), (_, right)) in
                problem.constructors(&sort).into_iter().zip(problem.constructors(&sort))
            {
                let fields = left.arguments.iter().zip(&right.arguments);
                let mut parts: Vec<Term> = fields
                    .map(|(a, b)| problem.equal(vec![a.clone(), b.clone()]))
                    .collect::<Option<_>>()?;
                let all = if parts.len() < 2 {
                    parts.pop().unwrap_or(truth(true))
                } else {
                    problem.apply("and", parts, &[])?
                };
                equations.push((on(&left, &right), all));
            }
            if equations.is_empty() {
                equations.push((on(&call.arguments[0], &call.arguments[0]), truth(true)));
            }
            equations.push((call.clone(), truth(false)));
            Some(equations)
        })
    }

    fn bind(&mut self, bindings: &Expr, scope: &Scope) -> Option<Scope> {
        let mut inner = scope.clone();
        for (name, value) in binders(bindings.items()) {
            inner.terms.push((name, self.term(&value, scope)?));
        }
        Some(inner)
    }

    fn equations(&mut self, call: &Term, body: &Expr, scope: Scope) -> Option<Vec<Equation>> {
        let pattern = |name: &Expr| scope.get(name).filter(|term| term.role != Role::Call).cloned();
        let (subject, cases) = match (body.head(), &body.items()[1..]) {
            ("let", [bindings, inner]) => {
                let scope = self.bind(bindings, &scope)?;
                return self.equations(call, inner, scope);
            }
            ("ite", [name, yes, no]) if let Some(subject) = pattern(name) => {
                (subject, vec![(Expr::word("true"), yes), (Expr::word("false"), no)])
            }
            ("match", [name, cases]) if let Some(subject) = pattern(name) => (
                subject,
                cases
                    .items()
                    .iter()
                    .map(|case| (case.items()[0].clone(), &case.items()[1]))
                    .collect(),
            ),
            _ => return Some(vec![(call.clone(), self.term(body, &scope)?)]),
        };
        let mut equations = Vec::new();
        for (written, general) in self.constructors(&subject.sort) {
            let value =
                if subject.role == Role::Variable { general.clone() } else { subject.clone() };
            let case = cases
                .iter()
                .find(|case| case.0.head() == written)
                .or(cases.iter().find(|case| case.0.head() == "_"));
            let Some((fields, inner)) = case.filter(|_| value.head == general.head) else {
                continue;
            };
            let mut scope = scope.clone();
            scope.terms.iter_mut().for_each(|(_, term)| *term = term.replaced(&subject, &value));
            scope.terms.extend(
                fields.items()[1..]
                    .iter()
                    .map(|field| field.head().to_owned())
                    .zip(value.arguments.clone()),
            );
            equations.extend(self.equations(&call.replaced(&subject, &value), inner, scope)?);
        }
        Some(equations)
    }

    /// A family of the subject, and of the variables that the cases use.
    fn helper(&mut self, subject: &Expr, cases: &Expr, scope: &Scope) -> Option<Term> {
        let mut passed = vec![("#".to_owned(), self.term(subject, scope)?)];
        passed.extend(scope.terms.iter().filter(|(name, _)| cases.mentions(name)).cloned());
        let (names, arguments): (Vec<String>, Vec<Term>) = passed.into_iter().unzip();
        let parameters: Vec<Term> =
            arguments.iter().map(|argument| self.variable(&argument.sort)).collect();
        let inner = Scope {
            terms: names.into_iter().zip(parameters.clone()).collect(),
            sorts: scope.sorts.clone(),
        };
        let head = format!("Case_{}", self.variables);
        // Its sort is known only once a case is converted.
        let call = Term { head, arguments: parameters, sort: Expr::word(""), role: Role::Call };
        let body = Expr::List(vec![Expr::word("match"), Expr::word("#"), cases.clone()]);
        let equations = self.equations(&call, &body, inner)?;
        let call = Term { sort: equations.first()?.1.sort.clone(), ..call };
        self.families.push(Family { call: call.clone(), equations, native: None });
        Some(Term { arguments, ..call })
    }

    fn term(&mut self, expression: &Expr, scope: &Scope) -> Option<Term> {
        if let Some(term) = scope.get(expression) {
            return Some(term.clone());
        }
        let (function, operands) = match (expression.head(), expression.items()) {
            ("_", _) => (expression, &[][..]),
            ("let", [_, bindings, inner]) => {
                return self.bind(bindings, scope).and_then(|scope| self.term(inner, &scope));
            }
            ("match", [_, subject, cases]) => return self.helper(subject, cases, scope),
            (digits, _) if digits.starts_with(|first: char| first.is_ascii_digit()) => {
                return Some(Term {
                    head: digits.to_owned(),
                    sort: Expr::word("Int"),
                    ..truth(true)
                });
            }
            (_, items) => items.split_first()?,
        };
        let arguments: Vec<Term> =
            operands.iter().map(|operand| self.term(operand, scope)).collect::<Option<_>>()?;
        match (function.head(), function.items()) {
            ("=", _) if arguments.len() == 2 => self.equal(arguments),
            ("distinct", _) if arguments.len() == 2 => {
                self.equal(arguments).and_then(|same| self.apply("not", vec![same], &[]))
            }
            ("@", _) => {
                let result = arguments[0].sort.items().last()?.clone();
                self.call("@", arguments, result, |_, _| Some(Vec::new()))
            }
            ("_", [_, name, sorts @ ..]) => {
                let sorts: Vec<Sort> = sorts.iter().map(|sort| sort.at(&scope.sorts)).collect();
                self.apply(name.head(), arguments, &sorts)
            }
            (name, _) => self.apply(name, arguments, &[]),
        }
    }

    fn state(&mut self, claim: &Expr, mut scope: Scope) -> Option<()> {
        match (claim.head(), &claim.items()[1..]) {
            ("forall", [variables, inner]) => {
                for (name, sort) in binders(variables.items()) {
                    let variable = self.variable(&sort);
                    scope.terms.push((name, self.binders.push_mut(variable).clone()));
                }
                self.state(inner, scope)
            }
            ("let", [bindings, inner]) => {
                self.bind(bindings, &scope).and_then(|scope| self.state(inner, scope))
            }
            ("=>", [premises @ .., conclusion]) => {
                for premise in premises {
                    let parts = if premise.head() == "and" {
                        &premise.items()[1..]
                    } else {
                        std::slice::from_ref(premise)
                    };
                    parts.iter().try_for_each(|part| self.add_equation(part, &scope))?;
                }
                self.state(conclusion, scope)
            }
            _ => self.add_equation(claim, &scope),
        }
    }

    fn add_equation(&mut self, claim: &Expr, scope: &Scope) -> Option<()> {
        let equation = match (claim.head(), &claim.items()[1..]) {
            ("=", [left, right]) => (self.term(left, scope)?, self.term(right, scope)?),
            ("not", [inner]) => (self.term(inner, scope)?, truth(false)),
            _ => (self.term(claim, scope)?, truth(true)),
        };
        self.theorem.push(equation);
        Some(())
    }
}
