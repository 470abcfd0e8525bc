//! The text that CPP leaves, with every line in its place, and what is in doubt about it.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Diagnostic, FileName};
use crate::haskell::doubt::Doubt;
use crate::lex::lexer::Lexer;

#[derive(Default)]
pub(crate) struct Preprocessed {
    pub text: String,
    /// The lines that depend on how the package is built. Of a conditional, the first branch is kept.
    pub uncertain: Vec<Doubt>,
    /// The other branches and included code, each with words for it.
    pub unread: Vec<(String, Arc<str>)>,
    /// What may declare any name and any instance, such as a file that was not found.
    pub generator: Option<Arc<str>>,
}

impl Preprocessed {
    /// Puts the whole module in doubt, and gives the warning to show for it.
    pub fn distrust(&mut self, fault: Diagnostic) -> Diagnostic {
        let topic = format!("what stands at {}:{}", fault.file(), fault.line());
        let why = format!("famsat cannot follow {topic}").into();
        self.uncertain = vec![Doubt { lines: 1..u32::MAX, why }];
        self.generator = Some(topic.as_str().into());
        fault.about(&topic)
    }
}

/// The words for a condition or a macro at this line that depends on how the package is built.
pub(super) fn undecided(file: FileName, line: u32) -> Arc<str> {
    format!("famsat cannot tell what CPP does at {file}:{line}").into()
}

/// Text that GHC may or may not see, between two directives.
struct Stretch {
    line: u32,
    text: String,
    is_kept: bool,
    why: Arc<str>,
}

#[derive(Default)]
pub(super) struct Output {
    result: Preprocessed,
    /// The newlines in the text.
    lines: u32,
    stretch: Option<Stretch>,
    /// For the text that has gone into no doubt yet, the furthest column at which a stretch starts.
    column: Option<usize>,
    /// That column for each doubt.
    columns: Vec<usize>,
    /// The line from which nothing is known, and why.
    lost: Option<(u32, Arc<str>)>,
}

impl Output {
    pub fn write(&mut self, line: u32, text: &str) {
        while self.lines + 1 < line {
            self.result.text.push('\n');
            self.lines += 1;
        }
        self.result.text.push_str(text);
        self.lines += text.matches('\n').count() as u32;
    }

    /// Notes text that GHC may or may not see. Unless it is kept, it is not read.
    pub fn perhaps(&mut self, line: u32, text: &str, is_kept: bool, why: &Arc<str>) {
        if self.stretch.as_ref().is_some_and(|open| open.is_kept != is_kept) {
            self.end_stretch();
        }
        let new = || Stretch { line, text: String::new(), is_kept, why: Arc::clone(why) };
        self.stretch.get_or_insert_with(new).text.extend([text, "\n"]);
        let is_pragma = |own: &&str| own.starts_with("{-#") && own.ends_with("#-}");
        if is_kept {
            self.write(line, text);
        } else if is_pragma(&text.trim()) {
            // Pragmas stay in sight, on their one line, so that the extensions in them are known to be in doubt.
            let pragmas: Vec<&str> = text.lines().map(str::trim).filter(is_pragma).collect();
            self.write(line, &pragmas.join(" "));
        }
    }

    /// Notes pieces of text that may stand anywhere in the line.
    pub fn scatter(&mut self, line: u32, text: String, why: &Arc<str>) {
        if !text.lines().all(has_balanced_comments) {
            self.lose(line, why);
        }
        self.result.unread.push((text, Arc::clone(why)));
    }

    /// Notes that what is in doubt may continue the declaration before it.
    pub fn may_continue(&mut self) {
        self.column = Some(usize::MAX);
    }

    pub fn end_stretch(&mut self) {
        let Some(Stretch { line, text, is_kept, why }) = self.stretch.take() else { return };
        if !has_balanced_comments(&text) {
            self.lose(line, &why);
        }
        if !text.trim().is_empty() {
            let first = line_starts(&text).next();
            self.column = self.column.max(Some(first.map_or(0, |start| start.column)));
            if !is_kept {
                self.result.unread.push((text, why));
            }
        }
    }

    /// Puts these lines in doubt, if there has been any text in them.
    pub fn doubt(&mut self, lines: Range<u32>, why: Arc<str>) {
        self.end_stretch();
        if let Some(column) = self.column.take() {
            self.columns.push(column);
            self.result.uncertain.push(Doubt { lines, why });
        }
    }

    /// Notes something that may declare any name or instance.
    pub fn generate(&mut self, why: &str) {
        self.result.generator.get_or_insert_with(|| format!("{why}, which").into());
    }

    /// From this line on, the text may mean anything.
    pub fn lose(&mut self, line: u32, why: &Arc<str>) {
        self.generate(why);
        self.lost.get_or_insert_with(|| (line, Arc::clone(why)));
    }

    /// Takes in the doubts of a file that is included at `line`. Gives its code, and whether that is certain.
    pub fn absorb(&mut self, line: u32, mut inner: Self) -> (String, bool) {
        inner.end_stretch();
        if let Some((_, why)) = &inner.lost {
            self.lose(line, why);
        }
        let Preprocessed { text, uncertain, unread, generator } = inner.result;
        if !uncertain.is_empty() {
            self.may_continue();
        }
        self.result.unread.extend(unread);
        self.result.generator = self.result.generator.take().or(generator);
        let code: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        (code.join("\n"), uncertain.is_empty())
    }

    pub fn finish(mut self) -> Preprocessed {
        self.end_stretch();
        self.result.text.push('\n');
        if let Some((line, why)) = self.lost.take() {
            self.may_continue();
            self.doubt(line..u32::MAX, why);
        }
        if !self.columns.is_empty() {
            let starts: Vec<Start> = line_starts(&self.result.text).collect();
            let margin = starts.iter().map(|start| start.column).min().unwrap_or(0);
            for (doubt, column) in self.result.uncertain.iter_mut().zip(self.columns) {
                widen(&mut doubt.lines, column, &starts, margin);
            }
        }
        self.result
    }
}

/// The first token of a line.
struct Start {
    line: u32,
    column: usize,
}

fn line_starts(text: &str) -> impl Iterator<Item = Start> {
    let mut last = 0;
    let firsts = Lexer::new(text, 0..text.len(), 1)
        .filter(move |token| std::mem::replace(&mut last, token.line) != token.line);
    firsts.map(|token| {
        let before = text[..token.start as usize].rsplit('\n').next().unwrap_or_default();
        let step = |column: usize, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 };
        Start { line: token.line, column: before.chars().fold(0, step) }
    })
}

/// In another build, text at `column`, or the text after `lines`, comes first. If that is indented
/// further than what was kept, it continues the line before, which is then in doubt too.
fn widen(lines: &mut Range<u32>, column: usize, starts: &[Start], margin: usize) {
    let [inside, after] =
        [lines.start, lines.end].map(|line| starts.partition_point(|start| start.line < line));
    let kept = if inside < after { starts[inside].column } else { margin };
    let other = column.max(starts.get(after).map_or(0, |start| start.column));
    if other > kept && inside > 0 {
        lines.start = starts[inside - 1].line;
    }
}

/// If not, the text decides whether what follows it is a Haskell comment.
pub(super) fn has_balanced_comments(text: &str) -> bool {
    let (mut rest, mut depth) = (text.as_bytes(), 0);
    while let [first, second, ..] = *rest
        && depth >= 0
    {
        let change = i64::from([first, second] == *b"{-") - i64::from([first, second] == *b"-}");
        depth += change;
        rest = &rest[if change == 0 { 1 } else { 2 }..];
    }
    depth == 0
}
