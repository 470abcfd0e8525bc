//! Turns a file's text into plain Haskell, keeping every line and column in place.

use std::ops::Range;

use crate::error::{Diagnostic, FileName, Origin};

/// The version that `__GLASGOW_HASKELL__` is taken to be. Every `MIN_VERSION_` test passes.
const GHC_VERSION: u32 = 914;

/// The code of a literate file: its `>` lines, and what stands in `\begin{code}` or a Markdown `haskell` block.
pub(super) fn unlit(text: &str) -> String {
    let (mut code, mut inside) = (String::with_capacity(text.len()), false);
    let opens_block =
        |line: &str| line.strip_prefix("```").is_some_and(|language| language.trim() == "haskell");
    let is_markdown = text.lines().any(opens_block);
    for line in text.lines() {
        inside &= !line.starts_with("\\end{code}") && !line.starts_with("```");
        match line.strip_prefix('>') {
            _ if inside
                || ["#if", "#el", "#endif"].iter().any(|directive| line.starts_with(directive)) =>
            {
                code.push_str(line)
            }
            Some(_) if is_markdown => {}
            Some(rest) => code.extend([" ", rest]),
            None => inside = line.starts_with("\\begin{code}") || opens_block(line),
        }
        code.push('\n');
    }
    code
}

#[derive(Default)]
pub(super) struct Preprocessed {
    pub text: String,
    /// The lines of conditionals that depend on how the package is built. Their first branch is kept.
    pub uncertain: Vec<Range<u32>>,
    /// The other branches of those conditionals.
    pub unread: String,
    pub uses_macros: bool,
}

struct Conditional {
    start: u32,
    reading: bool,
    taken: bool,
    uncertain: bool,
}

/// Resolves CPP conditionals, and blanks the lines that are not read.
pub(super) fn preprocess(
    text: &str,
    file: FileName,
    warnings: &mut Vec<Diagnostic>,
) -> Preprocessed {
    let (mut result, mut open, mut continued) =
        (Preprocessed::default(), Vec::<Conditional>::new(), false);
    for (number, line) in (1..).zip(text.lines()) {
        let mut warn =
            |message: &str| warnings.push(Origin::at(file, number, 1).diagnostic(message));
        let directive = line.strip_prefix('#').map(str::trim_start).map(|rest| {
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()))
        });
        let was_continued = std::mem::replace(&mut continued, false);
        match directive {
            _ if was_continued => {}
            Some((word @ ("if" | "ifdef" | "ifndef" | "elif" | "else"), argument)) => {
                if word.starts_with("if") {
                    open.push(Conditional {
                        start: number,
                        reading: false,
                        taken: false,
                        uncertain: false,
                    });
                }
                let value = match word {
                    "else" => Some(true),
                    "ifdef" | "ifndef" => {
                        is_defined(argument).map(|defined| defined == (word == "ifdef"))
                    }
                    _ => evaluate(argument),
                };
                if let Some((current, outer)) = open.split_last_mut() {
                    current.reading = !current.taken && value != Some(false);
                    current.uncertain |= !current.taken && value.is_none();
                    current.taken |= current.reading;
                    if !outer.iter().all(|conditional| conditional.reading) {
                    } else if !current.reading {
                        warn("this CPP branch is not read");
                    } else if value.is_none() {
                        warn(
                            "this CPP condition depends on how the package is built, so the equations under it are left out",
                        );
                    }
                }
            }
            Some(("endif", _)) => result.uncertain.extend(
                open.pop().filter(|done| done.uncertain).map(|done| done.start..number + 1),
            ),
            Some(("define" | "include", _)) => {
                if !std::mem::replace(&mut result.uses_macros, true) {
                    warn("CPP macros and included files are not read");
                }
            }
            Some(("undef" | "error" | "warning" | "line" | "pragma", _)) => {}
            _ => {
                if open.iter().all(|conditional| conditional.reading) {
                    // Pasted text has blanks that the grammar does not know.
                    result.text.extend(
                        line.chars().map(|c| if c.is_whitespace() && c != '\t' { ' ' } else { c }),
                    );
                } else if open
                    .iter()
                    .all(|conditional| conditional.reading || conditional.uncertain)
                {
                    result.unread.extend([line, "\n"]);
                }
                result.text.push('\n');
                continue;
            }
        }
        continued = line.ends_with('\\');
        result.text.push('\n');
    }
    result
        .uncertain
        .extend(open.iter().filter(|left| left.uncertain).map(|left| left.start..u32::MAX));
    result
}

fn is_defined(name: &str) -> Option<bool> {
    let name = name.trim_matches(|c: char| c.is_whitespace() || "()".contains(c));
    (name == "__GLASGOW_HASKELL__" || name.starts_with("MIN_VERSION_")).then_some(true)
}

/// The value of a condition on versions alone, joined by `&&` and `||` without brackets.
fn evaluate(condition: &str) -> Option<bool> {
    let conjunction = |text: &str| {
        text.split("&&").map(evaluate_test).try_fold(true, |all, value| Some(value? && all))
    };
    condition.split("||").map(conjunction).try_fold(false, |any, value| Some(value? || any))
}

fn evaluate_test(test: &str) -> Option<bool> {
    let test = test.trim();
    let (negated, test) =
        test.strip_prefix('!').map_or((false, test), |rest| (true, rest.trim_start()));
    if test.matches('(').count() != test.matches(')').count() {
        return None;
    }
    let test =
        test.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(test).trim();
    let value = if let Some(name) = test.strip_prefix("defined") {
        is_defined(name)?
    } else if let Some(comparison) = test.strip_prefix("__GLASGOW_HASKELL__") {
        let (operator, bound) = comparison.split_at(comparison.find(|c: char| c.is_ascii_digit())?);
        let order = GHC_VERSION.cmp(&bound.parse().ok()?);
        let outcomes = [
            (">=", order.is_ge()),
            (">", order.is_gt()),
            ("<=", order.is_le()),
            ("<", order.is_lt()),
            ("==", order.is_eq()),
            ("!=", order.is_ne()),
        ];
        outcomes.into_iter().find(|(spelling, _)| *spelling == operator.trim())?.1
    } else {
        test.starts_with("MIN_VERSION_") || test.parse::<u32>().ok()? != 0
    };
    Some(value != negated)
}
