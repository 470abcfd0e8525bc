use famsat::evidence::{Certificate, Step};
use famsat::{Engine, Options, Status, Theory, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::strategies::problems;
use crate::support::numeric::Numeric;
use crate::support::oracles::{
    agrees_with, aliases_agree, certified, independent, options, termination_holds, verdicts,
};
use crate::support::random::Features;

fn types() -> impl Strategy<Value = String> {
    let names = "a|x'|λ|A|B\\.C|'\\[\\]|\\[\\]|\\(\\)|\\(,\\)|\\(:\\)|\\(->\\)|\\(~\\)|\\(:\\+:\\)|\\(M\\.\\.\\)|\\?m|[0-9]{1,25}|'[ -&(-\\[]'";
    let symbol = any::<String>().prop_map(|text| {
        format!(
            "\"{}\"",
            text.chars().map(|c| format!("\\{}\\&", u32::from(c))).collect::<String>()
        )
    });
    prop_oneof![4 => names, 1 => symbol].prop_recursive(5, 40, 3, |inner| {
        let forms = [
            "{0} {1}",
            "{0} -> {1}",
            "{0} : {1}",
            "{0} :+: {1}",
            "{0} + {1}",
            "{0} - {1}",
            "[{0}]",
            "'[ {0}]",
            "[{0}, {1}]",
            "{0}, {1}",
            "F {0}",
            "F {0} {1}",
        ];
        (proptest::sample::select(forms.to_vec()), inner.clone(), inner).prop_map(|(form, a, b)| {
            format!("({})", form.replace("{0}", "\u{1}").replace("{1}", &b).replace('\u{1}', &a))
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, max_global_rejects: 10_000, ..ProptestConfig::default() })]

    #[test]
    fn order_and_orientation_change_no_verdict(original in problems(Features::Everything), seed: u64) {
        let (mut changed, mut rng) = (original.clone(), fastrand::Rng::with_seed(seed));
        rng.shuffle(&mut changed.declarations);
        rng.shuffle(&mut changed.locals);
        changed.wanteds.reverse();
        for (left, right) in changed.locals.iter_mut().chain(&mut changed.wanteds) {
            if rng.bool() {
                std::mem::swap(left, right);
            }
        }
        let [first, second] = [&original, &changed].map(|random| random.problem().solve(&options().saturate(true)));
        for pair in verdicts(&first).into_iter().zip(verdicts(&second).into_iter().rev()) {
            prop_assert!(pair.0 == pair.1 || pair.0 == Verdict::Unknown || pair.1 == Verdict::Unknown, "{pair:?}\n{}", changed.text());
        }
    }

    #[test]
    fn a_further_wanted_changes_no_verdict(random in problems(Features::Everything)) {
        prop_assert_eq!(independent(&random).err(), None);
    }

    #[test]
    fn the_stock_runner_agrees(random in problems(Features::OpenFamilies)) {
        let options = Options::new().max_nodes(300).saturate(true);
        let [ours, theirs] = [Engine::EGraph, Engine::StockRunner].map(|engine| random.problem().solve(&options.clone().engine(engine)));
        prop_assume!(ours.status() != Status::Limit && theirs.status() != Status::Limit);
        prop_assert_eq!(verdicts(&ours), verdicts(&theirs));
    }

    #[test]
    fn whatever_a_baseline_decides_the_e_graph_decides(random in problems(Features::OpenFamilies)) {
        for engine in [Engine::Naive, Engine::NaiveLiteral, Engine::Chr] {
            prop_assert_eq!(agrees_with(&random, engine).err(), None);
        }
    }

    #[test]
    fn every_yes_is_certified(random in problems(Features::Everything)) {
        prop_assert_eq!(certified(&random).err(), None);
    }

    #[test]
    fn no_small_values_contradict_arithmetic(numeric in Numeric::strategy()) {
        prop_assert_eq!(numeric.check().err(), None, "{}", numeric.random().text());
    }

    #[test]
    fn termination_is_never_wrong(random in problems(Features::OpenFamilies)) {
        prop_assert_eq!(termination_holds(&random).err(), None);
    }

    #[test]
    fn a_residual_is_as_good_as_its_wanted(mut random in problems(Features::OpenFamilies)) {
        let outcome = random.problem().solve(&options());
        prop_assume!(outcome.answers()[0].verdict() == Verdict::Stuck);
        random.locals.extend(outcome.answers()[0].residual().iter().map(|&(left, right)| (outcome.show(left), outcome.show(right))));
        prop_assert!(matches!(verdicts(&random.problem().solve(&options()))[0], Verdict::Proved | Verdict::Inconsistent));
    }

    #[test]
    fn a_certificate_needs_its_locals(mut random in problems(Features::Everything)) {
        let certificate = random.problem().solve(&options().evidence(true)).certificate().unwrap().clone();
        let used = certificate.steps.iter().filter_map(|step| if let Step::Local(position) = step { Some(*position) } else { None }).max();
        prop_assume!(used.is_some());
        random.locals.truncate(used.unwrap() as usize);
        prop_assert!(certificate.verify(&random.problem()).is_err());
    }

    #[test]
    fn substituting_definitions_changes_no_verdict(open in problems(Features::OpenFamilies), closed in problems(Features::ClosedFamilies)) {
        prop_assert_eq!(aliases_agree(&open).and(aliases_agree(&closed)), Ok(()));
    }

    /// A change may leave a proof valid, but can never make it prove what does not follow.
    #[test]
    fn a_corrupted_certificate_proves_nothing_new(random in problems(Features::Everything), seed: u64) {
        let (problem, mut rng) = (random.problem(), fastrand::Rng::with_seed(seed));
        let outcome = problem.solve(&options().evidence(true));
        let (certificate, verdicts) = (outcome.certificate().unwrap(), verdicts(&outcome));
        let json = certificate.to_json().into_bytes();
        let digits: Vec<usize> = (0..json.len()).filter(|&at| json[at].is_ascii_digit()).collect();
        for _ in 0..30 {
            let mut changed = json.clone();
            changed[digits[rng.usize(..digits.len())]] = rng.digit(10) as u8;
            if let Ok(covered) = Certificate::from_json(str::from_utf8(&changed).unwrap()).and_then(|changed| changed.verify(&problem)) {
                prop_assert!(covered.iter().zip(&verdicts).all(|(covered, verdict)| !covered || matches!(verdict, Verdict::Proved | Verdict::Inconsistent)));
            }
        }
        // A step that concludes nothing in place of a premise always shows.
        if let Some(claim) = certificate.proved.first() {
            let mut broken = certificate.clone();
            broken.steps[claim.step as usize] = Step::Sym(claim.step);
            prop_assert_eq!(broken.verify(&problem).unwrap_err().step(), Some(claim.step as usize));
        }
    }

    #[test]
    fn a_printed_type_parses_back(text in types()) {
        // With the time gone before it starts, the residual is the wanted as it was read.
        let (theory, expired) = (Theory::parse("type family F a\ninfixr 2 :+:").unwrap(), Options::new().timeout(std::time::Duration::ZERO));
        let outcome = theory.parse_problem(&format!("wanted {text} = a")).unwrap().solve(&expired);
        let printed = outcome.show(outcome.answers()[0].residual()[0].0);
        let both = theory.parse_problem(&format!("wanted {text} = {printed}")).unwrap().solve(&expired);
        let (original, reread) = both.answers()[0].residual()[0];
        prop_assert_eq!(original, reread, "{}", printed);
    }
}
