//! The shape of each declaration. Types stay ranges of tokens until every name is known.

use std::ops::Range;

use super::interface::Import;
use crate::lex::lexer::Token;
use crate::resolve::catalogue::Namespace;
use crate::resolve::scope::Fixity;

/// A range of a unit's tokens.
pub(crate) type Span = Range<usize>;

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub name: Token,
    pub kind: Option<Span>,
}

/// A name with its parameters, and the kind of its result.
#[derive(Clone, Debug)]
pub(crate) struct Head {
    pub name: Token,
    pub binders: Vec<Binder>,
    /// Those written `@k`, each with the number of visible ones before it.
    pub invisible: Vec<(usize, Binder)>,
    pub result_kind: Option<Span>,
    /// The class that a family is associated with.
    pub class: Option<Token>,
}

#[derive(Clone, Debug)]
pub(crate) struct FamilyDeclaration {
    pub head: Head,
    pub injective: Vec<usize>,
    /// `None` for an open family.
    pub equations: Option<Vec<Span>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// In a record.
    pub name: Option<Token>,
    /// `!` or `~`, which is the token before the type.
    pub mark: Option<Token>,
    pub written: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub name: Token,
    /// `forall a. C a =>`, or nothing.
    pub prefix: Span,
    pub fields: Vec<Field>,
    /// Whether it stands between its two fields.
    pub is_infix: bool,
    /// In a GADT, the type that it makes.
    pub result: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) enum Strategy {
    /// The extensions decide.
    Unstated,
    Stock,
    Anyclass,
    Newtype,
    Via(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DataForm {
    Data,
    Newtype,
    Family,
    /// `type data`, whose constructors are types.
    TypeLevel,
}

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Declared(Head),
    /// The left side of a data instance, and the head of the class instance that it stands in.
    Instance(Span, Option<Span>),
}

#[derive(Clone, Debug)]
pub(crate) struct DataDeclaration {
    pub form: DataForm,
    pub subject: Subject,
    pub constructors: Vec<Constructor>,
    /// Each class that is derived, with the arguments before the last.
    pub derived: Vec<(Strategy, Span)>,
    /// Whether a constructor could not be read.
    pub is_partial: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct ClassDeclaration {
    pub head: Head,
    /// Its context, and the types of its methods.
    pub mentions: Vec<Span>,
    pub defaults: Vec<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct InstanceDeclaration {
    /// The instance head, with its `forall` and context.
    pub head: Span,
    pub equations: Vec<Span>,
    /// `Anyclass` for one that is written out, which takes defaults too.
    pub strategy: Strategy,
}

/// The families, data instances and fixities inside a class or an instance are declarations of their own.
#[derive(Clone, Debug)]
pub(crate) enum Declaration {
    Family(Box<FamilyDeclaration>),
    Synonym(Box<Head>, Span),
    Axiom(Span),
    Lemma(Span),
    Data(Box<DataDeclaration>),
    Class(Box<ClassDeclaration>),
    Instance(Box<InstanceDeclaration>),
    KindSignature(Token, Span),
    /// Without a namespace, it holds for both.
    Fixity(Fixity, Option<Namespace>, Vec<Token>),
    ImportFile(Token, String),
    ImportRules(Token, String),
    ImportModule(Box<Import>),
    /// The span includes the keyword, as do those of the next two.
    Local(Span),
    Wanted(Span),
    Theorem(Span),
    Ignored,
}

impl Declaration {
    /// The head of the type, class, family or synonym that is declared.
    pub fn head(&self) -> Option<&Head> {
        match self {
            Self::Family(family) => Some(&family.head),
            Self::Synonym(head, _) => Some(head),
            Self::Class(class) => Some(&class.head),
            Self::Data(data) if let Subject::Declared(head) = &data.subject => Some(head),
            _ => None,
        }
    }
}
