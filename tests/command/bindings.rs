use crate::{Sandbox, assert_has, json, run};

const SUM: &str = "type family Sum n where { Sum 0 = 0; Sum n = n + Sum (n - 1) }\n";

#[test]
fn a_binding_is_reduced_beyond_the_grace() {
    let records =
        json(format!("{SUM}wanted Sum 45000 = ?x\nwanted ?y = [(Sum 450, Sum k)]")).records();
    let [first, second] = [0, 1].map(|at| &records[0]["wanted"][at]);
    assert_eq!(first["substitution"]["x"], "1012522500");
    assert_eq!(second["substitution"]["y"], "[(101475, Sum k)]");
    assert!(first["notes"].is_null() && second["notes"].is_null());
}

#[test]
fn a_binding_is_reduced_even_where_that_is_longer() {
    let ran = run("check", "type family K\ntype family G a b\naxiom K = G Int Int\nwanted K = ?x");
    assert_has(&ran.stdout, "?x := G Int Int");
}

#[test]
fn a_binding_that_is_cut_short_says_so() {
    for (wanted, expected) in [
        (
            "Sum 45000 = ?x",
            "?x := Sum 45000\n    note: the value of `?x` is not fully reduced: the limit of 2000 e-nodes",
        ),
        ("?x = [2 ^ 2 ^ 30]", "not fully reduced: the value of `2 ^ 1073741824` would be longer"),
    ] {
        let ran = run("check --max-nodes 2000", format!("{SUM}wanted {wanted}"));
        assert_has(&ran.stdout, expected);
        assert_eq!(ran.status, 0);
    }
    let ran = run("check --format json --max-nodes 2000", format!("{SUM}wanted Sum 45000 = ?x"));
    assert_eq!(ran.records()[0]["wanted"][0]["notes"][0]["because"]["limit"]["nodes"], 2000);
}

#[test]
fn a_binding_shows_its_type_error() {
    let text =
        "type family Head xs where Head '[] = GHC.TypeLits.TypeError (Text \"an empty list\")
wanted ?x = Maybe (Head '[])";
    assert_has(&run("check", text).stdout, "it is a custom type error: an empty list");
}

#[test]
fn a_time_out_while_binding_is_unknown() {
    // Only assuming the first wanted makes a closure infinite.
    let text = "type family F a\naxiom F [x] = (F [[x]], F [Maybe x])\ntype family G a
wanted (G ?a, F (G ?a)) = ([Int], ?c)\nwanted G ?b = Int\nwanted ?b = Int";
    let ran = run("check --format json --timeout 0.2 --max-nodes 2000000000", text);
    assert!(
        ran.verdicts().starts_with("unknown") && !ran.verdicts().ends_with("stuck"),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_binding_that_unread_haskell_might_reduce_is_unknown() {
    let families = "{-# LANGUAGE CPP, TypeFamilies #-}\nmodule Families where\ntype family F a
type instance F Bool = Char\ntype family G a where\n  G Int = Bool\n#ifdef FLAG\n  G Bool = Int\n#endif";
    let sandbox = Sandbox::new(&[
        ("Families.hs", families),
        ("M.hs", "module M where\nimport Families\nimport Gone (Far)"),
    ]);
    let run = |flags: &str, statements: &str| {
        sandbox.write("a.eqs", format!("import \"M.hs\"\n{statements}"));
        sandbox.run(&format!("check {flags}a.eqs"))
    };
    for (statements, reason, warning) in [
        ("wanted F Int = ?r", "the module `Gone` was not found", "M.hs:3:1: warning"),
        ("wanted ?r = [Far]", "the module `Gone`, which was not found", "M.hs:3:1: warning"),
        ("wanted G Bool = ?r", "Families.hs:8", "Families.hs:8:3: warning"),
        ("local a <= b\nwanted (F Int, a + b) = (?r, b + a)", "`Gone`", "M.hs:3:1: warning"),
        ("wanted ?r = '(F Int, a <=? b, a - b)", "`Gone`", "M.hs:3:1: warning"),
    ] {
        let ran = run("", statements);
        assert_eq!(ran.status, 3, "{}", ran.stdout);
        assert_has(&ran.stdout, "the value of `?r` is not fully reduced");
        assert_has(&ran.stdout, reason);
        assert_has(&ran.stderr, warning);
    }
    for statements in
        ["wanted F Bool = ?r", "wanted G a = ?r", "local F Int = Int\nwanted F Int = ?r"]
    {
        assert_eq!(run("--format json ", statements).verdicts(), "proved", "{statements}");
    }
    let undetermined = run("", "wanted F ?a = Word");
    assert_has(&undetermined.stdout, "might determine its unification variables");
    assert_has(&undetermined.stdout, "the module `Gone` was not found");
}
