use crate::support::workloads::Workload;
use crate::{Ran, Sandbox, assert_has, run};

const PROBLEMS: &str = "problem p\nlocal a = b\nlocal b = c\nwanted a = c\nwanted a = d\nproblem p\nlocal [a] = [d]\nwanted a = d\n";

#[test]
fn verify_takes_the_problem_from_the_files() {
    let sandbox = Sandbox::new(&[("a.eqs", PROBLEMS)]);
    sandbox.run("check --evidence e.jsonl a.eqs");
    assert_eq!(
        sandbox.run("verify e.jsonl a.eqs").stdout,
        "2 certificates: 2 valid, 0 rejected; 2 wanteds certified, 1 without a certificate\n"
    );
    for (text, status, message) in [
        (format!("-- moved and edited\n{PROBLEMS}"), 0, "2 valid"),
        (
            PROBLEMS.replace("local b = c", "local x = c"),
            1,
            "e.jsonl:1: rejected: problem p: step 2: `x = c` does not continue `a = b`",
        ),
        (
            PROBLEMS.replace("wanted a = c", "wanted a = e"),
            1,
            "it proves `a = c`, but the wanted is `a = e`",
        ),
        (PROBLEMS.replace("problem p", "problem q"), 1, "no problem `p`"),
    ] {
        sandbox.write("b.eqs", text);
        let ran = sandbox.run("verify e.jsonl b.eqs");
        assert_has(&ran.stdout, message);
        assert_eq!(ran.status, status);
    }
    sandbox.write("cut.jsonl", &sandbox.read("e.jsonl")[..60]);
    assert_eq!(
        (
            sandbox.run("verify cut.jsonl a.eqs").status,
            sandbox.run("verify missing.jsonl a.eqs").status
        ),
        (1, 2)
    );
}

#[test]
fn evidence_never_replaces_a_problem_file() {
    let sandbox = Sandbox::new(&[("a.eqs", PROBLEMS), ("b.eqs", PROBLEMS)]);
    assert_eq!(
        (sandbox.run("check --evidence a.eqs b.eqs").status, sandbox.read("a.eqs").as_str()),
        (2, PROBLEMS)
    );
    assert_has(&sandbox.run("check --evidence missing/e.jsonl a.eqs").stderr, "cannot write");
}

/// These two files stand for what users have stored. They must never be regenerated.
#[test]
fn files_of_the_first_release_still_open() {
    let sandbox = Sandbox::new(&[
        ("sample.eqs", include_str!("../compatibility/sample.eqs")),
        ("sample.jsonl", include_str!("../compatibility/sample.jsonl")),
    ]);
    assert_has(
        &sandbox.run("verify sample.jsonl sample.eqs").stdout,
        "0 rejected; 14 wanteds certified, 0 without",
    );
    assert_has(&sandbox.run("check sample.eqs").stdout, "12 proved, 2 inconsistent");
}

/// Nor must these, whose types have no kinds.
#[test]
fn released_certificates_about_a_module_still_open() {
    let sandbox = Sandbox::new(&[
        ("Stock.hs", include_str!("../compatibility/Stock.hs")),
        ("imported.eqs", include_str!("../compatibility/imported.eqs")),
        ("imported.jsonl", include_str!("../compatibility/imported.jsonl")),
    ]);
    assert_has(
        &sandbox.run("verify imported.jsonl imported.eqs").stdout,
        "0 rejected; 19 wanteds certified, 0 without",
    );
}

/// Nor must these.
#[test]
fn certificates_of_version_2_still_open() {
    let sandbox = Sandbox::new(&[
        ("numbers.eqs", include_str!("../compatibility/numbers.eqs")),
        ("numbers.jsonl", include_str!("../compatibility/numbers.jsonl")),
        ("theorems.eqs", include_str!("../compatibility/theorems.eqs")),
        ("theorems.jsonl", include_str!("../compatibility/theorems.jsonl")),
    ]);
    assert_has(
        &sandbox.run("verify theorems.jsonl theorems.eqs").stdout,
        "0 rejected; 5 wanteds certified, 0 without",
    );
    assert_has(
        &sandbox.run("verify numbers.jsonl numbers.eqs").stdout,
        "0 rejected; 12 wanteds certified, 0 without",
    );
}

/// This has kinds, and one name for a type and a data constructor of a missing module.
#[test]
fn a_certificate_with_kinds_gets_todays_names() {
    let sandbox = Sandbox::new(&[
        ("Unread.hs", include_str!("../compatibility/Unread.hs")),
        ("unread.eqs", include_str!("../compatibility/unread.eqs")),
        ("unread.jsonl", include_str!("../compatibility/unread.jsonl")),
    ]);
    assert_has(
        &sandbox.run("verify unread.jsonl unread.eqs").stdout,
        "0 rejected; 1 wanted certified",
    );
}

/// These have a file's own names as the built-in ones, or lack kinds that count now.
#[test]
fn certificates_of_version_2_get_their_names_and_kinds() {
    let sandbox = Sandbox::new(&[
        ("guessed.eqs", include_str!("../compatibility/guessed.eqs")),
        ("guessed.jsonl", include_str!("../compatibility/guessed.jsonl")),
    ]);
    let ran = sandbox.run("verify --all guessed.jsonl guessed.eqs");
    assert_has(&ran.stdout, "0 rejected; 13 wanteds certified");
}

#[test]
fn a_derivation_has_no_detours() {
    let text = "type family F a\nlocal a = b, b = c, c = d\nlocal F d = x\nlocal @pair (x, y) = (e, Int)\nwanted F c = e";
    let expected = "      F c\n    = F d   by local at line 2\n    = x     by local at line 3\n    = e     by decomposing local @pair\n    uses the locals at lines 2, 3, 4 (@pair)\n";
    assert_has(&run("explain", text).stdout, expected);
}

#[test]
fn a_long_derivation_is_abridged_unless_all_is_asked_for() {
    let sandbox = Sandbox::new(&[("a.eqs", Workload::new("ladder", 500).eqs())]);
    let (short, full) =
        (sandbox.run("explain a.eqs").stdout, sandbox.run("explain --full a.eqs").stdout);
    assert_has(&short, "976 more rewrites, which --full shows");
    assert_eq!((short.lines().count() < 40, full.matches("\n    = ").count()), (true, 1000));
}

#[test]
fn a_stuck_wanted_shows_its_near_misses() {
    let ran = run(
        "explain",
        "type family F a b\naxiom F [a] Int = a\naxiom F (a, b) b = a\nlocal x = [y]\nwanted [F x z] = [y]",
    );
    for part in [
        "reduces to `[F [y] z]`",
        "line 2, `F [a] Int = a`, needs `Int` there",
        "line 3, `F (a, b) b = a`, has",
    ] {
        assert_has(&ran.stdout, part);
    }
}

#[test]
fn a_picture_marks_the_wanted_and_tells_families_from_constructors() {
    let dot = run("graph", "type family F a\nlocal F a = [b]\nwanted F a = c").stdout;
    assert_eq!((dot.matches("subgraph").count(), dot.matches("wanted 3").count()), (4, 2));
    assert!(
        dot.contains("shape=ellipse, fillcolor=\"#fef3c7\", label=\"F\"")
            && dot.contains("shape=box, fillcolor=\"#dbeafe\", label=\"[]\"")
    );
}

#[test]
fn a_long_computation_has_every_step_in_its_proof_and_its_trace() {
    let text =
        "type family Down n where { Down 0 = A; Down n = Down (n - 1) }\nwanted Down 5000 = A";
    let sandbox = Sandbox::new(&[("a.eqs", text)]);
    assert_eq!(sandbox.run("check --evidence out.jsonl a.eqs").status, 0);
    assert_eq!(sandbox.run("verify out.jsonl a.eqs").status, 0);
    for command in ["check --trace a.eqs", "explain --full a.eqs"] {
        assert_has(&sandbox.run(command).stdout, "Down (2345 - 1)");
    }
}

#[test]
fn verify_all_needs_a_certificate_for_every_wanted() {
    let sandbox = Sandbox::new(&[("a.eqs", PROBLEMS), ("b.eqs", "wanted a = a"), ("none", "")]);
    sandbox.run("check --evidence a.jsonl a.eqs");
    sandbox.run("check --evidence b.jsonl b.eqs");
    let ran = sandbox.run("verify --all a.jsonl a.eqs");
    assert_has(&ran.stdout, "a.eqs:5: no certificate: a = d");
    assert_eq!(ran.status, 1);
    assert_eq!(sandbox.run("verify --all b.jsonl b.eqs").status, 0);
    assert_eq!(sandbox.run("verify --all none b.eqs").status, 1);
    assert_eq!(sandbox.run("verify none b.eqs").status, 0);
}

#[test]
fn forged_certificates_are_rejected() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/forged");
    let sandbox = Sandbox::new::<&str>(&[]);
    for (name, reason) in [
        ("empty-character", "a literal must be"),
        ("empty-kind", "these are not the cases of `Fix Id`"),
        ("error-at-any-kind", "is not known to have the kind"),
        ("existential-kind", "`Int` is not known to have the kind `Some`"),
        ("induction-unasked", "finite values"),
        ("kinds-left-out", "has no usable equation"),
        ("lemma-at-another-kind", "`Int` is not known to have the kind `(Bool, Bool)`"),
        ("lemma-beside-a-guess", "`Int` is not known to have the kind"),
        ("two-faced-local", "takes each call of `Bit` for a value of its kind"),
    ] {
        let mut command = sandbox.command(&format!("verify {name}.jsonl {name}.eqs"));
        let ran = Ran::of(command.current_dir(folder));
        assert_has(&ran.stdout, reason);
        assert_eq!(ran.status, 1, "{name}");
    }
}
