//! The numeric families and the comparisons, as functions on integers.
//!
//! Outside its domain an operation is an uninterpreted function, so that nothing follows of it there.

use super::SmtLib;
use crate::error::Diagnostic;
use crate::report::export::Notation;
use crate::report::style::push_line;
use crate::term::{Atom, Shape, TermId};
use crate::theory::{Builtin, Relation};

/// What the operations are written with. Each comes after those that it uses.
const HELPERS: [(&str, &str); 4] = [
    ("power", "(ite (<= b 0) 1 (* a (power a (- b 1))))"),
    ("floorlog", "(ite (or (< a 2) (< b a)) 0 (+ 1 (floorlog a (div b a))))"),
    ("ceilinglog", "(ite (or (< a 2) (<= b 1)) 0 (+ 1 (ceilinglog a (div (+ b a (- 1)) a))))"),
    ("divisor", "(ite (<= b 0) a (divisor b (mod a b)))"),
];

/// The domain, if there is a limit to it, and the value for the integers `a` and `b`.
fn operation(builtin: Builtin) -> Option<(Option<&'static str>, &'static str)> {
    let divides = Some("(<= 1 b)");
    let has_logarithm = Some("(and (<= 2 a) (<= 1 b))");
    Some(match builtin {
        Builtin::Add => (None, "(+ a b)"),
        Builtin::Subtract => (Some("(<= b a)"), "(- a b)"),
        Builtin::Multiply => (None, "(* a b)"),
        Builtin::Power => (None, "(power a b)"),
        Builtin::Div => (divides, "(div a b)"),
        Builtin::Mod => (divides, "(mod a b)"),
        Builtin::DivRU => (divides, "(div (+ a b (- 1)) b)"),
        Builtin::Log2 => (Some("(<= 1 a)"), "(floorlog 2 a)"),
        Builtin::FLog => (has_logarithm, "(floorlog a b)"),
        Builtin::CLog => (has_logarithm, "(ceilinglog a b)"),
        Builtin::Max => (None, "(ite (<= a b) b a)"),
        Builtin::Min => (None, "(ite (<= a b) a b)"),
        Builtin::Gcd => (None, "(divisor a b)"),
        Builtin::Lcm => (None, "(ite (= a 0) 0 (div (* a b) (divisor a b)))"),
        _ => return None,
    })
}

/// The constructors that a comparison gives.
pub(super) const OUTCOMES: [TermId; 5] =
    [TermId::TRUE, TermId::FALSE, TermId::LT, TermId::EQ, TermId::GT];

impl SmtLib<'_> {
    /// The built-in families of the problem, but for `Holds`, which is uninterpreted.
    pub(super) fn builtins(&self) -> impl Iterator<Item = Builtin> {
        let builtins = self.0.families.iter().filter_map(|&(name, _)| Builtin::named(name));
        builtins.filter(|&builtin| builtin != Builtin::Holds)
    }

    pub(super) fn definitions(&self) -> Result<String, Diagnostic> {
        let mut definitions = String::new();
        // A rule also holds of types that are no numbers, and each of those counts as some natural.
        let has_rules = self.0.declared().any(|family| !family.equations.is_empty())
            || !self.0.problem.theory.lemmas().is_empty();
        let number =
            |x: &str| if has_rules { format!("(abs (value {x}))") } else { format!("(value {x})") };
        for builtin in self.builtins() {
            let symbol = self.family(builtin.name(), builtin.arity());
            let (parameters, second) =
                if builtin.arity() == 1 { ("(x Ty)", "x") } else { ("(x Ty) (y Ty)", "y") };
            let [yes, no, less, equal, greater] = OUTCOMES.map(|outcome| self.leaf(outcome));
            let body = match operation(builtin) {
                Some((None, value)) => format!("(nat {value})"),
                Some((Some(domain), value)) => {
                    push_line!(definitions, "(declare-fun outside.{symbol} (Int Int) Int)");
                    format!("(nat (ite {domain} {value} (abs (outside.{symbol} a b))))")
                }
                None if builtin == Builtin::AtMost => format!("(ite (<= a b) {yes} {no})"),
                None if builtin.is_comparison() => {
                    format!("(ite (< a b) {less} (ite (= a b) {equal} {greater}))")
                }
                None => return Err(self.refuse_family(builtin, "")),
            };
            let body = format!("(let ((a {}) (b {})) {body})", number("x"), number(second));
            push_line!(definitions, "(define-fun {symbol} ({parameters}) Ty {body})");
        }
        let used = HELPERS.iter().filter(|(name, _)| definitions.contains(&format!("({name} ")));
        let helpers: String = used
            .map(|(name, body)| format!("(define-fun-rec {name} ((a Int) (b Int)) Int {body})\n"))
            .collect();
        Ok(helpers + &definitions)
    }

    fn refuse_family(&self, builtin: Builtin, usage: &str) -> Diagnostic {
        let name = Builtin::ALL[builtin as usize].1;
        self.0.refuse(format!("SMT-LIB export cannot express the built-in family `{name}`{usage}"))
    }

    /// The variables and applications of families in `roots` that are operands, and so are naturals.
    pub(super) fn operands(
        &self,
        roots: impl IntoIterator<Item = TermId>,
    ) -> Result<Vec<TermId>, Diagnostic> {
        let (terms, theory) = (&self.0.problem.terms, &self.0.problem.theory);
        let is_text = |&constant: &TermId| {
            terms.is_atom(constant, Atom::Symbol) || terms.is_atom(constant, Atom::Char)
        };
        let has_text = self.0.constants.iter().any(is_text);
        let mut found = Vec::new();
        for term in terms.subterms(roots) {
            let Some((builtin, operands)) = Builtin::applied(terms, term) else { continue };
            if builtin == Builtin::Holds && matches!(terms.shape(operands[0]), Shape::Call(..)) {
                return Err(self.0.refuse("SMT-LIB cannot express a family of constraints".into()));
            } else if !builtin.is_numeric() && !builtin.is_comparison() {
                continue;
            }
            let may_order_others = matches!(builtin, Builtin::AtMost | Builtin::Compare)
                && (has_text || Relation::comparison(theory, terms, term).is_none());
            for operand in operands {
                match terms.shape(operand) {
                    Shape::Atom(Atom::Nat, _) if !may_order_others => {}
                    Shape::Atom(Atom::Var, _) | Shape::Call(..) if !may_order_others => {
                        let applied = Builtin::applied(terms, operand);
                        if !applied.is_some_and(|(inner, _)| inner.is_numeric()) {
                            found.push(operand);
                        }
                    }
                    _ => return Err(self.refuse_family(builtin, " on what may be no number")),
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    pub(super) fn is_natural(&self, term: TermId) -> String {
        format!("(natural {})", self.0.term(self, term))
    }
}
