//! Takes back what a module seems to say where famsat cannot be sure of its text or of its language.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cpp::Preprocessed;
use super::doubt::Doubt;
use super::extensions::{Extensions, GLASGOW, MEANINGFUL, is_understood};
use super::pragmas::header_options;
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::lex::lexer::{Kind, Lexer, SourceText, Token};
use crate::parse::declaration::{Constructor, DataDeclaration, Declaration};

/// The module's extensions, given those of its package. If they cannot be told, the warning says why.
pub(super) fn language(
    file: FileName,
    prepared: &Preprocessed,
    mut extensions: Extensions,
) -> (Extensions, Option<Diagnostic>) {
    let settings = |text: &str| {
        let words = header_options(text, file).unwrap_or_default().into_iter();
        words.filter_map(|word| {
            let name = word.text.strip_prefix("-X").or((word.text == GLASGOW).then_some(GLASGOW))?;
            Some((name.to_owned(), word.origin))
        })
    };
    let mut doubtful: Vec<(String, &Arc<str>)> = Vec::new();
    let mut place_of_unknown = None;
    for (name, origin) in settings(&prepared.text) {
        let doubt = Doubt::within(&prepared.uncertain, origin.line..=origin.line);
        if !is_understood(&name) {
            place_of_unknown.get_or_insert(origin);
        }
        match doubt {
            Some(doubt) => doubtful.push((name, &doubt.why)),
            None => extensions.0.push(name),
        }
    }
    for (text, why) in &prepared.unread {
        doubtful.extend(settings(text).map(|(name, _)| (name, why)));
    }
    let mut fault = None;
    let certain = MEANINGFUL.map(|extension| extensions.has(extension));
    // The others only admit more syntax, so it does no harm to have them.
    for (name, why) in doubtful {
        extensions.0.push(name.clone());
        if fault.is_none() && MEANINGFUL.map(|extension| extensions.has(extension)) != certain {
            fault = Some(format!("it may or may not have the extension `{name}`, since {why}"));
        }
    }
    let unknown = extensions.0.iter().find(|name| !is_understood(name));
    let fault = unknown
        .map(|name| format!("famsat does not know what the extension `{name}` does to types"))
        .or(fault);
    let origin = place_of_unknown.unwrap_or_else(|| Origin::at(file, 1, 1));
    let warning =
        fault.map(|fault| origin.diagnostic(format!("nothing in {file} is relied on: {fault}")));
    (extensions, warning)
}

/// A branch that was not read may go on with the declaration before it, if the branch that was is empty.
pub(super) fn widen(doubts: &mut [Doubt], tokens: &[Token]) {
    for doubt in doubts {
        let first = tokens.partition_point(|token| token.line < doubt.lines.start);
        let is_empty = tokens.get(first).is_none_or(|token| token.line >= doubt.lines.end);
        if is_empty && first > 0 {
            doubt.lines.start = tokens[first - 1].line;
        }
    }
}

/// Keeps what a data declaration says before this line, if its head ends before it. Returns whether it does.
pub(super) fn cut_short(data: &mut DataDeclaration, tokens: &[Token], line: u32) -> bool {
    let starts_before = |token: &Token| token.line < line;
    let is_whole = |constructor: &Constructor| {
        let spans =
            constructor.fields.iter().map(|field| &field.written).chain(&constructor.result);
        starts_before(&constructor.name)
            && spans.filter_map(|span| tokens[span.clone()].last()).all(starts_before)
    };
    let has_head = data.constructors.first().is_some_and(|first| starts_before(&first.name));
    data.constructors.retain(is_whole);
    data.derived.clear();
    data.is_partial = true;
    has_head
}

/// Drops the declarations whose fixity or kind signature may stand in `unread` text. Returns whether there were any.
pub(super) fn drop_redeclared(
    source: SourceText<'_>,
    declarations: &mut Vec<Declaration>,
    unread: &[(String, Arc<str>)],
) -> bool {
    let mut names: FxHashSet<&str> = FxHashSet::default();
    for (text, _) in unread {
        let tokens: Vec<Token> = Lexer::new(text, 0..text.len(), 1).collect();
        let spelling = |token: &Token| &text[token.start as usize..token.end as usize];
        for (at, first) in tokens.iter().enumerate() {
            let rest = &tokens[at + 1..];
            match spelling(first) {
                "infix" | "infixl" | "infixr" => {
                    let is_part = |token: &&Token| token.kind != Kind::Lower || !token.starts_line;
                    names.extend(rest.iter().take_while(is_part).map(spelling));
                }
                "type"
                    if let [name, Token { kind: Kind::Colons, .. }, ..]
                    | [
                        _,
                        name,
                        Token { kind: Kind::CloseParen, .. },
                        Token { kind: Kind::Colons, .. },
                        ..,
                    ] = rest =>
                {
                    names.insert(spelling(name));
                }
                _ => {}
            }
        }
    }
    let mut has_dropped = false;
    let mut is_kept = |name: Token| {
        let is_named = names.contains(source.spelling(name));
        has_dropped |= is_named;
        !is_named
    };
    declarations.retain_mut(|declaration| {
        if let Declaration::Data(data) = declaration {
            let count = data.constructors.len();
            data.constructors.retain(|constructor| is_kept(constructor.name));
            data.is_partial |= data.constructors.len() < count;
        }
        declaration.head().is_none_or(|head| is_kept(head.name))
    });
    has_dropped
}
