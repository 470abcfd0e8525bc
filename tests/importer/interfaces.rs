//! Import declarations and export lists.

use crate::base;
use crate::generator::Generator;
use crate::scope::Qualifier;
use crate::types::{Name, Namespace};

pub struct Interface {
    pub module: &'static str,
    pub exports: Vec<Name>,
}

/// An entry of an import or export list, and the names that it stands for.
type Item = (String, Vec<Name>);

fn has_clash(names: &[Name]) -> bool {
    names.iter().any(|name| names.iter().any(|other| other != name && other.is_namesake(*name)))
}

fn entry(name: Name, qualifier: Qualifier) -> String {
    let dot = if qualifier.is_empty() { "" } else { "." };
    let text = format!("{qualifier}{dot}{}", name.text);
    if name.is_operator() && name.namespace == Namespace::Type {
        format!("type ({text})")
    } else if name.is_operator() {
        format!("({text})")
    } else {
        text
    }
}

impl Generator {
    /// Those that a list can name without their parent.
    fn listable(&self, names: &[Name]) -> Vec<Name> {
        let mut names = names.to_vec();
        names.retain(|name| name.namespace == Namespace::Type && name.parent.is_none());
        names.retain(|name| name.text != "*" || !self.dialect.has("StarIsType"));
        names
    }

    /// `T`, `T (..)` or `T (A)`.
    fn item(&mut self, name: Name, qualifier: Qualifier, available: &[Name]) -> Item {
        let mut names: Vec<Name> =
            available.iter().copied().filter(|child| child.is_child_of(name)).collect();
        // GHC takes the `A` of `T (A)` for a data constructor if it can, even one of another type.
        let is_shared = |child: Name| {
            available
                .iter()
                .any(|other| other.text == child.text && other.namespace != child.namespace)
        };
        let children = if names.is_empty() || self.chance(10) {
            names.clear();
            String::new()
        } else if self.chance(20) && !names[0].is_operator() && !is_shared(names[0]) {
            names.truncate(1);
            format!(" ({})", entry(names[0], ""))
        } else {
            " (..)".to_owned()
        };
        names.push(name);
        (entry(name, qualifier) + &children, names)
    }

    /// An import list, a `hiding` list or neither, and the names that it lets in.
    fn selection(&mut self, exports: &[Name]) -> Item {
        let (keyword, percent) = match self.rng.u32(..4) {
            0 => ("", 65),
            1 => (" hiding", 35),
            _ => return (String::new(), exports.to_vec()),
        };
        let (mut texts, mut listed) = (Vec::new(), Vec::new());
        for name in self.listable(exports) {
            if !self.chance(percent) {
                continue;
            }
            let (text, names) = self.item(name, "", exports);
            if !keyword.is_empty() && names.len() == 1 {
                // Hiding a bare name hides a data constructor of that name too.
                listed.extend(exports.iter().filter(|other| other.text == name.text));
            }
            texts.push(text);
            listed.extend(names);
        }
        let names = exports.iter().filter(|name| listed.contains(*name) == keyword.is_empty());
        (format!("{keyword} ({})", texts.join(", ")), names.copied().collect())
    }

    fn import(
        &mut self,
        module: &'static str,
        alias: Qualifier,
        is_open: bool,
        item: Item,
    ) -> String {
        let (list, names) = item;
        for name in names {
            self.scope.add(alias, name);
            if is_open {
                self.scope.add("", name);
            }
        }
        let target = if is_open {
            module.to_owned()
        } else if self.rng.bool() {
            self.dialect.enable("ImportQualifiedPost");
            format!("{module} qualified")
        } else {
            format!("qualified {module}")
        };
        let renaming = if alias == module { String::new() } else { format!(" as {alias}") };
        format!("import {target}{renaming}{list}\n")
    }

    pub fn import_qualified(&mut self, interface: &Interface) -> String {
        let Interface { module, exports } = interface;
        self.import(module, module, false, (String::new(), exports.clone()))
    }

    /// Each module is imported whole and has a qualifier of its own, so all its names can be spelt.
    pub fn import_libraries(&mut self) -> String {
        // The Prelude's import is implicit.
        self.import("Prelude", "Prelude", true, (String::new(), base::exports("Prelude")));
        let mut text = String::new();
        for (module, alias) in base::MODULES.into_iter().zip(["K", "P", "L", "N", "E", "R"]) {
            let (alias, is_open) = (self.pick(&[module, alias, alias]), self.chance(65));
            text += &self.import(module, alias, is_open, (String::new(), base::exports(module)));
        }
        text
    }

    /// The alias may be shared, or be the name of another module.
    pub fn import_somehow(&mut self, interface: &Interface) -> (String, Qualifier) {
        let alias = self.pick(&[interface.module, interface.module, "X", "X", "Y", "A"]);
        let (is_open, item) = (self.chance(45), self.selection(&interface.exports));
        (self.import(interface.module, alias, is_open, item), alias)
    }

    /// The export list, if there is one, and what the module exports.
    pub fn export_list(&mut self, aliases: &[Qualifier]) -> Item {
        let own = self.scope.module;
        // Without a list, a data instance's constructors take their family with them.
        let mut implicit = [self.scope.exported_as(own), self.scope.constructed.clone()].concat();
        implicit.sort();
        implicit.dedup();
        if self.chance(40) && !has_clash(&implicit) {
            return (String::new(), implicit);
        }
        let available: Vec<Name> = self.scope.names().into_iter().collect();
        let mut items: Vec<Item> = Vec::new();
        for &alias in [own].iter().chain(aliases) {
            if self.chance(40) {
                items.push((format!("module {alias}"), self.scope.exported_as(alias)));
            }
        }
        for name in self.listable(&available) {
            let is_library = !base::exports(name.module).is_empty();
            let percent = if name.module == own { 92 } else { 25 };
            if let Some(qualifier) = self.rng.choice(self.scope.qualifiers(name))
                && !is_library
                && self.chance(percent)
            {
                items.push(self.item(name, qualifier, &available));
            }
        }
        let (mut texts, mut exports) = (Vec::new(), Vec::<Name>::new());
        for (text, names) in items {
            let all = [&exports[..], &names].concat();
            if !has_clash(&all) {
                texts.push(text);
                exports = all;
            }
        }
        exports.sort();
        exports.dedup();
        (format!(" ({})", texts.join(", ")), exports)
    }
}
