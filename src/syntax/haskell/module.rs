//! Finds the type-level declarations of one module with tree-sitter.
//!
//! tree-sitter knows Haskell's layout and all the term-level syntax that has to be skipped. The text
//! of each declaration that it finds then goes through the same lexer and parser as an `.eqs` file.

use std::ops::Range;

use tree_sitter::Node;

use super::grammar;
use super::interface::{Import, Listed, read_list};
use super::source::preprocess;
use crate::error::{Diagnostic, FileName, Origin};
use crate::limits::Interrupt;
use crate::syntax::declaration::{Cursor, Declaration, FamilyDeclaration, Head, Span};
use crate::syntax::lexer::{Kind, Lexer, Source, Token, top_level};
use crate::syntax::statement::Keyword;
use crate::syntax::unit::Unit;

#[derive(Debug)]
pub(super) enum ConstructorType {
    Fields(Vec<Span>),
    /// As in a GADT.
    Signature(Span),
}

#[derive(Debug)]
pub(super) struct Constructor {
    pub name: Token,
    pub shape: ConstructorType,
}

/// A data type, or a data instance, which has constructors but declares no type.
#[derive(Debug)]
pub(super) struct DataType {
    pub head: Option<Head>,
    pub constructors: Vec<Constructor>,
}

#[derive(Debug)]
pub(super) struct Class {
    pub head: Head,
    pub families: Vec<FamilyDeclaration>,
    pub data_families: Vec<Head>,
    pub defaults: Vec<Span>,
}

#[derive(Debug)]
pub(super) struct Instance {
    /// The class and its arguments.
    pub head: Span,
    pub equations: Vec<Span>,
}

pub(super) struct Module {
    /// Its declarations are the top-level families, instances, synonyms, fixities and kind signatures.
    pub unit: Unit<'static>,
    pub name: String,
    pub is_base: bool,
    pub exports: Option<Vec<Listed>>,
    pub imports: Vec<Import>,
    pub data_types: Vec<DataType>,
    pub classes: Vec<Class>,
    pub instances: Vec<Instance>,
    pub uncertain: Vec<Range<u32>>,
    /// Text that could not be read, and may hold instances.
    pub unread: String,
    /// Whether macros, splices or unread text may declare names.
    pub hides_names: bool,
}

fn named_children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).collect()
}

fn field<'tree>(node: Node<'tree>, name: &str) -> Vec<Node<'tree>> {
    node.children_by_field_name(name, &mut node.walk()).filter(Node::is_named).collect()
}

struct Reader<'a> {
    source: Source<'a>,
    module: Module,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Module {
    pub fn read(
        file: FileName,
        text: &str,
        is_base: bool,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let prepared = preprocess(text, file, warnings);
        let tree = grammar::parse(&prepared.text, interrupt).ok_or_else(|| {
            Origin::at(file, 1, 1).diagnostic("the Haskell parser could not be started")
        })?;
        let unit = Unit {
            constraint_signatures: Default::default(),
            file,
            text: "".into(),
            first_line: 1,
            tokens: Vec::new(),
            declarations: Vec::new(),
        };
        let (imports, data_types, classes, instances) = Default::default();
        let (name, uncertain, unread, hides_names) =
            ("Main".to_owned(), prepared.uncertain, prepared.unread, prepared.uses_macros);
        let module = Self {
            unit,
            name,
            is_base,
            exports: None,
            imports,
            data_types,
            classes,
            instances,
            uncertain,
            unread,
            hides_names,
        };
        let mut reader = Reader { source: Source { file, text: &prepared.text }, module, warnings };
        let root = tree.root_node();
        for section in if root.is_error() { vec![root] } else { named_children(root) } {
            match section.kind() {
                "header" => reader.header(section),
                "imports" | "declarations" => {
                    named_children(section).into_iter().for_each(|node| reader.declaration(node))
                }
                _ => reader.declaration(section),
            }
        }
        let mut module = reader.module;
        let mut words = module.unread.split_whitespace();
        module.hides_names |= words.any(|word| ["type", "import"].contains(&word));
        if !text.contains("NoImplicitPrelude")
            && !module.imports.iter().any(|import| &*import.module == "Prelude")
            && !is_base
        {
            module.imports.push(Import::whole("Prelude", Origin::at(file, 1, 1)));
        }
        module.unit.text = prepared.text.into();
        Ok(module)
    }

    pub fn is_uncertain(&self, lines: Range<u32>) -> bool {
        self.uncertain.iter().any(|range| range.start < lines.end && lines.start < range.end)
    }

    /// Every family, with the class that it is associated with.
    pub fn families(&self) -> impl Iterator<Item = (&FamilyDeclaration, Option<&Class>)> {
        let free = self.unit.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Family(family) => Some((&**family, None)),
            _ => None,
        });
        free.chain(
            self.classes
                .iter()
                .flat_map(|class| class.families.iter().map(move |family| (family, Some(class)))),
        )
    }
}

impl Reader<'_> {
    /// Lexes from the start of `node` to the byte `end`.
    fn lex_until(&mut self, node: Node<'_>, end: usize) -> Span {
        let tokens = &mut self.module.unit.tokens;
        let (start, bytes) = (tokens.len(), node.start_byte()..end);
        if self.source.text.get(bytes.clone()).is_some() {
            tokens.extend(Lexer::new(
                self.source.text,
                bytes,
                node.start_position().row as u32 + 1,
            ));
        }
        start..tokens.len()
    }

    fn lex(&mut self, node: Node<'_>) -> Span {
        self.lex_until(node, node.end_byte())
    }

    /// Lexes a declaration up to its body, and leaves out a final `where`.
    fn lex_head(&mut self, node: Node<'_>) -> Span {
        let span = self.lex_until(
            node,
            node.child_by_field_name("declarations")
                .map_or(node.end_byte(), |body| body.start_byte()),
        );
        let tokens = self.module.unit.slice(&span);
        span.start
            ..span.start
                + tokens
                    .iter()
                    .position(|&token| self.source.is_word(token, "where"))
                    .unwrap_or(tokens.len())
    }

    /// A cursor after the first `skip` tokens.
    fn cursor(&self, span: &Span, skip: usize) -> Option<Cursor<'_>> {
        (span.len() > skip).then(|| {
            Cursor::new(self.source, &self.module.unit.tokens, span.start + skip..span.end)
        })
    }

    fn skip(&mut self, node: Node<'_>, why: &str) {
        let origin = Origin::at(
            self.source.file,
            node.start_position().row as u32 + 1,
            node.start_position().column as u32 + 1,
        );
        self.warnings.push(origin.diagnostic(format!("this is not read: {why}")));
        self.module
            .unread
            .extend([self.source.text.get(node.byte_range()).unwrap_or_default(), "\n"]);
    }

    fn header(&mut self, node: Node<'_>) {
        let span = self.lex(node);
        let tokens = self.module.unit.slice(&span);
        let name = tokens
            .iter()
            .find(|token| token.kind == Kind::Upper)
            .map(|&token| self.source.spelling(token).to_owned());
        self.module.exports = tokens
            .iter()
            .position(|token| token.kind == Kind::OpenParen)
            .map(|at| read_list(self.source, &tokens[at..]));
        self.module.name = name.unwrap_or_else(|| "Main".to_owned());
    }

    fn declaration(&mut self, node: Node<'_>) {
        match node.kind() {
            "import" => {
                let span = self.lex(node);
                self.module
                    .imports
                    .extend(Import::read(self.source, self.module.unit.slice(&span)));
            }
            "type_family" | "type_instance" | "type_synonym" | "kind_signature" | "fixity" => {
                let (span, keyword) = (
                    self.lex(node),
                    if node.kind() == "fixity" { Keyword::Fixity } else { Keyword::Type },
                );
                match self.cursor(&span, 0).map(|cursor| cursor.declaration(keyword)) {
                    Some(Ok(declaration)) => self.module.unit.declarations.push(declaration),
                    Some(Err(fault)) => self.skip(node, fault.message()),
                    None => {}
                }
            }
            "data_type" | "newtype" | "data_family" => self.data_type(node, true),
            "data_instance" => {
                named_children(node).into_iter().for_each(|inner| self.data_type(inner, false))
            }
            "class" => self.class(node),
            "instance" => self.instance(node),
            "top_splice" => {
                self.module.hides_names = true;
                self.skip(node, "it is a Template Haskell splice");
            }
            // A fault inside a function is no loss, unless it swallowed a declaration.
            _ if node.is_error()
                || node.has_error()
                    && self
                        .source
                        .text
                        .get(node.byte_range())
                        .is_some_and(|text| text.contains("\ntype ")) =>
            {
                self.skip(node, "it does not parse as Haskell");
            }
            _ => {}
        }
    }

    fn data_head(&mut self, node: Node<'_>) -> Option<Head> {
        let span = self.lex_head(node);
        let is_type_data = self
            .module
            .unit
            .slice(&span)
            .first()
            .is_some_and(|&first| self.source.is_word(first, "type"));
        match self.cursor(&span, 1 + usize::from(is_type_data))?.data() {
            Declaration::Data(head) => Some(*head),
            _ => None,
        }
    }

    fn data_type(&mut self, node: Node<'_>, declares_type: bool) {
        let (head, mut constructors) = (self.data_head(node).filter(|_| declares_type), Vec::new());
        let listed =
            field(node, "constructors").into_iter().flat_map(|list| field(list, "constructor"));
        for constructor in listed.chain(field(node, "constructor")) {
            if constructor.kind() == "gadt_constructor" {
                let span = self.lex(constructor);
                let tokens = self.module.unit.slice(&span);
                let colons = top_level(tokens)
                    .find(|(_, token)| token.kind == Kind::Colons)
                    .map_or(0, |(at, _)| at);
                let names = tokens[..colons]
                    .iter()
                    .filter(|token| matches!(token.kind, Kind::Upper | Kind::Operator));
                constructors.extend(names.map(|&name| Constructor {
                    name,
                    shape: ConstructorType::Signature(span.start + colons + 1..span.end),
                }));
            } else {
                constructors.extend(self.plain_constructor(
                    constructor.child_by_field_name("constructor").unwrap_or(constructor),
                ));
            }
        }
        self.module.data_types.push(DataType { head, constructors });
    }

    fn plain_constructor(&mut self, node: Node<'_>) -> Option<Constructor> {
        let name =
            self.lex(node.child_by_field_name("name").or(node.child_by_field_name("operator"))?);
        let name = *self
            .module
            .unit
            .slice(&name)
            .iter()
            .find(|token| matches!(token.kind, Kind::Upper | Kind::Operator))?;
        let mut types = Vec::new();
        for part in ["left_operand", "right_operand", "field", "fields"]
            .into_iter()
            .flat_map(|name| field(node, name))
        {
            if matches!(part.kind(), "fields" | "record") {
                for declared in field(part, "field") {
                    types.extend(
                        field(declared, "name")
                            .iter()
                            .filter_map(|_| declared.child_by_field_name("type")),
                    );
                }
            } else {
                types.push(part);
            }
        }
        Some(Constructor {
            name,
            shape: ConstructorType::Fields(types.into_iter().map(|part| self.lex(part)).collect()),
        })
    }

    /// The equation of `type F a = t` or `type instance F a = t` inside a class or an instance.
    fn associated_equation(&mut self, node: Node<'_>) -> Option<Span> {
        let span = self.lex(node);
        let second = *self.module.unit.slice(&span).get(1)?;
        Some(span.start + 1 + usize::from(self.source.is_word(second, "instance"))..span.end)
            .filter(|equation| !equation.is_empty())
    }

    fn class(&mut self, node: Node<'_>) {
        let Some(head) = self.data_head(node) else {
            return self.skip(node, "the head of the class was not understood");
        };
        let mut class =
            Class { head, families: Vec::new(), data_families: Vec::new(), defaults: Vec::new() };
        for member in field(node, "declarations").into_iter().flat_map(named_children) {
            match member.kind() {
                "type_family" => {
                    let span = self.lex(member);
                    let Some(mut cursor) = self.cursor(&span, 1) else { continue };
                    cursor.take_word("family");
                    match cursor.family(class.head.binders.clone()) {
                        Ok(family) => class.families.push(family),
                        Err(fault) => self.skip(member, fault.message()),
                    }
                }
                "type_instance" => class.defaults.extend(self.associated_equation(member)),
                "data_family" => class.data_families.extend(self.data_head(member)),
                _ => self.declaration(member),
            }
        }
        self.module.classes.push(class);
    }

    fn instance(&mut self, node: Node<'_>) {
        let head = self.lex_head(node);
        let mut instance =
            Instance { head: (head.start + 1).min(head.end)..head.end, equations: Vec::new() };
        for member in field(node, "declarations").into_iter().flat_map(named_children) {
            match member.kind() {
                "type_instance" => instance.equations.extend(self.associated_equation(member)),
                _ => self.declaration(member),
            }
        }
        self.module.instances.push(instance);
    }
}
