//! Every law in `rules/` holds on ground instances, by the axioms alone.

use std::collections::BTreeSet;

use famsat::{Options, Theory, Verdict};

fn values(set: &str, variable: &str) -> &'static [&'static str] {
    match (set, variable) {
        ("bool", _) => &["True", "False"],
        ("peano", _) => &["Z", "(S Z)", "(S (S Z))", "(S (S (S Z)))"],
        ("list", "n") => &["0", "1", "4"],
        ("list" | "maybe", "f") => &["Maybe"],
        ("list", _) => &["'[]", "'[A]", "[B, C]", "[C, A, A]"],
        (_, "d") => &["D"],
        _ => &["Nothing", "(Just A)", "(Just B)"],
    }
}

fn instances(set: &str, law: &str) -> Vec<String> {
    let spaced = law.replace('(', "( ").replace(')', " )");
    let variables: BTreeSet<&str> =
        spaced.split(' ').filter(|word| word.starts_with(char::is_lowercase)).collect();
    variables.into_iter().fold(vec![spaced.clone()], |texts, variable| {
        let fill = |text: &str, value: &str| {
            text.split(' ')
                .map(|word| if word == variable { value } else { word })
                .collect::<Vec<_>>()
                .join(" ")
        };
        texts
            .iter()
            .flat_map(|text| values(set, variable).iter().map(|value| fill(text, value)))
            .collect()
    })
}

#[test]
fn laws_hold_on_ground_instances() {
    for set in ["bool", "peano", "list", "maybe"] {
        let text =
            std::fs::read_to_string(format!("{}/rules/{set}.laws.eqs", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        let laws: Vec<&str> = text
            .lines()
            .filter_map(|line| Some(line.strip_prefix("lemma @")?.split_once(' ')?.1))
            .collect();
        assert_eq!(laws.len(), text.matches("\nlemma ").count());
        let (axioms, with_laws) = (
            Theory::parse(&format!("import std.{set}")).unwrap(),
            Theory::parse(&format!("import std.{set}.laws")).unwrap(),
        );
        let verdict = |theory: &Theory, wanted: &str| {
            theory
                .parse_problem(&format!("wanted {wanted}"))
                .unwrap()
                .solve(&Options::new())
                .answers()[0]
                .verdict()
        };
        for law in laws {
            instances(set, law).iter().for_each(|instance| {
                assert_eq!(verdict(&axioms, instance), Verdict::Proved, "{instance}")
            });
            assert_eq!(
                (verdict(&axioms, law), verdict(&with_laws, law)),
                (Verdict::Stuck, Verdict::Proved),
                "{law}"
            );
        }
    }
}
