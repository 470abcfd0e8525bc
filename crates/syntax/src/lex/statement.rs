//! Groups tokens into statements, by keyword and indentation.

use super::lexer::{Kind, Lexer, PlainTokens, SourceText, Token, top_level};
use super::values::is_about_value;
use crate::error::{Diagnostic, nearest, suggestion};
use crate::limits::{MAX_NESTING, MAX_STATEMENT_TOKENS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Local,
    Wanted,
    Theorem,
    Type,
    Axiom,
    Lemma,
    Data,
    Class,
    Instance,
    Deriving,
    Fixity,
    Import,
    Problem,
    /// It has no keyword, and reads as the signature or the definition of a value.
    Value,
}

const KEYWORDS: [(&str, Keyword); 13] = [
    ("local", Keyword::Local),
    ("wanted", Keyword::Wanted),
    ("type", Keyword::Type),
    ("given", Keyword::Local),
    ("axiom", Keyword::Axiom),
    ("lemma", Keyword::Lemma),
    ("data", Keyword::Data),
    ("newtype", Keyword::Data),
    ("infix", Keyword::Fixity),
    ("infixl", Keyword::Fixity),
    ("infixr", Keyword::Fixity),
    ("import", Keyword::Import),
    ("problem", Keyword::Problem),
];

/// These start a statement only where it could not continue another, since they may be variables.
const SOFT_KEYWORDS: [(&str, Keyword); 4] = [
    ("class", Keyword::Class),
    ("instance", Keyword::Instance),
    ("deriving", Keyword::Deriving),
    ("theorem", Keyword::Theorem),
];

#[inline]
fn lookup(table: &[(&str, Keyword)], word: &str) -> Option<Keyword> {
    table.iter().find(|(spelling, _)| *spelling == word).map(|&(_, keyword)| keyword)
}

pub(crate) fn keyword(source: SourceText<'_>, token: Token) -> Option<Keyword> {
    let word = source.spelling(token);
    lookup(&KEYWORDS, word).or_else(|| lookup(&SOFT_KEYWORDS, word))
}

pub(crate) struct StatementReader<'a> {
    source: SourceText<'a>,
    lexer: Lexer<'a>,
    /// The first token of the next statement.
    next: Option<(Token, Option<Keyword>)>,
}

impl<'a> StatementReader<'a> {
    /// Reads from the byte `start`, which is on `line`.
    pub fn new(source: SourceText<'a>, start: usize, line: u32) -> Self {
        let mut lexer = Lexer::new(source.text, start..source.text.len(), line);
        let next = lexer.next().map(|token| (token, keyword(source, token)));
        Self { source, lexer, next }
    }

    pub fn is_at_end(&self) -> bool {
        self.next.is_none()
    }

    /// Reads the next statement, if it is a local or a wanted whose plain tokens `read` makes sense of.
    /// Returns its keyword and its line too.
    #[inline]
    pub fn read_plain<T>(
        &mut self,
        read: impl FnOnce(&mut PlainTokens<'a>) -> Option<T>,
    ) -> Option<(Keyword, u32, T)> {
        let (first, Some(found @ (Keyword::Local | Keyword::Wanted))) = self.next? else {
            return None;
        };
        let mut tokens = self.lexer.plain_tokens(MAX_NESTING.min(MAX_STATEMENT_TOKENS - 1));
        let statement = read(&mut tokens)?;
        let mut lexer = self.lexer.clone();
        lexer.resume(&tokens);
        self.next = match lexer.next() {
            None => None,
            Some(token) if token.starts_line => {
                Some((token, Some(lookup(&KEYWORDS, self.source.spelling(token))?)))
            }
            Some(_) => return None,
        };
        self.lexer = lexer;
        Some((found, first.line, statement))
    }

    /// Appends the tokens of the next statement, its keyword first.
    pub fn read(&mut self, tokens: &mut Vec<Token>) -> Option<Result<Keyword, Diagnostic>> {
        let (first, found) = self.next.take()?;
        let source = self.source;
        let mut room = tokens.len() + MAX_STATEMENT_TOKENS;
        let (mut depth, mut fault, mut indentation) = (0, None, None);
        let start = tokens.len();
        tokens.push(first);
        loop {
            let may_nest = (MAX_NESTING as isize - depth).max(0) as usize;
            let most = room.saturating_sub(tokens.len()).min(may_nest);
            let mut plain = self.lexer.plain_tokens(most);
            for token in &mut plain {
                depth += token.kind.nesting();
                tokens.push(token);
            }
            self.lexer.resume(&plain);
            let Some(token) = self.lexer.next() else { break };
            if token.starts_line && !(depth > 0 && token.kind == Kind::CloseBrace) {
                let next = lookup(&KEYWORDS, source.spelling(token));
                let is_member = matches!(found, Some(Keyword::Class | Keyword::Instance))
                    && matches!(next, Some(Keyword::Type | Keyword::Data | Keyword::Fixity));
                if next.is_some() && !is_member
                    || source.indentation(token)
                        <= *indentation.get_or_insert_with(|| source.indentation(first))
                {
                    self.next = Some((token, next.or_else(|| keyword(source, token))));
                    break;
                }
            }
            depth += token.kind.nesting();
            if token.kind != Kind::UnclosedComment
                && depth <= MAX_NESTING as isize
                && tokens.len() < room
            {
                tokens.push(token);
            } else if fault.is_none() {
                room = 0;
                fault = Some(excess(source, first, token, depth));
            }
        }
        Some(match (found, fault) {
            (None, None) if is_pasted_value(source, &tokens[start..]) => Ok(Keyword::Value),
            (None, _) => Err(not_a_keyword(source, first)),
            (_, Some(fault)) => Err(fault),
            (Some(keyword), None) => Ok(keyword),
        })
    }
}

#[cold]
fn is_pasted_value(source: SourceText<'_>, tokens: &[Token]) -> bool {
    matches!(tokens[0].kind, Kind::Lower | Kind::OpenParen)
        && !source.is_word(tokens[0], "where")
        && is_about_value(source, tokens)
}

/// Whether the definition of a value of this name is more likely a statement with a wrong keyword.
pub(crate) fn resembles_keyword(word: &str) -> bool {
    /// What people write for `wanted`, `local` and `axiom`.
    const MISTAKEN: [&str; 12] = [
        "want", "wants", "goal", "prove", "assert", "assume", "suppose", "let", "forall", "rule",
        "rewrite", "family",
    ];
    let keywords = KEYWORDS.iter().chain(&SOFT_KEYWORDS).map(|&(spelling, _)| spelling);
    MISTAKEN.contains(&word) || nearest(word, keywords).is_some()
}

/// Why `token` cannot join the statement that starts with `first`.
#[cold]
fn excess(source: SourceText<'_>, first: Token, token: Token, depth: isize) -> Diagnostic {
    if token.kind == Kind::UnclosedComment {
        source.unexpected(token, "a statement")
    } else if depth > MAX_NESTING as isize {
        source.fault(token, format!("brackets are nested more than {MAX_NESTING} deep, the limit"))
    } else {
        let message =
            format!("this statement has more than {MAX_STATEMENT_TOKENS} tokens, the limit");
        source.fault(first, message)
    }
}

pub(crate) fn not_a_keyword(source: SourceText<'_>, token: Token) -> Diagnostic {
    if !matches!(token.kind, Kind::Lower | Kind::Upper) {
        return source.unexpected(
            token,
            "a keyword (a statement continues only on lines that are indented further)",
        );
    }
    let word = source.excerpt(token);
    let hint = match (
        word.as_str(),
        suggestion(&word, KEYWORDS.map(|(spelling, _)| spelling).into_iter().chain(["theorem"])),
    ) {
        ("module", _) => "; to use a Haskell module, write `import \"Module.hs\"`".to_owned(),
        (_, hint) if hint.is_empty() => {
            "; a statement starts with one such as `local`, `wanted`, `axiom` or `type`".to_owned()
        }
        (_, hint) => hint,
    };
    source.fault(token, format!("`{word}` is not a keyword{hint}"))
}

/// The fault of a continuation line that is really a statement with a misspelt keyword.
pub(crate) fn misspelt_keyword(source: SourceText<'_>, tokens: &[Token]) -> Option<Diagnostic> {
    let starts = top_level(tokens)
        .skip(1)
        .filter(|(_, token)| token.starts_line && matches!(token.kind, Kind::Lower | Kind::Upper));
    for (at, token) in starts {
        let Some(near) = nearest(source.spelling(token), KEYWORDS.map(|(spelling, _)| spelling))
        else {
            continue;
        };
        let mut line = tokens[at + 1..].iter().take_while(|token| !token.starts_line).peekable();
        let is_name = line
            .peek()
            .is_none_or(|next| matches!(next.kind, Kind::Colons | Kind::Comma | Kind::Equals));
        let looks_like_statement = match near {
            "local" | "given" | "wanted" | "axiom" | "lemma" => {
                line.any(|token| matches!(token.kind, Kind::Equals | Kind::Tilde))
            }
            _ => token.kind == Kind::Lower,
        };
        if looks_like_statement && !is_name {
            return Some(not_a_keyword(source, token));
        }
    }
    None
}
