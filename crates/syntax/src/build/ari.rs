//! First-order rewrite systems in the format of the Termination Competition.
//!
//! A symbol that heads a left side is an open family, and any other a constructor.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Cite, Diagnostic, Error, Origin, counted};
use crate::lex::split::Piece;
use crate::limits::Interrupt;
use crate::resolve::context::Context;
use crate::term::{Atom, TermId};
use crate::theory::{Builder, Builtin, FamilyKind, Problem, Provenance};

/// A word, or a list of earlier forms.
struct Form<'a> {
    word: Option<&'a str>,
    items: Vec<usize>,
    origin: Origin,
}

/// All forms, each after its items, and the positions of the outermost.
fn forms<'a>(
    piece: &'a Piece,
    context: &Context,
) -> Result<(Vec<Form<'a>>, Vec<usize>), Diagnostic> {
    let mut forms = Vec::new();
    let mut outermost = Vec::new();
    let mut open: Vec<Form<'a>> = Vec::new();
    let mut rest = piece.text.as_str();
    let mut origin = Origin::at(context.file, piece.line.max(1), 1);
    while let Some(first) = rest.chars().next() {
        let until = |end: Option<usize>| end.unwrap_or(rest.len());
        let length = match first {
            ';' => until(rest.find('\n')),
            '|' | '"' => {
                2 + rest[1..]
                    .find(first)
                    .ok_or_else(|| origin.diagnostic(format!("this `{first}` is not closed")))?
            }
            _ if first.is_whitespace() || "()".contains(first) => first.len_utf8(),
            _ => until(rest.find(|next: char| next.is_whitespace() || "();".contains(next))),
        };
        let (token, after) = rest.split_at(length);
        let form = |word: Option<&'a str>| Form { word, items: Vec::new(), origin: origin.clone() };
        let finished = match first {
            _ if first == ';' || first.is_whitespace() => None,
            '(' => {
                open.push(form(None));
                None
            }
            ')' => Some(open.pop().ok_or_else(|| origin.diagnostic("this `)` closes nothing"))?),
            '|' => Some(form(Some(&token[1..length - 1]))),
            _ => Some(form(Some(token))),
        };
        if let Some(finished) = finished {
            open.last_mut().map_or(&mut outermost, |parent| &mut parent.items).push(forms.len());
            forms.push(finished);
        }
        for character in token.chars() {
            origin.line += u32::from(character == '\n');
            origin.column = if character == '\n' { 1 } else { origin.column + 1 };
        }
        rest = after;
    }
    open.pop().map_or(Ok((forms, outermost)), |form| {
        Err(form.origin.diagnostic("this `(` is not closed"))
    })
}

struct Reader<'a> {
    forms: &'a [Form<'a>],
    builder: Builder,
    arities: FxHashMap<&'a str, usize>,
    families: FxHashSet<&'a str>,
}

impl<'a> Reader<'a> {
    /// The word that a form is or starts with, and the rest.
    fn head(&self, form: &'a Form<'a>) -> Result<(&'a str, &'a [usize]), Diagnostic> {
        let listed = || {
            form.items
                .split_first()
                .and_then(|(&first, rest)| Some((self.forms[first].word?, rest)))
        };
        form.word
            .map(|word| (word, &[][..]))
            .or_else(listed)
            .ok_or_else(|| form.origin.diagnostic("expected a name after this `(`"))
    }

    /// Returns the sides, if it is a rule.
    fn statement(&mut self, form: &'a Form<'a>) -> Result<Option<[usize; 2]>, Diagnostic> {
        let word = |position: usize| self.forms[position].word;
        let fault = match self.head(form)? {
            ("meta-info", _) => return Ok(None),
            ("format", &[format]) if word(format) == Some("TRS") => return Ok(None),
            ("format", _) => "only the format `TRS` can be read as axioms".to_owned(),
            ("fun", &[name, arity])
                if let Some((name, Ok(arity))) =
                    word(name).zip(word(arity).map(str::parse::<u16>)) =>
            {
                if self.arities.insert(name, arity.into()).is_none() {
                    return Ok(None);
                }
                format!("`{name}` is declared twice")
            }
            ("fun", _) => {
                "expected `(fun NAME ARITY)`; sorts and theories cannot be read as axioms"
                    .to_owned()
            }
            ("rule", &[left, right]) => return Ok(Some([left, right])),
            ("rule", _) => {
                "expected `(rule LEFT RIGHT)`; conditions and costs cannot be read as axioms"
                    .to_owned()
            }
            (other, _) => format!("expected `format`, `fun` or `rule`, and found `{other}`"),
        };
        Err(form.origin.diagnostic(fault))
    }

    fn declare(&mut self, left: &'a Form<'a>) -> Result<(), Diagnostic> {
        let (name, _) = self.head(left)?;
        let family = self.builder.terms.atom(Atom::Family, name);
        let arity = if Builtin::named(family).is_none() { self.arities.get(name) } else { None };
        let arity = *arity.ok_or_else(|| {
            left.origin.diagnostic(format!(
                "a left side must apply a declared function, and `{name}` is none"
            ))
        })?;
        if self.families.insert(name) {
            self.builder.declare(family, arity, FamilyKind::Open, Vec::new(), left.origin.clone());
        }
        Ok(())
    }

    fn term(&mut self, root: usize) -> Result<TermId, Diagnostic> {
        let mut built: Vec<TermId> = Vec::new();
        let mut stack = vec![(root, false)];
        while let Some((position, is_leaving)) = stack.pop() {
            let form = &self.forms[position];
            let (name, items) = self.head(form)?;
            if !is_leaving {
                stack.push((position, true));
                stack.extend(items.iter().rev().map(|&item| (item, false)));
                continue;
            }
            let arguments = built.split_off(built.len() - items.len());
            let terms = &mut self.builder.terms;
            built.push(match self.arities.get(name) {
                None if items.is_empty() => terms.atom(Atom::Var, name),
                None => {
                    return Err(form.origin.diagnostic(format!(
                        "`{name}` is not declared, so it is a variable and takes no arguments"
                    )));
                }
                Some(&arity) if arity != items.len() => {
                    return Err(form.origin.diagnostic(format!(
                        "`{name}` takes {}, not {}",
                        counted(arity, "argument"),
                        items.len()
                    )));
                }
                Some(_) if self.families.contains(name) => {
                    let family = terms.atom(Atom::Family, name);
                    terms.call(family, &arguments)
                }
                Some(_) => {
                    let constructor = terms.atom(Atom::Con, name);
                    terms.apply(constructor, &arguments)
                }
            });
        }
        Ok(built[0])
    }
}

pub fn read_rewrite_system(
    context: &Context,
    piece: Piece,
    interrupt: &Interrupt,
) -> Result<Problem, Error> {
    if let Some(fault) = piece.fault {
        return Err((*fault).into());
    }
    let (forms, outermost) = forms(&piece, context)?;
    let mut reader = Reader {
        forms: &forms,
        builder: Builder::default(),
        arities: FxHashMap::default(),
        families: FxHashSet::default(),
    };
    reader.builder.interrupt = interrupt.clone();
    let mut rules = Vec::new();
    for position in outermost {
        rules.extend(
            reader.statement(&forms[position])?.map(|sides| (sides, &forms[position].origin)),
        );
    }
    rules.iter().try_for_each(|&([left, _], _)| reader.declare(&forms[left]))?;
    for ([left, right], origin) in rules {
        let sides = (reader.term(left)?, reader.term(right)?);
        reader.builder.equation(sides, origin.clone(), None, Provenance::Stated).map_err(
            |fault| {
                let reason = fault.message().trim_end_matches("; state a lemma instead");
                origin.diagnostic(format!("this system is no valid set of axioms: {reason}"))
            },
        )?;
    }
    let theory = Arc::new(reader.builder.seal());
    let terms = Arc::clone(&theory.terms);
    Ok(Problem {
        theory,
        terms,
        file: context.file,
        name: context.problem_name(),
        line: 0,
        locals: Vec::new(),
        wanteds: Vec::new(),
        kinded: None,
        goals: None,
    })
}
