//! The patterns by which a project lists its packages, such as `libs/*/` or `{core,tools}/*.cabal`.

use std::path::{Path, PathBuf};

use crate::files::Files;
use crate::limits::{Interrupt, Meter};

/// The paths that match, in order; `None` if the pattern is malformed or takes too much work.
pub(super) fn expand(
    files: &dyn Files,
    root: &Path,
    pattern: &str,
    meter: &mut Meter<Interrupt>,
) -> Option<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), vec![pattern.to_owned()]);
    while let Some(pattern) = pending.pop() {
        meter.spend(1 + pattern.len());
        if meter.is_exhausted() {
            return None;
        }
        match pattern.split_once('}') {
            Some((before, after)) => {
                let (before, choices) = before.rsplit_once('{')?;
                for choice in choices.rsplit(',') {
                    meter.spend(pattern.len());
                    if meter.is_exhausted() {
                        return None;
                    }
                    pending.push(format!("{before}{choice}{after}"));
                }
            }
            None => found.extend(walk(files, root, &pattern, meter)?),
        }
    }
    Some(found)
}

fn walk(
    files: &dyn Files,
    root: &Path,
    pattern: &str,
    meter: &mut Meter<Interrupt>,
) -> Option<Vec<PathBuf>> {
    let mut paths = vec![if pattern.starts_with('/') { "/".into() } else { root.to_owned() }];
    for part in pattern.split('/').filter(|part| !["", "."].contains(part)) {
        let mut next = Vec::new();
        for path in &paths {
            let mut names = if part.contains('*') { files.list(path) } else { vec![part.into()] };
            meter.spend((1 + names.len()) * (part.len() + path.as_os_str().len()));
            if meter.is_exhausted() {
                return None;
            }
            names.retain(|name| matches(part, &name.to_string_lossy()));
            names.sort();
            next.extend(names.iter().map(|name| path.join(name)));
        }
        paths = next;
    }
    Some(paths)
}

/// A star at the start matches no hidden name.
fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(start).and_then(|name| name.strip_suffix(end));
    let after =
        |name| middle.split('*').try_fold(name, |name: &str, part| Some(name.split_once(part)?.1));
    inside.and_then(after).is_some() && !(start.is_empty() && name.starts_with('.'))
}
