//! What the two export targets share: the names that a problem uses, and terms in prefix form.

use indexmap::IndexSet;

use crate::error::{Cite, Diagnostic, Origin};
use crate::term::{Pair, Printer, Shape, TermId};
use crate::theory::{Equation, Family, Problem};

/// How a target writes a term.
pub(super) trait Notation {
    /// What stands before, between and after the two parts of an application.
    const APPLICATION: [&'static str; 3];

    fn leaf(&self, leaf: TermId) -> String;
    fn family(&self, name: TermId, arity: usize) -> String;
}

/// All that a problem mentions, itself or through the equations of its families.
pub(super) struct Signature<'a> {
    pub problem: &'a Problem,
    /// With their arities, since a name from an unread module may have several.
    pub families: IndexSet<(TermId, usize)>,
    pub constants: Vec<TermId>,
    /// The rigid variables.
    pub variables: Vec<TermId>,
}

impl<'a> Signature<'a> {
    /// Refuses what neither target can express.
    pub fn new(problem: &'a Problem, target: &str) -> Result<Self, Diagnostic> {
        let terms = &problem.terms;
        let at_line = |line: u32| Origin::at(problem.file, line, 1);
        if let Some(wanted) = problem.wanteds.iter().find(|wanted| wanted.has_metas) {
            return Err(at_line(wanted.line)
                .diagnostic(format!("{target} cannot express a unification variable")));
        }
        let statements = problem.locals.iter().chain(&problem.wanteds);
        let mut equations: Vec<(Pair, Origin)> =
            statements.map(|statement| (statement.sides, at_line(statement.line))).collect();
        let families =
            problem.reachable_families().into_iter().filter_map(|name| problem.theory.family(name));
        let lemmas = problem.theory.lemmas();
        let axioms = families.flat_map(|family| &family.equations);
        for equation in axioms.chain(lemmas.iter().map(|lemma| &lemma.equation)) {
            if let Some(reason) = equation.left_out() {
                let message = format!("this equation cannot be exported: {reason}");
                return Err(equation.origin.diagnostic(message));
            }
            equations.push((equation.sides(), equation.origin.clone()));
        }
        let fits = |side: TermId| Printer::fits(terms.measure(side));
        if let Some((_, origin)) = equations.iter().find(|&&((a, b), _)| !fits(a) || !fits(b)) {
            let message = "this equation is too large to write out with its synonyms expanded";
            return Err(origin.diagnostic(message));
        }
        let rigid = lemmas.iter().flat_map(|lemma| lemma.rigid_variables());
        let variables = terms.variables(problem.roots().chain(rigid));
        let mut signature =
            Self { problem, families: IndexSet::new(), constants: Vec::new(), variables };
        for term in terms.subterms(equations.iter().flat_map(|&((left, right), _)| [left, right])) {
            match terms.shape(term) {
                Shape::Atom(atom, _) if atom.is_constant() => signature.constants.push(term),
                Shape::Call(name, arguments) => {
                    _ = signature.families.insert((name, arguments.len()))
                }
                _ => {}
            }
        }
        Ok(signature)
    }

    pub fn declared(&self) -> impl Iterator<Item = &'a Family> + '_ {
        self.families.iter().filter_map(|&(name, _)| self.problem.theory.family(name))
    }

    /// A fault of the problem as a whole.
    pub fn refuse(&self, message: String) -> Diagnostic {
        Origin::at(self.problem.file, self.problem.line.max(1), 1).diagnostic(message)
    }

    /// Letters and digits alone, and different for every leaf.
    pub fn identifier(&self, leaf: TermId) -> String {
        let printer = self.problem.printer();
        let letters = printer.name(leaf).chars().filter(char::is_ascii_alphanumeric);
        let readable: String = letters.take(24).collect();
        format!("{readable}_{}", leaf.index())
    }

    pub fn term<N: Notation>(&self, notation: &N, root: TermId) -> String {
        let (mut out, mut stack) = (String::new(), vec![Ok(root)]);
        while let Some(next) = stack.pop() {
            match next.map(|term| (term, self.problem.terms.shape(term))) {
                Err(text) => out.push_str(text),
                Ok((leaf, Shape::Atom(..))) => out += &notation.leaf(leaf),
                Ok((_, Shape::Call(name, []))) => out += &notation.family(name, 0),
                Ok((_, Shape::App(function, argument))) => {
                    let [before, between, after] = N::APPLICATION;
                    out.push_str(before);
                    stack.extend([Err(after), Ok(argument), Err(between), Ok(function)]);
                }
                Ok((_, Shape::Call(name, arguments))) => {
                    out.extend(["(", &notation.family(name, arguments.len())]);
                    stack.push(Err(")"));
                    stack.extend(
                        arguments.iter().rev().flat_map(|&argument| [Ok(argument), Err(" ")]),
                    );
                }
            }
        }
        out
    }

    pub fn sides<N: Notation>(&self, notation: &N, (left, right): Pair) -> (String, String) {
        (self.term(notation, left), self.term(notation, right))
    }

    pub fn variables_of<N: Notation>(&self, notation: &N, equation: &Equation) -> Vec<String> {
        equation.template.variable_terms().map(|variable| notation.leaf(variable)).collect()
    }
}
