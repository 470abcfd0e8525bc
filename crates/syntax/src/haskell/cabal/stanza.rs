//! The fields of a stanza that count, once its imports and conditionals are resolved.

use rustc_hash::FxHashMap;

use super::condition::{Flags, evaluate};
use super::fields::{Element, Field, Section};
use crate::error::{Cite, Diagnostic};
use crate::haskell::versions::Version;
use crate::limits::{Interrupt, Meter};
use crate::resolve::context::ImportOptions;

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub field: &'a Field<'a>,
    /// Whether it stands under a flag that Cabal's solver may turn round.
    pub is_tentative: bool,
}

/// Cabal puts all unconditional fields first, wherever they stand.
#[derive(Default)]
pub(super) struct Stanza<'a> {
    plain: Vec<Entry<'a>>,
    conditional: Vec<Entry<'a>>,
}

impl<'a> Stanza<'a> {
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.plain.into_iter().chain(self.conditional)
    }
}

pub(super) struct Resolver<'a> {
    pub search: &'a ImportOptions,
    /// The `cabal-version`, which decides what Cabal ignores.
    pub format: Version,
    pub flags: Flags,
    pub common: FxHashMap<&'a str, Result<Stanza<'a>, Diagnostic>>,
    /// Common stanzas that import each other could double the fields again and again.
    pub meter: Meter<Interrupt>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Resolver<'a> {
    pub fn is_at_least(&self, format: [u32; 2]) -> bool {
        self.format[..] >= format[..]
    }

    /// Warns of what Cabal passes over, as Cabal does.
    pub fn ignore(&mut self, warning: Diagnostic) {
        let topic = format!("{}:{}", warning.file(), warning.line());
        self.warnings.push(warning.about(&topic));
    }

    pub fn resolve(
        &mut self,
        elements: &'a [Element<'a>],
        may_import: bool,
    ) -> Result<Stanza<'a>, Diagnostic> {
        let mut stanza = Stanza::default();
        let mut may_import = may_import && self.is_at_least([2, 2]);
        let mut chain = None;
        for element in elements {
            match element {
                Element::Field(field) if field.name == "import" && may_import => {
                    self.import(field, &mut stanza)?;
                    continue;
                }
                Element::Field(field) if field.name == "import" => {
                    let message = "Cabal ignores this import: it must come first, and needs cabal-version 2.2, or 3.0 in a conditional";
                    self.ignore(field.origin.diagnostic(message));
                }
                Element::Field(field) => {
                    stanza.plain.push(Entry { field, is_tentative: false });
                    chain = None;
                }
                Element::Section(section) => chain = self.branch(section, chain, &mut stanza)?,
            }
            may_import = false;
        }
        Ok(stanza)
    }

    fn import(&mut self, field: &Field<'_>, stanza: &mut Stanza<'a>) -> Result<(), Diagnostic> {
        for name in field.words()? {
            let missing = || field.origin.diagnostic(format!("no common stanza above is `{name}`"));
            let common = self.common.get(name.as_str()).ok_or_else(missing)?;
            let common = common.as_ref().map_err(Diagnostic::clone)?;
            for Entry { field, .. } in common.plain.iter().chain(&common.conditional) {
                self.meter.spend(1 + field.lines.iter().map(|line| line.text.len()).sum::<usize>());
            }
            if self.meter.is_exhausted() {
                return Err(field.origin.diagnostic("these imports are too large, or time is up"));
            }
            stanza.plain.extend(&common.plain);
            stanza.conditional.extend(&common.conditional);
        }
        Ok(())
    }

    /// Adds the section's fields if it is the branch to take. Gives the chain that an `else` would continue.
    fn branch(
        &mut self,
        section: &'a Section<'a>,
        chain: Option<Chain>,
        stanza: &mut Stanza<'a>,
    ) -> Result<Option<Chain>, Diagnostic> {
        let mut chain = match (section.name.as_str(), chain) {
            ("if", _) => Chain::default(),
            ("elif", Some(chain)) if self.is_at_least([2, 2]) => chain,
            ("else", Some(chain)) if section.arguments.is_empty() => chain,
            ("else", Some(_)) => {
                return Err(section.origin.diagnostic("`else` takes no condition"));
            }
            (name, _) => {
                self.ignore(section.origin.diagnostic(format!("Cabal ignores `{name}` here")));
                return Ok(None);
            }
        };
        if chain.takes(section, &self.flags, self.search)? {
            let inner = self.resolve(&section.elements, self.is_at_least([3, 0]))?;
            stanza.conditional.extend(inner.entries().map(|entry| Entry {
                is_tentative: entry.is_tentative || chain.has_automatic_flag,
                ..entry
            }));
        }
        Ok((section.name != "else").then_some(chain))
    }
}

/// An `if` and the `elif` after it, as far as they have been read.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    is_settled: bool,
    has_automatic_flag: bool,
}

impl Chain {
    /// Whether this next branch is the one to take.
    pub fn takes(
        &mut self,
        section: &Section<'_>,
        flags: &Flags,
        search: &ImportOptions,
    ) -> Result<bool, Diagnostic> {
        if self.is_settled || section.name == "else" {
            return Ok(!self.is_settled);
        }
        let outcome = evaluate(section, flags, search)?;
        self.has_automatic_flag |= outcome.has_automatic_flag;
        self.is_settled = outcome.holds;
        Ok(outcome.holds)
    }
}
