use serde_json::json;

use crate::{Ran, Sandbox, assert_has, json, run};

const ENDLESS: &str = "type family F a\naxiom @grow F [x] = (F [[x]], F [Maybe x])\n";

#[test]
fn the_exit_status_is_the_first_that_applies() {
    for (statements, status) in [
        ("wanted a = a", 0),
        ("wanted F [a] = b, a = a", 3),
        ("wanted F [a] = b, Int = Bool", 1),
        ("wanted a = b", 1),
        ("problem p\nlocal Int = Bool\nproblem q\nwanted a = a", 1),
        ("local Int = Bool\nwanted a = a", 1),
        ("problem p\nwanted a = b\nproblem q\nwanted (", 2),
    ] {
        assert_eq!(
            run("check --max-nodes 500", format!("{ENDLESS}{statements}")).status,
            status,
            "{statements}"
        );
    }
    for usage in [
        "check --jobs 0",
        "check --timeout -1",
        "check --shard 3/2",
        "check --engine chr --evidence e.jsonl",
        "check -i missing",
        "check --problem missing",
    ] {
        assert_eq!(run(usage, "wanted a = a").status, 2, "{usage}");
    }
}

#[test]
fn a_record_has_the_documented_fields() {
    let ran = json("lemma @swap x + y = y + x\nwanted @goal (a + b, ?c) ~ (b + a, Int)");
    let wanted = json!({
        "line": 2, "label": "goal", "equation": "(a + b, ?c) = (b + a, Int)", "verdict": "proved", "residual": [],
        "substitution": {"c": "Int"}, "lemmas": [{"file": "a.eqs", "line": 1, "label": "swap", "equation": "x + y = y + x"}],
    });
    assert_eq!(
        ran.records(),
        [json!({"file": "a.eqs", "problem": "a", "status": "saturated", "wanted": [wanted]})]
    );
}

#[test]
fn text_says_why() {
    let declarations = "type family Size a\naxiom Size [a] = 1\ntype family Code a where\n  Code Int = 1\n  Code a = 2\n";
    for (statements, reason) in [
        ("wanted Maybe a = Either a b", "`Maybe` and `Either` are different constructors"),
        ("wanted a = [a]", "`a` would have to contain itself"),
        ("wanted Size b = 1", "`Size b` is stuck: it waits for its argument 1, `b`"),
        ("wanted Size Int = 1", "no equation of `Size` matches"),
        ("wanted Code b = 2", "the earlier one at line 4, `Code Int = 1`, is in the way"),
        (
            "wanted Szie [a] = 1",
            "`Szie` was taken as a constructor, because no family of that name is declared; did you mean `Size`?",
        ),
        (
            "local a = Int\nlocal c = d\nlocal a = Bool\nwanted x = y",
            "a minimal contradicting set: the locals at lines 6, 8",
        ),
    ] {
        assert_has(&run("check", format!("{declarations}{statements}")).stdout, reason);
    }
}

#[test]
fn a_limit_names_the_axiom_and_the_flag() {
    assert_has(
        &run(
            "check --max-nodes 500",
            "type family F n\naxiom @grow F n = [F (n * n - n)]\nwanted F a = b",
        )
        .stdout,
        "raise it with --max-nodes; still firing: the axiom @grow",
    );
    assert_has(
        &run("check --max-nodes 2000000000 --timeout 0.05", format!("{ENDLESS}wanted F [a] = b"))
            .stdout,
        "raise it with --timeout",
    );
    assert_has(
        &run("check --max-nodes 500", "type family F a\nlemma @grow F x = F [x]\nwanted F a = b")
            .stdout,
        "the lemma @grow",
    );
}

#[test]
fn what_precedes_the_problems_belongs_to_each() {
    let text = "local G a = Int\nwanted G a = Int\nproblem p\n type family G x\n wanted G b = Int\nproblem q\n wanted x = y";
    assert_eq!(json(text).verdicts(), "proved stuck inconsistent inconsistent");
    assert_eq!(json("type family F a\nproblem p\n axiom F a = a\n wanted F b = b\nproblem q\n wanted F b = b").verdicts(), "proved stuck");
}

#[test]
fn folders_and_standard_input() {
    let sandbox = Sandbox::new(&[
        ("d/b.eqs", "wanted a = b"),
        ("d/a/z.eqs", "wanted a = a"),
        ("d/library.eqs", "type family F a"),
        ("d/notes.txt", "("),
    ]);
    let ran = Ran::of(
        sandbox
            .command("check --format json d -")
            .stdin(std::fs::File::open(sandbox.0.path().join("d/b.eqs")).unwrap()),
    );
    assert_eq!(
        ran.records().iter().map(|record| record["problem"].as_str().unwrap()).collect::<Vec<_>>(),
        ["z", "b", "<stdin>"]
    );
    assert_eq!(
        sandbox.run("check --format summary d").stdout,
        "2 wanteds in 2 problems: 1 proved, 0 refuted, 1 stuck, 0 unknown, 0 inconsistent, 0 problems with errors\n"
    );
}

#[test]
fn colour_obeys_the_environment() {
    let sandbox = Sandbox::new(&[("a.eqs", "wanted a = a")]);
    let is_coloured = |variables: &[&str]| {
        Ran::of(sandbox.command("check a.eqs").envs(variables.iter().map(|name| (name, "1"))))
            .stdout
            .contains('\x1b')
    };
    assert!(
        !is_coloured(&[])
            && is_coloured(&["CLICOLOR_FORCE"])
            && !is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"])
    );
}

#[test]
fn users_text_stays_text() {
    let sandbox = Sandbox::new(&[(
        "a.eqs",
        "problem =\x1b[2J\"</text><x>&\\N\nwanted \"\\27]0;<b>\\\"\" = a\n",
    )]);
    for command in [
        "check",
        "explain",
        "compare",
        "termination",
        "graph",
        "graph --format svg",
        "export --to smtlib",
        "export --to haskell",
    ] {
        let ran = sandbox.run(&format!("{command} a.eqs"));
        assert!(ran.status < 2 && !ran.stdout.contains('\x1b'), "{command}");
    }
    assert_has(&sandbox.run("graph a.eqs").stdout, r#"label="=\\u{1b}[2J\"</text><x>&amp;\\N""#);
    sandbox.run("termination --plot p.svg --csv p.csv a.eqs");
    assert_has(&sandbox.read("p.csv"), "a.eqs,\"'=\\u{1b}[2J\"\"</text>");
    assert!(
        [sandbox.run("graph --format svg a.eqs").stdout, sandbox.read("p.svg")]
            .iter()
            .all(|svg| svg.contains("&lt;x&gt;") && !svg.contains("<x>"))
    );
}

#[test]
fn a_baseline_names_the_feature_that_it_lacks() {
    for (text, feature) in [
        ("wanted 1 + 1 = 2", "built-in families"),
        ("wanted ?a = Int", "unification variables"),
        ("type family F where F = A\nwanted F = A", "closed families"),
    ] {
        for engine in ["naive", "chr"] {
            let ran = run(&format!("check --engine {engine}"), text);
            assert_eq!(ran.status, 3);
            assert_has(&ran.stdout, &format!("this engine lacks {feature}"));
        }
    }
    let compared = run("compare --format json", "wanted 1 + 1 = 2");
    assert_eq!(
        (compared.status, &compared.records()[0]["differences"][0]["contradiction"]),
        (0, &json!(false))
    );
}

#[test]
fn help_rules_and_completions() {
    let sandbox = Sandbox::new::<&str>(&[]);
    assert_has(&sandbox.run("--help").stdout, "Examples:");
    assert_has(&sandbox.run("--version").stdout, env!("CARGO_PKG_VERSION"));
    assert_has(&sandbox.run("completions bash").stdout, "--max-nodes");
    assert_has(&sandbox.run("rules std.list").stdout, "type family Length xs where");
    assert_has(&sandbox.run("rules std.lsit").stderr, "did you mean `std.list`?");
}

#[test]
fn many_definitions_leave_their_variables_in_the_report() {
    let chain: String = (0..300).map(|at| format!("local v{} = F v{at}\n", at + 1)).collect();
    let text = format!(
        "type family F a\n{chain}local w = v0\nwanted F (F w) = v2\nwanted [F v299] = [v7]\n"
    );
    let ran = run("check --stats", &text);
    assert_has(&ran.stdout, "proved: F (F w) = v2");
    assert_has(&ran.stdout, "left: v300 = v7");
    assert_has(&run("check", format!("{text}local v9 = [F v8]")).stdout, "inconsistent");
}
