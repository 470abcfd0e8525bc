//! The rules of `docs/architecture.md` on who may import whom.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Imports = BTreeMap<String, BTreeSet<String>>;

/// For each module below this folder, such as `solver::closure::graph`, the modules that it imports from.
fn imports(folder: &str) -> Imports {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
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

fn reachable(imports: &Imports, start: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let mut stack = vec![start];
    while let Some(module) = stack.pop() {
        stack.extend(
            imports[module].iter().filter(|&next| found.insert(next.clone())).map(String::as_str),
        );
    }
    found
}

fn in_a_circle(folder: &str) -> Vec<String> {
    let imports = imports(folder);
    imports.keys().filter(|module| reachable(&imports, module).contains(*module)).cloned().collect()
}

#[test]
fn only_the_heart_of_the_closure_imports_in_a_circle() {
    let heart = ["extension", "graph", "matching", "proof_log", "rule", "worklist"];
    let circular = ["src", "crates/kernel/src", "crates/syntax/src"].map(in_a_circle).concat();
    assert_eq!(circular, heart.map(|file| format!("solver::closure::{file}")));
}

#[test]
fn the_closure_names_no_extension_and_the_checker_no_solver() {
    let imports = imports("src");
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
        ("report", "cli"),
        ("serve", "cli"),
    ] {
        for module in imports.keys().filter(|module| module.starts_with(user)) {
            assert!(
                !reachable(&imports, module).iter().any(|used| used.starts_with(forbidden)),
                "{module}"
            );
        }
    }
}
