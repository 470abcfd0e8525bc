use crate::{Sandbox, assert_has, json, run};

#[test]
fn input_past_a_limit_is_refused() {
    assert_has(
        &json(format!("wanted {}", "(".repeat(20_000_000))).stderr,
        "nested more than 1000000 deep",
    );
    assert_has(
        &json(format!("wanted a = {}", "9".repeat(100_001))).stderr,
        "more than 100000 digits",
    );
    assert_has(
        &json(format!("wanted a = \"{}\"", "x".repeat(100_001))).stderr,
        "longer than 100000 bytes",
    );
    assert_has(
        &json(format!("lemma {} = a\nwanted a = a", "F a ".repeat(400))).stderr,
        "more than 300 symbols",
    );
    let chain: Vec<(String, String)> = (0..1002)
        .map(|at| (format!("{at}.eqs"), format!("import \"{}.eqs\"\nwanted a = a", at + 1)))
        .collect();
    let chain: Vec<(&str, &String)> =
        chain.iter().map(|(name, text)| (name.as_str(), text)).collect();
    assert_has(
        &Sandbox::new(&chain).run("check 0.eqs").stderr,
        "imports are nested more than 1000 deep",
    );
}

#[test]
fn doubling_neither_hangs_nor_floods() {
    let doubled = |form: &str| {
        (0..200)
            .map(|at| form.replace("{0}", &at.to_string()).replace("{1}", &(at + 1).to_string()))
            .collect::<String>()
    };
    let through_locals = doubled("local x{1} = (x{0}, x{0}), y{1} = (y{0}, y{0})\n");
    let through_synonyms =
        format!("type T0 a = a\n{}", doubled("type T{1} a = (T{0} a, T{0} a)\n"));
    for (text, verdicts) in [
        (
            format!("{through_locals}wanted x200 = y200, x200 = z, x200 = x0, x200 = ?u"),
            "stuck stuck refuted proved",
        ),
        (format!("{through_locals}local x0 = y0\nwanted x200 = y200"), "proved"),
        (format!("{through_locals}local x0 = y200, y0 = x200\nwanted a = b"), "inconsistent"),
        (
            format!(
                "{through_synonyms}type family F a\naxiom F (T200 a) = a\nlocal a = b\nwanted T200 a = T200 b, T200 a = z, F (T200 a) = b"
            ),
            "proved stuck proved",
        ),
    ] {
        let sandbox = Sandbox::new(&[("a.eqs", &text)]);
        assert_eq!(
            sandbox.run("check --format json --evidence e.jsonl a.eqs").verdicts(),
            verdicts
        );
        assert_eq!(sandbox.run("verify e.jsonl a.eqs").status, 0);
        for command in [
            "check",
            "check --format json",
            "explain",
            "graph",
            "termination",
            "compare --max-nodes 5000",
            "export --to smtlib",
        ] {
            assert!(sandbox.run(&format!("{command} a.eqs")).stdout.len() < 200_000, "{command}");
        }
    }
    assert_has(
        &json(format!("type T0 a = [a]\n{}wanted a = a", doubled("type T{1} a = T{0} (T{0} a)\n")))
            .stderr,
        "expanding synonyms builds more than",
    );
}

#[test]
fn growing_literals_end_in_unknown() {
    for right in ["F (n * n)", "F (n * 1000000007)"] {
        let ran =
            json(format!("type family F n where {{ F 0 = 0; F n = {right} }}\nwanted F 2 = a"));
        assert_eq!(
            (ran.verdicts().as_str(), &ran.records()[0]["status"]),
            ("unknown", &"limit".into())
        );
    }
}

#[test]
fn the_time_limit_holds_in_every_phase() {
    let overlapping: String = (0..30_000)
        .map(|at| format!("axiom F (a, K{at}) = Int\naxiom F (J{at}, b) = Int\n"))
        .collect();
    let sum: Vec<String> = (0..40).map(|at| format!("x{at}")).collect();
    for text in [
        format!("type family F a\n{overlapping}wanted F (J1, K1) = Int"),
        format!(
            "lemma x + y = y + x\nlemma (x + y) + z = x + (y + z)\nwanted {} = y",
            sum.join(" + ")
        ),
        "type family F a\naxiom F [x] = (F [[x]], F [Maybe x])\nwanted F [a] = ?b, F [a] = b"
            .to_owned(),
    ] {
        let ran = run("check --timeout 0.2 --max-nodes 2000000000", text);
        assert_eq!(ran.status, 3);
        assert_has(&ran.stdout, "--timeout");
    }
}

#[test]
fn the_time_limit_holds_in_a_lemma_s_search() {
    // Each argument can match by itself, so only the last comparison fails, 60^5 times.
    let locals: String = (0..60).map(|at| format!("local G a{at} = t, K b{at} = t\n")).collect();
    let lemma = "lemma F (K x) (G a) (G b) (G c) (G d) (G x) = Int";
    let families = "type family G a\ntype family K a\ntype family F a b c d e f";
    let text = format!("{families}\n{lemma}\n{locals}wanted F t t t t t t = Int");
    assert_has(&run("check --timeout 0.2 --max-nodes 2000000000", &text).stdout, "--timeout");
    assert_has(&run("check --max-nodes 2000", &text).stdout, "the search used up");
}

#[test]
fn the_time_limit_holds_while_explaining() {
    let chain: String = (0..30_000).map(|at| format!("local a{at} = a{}\n", at + 1)).collect();
    let wanteds: String = (0..30_000).map(|at| format!("wanted a0 = a{at}\n")).collect();
    let ran = run("explain --timeout 2", chain + &wanteds);
    assert_has(&ran.stdout, "raise it with --timeout");
}
