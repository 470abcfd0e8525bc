//! The instance of `Rep` that GHC derives with `Generic`.
//!
//! Two parts of its metadata depend on the build, and are then unknown types: the name of the package,
//! and whether a strict field is unpacked. Where nothing is added, `Rep` stays unknown at that type.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::error::Origin;
use crate::kinds::written::{self, Equation, Item, Prenex};
use crate::lex::lexer::{Kind, Token, blanks};
use crate::parse::declaration::{
    Constructor, DataDeclaration, DataForm, Declaration, Field, InstanceDeclaration, Span, Strategy,
};
use crate::resolve::catalogue::Namespace;
use crate::resolve::scope::{Associativity, Fixity, split_qualifier};
use crate::term::{Atom, Pair, Template, TermId};

const GENERIC: &str = "GHC.Generics.Generic";

fn truth(value: bool) -> TermId {
    if value { TermId::TRUE } else { TermId::FALSE }
}

impl Lowering<'_> {
    /// GHC derives `Generic` itself, even for a newtype, unless it is told otherwise.
    pub(super) fn derives_generic(&self, class: TermId, strategy: &Strategy) -> bool {
        matches!(strategy, Strategy::Stock | Strategy::Unstated)
            && self.definitions.builder.terms.text(class) == GENERIC
    }

    /// Follows each `deriving instance Generic (T a)` that is for a type or a data instance of this unit.
    pub(super) fn standalone_generics(&mut self) {
        let declarations = &self.unit.declarations;
        let derived = declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Instance(instance) => {
                Some((self.generic_subject(instance)?, &instance.head))
            }
            _ => None,
        });
        let derived: Vec<(TermId, &Span)> = derived.collect();
        if derived.is_empty() {
            return;
        }
        let mut by_name: FxHashMap<TermId, Vec<(TermId, &DataDeclaration)>> = FxHashMap::default();
        for declaration in declarations {
            if let Declaration::Data(data) = declaration
                && data.form != DataForm::Family
                && let Some(declared) = self.saturated_subject(data)
            {
                by_name
                    .entry(written::application(self.terms(), declared).0)
                    .or_default()
                    .push((declared, data));
            }
        }
        for (subject, head) in derived {
            let rivals =
                by_name.get(&written::application(self.terms(), subject).0).into_iter().flatten();
            let matching =
                rivals.filter(|(declared, _)| self.renaming(*declared, subject).is_some());
            // Several match if they differ by kinds alone, which are not yet known.
            if let [(_, data)] = matching.collect::<Vec<_>>()[..] {
                self.generic(data, Some(subject), self.origin(head));
            }
        }
    }

    /// The type that a standalone declaration derives `Generic` for, if it does.
    fn generic_subject(&mut self, instance: &InstanceDeclaration) -> Option<TermId> {
        if !matches!(instance.strategy, Strategy::Stock | Strategy::Unstated) {
            return None;
        }
        let head = self.written(&instance.head).ok()?;
        let terms = &self.definitions.builder.terms;
        let (class, arguments) = written::application(terms, Prenex::of(terms, head, false).1);
        if self.derives_generic(class, &instance.strategy) {
            arguments.first().copied()
        } else {
            None
        }
    }

    /// Adds the equation, at the type `instance` if there is one.
    pub(super) fn generic(
        &mut self,
        data: &DataDeclaration,
        instance: Option<TermId>,
        origin: Origin,
    ) -> Option<()> {
        if data.is_partial {
            return None;
        }
        let subject = match instance {
            Some(subject) => subject,
            None => self.saturated_subject(data)?,
        };
        let constructors =
            data.constructors.iter().map(|own| self.constructor_rep(data, own, subject));
        let constructors: Vec<TermId> = constructors.collect::<Option<_>>()?;
        let sum = self.balanced(":+:", "V1", &constructors);
        let meta = self.meta_data(data, subject);
        let rep = self.terms().atom(Atom::Family, "GHC.Generics.Rep");
        let sides = (self.terms().app(rep, subject), self.wrapped("D", meta, sum));
        // A guess at what GHC derives must be left out like its own equations, and be no fault of the file.
        let source =
            written::DeclaredIn::Haskell { has_poly_kinds: self.language.source.has_poly_kinds() };
        self.batch.items.push(Item::Equation(Equation::new(sides, origin, source)));
        Some(())
    }

    /// In a GADT, the head may leave parameters to its kind.
    fn saturated_subject(&mut self, data: &DataDeclaration) -> Option<TermId> {
        let subject = self.subject(data)?;
        let Some(result) = data.constructors.first().and_then(|first| first.result.as_ref()) else {
            return Some(subject);
        };
        let result = self.written(result).ok()?;
        let terms = self.terms();
        let [given, needed] = [subject, result].map(|own| written::application(terms, own).1.len());
        let rest: Vec<TermId> =
            (given..needed).map(|at| terms.atom(Atom::Var, &format!("x{at}″"))).collect();
        Some(terms.apply(subject, &rest))
    }

    fn meta_data(&mut self, data: &DataDeclaration, subject: TermId) -> TermId {
        let name = written::application(self.terms(), subject).0;
        let full_name = self.terms().text(name).to_owned();
        let module = self.language.module;
        let in_module = match module {
            Some(module) => self.symbol(module.name),
            None => self.unknown(
                &format!("{full_name}′module"),
                "famsat does not know the module of this type",
            ),
        };
        let package = match module {
            Some(module) if !module.is_in_package => self.symbol("main"),
            _ => self.unknown(
                &format!("{}′package", module.map_or(&*full_name, |module| module.name)),
                "the name that GHC has for its package depends on the build",
            ),
        };
        let short = self.symbol(split_qualifier(&full_name).1);
        self.promoted(
            "MetaData",
            &[short, in_module, package, truth(data.form == DataForm::Newtype)],
        )
    }

    fn constructor_rep(
        &mut self,
        data: &DataDeclaration,
        constructor: &Constructor,
        subject: TermId,
    ) -> Option<TermId> {
        let made = match &constructor.result {
            Some(result) => self.written(result).ok()?,
            None => self.subject(data)?,
        };
        let renaming = self.renaming(made, subject)?;
        let fields =
            constructor.fields.iter().map(|field| self.field_rep(data.form, field, &renaming));
        let fields: Vec<TermId> = fields.collect::<Option<_>>()?;
        let product = self.balanced(":*:", "U1", &fields);
        let is_record = constructor.fields.first().is_some_and(|field| field.name.is_some());
        let (name, fixity) =
            (self.spelt(constructor.name), self.fixity_rep(constructor, is_record));
        let meta = self.promoted("MetaCons", &[name, fixity, truth(is_record)]);
        Some(self.wrapped("C", meta, product))
    }

    /// What turns the type that a constructor makes into `subject`.
    fn renaming(&mut self, made: TermId, subject: TermId) -> Option<Vec<Pair>> {
        let terms = self.terms();
        let [pattern, target] = [made, subject]
            .map(|own| terms.rewrite(own, |terms, part| Some(written::unannotated(terms, part))));
        let template = Template::new(terms, pattern, pattern);
        Some(template.variable_terms().zip(template.match_left(terms, target)?).collect())
    }

    fn fixity_rep(&mut self, constructor: &Constructor, is_record: bool) -> TermId {
        let name = self.unit.name(constructor.name);
        // A GADT has no infix form, so GHC goes by the name and by whether it has a fixity.
        let reads_as_infix = constructor.result.is_some()
            && !is_record
            && constructor.name.kind == Kind::Operator
            && constructor.fields.len() == 2
            && self.unit.fixities(Namespace::Constructor).any(|(own, _)| own == name);
        if !constructor.is_infix && !reads_as_infix {
            return self.promoted("PrefixI", &[]);
        }
        let Fixity { associativity, precedence } =
            self.own.promoted.get(&*name).map_or(Fixity::DEFAULT, |binding| binding.fixity);
        let side = match associativity {
            Associativity::Left => "LeftAssociative",
            Associativity::Right => "RightAssociative",
            Associativity::None => "NotAssociative",
        };
        let arguments =
            [self.promoted(side, &[]), self.terms().atom(Atom::Nat, &precedence.to_string())];
        self.promoted("InfixI", &arguments)
    }

    fn field_rep(&mut self, form: DataForm, field: &Field, renaming: &[Pair]) -> Option<TermId> {
        let source = self.unit.source();
        let written = self.written(&field.written).ok()?;
        let is_variable = self.terms().is_atom(written, Atom::Var);
        let name = match field.name {
            Some(name) => {
                let (just, name) = (self.terms().atom(Atom::Con, "Just"), self.spelt(name));
                self.terms().app(just, name)
            }
            None => self.terms().atom(Atom::Con, "Nothing"),
        };
        let unpacking = self.unpacking(field);
        let strictness = match field.mark.map(|mark| source.spelling(mark)) {
            Some("!") => "SourceStrict",
            Some(_) => "SourceLazy",
            None => "NoSourceStrictness",
        };
        let is_strict = form != DataForm::Newtype
            && (strictness == "SourceStrict"
                || field.mark.is_none() && self.language.has_strict_data);
        let may_optimise =
            self.language.module.is_none_or(|module| module.is_in_package || module.has_options);
        let decided = if !is_strict {
            self.promoted("DecidedLazy", &[])
        } else if may_optimise && !is_variable && unpacking != "SourceNoUnpack" {
            let origin = self.origin(&field.written);
            let module = self.language.module.map_or("", |module| module.name);
            let name = format!("{module}′strictness{}:{}", origin.line, origin.column);
            self.unknown(&name, "whether GHC unpacks a strict field depends on the build")
        } else {
            self.promoted("DecidedStrict", &[])
        };
        let arguments =
            [name, self.promoted(unpacking, &[]), self.promoted(strictness, &[]), decided];
        let meta = self.promoted("MetaSel", &arguments);
        let (tag, (written, _)) = (
            self.generic_type("R", &[]),
            self.terms().substitute((written, TermId::UNIT), renaming),
        );
        let field = self.generic_type("K1", &[tag, written]);
        Some(self.wrapped("S", meta, field))
    }

    /// The lexer has taken any pragma before the field for a comment.
    fn unpacking(&self, field: &Field) -> &'static str {
        let first = field.written.start - usize::from(field.mark.is_some());
        let (before, first) = (self.unit.tokens[first - 1], self.unit.tokens[first]);
        let between = blanks(&self.unit.text[before.end as usize..first.start as usize]);
        let pragma =
            between.filter_map(|blank| blank.strip_prefix("{-#")?.strip_suffix("#-}")).last();
        match pragma.map(|word| word.trim().to_uppercase()).as_deref() {
            Some("UNPACK") => "SourceUnpack",
            Some("NOUNPACK") => "SourceNoUnpack",
            _ => "NoSourceUnpackedness",
        }
    }

    /// The parts under a tree of `operator`, whose right half is the larger.
    fn balanced(&mut self, operator: &str, empty: &str, parts: &[TermId]) -> TermId {
        match parts {
            [] => self.generic_type(empty, &[]),
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let halves = [left, right].map(|half| self.balanced(operator, empty, half));
                self.generic_type(operator, &halves)
            }
        }
    }

    /// `M1 tag meta inner`.
    fn wrapped(&mut self, tag: &str, meta: TermId, inner: TermId) -> TermId {
        let tag = self.generic_type(tag, &[]);
        self.generic_type("M1", &[tag, meta, inner])
    }

    fn generic_type(&mut self, name: &str, arguments: &[TermId]) -> TermId {
        let name = self.terms().atom(Atom::Con, &format!("GHC.Generics.{name}"));
        self.terms().apply(name, arguments)
    }

    fn promoted(&mut self, name: &str, arguments: &[TermId]) -> TermId {
        let name = self.terms().atom(Atom::Con, &format!("'GHC.Generics.{name}"));
        self.terms().apply(name, arguments)
    }

    fn symbol(&mut self, text: &str) -> TermId {
        self.terms().atom(Atom::Symbol, text)
    }

    fn spelt(&mut self, name: Token) -> TermId {
        self.symbol(&self.unit.name(name))
    }

    fn unknown(&mut self, name: &str, why: &str) -> TermId {
        let name = self.terms().atom(Atom::Family, name);
        self.definitions.unread.unknown.insert(name, why.into());
        name
    }
}
