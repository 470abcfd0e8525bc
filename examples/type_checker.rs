//! Embeds famsat the way a type checker would: one theory for the program, and one problem for each
//! branch of a pattern match, with the branch's refinements as locals.
//!
//! It checks this function, and then a wrong version of its second branch:
//!
//! ```haskell
//! append :: Vec m a -> Vec n a -> Vec (Add m n) a
//! append Nil         ys = ys                      -- given m ~ Z
//! append (Cons x xs) ys = Cons x (append xs ys)   -- given m ~ S k
//! ```

use famsat::{Error, Options, Term, TermBuilder, Theory, Verdict};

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

/// Checks that a branch in which `m` is `length` has a body of the declared type.
fn check_branch(theory: &Theory, length: Type<'_>, body: Type<'_>) -> Result<String, Error> {
    let declared = Named("Vec", &[Named("Add", &[Variable("m"), Variable("n")]), Variable("a")]);
    let mut problem = theory.problem();
    let [m, length, body, declared] = [Variable("m"), length, body, declared]
        .map(|source| lower(theory, &mut problem.terms(), source));
    problem.local(m, length)?;
    problem.wanted(body, declared)?;

    let outcome = problem.solve(&Options::new().evidence(true));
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
        _ => format!("could not deduce {}", shown(answer.residual())),
    })
}

fn main() -> Result<(), Error> {
    let theory = declarations()?;
    let (k, n, element) = (Variable("k"), Variable("n"), Unknown("element"));
    let rest = Named("Add", &[k, n]);
    println!("Nil:  {}", check_branch(&theory, Named("Z", &[]), Named("Vec", &[n, element]))?);
    println!(
        "Cons: {}",
        check_branch(&theory, Named("S", &[k]), Named("Vec", &[Named("S", &[rest]), element]))?
    );
    println!(
        "Cons, forgetting x: {}",
        check_branch(&theory, Named("S", &[k]), Named("Vec", &[rest, element]))?
    );
    Ok(())
}
