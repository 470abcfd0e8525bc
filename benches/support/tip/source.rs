//! The declarations of a TIP file.

use std::collections::HashMap;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Expr {
    Word(String),
    List(Vec<Expr>),
}

pub type Sort = Expr;

/// The sort for each variable.
pub type Instance = HashMap<String, Sort>;

/// What SMT-LIB has built in.
const LOGIC: &str = "
(declare-datatype Bool ((true) (false)))
(define-fun ite (par (a) (((c Bool) (t a) (e a)) a)) (match c ((true t) (false e))))
(define-fun not ((p Bool)) Bool (ite p false true))
(define-fun and ((p Bool) (q Bool)) Bool (ite p q false))
(define-fun or ((p Bool) (q Bool)) Bool (ite p true q))
(define-fun => ((p Bool) (q Bool)) Bool (ite p q true))
";

impl Expr {
    pub fn word(text: &str) -> Self {
        Self::Word(text.to_owned())
    }

    /// A word is a list of itself.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Word(_) => std::slice::from_ref(self),
            Self::List(items) => items,
        }
    }

    pub fn head(&self) -> &str {
        match self.items().first() {
            Some(Self::Word(word)) => word,
            _ => "",
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        match self {
            Self::Word(word) => word == name,
            Self::List(items) => items.iter().any(|item| item.mentions(name)),
        }
    }

    pub fn at(&self, instance: &Instance) -> Sort {
        match self {
            Self::Word(word) => instance.get(word).unwrap_or(self).clone(),
            Self::List(items) => Self::List(items.iter().map(|item| item.at(instance)).collect()),
        }
    }

    /// The variables of a `par`, and what it binds them in.
    fn quantified(&self) -> (Vec<String>, &Self) {
        match self.items() {
            [_, variables, body] if self.head() == "par" => (
                variables.items().iter().map(|variable| variable.head().to_owned()).collect(),
                body,
            ),
            _ => (Vec::new(), self),
        }
    }
}

fn parse(text: &str) -> Option<Vec<Expr>> {
    let mut open = vec![Vec::new()];
    for line in text.lines() {
        let spaced = line.split(';').next()?.replace('(', " ( ").replace(')', " ) ");
        for token in spaced.split_whitespace() {
            let item = match token {
                "(" => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => Expr::List(open.pop()?),
                _ => Expr::word(token.trim_matches('|')),
            };
            open.last_mut()?.push(item);
        }
    }
    open.pop()
}

#[derive(Clone)]
pub enum Body {
    Constructor,
    Unknown,
    Defined(Expr),
}

#[derive(Clone)]
pub struct Function {
    pub variables: Vec<String>,
    pub parameters: Vec<(String, Sort)>,
    pub result: Sort,
    pub body: Body,
}

#[derive(Default)]
pub struct Source {
    /// With the constructors and their selectors.
    pub functions: HashMap<String, Function>,
    /// The constructors of each.
    pub datatypes: HashMap<String, Vec<String>>,
    pub goal: Option<Expr>,
}

/// The names and sorts in `(x Nat) (y Nat)`.
pub fn binders(pairs: &[Expr]) -> Vec<(String, Sort)> {
    pairs.iter().map(|pair| (pair.head().to_owned(), pair.items()[1].clone())).collect()
}

impl Source {
    /// Assertions are hints, and are left out.
    pub fn read(text: &str) -> Option<Self> {
        let mut source = Self::default();
        for command in parse(&format!("{LOGIC}{text}"))? {
            match (command.head(), &command.items()[1..]) {
                ("declare-datatype", [name, body]) => source.datatype(name, body),
                ("define-fun" | "define-fun-rec", [header @ .., body]) => {
                    source.define(header, body)?
                }
                ("define-funs-rec", [headers, bodies]) => {
                    for (header, body) in headers.items().iter().zip(bodies.items()) {
                        source.define(header.items(), body)?;
                    }
                }
                ("declare-const", [name, sort]) => {
                    let (variables, result) = sort.quantified();
                    let constant = Function {
                        variables,
                        parameters: Vec::new(),
                        result: result.clone(),
                        body: Body::Unknown,
                    };
                    source.functions.insert(name.head().to_owned(), constant);
                }
                ("prove", [goal]) => source.goal = Some(goal.quantified().1.clone()),
                ("declare-sort" | "assert", _) => {}
                _ => return None,
            }
        }
        Some(source)
    }

    fn define(&mut self, header: &[Expr], body: &Expr) -> Option<()> {
        let (variables, signature) = match header {
            [_, general] => Some(general.quantified())
                .map(|(variables, signature)| (variables, signature.items()))?,
            _ => (Vec::new(), &header[1..]),
        };
        let [parameters, result] = signature else { return None };
        let function = Function {
            variables,
            parameters: binders(parameters.items()),
            result: result.clone(),
            body: Body::Defined(body.clone()),
        };
        self.functions.insert(header[0].head().to_owned(), function);
        Some(())
    }

    fn datatype(&mut self, name: &Expr, body: &Expr) {
        let (variables, constructors) = body.quantified();
        let applied =
            [name.clone()].into_iter().chain(variables.iter().map(|variable| Expr::word(variable)));
        let sort = if variables.is_empty() { name.clone() } else { Expr::List(applied.collect()) };
        for constructor in constructors.items() {
            let fields = binders(&constructor.items()[1..]);
            let pattern = Expr::List(
                constructor.items().iter().map(|item| Expr::word(item.head())).collect(),
            );
            for (label, result) in &fields {
                let case = Expr::List(vec![pattern.clone(), Expr::word(label)]);
                let selection =
                    Expr::List(vec![Expr::word("match"), Expr::word("#"), Expr::List(vec![case])]);
                let selector = Function {
                    variables: variables.clone(),
                    parameters: vec![("#".to_owned(), sort.clone())],
                    result: result.clone(),
                    body: Body::Defined(selection),
                };
                self.functions.insert(label.clone(), selector);
            }
            let function = Function {
                variables: variables.clone(),
                parameters: fields,
                result: sort.clone(),
                body: Body::Constructor,
            };
            self.functions.insert(constructor.head().to_owned(), function);
            self.datatypes
                .entry(name.head().to_owned())
                .or_default()
                .push(constructor.head().to_owned());
        }
    }
}

impl Function {
    /// Adds what makes `general` into `sort`.
    pub fn infer(&self, general: &Sort, sort: &Sort, instance: &mut Instance) {
        match general {
            Expr::Word(word) if self.variables.contains(word) => {
                _ = instance.insert(word.clone(), sort.clone())
            }
            Expr::Word(_) => {}
            Expr::List(items) => items
                .iter()
                .zip(sort.items())
                .for_each(|(item, part)| self.infer(item, part, instance)),
        }
    }
}
