//! Finds the type-level declarations of one module. Layout alone tells where each starts, and its
//! tokens then go through the same parser as those of an `.eqs` file.

use std::sync::Arc;

use super::cpp::Preprocessed;
use super::doubt::Doubt;
use super::extensions::Extensions;
use super::tokens::{Lexicon, lex};
use super::withdraw;
use crate::build::lower::{Language, ModuleFacts};
use crate::error::{Diagnostic, FileName, Origin};
use crate::kinds::written::DeclaredIn;
use crate::lex::desugar::Dialect;
use crate::lex::layout::items;
use crate::lex::lexer::{Kind, SourceText, Token, top_level};
use crate::lex::statement::{Keyword, keyword};
use crate::lex::values::is_about_value;
use crate::parse::cursor::Cursor;
use crate::parse::declaration::{DataForm, Declaration, Span};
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
        extensions: Extensions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Self {
        let (extensions, fault) = withdraw::language(file, &prepared, extensions);
        let Preprocessed { text, mut uncertain, unread, mut generator, .. } = prepared;
        let source = SourceText { file, text: &text };
        let tokens = lex(source, Lexicon::of(&extensions));
        withdraw::widen(&mut uncertain, &tokens);
        if let Some(fault) = fault {
            let why: Arc<str> = fault.message().into();
            generator = Some(format!("what is not read of {file}").into());
            warnings.push(fault.about(file.as_str()));
            uncertain = vec![Doubt { lines: 1..u32::MAX, why }];
        }
        let module = Self { extensions, uncertain, unread, generator, ..Self::empty("Main", file) };
        let mut reader =
            Reader { source, tokens: &tokens, module, declarations: Vec::new(), warnings };
        let start = reader.header();
        items(source, &tokens, start..tokens.len()).into_iter().for_each(|item| reader.item(item));
        let Reader { mut module, mut declarations, .. } = reader;
        module.hides_names |= withdraw::drop_redeclared(source, &mut declarations, &module.unread);
        module.allow_for_unread_text();
        Self { unit: Unit::new(file, text.into(), tokens, declarations), ..module }
    }

    /// Notes what the text that was not read may declare or import, and imports the Prelude unless that text may.
    fn allow_for_unread_text(&mut self) {
        let mut imports_prelude = self.imports.iter().any(|import| &*import.module == "Prelude");
        for (text, why) in &self.unread {
            let starts = |word: &str| text.lines().any(|line| line.trim_start().starts_with(word));
            self.hides_names |= ["type ", "data ", "newtype ", "class "].into_iter().any(starts);
            // A module that is imported, like a splice, may bring any instance.
            if starts("import ") || self.extensions.has("TemplateHaskell") {
                self.generator
                    .get_or_insert_with(|| format!("text that is not read ({why})").into());
                imports_prelude |=
                    starts("import ") && text.split_whitespace().any(|word| word == "Prelude");
            }
        }
        self.hides_names |= self.generator.is_some();
        if self.extensions.has("ImplicitPrelude") && !imports_prelude {
            self.imports.push(Import::whole("Prelude", Origin::at(self.unit.file, 1, 1)));
        }
    }

    pub fn language(&self) -> Language<'_> {
        let has = |extension: &str| self.extensions.has(extension);
        let header =
            self.unit.tokens.first().map_or("", |first| &self.unit.text[..first.start as usize]);
        Language {
            source: DeclaredIn::Haskell { has_poly_kinds: has("PolyKinds") },
            dialect: Dialect {
                is_haskell: true,
                star_is_type: has("StarIsType"),
                has_linear_types: has("LinearTypes"),
                has_unicode: has("UnicodeSyntax"),
                promotes_brackets: !has("ListTuplePuns"),
            },
            derives_any_class: has("DeriveAnyClass"),
            has_strict_data: has("StrictData"),
            module: Some(ModuleFacts {
                name: &self.name,
                has_imports: self.imports.iter().any(|import| &*import.module != "Prelude"),
                is_in_package: self.package.is_some(),
                has_options: [" -O", "-funbox", "-fno-omit-interface"]
                    .iter()
                    .any(|flag| header.contains(flag)),
                uncertain: &self.uncertain,
            }),
        }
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
        let keyword =
            top_level(self.tokens).find(|&(_, token)| self.source.is_word(token, "where"));
        let start = keyword.map_or(2, |(at, _)| at + 1);
        if rest.first().is_some_and(|open| open.kind == Kind::OpenParen) {
            // An entry in doubt is dropped. What it names is then in no scope, and so unknown.
            let is_kept = |token: &Token| {
                token.kind.nesting() != 0
                    || token.kind == Kind::Comma
                    || self.doubt(token.line, token.line).is_none()
            };
            let list: Vec<Token> = rest[..start - 2].iter().copied().filter(is_kept).collect();
            self.module.exports = Some(read_list(self.source, &list));
        }
        start
    }

    fn doubt(&self, from: u32, to: u32) -> Option<&Doubt> {
        Doubt::within(&self.module.uncertain, from..=to)
    }

    fn item(&mut self, span: Span) {
        let tokens = &self.tokens[span.clone()];
        let first = tokens[0];
        if let Some(&comment) = tokens.last().filter(|last| last.kind == Kind::UnclosedComment) {
            self.generate(comment, "unclosed comment");
        }
        match keyword(self.source, first) {
            Some(Keyword::Import) => self.import(tokens),
            Some(
                keyword @ (Keyword::Type
                | Keyword::Data
                | Keyword::Fixity
                | Keyword::Class
                | Keyword::Instance
                | Keyword::Deriving),
            ) => self.declaration(keyword, span),
            _ if is_about_value(self.source, tokens) => {}
            _ if first.kind == Kind::Upper && !self.module.extensions.has("TemplateHaskell") => {
                self.generate(first, "macro")
            }
            _ => self.generate(first, "splice"),
        }
    }

    fn import(&mut self, tokens: &[Token]) {
        let head = || tokens.iter().take_while(|token| token.kind != Kind::OpenParen);
        if let Some(doubt) = self.doubt(tokens[0].line, tokens[tokens.len() - 1].line) {
            self.leave_unread(tokens, Arc::clone(&doubt.why));
        } else if head().any(|&token| ["splice", "quote"].contains(&self.source.spelling(token))) {
            // Its names and instances are only for splices and quotes.
        } else {
            match Import::read(self.source, tokens) {
                Some(import) => self.module.imports.push(import),
                None => self.skip(tokens, "it names no module"),
            }
        }
    }

    fn declaration(&mut self, keyword: Keyword, span: Span) {
        let tokens = &self.tokens[span.clone()];
        let cursor = Cursor { is_haskell: true, ..Cursor::new(self.source, self.tokens, span) };
        let mut members = Vec::new();
        let mut declaration = match cursor.declaration(keyword, &mut members) {
            Ok(Declaration::Ignored) if keyword == Keyword::Data || self.is_type_data(tokens) => {
                return self.skip(tokens, "its head was not understood");
            }
            Ok(declaration) if self.may_be_unlifted(&declaration) => {
                return self.skip(tokens, "famsat does not infer whether a newtype is lifted");
            }
            Ok(declaration) => declaration,
            Err(fault) => return self.skip(tokens, fault.message()),
        };
        if let Some(doubt) = self.doubt(tokens[0].line, tokens[tokens.len() - 1].line).cloned() {
            let line = doubt.lines.start;
            let is_kept = match &mut declaration {
                // These are left out one by one, each with its reason.
                Declaration::Axiom(_) | Declaration::Synonym(..) => true,
                Declaration::Family(family) => {
                    let first = family.equations.iter().flatten().next();
                    first.is_some_and(|first| self.tokens[first.start - 1].line < line)
                }
                Declaration::Data(data) => withdraw::cut_short(data, self.tokens, line),
                _ => false,
            };
            if !is_kept || keyword == Keyword::Data {
                self.leave_unread(tokens, doubt.why);
            }
            if !is_kept {
                return;
            }
        }
        self.declarations.append(&mut members);
        self.declarations.push(declaration);
    }

    fn is_type_data(&self, tokens: &[Token]) -> bool {
        tokens.get(1).is_some_and(|&second| self.source.is_word(second, "data"))
    }

    /// With `UnliftedNewtypes`, a newtype that states no kind has that of its field.
    fn may_be_unlifted(&self, declaration: &Declaration) -> bool {
        let Declaration::Data(data) = declaration else { return false };
        data.form == DataForm::Newtype
            && declaration.head().is_some_and(|head| head.result_kind.is_none())
            && self.module.extensions.has("UnliftedNewtypes")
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
        self.leave_unread(tokens, topic.into());
    }

    fn leave_unread(&mut self, tokens: &[Token], why: Arc<str>) {
        let text =
            &self.source.text[tokens[0].start as usize..tokens[tokens.len() - 1].end as usize];
        self.module.unread.push((text.to_owned(), why));
    }
}
