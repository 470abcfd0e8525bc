//! GHC's options, as far as they decide what text it compiles and in which language.

use super::extensions::GLASGOW;
use crate::error::Origin;

/// A word of a pragma or of a Cabal field, without its quotes.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: String,
    pub origin: Origin,
}

/// These take the next word, which may look like an option itself.
const WITH_ARGUMENT: [&str; 19] = [
    "-optP",
    "-optL",
    "-optF",
    "-optc",
    "-optcxx",
    "-opta",
    "-optl",
    "-optlo",
    "-optlc",
    "-optlm",
    "-opti",
    "-optCmmP",
    "-optJSP",
    "-optwindres",
    "-pgmP",
    "-pgmL",
    "-pgmF",
    "-with-rtsopts",
    "-fplugin-opt",
];

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    /// Each setting in the order given, as in `CPP`, `NoStarIsType` or `Haskell2010`.
    pub extensions: Vec<String>,
    /// The arguments for CPP.
    pub cpp: Vec<Word>,
    pub include_folders: Vec<String>,
    pub source_folders: Vec<String>,
    pub cpp_program: Option<Word>,
    pub unlit_program: Option<Word>,
    /// An option after which GHC may compile any text, such as `-F`.
    pub opaque: Option<Word>,
}

impl Options {
    pub fn read(&mut self, words: &[Word]) {
        let mut words = words.iter();
        while let Some(word) = words.next() {
            if word.text == "+RTS" {
                words.find(|word| word.text == "-RTS");
            } else if WITH_ARGUMENT.contains(&word.text.as_str()) {
                let argument = words.next().map_or("", |next| &next.text);
                self.add(&format!("{}={argument}", word.text), word);
            } else {
                self.add(&word.text, word);
            }
        }
    }

    fn add(&mut self, option: &str, word: &Word) {
        let argument = |name: &str| {
            let rest = option.strip_prefix(name)?;
            let text = rest.strip_prefix('=').unwrap_or(rest).to_owned();
            Some(Word { text, origin: word.origin.clone() })
        };
        if let Some(extension) = option.strip_prefix("-X") {
            self.extensions.push(extension.to_owned());
        } else if option == "-cpp" {
            self.extensions.push("CPP".to_owned());
        } else if option == GLASGOW {
            self.extensions.push(option.to_owned());
        } else if option.starts_with("-D") || option.starts_with("-U") {
            self.cpp.push(word.clone());
        } else if option == "-F" || option.starts_with("-optL") || option.starts_with('@') {
            self.opaque = Some(word.clone());
        } else if let Some(argument) = argument("-optP") {
            self.cpp.push(argument);
        } else if let Some(program) = argument("-pgmP") {
            self.cpp_program = Some(program);
        } else if let Some(program) = argument("-pgmL") {
            self.unlit_program = Some(program);
        } else if let Some(folders) = option.strip_prefix("-I") {
            self.include_folders.extend(folders.split(':').map(str::to_owned));
        } else if let Some(folders) = option.strip_prefix("-i")
            && !folders.starts_with("gnore-")
        {
            self.source_folders.extend(folders.split_terminator(':').map(str::to_owned));
        }
    }

    /// Whether this extension, which no language and no other extension implies, is on.
    pub fn has(&self, extension: &str) -> bool {
        let last = self
            .extensions
            .iter()
            .rfind(|name| *name == extension || name.strip_prefix("No") == Some(extension));
        last.is_some_and(|name| name == extension)
    }

    /// Whether the two make the same of any module, wherever each was written.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let texts = |options: &Self| -> Vec<String> {
            let programs = [&options.cpp_program, &options.unlit_program, &options.opaque];
            let words = options.cpp.iter().chain(programs.into_iter().flatten());
            words.map(|word| word.text.clone()).collect()
        };
        self.extensions == other.extensions
            && self.include_folders == other.include_folders
            && texts(self) == texts(other)
    }
}

/// The Haskell string that `text` starts with, and the rest. Only quotes and backslashes may be escaped.
pub(super) fn quoted(text: &str) -> Option<(String, &str)> {
    let mut chars = text.strip_prefix('"')?.chars();
    let mut content = String::new();
    loop {
        match chars.next()? {
            '"' => return Some((content, chars.as_str())),
            '\\' => content.push(chars.next().filter(|c| "\"\\'".contains(*c))?),
            c => content.push(c),
        }
    }
}
