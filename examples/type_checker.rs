//! Embeds famsat the way a type checker would: one theory for the program, a scope for each function
//! with its signature's context, and an inner scope for each branch of a pattern match.
//!
//! It checks this function, and then a wrong version of its second branch:
//!
//! ```haskell
//! append :: (total ~ Add m n) => Vec m a -> Vec n a -> Vec total a
//! append Nil         ys = ys                      -- given m ~ Z
//! append (Cons x xs) ys = Cons x (append xs ys)   -- given m ~ S k
//! ```

use famsat::{Cause, Error, Options, Scope, Term, TermBuilder, Theory, Verdict};

/// The type checker's own types.
#[derive(Clone, Copy)]
enum Type<'a> {
    Variable(&'a str),
    /// To be inferred.
    Unknown(&'a str),
    /// A constructor or a family, with its arguments.
    Named(&'a str, &'a [Type<'a>]),
}

use Type::{Named, Unknown, Variable};

fn lower(theory: &Theory, terms: &mut TermBuilder<'_>, source: Type<'_>) -> Term {
    match source {
        Variable(name) => terms.var(name),
        Unknown(name) => terms.meta(name),
        Named(name, arguments) => {
            let arguments: Vec<Term> =
                arguments.iter().map(|&argument| lower(theory, terms, argument)).collect();
            if let Some(family) = theory.family(name) {
                return terms.call(family, &arguments);
            }
            let constructor = terms.con(name);
            terms.app(constructor, &arguments)
        }
    }
}

fn declarations() -> Result<Theory, Error> {
    let mut builder = Theory::builder();
    let add = builder.closed_family("Add", 2, &[])?;
    let mut t = builder.terms();
    let (zero, successor, m, n) = (t.con("Z"), t.con("S"), t.var("m"), t.var("n"));
    let (next, sum) = (t.app(successor, &[m]), t.call(add, &[m, n]));
    let axioms =
        [(t.call(add, &[zero, n]), n), (t.call(add, &[next, n]), t.app(successor, &[sum]))];
    axioms.into_iter().try_for_each(|(left, right)| builder.axiom(left, right))?;
    builder.build()
}

fn assume(theory: &Theory, scope: &mut Scope, sides: [Type<'_>; 2]) -> Result<(), Error> {
    let [left, right] = sides.map(|source| lower(theory, &mut scope.terms(), source));
    scope.local(left, right)
}

/// Checks that a branch in which `m` is `length` has a body of the declared type.
fn check_branch(
    theory: &Theory,
    function: &mut Scope,
    length: Type<'_>,
    body: Type<'_>,
) -> Result<String, Error> {
    let mut branch = function.enter();
    assume(theory, &mut branch, [Variable("m"), length])?;
    let declared = Named("Vec", &[Variable("total"), Variable("a")]);
    let [body, declared] =
        [body, declared].map(|source| lower(theory, &mut branch.terms(), source));

    let outcome = branch.ask(&[(body, declared)])?;
    let answer = &outcome.answers()[0];
    let shown = |pairs: &[(Term, Term)]| {
        pairs
            .iter()
            .map(|&(left, right)| format!("{} ~ {}", outcome.show(left), outcome.show(right)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    Ok(match (answer.verdict(), outcome.certificate()) {
        (Verdict::Proved, Some(coercion)) => format!(
            "accepted, by a coercion of {} steps, inferring {}",
            coercion.steps.len(),
            shown(answer.substitution())
        ),
        (Verdict::Inconsistent, _) => "unreachable".to_owned(),
        _ => match answer.causes() {
            [Cause::Occurs { inner, .. }, ..] => {
                format!("{} would be an infinite type", outcome.show(*inner))
            }
            _ => format!("could not deduce {}", shown(answer.residual())),
        },
    })
}

fn main() -> Result<(), Error> {
    let theory = declarations()?;
    let [k, m, n] = ["k", "m", "n"].map(Variable);
    let mut function = Scope::new(&theory, &Options::new().evidence(true));
    assume(&theory, &mut function, [Variable("total"), Named("Add", &[m, n])])?;

    let element = Unknown("element");
    let rest = Named("Add", &[k, n]);
    let branches = [
        ("Nil", Named("Z", &[]), Named("Vec", &[n, element])),
        ("Cons", Named("S", &[k]), Named("Vec", &[Named("S", &[rest]), element])),
        ("Cons, forgetting x", Named("S", &[k]), Named("Vec", &[rest, Variable("a")])),
    ];
    for (name, length, body) in branches {
        println!("{name}: {}", check_branch(&theory, &mut function, length, body)?);
    }
    Ok(())
}
