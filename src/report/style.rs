//! Text for a terminal: colour, and users' text made harmless.

use std::borrow::Cow;

use anstyle::{AnsiColor, Style};

use crate::error::Diagnostic;
use crate::outcome::Verdict;

/// Appends a formatted line to a `String`, with any control character in it escaped.
macro_rules! push_line {
    ($out:expr, $($format:tt)*) => {{
        $out.push_str(&$crate::report::style::printable(&format!($($format)*)));
        $out.push('\n');
    }};
}
pub(crate) use push_line;

fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// `text` with the characters that would move the cursor, or reorder the line, escaped.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    // Without an early exit, the loop is vectorised.
    let is_plain = text.bytes().fold(true, |so_far, byte| so_far & (b' '..=b'~').contains(&byte));
    if is_plain || !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(|c| if is_unprintable(c) { c.escape_unicode().to_string() } else { c.to_string() })
        .collect()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    pub colour: bool,
}

impl Palette {
    fn paint<'a>(self, style: Style, text: &'a str) -> Cow<'a, str> {
        if self.colour {
            Cow::Owned(format!("{style}{text}{style:#}"))
        } else {
            Cow::Borrowed(text)
        }
    }

    pub fn verdict(self, verdict: Verdict) -> Cow<'static, str> {
        let colour = match verdict {
            Verdict::Proved => AnsiColor::Green,
            Verdict::Refuted => AnsiColor::Red,
            Verdict::Stuck => AnsiColor::Yellow,
            Verdict::Unknown => AnsiColor::Cyan,
            Verdict::Inconsistent => AnsiColor::Magenta,
        };
        self.paint(colour.on_default().bold(), verdict.as_str())
    }

    /// "problem NAME", as a line.
    pub fn heading(self, out: &mut String, name: &str) {
        out.extend(["problem ", &self.paint(Style::new().bold(), &printable(name)), "\n"]);
    }

    pub fn error(self, diagnostic: &Diagnostic) -> String {
        self.diagnostic(AnsiColor::Red, "error", diagnostic)
    }

    pub fn warning(self, diagnostic: &Diagnostic) -> String {
        self.diagnostic(AnsiColor::Yellow, "warning", diagnostic)
    }

    fn diagnostic(self, colour: AnsiColor, level: &str, diagnostic: &Diagnostic) -> String {
        let (style, line) = (colour.on_default().bold(), diagnostic.line());
        let place = if line == 0 {
            "famsat".to_owned()
        } else {
            format!("{}:{line}:{}", printable(diagnostic.file()), diagnostic.column())
        };
        let mut out =
            format!("{place}: {}: {}\n", self.paint(style, level), printable(diagnostic.message()));
        if let Some((text, before)) = diagnostic.excerpt() {
            let text = text.replace('\t', " ");
            let indent = printable(&text.chars().take(before).collect::<String>()).chars().count();
            out += &format!("{line:>5} | {}\n", printable(&text));
            out += &format!("      | {:indent$}{}\n", "", self.paint(style, "^"));
        }
        out
    }
}

/// `text` as XML character data or an attribute value.
pub(crate) fn xml(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
