//! Seeded random poly-kinded modules, each with wanteds about it. Types are made to fit a kind, but
//! their annotations are often left off, so that much is up to inference.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
enum Kind {
    Simple(&'static str),
    Variable(&'static str),
    List(Box<Kind>),
    Maybe(Box<Kind>),
    /// `k -> Type`
    Former(Box<Kind>),
    Pair(Box<Kind>, Box<Kind>),
}

const TYPE: Kind = Kind::Simple("Type");
const NAT: Kind = Kind::Simple("Nat");
const BOOL: Kind = Kind::Simple("Bool");
const K: Kind = Kind::Variable("k");

impl Kind {
    fn text(&self) -> String {
        match self {
            Self::Simple(name) | Self::Variable(name) => (*name).to_owned(),
            Self::List(element) => format!("[{}]", element.text()),
            Self::Maybe(element) => format!("(Maybe {})", element.text()),
            Self::Former(argument) => format!("({} -> Type)", argument.text()),
            Self::Pair(first, second) => format!("({}, {})", first.text(), second.text()),
        }
    }

    /// With `value` for `k`.
    fn at(&self, value: &Self) -> Self {
        let inner = |kind: &Self| Box::new(kind.at(value));
        match self {
            Self::Variable("k") => value.clone(),
            Self::Simple(_) | Self::Variable(_) => self.clone(),
            Self::List(element) => Self::List(inner(element)),
            Self::Maybe(element) => Self::Maybe(inner(element)),
            Self::Former(argument) => Self::Former(inner(argument)),
            Self::Pair(first, second) => Self::Pair(inner(first), inner(second)),
        }
    }
}

#[derive(Clone)]
struct Family {
    name: String,
    parameters: Vec<Kind>,
    result: Kind,
    /// Whether `k` is written, and so can be given with `@`.
    names_its_kind: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Pattern,
    RightSide,
    Wanted,
}

struct Generator {
    rng: Rng,
    families: Vec<Family>,
    variables: Vec<(String, Kind)>,
    /// The few kinds at which this module is used.
    kinds: Vec<Kind>,
}

pub struct Kinded {
    pub module: String,
    pub wanteds: Vec<(String, String)>,
}

pub const HEADER: &str = "{-# LANGUAGE Haskell2010, DataKinds, PolyKinds, TypeFamilies, TypeOperators, \
    UndecidableInstances, StandaloneKindSignatures, CUSKs, TypeApplications, FlexibleInstances, \
    MultiParamTypeClasses, AllowAmbiguousTypes, EmptyCase #-}";
pub const IMPORTS: &str = "import Data.Kind\nimport Data.Proxy\nimport GHC.TypeLits";

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn used_kind(&mut self) -> Kind {
        self.pick(&self.kinds.clone())
    }

    fn variable(&mut self, kind: &Kind, place: Place) -> Option<String> {
        let fitting = self.variables.iter().filter(|variable| variable.1 == *kind);
        let mut names: Vec<String> = fitting.map(|variable| variable.0.clone()).collect();
        if place != Place::RightSide && (names.is_empty() || self.rng.u32(..4) > 0) {
            names = vec![format!("x{}", self.variables.len())];
            self.variables.push((names[0].clone(), kind.clone()));
        }
        self.rng.choice(names)
    }

    fn constructed(&mut self, kind: &Kind, depth: usize, place: Place) -> Option<String> {
        let is_leaf = depth == 0 || self.rng.u32(..5) < 2;
        let (other, form) = (self.used_kind(), self.rng.u32(..4));
        let mut part = |kind: &Kind| self.term(kind, depth.saturating_sub(1), place);
        let leaves: &[&str] = match kind {
            Kind::Simple("Type") if is_leaf => &["Int", "Bool", "()"],
            Kind::Simple("Type") if form == 0 => return Some(format!("[{}]", part(kind)?)),
            Kind::Simple("Type") => {
                let former = part(&Kind::Former(Box::new(other.clone())))?;
                return Some(format!("({former} {})", part(&other)?));
            }
            Kind::Simple("Nat") => &["0", "1"],
            Kind::Simple("Bool") => &["'True", "'False", "True"],
            Kind::Simple(_) => &["\"a\"", "\"b\""],
            Kind::Variable(_) => return None,
            Kind::List(_) if is_leaf => &["'[]"],
            Kind::List(element) => {
                return Some(format!("({} ': {})", part(element)?, part(kind)?));
            }
            Kind::Maybe(_) if is_leaf => &["'Nothing"],
            Kind::Maybe(element) => return Some(format!("('Just {})", part(element)?)),
            Kind::Former(argument) if **argument == TYPE => &["Maybe", "Proxy", "Box", "[]"],
            Kind::Former(_) => &["Proxy", "Box"],
            Kind::Pair(first, second) => {
                return Some(format!("'( {}, {})", part(first)?, part(second)?));
            }
        };
        Some(self.pick(leaves).to_owned())
    }

    fn call(&mut self, family: &Family, at: &Kind, depth: usize, place: Place) -> Option<String> {
        let mut words = vec![family.name.clone()];
        if family.names_its_kind && self.rng.u32(..5) == 0 {
            words.push(format!("@{}", at.text()));
        }
        for parameter in &family.parameters {
            words.push(self.term(&parameter.at(at), depth, place)?);
        }
        Some(words.join(" "))
    }

    fn call_of_kind(&mut self, kind: &Kind, depth: usize, place: Place) -> Option<String> {
        let family = self.rng.choice(&self.families)?.clone();
        let at = [self.used_kind(), kind.clone()]
            .into_iter()
            .find(|at| family.result.at(at) == *kind)?;
        Some(format!("({})", self.call(&family, &at, depth, place)?))
    }

    fn term(&mut self, kind: &Kind, depth: usize, place: Place) -> Option<String> {
        let variables = if place == Place::Wanted { 1 } else { 5 };
        let chosen = match self.rng.u32(..10) {
            roll if roll < variables => self.variable(kind, place),
            8.. if depth > 0 && place != Place::Pattern => {
                self.call_of_kind(kind, depth - 1, place)
            }
            _ => None,
        };
        let term = chosen
            .or_else(|| self.constructed(kind, depth, place))
            .or_else(|| self.variable(kind, place))?;
        let may_annotate = place != Place::RightSide && !kind.text().contains('k');
        let is_vague = !term.starts_with(['I', 'T', '0', '1', '"']);
        let is_annotated = may_annotate && is_vague && self.rng.u32(..3) > 0;
        Some(if is_annotated { format!("({term} :: {})", kind.text()) } else { term })
    }

    fn equation(&mut self, family: &Family, at: &Kind) -> Option<String> {
        self.variables.clear();
        let left = self.call(family, at, 1, Place::Pattern)?;
        Some(format!("{left} = {}", self.term(&family.result.at(at), 1, Place::RightSide)?))
    }

    fn family(&mut self) -> String {
        let boxed = || Box::new(K);
        let shapes = [K, K, Kind::List(boxed()), Kind::Maybe(boxed()), Kind::Former(boxed())];
        let mut parameters = vec![self.pick(&shapes)];
        if self.rng.u32(..3) == 0 {
            parameters.push(self.pick(&[K, TYPE, BOOL]));
        }
        let result = self.pick(&[NAT, NAT, BOOL, TYPE, K, Kind::List(boxed())]);
        if result.text().contains('k') && self.rng.u32(..4) == 0 {
            parameters.clear();
        }
        let style = self.rng.u32(..if parameters.is_empty() { 4 } else { 5 });
        let name = format!("F{}", self.families.len());
        let family = Family { name, parameters, result, names_its_kind: style < 4 };
        let text = self.declaration(&family, style);
        self.families.push(family);
        text
    }

    fn declaration(&mut self, family: &Family, style: u32) -> String {
        let Family { name, parameters, result, .. } = family;
        let result = result.text();
        let each = |write: fn(usize, String) -> String| -> String {
            parameters.iter().enumerate().map(|(index, kind)| write(index, kind.text())).collect()
        };
        let bare = each(|index, _| format!(" p{index}"));
        let annotated = each(|index, kind| format!(" (p{index} :: {kind})"));
        let arrows = each(|_, kind| format!("{kind} -> "));
        let head = match style {
            0 => format!("type {name} :: {arrows}{result}\ntype family {name}{bare} where"),
            1 => format!("type family {name}{annotated} :: {result} where"),
            2 => format!("type family {name}{annotated} :: {result}"),
            3 => format!("class C{name} k where\n  type {name}{annotated} :: {result}"),
            _ => format!("type family {name}{bare} where"),
        };
        let mut kinds = match style {
            0 | 1 => vec![self.used_kind(), self.used_kind(), K, self.used_kind(), K],
            2 | 3 => self.kinds.clone(),
            _ => vec![K; 3],
        };
        kinds.truncate(self.rng.usize(2..=kinds.len()));
        let mut lines = vec![head];
        for at in kinds {
            let Some(equation) = self.equation(family, &at) else { continue };
            lines.push(match style {
                2 => format!("type instance {equation}"),
                3 => format!("instance C{name} {} where\n  type {equation}", at.text()),
                _ => format!("  {equation}"),
            });
        }
        lines.join("\n") + "\n"
    }

    fn wanted(&mut self) -> Option<(String, String)> {
        self.variables.clear();
        let family = self.pick(&self.families.clone());
        let at = self.used_kind();
        let kind = family.result.at(&at);
        let left = self.call(&family, &at, 2, Place::Wanted)?;
        let depth = self.rng.usize(..2);
        let right = self.term(&kind, depth, Place::Wanted)?;
        Some((format!("({left} :: {})", kind.text()), right))
    }
}

impl Kinded {
    pub fn new(seed: u64, wanteds: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut kinds = vec![
            TYPE,
            BOOL,
            NAT,
            Kind::Simple("Symbol"),
            Kind::List(Box::new(TYPE)),
            Kind::Maybe(Box::new(BOOL)),
            Kind::Former(Box::new(TYPE)),
            Kind::Pair(Box::new(NAT), Box::new(TYPE)),
        ];
        rng.shuffle(&mut kinds);
        kinds.truncate(3);
        let mut generator = Generator { rng, families: Vec::new(), variables: Vec::new(), kinds };
        let families: String = (0..4).map(|_| generator.family()).collect();
        Self {
            module: format!(
                "{HEADER}\nmodule M where\n{IMPORTS}\ndata Box (a :: k) = MkBox\n{families}"
            ),
            wanteds: (0..wanteds).filter_map(|_| generator.wanted()).collect(),
        }
    }
}
