//! The conditions after `if` and `elif`.

use rustc_hash::FxHashMap;

use super::fields::Section;
use crate::error::{Cite, Diagnostic};
use crate::haskell::versions::Range;
use crate::resolve::context::ImportOptions;

/// How deep brackets may nest.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Flag {
    /// `None` if the project may set it in a way that famsat cannot see.
    pub value: Option<bool>,
    /// Whether Cabal's solver may turn it round to meet the dependencies.
    pub is_automatic: bool,
}

pub(super) type Flags = FxHashMap<String, Flag>;

pub(super) struct Outcome {
    pub holds: bool,
    pub has_automatic_flag: bool,
}

pub(super) fn evaluate(
    section: &Section<'_>,
    flags: &Flags,
    search: &ImportOptions,
) -> Result<Outcome, Diagnostic> {
    let mut parser = Parser { rest: &section.arguments, flags, search, has_automatic_flag: false };
    let value = parser.disjunction(0).and_then(|holds| match parser.rest {
        [] => Ok(holds),
        _ => Err(MALFORMED),
    });
    let holds = value.map_err(|message| section.origin.diagnostic(message))?;
    Ok(Outcome { holds, has_automatic_flag: parser.has_automatic_flag })
}

const MALFORMED: &str = "this is no condition that Cabal takes";

type Truth = Result<bool, &'static str>;

struct Parser<'a> {
    rest: &'a [&'a str],
    flags: &'a Flags,
    search: &'a ImportOptions,
    has_automatic_flag: bool,
}

impl<'a> Parser<'a> {
    fn take(&mut self, token: &str) -> bool {
        let is_next = self.rest.first() == Some(&token);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn disjunction(&mut self, depth: usize) -> Truth {
        let mut any = false;
        loop {
            let mut all = self.atom(depth)?;
            while self.take("&&") {
                all &= self.atom(depth)?;
            }
            any |= all;
            if !self.take("||") {
                return Ok(any);
            }
        }
    }

    fn atom(&mut self, depth: usize) -> Truth {
        let first = self.rest.split_off_first().ok_or(MALFORMED)?;
        match *first {
            _ if depth > MAX_DEPTH => Err(MALFORMED),
            "true" | "True" => Ok(true),
            "false" | "False" => Ok(false),
            "!" => Ok(!self.atom(depth + 1)?),
            "(" => {
                let holds = self.disjunction(depth + 1)?;
                if self.take(")") { Ok(holds) } else { Err(MALFORMED) }
            }
            test => {
                let (name, range) =
                    self.bracketed().and_then(<[_]>::split_first).ok_or(MALFORMED)?;
                self.test(test, &name.to_lowercase(), range)
            }
        }
    }

    /// The tokens within the brackets that come next.
    fn bracketed(&mut self) -> Option<&'a [&'a str]> {
        let mut depth = 0;
        let end = self.rest.iter().position(|&token| {
            depth += i64::from(token == "(") - i64::from(token == ")");
            depth <= 0
        })?;
        let inside = self.rest.get(1..end);
        self.rest = &self.rest[end + 1..];
        inside
    }

    fn test(&mut self, test: &str, name: &str, range: &[&str]) -> Truth {
        let (os, arch) = self.search.platform();
        match (test, range) {
            ("os", []) => Ok(system(name) == system(os)),
            ("arch", []) => Ok(name == arch),
            ("flag", []) => {
                let flag = self.flags.get(name).ok_or("this flag is not declared")?;
                self.has_automatic_flag |= flag.is_automatic;
                flag.value.ok_or("famsat cannot tell how the project sets this flag")
            }
            ("impl", _) => {
                let versions = Range::parse(&range.join(" ")).ok_or(MALFORMED)?;
                Ok(name == "ghc" && versions.contains(&self.search.ghc))
            }
            _ => Err(MALFORMED),
        }
    }
}

/// Cabal's own name for an operating system.
fn system(name: &str) -> &str {
    match name {
        "mingw32" | "win32" => "windows",
        "darwin" => "osx",
        "kfreebsdgnu" => "freebsd",
        "solaris2" => "solaris",
        _ => name,
    }
}
