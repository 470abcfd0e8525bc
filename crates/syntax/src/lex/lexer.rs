//! Tokens, by Haskell's lexical rules. A fault is a token too, so reading can go on after it.

use std::ops::Range;

use super::literal::{character_length, string_length};
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::term::is_operator_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Lower,
    /// Perhaps qualified, like `Operator`.
    Upper,
    Operator,
    Meta,
    Number,
    Symbol,
    Character,
    Tick,
    Backtick,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Equals,
    Tilde,
    Colons,
    Arrow,
    FatArrow,
    Bar,
    At,
    UnclosedComment,
    UnclosedSymbol,
    Stray,
    /// This and the rest come from [`desugar`](super::desugar), not from the lexer.
    Star,
    /// The start of the binders of a `forall`, which are then read as its arguments.
    Binders,
    /// Applied to what `@` applies, as `Inferred` is to a binder in braces.
    Applied,
    Inferred,
    /// This and the next two are operators.
    Forall,
    VisibleForall,
    LinearArrow,
}

impl Kind {
    /// How the token changes the number of open brackets.
    pub fn nesting(self) -> isize {
        match self {
            Self::OpenParen | Self::OpenBracket | Self::OpenBrace => 1,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace => -1,
            _ => 0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub starts_line: bool,
    pub start: u32,
    pub end: u32,
    pub line: u32,
}

/// The text that tokens point into.
#[derive(Clone, Copy)]
pub(crate) struct SourceText<'a> {
    pub file: FileName,
    pub text: &'a str,
}

impl<'a> SourceText<'a> {
    #[inline]
    pub fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.start as usize..token.end as usize]
    }

    pub fn is_word(&self, token: Token, word: &str) -> bool {
        token.kind == Kind::Lower && self.spelling(token) == word
    }

    /// Whether a type starts right after the token, with no blank between.
    pub fn touches_next(&self, token: Token) -> bool {
        self.text[token.end as usize..]
            .starts_with(|c: char| is_name_char(c) || "([\"‘“".contains(c))
    }

    /// Whether the operator is a prefix occurrence, as GHC calls it: `f !x`, but neither `f ! x` nor `f!x`.
    pub fn is_prefix(&self, token: Token) -> bool {
        let before = &self.text[..token.start as usize];
        self.touches_next(token)
            && !before.ends_with(|c: char| is_name_char(c) || ")]\"".contains(c))
    }

    fn line_before(&self, token: Token) -> &'a str {
        let before = &self.text[..token.start as usize];
        &before[memchr::memrchr(b'\n', before.as_bytes()).map_or(0, |at| at + 1)..]
    }

    /// The width before the token, with tab stops every 8 columns as in Haskell.
    pub fn indentation(&self, token: Token) -> usize {
        self.line_before(token).chars().fold(0, |width, c| match c {
            '\t' => width / 8 * 8 + 8,
            _ => width + usize::from(!is_invisible(c)),
        })
    }

    pub fn origin(&self, token: Token) -> Origin {
        Origin::at(self.file, token.line, self.line_before(token).chars().count() as u32 + 1)
    }

    /// The origin of `token`, given that of an `earlier` one, so that a long line is counted once.
    pub fn origin_after(&self, earlier: Token, origin: &Origin, token: Token) -> Origin {
        if earlier.line != token.line {
            return self.origin(token);
        }
        let between = self.text[earlier.start as usize..token.start as usize].chars().count();
        Origin::at(self.file, token.line, origin.column + between as u32)
    }

    pub fn fault(&self, token: Token, message: impl Into<String>) -> Diagnostic {
        self.origin(token).diagnostic(message)
    }

    /// The token for a message, cut if it is long.
    pub fn excerpt(&self, token: Token) -> String {
        self.spelling(token).chars().take(60).collect()
    }

    /// The fault of finding `token` where `expected` should stand.
    pub fn unexpected(&self, token: Token, expected: &str) -> Diagnostic {
        let found = self.excerpt(token);
        let message = match (token.kind, found.chars().next()) {
            (Kind::UnclosedComment, _) => "this comment is never closed with `-}`".to_owned(),
            (Kind::UnclosedSymbol, _) => {
                "this symbol is not closed with `\"` on its line".to_owned()
            }
            (Kind::Stray, Some('–' | '—' | '‒' | '−')) => {
                format!(
                    "`{found}` is a typographic dash; write `--` for a comment, or `-` for a minus"
                )
            }
            (Kind::Stray, Some(c)) => {
                format!("unexpected character `{c}` (U+{:04X})", u32::from(c))
            }
            _ => format!("expected {expected}, found `{found}`"),
        };
        self.fault(token, message)
    }
}

/// Zero-width characters that come with pasted text, and the end-of-file mark of DOS.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{1A}')
}

fn is_blank(c: char) -> bool {
    c != '\n' && c.is_whitespace() || is_invisible(c)
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '’' | '\u{300}'..='\u{36F}')
}

/// The length of a name in ASCII, unless it may go on with a dot or another letter.
#[inline(always)]
fn plain_name_length(bytes: &[u8]) -> Option<usize> {
    const IN_NAME: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'';
            byte += 1;
        }
        table
    };
    let length = bytes.iter().position(|&byte| !IN_NAME[usize::from(byte)])?;
    (bytes[length].is_ascii() && bytes[length] != b'.').then_some(length)
}

/// The commonest tokens, none of which starts a comment or spans lines.
#[inline(always)]
fn plain_token(bytes: &[u8]) -> Option<(Kind, usize)> {
    match *bytes.first()? {
        b'(' => Some((Kind::OpenParen, 1)),
        b')' => Some((Kind::CloseParen, 1)),
        b'A'..=b'Z' => Some((Kind::Upper, 1 + plain_name_length(&bytes[1..])?)),
        b'a'..=b'z' => Some((Kind::Lower, 1 + plain_name_length(&bytes[1..])?)),
        b'=' if bytes.get(1) == Some(&b' ') => Some((Kind::Equals, 1)),
        _ => None,
    }
}

fn name_length(text: &str) -> usize {
    plain_name_length(text.as_bytes())
        .unwrap_or_else(|| text.find(|c| !is_name_char(c)).unwrap_or(text.len()))
}

fn operator_length(text: &str) -> usize {
    text.find(|c| !is_operator_char(c) || matches!(c, '∀' | '−')).unwrap_or(text.len())
}

fn starts_line_comment(text: &str) -> bool {
    text.starts_with("--") && text[..operator_length(text)].bytes().all(|byte| byte == b'-')
}

/// Skips to the end of `depth` nested comments: the bytes skipped, and the depth left.
fn skip_comments(text: &str, mut depth: usize) -> (usize, usize) {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while depth > 0 && at < bytes.len() {
        match bytes[at..] {
            [b'{', b'-', ..] => (depth, at) = (depth + 1, at + 2),
            [b'-', b'}', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    (at, depth)
}

/// The length of a pragma that may hold a string, from its `#` on. A `{-` in there opens no comment.
fn quoting_pragma_length(inside: &str) -> Option<usize> {
    /// The end is looked for this far.
    const MAX_BYTES: usize = 1 << 12;
    let word = inside.strip_prefix('#')?.trim_start();
    if !["DEPRECATED", "WARNING", "ANN", "RULES", "SCC"].iter().any(|name| word.starts_with(name)) {
        return None;
    }
    let near = &inside.as_bytes()[..inside.len().min(MAX_BYTES)];
    Some(memchr::memmem::find(near, b"#-}")? + 3)
}

/// The blanks, comments and pragmas that `text` starts with, one by one.
pub(crate) fn blanks(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = match text.strip_prefix("{-") {
            Some(inside) => 2 + skip_comments(inside, 1).0,
            None if starts_line_comment(text) => text.find('\n').unwrap_or(text.len()),
            None => text.len() - text.trim_start_matches(|c| c == '\n' || is_blank(c)).len(),
        };
        let blank;
        (blank, text) = text.split_at(length);
        (length > 0).then_some(blank)
    })
}

/// The rest of `text`, if its first word is `problem`.
#[inline]
pub(crate) fn after_problem_keyword(text: &str) -> Option<&str> {
    if text.as_bytes().first().is_some_and(|&byte| byte != b'p' && byte.is_ascii_graphic()) {
        return None;
    }
    text.trim_start_matches(is_blank)
        .strip_prefix("problem")
        .filter(|rest| !rest.starts_with(is_name_char))
}

/// Whether the line is `end`, unindented, so that it cannot continue a statement.
pub(crate) fn is_end_line(line: &str) -> bool {
    line.strip_prefix("end")
        .map(str::trim)
        .is_some_and(|rest| rest.is_empty() || starts_line_comment(rest))
}

/// A `problem` line.
pub(crate) struct Header {
    pub name: String,
    /// Where the statements start.
    pub end: usize,
}

pub(crate) fn header(text: &str) -> Option<Header> {
    let mut rest = after_problem_keyword(text)?;
    let plain =
        rest.bytes().take_while(|&byte| byte == b' ' || byte.is_ascii_alphanumeric()).count();
    let mut name = rest[..plain].trim_start().to_owned();
    rest = &rest[plain..];
    while let Some(c) = rest.chars().next().filter(|&c| c != '\n') {
        if rest.starts_with("{-") {
            let (length, open) = skip_comments(&rest[2..], 1);
            if open > 0 || rest[..2 + length].contains('\n') {
                break;
            }
            rest = &rest[2 + length..];
        } else if starts_line_comment(rest) {
            break;
        } else {
            let length = operator_length(rest).max(c.len_utf8());
            name.extend(
                rest[..length]
                    .chars()
                    .filter(|&c| !is_invisible(c))
                    .map(|c| if is_blank(c) { ' ' } else { c }),
            );
            rest = &rest[length..];
        }
    }
    Some(Header { name: name.trim().to_owned(), end: text.len() - rest.len() })
}

pub(crate) struct PlainTokens<'a> {
    bytes: &'a [u8],
    at: usize,
    line: u32,
}

impl Iterator for PlainTokens<'_> {
    type Item = Token;

    #[inline(always)]
    fn next(&mut self) -> Option<Token> {
        let start = self.at + usize::from(*self.bytes.get(self.at)? == b' ');
        let (kind, length) = plain_token(self.bytes.get(start..)?)?;
        self.at = start + length;
        Some(Token {
            kind,
            starts_line: false,
            start: start as u32,
            end: self.at as u32,
            line: self.line,
        })
    }
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    line: u32,
    starts_line: bool,
    /// How deep in comments the text ended.
    open_comments: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, range: Range<usize>, line: u32) -> Self {
        Self {
            text: &text[..range.end],
            at: range.start,
            line,
            starts_line: true,
            open_comments: 0,
        }
    }

    /// The depth of comments after `line`, given the depth before it.
    pub fn comments_open_after(line: &'a str, depth: usize) -> usize {
        let (start, depth) = match header(line) {
            Some(header) if depth == 0 => (header.end, 0),
            _ => skip_comments(line, depth),
        };
        let mut lexer = Self::new(line, start..line.len(), 1);
        lexer.by_ref().for_each(drop);
        depth + lexer.open_comments
    }

    /// Whether `line`, which starts `depth` comments deep, holds more than blanks and comments.
    pub fn has_code(line: &'a str, depth: usize) -> bool {
        Self::new(line, skip_comments(line, depth).0..line.len(), 1)
            .any(|token| token.kind != Kind::UnclosedComment)
    }

    /// After a token, the plain ones that follow on its line, within `most` bytes.
    #[inline]
    pub fn plain_tokens(&self, most: usize) -> PlainTokens<'a> {
        let end = self.text.len().min(self.at.saturating_add(most));
        PlainTokens { bytes: &self.text.as_bytes()[..end], at: self.at, line: self.line }
    }

    /// Goes on after those that were taken from `tokens`.
    #[inline]
    pub fn resume(&mut self, tokens: &PlainTokens<'_>) {
        self.at = tokens.at;
    }

    /// The kind and the length of the token here. A symbol may have gaps, which span lines.
    #[inline(never)]
    fn rare(&mut self) -> (Kind, usize) {
        let rest = &self.text[self.at..];
        let (kind, length) = rare_token(rest);
        if kind == Kind::Symbol {
            self.line = self.line.saturating_add(rest[..length].matches('\n').count() as u32);
        }
        (kind, length)
    }

    /// Moves to the next token. Stops at a comment that is never closed.
    #[inline]
    fn skip_blanks(&mut self) {
        while let Some(&byte) = self.text.as_bytes().get(self.at) {
            match byte {
                b' ' => self.at += 1,
                b'\n' => {
                    (self.at, self.line, self.starts_line) =
                        (self.at + 1, self.line.saturating_add(1), true)
                }
                b'-' if starts_line_comment(&self.text[self.at..]) => {
                    self.at += self.text[self.at..].find('\n').unwrap_or(self.text.len() - self.at);
                }
                b'{' if self.text[self.at..].starts_with("{-") => {
                    let length;
                    let inside = &self.text[self.at + 2..];
                    (length, self.open_comments) = quoting_pragma_length(inside)
                        .map_or_else(|| skip_comments(inside, 1), |length| (length, 0));
                    if self.open_comments > 0 {
                        return;
                    }
                    let lines =
                        self.text[self.at..self.at + 2 + length].matches('\n').count() as u32;
                    (self.at, self.line) = (self.at + 2 + length, self.line.saturating_add(lines));
                    self.starts_line |= lines > 0;
                }
                b'!'..=b'~' => return,
                _ => match self.text[self.at..].chars().next() {
                    Some(c) if is_blank(c) => self.at += c.len_utf8(),
                    _ => return,
                },
            }
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    #[inline(always)]
    fn next(&mut self) -> Option<Token> {
        // Most tokens follow one space or none, and start no comment.
        self.at += usize::from(self.text.as_bytes().get(self.at) == Some(&b' '));
        if !matches!(self.text.as_bytes().get(self.at), Some(b'(' | b')' | b'0'..=b'z')) {
            self.skip_blanks();
        }
        let (start, line) = (self.at, self.line);
        let bytes = self.text.as_bytes().get(start..).filter(|bytes| !bytes.is_empty())?;
        let (kind, length) = plain_token(bytes).unwrap_or_else(|| self.rare());
        self.at += length;
        let starts_line = std::mem::take(&mut self.starts_line);
        Some(Token { kind, starts_line, start: start as u32, end: self.at as u32, line })
    }
}

fn qualified_name(text: &str) -> (Kind, usize) {
    let mut length = name_length(text);
    while let Some(rest) = text[length..].strip_prefix('.') {
        match operator_length(rest) {
            0 if rest.starts_with(char::is_uppercase) => length += 1 + name_length(rest),
            0 => break,
            operator => return (Kind::Operator, length + 1 + operator),
        }
    }
    (Kind::Upper, length)
}

fn rare_token(text: &str) -> (Kind, usize) {
    let first = text.chars().next().unwrap_or_default();
    let kind = match first {
        '{' if text.starts_with("{-") => return (Kind::UnclosedComment, text.len()),
        '[' => Kind::OpenBracket,
        ']' => Kind::CloseBracket,
        '{' => Kind::OpenBrace,
        '}' => Kind::CloseBrace,
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        '`' => Kind::Backtick,
        '∀' => Kind::Lower,
        '_' => return (Kind::Lower, name_length(text)),
        '0'..='9' => return (Kind::Number, name_length(text)),
        '"' | '“' | '”' | '„' => {
            let line = || text.find('\n').unwrap_or(text.len());
            return string_length(text)
                .map_or_else(|| (Kind::UnclosedSymbol, line()), |length| (Kind::Symbol, length));
        }
        '\'' | '‘' | '’' => match character_length(text) {
            Some(length) => return (Kind::Character, length),
            None => Kind::Tick,
        },
        '?' if text[1..]
            .starts_with(|c: char| c == '_' || c.is_alphabetic() && !c.is_uppercase()) =>
        {
            return (Kind::Meta, 1 + name_length(&text[1..]));
        }
        _ if first.is_uppercase() && first.is_alphabetic() => return qualified_name(text),
        _ if first.is_alphabetic() => return (Kind::Lower, name_length(text)),
        _ => {
            let length = operator_length(text);
            let kind = match &text[..length] {
                "" => return (Kind::Stray, first.len_utf8()),
                "=" => Kind::Equals,
                "~" | "∼" => Kind::Tilde,
                "::" | "∷" => Kind::Colons,
                "->" | "→" => Kind::Arrow,
                "=>" | "⇒" => Kind::FatArrow,
                "|" => Kind::Bar,
                "@" => Kind::At,
                _ => Kind::Operator,
            };
            return (kind, length);
        }
    };
    (kind, first.len_utf8())
}

/// The positions in `tokens` that are inside no bracket. A bracket itself is outside its pair.
pub(crate) fn top_level(tokens: &[Token]) -> impl Iterator<Item = (usize, Token)> + '_ {
    let mut depth = 0;
    tokens.iter().copied().enumerate().filter(move |(_, token)| {
        let before = depth;
        depth += token.kind.nesting();
        before.min(depth) <= 0
    })
}

/// The number of tokens in the bracketed group, or the single token, that `tokens` starts with.
pub(crate) fn group_length(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let inside = tokens.iter().take_while(|token| {
        depth += token.kind.nesting();
        depth > 0
    });
    (inside.count() + 1).min(tokens.len())
}
