//! Every law in `crates/syntax/rules/` is proved from the axioms alone, and an import brings it as a lemma.

use famsat::{Options, Reader, Theory, Verdict};

use crate::support::oracles::verdicts;

#[test]
fn the_laws_are_theorems() {
    for set in ["bool", "peano", "list", "maybe"] {
        let path = format!("{}/crates/syntax/rules/{set}.laws.eqs", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(&path).unwrap();
        let laws: Vec<&str> = text
            .lines()
            .filter_map(|line| Some(line.strip_prefix("theorem @")?.split_once(' ')?.1))
            .collect();
        assert!(laws.len() > 3 && !text.contains("\nlemma"));

        let problem = Reader::open(&path, &[]).unwrap().next().unwrap().unwrap();
        let outcome = problem.solve(&Options::new().evidence(true));
        assert_eq!(
            outcome.certificate().unwrap().verify(&problem).unwrap(),
            vec![true; laws.len()],
            "{set}"
        );

        let theories = ["", ".laws"]
            .map(|suffix| Theory::parse(&format!("import std.{set}{suffix}")).unwrap());
        for law in laws {
            let solve = |theory: &Theory| {
                theory.parse_problem(&format!("wanted {law}")).unwrap().solve(&Options::new())
            };
            assert_eq!(
                theories.each_ref().map(|theory| verdicts(&solve(theory))[0]),
                [Verdict::Stuck, Verdict::Proved],
                "{law}"
            );
        }
    }
}
