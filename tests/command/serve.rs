//! The protocol that the GHC plugin speaks.

use std::io::Write;
use std::process::Stdio;

use crate::Sandbox;

/// The lines of the answers, less the greeting.
fn serve(requests: &str) -> Vec<String> {
    let sandbox = Sandbox::new::<&str>(&[]);
    let mut child =
        sandbox.command("serve").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(requests.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    text.strip_prefix("famsat serve 1\n").unwrap().lines().map(str::to_owned).collect()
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
