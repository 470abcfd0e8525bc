//! Exports, given to the real solvers.

use std::process::Command;

use crate::{Ran, Sandbox, assert_has, is_installed, run};

fn peer(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> Option<Ran> {
    let run = || Ran::of(Command::new(program).args(arguments).current_dir(sandbox.0.path()));
    is_installed(program).then(run)
}

#[test]
fn z3_proves_what_famsat_proves() {
    let more = "problem more\ntype family I a = r | r -> a\nlemma S (S a) = a\nlocal I a = I b\nwanted a = b, S (S \"|\") = \"|\", a = c";
    let sandbox = Sandbox::new(&[
        ("a.eqs", include_str!("../cases/core.eqs")),
        ("b.eqs", &format!("type family S a\n{more}")),
    ]);
    assert_eq!(sandbox.run("export --to smtlib -o a.smt2 a.eqs b.eqs").status, 0);
    let Some(z3) = peer(&sandbox, "z3", &["-T:120", "a.smt2"]) else { return };
    let verdicts = sandbox.run("check --format json a.eqs b.eqs").verdicts();
    let ours: Vec<bool> =
        verdicts.split(' ').map(|verdict| ["proved", "inconsistent"].contains(&verdict)).collect();
    assert_eq!(
        z3.stdout.lines().map(|line| line == "unsat").collect::<Vec<_>>(),
        ours,
        "{}",
        z3.stdout
    );
}

#[test]
fn z3_gives_a_second_opinion_on_arithmetic() {
    let text = "import std.nat\nimport std.list\ntype family F n
type family IsZero n where { IsZero 0 = True; IsZero n = False }
problem yes
  local 1 <= n, Show (V (n + m)), forall e. F [e] = k
  wanted (n - 1) + 1 = n, Div (2 * m + 1) 2 = m, F (n + m) = F (m + n), IsZero n = False, CmpNat m (n + m) = LT
  wanted (2 ^ 10, Log2 9, CLog 3 10, FLog 3 8, GCD 12 18, LCM 4 6, DivRU 7 2, 0 ^ 0) = (1024, 3, 3, 1, 6, 12, 4, 1)
  wanted Max n m >= Min n m, Length (x : xs) > 0, Show (V (m + n)), F [n] = k
problem no
  local forall e. F [e] = k
  wanted (n - 1) + 1 = n, Div n 0 = 0, Mod n 0 = n, Log2 0 = 0, n < n + m, IsZero n = False, F [n] = n";
    let sandbox = Sandbox::new(&[("a.eqs", text)]);
    assert_eq!(sandbox.run("export --to smtlib -o a.smt2 a.eqs").stderr, "");
    assert_eq!(
        sandbox.run("check --format json a.eqs").verdicts(),
        ["proved ".repeat(10), "stuck ".repeat(7)].concat().trim()
    );
    let Some(z3) = peer(&sandbox, "z3", &["-T:120", "a.smt2"]) else { return };
    let proved: Vec<bool> = z3.stdout.lines().map(|line| line == "unsat").collect();
    assert_eq!(proved, [vec![true; 10], vec![false; 7]].concat(), "{}", z3.stdout);
}

#[test]
fn z3_and_cvc5_find_no_contradiction_in_rules_about_numbers() {
    let text = "type family W a\ntype family Id a where Id a = a\ntype family Next a where Next a = Id a + 1
lemma Div (2 * n) 2 = n\nlemma W (n * 1) = W n\nlemma Id n * 1 = Id n
wanted W Int = Bool, Next Int = Bool, Next 1 = 2";
    let sandbox = Sandbox::new(&[("a.eqs", text)]);
    assert_eq!(sandbox.run("export --to smtlib -o a.smt2 a.eqs").status, 0);
    for (program, limit) in [("z3", "-T:60"), ("cvc5", "--tlimit=60000")] {
        let Some(ran) = peer(&sandbox, program, &[limit, "a.smt2"]) else { continue };
        let answers: Vec<&str> = ran.stdout.lines().filter(|&line| line != "unsupported").collect();
        assert_eq!(
            (ran.status, &answers[..]),
            (0, &["unknown", "unknown", "unsat"][..]),
            "{program}"
        );
    }
}

#[test]
fn ghc_accepts_what_follows_and_rejects_the_rest() {
    let text = "import std.list\ntype family I a = r | r -> a\naxiom I Int = Bool\ntype family N\naxiom N = 'é'
problem one
  local m a = [b], xs = [1, 2]
  wanted Length (xs ++ xs) * 2 = 8, Elem (m b) '[[a]] = True, I Int = Bool, N = 'é', (AppendSymbol \"é\" \"1\", 3 <=? 2) = (\"é1\", False)
  wanted (\"a\" <=? \"b\", \"b\" <=? \"a\", 'a' <=? 'b', 'é' <=? 'b') = (True, False, True, False)
problem two
  wanted Elem a '[b] = False";
    let sandbox = Sandbox::new(&[("a.eqs", text)]);
    for (problem, status) in [("one", 0), ("two", 1)] {
        assert_eq!(
            sandbox
                .run(&format!("export --to haskell --problem {problem} -o Exported.hs a.eqs"))
                .status,
            0
        );
        let Some(ghc) = peer(&sandbox, "ghc", &["-fno-code", "Exported.hs"]) else { return };
        assert_eq!(
            (ghc.status, ghc.stderr.contains("Couldn't match")),
            (status, status == 1),
            "{}",
            ghc.stderr
        );
    }
}

#[test]
fn what_a_target_cannot_express_is_an_error() {
    for (target, text, message) in [
        ("smtlib", "wanted AppendSymbol a b = a", "the built-in family `AppendSymbol`"),
        ("smtlib", "local a = \"x\"\nwanted a <= b", "`<=?` on what may be no number"),
        (
            "smtlib",
            "type family F a where { F Int = A; F a = B }\nwanted F x = B",
            "needs apartness",
        ),
        (
            "smtlib",
            "type family Swap (p :: (Bool, Nat)) :: (Bool, Nat)\nlemma Swap (Swap p) = p\nwanted a = a",
            "it holds of one data kind",
        ),
        ("smtlib", "wanted ?a = Int", "unification variable"),
        ("haskell", "lemma x + y = y + x\nwanted a = a", "cannot express a lemma"),
    ] {
        let ran = run(&format!("export --to {target}"), text);
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
        assert_has(&ran.stderr, message);
    }
}
