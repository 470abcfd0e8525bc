//! Cuts a block of Haskell into its items, by braces or by indentation.

use super::lexer::{Kind, SourceText, Token, top_level};
use crate::parse::declaration::Span;

/// The words that start a declaration which no block of expressions can hold.
const DECLARING: [&str; 6] = ["type", "data", "newtype", "class", "instance", "import"];

/// A block without braces inside an item. It owns the semicolons until it ends.
#[derive(Clone, Copy)]
struct Block {
    column: usize,
    /// Whether it is the body of a class, an instance, a family or a GADT.
    has_declarations: bool,
}

/// The items of the block that is all of `span`. None is empty.
pub(crate) fn items(source: SourceText<'_>, tokens: &[Token], mut span: Span) -> Vec<Span> {
    let Some(&first) = tokens[span.clone()].first() else { return Vec::new() };
    let has_braces = first.kind == Kind::OpenBrace;
    if has_braces {
        span.start += 1;
        span.end -=
            usize::from(span.start < span.end && tokens[span.end - 1].kind == Kind::CloseBrace);
    }
    let is_declaring = |token: Token| DECLARING.contains(&source.spelling(token));
    let column = source.indentation(first);
    let mut items = Vec::new();
    let mut start = span.start;
    let mut depth = 0;
    let mut inner: Option<Block> = None;
    // Layout is off between the braces of a declaration's body.
    let mut in_braced_body = false;
    for (at, &token) in span.clone().zip(&tokens[span.clone()]) {
        let indentation = token.starts_line.then(|| source.indentation(token));
        let follows_semicolon = at > start && tokens[at - 1].kind == Kind::Semicolon;
        let leaves_inner = inner.is_some_and(|block| {
            let ends_expression = source.is_word(token, "in")
                || follows_semicolon && depth == 0 && is_declaring(token);
            indentation.is_some_and(|own| own < block.column)
                || !block.has_declarations && ends_expression
        });
        if leaves_inner {
            inner = None;
        }
        let ignores_layout = has_braces || in_braced_body && depth > 0;
        let starts_by_layout = !ignores_layout
            && token.kind.nesting() >= 0
            && indentation.is_some_and(|own| own <= column);
        if starts_by_layout || leaves_inner && follows_semicolon && depth == 0 {
            items.push(start..at - usize::from(follows_semicolon));
            // A bracket that term-level syntax has left open ends with its item.
            (start, depth, inner) = (at, 0, None);
        }
        depth = (depth + token.kind.nesting()).max(0);
        if depth > 0 || inner.is_some() {
            continue;
        }
        in_braced_body = false;
        if token.kind == Kind::Semicolon {
            items.push(std::mem::replace(&mut start, at + 1)..at);
        } else if opens_block(source, &tokens[..=at])
            && let Some(&next) = tokens[..span.end].get(at + 1)
        {
            let has_declarations = is_declaring(tokens[start]);
            if next.kind == Kind::OpenBrace {
                in_braced_body = has_declarations;
            } else {
                inner = Some(Block { column: source.indentation(next), has_declarations });
            }
        }
    }
    items.push(start..span.end);
    items.retain(|item| !item.is_empty());
    items
}

/// Whether a block starts after the last of these tokens.
fn opens_block(source: SourceText<'_>, tokens: &[Token]) -> bool {
    match tokens {
        [.., before, last] if ["case", "cases"].contains(&source.spelling(*last)) => {
            source.spelling(*before) == "\\"
        }
        [.., last] => ["where", "do", "of", "let", "mdo"].contains(&source.spelling(*last)),
        [] => false,
    }
}

/// The parts of `span` between the tokens of this kind that are in no bracket.
pub(crate) fn separated(tokens: &[Token], span: Span, separator: Kind) -> Vec<Span> {
    let ends = top_level(&tokens[span.clone()]).filter(|(_, token)| token.kind == separator);
    let ends = ends.map(|(offset, _)| span.start + offset).chain([span.end]);
    let parts = ends.scan(span.start, |start, end| Some(std::mem::replace(start, end + 1)..end));
    parts.filter(|part| !part.is_empty()).collect()
}
