//! The macros that a module starts with: those of its options, of GHC and of Cabal.

use std::path::PathBuf;
use std::rc::Rc;

use super::macros::{Macro, Macros, Meaning};
use super::source::{Source, split_name};
use crate::error::{Cite, Diagnostic};
use crate::haskell::options::{Options, Word};
use crate::haskell::versions::{Range, show_version};
use crate::limits::Interrupt;
use crate::resolve::context::ImportOptions;

/// GCC's own. Their values depend on where and when the module is compiled.
const BUILT_IN: &str = "__FILE__ __BASE_FILE__ __LINE__ __DATE__ __TIME__ __TIMESTAMP__ __COUNTER__ \
    __INCLUDE_LEVEL__";

const MIN_VERSION_OF_GHC: &str = "MIN_VERSION_GLASGOW_HASKELL(a,b,c,d)=(\
    (a)*100+(b) < __GLASGOW_HASKELL__ || (a)*100+(b) == __GLASGOW_HASKELL__ && \
    ((c) < __GLASGOW_HASKELL_PATCHLEVEL1__ || (c) == __GLASGOW_HASKELL_PATCHLEVEL1__ && (d) <= 0))";

/// How a module is built, apart from its options.
pub(crate) struct Environment<'a> {
    pub search: &'a ImportOptions,
    pub interrupt: &'a Interrupt,
    /// The folder in which GHC runs.
    pub folder: PathBuf,
    /// Where included files are looked for last.
    pub given: &'a [PathBuf],
    /// The packages that have version macros.
    pub versions: &'a [(String, Range)],
    /// The version of the module's own package.
    pub own_version: Option<&'a [u32]>,
    /// Whether the build has no options and no packages but those that famsat sees.
    pub is_closed: bool,
}

/// What CPP's arguments ask for.
pub(super) struct Setup {
    pub macros: Macros,
    pub folders: Vec<PathBuf>,
    /// The files to include before the module.
    pub preludes: Vec<Word>,
    pub fault: Option<Diagnostic>,
}

impl Setup {
    /// The first `of_package` arguments are the package's, and famsat's own `-D` come after them.
    pub fn new(options: &Options, of_package: usize, environment: &Environment<'_>) -> Self {
        let macros = Macros::new(environment.is_closed);
        let mut setup = Self { macros, folders: Vec::new(), preludes: Vec::new(), fault: None };
        if let Some(Word { text, origin }) = &options.cpp_program {
            setup.fault = Some(origin.diagnostic(format!("famsat does not run `{text}`")));
        }
        let defines = &environment.search.defines;
        setup.arguments(&options.cpp[..of_package], environment);
        for define in defines {
            setup.define(define);
        }
        setup.arguments(&options.cpp[of_package..], environment);
        setup.predefine(environment);
        // GHC's macros win over any option, but the user of famsat has the last word on them.
        let is_predefined = |define: &&String| {
            ["__", "MIN_VERSION_", "VERSION_"].iter().any(|start| define.starts_with(start))
        };
        for define in defines.iter().filter(is_predefined) {
            setup.define(define);
        }
        let named = options.include_folders.iter().map(|name| environment.folder.join(name));
        setup.folders.extend(named.chain(environment.given.iter().cloned()));
        setup
    }

    /// Takes `NAME` or `NAME=text`, as after `-D`. Returns whether it is one of these.
    fn define(&mut self, argument: &str) -> bool {
        let (name, text) = argument.split_once('=').unwrap_or((argument, "1"));
        let read = Macro::read(&mut Source::new(&format!("{name} {text}")));
        read.map(|(name, own)| self.macros.set(&name, Meaning::Known(Rc::new(own)))).is_ok()
    }

    fn arguments(&mut self, words: &[Word], environment: &Environment<'_>) {
        let mut words = words.iter();
        while let Some(Word { text, origin }) = words.next() {
            let option = ["-D", "-U", "-I", "-include"].into_iter().find(|o| text.starts_with(o));
            let argument = match option.map(|option| &text[option.len()..]) {
                Some("") => words.next().map_or("", |next| &next.text),
                attached => attached.unwrap_or_default(),
            };
            let mut is_understood = true;
            match option {
                Some("-D") => is_understood = self.define(argument),
                Some("-U") => self.macros.set(split_name(argument).0, Meaning::Undefined),
                Some("-I") => self.folders.push(environment.folder.join(argument)),
                Some(_) => {
                    self.preludes.push(Word { text: argument.to_owned(), origin: origin.clone() })
                }
                None => is_understood = is_harmless(text),
            }
            if !is_understood {
                let message = format!("famsat does not know what CPP does with `{text}`");
                self.fault.get_or_insert_with(|| origin.diagnostic(message));
            }
        }
    }

    fn predefine(&mut self, environment: &Environment<'_>) {
        let release @ [major, minor, patch] = environment.search.ghc;
        let (os, arch) = environment.search.platform();
        let mut defines = vec![
            format!("__GLASGOW_HASKELL__={}", 100 * u64::from(major) + u64::from(minor)),
            format!("__GLASGOW_HASKELL_PATCHLEVEL1__={patch}"),
            format!("{os}_HOST_OS"),
            format!("{arch}_HOST_ARCH"),
            format!("{os}_BUILD_OS"),
            format!("{arch}_BUILD_ARCH"),
        ];
        defines.extend(
            [MIN_VERSION_OF_GHC, "__GLASGOW_HASKELL_TH__", "__ASSEMBLER__"].map(From::from),
        );
        if release >= [9, 0, 0] {
            defines
                .push(format!("__GLASGOW_HASKELL_FULL_VERSION__=\"{}\"", show_version(&release)));
            defines.push("__IO_MANAGER_MIO__".to_owned());
        } else {
            self.macros.set("__GLASGOW_HASKELL_FULL_VERSION__", Meaning::Undefined);
        }
        if arch == "x86_64" {
            defines.extend(["__SSE__", "__SSE2__"].map(From::from));
        }
        if let Some(version) = environment.own_version {
            defines.push(format!("CURRENT_PACKAGE_VERSION=\"{}\"", show_version(version)));
        }
        for define in &defines {
            self.define(define);
        }
        // Some builds of a release define this as 0, and others leave it out.
        self.macros.set("__GLASGOW_HASKELL_PATCHLEVEL2__", Meaning::Uncertain(Vec::new()));
        for name in BUILT_IN.split(' ') {
            self.macros.set(name, Meaning::Hidden);
        }
        for (package, versions) in environment.versions {
            self.define_versions(&package.replace('-', "_"), versions);
        }
    }

    fn define_versions(&mut self, package: &str, versions: &Range) {
        self.macros.set(&format!("MIN_VERSION_{package}"), Meaning::MinVersion(versions.clone()));
        match versions.single().map(show_version) {
            Some(version) => _ = self.define(&format!("VERSION_{package}=\"{version}\"")),
            None => self.macros.set(&format!("VERSION_{package}"), Meaning::Hidden),
        }
    }
}

/// Whether this option of GCC leaves the text as it would be.
fn is_harmless(option: &str) -> bool {
    option.starts_with("-W") && !option.starts_with("-Wp,")
        || ["-w", "-P", "-E", "-undef", "-traditional", "-traditional-cpp"].contains(&option)
}
