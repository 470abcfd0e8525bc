//! Types and kinds, with names that say what they mean. How a module spells them is decided later.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Namespace {
    Type,
    Data,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    pub module: &'static str,
    pub text: &'static str,
    pub namespace: Namespace,
    /// The type or class whose `(..)` includes it.
    pub parent: Option<&'static str>,
}

impl Name {
    pub const fn new(module: &'static str, text: &'static str) -> Self {
        Self { module, text, namespace: Namespace::Type, parent: None }
    }

    pub const fn child(self, namespace: Namespace, text: &'static str) -> Self {
        Self { module: self.module, text, namespace, parent: Some(self.text) }
    }

    pub fn is_child_of(self, parent: Self) -> bool {
        self.module == parent.module && self.parent == Some(parent.text)
    }

    pub fn is_namesake(self, other: Self) -> bool {
        self.text == other.text && self.namespace == other.namespace
    }

    pub fn is_operator(self) -> bool {
        !self.text.starts_with(char::is_alphabetic)
    }

    /// As it is written where it is declared.
    pub fn binder(self) -> String {
        if self.is_operator() { format!("({})", self.text) } else { self.text.to_owned() }
    }

    pub fn of(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        Type::Node(Form::Call(self), arguments.into_iter().collect())
    }

    pub const fn alone(self) -> Type {
        Type::Node(Form::Call(self), Vec::new())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Call(Name),
    /// `f x`, where `f` is a variable or what has taken its place.
    Apply,
    /// The argument `@k`.
    KindArgument,
    Annotated,
    Arrow,
    LinearArrow,
    Cons,
    PromotedList,
    PromotedTuple,
    /// Three operands between two operators, without parentheses.
    Chain(Name, Name),
}

impl Form {
    pub fn of(self, parts: impl IntoIterator<Item = Type>) -> Type {
        Type::Node(self, parts.into_iter().collect())
    }
}

#[derive(Clone, PartialEq)]
pub enum Type {
    Variable(String),
    Literal(String),
    Node(Form, Vec<Type>),
}

/// The only kind variable.
pub fn k() -> Type {
    Type::Variable("k".to_owned())
}

impl Type {
    pub fn number(value: usize) -> Self {
        Self::Literal(value.to_string())
    }

    pub fn symbol(text: &str) -> Self {
        Self::Literal(format!("{text:?}"))
    }

    pub fn annotated(self, kind: &Self) -> Self {
        Form::Annotated.of([self, kind.clone()])
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Node(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn unannotated(&self) -> &Self {
        match self {
            Self::Node(Form::Annotated, parts) => parts[0].unannotated(),
            _ => self,
        }
    }

    pub fn contains(&self, part: &Self) -> bool {
        self == part || self.parts().iter().any(|inner| inner.contains(part))
    }

    pub fn has_linear_arrow(&self) -> bool {
        matches!(self, Self::Node(Form::LinearArrow, _))
            || self.parts().iter().any(Self::has_linear_arrow)
    }

    pub fn names(&self) -> Vec<Name> {
        let mut names = match *self {
            Self::Node(Form::Call(name), _) => vec![name],
            Self::Node(Form::Chain(first, second), _) => vec![first, second],
            _ => Vec::new(),
        };
        names.extend(self.parts().iter().flat_map(Self::names));
        names
    }

    /// Changes each part, from the leaves up.
    pub fn rewrite(&self, change: &mut impl FnMut(Self) -> Self) -> Self {
        let rebuilt = match self {
            Self::Node(form, parts) => form.of(parts.iter().map(|part| part.rewrite(change))),
            _ => self.clone(),
        };
        change(rebuilt)
    }

    pub fn replace(&self, variable: &Self, value: &Self) -> Self {
        self.rewrite(&mut |part| if part == *variable { value.clone() } else { part })
    }

    /// With `kind` for `k`.
    pub fn at(&self, kind: &Self) -> Self {
        self.replace(&k(), kind)
    }
}

#[derive(Clone, PartialEq)]
pub enum Parameter {
    Visible(Type),
    /// `forall k.`
    Invisible,
    /// `forall k ->`
    Dependent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Constructor,
    DataFamily,
    /// A synonym without parameters or families, which a pattern may hold.
    Alias,
    /// A closed or associated family, or a synonym: its equations have their own place.
    Defined,
    OpenFamily,
}

/// A precedence, and the keyword that declares it.
pub type Fixity = (u32, &'static str);

#[derive(Clone)]
pub struct Symbol {
    pub name: Name,
    pub sort: Sort,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub fixity: Fixity,
}

impl Symbol {
    pub fn new(name: Name, sort: Sort, parameters: Vec<Parameter>, result: Type) -> Self {
        Self { name, sort, parameters, result, fixity: (9, "infixl") }
    }

    pub fn is_polykinded(&self) -> bool {
        self.parameters.iter().any(|parameter| !matches!(parameter, Parameter::Visible(_)))
    }

    pub fn is_reducible(&self) -> bool {
        matches!(self.sort, Sort::Defined | Sort::OpenFamily)
    }

    pub fn visible_kinds(&self) -> Vec<&Type> {
        let kinds = self.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Visible(kind) => Some(kind),
            _ => None,
        });
        kinds.collect()
    }

    /// Its own name and those in its kind.
    pub fn names(&self) -> Vec<Name> {
        let kinds = self.visible_kinds().into_iter().chain([&self.result]);
        kinds.flat_map(Type::names).chain([self.name]).collect()
    }
}
