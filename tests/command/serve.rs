//! The protocol that the GHC plugin speaks.

use std::io::Write;
use std::process::Stdio;

use crate::Sandbox;

/// The lines of the answers, less the greeting.
fn converse(arguments: &str, greeting: &str, requests: &str) -> Vec<String> {
    let sandbox = Sandbox::new::<&str>(&[]);
    let mut child =
        sandbox.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(requests.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    text.strip_prefix(greeting).unwrap().lines().map(str::to_owned).collect()
}

/// In the protocol of the first plugin, which needs no flag.
fn serve(requests: &str) -> Vec<String> {
    converse("serve", "famsat serve 1\n", requests)
}

fn serve_second(requests: &str) -> Vec<String> {
    converse("serve --protocol 2", "famsat serve 2\n", requests)
}

#[test]
fn each_wanted_gets_a_line_with_its_values() {
    let answers =
        serve("wanted a + b = b + a, a = b, ?x + 2 = p + 5, ?t = Maybe \"a\\t\"\n.solve\n");
    assert_eq!(
        answers,
        ["proved", "open", "proved\tx\t#2 + p 3", "proved\tt\t@ Maybe \"97,9", "done"]
    );
}

#[test]
fn a_faulty_problem_costs_no_other() {
    let answers = serve("wanted (a = a\n.solve\nwanted a = a\n.solve\n");
    assert!(answers[0].starts_with("error\t") && answers[0].contains("never closed"));
    assert_eq!(answers[1..], ["done", "proved", "done"]);
}

#[test]
fn induction_is_for_one_problem() {
    let problem = "import std.list\nwanted xs ++ '[] = xs\n";
    assert_eq!(
        serve(&format!("{problem}.induction\n.solve\n{problem}.solve\n")),
        ["proved", "done", "open", "done"]
    );
}

#[test]
fn reasons_come_on_request() {
    let answers = serve("wanted (n - 1) + 1 = n\n.explain\n");
    assert!(
        answers[0].starts_with("open\tit fails for n = 0\t")
            && answers[0].ends_with("it holds if `1 <= n`")
    );
}

#[test]
fn values_are_guessed_through_arithmetic_alone_and_only_when_none_is_forced() {
    assert_eq!(serve("wanted d * ?n = k * d\n.solve\n")[0], "proved\tn\tk");
    assert_eq!(serve("wanted d * ?n = e * k\n.solve\n")[0], "open");
    assert_eq!(serve("type family F a\nwanted F ?n = F k\n.solve\n")[0], "open");
    assert_eq!(serve("wanted d * ?n = d * k, ?n + 1 = 4\n.solve\n")[..2], ["open", "proved\tn\t3"]);
}

#[test]
fn no_proof_rests_on_a_family_that_loops() {
    let families = "
type family Loop a where Loop Int = [Loop Int]
type family Up n where { Up 0 = 0; Up n = n + Up n }
type family Ping n where { Ping 0 = 0; Ping n = n + Pong n }
type family Pong n where Pong n = Ping n
type family Down n where { Down 0 = 0; Down n = n + Down (n - 1) }
type family Wrap n where Wrap n = 1 + Up n";
    for (statements, answer) in [
        ("local 2 * a = 1\nwanted a = b", "proved"),
        ("local Down 2 <= 2\nwanted a = b", "proved"),
        ("wanted Loop Int = Bool", "open"),
        ("local a = Int\nwanted Loop a = Bool", "open"),
        ("local 1 <= n\nwanted Up n = 7", "open"),
        ("local 1 <= n\nwanted Ping n = 7", "open"),
        ("local n <= 0\nwanted Up n = 0", "open"),
        // These mention the family, and hold without its equations.
        ("local 1 <= n\nwanted Up n + (n - 1) + 1 = n + Up n", "proved"),
        ("local 1 <= n\nwanted Wrap n = Up n + 1", "proved"),
    ] {
        assert_eq!(
            serve(&format!("{families}\n{statements}\n.solve\n"))[0],
            answer,
            "{statements}"
        );
    }
}

#[test]
fn equations_that_contradict_each_other_prove_nothing() {
    // Reduction stops at `Odd (Mod (Any 0) 2)`, but whichever number that is, it would go on.
    let families = "
type family Any n
type family Odd n where { Odd 0 = 1 + Odd (Mod (Any 0) 2); Odd 1 = 1 + Odd (Mod (Any 0) 2) }";
    let problem = "local Mod (Any 0) 2 <= 1\nwanted Odd 0 + Odd 1 = 7";
    assert_eq!(serve(&format!("{families}\n{problem}\n.solve\n"))[0], "open");
}

#[test]
fn a_proof_names_the_locals_that_it_uses() {
    let problem =
        "local 1 <= n, a = b, m <= 0\nwanted (n - 1) + 1 = n, n + 1 = 1 + n, ?x + 1 = n + m + 1";
    let answers = serve_second(&format!("{problem}\n.solve\n"));
    assert_eq!(answers[..2], ["proved\t0", "proved\t"]);
    assert!(answers[2].starts_with("proved\t") && answers[2].contains("\tx\t"), "{answers:?}");
    let absurd = serve_second("local a = b, 2 * n = 1\nwanted c = d\n.solve\n");
    assert_eq!(absurd, ["proved\t1", "done"]);
}

#[test]
fn declarations_last_and_add_up() {
    let mut requests = "type family F a\n.declare\n".to_owned();
    for number in 0..40 {
        requests += &format!("wanted F T{number} = {number}\n.solve\n");
        requests += &format!("axiom F T{number} = {number}\n.declare\n");
        requests += &format!("wanted F T{number} + F T0 = {number}\n.solve\n");
    }
    assert_eq!(serve_second(&requests), ["open", "done", "proved\t", "done"].repeat(40));
}

#[test]
fn after_a_faulty_declaration_no_family_is_taken_for_a_constructor() {
    let requests =
        "type family F a where F (a = a\n.declare\nlocal F a = F b\nwanted a = b\n.solve\n";
    assert!(serve_second(requests)[0].starts_with("error\t"));
}

#[test]
fn a_later_instance_can_undo_injectivity() {
    let question = "local F a b = F c d\nwanted a = c\n.solve\n";
    for instance in ["F a a = a", "F Int a = Bool"] {
        let answers = serve_second(&format!(
            "type family F a b = r | r -> a b\n.declare\n{question}axiom {instance}\n.declare\n{question}"
        ));
        assert_eq!(answers, ["proved\t0", "done", "open", "done"], "{instance}");
    }
}

#[test]
fn a_later_instance_can_close_a_loop() {
    let declarations =
        "type family Next a\ntype family Count a where Count [a] = 1 + Count (Next a)\n.declare";
    let question = "wanted 1 <= Count [b]\n.solve";
    let answers = serve_second(&format!(
        "{declarations}\n{question}\naxiom Next Int = [Int]\n.declare\n{question}\n"
    ));
    assert_eq!(answers, ["proved\t", "done", "open", "done"]);
}

#[test]
fn reasons_leave_holes_for_terms_and_equations() {
    let answers = serve_second(
        "type family F a where { @e7 F [a] = 'x' }\n.declare\nwanted F b = 'x'\n.explain\n",
    );
    let reason =
        "reason\tother\t'`\t=#1 F b\t'` is stuck: \t@e7\t' needs to know more of `\t=b\t'`";
    assert_eq!(answers, ["open", reason, "done"]);
    assert_eq!(serve_second("wanted ?c = 'x'\n.solve\n")[0], "proved\t\tc\t%120");
}

#[test]
fn the_reasons_of_induction_cite_the_equation_that_may_not_terminate() {
    let problem = "data N = Z | S N
type family Climb (n :: N) :: Bool where { @e1 Climb Z = True; @e2 Climb (S n) = Climb (S (S n)) }
wanted Climb n = True";
    let answers = serve_second(&format!("{problem}\n.induction\n.explain\n"));
    assert!(answers[1].contains("induction was not tried: \t@e2\t"), "{answers:?}");
}
