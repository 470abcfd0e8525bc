//! Import declarations and export lists.

use std::sync::Arc;

use crate::error::Origin;
use crate::lex::lexer::{Kind, SourceText, Token, group_length, top_level};
use crate::resolve::scope::split_qualifier;

/// What follows a name in a list: `T`, `T(A, B)` or `T(..)`.
#[derive(Clone, Debug)]
pub(crate) enum Children {
    Listed(Vec<Arc<str>>),
    All,
}

#[derive(Clone, Debug)]
pub(crate) enum Listed {
    Name(Arc<str>, Children),
    /// `pattern P`, which may be a data constructor.
    Pattern(Arc<str>),
    Module(Arc<str>),
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub module: Arc<str>,
    pub qualifier: Arc<str>,
    pub qualified: bool,
    pub hiding: bool,
    pub list: Option<Vec<Listed>>,
    pub origin: Origin,
    /// The position of the module, once it is found.
    pub target: Option<usize>,
}

impl Import {
    pub fn whole(module: &str, origin: Origin) -> Self {
        Self {
            module: module.into(),
            qualifier: module.into(),
            qualified: false,
            hiding: false,
            list: None,
            origin,
            target: None,
        }
    }

    pub fn read(source: SourceText<'_>, tokens: &[Token]) -> Option<Self> {
        let (head, list) = tokens.split_at(
            tokens.iter().position(|token| token.kind == Kind::OpenParen).unwrap_or(tokens.len()),
        );
        let mut names = head
            .iter()
            .filter(|token| token.kind == Kind::Upper)
            .map(|&token| source.spelling(token));
        let mut import = Self::whole(names.next()?, source.origin(head[0]));
        import.qualifier = names.next().map_or(import.qualifier, Arc::from);
        import.qualified = head.iter().any(|&token| source.is_word(token, "qualified"));
        import.hiding = head.iter().any(|&token| source.is_word(token, "hiding"));
        import.list = (!list.is_empty()).then(|| read_list(source, list));
        Some(import)
    }
}

/// The parts between the commas of a bracketed list.
fn entries(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    let inside = tokens.get(1..group_length(tokens).saturating_sub(1)).unwrap_or_default();
    let ends = top_level(inside)
        .filter(|(_, token)| token.kind == Kind::Comma)
        .map(|(at, _)| at)
        .chain([inside.len()]);
    ends.scan(0, move |start, end| Some(&inside[std::mem::replace(start, end + 1)..end]))
}

/// The type-level name that `tokens` starts with, and what follows it.
fn name<'t>(source: SourceText<'_>, tokens: &'t [Token]) -> Option<(Arc<str>, &'t [Token])> {
    let is_type = source.is_word(*tokens.first()?, "type");
    match &tokens[usize::from(is_type)..] {
        [name @ Token { kind: Kind::Upper, .. }, rest @ ..] => {
            Some((source.spelling(*name).into(), rest))
        }
        [
            Token { kind: Kind::OpenParen, .. },
            operator,
            Token { kind: Kind::CloseParen, .. },
            rest @ ..,
        ] => {
            let spelling = source.spelling(*operator);
            // Without `type`, any other operator is a function.
            (is_type || split_qualifier(spelling).1.starts_with(':'))
                .then(|| (spelling.into(), rest))
        }
        _ => None,
    }
}

/// Reads a bracketed list, leaving out what is not at the type level.
pub(crate) fn read_list(source: SourceText<'_>, tokens: &[Token]) -> Vec<Listed> {
    let read = |entry: &[Token]| match source.spelling(*entry.first()?) {
        "module" => Some(Listed::Module(source.spelling(*entry.get(1)?).into())),
        "pattern" | "data" => Some(Listed::Pattern(name(source, &entry[1..])?.0)),
        _ => {
            let (parent, rest) = name(source, entry)?;
            let children = match rest.iter().any(|&token| source.spelling(token) == "..") {
                true => Children::All,
                false => Children::Listed(
                    entries(rest).filter_map(|child| Some(name(source, child)?.0)).collect(),
                ),
            };
            Some(Listed::Name(parent, children))
        }
    };
    entries(tokens).filter_map(read).collect()
}
