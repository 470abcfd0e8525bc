//! The rules of `docs/architecture.md` on who may import whom.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// For each module, such as `solver::closure::graph`, the modules that it imports from.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut texts = BTreeMap::new();
    let mut stack = vec![root.clone()];
    while let Some(path) = stack.pop() {
        if path.is_dir() {
            stack.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.strip_prefix(&root).unwrap().with_extension("");
            let parts: Vec<_> = name
                .iter()
                .map(|part| part.to_str().unwrap())
                .filter(|&part| part != "mod")
                .collect();
            texts.insert(parts.join("::"), std::fs::read_to_string(&path).unwrap());
        }
    }
    let targets = |module: &str, statement: &str| -> Vec<String> {
        let parent = module.rsplit_once("::").map_or("", |(parent, _)| parent);
        let path = statement
            .replace("super::", &format!("{parent}::"))
            .replace("self::", &format!("{module}::"));
        let path = path.trim_start_matches("crate::");
        let (prefix, names) = path.split_once('{').unwrap_or((path, ""));
        let owner = |name: &str| {
            let full = format!("{prefix}{}::", name.trim_matches([' ', '\n', '}']));
            texts.keys().rfind(|known| full.starts_with(&format!("{known}::"))).cloned()
        };
        names
            .split(',')
            .filter(|name| names.is_empty() || name.contains(char::is_alphabetic))
            .filter_map(owner)
            .collect()
    };
    let of = |(module, text): (&String, &String)| {
        let statements = text.split("\nuse ").skip(1).map(|rest| rest.split(';').next().unwrap());
        (module.clone(), statements.flat_map(|statement| targets(module, statement)).collect())
    };
    texts.iter().map(of).collect()
}

fn reachable(imports: &BTreeMap<String, BTreeSet<String>>, start: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let mut stack = vec![start];
    while let Some(module) = stack.pop() {
        stack.extend(
            imports[module].iter().filter(|&next| found.insert(next.clone())).map(String::as_str),
        );
    }
    found
}

#[test]
fn only_the_heart_of_the_closure_imports_in_a_circle() {
    let imports = imports();
    let watched = imports.keys().filter(|module| {
        ["solver", "syntax", "baseline", "arithmetic", "termination"]
            .iter()
            .any(|top| module.starts_with(top))
    });
    let circular: Vec<&str> = watched
        .filter(|module| reachable(&imports, module).contains(*module))
        .map(|module| module.trim_start_matches("solver::closure::"))
        .collect();
    assert_eq!(circular, ["extension", "graph", "matching", "proof_log", "rule", "worklist"]);
}

#[test]
fn the_closure_names_no_extension_and_the_checker_no_solver() {
    let imports = imports();
    for (user, forbidden) in [
        ("solver::closure", "solver::extensions"),
        ("solver::closure", "solver::search"),
        ("evidence", "solver"),
        ("evidence", "arithmetic"),
        ("arithmetic", "solver"),
        ("baseline", "solver"),
        ("eval", "solver"),
        ("evidence", "eval"),
        ("evidence", "termination"),
        ("evidence", "induction"),
        ("solver", "induction"),
    ] {
        for module in imports.keys().filter(|module| module.starts_with(user)) {
            assert!(
                !reachable(&imports, module).iter().any(|used| used.starts_with(forbidden)),
                "{module}"
            );
        }
    }
}
