//! Cuts a block of Haskell into its items, by braces or by indentation.

use super::lexer::{Kind, SourceText, Token, top_level};
use crate::parse::declaration::Span;

/// The items of the block that is all of `span`. None is empty.
pub(crate) fn items(source: SourceText<'_>, tokens: &[Token], mut span: Span) -> Vec<Span> {
    let Some(&first) = tokens[span.clone()].first() else { return Vec::new() };
    let has_braces = first.kind == Kind::OpenBrace;
    if has_braces {
        span.start += 1;
        span.end -=
            usize::from(span.start < span.end && tokens[span.end - 1].kind == Kind::CloseBrace);
    }
    let column = source.indentation(first);
    let mut items = Vec::new();
    let mut start = span.start;
    let mut depth = 0;
    // The column of a block inside the item, which owns the semicolons until it ends.
    let mut inner: Option<usize> = None;
    for (at, &token) in span.clone().zip(&tokens[span.clone()]) {
        let indentation = token.starts_line.then(|| source.indentation(token));
        let leaves_inner = indentation.zip(inner).is_some_and(|(own, inner)| own < inner)
            || source.is_word(token, "in");
        let follows_semicolon = at > start && tokens[at - 1].kind == Kind::Semicolon;
        if leaves_inner {
            inner = None;
        }
        if !has_braces && token.kind.nesting() >= 0 && indentation.is_some_and(|own| own <= column)
            || leaves_inner && follows_semicolon && depth == 0
        {
            items.push(start..at - usize::from(follows_semicolon));
            // A bracket that term-level syntax has left open ends with its item.
            (start, depth, inner) = (at, 0, None);
        }
        depth = (depth + token.kind.nesting()).max(0);
        if depth == 0 && inner.is_none() {
            let opens_block = token.kind == Kind::Lower
                && ["where", "do", "of", "let", "mdo", "case"].contains(&source.spelling(token));
            match tokens[..span.end].get(at + 1) {
                _ if token.kind == Kind::Semicolon => {
                    items.push(std::mem::replace(&mut start, at + 1)..at)
                }
                Some(&next) if opens_block && next.kind != Kind::OpenBrace => {
                    inner = Some(source.indentation(next))
                }
                _ => {}
            }
        }
    }
    items.push(start..span.end);
    items.retain(|item| !item.is_empty());
    items
}

/// The parts of `span` between the tokens of this kind that are in no bracket.
pub(crate) fn separated(tokens: &[Token], span: Span, separator: Kind) -> Vec<Span> {
    let ends = top_level(&tokens[span.clone()]).filter(|(_, token)| token.kind == separator);
    let ends = ends.map(|(offset, _)| span.start + offset).chain([span.end]);
    let parts = ends.scan(span.start, |start, end| Some(std::mem::replace(start, end + 1)..end));
    parts.filter(|part| !part.is_empty()).collect()
}
