//! Enters what each module declares in the catalogue, with the type or class that each child belongs to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::module::Module;
use crate::lex::lexer::Token;
use crate::parse::declaration::{DataForm, Declaration, Span, Subject};
use crate::resolve::catalogue::{Catalogue, Namespace};
use crate::resolve::definitions::Definitions;
use crate::resolve::library::Library;
use crate::resolve::scope::{Binding, Entity, Fixity, Scope};
use crate::resolve::sets::{Set, Sets};
use crate::term::Terms;

/// What one module declares.
#[derive(Default)]
pub(super) struct Declared {
    /// By bare name.
    pub scope: Scope,
    pub positions: Vec<usize>,
    /// Their families are found once the module's imports are.
    pub instances: Vec<DataInstance>,
}

pub(super) struct DataInstance {
    pub left: Span,
    /// The head of the class instance that it stands in.
    pub within: Option<Span>,
    pub constructors: Vec<usize>,
}

/// The data constructors of a type, or the families of a class.
#[derive(Default)]
struct Children {
    set: Set,
    /// Few sets are ever asked for, so these are not yet in it.
    pending: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Entities {
    pub catalogue: Catalogue,
    /// By the [key](Self::key) of the parent.
    children: FxHashMap<Arc<str>, Children>,
    /// The entities that several modules may enter: GHC's, and unread ones.
    entered: FxHashMap<(Namespace, Arc<str>, Arc<str>), usize>,
}

impl Entities {
    /// The full name of a parent. An unread one has no sure full name, so its bare one serves.
    pub fn key(&self, position: usize) -> Arc<str> {
        let entry = &self.catalogue.entries[position];
        match entry.is_unread() {
            true => Self::unread_key(&entry.name),
            false => Arc::clone(&entry.binding.full_name),
        }
    }

    pub fn unread_key(bare: &str) -> Arc<str> {
        format!("?{bare}").into()
    }

    pub fn adopt(&mut self, parent: Arc<str>, children: &[usize]) {
        self.children.entry(parent).or_default().pending.extend(children);
    }

    pub fn children(&mut self, parent: &str, sets: &mut Sets) -> Set {
        let Some(children) = self.children.get_mut(parent) else { return Set::EMPTY };
        let pending = sets.of(children.pending.drain(..));
        children.set = sets.union(children.set, pending);
        children.set
    }

    /// The position of an entity that may have one already.
    pub fn enter(&mut self, namespace: Namespace, name: &Arc<str>, binding: &Binding) -> usize {
        let key = (namespace, Arc::clone(name), Arc::clone(&binding.full_name));
        let add = || self.catalogue.add(namespace, Arc::clone(name), binding.clone());
        *self.entered.entry(key).or_insert_with(add)
    }

    fn associate(&mut self, class: Entity, family: usize) {
        if let Entity::Constructor(class) = class {
            let name = Arc::clone(&self.catalogue.entries[family].name);
            self.catalogue.classes.entry(class).or_default().insert(name, family);
        }
    }

    pub fn library(&mut self, module: &str, library: &mut Library, terms: &mut Terms) -> Declared {
        let mut parents: FxHashMap<Arc<str>, Arc<str>> = FxHashMap::default();
        let scope = library.exports(terms, module, &mut parents);
        let mut positions = Vec::new();
        for (namespace, table) in Namespace::BOTH.into_iter().zip([&scope.types, &scope.promoted]) {
            for (name, binding) in table {
                let position = *positions.push_mut(self.enter(namespace, name, binding));
                let Some(parent) = parents.get(&binding.full_name) else { continue };
                self.adopt(Arc::clone(parent), &[position]);
                if namespace == Namespace::Type
                    && let Some(class) =
                        scope.types.values().find(|class| class.full_name == *parent)
                {
                    self.associate(class.entity, position);
                }
            }
        }
        Declared { scope, positions, instances: Vec::new() }
    }

    pub fn module(&mut self, module: &Module, definitions: &mut Definitions) -> Declared {
        let declared = |namespace| {
            module
                .unit
                .fixities(namespace)
                .map(move |(name, fixity)| ((namespace, name.into()), fixity))
        };
        let fixities = Namespace::BOTH.into_iter().flat_map(declared).collect();
        let mut declarer = Declarer { entities: self, module, fixities, own: Declared::default() };
        declarer.types(definitions);
        declarer.constructors(definitions);
        declarer.own
    }
}

struct Declarer<'a> {
    entities: &'a mut Entities,
    module: &'a Module,
    fixities: FxHashMap<(Namespace, Arc<str>), Fixity>,
    own: Declared,
}

impl Declarer<'_> {
    fn full_name(&self, name: Token) -> String {
        format!("{}{}.{}", self.module.name, self.module.suffix, self.module.unit.name(name))
    }

    fn own_type(&self, name: Token) -> Option<&Binding> {
        self.own.scope.types.get(&*self.module.unit.name(name))
    }

    /// Returns the position, unless the name is declared already.
    fn add(&mut self, namespace: Namespace, name: Token, mut binding: Binding) -> Option<usize> {
        let name: Arc<str> = self.module.unit.name(name).into();
        let table = match namespace {
            Namespace::Type => &mut self.own.scope.types,
            Namespace::Constructor => &mut self.own.scope.promoted,
        };
        if table.contains_key(&name) {
            return None;
        }
        binding.fixity =
            self.fixities.get(&(namespace, Arc::clone(&name))).copied().unwrap_or(binding.fixity);
        table.insert(Arc::clone(&name), binding.clone());
        Some(*self.own.positions.push_mut(self.entities.catalogue.add(namespace, name, binding)))
    }

    fn types(&mut self, definitions: &mut Definitions) {
        let (unit, mut associated) = (&self.module.unit, Vec::new());
        for declaration in &unit.declarations {
            let Some(head) = declaration.head().filter(|head| self.own_type(head.name).is_none())
            else {
                continue;
            };
            let full_name = self.full_name(head.name);
            let binding = match declaration {
                Declaration::Family(family) => definitions.declare_family(unit, family, &full_name),
                Declaration::Synonym(..) => definitions.declare_synonym(head, &full_name),
                _ => definitions.declare_constructor(&full_name),
            };
            associated.extend(head.class.zip(self.add(Namespace::Type, head.name, binding)));
        }
        for (class, family) in associated {
            let Some(class) = self.own_type(class).cloned() else { continue };
            self.entities.adopt(class.full_name, &[family]);
            self.entities.associate(class.entity, family);
        }
    }

    fn constructors(&mut self, definitions: &mut Definitions) {
        let unit = &self.module.unit;
        for declaration in &unit.declarations {
            let Declaration::Data(data) = declaration else { continue };
            let namespace = if data.form == DataForm::TypeLevel {
                Namespace::Type
            } else {
                Namespace::Constructor
            };
            let mut constructors = Vec::new();
            for name in data.constructors.iter().map(|constructor| constructor.name) {
                // A tick tells a constructor from a type of its name.
                let tick = if self.own_type(name).is_some() { "'" } else { "" };
                let binding =
                    definitions.declare_constructor(&format!("{tick}{}", self.full_name(name)));
                constructors.extend(self.add(namespace, name, binding));
            }
            match &data.subject {
                Subject::Declared(head) => {
                    self.entities.adopt(self.full_name(head.name).into(), &constructors)
                }
                Subject::Instance(left, within) => {
                    let (left, within) = (left.clone(), within.clone());
                    self.own.instances.push(DataInstance { left, within, constructors });
                }
            }
        }
    }
}
