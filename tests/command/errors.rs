use crate::{Sandbox, assert_has, json, run};

#[test]
fn each_fault_has_its_place_and_cause() {
    for (text, line, column, message) in [
        ("axiom F a b = a", 2, 7, "`F` has arity 1, but this axiom gives it 2"),
        ("wanted [F] = a", 2, 9, "it needs 1 argument, but has 0"),
        ("axiom F (F a) = a", 2, 7, "a pattern may not apply a family"),
        ("axiom F list = lsit", 2, 7, "`lsit` is not bound by the left side; did you mean `list`?"),
        (
            "axiom F (a, Int) = a\naxiom F (Bool, b) = b",
            3,
            7,
            "conflicts with the axiom at line 2: they overlap at `F (Bool, Int)`",
        ),
        ("axiom F (a, a) = Int\naxiom F (b, [b]) = Bool", 3, 7, "overlap at an infinite type"),
        ("type family Elem a\naxiom Elme a = a", 3, 7, "did you mean `Elem`?"),
        ("type family C a where { C a = a }\naxiom C Int = Int", 3, 7, "closed family"),
        ("type family C a where\n  F a = a", 3, 3, "an equation of `C` cannot define `F`"),
        ("axiom a + 0 = a", 2, 7, "built in"),
        ("type family F b", 2, 13, "declared twice"),
        ("lemma F a = F b", 2, 7, "neither direction"),
        (
            "type family I a = r | r -> a\naxiom I Int = A\naxiom I Bool = A",
            4,
            7,
            "one result for different arguments",
        ),
        ("type family I a = r | r -> a\naxiom I [a] = [F a]", 3, 7, "does not determine `a`"),
        ("type family I a = r | r -> a\naxiom I [a] = a", 3, 7, "bare variable"),
        ("type family I a = r | r -> b", 2, 28, "not a parameter"),
        ("type A = [B]\ntype B = (A, A)", 2, 6, "cyclic"),
        ("type S a = b", 2, 12, "not a parameter of this synonym"),
        ("local a = b\nwantd a = b", 3, 1, "did you mean `wanted`?"),
        ("local a = b\n  wantd a = b", 3, 3, "did you mean `wanted`?"),
        ("type family G a\n  locl a = b", 3, 3, "did you mean `local`?"),
        ("data T = A\n  givne a ~ b", 3, 3, "did you mean `given`?"),
        ("type famly G a", 2, 6, "did you mean `family`?"),
        ("import std.lists", 2, 8, "did you mean `std.list`?"),
        ("import \"missing.eqs\"", 2, 8, "cannot import"),
        ("local ?a = b", 2, 7, "only in a wanted"),
        ("wanted é _ = b", 2, 10, "only in a pattern"),
        ("wanted (a = b", 2, 8, "never closed"),
        ("wanted [a) = b", 2, 10, "expected `]`"),
        ("wanted a =", 2, 10, "a type is missing"),
        ("wanted F a Int", 2, 8, "expected an equation"),
        ("wanted a ~ b ~ c", 2, 14, "separate two equations with a comma"),
        ("wanted 1 <=? 2 <=? 3 = a", 2, 16, "do not associate"),
        ("wanted \"abc = b", 2, 8, "not closed"),
        ("wanted \"\\q\" = b", 2, 8, "not a valid escape"),
        ("wanted 12ab = b", 2, 8, "not a number"),
        ("wanted a = a — a remark", 2, 14, "typographic dash"),
        ("wanted a = a {- a remark", 2, 14, "never closed"),
        ("infixl 12 +", 2, 8, "from 0 to 9"),
        ("problem  -- nameless", 2, 1, "needs a name"),
    ] {
        let ran = json(format!("type family F a\n{text}\nwanted z = z\n"));
        let error = &ran.records()[0]["error"];
        assert_eq!(
            (ran.status, &error["line"], &error["column"]),
            (2, &line.into(), &column.into()),
            "{text}: {error}"
        );
        assert_has(error["message"].as_str().unwrap(), message);
        assert_has(&ran.stderr, &format!("{line:>5} | "));
    }
}

#[test]
fn a_faulty_problem_takes_no_other_with_it() {
    let ran = json(
        "problem a\n wanted x = x\nproblem b\n wanted (\n local ]\n wantd x = x\nproblem c\n wanted x = x",
    );
    assert_eq!(
        (ran.verdicts().as_str(), ran.records()[1]["errors"].as_array().unwrap().len()),
        ("proved error proved", 3)
    );
    let ran =
        Sandbox::new(&[("a.eqs", "wanted x = x")]).run("check --format json missing.eqs a.eqs");
    assert_eq!((ran.verdicts().as_str(), ran.status), ("error proved", 2));
}

#[test]
fn a_faulty_prelude_is_said_once() {
    let ran = json("axiom G a = a\nproblem a\n wanted x = x\nproblem b\n wanted x = x");
    assert_eq!((ran.verdicts().as_str(), ran.stderr.matches("error").count()), ("error error", 1));
}

#[test]
fn input_without_a_wanted_is_an_error() {
    for text in ["", "-- nothing", "type family F a", "problem p\n local a = b"] {
        let ran = run("check", text);
        assert_eq!(ran.status, 2, "{text}");
        assert_has(&ran.stderr, "no `wanted`");
    }
    assert_eq!(Sandbox::new(&[("d/notes.txt", "")]).run("check d").status, 2);
}
