//! Literate Haskell, as GHC's `unlit` reads it, or else as Markdown.

use super::options::Word;
use crate::error::{Cite, Diagnostic, FileName, Origin};

const DIRECTIVES: [&str; 6] = ["#if", "#el", "#endif", "#define", "#undef", "#include"];

/// The code of a literate file with every line in its place, and why it cannot be trusted, if it cannot.
pub(super) fn code(
    text: &str,
    file: FileName,
    program: Option<&Word>,
) -> (String, Option<Diagnostic>) {
    if let Some(Word { text: program, origin }) = program {
        let fault = origin.diagnostic(format!("famsat does not run `{program}`"));
        let fault = if program == "markdown-unlit" { odd_fence(text, file) } else { Some(fault) };
        return (markdown(text, &[]), fault);
    }
    let (code, fault) = unlit(text);
    // In Markdown, `>` starts a quotation.
    let declares = |line: &str| {
        let words = ["module", "import", "type", "data", "newtype", "class", "{-#"];
        line.split_whitespace().next().is_some_and(|first| words.contains(&first))
    };
    if text.lines().any(opens_fence) && !code.lines().any(declares) {
        return (markdown(text, &DIRECTIVES), odd_fence(text, file));
    }
    (code, fault.map(|(line, message)| Origin::at(file, line, 1).diagnostic(message)))
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Prose,
    Bird,
    Other,
}

/// Also gives the line and the message of the first error of `unlit`.
fn unlit(text: &str) -> (String, Option<(u32, &'static str)>) {
    let (mut code, mut fault) = (String::with_capacity(text.len()), None);
    let (mut last, mut block) = (Line::Other, None);
    let mut follows_lone_hash = false;
    for (number, line) in (1..).zip(text.lines()) {
        let mut this = Line::Other;
        if block.is_some() {
            if line.starts_with("\\end{code}") {
                block = None;
            } else {
                code.push_str(line);
            }
        } else if std::mem::take(&mut follows_lone_hash) {
            // After `#`, `unlit` takes one character unseen, and so misses the end of a line.
            push_without_tabs(&mut code, line);
        } else if line.starts_with('#') {
            follows_lone_hash = line == "#";
            if !line.starts_with("#!") {
                push_without_tabs(&mut code, line);
            }
        } else if let Some(rest) = line.strip_prefix('>') {
            this = Line::Bird;
            push_without_tabs(&mut code, &format!(" {rest}"));
        } else {
            match line.trim_matches([' ', '\t']) {
                "" => {}
                trimmed if trimmed.trim_ascii_end() == "\\begin{code}" => block = Some(number),
                _ => this = Line::Prose,
            }
        }
        if matches!((last, this), (Line::Prose, Line::Bird) | (Line::Bird, Line::Prose)) {
            fault.get_or_insert((number, "GHC wants a blank line between prose and code"));
        }
        last = this;
        code.push('\n');
    }
    (code, fault.or(block.map(|line| (line, "this block has no `\\end{code}`"))))
}

/// `unlit` counts columns in bytes.
fn push_without_tabs(code: &mut String, line: &str) {
    let start = code.len();
    for c in line.chars() {
        match c {
            '\t' => code.push_str(&" ".repeat(8 - (code.len() - start) % 8)),
            _ => code.push(c),
        }
    }
}

fn opens_fence(line: &str) -> bool {
    line.strip_prefix("```").is_some_and(|language| language.trim() == "haskell")
}

/// A block in another form than famsat reads, which `markdown-unlit` may take for code.
fn odd_fence(text: &str, file: FileName) -> Option<Diagnostic> {
    let is_odd = |line: &str| {
        let is_fence = ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence));
        is_fence && line.contains("haskell") && !line.contains("ignore") && !opens_fence(line)
    };
    let (line, _) = (1..).zip(text.lines()).find(|(_, line)| is_odd(line))?;
    Some(Origin::at(file, line, 1).diagnostic("famsat does not read this kind of fence"))
}

/// What stands in `haskell` blocks, and these directives between them.
fn markdown(text: &str, directives: &[&str]) -> String {
    let (mut code, mut is_inside) = (String::with_capacity(text.len()), false);
    for line in text.lines() {
        if line.starts_with("```") {
            is_inside = opens_fence(line);
        } else if is_inside || directives.iter().any(|directive| line.starts_with(directive)) {
            code.push_str(line);
        }
        code.push('\n');
    }
    code
}
