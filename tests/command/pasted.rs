//! Constraints and declarations as GHC prints them, and as people paste them.

use crate::{Sandbox, assert_has, json, run};

/// Checks the verdicts, and that each proof is certified.
#[track_caller]
fn check(text: &str, verdicts: &str) {
    let sandbox = Sandbox::new(&[("a.eqs", text)]);
    let ran = sandbox.run("check --format json --evidence e.jsonl a.eqs");
    assert_eq!(ran.verdicts(), verdicts, "{}{}", ran.stdout, ran.stderr);
    assert_eq!(sandbox.run("verify e.jsonl a.eqs").status, 0);
}

#[test]
fn every_sign_of_equality_gives_the_equation() {
    for equation in [
        "n + 1 ~# m",
        "n + 1 GHC.Prim.~# m",
        "(n + 1 ~# m, a ~# a)",
        "n + 1 :~: m",
        "((n + 1) :~: m)",
        "‘n + 1 ~ m’",
        "‘m ~ (n + 1)’",
        "‘m ~ n + 1’",
        "‘n + 1’ ~ ‘(m)’",
        "@given ‘m ~ n + 1’",
    ] {
        check(&format!("given {equation}\nwanted m = 1 + n\nwanted m = n"), "proved refuted");
    }
}

#[test]
fn a_sign_that_the_file_declares_or_nests_keeps_its_meaning() {
    check("data a :~: b\ngiven a :~: b\nwanted a = b", "stuck");
    check("type family a ~# b\ngiven (a ~# b) = c\nwanted a = b", "stuck");
    check("given Show (a :~: b)\nwanted a = b", "stuck");
    check("given ‘S n = m’\nwanted m' = S n\nwanted m = S n", "proved stuck");
    check("wanted ‘a’ ~ 'a'", "proved");
    check("given a ~ Int\nwanted ‘a’ ~ ‘Int’", "proved");
}

#[test]
fn elided_messages_may_differ() {
    check("import GHC.TypeLits\nwanted F (TypeError ...) ~ F (TypeError ...)", "stuck");
    assert_has(
        &run("check", "import GHC.TypeLits\nwanted Int ~ TypeError ...").stdout,
        "Int = TypeError ...",
    );
}

#[test]
fn a_local_means_its_one_outcome_that_is_no_error() {
    let families = "import GHC.TypeLits\nimport GHC.TypeError\nimport Data.Type.Bool\nimport Data.Kind
type family NonEmpty (xs :: [k]) :: Constraint where
  NonEmpty '[] = TypeError (Text \"empty\")
  NonEmpty (x : xs) = ()
type family Null (xs :: [k]) :: Bool where { Null '[] = True; Null (x : xs) = False }
type family Small (n :: Nat) :: Constraint where { Small 0 = (); Small 1 = (); Small n = TypeError (Text \"large\") }
type family IsZero (n :: Nat) :: Constraint where IsZero 0 = ()\n";
    for (local, wanted, verdict) in [
        ("Assert (2 <=? n) (TypeError ...)", "1 <= n", "proved"),
        ("Assert (2 <=? n) (TypeError ...)", "3 <= n", "stuck"),
        ("Assert (2 <=? n) (Show a)", "1 <= n", "stuck"),
        (
            "If b (TypeError ...) (Assert c (TypeError ...), a ~ Int)",
            "'(b, c, a) = '(False, True, Int)",
            "proved",
        ),
        ("NonEmpty xs", "Null xs = False", "proved"),
        ("NonEmpty xs, NonEmpty ys", "xs = ys", "stuck"),
        ("Small n", "n = 0", "stuck"),
        ("IsZero n", "n = 0", "stuck"),
    ] {
        check(&format!("{families}given {local}\nwanted {wanted}"), verdict);
    }
}

#[test]
fn a_family_may_stand_under_the_name_of_an_unknown_module() {
    let family = "type family Rep a\naxiom Rep Int = Bool\n";
    check(&format!("{family}wanted Some.Module.Rep Int = Bool"), "proved");
    for module in ["Data.Maybe", "GHC.Internal.Later"] {
        check(&format!("import Data.Kind\n{family}wanted {module}.Rep Int = Bool"), "unknown");
    }
    let sandbox = Sandbox::new(&[
        ("M.hs", "module M where"),
        ("a.eqs", &format!("import \"M.hs\"\n{family}wanted M.Rep Int = Bool")),
    ]);
    assert_eq!(sandbox.run("check --format json a.eqs").verdicts(), "refuted");
}

#[test]
fn the_families_of_typelits_extra_are_built_in() {
    let wanteds =
        "wanted Log 2 8 = 3\nwanted Log 2 9 = 3\nwanted Max a b = Max b a\nwanted DivRU 7 2 = 4";
    check(&format!("import GHC.TypeLits.Extra\n{wanteds}"), "proved stuck proved proved");
    assert_has(&run("check", "wanted CLog 2 8 = 3").stderr, "write `import std.nat`");
}

#[test]
fn lines_about_values_are_skipped_with_one_warning() {
    let ran = json(
        "type family F a\ntypes, (<+>) :: Int\ntypes = 1\nsize (Cons _ xs)\n  | null xs = 1\npattern P = 1\naxiom F a = a\nwanted F a = a",
    );
    assert_eq!((ran.verdicts(), ran.stderr.matches("warning").count()), ("proved".into(), 1));
    assert_has(
        &ran.stderr,
        "a.eqs:2:1: warning: this has no keyword and reads as Haskell about a value, so it is skipped, with 3 more",
    );
    for mistake in
        ["wnated a = b", "want a = b", "assume a = b", "theorme a = b", "F a = b", "whatever a"]
    {
        assert_has(&run("check", mistake).stderr, "is not a keyword");
    }
}
