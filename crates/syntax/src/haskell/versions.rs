//! Versions of packages, Cabal's ranges of them, and those that come with GHC.

use crate::resolve::context::Version as Release;

/// Cabal orders versions as lists, so `1.2` is less than `1.2.0`.
pub(super) type Version = Vec<u32>;

/// Above every version, since Cabal allows nine digits.
const INFINITY: [u32; 1] = [u32::MAX];

/// Bounds on the text of a range.
const MAX_LENGTH: usize = 4096;
const MAX_DEPTH: usize = 32;

const MAX_PIECES: usize = 64;

const BOOT_LIBRARIES: &str = include_str!("boot.tsv");

/// These have the version of GHC itself.
const PARTS_OF_GHC: [&str; 5] = ["ghc", "ghc-boot", "ghc-boot-th", "ghc-heap", "ghci"];

/// A set of versions, as sorted intervals that include their start and not their end.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Range(Vec<(Version, Version)>);

pub(super) fn parse_version(text: &str) -> Option<Version> {
    let number = |part: &str| {
        let is_plain = part.len() <= 9 && part.bytes().all(|byte| byte.is_ascii_digit());
        if is_plain { part.parse().ok() } else { None }
    };
    text.split('.').map(number).collect()
}

pub(super) fn show_version(version: &[u32]) -> String {
    version.iter().map(u32::to_string).collect::<Vec<_>>().join(".")
}

/// The least version above this one.
fn successor(version: &[u32]) -> Version {
    [version, &[0]].concat()
}

/// The least version above all that start with `prefix`.
fn after_prefix(prefix: &[u32]) -> Version {
    let mut version = prefix.to_vec();
    if let Some(last) = version.last_mut() {
        *last += 1;
    }
    version
}

impl Range {
    pub fn any() -> Self {
        Self::between(&[], &INFINITY)
    }

    pub fn exactly(version: &[u32]) -> Self {
        Self::between(version, &successor(version))
    }

    fn between(start: &[u32], end: &[u32]) -> Self {
        Self::merged(vec![(start.to_vec(), end.to_vec())])
    }

    fn merged(mut intervals: Vec<(Version, Version)>) -> Self {
        intervals.retain(|(start, end)| start < end);
        intervals.sort();
        intervals.dedup_by(|next, last| {
            let touches = next.0 <= last.1;
            if touches && next.1 > last.1 {
                last.1 = std::mem::take(&mut next.1);
            }
            touches
        });
        Self(intervals)
    }

    /// Adds a bound. A range of very many pieces stays as it is, which decides less and nothing wrongly.
    pub fn narrow(&mut self, bound: &Self) {
        if self.0.len() <= MAX_PIECES {
            *self = self.intersection(bound);
        }
    }

    fn intersection(&self, other: &Self) -> Self {
        let (mut left, mut right, mut shared) = (&self.0[..], &other.0[..], Vec::new());
        while let ([a, ..], [b, ..]) = (left, right) {
            shared.push(((&a.0).max(&b.0).clone(), (&a.1).min(&b.1).clone()));
            if a.1 < b.1 {
                left = &left[1..];
            } else {
                right = &right[1..];
            }
        }
        Self::merged(shared)
    }

    pub fn contains(&self, version: &[u32]) -> bool {
        self.0.iter().any(|(start, end)| &start[..] <= version && version < &end[..])
    }

    pub fn meets(&self, other: &Self) -> bool {
        !self.intersection(other).0.is_empty()
    }

    /// Its one version, if it has no other.
    pub fn single(&self) -> Option<&[u32]> {
        match &self.0[..] {
            [(start, end)] if *end == successor(start) => Some(start),
            _ => None,
        }
    }

    /// What `MIN_VERSION_` says of `wanted`, if it says the same for all of these versions.
    pub fn is_at_least(&self, mut wanted: &[u32]) -> Option<bool> {
        // The macro pads a version with zeros.
        while let [rest @ .., 0] = wanted {
            wanted = rest;
        }
        if &self.0.first()?.0[..] >= wanted {
            Some(true)
        } else if &self.0.last()?.1[..] <= wanted {
            Some(false)
        } else {
            None
        }
    }

    /// Reads a range such as `>= 4.9 && < 5 || ^>= { 5.1, 5.2 }`. Empty text allows any version.
    pub fn parse(text: &str) -> Option<Self> {
        if text.trim().is_empty() {
            return Some(Self::any());
        } else if text.len() > MAX_LENGTH {
            return None;
        }
        let mut parser = Parser(text);
        let range = parser.union(0)?;
        parser.0.trim().is_empty().then_some(range)
    }

    fn compared(sign: &str, version: &[u32]) -> Self {
        match (sign, version) {
            ("==", _) => Self::exactly(version),
            (">=", _) => Self::between(version, &INFINITY),
            (">", _) => Self::between(&successor(version), &INFINITY),
            ("<=", _) => Self::between(&[], &successor(version)),
            ("<", _) => Self::between(&[], version),
            (_, [_, _, ..]) => Self::between(version, &after_prefix(&version[..2])),
            _ => Self::between(version, &after_prefix(&successor(version))),
        }
    }
}

struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn take(&mut self, sign: &str) -> bool {
        self.0.trim_start().strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn union(&mut self, depth: usize) -> Option<Range> {
        let mut intervals = Vec::new();
        loop {
            let mut term = self.factor(depth)?;
            while self.take("&&") {
                term = term.intersection(&self.factor(depth)?);
            }
            intervals.extend(term.0);
            if !self.take("||") {
                return Some(Range::merged(intervals));
            }
        }
    }

    fn factor(&mut self, depth: usize) -> Option<Range> {
        if depth < MAX_DEPTH && self.take("(") {
            let range = self.union(depth + 1)?;
            return self.take(")").then_some(range);
        } else if self.take("-any") {
            return Some(Range::any());
        } else if self.take("-none") {
            return Some(Range(Vec::new()));
        }
        let sign = ["==", "^>=", ">=", "<=", ">", "<"].into_iter().find(|sign| self.take(sign))?;
        if matches!(sign, "==" | "^>=") && self.take("{") {
            let (set, rest) = self.0.split_once('}')?;
            self.0 = rest;
            let mut intervals = Vec::new();
            for version in set.split(',') {
                intervals.extend(Range::compared(sign, &parse_version(version.trim())?).0);
            }
            return Some(Range::merged(intervals));
        }
        let text = self.0.trim_start();
        let length = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        self.0 = &text[length..];
        if let Some(prefix) = text[..length].strip_suffix('.') {
            let prefix = parse_version(prefix)?;
            let is_wildcard = sign == "==" && self.take("*");
            return is_wildcard.then(|| Range::between(&prefix, &after_prefix(&prefix)));
        }
        Some(Range::compared(sign, &parse_version(&text[..length])?))
    }
}

/// Whether no build can use another version of this package than the one that comes with GHC.
pub(super) fn is_tied_to_ghc(package: &str) -> bool {
    ["base", "template-haskell", "ghc-prim"].contains(&package) || PARTS_OF_GHC.contains(&package)
}

/// The packages that come with this release of GHC, with what is known of their versions.
pub(super) fn boot_libraries(release: Release) -> Vec<(&'static str, Range)> {
    let mut known = PARTS_OF_GHC.map(|name| (name, Range::exactly(&release))).to_vec();
    let mut rows = BOOT_LIBRARIES.lines().filter(|row| !row.starts_with('#'));
    let names = rows.next().unwrap_or_default().split('\t');
    let starting = |start: String| rows.clone().find(|row| row.starts_with(&start));
    let versions = |row: &'static str| {
        let cells = names.clone().zip(row.split('\t')).skip(1);
        cells.filter_map(|(name, cell)| Some((name, parse_version(cell)?)))
    };
    if let Some(row) = starting(format!("{}\t", show_version(&release))) {
        known.extend(versions(row).map(|(name, version)| (name, Range::exactly(&version))));
    } else if let Some(row) = starting(format!("{}.", show_version(&release[..2]))) {
        // Within a series of GHC, these two keep their major versions.
        let stable = versions(row).filter(|(name, _)| ["base", "template-haskell"].contains(name));
        known.extend(stable.map(|(name, version)| (name, Range::compared("^>=", &version[..2]))));
    }
    known
}
