//! Haskell's module system: what lists select, what an unread module may bring, and many modules at once.

use crate::{Sandbox, assert_has};

const PRAGMA: &str = "{-# LANGUAGE CPP, DataKinds, NoStarIsType, TemplateHaskell, TypeFamilies #-}";

/// Each module is given from its name on. `a.eqs` imports `Top`.
fn project<T: AsRef<str>>(modules: &[T], wanteds: &[&str]) -> Sandbox {
    let wanteds: String = wanteds.iter().map(|wanted| format!("wanted {wanted}\n")).collect();
    let sandbox = Sandbox::new(&[("a.eqs", format!("import \"Top.hs\"\n{wanteds}"))]);
    for module in modules.iter().map(AsRef::as_ref) {
        let name = module.split(' ').next().unwrap();
        sandbox.write(&format!("{name}.hs"), format!("{PRAGMA}\nmodule {module}\n"));
    }
    sandbox
}

fn verdicts<T: AsRef<str>>(modules: &[T], wanteds: &[&str]) -> String {
    project(modules, wanteds).run("check --format json a.eqs").verdicts()
}

#[test]
fn the_constructors_of_a_data_instance_belong_to_its_family() {
    let modules = [
        "A where\ndata T = T1\ndata family D a\ndata instance D Int = K\nclass C a where\n  data E a",
        "B where\ndata U = K | L",
        "I where\nimport qualified A\ninstance A.C Int where\n  data E Int = L",
        "Top where\nimport A (T(..))\nimport B\nimport qualified A as Q (D(..))
import I hiding (E(..))\nimport qualified I as R (E(..))",
    ];
    let wanteds = ["'K = 'B.K", "'Q.K = 'A.K", "'L = 'B.L", "'R.L = 'I.L"];
    assert_eq!(verdicts(&modules, &wanteds), "proved proved proved proved");
}

#[test]
fn a_module_entry_exports_what_is_in_scope_both_bare_and_qualified() {
    let modules = [
        "A where\ntype X = Int\ntype Y = Int",
        "B where\ntype Y = Bool",
        "Hub (module Q) where\nimport qualified A as Q\nimport A (X)",
        "Top where\nimport Hub\nimport B",
    ];
    assert_eq!(verdicts(&modules, &["X = Int", "Y = Bool"]), "proved proved");
}

#[test]
fn lists_heed_namespaces() {
    let modules = [
        "A (C((+)), T(data P), N(..), type (*)) where\nclass C a where\n  type a + b\ndata T = P | R
data N = N\ntype a * b = a",
        "B where\ndata U = R\ntype a * b = b\ntype N = Int",
        "Top where\nimport A (C(type (+)), data P, T(..), (*))\nimport A hiding (N(), type (*))\nimport B",
    ];
    let wanteds =
        ["a + b = a A.+ b", "'P = 'A.P", "'R = 'B.R", "a * b = b", "N = Int", "'N = 'A.N"];
    assert_eq!(verdicts(&modules, &wanteds), ["proved"; 6].join(" "));
}

#[test]
fn modules_may_import_each_other() {
    let modules = [
        "A (module A, module B) where\nimport B hiding (Z)\nimport Gone\ntype X = Y",
        "B (module B, module A, module Far) where\nimport {-# SOURCE #-} A hiding (W)\nimport Far\ntype Y = Int",
        "Top where\nimport B",
    ];
    assert_eq!(verdicts(&modules, &["X = Int", "Z = Int"]), "proved unknown");
}

#[test]
fn an_unread_name_is_not_taken_for_its_namesake() {
    for top in [
        "Top where\nimport Gone (Text)\ndata V = Text\ntype T = Text",
        "Top where\nimport Gone\ndata V = Text !Text\ntype T = Text",
        "Top where\nimport Gone (Text(..))\ntype T = Text",
        "Top where\nimport Gone (V(..))\ndata Text\ntype T = Text",
    ] {
        assert_eq!(verdicts(&[top], &["T = 'Text", "T = Text"]), "unknown proved", "{top}");
    }
}

#[test]
fn two_unread_names_are_one_only_if_they_have_the_same_sources() {
    let modules = [
        "A where\nimport X\nimport Y\ntype A = 'K",
        "B where\nimport Y\nimport X\ntype B = 'K",
        "C where\nimport X hiding (K)\nimport Y\ntype C = 'K",
        "D where\nimport X (S(..))\nimport Y\ntype D = 'K",
        "E where\nimport X (T(..))\nimport Y\ntype E = 'K",
        "Top where\nimport A\nimport B\nimport C\nimport D\nimport E",
    ];
    assert_eq!(verdicts(&modules, &["A = B", "A = C", "D = E"]), "proved unknown unknown");
}

#[test]
fn an_import_that_depends_on_the_build_decides_nothing() {
    let modules = [
        "A where\ntype X = Int",
        "Top where\n#ifdef FAST\nimport A\n#else\nimport Gone\n#endif\ntype T = X",
    ];
    assert_eq!(verdicts(&modules, &["T = Int"]), "unknown");
}

#[test]
fn long_chains_and_wide_imports_are_resolved() {
    const COUNT: usize = 500;
    let link = |at: usize| {
        let next = at + 1;
        format!(
            "M{at} (module M{at}, module M{next}) where\nimport M{next}\ntype family F{at} a\ntype T{at} = Last"
        )
    };
    let mut modules: Vec<String> = (0..COUNT).map(link).collect();
    modules.push(format!("M{COUNT} where\ndata Last"));
    let imports: String = (0..COUNT).map(|at| format!("import M{at}\n")).collect();
    modules.push(format!("Top where\n{imports}"));
    let wanteds = ["T0 = M7.T499", "F499 a = M0.F499 a", "F0 a = F1 a"];
    assert_eq!(verdicts(&modules, &wanteds), "proved proved stuck");
}

#[test]
fn a_name_from_very_many_missing_modules_stays_short() {
    let imports: String = (0..2_000).map(|at| format!("import Gone{at}\n")).collect();
    let top = format!("Top where\n{imports}type family F a\ntype instance F Int = V");
    let other = format!("Other where\n{}type W = V", imports.replace("Gone1999", "Another"));
    let sandbox =
        project(&[top.replace("where\n", "where\nimport Other\n"), other], &["F Int = V", "W = V"]);
    let ran = sandbox.run("check --format json --evidence c.jsonl a.eqs");
    assert_eq!(ran.verdicts(), "proved unknown");
    assert_has(&ran.stdout, "the module `Gone0`, which was not found");
    assert!(sandbox.read("c.jsonl").len() < 5_000);
}
