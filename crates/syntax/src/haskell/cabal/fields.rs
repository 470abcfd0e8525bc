//! The outline of a Cabal file: fields and sections, set out by indentation or in braces.
//!
//! As in Cabal, the parser tells the lexer what to expect, since a field's value has no tokens.

use crate::error::{Cite, Diagnostic, FileName, Origin};

/// How deep sections may nest.
const MAX_DEPTH: usize = 64;

const SYMBOLS: &str = ",=<>+*&|!$%^@#?/\\~";

/// A piece of one line.
pub(super) struct Piece<'a> {
    pub text: &'a str,
    pub origin: Origin,
}

pub(super) struct Field<'a> {
    /// In lower case.
    pub name: String,
    pub origin: Origin,
    pub lines: Vec<Piece<'a>>,
}

pub(super) struct Section<'a> {
    /// In lower case.
    pub name: String,
    pub origin: Origin,
    pub arguments: Vec<&'a str>,
    pub elements: Vec<Element<'a>>,
}

pub(super) enum Element<'a> {
    Field(Field<'a>),
    Section(Section<'a>),
}

impl<'a> Element<'a> {
    pub fn field(&self) -> Option<&Field<'a>> {
        if let Self::Field(field) = self { Some(field) } else { None }
    }

    pub fn section(&self) -> Option<&Section<'a>> {
        if let Self::Section(section) = self { Some(section) } else { None }
    }
}

impl<'a> Section<'a> {
    /// Those that are under no condition.
    pub fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.elements.iter().filter_map(Element::field)
    }
}

pub(super) fn parse(text: &str, file: FileName) -> Result<Vec<Element<'_>>, Diagnostic> {
    let lexer = Lexer { rest: text, line: 1, column: 1, mode: Mode::Section, starts_line: true };
    let mut parser = Parser { lexer, file };
    let elements = parser.elements(0, 0)?;
    parser.expect(Token::End, "a field or a section")?;
    Ok(elements)
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Section,
    /// In a value that indentation ends.
    Layout,
    /// In a value that a brace ends.
    Braces,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Name(&'a str),
    /// A string, an operator or a bracket.
    Argument(&'a str),
    Value(&'a str),
    Indent(usize),
    Colon,
    Open,
    Close,
    End,
    Stray,
}

#[derive(Clone, Copy)]
struct Lexer<'a> {
    rest: &'a str,
    line: u32,
    column: u32,
    mode: Mode,
    starts_line: bool,
}

impl<'a> Lexer<'a> {
    fn length(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len())
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.column += taken.chars().count() as u32;
        taken
    }

    /// Passes what makes no token. Within a value, only a whole line can be a comment.
    fn skip(&mut self) {
        loop {
            let after = self.rest.trim_start_matches([' ', '\t']);
            let unpadded = after.trim_start_matches([' ', '\t', '\u{A0}']);
            let next = if self.starts_line { unpadded } else { after };
            if let Some(rest) = next.strip_prefix('\n') {
                *self = Self { rest, line: self.line + 1, column: 1, starts_line: true, ..*self };
            } else if after.starts_with("--") && (self.starts_line || self.mode == Mode::Section) {
                self.take(self.length(|c| c != '\n'));
            } else {
                // A brace at the start of a line has no indentation, so what follows it has.
                let is_brace = self.mode == Mode::Section && after.starts_with(['{', '}']);
                if !self.starts_line || is_brace || self.mode == Mode::Braces || next.is_empty() {
                    self.take(self.rest.len() - after.len());
                }
                return;
            }
        }
    }

    /// The token that starts right here.
    fn token(&mut self) -> Token<'a> {
        let Some(first) = self.rest.chars().next() else { return Token::End };
        if self.mode != Mode::Layout && matches!(first, '{' | '}') {
            self.take(1);
            return if first == '{' { Token::Open } else { Token::Close };
        } else if std::mem::take(&mut self.starts_line) && self.mode != Mode::Braces {
            let blanks = self.take(self.length(|c| matches!(c, ' ' | '\t' | '\u{A0}')));
            // Before a name, versions of Cabal give a no-break space different widths.
            let is_clear = blanks.is_ascii() || self.mode == Mode::Layout;
            return if is_clear { Token::Indent(blanks.chars().count()) } else { Token::Stray };
        }
        match self.mode {
            Mode::Layout => Token::Value(self.take(self.length(|c| c != '\n'))),
            Mode::Braces => Token::Value(self.take(self.length(|c| !"{}\n".contains(c)))),
            Mode::Section => self.section_token(first),
        }
    }

    fn section_token(&mut self, first: char) -> Token<'a> {
        let is_in_name =
            |c: char| !c.is_ascii_control() && !" :\"{}()[]".contains(c) && !SYMBOLS.contains(c);
        let name = self.length(is_in_name);
        let operator = self.length(|c| SYMBOLS.contains(c) || c == '-' || c == '.');
        match first {
            ':' => {
                self.take(1);
                Token::Colon
            }
            '(' | ')' | '[' | ']' => Token::Argument(self.take(1)),
            '"' => match self.rest[1..].find(['"', '\n', '\\']) {
                Some(end) if self.rest[1 + end..].starts_with('"') => {
                    Token::Argument(&self.take(end + 2)[1..=end])
                }
                _ => Token::Stray,
            },
            _ if operator > name => Token::Argument(self.take(operator)),
            _ if name > 0 => Token::Name(self.take(name)),
            _ => Token::Stray,
        }
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    file: FileName,
}

impl<'a> Parser<'a> {
    /// Takes the next token if `select` makes something of it.
    fn accept<T>(&mut self, select: impl Fn(Token<'a>) -> Option<T>) -> Option<(T, Origin)> {
        let mut lexer = self.lexer;
        lexer.skip();
        let origin = Origin::at(self.file, lexer.line, lexer.column);
        let selected = select(lexer.token())?;
        self.lexer = lexer;
        Some((selected, origin))
    }

    fn take(&mut self, wanted: Token<'a>) -> bool {
        self.accept(|token| (token == wanted).then_some(())).is_some()
    }

    fn expect(&mut self, wanted: Token<'a>, words: &str) -> Result<(), Diagnostic> {
        if self.take(wanted) { Ok(()) } else { Err(self.expected(words)) }
    }

    fn expected(&mut self, words: &str) -> Diagnostic {
        self.lexer.skip();
        Origin::at(self.file, self.lexer.line, self.lexer.column)
            .diagnostic(format!("Cabal expects {words} here"))
    }

    fn indentation(&mut self, least: usize) -> Option<usize> {
        let select = |token| match token {
            Token::Indent(width) if width >= least => Some(width),
            _ => None,
        };
        self.accept(select).map(|(width, _)| width)
    }

    fn value(&mut self) -> Option<Piece<'a>> {
        let select = |token| if let Token::Value(text) = token { Some(text) } else { None };
        self.accept(select).map(|(text, origin)| Piece { text, origin })
    }

    fn elements(&mut self, least: usize, depth: usize) -> Result<Vec<Element<'a>>, Diagnostic> {
        if depth > MAX_DEPTH {
            return Err(self.expected("fewer nested sections"));
        }
        let mut elements = Vec::new();
        loop {
            // An element that does not start its line is not set out by indentation.
            let inner = self.indentation(least).map(|width| width + 1);
            let select = |token| if let Token::Name(name) = token { Some(name) } else { None };
            let Some((name, origin)) = self.accept(select) else {
                return match inner {
                    Some(_) => Err(self.expected("a field or a section")),
                    None => Ok(elements),
                };
            };
            let name = name.to_ascii_lowercase();
            elements.push(if self.take(Token::Colon) {
                Element::Field(Field { name, origin, lines: self.lines(inner)? })
            } else {
                let (arguments, elements) = (self.arguments(), self.body(inner, depth + 1)?);
                Element::Section(Section { name, origin, arguments, elements })
            });
        }
    }

    fn arguments(&mut self) -> Vec<&'a str> {
        let select = |token| match token {
            Token::Name(text) | Token::Argument(text) => Some(text),
            _ => None,
        };
        std::iter::from_fn(|| self.accept(select)).map(|(text, _)| text).collect()
    }

    fn body(&mut self, inner: Option<usize>, depth: usize) -> Result<Vec<Element<'a>>, Diagnostic> {
        if self.take(Token::Open) {
            let elements = self.elements(0, depth)?;
            self.expect(Token::Close, "`}`")?;
            return Ok(elements);
        }
        match inner {
            Some(least) => self.elements(least, depth),
            None => Err(self.expected("`{`")),
        }
    }

    fn lines(&mut self, inner: Option<usize>) -> Result<Vec<Piece<'a>>, Diagnostic> {
        let has_braces = self.take(Token::Open);
        let least = if has_braces { None } else { inner };
        self.lexer.mode = if least.is_some() { Mode::Layout } else { Mode::Braces };
        self.lexer.starts_line = false;
        let mut lines = Vec::from_iter(self.value());
        if has_braces {
            lines.extend(std::iter::from_fn(|| self.value()));
        }
        while least.is_some_and(|least| self.indentation(least).is_some()) {
            lines.extend(self.value());
        }
        self.lexer.mode = Mode::Section;
        if has_braces {
            self.expect(Token::Close, "`}`")?;
        }
        Ok(lines)
    }
}
