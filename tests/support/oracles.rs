//! Checks on one random problem that need no other solver.

use famsat::{Engine, Options, Outcome, Status, Termination, Verdict};

use super::programs::Program;
use super::random::Random;

pub fn options() -> Options {
    Options::new().max_nodes(3000)
}

pub fn verdicts(outcome: &Outcome) -> Vec<Verdict> {
    outcome.answers().iter().map(|answer| answer.verdict()).collect()
}

/// The type with its unification variables made rigid.
fn rigid(text: &str) -> String {
    text.replace("?u", "u").replace("?v", "v")
}

/// Just the yeses have a certificate that verifies.
pub fn verified(random: &Random) -> Result<Outcome, String> {
    let problem = random.problem();
    let outcome = problem.solve(&options().evidence(true));
    let certificate = outcome.certificate().ok_or("no certificate")?;
    let covered = certificate.verify(&problem).map_err(|rejection| rejection.to_string())?;
    for ((verdict, covered), (left, right)) in
        verdicts(&outcome).into_iter().zip(covered).zip(&random.wanteds)
    {
        if covered != matches!(verdict, Verdict::Proved | Verdict::Inconsistent) {
            return Err(format!(
                "{left} = {right} is {verdict}, but the certificate says {covered}"
            ));
        }
    }
    Ok(outcome)
}

/// As [`verified`], and assuming a refuted wanted gives a certified contradiction.
pub fn certified(random: &Random) -> Result<Outcome, String> {
    let outcome = verified(random)?;
    let answers = verdicts(&outcome).into_iter().zip(&random.wanteds);
    for (_, (left, right)) in answers.filter(|answer| answer.0 == Verdict::Refuted) {
        let mut assumed = random.clone();
        assumed.locals.push((rigid(left), rigid(right)));
        let problem = assumed.problem();
        let outcome =
            problem.solve(&Options::new().max_nodes(50_000).saturate(true).evidence(true));
        if outcome.status() != Status::Inconsistent
            || outcome.certificate().is_none_or(|proof| proof.verify(&problem).is_err())
        {
            return Err(format!(
                "{left} = {right} is refuted, but assuming it ends {}",
                outcome.status()
            ));
        }
    }
    Ok(outcome)
}

/// Each wanted gets alone the verdict that it gets beside the others. A neighbour may only reveal a
/// contradiction, or use up the limit.
pub fn independent(random: &Random) -> Result<(), String> {
    let together = verdicts(&random.problem().solve(&options()));
    for (wanted, beside) in random.wanteds.iter().zip(together) {
        let single = Random { wanteds: vec![wanted.clone()], ..random.clone() };
        let alone = verdicts(&single.problem().solve(&options()))[0];
        let is_excused =
            |verdict: Verdict| matches!(verdict, Verdict::Unknown | Verdict::Inconsistent);
        if alone != beside && !is_excused(beside) && !is_excused(alone) {
            return Err(format!("{wanted:?} is {alone} alone, but {beside} beside the others"));
        }
    }
    Ok(())
}

/// A closure said to diverge reaches a higher limit, and stopping early there lost no proof.
pub fn termination_holds(random: &Random) -> Result<Termination, String> {
    let mut plain = random.clone();
    plain
        .wanteds
        .iter_mut()
        .for_each(|(left, right)| (*left, *right) = (rigid(left), rigid(right)));
    let problem = plain.problem();
    let answer = problem.termination(&options());
    let long = || problem.solve(&Options::new().max_nodes(30_000).saturate(true));
    let proved = |outcome: &Outcome| {
        verdicts(outcome).into_iter().map(|verdict| verdict == Verdict::Proved).collect::<Vec<_>>()
    };
    match &answer {
        Termination::Diverges(why) => {
            let long = long();
            if long.status() != Status::Limit
                || proved(&long) != proved(&problem.solve(&Options::new()))
            {
                return Err(format!(
                    "a longer run ends {} with {:?}, although {why}",
                    long.status(),
                    verdicts(&long)
                ));
            }
        }
        Termination::Terminates(why) if long().status() == Status::Limit => {
            return Err(format!("a long run does not end, although {why}"));
        }
        _ => {}
    }
    Ok(answer)
}

/// What `engine` decides, the e-graph decides the same way. Returns the engine's verdicts.
pub fn agrees_with(random: &Random, engine: Engine) -> Result<Vec<Verdict>, String> {
    let problem = random.problem();
    let (ours, theirs) =
        (problem.solve(&options().saturate(true)), problem.solve(&options().engine(engine)));
    for (position, pair) in verdicts(&ours).into_iter().zip(verdicts(&theirs)).enumerate() {
        let is_fine = match pair {
            (_, Verdict::Unknown) | (Verdict::Unknown, _) => true,
            // A baseline may stop before it meets the contradiction.
            (Verdict::Inconsistent, Verdict::Proved | Verdict::Refuted) => true,
            (Verdict::Stuck, Verdict::Refuted) | (Verdict::Refuted, Verdict::Stuck) => true,
            (_, Verdict::Inconsistent) if ours.status() == Status::Limit => true,
            (ours, theirs) => ours == theirs,
        };
        if !is_fine {
            return Err(format!("wanted {position}: the e-graph and {engine:?} say {pair:?}"));
        }
    }
    Ok(verdicts(&theirs))
}

/// A long computation beside the wanteds brings in the evaluator, which then takes all their calls too.
/// No verdict changes by that, unless the cases of the new wanted show a certified contradiction.
pub fn evaluation_agrees(random: &Random) -> Result<(), String> {
    let mut longer = random.clone();
    longer
        .declarations
        .push("type family Burn n where { Burn 0 = A; Burn n = Burn (n - 1) }".to_owned());
    longer.wanteds.push(("Burn 2000".to_owned(), "A".to_owned()));
    let plain = verdicts(&random.problem().solve(&options()));
    let certified = verified(&longer)?;
    let is_absurd = certified.status() == Status::Inconsistent;
    for outcome in [certified, longer.problem().solve(&options())] {
        for (position, pair) in plain.iter().copied().zip(verdicts(&outcome)).enumerate() {
            let is_excused = pair.0 == Verdict::Unknown
                || pair.1 == Verdict::Unknown
                || is_absurd && pair.1 == Verdict::Inconsistent;
            if pair.0 != pair.1 && !is_excused {
                return Err(format!("wanted {position}: without and with the evaluator, {pair:?}"));
            }
        }
    }
    Ok(())
}

/// A program's value is proved, with a certificate, and the next number refuted. Returns the steps.
pub fn program_agrees(seed: u64) -> Result<usize, String> {
    let mut program = Program::new(seed);
    let value = program.call(0, [9, 1, 2]);
    let text =
        format!("{}wanted F0 9 1 2 = {value}, F0 9 1 2 = {}\n", program.declarations(), value + 1);
    let problem = super::problem(&text);
    let mut steps = 0;
    for evidence in [false, true] {
        let outcome = problem.solve(&Options::new().evidence(evidence));
        let covered = outcome.certificate().map(|certificate| certificate.verify(&problem));
        if verdicts(&outcome) != [Verdict::Proved, Verdict::Refuted]
            || evidence && covered != Some(Ok(vec![true, false]))
        {
            return Err(format!("{:?}, {covered:?}\n{text}", verdicts(&outcome)));
        }
        steps = outcome.steps();
    }
    Ok(steps)
}

/// Where the axioms are said to terminate, the closure of many calls is finite. Where a term is said to
/// loop, the closure equates each of its steps. Returns the verdict.
pub fn axiom_termination_holds(random: &Random) -> Result<&'static str, String> {
    let mut plain = Random { locals: Vec::new(), ..random.clone() };
    plain.declarations.retain(|declaration| !declaration.starts_with("lemma"));
    plain
        .wanteds
        .iter_mut()
        .for_each(|(left, right)| (*left, *right) = (rigid(left), rigid(right)));
    let analysis = plain.problem().axiom_termination(&Options::new().max_nodes(20_000));
    match analysis.verdict() {
        Termination::Terminates(_) => {
            let samples = ["A", "[B]", "(P A [A])", "[[a]]", "2", "(P b b)"];
            for (first, second) in
                samples.iter().flat_map(|first| samples.map(|second| (first, second)))
            {
                plain
                    .wanteds
                    .push((format!("H (F {first}) (G {second})"), format!("H {first} {second}")));
            }
            let outcome = plain
                .problem()
                .solve(&Options::new().engine(Engine::Naive).max_nodes(100_000).saturate(true));
            (outcome.status() != Status::Limit)
                .then_some("terminates")
                .ok_or_else(|| "a long run does not end".to_owned())
        }
        Termination::Diverges(why) => {
            plain.wanteds = analysis
                .reduction()
                .windows(2)
                .map(|step| (step[0].clone(), step[1].clone()))
                .collect();
            let found = verdicts(&plain.problem().solve(&options()));
            let holds = !found.is_empty()
                && found
                    .iter()
                    .all(|verdict| matches!(verdict, Verdict::Proved | Verdict::Inconsistent));
            holds
                .then_some("diverges")
                .ok_or_else(|| format!("the steps are {found:?}, although {why}"))
        }
        _ => Ok("unknown"),
    }
}

/// Many locals that define variables are solved by substitution, unless a proof is wanted. That changes no answer.
pub fn aliases_agree(random: &Random) -> Result<(), String> {
    let mut padded = random.clone();
    padded.locals.extend((0..300).map(|number| (format!("pad{number}"), "()".to_owned())));
    let problem = padded.problem();
    let [plain, proving] =
        [false, true].map(|evidence| problem.solve(&options().evidence(evidence)));
    let differ = |(own, other): (&Verdict, &Verdict)| {
        own != other && ![own, other].contains(&&Verdict::Unknown)
    };
    match verdicts(&plain).iter().zip(&verdicts(&proving)).any(differ) {
        true => Err(format!(
            "{:?} with aliases, and {:?} without",
            verdicts(&plain),
            verdicts(&proving)
        )),
        false => Ok(()),
    }
}
