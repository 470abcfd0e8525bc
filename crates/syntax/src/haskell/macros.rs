//! CPP's macros, and the conditions that use them.

use rustc_hash::FxHashMap;

use crate::resolve::context::Version;

/// How deep macros and brackets may nest, and how long a line may become.
const MAX_DEPTH: usize = 64;
const MAX_EXPANSION: usize = 1 << 16;

#[derive(Clone, Debug)]
struct Macro {
    parameters: Option<Vec<String>>,
    /// `None` if it was defined or removed under a condition that cannot be decided.
    body: Option<String>,
}

pub(super) struct Macros {
    defined: FxHashMap<String, Macro>,
    ghc: Version,
    /// Whether any macro that is not here is known to be undefined.
    pub are_all_known: bool,
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The word, the string or else the character that `text` starts with, and the rest.
fn token(text: &str) -> (&str, &str) {
    let length = match text.chars().next() {
        Some('"') => text[1..].find('"').map_or(1, |end| end + 2),
        Some(first) if is_word_char(first) => text.find(|c| !is_word_char(c)).unwrap_or(text.len()),
        first => first.map_or(0, char::len_utf8),
    };
    text.split_at(length)
}

/// The arguments in the brackets that `text` starts with, and the rest.
fn arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    let inside = text.trim_start().strip_prefix('(')?;
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in inside.char_indices().take(MAX_EXPANSION) {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth < 0 || depth == 0 && c == ',' {
            found.push(inside[std::mem::replace(&mut start, at + 1)..at].trim());
        }
        if depth < 0 {
            return Some((found, &inside[at + 1..]));
        }
    }
    None
}

impl Macros {
    pub fn new(ghc: Version, are_all_known: bool) -> Self {
        let mut macros = Self { defined: FxHashMap::default(), ghc, are_all_known };
        macros.define(
            &format!("__GLASGOW_HASKELL__ {}", 100 * u64::from(ghc[0]) + u64::from(ghc[1])),
            true,
        );
        macros.define(&format!("__GLASGOW_HASKELL_PATCHLEVEL1__ {}", ghc[2]), true);
        macros
    }

    /// Whether there are any beyond GHC's own two.
    pub fn has_any(&self) -> bool {
        self.defined.len() > 2
    }

    /// Takes `NAME` or `NAME=value`, as after `-D`.
    pub fn define_by_flag(&mut self, flag: &str) {
        let (name, value) = flag.split_once('=').unwrap_or((flag, "1"));
        self.define(&format!("{name} {value}"), true);
    }

    /// Takes what follows `#define`.
    pub fn define(&mut self, text: &str, is_certain: bool) {
        let (name, rest) = token(text.trim_start());
        let (parameters, body) = match arguments(rest) {
            Some((parameters, body)) if rest.starts_with('(') => {
                (Some(parameters.into_iter().map(str::to_owned).collect()), body)
            }
            _ => (None, rest),
        };
        self.defined.insert(
            name.to_owned(),
            Macro { parameters, body: is_certain.then(|| body.trim().to_owned()) },
        );
    }

    pub fn remove(&mut self, name: &str, is_certain: bool) {
        match is_certain {
            true => _ = self.defined.remove(name.trim()),
            false => self.define(name, false),
        }
    }

    /// The text with its macros expanded; `None` if one of them is uncertain, unfinished or too large.
    pub fn expand(&self, text: &str) -> Option<String> {
        let mut out = String::with_capacity(text.len());
        self.expand_into(&mut out, text, &mut Vec::new(), &mut (MAX_EXPANSION + text.len()))?;
        Some(out)
    }

    fn expand_into<'a>(
        &'a self,
        out: &mut String,
        mut text: &str,
        active: &mut Vec<&'a str>,
        room: &mut usize,
    ) -> Option<()> {
        while !text.is_empty() {
            let word;
            (word, text) = token(text);
            *room = room.checked_sub(word.len())?;
            let found = self.defined.get_key_value(word).filter(|(_, own)| {
                !active.contains(&word)
                    && (own.parameters.is_none() || text.trim_start().starts_with('('))
            });
            let Some((name, Macro { parameters, body })) = found else {
                out.push_str(word);
                continue;
            };
            if active.len() >= MAX_DEPTH {
                return None;
            }
            let mut body = body.clone()?;
            if let Some(parameters) = parameters {
                let values;
                (values, text) = arguments(text)?;
                body = substitute(&body, parameters, &values)?;
            }
            active.push(name);
            self.expand_into(out, &body.replace("/**/", ""), active, room)?;
            active.pop();
        }
        Some(())
    }

    pub fn is_defined(&self, name: &str) -> Option<bool> {
        let is_the_platforms = ["_HOST_OS", "_HOST_ARCH"].iter().any(|end| name.ends_with(end));
        match self.defined.get(name) {
            Some(known) => known.body.as_ref().map(|_| true),
            None if name.starts_with("MIN_VERSION_") || name.starts_with("VERSION_") => Some(true),
            None if ["__GHCJS__", "__HLINT__", "__HADDOCK_VERSION__", "__HUGS__", "__MHS__"]
                .contains(&name) =>
            {
                Some(false)
            }
            None => (self.are_all_known && !is_the_platforms).then_some(false),
        }
    }

    /// The value of what follows `#if`; `None` if it cannot be told.
    pub fn condition(&self, text: &str) -> Option<bool> {
        let mut condition = Condition { macros: self, rest: text, depth: 0, is_expansion: false };
        let value = condition.expression(0);
        let rest = condition.rest.trim_start();
        if !rest.is_empty() && !rest.starts_with("/*") {
            return None;
        }
        value.map(|value| value != 0)
    }

    /// Whether the version of `package` is at least `wanted`. Any but GHC's own is taken to be the newest.
    fn has_version(&self, package: &str, wanted: &[&str]) -> Option<i64> {
        let [major, minor, patch] = self.ghc;
        let own = match package {
            "GLASGOW_HASKELL" | "ghc" => [major, minor, patch],
            "base" => [4, minor / 2 + if major < 9 { 9 } else { 15 }, u32::MAX],
            "template_haskell" => [2, minor / 2 + if major < 9 { 11 } else { 17 }, u32::MAX],
            _ => return Some(1),
        };
        let wanted: Vec<u32> =
            wanted.iter().take(3).map(|number| number.parse().ok()).collect::<Option<_>>()?;
        Some(i64::from(own[..] >= wanted[..]))
    }
}

fn substitute(mut body: &str, parameters: &[String], values: &[&str]) -> Option<String> {
    let mut out = String::new();
    while !body.is_empty() && out.len() < MAX_EXPANSION {
        let word;
        (word, body) = token(body);
        out.push_str(
            parameters
                .iter()
                .position(|parameter| parameter == word)
                .map_or(Some(word), |at| values.get(at).copied())?,
        );
    }
    body.is_empty().then_some(out)
}

struct Condition<'a> {
    macros: &'a Macros,
    rest: &'a str,
    depth: usize,
    /// Whether its macros have been expanded, so that any which is left refers to itself.
    is_expansion: bool,
}

/// C's binary operators, from the loosest to the tightest.
const OPERATORS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*"]];

impl Condition<'_> {
    fn take(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expression(&mut self, level: usize) -> Option<i64> {
        let Some(signs) = OPERATORS.get(level) else { return self.operand() };
        let mut left = self.expression(level + 1);
        while let Some(&sign) = signs.iter().find(|sign| self.take(sign)) {
            let right = self.expression(level + 1);
            let truths = [left, right].map(|value| value.map(|value| value != 0));
            left = match sign {
                "||" if truths.contains(&Some(true)) => Some(1),
                "&&" if truths.contains(&Some(false)) => Some(0),
                _ => left.zip(right).and_then(|(a, b)| match sign {
                    "+" => a.checked_add(b),
                    "-" => a.checked_sub(b),
                    "*" => a.checked_mul(b),
                    "||" | "&&" => Some(i64::from(sign == "&&")),
                    "!=" => Some(i64::from(a != b)),
                    _ => Some(i64::from(
                        a < b && sign.starts_with('<')
                            || a > b && sign.starts_with('>')
                            || a == b && sign.ends_with('='),
                    )),
                }),
            };
        }
        left
    }

    fn operand(&mut self) -> Option<i64> {
        self.depth += 1;
        let value = if self.depth > MAX_DEPTH {
            None
        } else if self.take("!") {
            self.operand().map(|value| i64::from(value == 0))
        } else if self.take("(") {
            let value = self.expression(0);
            self.take(")").then_some(value).flatten()
        } else {
            self.word()
        };
        self.depth -= 1;
        value
    }

    fn word(&mut self) -> Option<i64> {
        let start = self.rest.trim_start();
        let word;
        (word, self.rest) = token(start);
        let values = arguments(self.rest).map(|(values, rest)| {
            self.rest = rest;
            values
        });
        match (word, values) {
            ("defined", Some(values)) => self.macros.is_defined(values[0]).map(i64::from),
            ("defined", None) => {
                let name;
                (name, self.rest) = token(self.rest.trim_start());
                self.macros.is_defined(name).map(i64::from)
            }
            _ if self.macros.defined.contains_key(word) && !self.is_expansion => {
                let expansion = self.macros.expand(&start[..start.len() - self.rest.len()])?;
                Condition {
                    macros: self.macros,
                    rest: &expansion,
                    depth: self.depth,
                    is_expansion: true,
                }
                .expression(0)
            }
            (_, Some(values)) => {
                self.macros.has_version(word.strip_prefix("MIN_VERSION_")?, &values)
            }
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => word.parse().ok(),
            _ => self.macros.is_defined(word).filter(|&is_defined| !is_defined).map(i64::from),
        }
    }
}
