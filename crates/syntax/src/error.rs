//! Bad input, and where it stands.

use std::fmt;

pub use famsat_kernel::theory::Origin;
use symbol_table::GlobalSymbol;

use crate::limits::MAX_ERRORS;

/// The name of an input. Interned, since every axiom carries one and there are few.
pub type FileName = GlobalSymbol;

/// Stands for a file where a declaration is one of GHC's.
pub const LIBRARIES: &str = "GHC's libraries";

/// Messages about the place of a declaration.
pub trait Cite {
    /// How a message about the file `from` refers to this place.
    fn cite(&self, from: FileName) -> String;

    fn diagnostic(&self, message: impl Into<String>) -> Diagnostic;
}

impl Cite for Origin {
    fn cite(&self, from: FileName) -> String {
        place(self.label.as_deref(), self.file.as_str(), self.line, from.as_str())
    }

    fn diagnostic(&self, message: impl Into<String>) -> Diagnostic {
        let (file, line, column) = (self.file.as_str(), self.line, self.column);
        Diagnostic(Box::new(Details {
            message: message.into(),
            file,
            line,
            column,
            excerpt: None,
            topic: None,
        }))
    }
}

/// How a message about the file `from` refers to a statement.
pub fn place(label: Option<&str>, file: &str, line: u32, from: &str) -> String {
    match label {
        Some(label) => format!("@{label}"),
        None if file == LIBRARIES => format!("in {LIBRARIES}"),
        None if line == 0 => "from the API".to_owned(),
        None if file == from => format!("at line {line}"),
        None => format!("at {file}:{line}"),
    }
}

/// One fault in the input, or one warning about it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic(Box<Details>);

/// Boxed, so that the parser's `Result`s stay small.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Details {
    message: String,
    file: &'static str,
    line: u32,
    column: u32,
    /// Part of the source line, and how many of its characters come before the fault.
    excerpt: Option<(String, usize)>,
    /// For a warning that matters only to some verdicts, words that the reasons for those hold.
    topic: Option<Box<str>>,
}

impl Diagnostic {
    /// What is wrong, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        self.0.file
    }

    /// The line, from 1; 0 for input that was not text.
    pub fn line(&self) -> usize {
        self.0.line as usize
    }

    /// The column in characters, from 1; 0 for input that was not text.
    pub fn column(&self) -> usize {
        self.0.column as usize
    }

    #[doc(hidden)]
    pub fn excerpt(&self) -> Option<(&str, usize)> {
        self.0.excerpt.as_ref().map(|(text, before)| (text.as_str(), *before))
    }

    pub(crate) fn prefixed(mut self, words: &str) -> Self {
        self.0.message.insert_str(0, words);
        self
    }

    /// Makes it a warning that bears on a verdict only if the reason holds these words.
    pub(crate) fn about(mut self, topic: &str) -> Self {
        self.0.topic = Some(topic.into());
        self
    }

    #[doc(hidden)]
    pub fn topic(&self) -> Option<&str> {
        self.0.topic.as_deref()
    }

    /// Keeps the part of the source line around the fault, if `text` holds that line.
    pub(crate) fn quote(&mut self, file: FileName, text: &str, first_line: u32) {
        const CONTEXT: usize = 70;
        if self.0.excerpt.is_some() || self.0.file != file.as_str() || self.0.line < first_line {
            return;
        }
        if let Some(line) = text.lines().nth((self.0.line - first_line) as usize) {
            let before = self.column().saturating_sub(1);
            let skipped = before.saturating_sub(CONTEXT);
            self.0.excerpt =
                Some((line.chars().skip(skipped).take(2 * CONTEXT).collect(), before - skipped));
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            0 => f.write_str(self.message()),
            line => write!(f, "{}:{line}:{}: {}", self.file(), self.column(), self.message()),
        }
    }
}

/// Bad input. An equation that does not follow is a verdict, never an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The faults found, at least one, in the order of the input.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    #[doc(hidden)]
    pub fn unplaced(message: impl Into<String>) -> Self {
        Origin::api().diagnostic(message).into()
    }

    /// `Ok` if there is no fault.
    #[doc(hidden)]
    pub fn from_faults(mut diagnostics: Vec<Diagnostic>) -> Result<(), Self> {
        if diagnostics.is_empty() {
            return Ok(());
        }
        diagnostics.sort_by_key(|fault| (fault.0.file, fault.0.line, fault.0.column));
        diagnostics.dedup();
        diagnostics.truncate(MAX_ERRORS);
        Err(Self { diagnostics })
    }

    pub(crate) fn quote(&mut self, file: FileName, text: &str, first_line: u32) {
        self.diagnostics.iter_mut().for_each(|fault| fault.quote(file, text, first_line));
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, diagnostic) in self.diagnostics.iter().enumerate() {
            write!(f, "{}{diagnostic}", if position == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let allowed = match length {
        0..=2 | 64.. => 0,
        3..=6 => 1,
        _ => 2,
    };
    let lower = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| {
            *candidate != word && candidate.chars().count().abs_diff(length) <= allowed
        })
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The tail of a message that suggests a better spelling, or nothing.
pub fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    did_you_mean(nearest(word, candidates))
}

pub fn did_you_mean(near: Option<&str>) -> String {
    near.map_or_else(String::new, |near| format!("; did you mean `{near}`?"))
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
