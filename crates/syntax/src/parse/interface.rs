//! Import declarations and export lists.

use std::sync::Arc;

use crate::error::Origin;
use crate::lex::lexer::{Kind, SourceText, Token, group_length, top_level};
use crate::resolve::scope::split_qualifier;

/// What follows a name in a list: `T`, `T(A, B)` or `T(..)`.
#[derive(Clone, Debug)]
pub(crate) enum Children {
    Absent,
    Listed(Vec<Arc<str>>),
    All,
}

#[derive(Clone, Debug)]
pub(crate) enum Listed {
    Name(Arc<str>, Children),
    /// `pattern P` or `data P`, which may be a data constructor.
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

/// The name or bracketed operator that `tokens` starts with, after any `type` or `data`, and what follows it.
fn name<'s, 't>(source: SourceText<'s>, tokens: &'t [Token]) -> Option<(&'s str, &'t [Token])> {
    let has_keyword = ["type", "data", "pattern"].contains(&source.spelling(*tokens.first()?));
    match &tokens[usize::from(has_keyword)..] {
        [name @ Token { kind: Kind::Upper, .. }, rest @ ..]
        | [
            Token { kind: Kind::OpenParen, .. },
            name,
            Token { kind: Kind::CloseParen, .. },
            rest @ ..,
        ] => Some((source.spelling(*name), rest)),
        _ => None,
    }
}

/// Among the children of a class, an operator needs no `type` to be a family.
fn children(source: SourceText<'_>, tokens: &[Token]) -> Children {
    if tokens.is_empty() {
        Children::Absent
    } else if tokens.iter().any(|&token| source.spelling(token) == "..") {
        Children::All
    } else {
        Children::Listed(
            entries(tokens).filter_map(|child| Some(name(source, child)?.0.into())).collect(),
        )
    }
}

/// Reads a bracketed list, leaving out what is not at the type level.
pub(crate) fn read_list(source: SourceText<'_>, tokens: &[Token]) -> Vec<Listed> {
    let read = |entry: &[Token]| {
        let keyword = source.spelling(*entry.first()?);
        if keyword == "module" {
            return Some(Listed::Module(source.spelling(*entry.get(1)?).into()));
        }
        let (name, rest) = name(source, entry)?;
        let is_function = !split_qualifier(name)
            .1
            .starts_with(|first: char| first == ':' || first.is_alphabetic());
        match keyword {
            _ if is_function && keyword != "type" => None,
            "pattern" | "data" => Some(Listed::Pattern(name.into())),
            _ => Some(Listed::Name(name.into(), children(source, rest))),
        }
    };
    entries(tokens).filter_map(read).collect()
}
