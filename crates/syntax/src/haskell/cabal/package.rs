//! A `.cabal` file: its name and version, its flags and its components.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::component::Component;
use super::condition::{Flag, Flags};
use super::fields::{Element, Field, Section, parse};
use super::project::Project;
use super::stanza::Resolver;
use super::values::Dependency;
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::haskell::versions::{Version, boot_libraries, parse_version};
use crate::lex::decode::read_import;
use crate::limits::{Interrupt, Meter};
use crate::resolve::context::ImportOptions;

/// The first `cabal-version` whose fields famsat does not know.
const UNKNOWN_FORMAT: [u32; 2] = [3, 17];

/// The bytes that imports of common stanzas may add to one package.
const MAX_IMPORTED: usize = 1 << 22;

const COMPONENTS: [&str; 5] =
    ["library", "executable", "test-suite", "benchmark", "foreign-library"];

pub(crate) struct Package {
    pub file: FileName,
    pub folder: PathBuf,
    pub name: String,
    pub version: Option<Version>,
    /// Whether a script takes part in the build, and so may add options.
    pub has_script: bool,
    /// If the file is not understood, one that holds the fault stands for them all.
    pub components: Vec<Component>,
    pub project: Option<Rc<Project>>,
}

impl Package {
    /// `paths` are the `.cabal` files of one folder, of which there is at least one.
    pub fn read(
        paths: &[PathBuf],
        project: Option<Rc<Project>>,
        search: &ImportOptions,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut package = Self {
            file: FileName::new(paths[0].to_string_lossy()),
            folder: paths[0].parent().unwrap_or(Path::new("")).to_owned(),
            name: String::new(),
            version: None,
            has_script: false,
            components: Vec::new(),
            project,
        };
        let start = Origin::at(package.file, 1, 1);
        let mut folders = vec![PathBuf::new()];
        let read = read_import(&*search.files, &paths[0], &start, warnings).and_then(|text| {
            folders.extend(likely_folders(&text));
            package.fill(&text, search, interrupt, warnings)
        });
        let rival = paths.get(1).map(|_| start.diagnostic("this folder has another .cabal file"));
        let of_project = package.project.as_ref().and_then(|project| project.fault.clone());
        if let Some(fault) = read.err().or(rival).or(of_project) {
            package.components.push(Component { folders, ..Component::default() });
            for component in &mut package.components {
                component.fault = Some(fault.clone());
            }
        }
        package
    }

    fn fill(
        &mut self,
        text: &str,
        search: &ImportOptions,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let elements = parse(text, self.file)?;
        let mut format = vec![1, 0];
        // Cabal ignores the fields that follow a section.
        for field in elements.iter().map_while(Element::field) {
            self.describe(field, &mut format)?;
        }
        let sections = || elements.iter().filter_map(Element::section);
        let mut resolver = Resolver {
            search,
            format,
            flags: self.flags(sections())?,
            common: Default::default(),
            meter: Meter::new(interrupt.clone(), MAX_IMPORTED),
            warnings: Vec::new(),
        };
        let extra = self.project.as_ref().map(|project| project.ghc_options(&self.name));
        for section in sections() {
            if section.name == "common" {
                let stanza = resolver.resolve(&section.elements, true);
                if resolver.common.insert(name_of(section)?, stanza).is_some() {
                    return Err(section.origin.diagnostic("another common stanza has this name"));
                }
            } else if COMPONENTS.contains(&section.name.as_str()) {
                let extra = extra.as_deref().unwrap_or_default();
                let mut component = Component::read(section, &mut resolver, extra);
                if section.name == "library" {
                    let name = section.arguments.first().copied().unwrap_or(&self.name);
                    component.library = Some(name.to_owned());
                }
                self.components.push(component);
            }
        }
        if !resolver.is_at_least([3, 4]) {
            self.qualify_own_libraries();
        }
        warnings.append(&mut resolver.warnings);
        if let Some(fault) = self.excluded_outsider(search) {
            for component in &mut self.components {
                component.fault.get_or_insert_with(|| fault.clone());
            }
        }
        Ok(())
    }

    /// A bound under an automatic flag that excludes a library of GHC, or all that the project allows.
    fn excluded_outsider(&self, search: &ImportOptions) -> Option<Diagnostic> {
        let boot = boot_libraries(search.ghc);
        self.turned_flag(|needed| {
            let shipped = boot.iter().find(|(name, _)| needed.package == *name).map(|own| &own.1);
            let pinned = self.project.as_ref().and_then(|own| own.constraints.get(&needed.package));
            shipped.into_iter().chain(pinned).any(|range| !needed.versions.meets(range))
        })
    }

    /// Cabal turns an automatic flag round, for the whole package, to avoid a dependency that cannot be met.
    pub fn turned_flag(&self, is_unmet: impl Fn(&Dependency) -> bool) -> Option<Diagnostic> {
        self.components.iter().find_map(|component| {
            let mut tentative = component.tentative.iter();
            let (_, origin) = tentative.find(|(at, _)| is_unmet(&component.dependencies[*at]))?;
            Some(
                origin.diagnostic(
                    "this excludes the version at hand, so Cabal may turn a flag round",
                ),
            )
        })
    }

    fn describe(&mut self, field: &Field<'_>, format: &mut Version) -> Result<(), Diagnostic> {
        let text = field.text();
        match field.name.as_str() {
            "name" => self.name = text,
            "version" => self.version = parse_version(&text),
            "build-type" => self.has_script = text != "Simple",
            "cabal-version" => {
                let least = text.trim_start_matches(['>', '=', ' ']).split([' ', '&']).next();
                let known = least.and_then(parse_version).filter(|v| v[..] < UNKNOWN_FORMAT[..]);
                *format = known.ok_or_else(|| field.not_understood())?;
                format.push(0);
            }
            "exposed-modules" | "executable" => {
                return Err(field
                    .origin
                    .diagnostic("famsat does not read the format without sections"));
            }
            _ => {}
        }
        Ok(())
    }

    fn flags<'a>(
        &mut self,
        sections: impl Iterator<Item = &'a Section<'a>>,
    ) -> Result<Flags, Diagnostic> {
        let mut flags = Flags::default();
        for section in sections {
            self.has_script |= section.name == "custom-setup";
            if section.name != "flag" {
                continue;
            }
            let mut flag = Flag { value: Some(true), is_automatic: true };
            for field in section.fields() {
                match field.name.as_str() {
                    "default" => flag.value = Some(field.boolean()?),
                    "manual" => flag.is_automatic = !field.boolean()?,
                    _ => {}
                }
            }
            let name = name_of(section)?.to_lowercase();
            if let Some(value) = self.project.as_ref().and_then(|own| own.flag(&self.name, &name)) {
                flag = Flag { value, is_automatic: false };
            }
            if flags.insert(name, flag).is_some() {
                return Err(section.origin.diagnostic("another flag has this name"));
            }
        }
        Ok(flags)
    }

    /// Before `cabal-version` 3.4, the bare name of an internal library hides a package of that name.
    fn qualify_own_libraries(&mut self) {
        let names: FxHashSet<String> =
            self.components.iter().filter_map(|component| component.library.clone()).collect();
        for dependency in self.components.iter_mut().flat_map(|own| &mut own.dependencies) {
            if names.contains(&dependency.package) {
                dependency.package.clone_from(&self.name);
            }
        }
    }
}

/// Lets the modules of a file that does not parse be found, and so be known to be in doubt.
fn likely_folders(text: &str) -> impl Iterator<Item = PathBuf> {
    let fields = text.lines().filter_map(|line| line.split_once(':'));
    let listed = fields.filter(|(name, _)| name.trim().eq_ignore_ascii_case("hs-source-dirs"));
    listed.flat_map(|(_, value)| value.split([' ', '\t', ',', '"'])).map(PathBuf::from)
}

fn name_of<'a>(section: &Section<'a>) -> Result<&'a str, Diagnostic> {
    match section.arguments[..] {
        [name] => Ok(name),
        _ => Err(section.origin.diagnostic("this section takes one name")),
    }
}
