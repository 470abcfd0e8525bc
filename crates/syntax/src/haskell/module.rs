//! Finds the type-level declarations of one module. Layout alone tells where each starts, and its
//! tokens then go through the same parser as those of an `.eqs` file.

use std::sync::Arc;

use super::cpp::Preprocessed;
use super::doubt::Doubt;
use super::extensions::Extensions;
use super::tokens::lex;
use crate::error::{Diagnostic, FileName, Origin};
use crate::lex::layout::items;
use crate::lex::lexer::{Kind, Lexer, SourceText, Token, top_level};
use crate::lex::statement::{Keyword, keyword};
use crate::parse::cursor::Cursor;
use crate::parse::declaration::{Declaration, Span};
use crate::parse::interface::{Import, Listed, read_list};
use crate::parse::unit::Unit;

pub(super) struct Module {
    pub unit: Unit<'static>,
    pub name: String,
    /// What follows its name in full names, if another module has the same.
    pub suffix: String,
    pub is_library: bool,
    pub exports: Option<Vec<Listed>>,
    pub imports: Vec<Import>,
    pub extensions: Extensions,
    /// The lines that depend on how the package is built.
    pub uncertain: Vec<Doubt>,
    /// Text that was not read, and why not. It may hold instances of what it names.
    pub unread: Vec<(String, Arc<str>)>,
    /// What may declare any name and any instance, as in "the splice at M.hs:3".
    pub generator: Option<Arc<str>>,
    /// Whether text that was not read may declare names.
    pub hides_names: bool,
    /// The `.cabal` file of its package.
    pub package: Option<FileName>,
}

impl Module {
    /// A module without declarations.
    pub fn empty(name: &str, file: FileName) -> Self {
        Self {
            unit: Unit::new(file, "".into(), Vec::new(), Vec::new()),
            name: name.to_owned(),
            suffix: String::new(),
            is_library: false,
            exports: None,
            imports: Vec::new(),
            extensions: Extensions::default(),
            uncertain: Vec::new(),
            unread: Vec::new(),
            generator: None,
            hides_names: false,
            package: None,
        }
    }

    /// `extensions` are those of its package.
    pub fn read(
        file: FileName,
        prepared: Preprocessed,
        mut extensions: Extensions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Self {
        let Preprocessed { text, uncertain, unread, generator } = prepared;
        let first = Lexer::new(&text, 0..text.len(), 1).next();
        extensions.read_pragmas(&text[..first.map_or(text.len(), |first| first.start as usize)]);
        let tokens = lex(&text, extensions.has("MagicHash"), extensions.has("QuasiQuotes"));
        let module = Self { extensions, uncertain, unread, generator, ..Self::empty("Main", file) };
        let mut reader = Reader {
            source: SourceText { file, text: &text },
            tokens: &tokens,
            module,
            declarations: Vec::new(),
            warnings,
        };
        let start = reader.header();
        items(reader.source, &tokens, start..tokens.len())
            .into_iter()
            .for_each(|item| reader.item(item));
        let Reader { mut module, declarations, .. } = reader;
        let declares = |(text, _): &(String, Arc<str>)| {
            text.lines().any(|line| {
                ["type ", "data ", "newtype ", "class ", "import "]
                    .iter()
                    .any(|word| line.starts_with(word))
            })
        };
        module.hides_names = module.generator.is_some() || module.unread.iter().any(declares);
        if module.extensions.has("ImplicitPrelude")
            && !module.imports.iter().any(|import| &*import.module == "Prelude")
        {
            module.imports.push(Import::whole("Prelude", Origin::at(file, 1, 1)));
        }
        Self { unit: Unit::new(file, text.into(), tokens, declarations), ..module }
    }
}

struct Reader<'a> {
    source: SourceText<'a>,
    tokens: &'a [Token],
    module: Module,
    declarations: Vec<Declaration>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    /// Returns where the body starts.
    fn header(&mut self) -> usize {
        let [first, name, rest @ ..] = self.tokens else { return 0 };
        if !self.source.is_word(*first, "module") {
            return 0;
        }
        self.module.name = self.source.spelling(*name).to_owned();
        self.module.exports = rest
            .first()
            .filter(|open| open.kind == Kind::OpenParen)
            .map(|_| read_list(self.source, rest));
        top_level(self.tokens)
            .find(|&(_, token)| self.source.is_word(token, "where"))
            .map_or(2, |(at, _)| at + 1)
    }

    fn item(&mut self, span: Span) {
        let tokens = &self.tokens[span.clone()];
        let first = tokens[0];
        if let Some(&comment) = tokens.last().filter(|last| last.kind == Kind::UnclosedComment) {
            self.generate(comment, "unclosed comment");
        }
        match keyword(self.source, first) {
            Some(Keyword::Import) => self.module.imports.extend(Import::read(self.source, tokens)),
            Some(
                keyword @ (Keyword::Type
                | Keyword::Data
                | Keyword::Fixity
                | Keyword::Class
                | Keyword::Instance
                | Keyword::Deriving),
            ) => {
                let cursor =
                    Cursor { is_haskell: true, ..Cursor::new(self.source, self.tokens, span) };
                match cursor.declaration(keyword, &mut self.declarations) {
                    Ok(Declaration::Ignored) if keyword == Keyword::Data => {
                        self.skip(tokens, "its head was not understood")
                    }
                    Ok(declaration) => self.declarations.push(declaration),
                    Err(fault) => self.skip(tokens, fault.message()),
                }
            }
            _ if self.is_term_level(tokens) => {}
            _ if first.kind == Kind::Upper && !self.module.extensions.has("TemplateHaskell") => {
                self.generate(first, "macro")
            }
            _ => self.generate(first, "splice"),
        }
    }

    /// Whether it defines or describes a value. Anything else is an expression, which makes declarations.
    fn is_term_level(&self, tokens: &[Token]) -> bool {
        let first = self.source.spelling(tokens[0]);
        let is_block =
            |token: Token| ["do", "let", "mdo"].iter().any(|word| self.source.is_word(token, word));
        let mut signs = top_level(tokens).take_while(|&(_, token)| !is_block(token));
        ["foreign", "default", "pattern", "where"].contains(&first)
            || first != "$"
                && signs
                    .any(|(_, token)| matches!(token.kind, Kind::Equals | Kind::Colons | Kind::Bar))
    }

    fn generate(&mut self, first: Token, what: &str) {
        let topic = format!("the {what} at {}:{}", self.source.file, first.line);
        let warning = self
            .source
            .fault(first, format!("this {what} is not read, and may declare any name or instance"));
        self.warnings.push(warning.about(&topic));
        self.module.generator.get_or_insert_with(|| topic.into());
    }

    fn skip(&mut self, tokens: &[Token], why: &str) {
        let topic =
            format!("the declaration at {}:{} is not read", self.source.file, tokens[0].line);
        self.warnings
            .push(self.source.fault(tokens[0], format!("this is not read: {why}")).about(&topic));
        let text =
            &self.source.text[tokens[0].start as usize..tokens[tokens.len() - 1].end as usize];
        self.module.unread.push((text.to_owned(), topic.into()));
    }
}
