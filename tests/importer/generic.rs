//! Data types that derive `Generic`, with facts on what the families of `Observe.hs` find in them.

use crate::base::{BOOL, MAYBE, NAT, SYMBOL, TYPE, boolean, generics, promoted};
use crate::generator::{Generator, TYPES};
use crate::interfaces::Interface;
use crate::terms::Place;
use crate::types::{Name, Parameter, Sort, Symbol, Type};

pub const OBSERVE: &str = include_str!("Observe.hs");

fn observer(text: &'static str) -> Name {
    Name::new("Observe", text)
}

pub fn observers() -> Interface {
    let texts = "Child Count LeftCount TypeName ModuleName PackageName IsNewtype ConstructorName \
        FixityOf IsRecord FieldName Unpackedness Strictness Decided FieldType";
    Interface { module: "Observe", exports: texts.split(' ').map(observer).collect() }
}

fn child(node: &Type, index: usize) -> Type {
    observer("Child").of([Type::number(index), node.clone()])
}

/// What the constructors of one declaration share.
struct Style {
    is_newtype: bool,
    /// The constructors' result, if they are written as those of a GADT.
    result: Option<String>,
}

impl Generator {
    /// Records the share of the observations that keeps `Generic` from crowding out other topics.
    fn observe(
        &mut self,
        percent: u32,
        family: &'static str,
        node: &Type,
        value: Type,
        kind: Type,
    ) {
        if self.chance(percent) {
            self.record(observer(family).of([node.clone()]), value, kind);
        }
    }

    fn observe_constant(
        &mut self,
        family: &'static str,
        node: &Type,
        kind: &'static str,
        text: &'static str,
    ) {
        let kind = generics(kind);
        self.observe(20, family, node, promoted(kind, text).alone(), kind.alone());
    }

    fn observe_children(&mut self, node: &Type, count: usize) {
        self.observe(30, "Count", node, Type::number(count), NAT.alone());
        self.observe(20, "LeftCount", node, Type::number(count / 2), NAT.alone());
    }

    /// A field's type with its marks.
    fn field(&mut self, node: &Type, style: &Style) -> String {
        let field = self.term(&TYPE.alone(), 1, Place::RightSide).unwrap_or(BOOL.alone());
        let is_strict_data = self.dialect.has("StrictData") && !style.is_newtype;
        let (mark, strictness) = match self.rng.u32(..4) {
            0 if !style.is_newtype => ("!", "SourceStrict"),
            1 if is_strict_data => ("~", "SourceLazy"),
            _ => ("", "NoSourceStrictness"),
        };
        let is_strict = mark == "!" || (mark.is_empty() && is_strict_data);
        let (pragma, unpackedness) = match self.rng.u32(..4) {
            0 if is_strict => ("{-# UNPACK #-} ", "SourceUnpack"),
            1 if is_strict => ("{-# NOUNPACK #-} ", "SourceNoUnpack"),
            _ => ("", "NoSourceUnpackedness"),
        };
        self.observe_constant("Strictness", node, "SourceStrictness", strictness);
        self.observe_constant("Unpackedness", node, "SourceUnpackedness", unpackedness);
        let decided = if is_strict { "DecidedStrict" } else { "DecidedLazy" };
        self.observe_constant("Decided", node, "DecidedStrictness", decided);
        self.observe(20, "FieldType", node, field.clone(), TYPE.alone());
        format!("{pragma}{}", self.marked(mark, &field))
    }

    fn selector(&mut self, node: &Type, is_record: bool) -> String {
        let name = self.unique("field");
        let value = if is_record {
            promoted(MAYBE, "Just").of([Type::symbol(&name)])
        } else {
            promoted(MAYBE, "Nothing").alone()
        };
        self.observe(15, "FieldName", node, value, MAYBE.of([SYMBOL.alone()]));
        if is_record { format!("{name} :: ") } else { String::new() }
    }

    /// A name that may be an operator and may have a fixity, whether or not it is declared infix.
    fn constructor_name(&mut self, node: &Type, count: usize) -> String {
        let mut name = self.unique("Mk");
        if count == 2 && self.chance(60) {
            let sign = |digit: u8| char::from(b"!#$%&*+<>?"[usize::from(digit - b'0')]);
            name = format!(":|{}", self.serial.to_string().bytes().map(sign).collect::<String>());
        }
        self.observe(25, "ConstructorName", node, Type::symbol(&name), SYMBOL.alone());
        let (mut precedence, mut keyword) = (9, "infixl");
        if count == 2 && self.chance(60) {
            let namespace = self.pick(&["", "data "]);
            (precedence, keyword) = self.declare_fixity(namespace, &name);
        }
        let associativity = match keyword {
            "infixl" => "LeftAssociative",
            "infixr" => "RightAssociative",
            _ => "NotAssociative",
        };
        let associativity = promoted(generics("Associativity"), associativity).alone();
        let kind = generics("FixityI");
        let fixity =
            promoted(kind, "InfixI").of([associativity, Type::number(precedence as usize)]);
        self.observe(if count == 2 { 90 } else { 10 }, "FixityOf", node, fixity, kind.alone());
        name
    }

    fn constructor(&mut self, node: &Type, style: &Style) -> String {
        let count = if style.is_newtype { 1 } else { self.pick(&[0, 1, 2, 2, 2, 3, 5]) };
        let is_record = self.chance(35);
        self.observe(20, "IsRecord", node, boolean(is_record), BOOL.alone());
        self.observe_children(node, count);
        let name = self.constructor_name(node, count);
        let is_operator = name.starts_with(':');
        let prefix = if is_operator { format!("({name})") } else { name.clone() };
        let fields = (0..count).map(|index| child(node, index));
        let fields: Vec<String> = fields
            .map(|field| self.selector(&field, is_record) + &self.field(&field, style))
            .collect();
        match (&style.result, &fields[..]) {
            (Some(result), _) if is_record => {
                format!("{prefix} :: {{{}}} -> {result}", fields.join(", "))
            }
            (Some(result), _) => {
                let arrow = if self.dialect.has("LinearTypes") { " %1 -> " } else { " -> " };
                format!(
                    "{prefix} :: {}",
                    [&fields[..], std::slice::from_ref(result)].concat().join(arrow)
                )
            }
            (None, _) if is_record => format!("{prefix} {{{}}}", fields.join(", ")),
            (None, [left, right]) if self.chance(70) => {
                let infix = if is_operator { name } else { format!("`{name}`") };
                format!("{left} {infix} {right}")
            }
            (None, _) => format!("{prefix} {}", fields.join(" ")),
        }
    }

    /// The declaration of `declared`, whose head is `head`. The keyword is `instance ` or empty.
    pub fn generic_declaration(&mut self, keyword: &str, head: &str, declared: &Type) -> String {
        let (name, node) = (declared.names()[0], generics("Rep").of([declared.clone()]));
        let mut style = Style { is_newtype: self.chance(20), result: None };
        if self.chance(30) {
            self.dialect.enable("GADTs");
            style.result = Some(self.text(declared));
        }
        let count = if style.is_newtype { 1 } else { self.pick(&[0, 1, 1, 1, 2, 2, 3, 5]) };
        if count > 0 {
            self.scope.constructed.push(name);
        }
        self.observe_children(&node, count);
        self.observe(40, "TypeName", &node, Type::symbol(name.text), SYMBOL.alone());
        self.observe(40, "ModuleName", &node, Type::symbol(self.scope.module), SYMBOL.alone());
        self.observe(8, "PackageName", &node, Type::symbol("main"), SYMBOL.alone());
        self.observe(40, "IsNewtype", &node, boolean(style.is_newtype), BOOL.alone());
        let sort = if style.is_newtype { "newtype" } else { "data" };
        let mut text = format!("{sort} {keyword}{head}");
        for index in 0..count {
            let separator = match (style.result.is_some(), index) {
                (true, 0) => " where\n    ",
                (true, _) => "\n    ",
                (false, 0) => " = ",
                (false, _) => "\n  | ",
            };
            text += &format!("{separator}{}", self.constructor(&child(&node, index), &style));
        }
        self.dialect.enable("DeriveGeneric");
        if self.chance(25) {
            self.dialect.enable("StandaloneDeriving");
            let instance = self.text(&generics("Generic").of([declared.clone()]));
            self.declarations.push(format!("deriving instance {instance}"));
            return text;
        }
        let strategy = self.pick(&["", "", "stock "]);
        if !strategy.is_empty() {
            self.dialect.enable("DerivingStrategies");
        }
        format!("{text}\n  deriving {strategy}({})", self.prefix(generics("Generic")))
    }

    pub fn generic_type(&mut self) -> Option<()> {
        let name = self.fresh(TYPES)?;
        self.bind(name);
        let parameters = vec![Parameter::Visible(TYPE.alone()); self.rng.usize(..3)];
        let symbol = Symbol::new(name, Sort::Constructor, parameters, TYPE.alone());
        let head = self.head(&symbol);
        let declared = name.of(self.variables.iter().map(|variable| variable.0.clone()));
        let text = self.generic_declaration("", &head.text, &declared);
        self.declarations.push(text);
        self.publish(&symbol);
        Some(())
    }

    pub fn data_instance(&mut self) -> Option<()> {
        let family =
            self.usable_symbol(|it| it.sort == Sort::DataFamily && it.name.parent.is_none())?;
        self.variables.clear();
        let pattern = self.term(&TYPE.alone(), 1, Place::Pattern)?;
        self.claim(&family, &pattern)?;
        let declared = family.name.of([pattern]);
        let head = self.text(&declared);
        let text = self.generic_declaration("instance ", &head, &declared);
        self.declarations.push(text);
        Some(())
    }

    /// famsat does not know a `Rep1`.
    pub fn generic_functor(&mut self) -> Option<()> {
        let name = self.fresh(TYPES)?;
        self.bind(name);
        self.dialect.enable("DeriveGeneric");
        let (constructor, class) = (self.unique("Mk"), self.prefix(generics("Generic1")));
        self.declarations.push(format!("data {} a = {constructor} a deriving {class}", name.text));
        self.variables.clear();
        self.observe_children(&generics("Rep1").of([name.alone()]), 1);
        Some(())
    }
}
