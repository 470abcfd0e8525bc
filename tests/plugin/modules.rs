//! What compiles with the plugin, and what must not.

use std::collections::BTreeSet;
use std::process::Command;

use crate::{FAMSAT, Project, run, succeed};

const REJECTED: &str = include_str!("modules/Rejected.hs");
const INDUCTION: &str = "-fplugin=Famsat -fplugin-opt=Famsat:induction";

fn marked(text: &str) -> BTreeSet<usize> {
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| line.ends_with("-- marked"))
        .map(|line| line.0)
        .collect()
}

fn runs_only_with_the_plugin(text: &str) {
    let project = Project::new(&[("Main.hs", text)]);
    assert!(project.error_lines("-XAllowAmbiguousTypes Main.hs").is_superset(&marked(text)));
    succeed(&mut project.ghc("-dcore-lint -fplugin=Famsat Main.hs"));
    assert_eq!(succeed(&mut Command::new(project.path("Main"))), "True\n");
}

#[test]
fn equalities_comparisons_and_dictionaries() {
    runs_only_with_the_plugin(include_str!("modules/Accepted.hs"));
}

#[test]
fn bindings_dependencies_and_names() {
    runs_only_with_the_plugin(include_str!("modules/Inferred.hs"));
}

#[test]
fn beside_knownnat_and_extra() {
    runs_only_with_the_plugin(include_str!("modules/Companions.hs"));
}

#[test]
fn what_is_false_stays_an_error_at_its_place() {
    for text in [REJECTED, include_str!("modules/Unsound.hs")] {
        let project = Project::new(&[("False.hs", text)]);
        assert_eq!(project.error_lines("-fplugin=Famsat False.hs"), marked(text));
    }
}

#[test]
fn laws_need_the_option_induction() {
    let laws = include_str!("modules/Laws.hs");
    let project = Project::new(&[("Main.hs", laws)]);
    assert_eq!(project.error_lines("-fplugin=Famsat Main.hs"), marked(laws));
    succeed(&mut project.ghc(&format!("-dcore-lint {INDUCTION} Main.hs")));
    assert_eq!(succeed(&mut Command::new(project.path("Main"))), "True\n");
}

#[test]
fn induction_accepts_no_false_law() {
    let no_laws = include_str!("modules/NoLaws.hs");
    for text in [REJECTED, include_str!("modules/Unsound.hs"), no_laws] {
        let project = Project::new(&[("False.hs", text)]);
        assert_eq!(project.error_lines(&format!("{INDUCTION} False.hs")), marked(text));
    }
    let project = Project::new(&[("NoLaws.hs", no_laws)]);
    let output = run(&mut project.ghc(&format!("-fno-code {INDUCTION} NoLaws.hs"))).1;
    assert!(output.contains("famsat: it fails for xs = '[Int], ys = '[Bool]"), "{output}");
    assert!(
        output.contains("is not shown to terminate") && !output.contains("could not be read"),
        "{output}"
    );
}

#[test]
fn an_error_gains_the_counterexample_and_the_guard() {
    let project = Project::new(&[("Rejected.hs", REJECTED)]);
    let (compiled, output) = run(&mut project.ghc("-fno-code -fplugin=Famsat Rejected.hs"));
    let error = output.split("\n\n").find(|error| error.contains("unguarded _ = Refl")).unwrap();
    assert!(!compiled && error.contains("Couldn't match type"), "{error}");
    assert!(
        error.contains("famsat: it fails for n = 0") && error.contains("holds if `1 <= n`"),
        "{error}"
    );
}

#[test]
fn dumped_problems_can_be_checked_and_are_the_same_in_every_build() {
    let project = Project::new(&[("Main.hs", include_str!("modules/Accepted.hs"))]);
    let verdicts = ["1000", "5000000"].map(|first| {
        let options = format!("-dinitial-unique={first} -fplugin-opt=Famsat:dump={first}");
        succeed(&mut project.ghc(&format!("-fno-code -fplugin=Famsat {options} Main.hs")));
        run(Command::new(FAMSAT).args(["check", "."]).current_dir(project.path(first))).1
    });
    assert!(verdicts[0].contains("proved: ") && !verdicts[0].contains("error"), "{}", verdicts[0]);
    assert_eq!(verdicts[0], verdicts[1]);
}

#[test]
fn a_kind_error_stays_a_kind_error() {
    let text = "import Data.Proxy\nimport GHC.TypeLits\nf :: forall n. Proxy n -> Proxy 3\nf _ = Proxy :: Proxy (n + 1)";
    let project = Project::new(&[("Main.hs", &format!("{text}\nmain = pure ()"))]);
    let extensions = "-XDataKinds -XPolyKinds -XScopedTypeVariables -XTypeOperators";
    let (compiled, output) =
        run(&mut project.ghc(&format!("-fno-code -fplugin=Famsat {extensions} Main.hs")));
    assert!(!compiled && output.contains("Main.hs:4:") && !output.contains("panic"), "{output}");
}
