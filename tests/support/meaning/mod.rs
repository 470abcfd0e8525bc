//! Tests the kernel and the solver against an interpreter of `docs/meaning.md`.

mod driver;
mod model;
mod world;

use famsat::evidence::{Certificate, Certified, Step};
use famsat::{Options, Outcome, Verdict};
use famsat_kernel::certificate::Induction;

use self::driver::{Driver, spoilt};
use self::model::Model;
pub use self::world::World;
use super::problem;

fn solve(problem: &famsat::Problem) -> Outcome {
    problem.solve(&Options::new().max_nodes(4000).evidence(true))
}

fn induction_of(certificate: &Certificate) -> Option<Induction> {
    let mut json = serde_json::to_value(certificate).unwrap();
    serde_json::from_value(json["induction"].take()).unwrap()
}

/// Takes the solver's steps for a world, and then random ones until the checker has accepted `count`.
/// Returns all of them.
pub fn drive_forwards(seed: u64, count: usize) -> Result<Vec<Step>, String> {
    let world = World::new(seed);
    let problem = problem(&world.text());
    let outcome = solve(&problem);
    let certificate = outcome.certificate().unwrap();
    let proved = induction_of(certificate);
    problem.with_kernel(|problem| {
        let start = |induction: Option<&Induction>| {
            let models = Model::all(&world, problem, seed);
            Driver::new(problem, models, induction, &certificate.types, seed)
        };
        // A spoilt proof by induction serves as well as the solver's, if the checker accepts it.
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut variants = (0..20).filter_map(|_| {
            let induction = proved.as_ref()?;
            spoilt(&mut rng, induction, induction.types.len() as u32)
        });
        let driver = variants.find_map(|variant| start(Some(&variant)));
        let mut driver = driver.or_else(|| start(proved.as_ref())).ok_or("its laws are refused")?;
        for step in &certificate.steps {
            if !driver.take(step.clone())? {
                break;
            }
        }
        while driver.steps.len() < count {
            driver.propose().map(|step| driver.take(step)).transpose()?;
        }
        Ok(driver.steps)
    })
}

/// Solves a world. Each verdict must agree with the models, each proof must be certified, and a
/// neighbour with an undeclared name must prove nothing more.
pub fn check_verdicts(seed: u64) -> Result<Vec<Verdict>, String> {
    let world = World::new(seed);
    let posed = problem(&world.text());
    let outcome = solve(&posed);
    let verdicts: Vec<Verdict> = outcome.answers().iter().map(|own| own.verdict()).collect();
    let certified = outcome.certificate().unwrap().check(&posed).map_err(|why| why.to_string())?;
    let crowded = solve(&problem(&format!("{}wanted Foo = Foo", world.text())));
    posed.with_kernel(|problem| {
        let mut models = Model::all(&world, problem, seed);
        for (wanted, &verdict) in verdicts.iter().enumerate() {
            let mut truths = models.iter_mut().map(|model| {
                problem.wanteds[wanted].and_then(|sides| model.holds(problem.terms, sides))
            });
            let is_right = match verdict {
                Verdict::Proved => {
                    certified[wanted] == Certified::Proved && truths.any(|own| own != Some(false))
                }
                Verdict::Refuted => truths.next() != Some(Some(true)),
                Verdict::Inconsistent => false,
                Verdict::Stuck => crowded.answers()[wanted].verdict() != Verdict::Proved,
                _ => true,
            };
            if !is_right {
                return Err(format!("wanted {wanted} is {verdict}"));
            }
        }
        Ok(())
    })?;
    Ok(verdicts)
}

/// The name of the step's rule.
pub fn rule(step: &Step) -> String {
    format!("{step:?}").split('(').next().unwrap().to_owned()
}
