//! Definitions of macros, and what is known of each name.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::source::{
    Source, comment_length, is_blank, is_escape, is_word_byte, name_length, quote_after,
};
use crate::haskell::versions::Range;

/// How the names start that `MachDeps.h` and the other headers of GHC define.
const OF_GHC_HEADERS: &str = "ALIGNMENT_ BUILD_ BuildPlatform_ CC_ CONST_ FLOAT_WORDS_ GHC_ HAS_ HAVE_ \
    HOST_ HTYPE_ HostPlatform_ NEED_ PACKAGE_ RTS_ SIZEOF_ STDC_ TABLES_ TAG_ TIME_ USE_ WORD_ WORDS_ _ \
    sUPPORTED_";

/// Options that famsat does not see decide these, or the C compiler does.
const OF_THE_BUILD: &str = "__SSE __AVX __FMA__ __BMI __PIC__ __IO_MANAGER_ __GLASGOW_HASKELL_LLVM__ \
    __GLASGOW_HASKELL_ASSERTS_IGNORED__ __STDC _STDC_PREDEF_H __GCC_ __has_ __FILE_NAME__ \
    TOOL_VERSION_ MIN_TOOL_VERSION_ CURRENT_PACKAGE_KEY CURRENT_COMPONENT_ID";

/// Only other compilers and tools define these.
const OF_OTHER_TOOLS: [&str; 5] =
    ["__GHCJS__", "__HLINT__", "__HADDOCK_VERSION__", "__HUGS__", "__MHS__"];

#[derive(Debug)]
pub(super) struct Macro {
    /// `None` if it is used without brackets.
    pub arity: Option<usize>,
    /// Pieces of text, each followed by the parameter at this position.
    pieces: Vec<(Vec<u8>, usize)>,
    end: Vec<u8>,
}

impl Macro {
    /// Reads what follows `#define`, up to and with the end of the line.
    pub fn read(source: &mut Source) -> Result<(String, Self), String> {
        source.skip_blanks()?;
        let name = source.name();
        if name.is_empty() || name == "defined" {
            return Err("CPP expects the name of a macro here".to_owned());
        }
        let parameters = if source.take(b'(') { Some(read_parameters(source)?) } else { None };
        let arity = parameters.as_ref().map(FxHashMap::len);
        let mut own = Self { arity, pieces: Vec::new(), end: Vec::new() };
        source.skip_blanks()?;
        own.read_body(source, &parameters.unwrap_or_default())?;
        Ok((name, own))
    }

    /// A comment leaves nothing, so it pastes its neighbours. A parameter counts within quotes too.
    fn read_body(&mut self, source: &mut Source, parameters: &Parameters) -> Result<(), String> {
        let mut quote = None;
        while let rest @ [byte, ..] = source.rest()
            && *byte != b'\n'
        {
            if quote.is_none() && rest.starts_with(b"/*") {
                source.advance(comment_length(rest)?);
                continue;
            }
            let length = if is_escape(rest) { 2 } else { name_length(rest).max(1) };
            match parameters.get(&rest[..length]) {
                Some(&at) => self.pieces.push((std::mem::take(&mut self.end), at)),
                None => self.end.extend(&rest[..length]),
            }
            quote = quote_after(quote, *byte);
            source.advance(length);
        }
        source.take(b'\n');
        while self.end.pop_if(|byte| is_blank(*byte)).is_some() {}
        Ok(())
    }

    /// A bound on the length of its text for these arguments.
    pub fn length(&self, arguments: &[&[u8]]) -> usize {
        let piece = |(text, at): &(Vec<u8>, usize)| 1 + text.len() + 2 * arguments[*at].len();
        self.pieces.iter().map(piece).fold(self.end.len(), usize::saturating_add)
    }

    /// Its text for as many arguments as it takes.
    pub fn apply(&self, arguments: &[&[u8]]) -> Vec<u8> {
        let (mut result, mut is_in_string) = (Vec::new(), false);
        for (text, at) in &self.pieces {
            result.extend(text);
            is_in_string ^= text.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if is_in_string {
                push_escaped(&mut result, arguments[*at]);
            } else {
                result.extend(arguments[*at]);
            }
        }
        result.extend(&self.end);
        result
    }

    /// Whether it joins an argument to a word, and so makes names that are written nowhere.
    fn pastes(&self) -> bool {
        let is_word = |byte: Option<&u8>| byte.is_some_and(|&byte| is_word_byte(byte));
        let joins = |(at, (text, _)): (usize, &(Vec<u8>, usize))| {
            is_word(text.last()) || at > 0 && (text.is_empty() || is_word(text.first()))
        };
        self.pieces.iter().enumerate().any(joins)
            || !self.pieces.is_empty() && is_word(self.end.first())
    }
}

type Parameters = FxHashMap<Vec<u8>, usize>;

fn read_parameters(source: &mut Source) -> Result<Parameters, String> {
    let mut parameters = Parameters::default();
    source.skip_blanks()?;
    if source.take(b')') {
        return Ok(parameters);
    }
    loop {
        source.skip_blanks()?;
        let (name, at) = (source.name().into_bytes(), parameters.len());
        let is_new = !name.is_empty() && parameters.insert(name, at).is_none();
        source.skip_blanks()?;
        if is_new && source.take(b')') {
            return Ok(parameters);
        } else if !is_new || !source.take(b',') {
            return Err("traditional CPP does not take these parameters".to_owned());
        }
    }
}

/// An argument within a string has its quotes escaped. GCC overlooks one at its very start.
fn push_escaped(result: &mut Vec<u8>, argument: &[u8]) {
    let mut is_in_string = false;
    for (at, &byte) in argument.iter().enumerate() {
        if byte == b'"' || is_in_string && byte == b'\\' {
            result.push(b'\\');
        }
        is_in_string ^= byte == b'"' && at > 0 && argument[at - 1] != b'\\';
        result.push(byte);
    }
}

#[derive(Debug)]
pub(super) enum Meaning {
    Undefined,
    Known(Rc<Macro>),
    /// The build may define it for conditions to ask about. In code it is taken for a Haskell name.
    Open,
    /// It is defined, as a number or a string that famsat does not know.
    Hidden,
    /// It is the `MIN_VERSION_` of a package that has one of these versions.
    MinVersion(Range),
    /// It may be undefined, or have one of these definitions, or be a number.
    Uncertain(Vec<Rc<Macro>>),
}

impl Meaning {
    pub fn is_defined(&self) -> Option<bool> {
        match self {
            Self::Undefined => Some(false),
            Self::Known(_) | Self::Hidden | Self::MinVersion(_) => Some(true),
            Self::Open | Self::Uncertain(_) => None,
        }
    }

    pub fn definitions(&self) -> &[Rc<Macro>] {
        match self {
            Self::Known(known) => std::slice::from_ref(known),
            Self::Uncertain(candidates) => candidates,
            _ => &[],
        }
    }
}

pub(super) struct Macros {
    meanings: FxHashMap<String, Meaning>,
    /// Whether famsat sees all options of the build, so that any other name is undefined.
    is_closed: bool,
    pub has_ghc_headers: bool,
    /// Stands for the names of those headers.
    unknown: Meaning,
}

impl Macros {
    pub fn new(is_closed: bool) -> Self {
        let unknown = Meaning::Uncertain(Vec::new());
        Self { meanings: FxHashMap::default(), is_closed, has_ghc_headers: false, unknown }
    }

    /// What the name means in code.
    pub fn in_code(&self, name: &str) -> &Meaning {
        let is_of_headers = || {
            name.bytes().any(|byte| byte.is_ascii_uppercase()) && has_prefix(name, OF_GHC_HEADERS)
                || ["_VENDOR", "_HOST", "_BUILD"].iter().any(|end| name.ends_with(end))
        };
        match self.meanings.get(name) {
            Some(meaning) => meaning,
            None if !name.contains('_') => &Meaning::Open,
            None if OF_OTHER_TOOLS.contains(&name) => &Meaning::Undefined,
            None if has_prefix(name, OF_THE_BUILD) => &self.unknown,
            None if self.has_ghc_headers && is_of_headers() => &self.unknown,
            None if !self.is_closed && has_prefix(name, "VERSION_") => &self.unknown,
            None => &Meaning::Open,
        }
    }

    /// What the name means in a condition.
    pub fn in_condition(&self, name: &str) -> &Meaning {
        let is_platform = ["_HOST_OS", "_HOST_ARCH"].iter().any(|end| name.ends_with(end));
        match self.in_code(name) {
            Meaning::Open if self.is_closed || is_platform => &Meaning::Undefined,
            meaning => meaning,
        }
    }

    pub fn set(&mut self, name: &str, meaning: Meaning) {
        self.meanings.insert(name.to_owned(), meaning);
    }

    /// Defines or removes a macro, under a condition that may or may not hold.
    pub fn set_perhaps(&mut self, name: &str, definition: Option<Macro>) {
        let mut candidates = match self.meanings.remove(name) {
            Some(Meaning::Known(known)) => vec![known],
            Some(Meaning::Uncertain(candidates)) => candidates,
            _ => Vec::new(),
        };
        candidates.extend(definition.map(Rc::new));
        self.set(name, Meaning::Uncertain(candidates));
    }

    /// The bodies of all macros that `text` may lead to, one a line, and whether any of them pastes.
    pub fn reachable(&self, text: &str) -> (String, bool) {
        let (mut bodies, mut pastes) = (String::new(), false);
        let (mut seen, mut pending) = (FxHashSet::default(), vec![text.to_owned()]);
        while let Some(text) = pending.pop() {
            let words = text.split(|c| !u8::try_from(c).is_ok_and(is_word_byte));
            let names = words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()));
            for name in names.filter(|name| seen.insert(name.to_string())) {
                for own in self.in_code(name).definitions() {
                    let body = own.apply(&vec![&b" "[..]; own.arity.unwrap_or(0)]);
                    let body = String::from_utf8_lossy(&body).into_owned();
                    bodies.extend([&body, "\n"]);
                    pastes |= own.pastes();
                    pending.push(body);
                }
            }
        }
        (bodies, pastes)
    }
}

fn has_prefix(name: &str, prefixes: &str) -> bool {
    prefixes.split(' ').any(|prefix| name.starts_with(prefix))
}
