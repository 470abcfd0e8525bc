//! The facts about naturals, as a Haskell module: GHC accepts each exactly if `check` proves it.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use crate::{FAMSAT, Project, error_lines, run, succeed};

const CORPUS: &str = include_str!("../cases/naturals.eqs");

const PRELUDE: &str = "\
{-# LANGUAGE AllowAmbiguousTypes, ConstraintKinds, DataKinds, FlexibleContexts, NoStarIsType, ScopedTypeVariables #-}
{-# LANGUAGE TypeApplications, TypeFamilyDependencies, TypeOperators, UndecidableInstances #-}
module Corpus where
import Data.Kind
import Data.Type.Bool
import Data.Type.Equality
import GHC.TypeLits
import GHC.TypeLits.Extra
data Vec (n :: Nat) (t :: Type)
infix 4 <, >, >=
type a < b = (b <=? a) ~ False
type a > b = b < a
type a >= b = b <= a
type family Length (xs :: [Nat]) :: Nat where { Length '[] = 0; Length (x : xs) = 1 + Length xs }
type family (xs :: [Nat]) ++ (ys :: [Nat]) :: [Nat] where { '[] ++ ys = ys; (x : xs) ++ ys = x : (xs ++ ys) }
";

fn constraint(statement: &str) -> String {
    let text = statement.split_once(' ').unwrap().1.split(" --").next().unwrap();
    match text.split_once(" = ") {
        Some((left, right)) => format!("({left}) ~ ({right})"),
        None => text.to_owned(),
    }
}

/// Unification variables come last.
fn variables(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '?');
    let words: BTreeSet<&str> =
        words.filter(|word| word.trim_start_matches('?').starts_with(char::is_lowercase)).collect();
    let mut words: Vec<&str> = words.into_iter().collect();
    words.sort_by_key(|word| word.starts_with('?'));
    words
}

/// By the corpus's convention on names.
fn binders(variables: &[&str]) -> String {
    let binder = |name: &&str| match name.trim_start_matches('?') {
        "t" | "u" => format!(" ({name} :: Type)"),
        "xs" | "ys" | "zs" => format!(" ({name} :: [Nat])"),
        _ => format!(" ({name} :: Nat)"),
    };
    variables.iter().map(binder).collect()
}

/// One line, on which a function with the locals for a context calls one that needs the wanted.
fn declarations(number: usize, locals: &[String], wanted: &str) -> String {
    let (context, wanted) = (locals.join(", "), constraint(wanted));
    let both = format!("{context} {wanted}");
    let all = variables(&both);
    let rigid: Vec<&str> = all.iter().copied().filter(|name| !name.starts_with('?')).collect();
    let arguments: String = rigid.iter().map(|name| format!(" @{name}")).collect();
    let need =
        format!("need{number} :: forall{}. ({wanted}) => (); need{number} = ()", binders(&all));
    let have = format!(
        "have{number} :: forall{}. ({context}) => (); have{number} = need{number}{arguments}",
        binders(&rigid)
    );
    format!("{need}; {have}\n").replace("<=?", "\0").replace('?', "meta_").replace('\0', "<=?")
}

#[test]
fn ghc_accepts_what_check_proves_and_nothing_else() {
    let lines: Vec<&str> = CORPUS.lines().map(str::trim).collect();
    let header = CORPUS.split("\nproblem ").next().unwrap();
    let mut module = format!("{PRELUDE}{}\n", &header[header.find("type family").unwrap()..]);
    let project = Project::new(&[("corpus.eqs", CORPUS)]);
    let records = run(Command::new(FAMSAT)
        .args(["check", "--format", "json"])
        .arg(project.path("corpus.eqs")))
    .1;
    let mut unproved = BTreeSet::new();
    for record in records.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let start = lines
            .iter()
            .position(|line| line.strip_prefix("problem ") == record["problem"].as_str());
        let own =
            lines[start.unwrap() + 1..].iter().take_while(|line| !line.starts_with("problem "));
        let locals: Vec<String> =
            own.filter(|line| line.starts_with("local ")).map(|line| constraint(line)).collect();
        for wanted in record["wanted"].as_array().unwrap() {
            let number = wanted["line"].as_u64().unwrap() as usize;
            let holds = wanted["verdict"] == "proved" || wanted["verdict"] == "inconsistent";
            // The plugin may choose values that the wanted does not force.
            if wanted["verdict"] == "stuck" && lines[number - 1].replace("<=?", "").contains('?') {
                continue;
            }
            module += &declarations(number, &locals, lines[number - 1]);
            unproved.extend((!holds).then(|| module.lines().count()));
        }
    }
    std::fs::write(project.path("Corpus.hs"), &module).unwrap();
    let output =
        succeed(&mut project.ghc("-fno-code -fdefer-type-errors -fplugin=Famsat Corpus.hs"));
    let errors = error_lines(&output, "Corpus.hs");
    let differences: Vec<_> = errors
        .symmetric_difference(&unproved)
        .map(|line| module.lines().nth(line - 1).unwrap())
        .collect();
    assert!(differences.is_empty() && unproved.len() > 50, "{differences:#?}");
}
