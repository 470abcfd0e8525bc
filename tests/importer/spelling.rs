//! Writes a type in one of the ways that the current module allows.

use crate::base::{CTUPLE2, CUNIT, LIST, TUPLE2, TYPE, UNIT};
use crate::generator::Generator;
use crate::scope::Qualifier;
use crate::types::{Form, Name, Namespace, Type};

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Infix,
    Application,
    Atom,
}

fn qualified(qualifier: Qualifier, name: Name) -> String {
    if qualifier.is_empty() { name.text.to_owned() } else { format!("{qualifier}.{}", name.text) }
}

impl Generator {
    pub fn text(&mut self, term: &Type) -> String {
        self.at_level(term, Level::Infix)
    }

    pub fn operand(&mut self, term: &Type) -> String {
        self.at_level(term, Level::Application)
    }

    pub fn atom(&mut self, term: &Type) -> String {
        self.at_level(term, Level::Atom)
    }

    /// After a mark such as `@` or `!`, with which `*` would make one operator.
    pub fn marked(&mut self, mark: &str, term: &Type) -> String {
        let atom = self.atom(term);
        if atom == "*" && !mark.is_empty() { format!("{mark}(*)") } else { format!("{mark}{atom}") }
    }

    fn at_level(&mut self, term: &Type, needed: Level) -> String {
        let (text, level) = match term {
            Type::Variable(text) | Type::Literal(text) => (text.clone(), Level::Atom),
            Type::Node(form, parts) => self.node(*form, parts),
        };
        if level < needed { format!("({text})") } else { text }
    }

    /// A tick, if the name needs or gets one, and the name with its qualifier.
    fn spell(&mut self, name: Name) -> (&'static str, String) {
        let mut qualifiers = self.scope.qualifiers(name);
        if name.text == "*" && self.dialect.has("StarIsType") {
            qualifiers.retain(|qualifier| !qualifier.is_empty());
        }
        let prefers_bare = qualifiers.contains(&"") && self.chance(70);
        let qualifier = if prefers_bare { "" } else { self.pick(&qualifiers) };
        let is_ticked = name.namespace == Namespace::Data
            && (self.scope.has_rival(qualifier, name, Namespace::Type) || self.chance(40));
        (if is_ticked { "'" } else { "" }, qualified(qualifier, name))
    }

    pub fn prefix(&mut self, name: Name) -> String {
        let (tick, text) = self.spell(name);
        if name.is_operator() { format!("{tick}({text})") } else { format!("{tick}{text}") }
    }

    fn infix(&mut self, name: Name) -> String {
        let (tick, text) = self.spell(name);
        if name.is_operator() { format!("{tick}{text}") } else { format!("{tick}`{text}`") }
    }

    fn commas(&mut self, parts: &[Type]) -> String {
        parts.iter().map(|part| self.text(part)).collect::<Vec<_>>().join(", ")
    }

    fn between(&mut self, operator: &str, parts: &[Type]) -> (String, Level) {
        let (left, right) = (self.operand(&parts[0]), self.operand(&parts[1]));
        (format!("{left} {operator} {right}"), Level::Infix)
    }

    fn node(&mut self, form: Form, parts: &[Type]) -> (String, Level) {
        let tick = if self.dialect.has("ListTuplePuns") { "'" } else { "" };
        let atom = match form {
            Form::Call(name) => return self.call_text(name, parts),
            Form::Arrow => return self.between("->", parts),
            Form::LinearArrow => return self.between("%1 ->", parts),
            Form::Cons => {
                let tick = self.pick(&[tick, ""]);
                return self.between(&format!("{tick}:"), parts);
            }
            Form::Apply => {
                let (function, argument) = (self.atom(&parts[0]), self.atom(&parts[1]));
                return (format!("{function} {argument}"), Level::Application);
            }
            Form::Chain(first, second) => {
                let (first, second) = (self.infix(first), self.infix(second));
                let (start, _) = self.between(&first, parts);
                return (format!("{start} {second} {}", self.operand(&parts[2])), Level::Infix);
            }
            Form::KindArgument => self.marked("@", &parts[0]),
            Form::Annotated => format!("({} :: {})", self.text(&parts[0]), self.text(&parts[1])),
            Form::PromotedList if parts.len() > 1 && self.rng.bool() => {
                format!("[{}]", self.commas(parts))
            }
            Form::PromotedList if parts.is_empty() => format!("{tick}[]"),
            // The space keeps a second tick from making a character.
            Form::PromotedList => format!("{tick}[ {}]", self.commas(parts)),
            Form::PromotedTuple => format!("{tick}( {})", self.commas(parts)),
        };
        (atom, Level::Atom)
    }

    /// The built-in syntax for the call, if there is any.
    fn sugar(&mut self, name: Name, arguments: &[Type]) -> Option<String> {
        match (name, arguments.len()) {
            (TYPE, 0) if self.dialect.has("StarIsType") => Some("*".to_owned()),
            _ if !self.dialect.has("ListTuplePuns") => None,
            (LIST, 0 | 1) => Some(format!("[{}]", self.commas(arguments))),
            (UNIT | CUNIT, 0) | (TUPLE2 | CTUPLE2, 2) => {
                Some(format!("({})", self.commas(arguments)))
            }
            (TUPLE2, 1) => Some(format!("((,) {})", self.atom(&arguments[0]))),
            _ => None,
        }
    }

    fn call_text(&mut self, name: Name, arguments: &[Type]) -> (String, Level) {
        if self.chance(75)
            && let Some(sugar) = self.sugar(name, arguments)
        {
            return (sugar, Level::Atom);
        }
        let is_kind = |argument: &Type| matches!(argument, Type::Node(Form::KindArgument, _));
        let is_binary = arguments.len() == 2 && !arguments.iter().any(is_kind);
        if is_binary && self.chance(if name.is_operator() { 85 } else { 15 }) {
            let operator = self.infix(name);
            return self.between(&operator, arguments);
        }
        let mut words = vec![self.prefix(name)];
        words.extend(arguments.iter().map(|argument| self.atom(argument)));
        (words.join(" "), if arguments.is_empty() { Level::Atom } else { Level::Application })
    }
}
