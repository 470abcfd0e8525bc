use famsat::{Cancel, Options, Termination};

use crate::support::oracles::axiom_termination_holds;
use crate::support::problem;
use crate::support::random::{Features, Random};

#[test]
fn random_axioms_behave_as_is_said() {
    let check = |seed: u64| {
        let random =
            Random::new(seed, [Features::OpenFamilies, Features::Everything][seed as usize % 2]);
        axiom_termination_holds(&random)
            .unwrap_or_else(|fault| panic!("{fault}\n{}", random.text()))
    };
    let verdicts: Vec<&str> = (0..400).map(check).collect();
    for verdict in ["terminates", "diverges"] {
        assert!(verdicts.iter().filter(|&&other| other == verdict).count() > 30, "{verdict}");
    }
}

#[test]
fn a_search_heeds_the_limit_and_the_flag() {
    let division = problem(
        "type family Minus a b where { Minus a Z = a; Minus (S a) (S b) = Minus a b }
         type family Quot a b where { Quot Z b = Z; Quot (S a) (S b) = S (Quot (Minus a b) (S b)) }"
            .replace("         ", "")
            .as_str(),
    );
    let cancel = Cancel::new();
    cancel.cancel();
    for (options, is_shown) in [
        (Options::new(), true),
        (Options::new().max_nodes(1), false),
        (Options::new().cancel(&cancel), false),
    ] {
        assert_eq!(
            matches!(division.axiom_termination(&options).verdict(), Termination::Terminates(_)),
            is_shown
        );
    }
}
